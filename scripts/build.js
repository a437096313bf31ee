// Builds the package, skipping each step whose inputs are unchanged. It prints to stderr, as `npm pack` reads stdout.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { generateCompat } = require("./build/compat");
const { generateFoundry } = require("./build/foundry");
const { generateErrorCatalogue, generateForwardingImports, generateMocks } = require("./build/generate");
const { fingerprint, unlessCurrent } = require("./build/stamps");
const { vendorHardhatEthers } = require("./build/vendor");
const { ROOT } = require("./root");

const TOOLING = ["scripts/build", "package.json"];
const NOT_THE_MOCKS = /^contracts\/(foundry|compat|\w+\.sol)/;
const GENERATED_FOR_FOUNDRY = /\/(MockBytecode|MockErrors|Advice)\.sol$/;

unlessCurrent("src/generated/.stamp", fingerprint(["contracts", ...TOOLING], NOT_THE_MOCKS), () => {
  console.error("Compiling the mocks…");
  generateMocks();
});

unlessCurrent("vendor/.stamp", fingerprint(TOOLING), vendorHardhatEthers);

unlessCurrent("dist/.stamp", fingerprint(["src", "tsconfig.json", ...TOOLING], /\.foundry-stamp$/), () => {
  console.error("Compiling the plugin…");
  fs.rmSync(path.join(ROOT, "dist"), { recursive: true, force: true });
  // `npm run lint` checks the types. That needs the packages that the source only takes types from, and this does not.
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "--noCheck"], {
    cwd: ROOT,
    stdio: ["ignore", 2, 2],
  });
  for (const file of Object.values(require("../package.json").bin)) fs.chmodSync(path.join(ROOT, file), 0o755);
  generateErrorCatalogue();
  generateForwardingImports();
});

const FOUNDRY_INPUTS = ["contracts/foundry", "src/generated/.stamp", "src/errors", "src/mocks", "src/protocol"];

unlessCurrent("src/generated/.foundry-stamp", fingerprint(FOUNDRY_INPUTS, GENERATED_FOR_FOUNDRY), () => {
  console.error("Compiling the mocks' additions for Solidity tests…");
  generateCompat(generateFoundry());
});
