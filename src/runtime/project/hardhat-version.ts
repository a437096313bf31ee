import { loadFile, resolveInProject } from "./packages";

const MANIFEST = "hardhat/package.json";
const manifest = resolveInProject(__dirname, MANIFEST);

// To go on would leave that project without the plugin, in silence.
if (manifest === undefined && resolveInProject(process.cwd(), MANIFEST) !== undefined) {
  throw new Error(
    `hardhat-cofhe cannot reach this project's Hardhat from ${__dirname}. ` +
      "Name both in one package.json: npm install --save-dev hardhat hardhat-cofhe",
  );
}

/** A Foundry project has none, and its scripts may still import this package's exports. */
export const HAS_HARDHAT = manifest !== undefined;

/** Told from the manifest, because each Hardhat throws when the other's modules are imported. */
export const IS_HARDHAT_2 = manifest !== undefined && loadFile<{ version: string }>(manifest).version.startsWith("2.");
