const js = require("@eslint/js");
const globals = require("globals");
const typescript = require("typescript-eslint");

const HARDHAT = "^hardhat(/|$)|^@nomicfoundation/|/hardhat/";

/** Imports point one way: hardhat → gateway, client, errors → mocks → protocol. */
function layer(folder, forbiddenFolders, { inBrowser }) {
  const patterns = [
    { regex: `${HARDHAT}|\\./(${forbiddenFolders})/`, message: `src/${folder} may not depend on this.` },
    ...(inBrowser ? [{ regex: "^node:", message: "This folder runs in browsers too." }] : []),
  ];
  return {
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(inBrowser ? ["Buffer", "process", "require"] : [])],
    },
  };
}

module.exports = [
  { ignores: ["**/dist/", "**/artifacts/", "**/cache/", "**/typechain-types/", "**/coverage/", "src/generated/"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.mocha } } },
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "commonjs" },
    rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts", "**/*.tsx"] })),
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  layer("protocol", "mocks|client|errors|gateway|generated", { inBrowser: true }),
  layer("mocks", "client|errors|gateway", { inBrowser: true }),
  layer("client", "errors|gateway", { inBrowser: true }),
  layer("errors", "client|gateway", { inBrowser: false }),
  layer("gateway", "client|errors", { inBrowser: false }),
];
