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
  ["hardhat2", "hardhat3", "foundry"],
];
const ONE_VARIABLE = {
  selector: "VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression][init.elements.0.type!=SpreadElement]",
  message: "Declare one variable a statement.",
};
const IN_BROWSERS = ["protocol", "mocks", "client"];

/** The same within src/check/, and within its engines. */
const ROOMS = [["model"], ["facts"], ["advice"], ["severity", "access"], ["engines"], ["rules"], ["report"], ["run"]];
const ENGINES = [["transactions"], ["trials", "inputs"], ["calls"], ["invariants", "scenarios"]];

/** Forbids a folder the others of its row, and those of later rows. */
function order(rows, folder, parent) {
  const row = rows.findIndex((folders) => folders.includes(folder));
  const forbidden = rows
    .slice(row)
    .flat()
    .filter((other) => other !== folder);
  const message = `${parent}/${folder} may not depend on this.`;
  return forbidden.length === 0 ? [] : [{ regex: `^(\\.\\./)+(${forbidden.join("|")})(/|$)`, message }];
}

function layer(folder, room, engine) {
  const inBrowser = IN_BROWSERS.includes(folder);
  const patterns = [
    ...order(ROWS, folder, "src"),
    ...(room ? order(ROOMS, room, "src/check") : []),
    ...(engine ? order(ENGINES, engine, "src/check/engines") : []),
    ...(folder.startsWith("hardhat")
      ? []
      : [{ regex: HARDHAT, message: "Only hardhat2/ and hardhat3/ import Hardhat." }]),
    ...(inBrowser ? [{ regex: "^node:", message: "This folder runs in browsers too." }] : []),
  ];
  // The rule for imports does not see `import()`.
  const lazyImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
    message,
  }));
  return {
    files: [`src/${[folder, room, engine].filter(Boolean).join("/")}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", ...lazyImports, ONE_VARIABLE],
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
  ...ROWS.flat().map((folder) => layer(folder)),
  ...ROOMS.flat().map((room) => layer("check", room)),
  ...ENGINES.flat().map((engine) => layer("check", "engines", engine)),
];
