// Builds the package, skipping each step whose inputs are unchanged. It prints to stderr, as `npm pack` reads stdout.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const {
  generateErrorCatalogue,
  generateForwardingImports,
  generateFoundryBytecode,
  generateMocks,
} = require("./build/generate");
const { fingerprint, unlessCurrent } = require("./build/stamps");
const { ROOT } = require("./root");

const TOOLING = ["scripts/build", "package.json"];

unlessCurrent("src/generated/.stamp", fingerprint(["contracts", ...TOOLING], /^contracts\/(foundry|\w+\.sol)/), () => {
  console.error("Compiling the mocks…");
  generateMocks();
});

unlessCurrent("dist/.stamp", fingerprint(["src", "tsconfig.json", ...TOOLING]), () => {
  console.error("Compiling the plugin…");
  fs.rmSync(path.join(ROOT, "dist"), { recursive: true, force: true });
  // `npm run lint` checks the types. That needs the packages that the source only takes types from, and this does not.
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "--noCheck"], {
    cwd: ROOT,
    stdio: ["ignore", 2, 2],
  });
  fs.chmodSync(path.join(ROOT, "dist/errors/bin.js"), 0o755);
  generateErrorCatalogue();
  generateFoundryBytecode();
  generateForwardingImports();
});
