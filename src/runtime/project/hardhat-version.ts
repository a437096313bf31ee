import { loadFile } from "./packages";

/** Told from the manifest, because each Hardhat throws when the other's modules are imported. */
export const IS_HARDHAT_2 = loadFile<{ version: string }>("hardhat/package.json").version.startsWith("2.");
