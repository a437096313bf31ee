const js = require("@eslint/js");
const globals = require("globals");
const typescript = require("typescript-eslint");

const HARDHAT = "^hardhat(/|$)|^@nomicfoundation/";

/** A folder of src/ imports only from the rows before its own. */
const ROWS = [
  ["protocol"],
  ["generated", "circuit"],
  ["sources"],
  ["mocks"],
  ["replay"],
  ["client", "errors", "gateway"],
  ["check"],
  ["dashboard"],
  ["runtime"],
  ["hardhat2", "hardhat3"],
];
const IN_BROWSERS = ["protocol", "mocks", "client"];

function layer(folder, row) {
  const forbidden = ROWS.slice(row)
    .flat()
    .filter((other) => other !== folder);
  const inBrowser = IN_BROWSERS.includes(folder);
  const patterns = [
    { regex: `\\.\\./(${forbidden.join("|")})/`, message: `src/${folder} may not depend on this.` },
    ...(row < ROWS.length - 1 ? [{ regex: HARDHAT, message: "Only hardhat2/ and hardhat3/ import Hardhat." }] : []),
    ...(inBrowser ? [{ regex: "^node:", message: "This folder runs in browsers too." }] : []),
  ];
  // The rule for imports does not see `import()`.
  const lazyImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
    message,
  }));
  return {
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", ...lazyImports],
      "no-restricted-globals": ["error", ...(inBrowser ? ["Buffer", "process", "require"] : [])],
    },
  };
}

module.exports = [
  {
    ignores: [
      "**/dist/",
      "**/artifacts/",
      "**/cache/",
      "**/typechain-types/",
      "**/coverage/",
      "src/generated/",
      "vendor/",
    ],
  },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.mocha } } },
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "commonjs" },
    rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  { files: ["bench/hardhat3-project/**"], languageOptions: { sourceType: "module" } },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts", "**/*.tsx"] })),
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  ...ROWS.flatMap((folders, row) => folders.map((folder) => layer(folder, row))),
];
