const { FheTypes } = require("@cofhe/sdk");
const { chains } = require("@cofhe/sdk/chains");
const { createCofheClient, createCofheConfig } = require("@cofhe/sdk/node");
const { expect } = require("chai");
const { ContractFactory, JsonRpcProvider } = require("ethers");
const { createClient } = require("hardhat-cofhe/client");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const viem = require("viem");
const { hardhat } = require("viem/chains");
const { MULTICALL3_ADDRESS } = require("../../dist/protocol/addresses");
const { isHeld, LONG } = require("../behaviour/conditions");
const { launchBrowser } = require("../support/browser");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { failureOf } = require("../support/output");
const { freePort, Project } = require("../support/project");

const MARKUP = '"><img src=x onerror=a()>';
const GAS = { gasLimit: 5_000_000 };

const PROJECTS = {
  "Hardhat 2": () => Project.linked(),
  "Hardhat 3": () => Hardhat3Project.on("hardhat3-ethers"),
};

for (const [name, makeProject] of Object.entries(PROJECTS)) {
  describe(`a node for a front end, on ${name}`, function () {
    this.timeout(300_000);
    let project, config, node, url, provider, alice, bob, shapes;

    const rpc = (method, ...params) => provider.send(method, params);
    const html = async (query = {}) => (await fetch(`${url}?${new URLSearchParams(query)}`)).text();

    /** The text of one part of the page, once the dashboard has caught up. */
    async function part(id, query) {
      let page = await html(query);
      while (page.includes("still to look at")) page = await html(query);
      const [content] = page.split(`<div data-part="${id}">`)[1].split("<section");
      return content
        .replace(/<wbr>/g, "")
        .replace(/<[^>]*>/g, " ")
        .replace(/\s+/g, " ")
        .replaceAll(" ,", ",");
    }

    async function deploy() {
      const { abi, bytecode } = JSON.parse(project.read("artifacts/contracts/Shapes.sol/Shapes.json"));
      shapes = await new ContractFactory(abi, bytecode, alice).deploy();
    }

    async function send(method, path, headers, body) {
      const [response] = await once(http.request(new URL(path, url), { method, headers }).end(body), "response");
      return { status: response.statusCode, text: (await response.toArray()).join("") };
    }

    before(async () => {
      project = makeProject().write({ "contracts/Shapes.sol": fs.readFileSync(require.resolve("./Shapes.sol")) });
      config = project.config({ cofhe: { conditions: { requestsPerMinute: 1000 } } });
      await project.hardhat(["compile", ...config]);
      url = `http://127.0.0.1:${await freePort()}/`;
      node = await project.startNode(["--dashboard-port", new URL(url).port, ...config]);
      await node.waitFor(new RegExp(`CoFHE dashboard at ${url}`));
      provider = new JsonRpcProvider(node.url, 31337, { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 });
      [alice, bob] = [await provider.getSigner(0), await provider.getSigner(1)];
      await deploy();
    });

    after(() => node?.stop());

    it("starts with the config's conditions, and tells a command that has others", async () => {
      expect(await rpc("cofhe_getConditions")).to.deep.equal({ requestsPerMinute: 1000 });
      const localhost = { url: node.url, ...(name === "Hardhat 3" && { type: "http" }) };
      const onNode = [
        "--network",
        "localhost",
        ...project.config({ networks: { localhost } }, { name: "on.config.js" }),
      ];
      const cofhe = name === "Hardhat 3" ? "(await network.create()).cofhe" : "hre.cofhe";
      expect(
        await project.script(`await ${cofhe}.mocks.setConditions({});`, onNode, {
          COFHE_CONDITIONS: '{"outage":true}',
        }),
      ).to.include("keeps its own conditions (requestsPerMinute 1000), and not this command's (outage)");
      expect(await rpc("cofhe_getConditions")).to.deep.equal({});
    });

    it("names each variable as the source does, and leaves the node's log alone", async () => {
      await part("values");
      const start = node.output.length;
      const data = shapes.interface.encodeFunctionData("fill", [bob.address, -2, 77, "x"]);
      await rpc("eth_sendTransaction", { from: alice.address, to: shapes.target, data, gas: "0x400000" });
      const values = await part("values");
      for (const row of [
        "lasting 1",
        "inherited 2",
        "nested[0x7099…79C8][-2] Account #1 3",
        "orders[77].amount 4",
        "orders[77].fills[0] 5",
        "list[1].fills[0] 6",
        "list[1].votes[true] 7",
        "grid[2][1] 8",
        'byName["x"] 9',
        "best.amount 11",
        "scores[1] 12",
        "books[1][0x7099…79C8] Account #1 13",
        "hidden[0x7099…79C8] Account #1 10",
      ])
        expect(values).to.include(` ${row} euint32 Shapes`);

      expect(node.output.slice(start)).to.include("eth_sendTransaction").and.not.include("eth_getStorageAt");
    });

    it("tells of a handle that two variables hold, and of an entry that is another account's", async () => {
      const snapshot = await rpc("evm_snapshot");
      await shapes.set(2);
      expect(await part("values")).to.include("single 2 euint32 Shapes (one handle with inherited)");
      await rpc("evm_revert", snapshot);

      await part("values");
      const [, find] = /title="(0x\w{64})"><code>nested/.exec(await html());
      expect(await part("handle", { find, account: alice.address })).to.include("the grant may give away a secret");
      expect(await part("handle", { find, account: bob.address })).to.include("If it should In Shapes.fill");
    });

    it("shows who may read, why a read was refused, and finds a handle or a hash", async () => {
      const { hash } = await shapes.set(21);
      const handle = await shapes.single();
      const client = await createClient(bob);
      await failureOf(client.unseal(handle));
      expect(await part("reads")).to.match(/Account #1 Shapes.single NotAllowed .* In Shapes.set .* call FHE.allow\(/);
      expect(await part("values", { account: bob.address })).to.include("single 21 euint32 Shapes not Account #1");
      expect(await part("handle", { find: BigInt(handle), account: bob.address })).to.match(
        /Value 21 euint32 In Shapes.single Readers Shapes Account #1 may not read If it should In Shapes.set/,
      );

      await shapes.share(bob);
      expect(await client.unseal(handle)).to.equal(21n);
      expect(await part("reads")).to.include("Account #1 Shapes.single 21 euint32");
      expect(await part("values", { account: bob.address, find: handle }))
        .to.include("single 21 euint32 Shapes, Account #1 Account #1 may")
        .and.not.include("inherited");
      expect(await part("transactions", { find: hash }))
        .to.include("Shapes.set ")
        .and.not.include("Shapes.share");
    });

    it("follows snapshots, and transactions that wait for their block", async () => {
      const snapshot = await rpc("evm_snapshot");
      await shapes.share(alice);
      expect(await part("values")).to.include("single 21 euint32 Shapes, Account #1, Account #0");
      await shapes.clear();
      expect(await part("values")).not.to.include("single");
      await rpc("evm_revert", snapshot);
      expect(await part("values")).to.match(/single 21 euint32 Shapes, Account #1 $/);
      expect(await part("transactions")).not.to.include("Shapes.clear");

      await rpc("evm_setAutomine", false);
      await shapes.set(22, GAS);
      await shapes.fail("late", GAS);
      await shapes.set(23, GAS);
      expect(await html()).to.include("3 transactions not mined yet");
      await rpc("hardhat_mine", "0x100000");
      await rpc("evm_setAutomine", true);
      expect(await part("values")).to.include("single 23");
      expect(await part("transactions")).to.match(
        /Shapes.set .*euint32 23.*Shapes.fail reverted .*late.*Shapes.set .*euint32 22/,
      );
    });

    it("shows a finding, and a revert with its cause and fix, mined or not", async () => {
      const snapshot = await rpc("evm_snapshot");
      await shapes.setCarelessly(1);
      await failureOf(shapes.share(bob));
      await failureOf(shapes.share(bob, GAS));
      const [mined, estimated, careless] = (await part("transactions"))
        .split(/(?= Shapes.\w+ (?:reverted|stored-w))/)
        .filter((entry) => entry.startsWith(" Shapes."));
      expect(mined).to.match(/^ Shapes.share reverted Account #0 · block .*Cause: .*Fix: .*FHE.allowThis/);
      expect(estimated).to.match(/^ Shapes.share reverted Account #0 · not mined .*Cause: .*Fix: .*FHE.allowThis/);
      expect(careless).to.match(/^ Shapes.setCarelessly stored-without-access .*Write FHE.allowThis\(single\)/);
      await rpc("evm_revert", snapshot);
    });

    it("applies each condition to the published SDK, alone and in viem's batches", async () => {
      const chain = { ...hardhat, contracts: { multicall3: { address: MULTICALL3_ADDRESS } } };
      const transport = viem.http(node.url, { retryCount: 0 });
      for (const multicall of [false, true]) {
        const publicClient = viem.createPublicClient({ chain, transport, batch: { multicall } });
        const sdk = createCofheClient(createCofheConfig({ supportedChains: [chains.hardhat] }));
        await sdk.connect(publicClient, viem.createWalletClient({ chain, transport, account: bob.address }));
        await sdk.permits.createSelf({ issuer: bob.address, expiration: 2 ** 40 });
        const value = 30n + BigInt(multicall);

        await rpc("cofhe_setConditions", { grantLag: LONG });
        await shapes.set(value);
        await shapes.share(bob);
        const handle = await shapes.single();
        const read = () => sdk.decryptForView(handle, FheTypes.Uint32).execute();
        const plain = () =>
          publicClient.readContract({
            address: shapes.target,
            abi: viem.parseAbi(["function single() view returns (bytes32)"]),
            functionName: "single",
          });
        expect((await failureOf(read)).message).to.match(/: NotAllowed$/);
        expect(await part("reads")).to.match(/^ When Who Variable Answer \S+ Account #1 Shapes.single grant too new/);

        await rpc("cofhe_setConditions", { readDelay: LONG });
        const held = read();
        while (!(await part("reads")).includes("Shapes.single waiting"));
        expect(await isHeld(held, plain)).to.equal(true);
        await rpc("cofhe_setConditions", { requestsPerMinute: 1 });
        expect([await held, await read()]).to.deep.equal([value, value]);
        expect((await failureOf(read)).message).to.match(/: TooManyRequests$/);

        await rpc("cofhe_setConditions", { outage: true });
        const [{ message }, other] = await Promise.all([failureOf(read), plain()]);
        expect([message.split(": ").at(-1), other]).to.deep.equal(["ServiceUnavailable", handle]);
      }
      await rpc("cofhe_setConditions", {});
    });

    it("refuses another host, a change from another origin, and a bad value", async () => {
      const { host, port } = new URL(url);
      const change = (origin, body) => send("POST", "/conditions", origin ? { origin } : {}, body);
      for (const other of [`dashboard.example:${port}`, "127.0.0.1", `localhost.example:${port}`]) {
        for (const path of ["/", "/changes"]) expect((await send("GET", path, { host: other })).status).to.equal(403);
      }
      expect((await send("GET", "/", { host: `localhost:${port}` })).text).to.include("Shapes");
      for (const origin of [undefined, "null", "http://127.0.0.1:5173", `https://${host}`])
        expect((await change(origin, "outage=on")).status).to.equal(403);
      expect(await change(`http://${host}`, "readDelay=999")).to.deep.equal({
        status: 400,
        text: "conditions.readDelay is 999, and takes 0 to 240 seconds.",
      });
      expect((await change(`http://${host}`, "x".repeat(2_000))).status).to.equal(413);
      expect((await failureOf(rpc("cofhe_setConditions", { outage: 1 }))).message).to.include("takes true or false");
      expect(await rpc("cofhe_getConditions")).to.deep.equal({});
      expect((await change(`http://${host}`, "readDelay=1.5&grantLag=&outage=on")).status).to.equal(303);
      expect(await rpc("cofhe_getConditions")).to.deep.equal({ readDelay: 1.5, outage: true });
      await rpc("cofhe_setConditions", {});
    });

    it("names a port that it cannot have", async () => {
      const port = String(await freePort());
      const start = (other) => project.hardhatFails(["node", "--port", port, "--dashboard-port", other, ...config]);
      expect(await start(new URL(url).port)).to.match(/Port \d+ is in use.*--dashboard-port/);
      expect(await start("70000")).to.include("takes 1 to 65535");
    });

    if (name !== "Hardhat 2") return;

    it("keeps markup as text in Chromium, and follows a reset and a new build with no reload", async () => {
      const browser = await launchBrowser();
      try {
        const page = await browser.newPage({ viewport: { width: 375, height: 800 } });
        await page.goto(`${url}?${new URLSearchParams({ find: MARKUP, account: MARKUP, skip: MARKUP })}`);
        expect(await page.getByLabel("Find").inputValue()).to.equal(MARKUP);
        expect(await page.locator("img").count()).to.equal(0);
        await page.goto(url);
        await failureOf(shapes.fail(MARKUP, GAS));
        await page.locator(".revert").filter({ hasText: MARKUP }).waitFor();
        expect(await page.locator("img").count()).to.equal(0);
        expect(await page.evaluate("document.documentElement.scrollWidth")).to.equal(375);

        await rpc("hardhat_reset");
        await page.locator("#values").getByText("None yet").waitFor();
        project.write({ "contracts/Shapes.sol": project.read("contracts/Shapes.sol").replaceAll("single", "renamed") });
        await project.hardhat(["compile", ...config]);
        await deploy();
        await shapes.set(5);
        await page
          .locator("#values")
          .filter({ hasText: /renamed\s+5 euint32/ })
          .waitFor();
      } finally {
        await browser.close();
      }
    });

    it("loads nothing for conditions or the dashboard while they are off", () =>
      project.script(
        `const shapes = await hre.ethers.deployContract("Shapes");
         const client = await hre.cofhe.client();
         await shapes.set(1);
         await shapes.share(client);
         assert.equal(await client.unseal(shapes.renamed()), 1n);
         assert.deepEqual(Object.keys(require.cache).filter((file) => /dist.*(conditions|dashboard|blocks.block-w)/.test(file)), []);`,
        project.config(),
      ));
  });
}
