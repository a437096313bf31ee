const { expect } = require("chai");
const esbuild = require("esbuild");
const { id, Interface } = require("ethers");
const hre = require("hardhat");
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
const { ABI } = require("../dist/generated/abi");
const { MOCK_ADDRESSES } = require("../dist/mocks/names");
const { errorsPage } = require("../scripts/errors-page");
const { ROOT } = require("../scripts/root");
const { freshChain } = require("./support/chain");
const { Project } = require("./support/project");

const RELEASED = path.join(__dirname, "public-interface.json");

function publicInterface() {
  const exported = (name) =>
    Object.entries(require(name)).map(([key, value]) => (typeof value === "string" ? `${key} = ${value}` : key));
  const signatures = (name) => new Interface(ABI[name]).fragments.map((fragment) => fragment.format("minimal"));
  const tasks = Object.values(hre.tasks).filter(({ name }) => name.includes("cofhe"));
  const flagsOf = (name) => Object.keys(hre.tasks[name].paramDefinitions).map((flag) => `${name} ${flag}`);
  const lists = {
    "hardhat-cofhe": exported("hardhat-cofhe"),
    "hardhat-cofhe/client": exported("hardhat-cofhe/client"),
    "hre.cofhe": [...Object.keys(hre.cofhe), ...Object.keys(hre.cofhe.mocks).map((key) => `mocks.${key}`)],
    config: Object.keys(hre.config.cofhe),
    tasks: [
      ...tasks.flatMap(({ name }) => [name, ...flagsOf(name)]),
      ...flagsOf("node").filter((flag) => flag.includes("dashboard")),
    ],
    ...Object.fromEntries([...Object.keys(MOCK_ADDRESSES), "Multicall3"].map((name) => [name, signatures(name)])),
  };
  return Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, list.sort()]));
}

describe("the package", () => {
  it("keeps all of its released interface (UPDATE_SNAPSHOT=1 npm test records additions)", () => {
    const current = publicInterface();
    const released = () => JSON.parse(fs.readFileSync(RELEASED, "utf8"));
    for (const [name, list] of Object.entries(released())) expect(current[name], name).to.include.members(list);
    if (process.env.UPDATE_SNAPSHOT) fs.writeFileSync(RELEASED, `${JSON.stringify(current, null, 2)}\n`);
    expect(current).to.deep.equal(released());
  });

  it("is tested on the dependencies and build tools that it is built with", () => {
    const [root, dev] = [require("../package.json"), require("../dev/package.json")];
    expect(dev.dependencies).to.deep.equal(root.dependencies);
    expect(dev.devDependencies).to.include(root.devDependencies);
  });

  it("has no cycle of imports, not even of types", () => {
    const done = new Set();
    const fileOf = (name) =>
      fs.existsSync(path.join(ROOT, `${name}.ts`)) ? `${name}.ts` : path.join(name, "index.ts");
    function visit(file, open) {
      expect(open, "the files that are being imported").not.to.include(file);
      if (done.has(file)) return;
      for (const [, target] of fs
        .readFileSync(path.join(ROOT, file), "utf8")
        .matchAll(/from "(\.(?![./]*vendor\/)[^"]*)"/g))
        visit(fileOf(path.join(path.dirname(file), target)), [...open, file]);
      done.add(file);
    }
    const files = fs.readdirSync(path.join(ROOT, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
    for (const file of files) visit(path.join("src", file), []);
    expect(done.size).to.equal(files.length);
  });

  it("has no link in its packed docs to what is not packed", () => {
    const links = fs
      .readdirSync(path.join(ROOT, "docs"))
      .filter((name) => name.endsWith(".md"))
      .flatMap((name) =>
        [
          ...fs.readFileSync(path.join(ROOT, "docs", name), "utf8").matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
        ].map(([, file, anchor]) => [name, file || name, anchor]),
      );
    expect(links).to.have.length.above(50);
    for (const [page, file, anchor] of links) {
      expect(file, page).to.match(/^([\w-]+\.\w+|\.\.\/README\.md|\.\.\/contracts\/.*)$/);
      const headings = fs.readFileSync(path.join(ROOT, "docs", file), "utf8").match(/(?<=^#+ ).*/gm) ?? [];
      const anchors = headings.map((text) =>
        text
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
      if (anchor !== undefined) expect(anchors, `${page} links to ${file}`).to.include(anchor);
    }
  });

  it("has every function of both generations' ITaskManager", () => {
    const mock = new Interface(ABI.MockTaskManager);
    for (const name of ["@fhenixprotocol/cofhe-contracts", "cofhe-contracts-0.0.13"]) {
      const [declarations] = /interface ITaskManager \{[^}]*/.exec(
        fs.readFileSync(require.resolve(`${name}/ICofhe.sol`), "utf8"),
      );
      const functions = [...declarations.matchAll(/function (\w+)/g)].map(([, each]) => each);
      expect(functions).to.include("createTask");
      expect(functions.filter((each) => !mock.hasFunction(each))).to.deep.equal([]);
    }
  });

  it("infers the types that test/types pins", () =>
    new Project(ROOT).run("node_modules/.bin/tsc", [
      "--noEmit",
      "--strict",
      "--skipLibCheck",
      "--target",
      "es2022",
      "--module",
      "node16",
      "test/types/inferred.ts",
      "test/types/today.ts",
      "test/types/assertions.ts",
    ]));

  it("has a client that bundles for a browser with no polyfill, and runs there on localStorage", async () => {
    const entryPoints = [require.resolve("hardhat-cofhe/client")];
    const { outputFiles } = await esbuild.build({
      entryPoints,
      bundle: true,
      platform: "browser",
      globalName: "cofhe",
      write: false,
      logLevel: "silent",
    });
    const stored = new Map();
    const localStorage = { getItem: (key) => stored.get(key) ?? null, setItem: (key, value) => stored.set(key, value) };
    // Only what a page has: no require, process or Buffer.
    const page = vm.createContext({ crypto, TextEncoder, TextDecoder, setTimeout, atob, btoa, localStorage });
    vm.runInContext(`var window = globalThis, self = globalThis; ${outputFiles[0].text}`, page);

    const { tally, signers } = await freshChain("Tally");
    const client = await page.cofhe.createClient(signers[0]);
    await tally.set(await client.encrypt(page.cofhe.Encryptable.uint32(6n)));
    expect(await client.unseal(tally.count())).to.equal(6n);
    expect((await page.cofhe.createClient(signers[0])).permits.list()).to.have.length(1);
  });

  it("keeps its storage in the namespaces that it names", () => {
    const slots = ["contracts/lib/Slots.sol", "src/mocks/reading/encrypters.ts"].flatMap((file) => [
      ...fs.readFileSync(path.join(ROOT, file), "utf8").matchAll(/(\w+)_SLOT =\s+"?(0x\w+)/g),
    ]);
    expect(slots).to.have.length(10);
    for (const [, constant, slot] of slots) {
      const name = constant.toLowerCase().replace(/(?:^|_)(\w)/g, (_, letter) => letter.toUpperCase());
      expect(slot).to.equal(
        `${hre.ethers.keccak256(hre.ethers.toBeHex(BigInt(id(`hardhat-cofhe.${name}`)) - 1n, 32)).slice(0, -2)}00`,
      );
    }
  });

  it("has an errors page that matches the catalogue (node scripts/errors-page.js rewrites it)", () => {
    expect(fs.readFileSync(path.join(ROOT, "docs/errors.md"), "utf8")).to.equal(errorsPage());
  });

  it("lists the errors of proxies and of OpenZeppelin last on that page", () => {
    const [own, others] = errorsPage().split("\n## ");
    expect(own)
      .to.include("`ACLNotAllowed(")
      .and.not.match(/`(ERC1967|UUPS|Ownable|SafeCast|ECDSA)/);
    expect(others).to.include("`ERC1967NonPayable()`").and.not.include("`ACLNotAllowed(");
  });
});
