const { FheTypes } = require("@cofhe/sdk");
const { chains } = require("@cofhe/sdk/chains");
const { createCofheClient, createCofheConfig } = require("@cofhe/sdk/node");
const { expect } = require("chai");
const { ContractFactory, JsonRpcProvider, toBeHex } = require("ethers");
const { Encryptable } = require("hardhat-cofhe");
const { createClient } = require("hardhat-cofhe/client");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const viem = require("viem");
const { hardhat } = require("viem/chains");
const { MULTICALL3_ADDRESS } = require("../../dist/protocol/addresses");
const { abbreviate } = require("../../dist/protocol/handle");
const { shortAddress } = require("../../dist/protocol/short-address");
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
        .replaceAll("&quot;", '"')
        .replaceAll(" ,", ",");
    }

    function deploy(contract, file = "SharedHandles") {
      const { abi, bytecode } = JSON.parse(project.read(`artifacts/contracts/${file}.sol/${contract}.json`));
      return new ContractFactory(abi, bytecode, alice).deploy();
    }

    async function send(method, path, headers, body) {
      const [response] = await once(http.request(new URL(path, url), { method, headers }).end(body), "response");
      return { status: response.statusCode, text: (await response.toArray()).join("") };
    }

    before(async () => {
      project = makeProject().write({
        "contracts/Shapes.sol": fs.readFileSync(require.resolve("./Shapes.sol")),
        "contracts/SharedHandles.sol": fs.readFileSync(require.resolve("../solidity/SharedHandles.sol")),
      });
      config = project.config({ cofhe: { conditions: { requestsPerMinute: 1000 } } });
      await project.hardhat(["compile", ...config]);
      url = `http://127.0.0.1:${await freePort()}/`;
      node = await project.startNode(["--dashboard-port", new URL(url).port, ...config]);
      await node.waitFor(new RegExp(`CoFHE dashboard at ${url}`));
      provider = new JsonRpcProvider(node.url, 31337, { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 });
      [alice, bob] = [await provider.getSigner(0), await provider.getSigner(1)];
      shapes = await deploy("Shapes", "Shapes");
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
      expect(await part("handle", { find, account: alice.address })).to.include("a grant may give away a secret");
      expect(await part("handle", { find, account: bob.address })).to.include(
        "It is readable by Shapes. In Shapes.fill",
      );
    });

    it("shows who may read, why a read was refused, and finds a handle or a hash", async () => {
      const { hash } = await shapes.set(21);
      const handle = await shapes.single();
      const client = await createClient(bob);
      await failureOf(client.unseal(handle));
      expect(await part("reads")).to.match(/Account #1 Shapes.single NotAllowed .* In Shapes.set .* call FHE.allow\(/);
      expect(await part("values", { account: bob.address })).to.include("single 21 euint32 Shapes not Account #1");
      expect(await part("handle", { find: BigInt(handle), account: bob.address })).to.match(
        /Value 21 euint32 In Shapes.single Readers Shapes Account #1 may not read Why It is readable by Shapes. In Shapes.set/,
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
      expect(await part("transactions")).not.to.include("Shapes.share reverted");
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
        expect(await part("reads")).to.include(`Shapes.single ${value} euint32`);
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

    it("loads nothing for conditions or the dashboard while they are off", () =>
      project.script(
        `const shapes = await hre.ethers.deployContract("Shapes");
         const client = await hre.cofhe.client();
         await shapes.set(1);
         await shapes.share(client);
         assert.equal(await client.unseal(shapes.single()), 1n);
         assert.deepEqual(Object.keys(require.cache).filter((file) => /dist.*(conditions|dashboard|blocks.block-w)/.test(file)), []);`,
        project.config(),
      ));

    describe("in Chromium", () => {
      let browser, page, carol, start;
      const pageErrors = [];

      const shows = (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();
      const textOf = async (selector) => (await page.locator(selector).innerText()).replace(/\s+/g, " ");
      const titles = () => page.locator(".transaction > summary > b").allInnerTexts();
      const stranger = (index) => toBeHex(2n ** 159n + BigInt(index), 20);
      const focused = () => page.evaluateHandle("document.activeElement");
      const hasFocus = (element) => element.evaluate((each) => each === each.ownerDocument.activeElement);

      async function open(query = {}) {
        await part("values");
        await page.goto(`${url}?${new URLSearchParams(query)}`);
      }

      /** Until the open page has the chain's last block. */
      async function updated() {
        await part("values");
        const head = Number(await rpc("eth_blockNumber")).toLocaleString("en");
        await shows('[data-part="status"]', new RegExp(`^block ${head}$`));
      }

      before(async () => {
        browser = await launchBrowser();
        page = await browser.newPage();
        page.on("pageerror", (error) => pageErrors.push(error.message));
        carol = await provider.getSigner(2);
        await rpc("hardhat_reset");
        shapes = await deploy("Shapes", "Shapes");
      });

      beforeEach(async () => (start = await rpc("evm_snapshot")));

      afterEach(async () => {
        await rpc("evm_setIntervalMining", 0);
        await rpc("cofhe_setConditions", {});
        await rpc("evm_revert", start);
        expect(pageErrors).to.deep.equal([]);
      });

      after(() => browser?.close());

      it("advises no grant that gives a bid or a balance away", async () => {
        const auction = await deploy("ForgetfulAuction");
        await auction.connect(bob).bid(...(await (await createClient(bob)).encrypt([Encryptable.uint32(7n)])));
        await auction.connect(carol).close(bob);
        await failureOf((await createClient(alice)).unseal(auction.price()));
        await open({ find: await auction.price(), account: alice.address });
        for (const selector of [".reason", ".advice"]) {
          expect(await textOf(selector))
            .to.include("we cannot tell which one was read")
            .and.match(/`price` .* In ForgetfulAuction.close \S+ call FHE.allow\(value, seller\)/)
            .and.match(/`bids\[msg.sender\]` .* the entry of Account #1, .* Do not grant it on that line/);
        }

        const ledger = await deploy("PrivateLedger");
        await ledger.credit(bob, 5);
        await failureOf((await createClient(carol)).unseal(ledger.balances(bob)));
        await open({ find: "balances" });
        expect(await textOf(".reason"))
          .to.match(/^Account #2 may not read \S+ It is readable by PrivateLedger, Account #1. .* the wrong account's/)
          .and.not.include("allowPublic");
      });

      it("sets aside the reads and estimates that a revert undid, and keeps those before it", async () => {
        const client = await createClient(bob);
        await shapes.set(40);
        await failureOf(client.unseal(shapes.single()));
        await failureOf(shapes.fail("before"));
        await open();
        const snapshot = await rpc("evm_snapshot");
        await failureOf(shapes.fail("in no block of its own"));
        await rpc("evm_snapshot");
        await shapes.set(41);
        await failureOf(client.unseal(shapes.single()));
        await shapes.share(bob);
        await client.unseal(shapes.single());
        await rpc("evm_revert", snapshot);
        // A snapshot that is used up reverts nothing.
        expect(await rpc("evm_revert", snapshot)).to.equal(false);
        await shapes.clear();
        // The page may still show an undone block of this number, so the chain goes on to one that it has not seen.
        await rpc("hardhat_mine", "0x3");
        await updated();
        expect(await textOf("nav"))
          .to.include("1 of 1 reads refused")
          .and.include("1 of 4 transactions");
        expect(await page.locator(".revert").allTextContents()).to.have.length(1);
        expect(await page.locator(".revert").textContent()).to.include("before");
        expect(await textOf(".reason")).to.include("In Shapes.set");
        await page.getByText("undone by a revert or a reset").click();
        expect(await textOf("#undone-reads")).to.match(
          /Account #1 \S+ 41 euint32 \S+ Account #1 \S+ NotAllowed( \d|$)/,
        );
      });

      it("stops advising a grant once it is given, and advises it again if that is undone", async () => {
        const client = await createClient(bob);
        await shapes.set(42);
        await failureOf(client.unseal(shapes.single()));
        await open();
        await shows(".reason", "call FHE.allow(");
        await shapes.share(carol);
        await shows(".reason", "readable by Shapes, Account #2.");
        const snapshot = await rpc("evm_snapshot");
        await shapes.share(bob);
        await shows(".reason", "has been since");
        await rpc("evm_revert", snapshot);
        await shows(".reason", "call FHE.allow(");

        // With a permit that has expired by then.
        await rpc("evm_increaseTime", 10 * 365 * 86_400);
        await shapes.share(bob);
        await shows(".reason", "has been since");
      });

      it("finds an account's transactions and reads by its address, its short form and its name", async () => {
        const ledger = await deploy("PrivateLedger");
        await ledger.credit(carol, 5);
        await ledger.save(await provider.getSigner(12), 9);
        await alice.sendTransaction({ to: carol, value: 1 });
        await ledger.connect(carol).jot(77);
        await shapes.setCarelessly(1);
        await failureOf(shapes.share(carol));
        await failureOf((await createClient(bob)).unseal(ledger.balances(carol)));

        const short = shortAddress(carol.address);
        for (const find of [carol.address, short, short.replace("…", "..."), "Account #2", `account #2 ${short}`]) {
          await open({ find });
          const [estimate, sent, payment, naming, ...others] = await titles();
          expect([estimate, sent, naming, others], find).to.deep.equal([
            "Shapes.share",
            "PrivateLedger.jot",
            "PrivateLedger.credit",
            [],
          ]);
          expect(payment).not.to.include("PrivateLedger");
          expect(await textOf("#reads")).to.include("PrivateLedger.balances");
          expect(await textOf("#values"))
            .to.include("balances[")
            .and.include("notes[0]")
            .and.not.include("savings");
        }
        await open({ find: "Account #1" });
        expect(await titles(), "not those of Account #12").to.deep.equal([]);
        await open({ find: ledger.target });
        expect(await titles()).to.deep.equal([
          "PrivateLedger.jot",
          "PrivateLedger.save",
          "PrivateLedger.credit",
          "new PrivateLedger",
        ]);
        expect(await textOf("#reads")).to.include("PrivateLedger.balances");
      });

      it("finds the transactions that reverted on a handle, by each form of it, and other printed text", async () => {
        await shapes.set(50);
        await shapes.setCarelessly(1);
        const handle = await shapes.single();
        await failureOf(shapes.share(bob));
        await failureOf(shapes.share(bob, GAS));
        await failureOf(shapes.setCarelessly(2, GAS));
        await failureOf(shapes.fail("it's <late>", GAS));
        await failureOf((await createClient(bob)).unseal(handle));

        const inMessages = abbreviate(BigInt(handle));
        for (const find of [
          handle,
          BigInt(handle),
          `${handle.slice(0, 10)}…${handle.slice(-6)}`,
          inMessages,
          `${inMessages}[51]`,
        ]) {
          await open({ find });
          expect(await titles(), `${find}`).to.deep.equal([
            "Shapes.setCarelessly",
            "Shapes.share",
            "Shapes.share",
            "Shapes.setCarelessly",
          ]);
          expect(await textOf('[data-part="handle"]')).to.include("Value 51 euint32");
          expect(await textOf("#reads")).to.include("NotAllowed");
        }
        for (const [find, selector, text] of [
          ["it's <late>", "#transactions", "Shapes.fail"],
          ["stored-without-access", "#transactions", "Shapes.setCarelessly"],
          ["NotAllowed", "#reads", "Shapes.single"],
          ["51 euint32", "#values", "single"],
        ]) {
          await open({ find });
          expect(await textOf(selector))
            .to.include(text)
            .and.not.match(/lasting 1|new Shapes/);
        }
      });

      it("leads to every variable, contract and reader, and tells deployments apart", async () => {
        const all = [];
        for (let index = 0; index < 13; index++) all.push(await deploy("Clicks"));
        for (const clicks of all) await clicks.click();
        await all[12].click();
        await failureOf((await createClient(bob)).unseal(all[12].clicks()));
        const ledger = await deploy("PrivateLedger");
        for (let index = 0; index < 32; index++) await ledger.credit(stranger(index), index + 100);
        await shapes.set(60);
        for (let index = 0; index < 8; index++) await shapes.share(stranger(index));

        const counts = async () => [
          await page.locator("#values .card").count(),
          await page.locator("#values a").getByText("balances[").count(),
        ];
        for (const link of [0, 1]) {
          await open();
          expect(await counts()).to.deep.equal([12, 30]);
          await page.getByRole("link", { name: "Show all" }).nth(link).click();
          await page.waitForURL(/all=/);
          expect(await counts()).to.deep.equal([15, 32]);
        }
        const single = page.locator(".values li").filter({ hasText: "single" });
        expect(await single.innerText()).not.to.include(shortAddress(stranger(7)));
        await single.getByText("and 3 more").click();
        expect(await single.innerText()).to.include(shortAddress(stranger(7)));

        const last = `Clicks ${shortAddress(all[12].target)}`;
        await open({ find: last });
        expect(await textOf("#reads")).to.include(`Clicks.clicks at ${shortAddress(all[12].target)}`);
        expect(await textOf("#values .readers >> nth=0")).to.include(last);
        expect(await textOf("#transactions")).to.include(`Clicks.click at ${shortAddress(all[12].target)}`);
        expect(await titles()).to.deep.equal(["Clicks.click", "Clicks.click", "new Clicks"]);
      });

      it("follows the block number under interval mining", async () => {
        await open();
        // Hardhat mines from a timer of its own, so no request tells of these blocks.
        const head = Number(await rpc("eth_blockNumber"));
        await rpc("evm_setIntervalMining", 50);
        while (Number(await rpc("eth_blockNumber")) < head + 20);
        await rpc("evm_setIntervalMining", 0);
        await shows('[data-part="status"]', new RegExp(`^block ${Number(await rpc("eth_blockNumber"))}$`));
      });

      it("keeps the outage box as the node has it, whatever another field holds", async () => {
        await rpc("cofhe_setConditions", { grantLag: 3 });
        await open();
        const box = page.getByLabel("outage");
        for (const [field, bad] of [
          ["readDelay", "999"],
          ["requestsPerMinute", "0.5"],
        ]) {
          await page.getByLabel(field).fill(bad);
          await box.click();
          await shows("nav", "Outage");
          expect(await rpc("cofhe_getConditions")).to.deep.equal({ grantLag: 3, outage: true });
          await rpc("cofhe_setConditions", { grantLag: 3 });
          await page.locator("[name=outage]:not(:checked)").waitFor();
          expect(await page.getByLabel(field).inputValue()).to.equal(bad);
        }
        await page.getByRole("button", { name: "None" }).click();
        // The page's content security policy stops `waitForFunction` from asking a second time.
        for (const field of await page.locator("[type=number]").all()) while ((await field.inputValue()) !== "");

        await page.route("**/conditions", (route) => route.abort(), { times: 1 });
        await box.click();
        await shows("output", "not answering");
        expect(await box.isChecked()).to.equal(false);
      });

      it("leaves the focus, what is typed and the open transaction alone through updates", async () => {
        const ledger = await deploy("PrivateLedger");
        await ledger.credit(bob, 70);
        await (await createClient(bob)).unseal(ledger.balances(bob));
        await open();
        const beingRead = await page.locator(".transaction[open]").elementHandle();
        const client = await createClient(alice);
        let count = 0;

        // Each is pushed past the end of its list, or moved within it.
        for (const [selector, more, change] of [
          ["#values a:has-text('balances[')", 31, () => ledger.credit(stranger(count), 100 + count)],
          ["#values a:has-text('lasting')", 1, () => shapes.set(count)],
          ["#reads a", 9, () => ledger.jot(count).then(() => client.unseal(ledger.notes(count - 32)))],
          [".transaction[open] > summary", 1, () => shapes.set(count)],
          ["nav a", 1, () => ledger.jot(count)],
          ["[name=readDelay]", 1, () => rpc("cofhe_setConditions", { grantLag: 1 })],
        ]) {
          await page.locator(selector).first().focus();
          if (selector.includes("readDelay")) await page.keyboard.type("12");
          const element = await focused();
          for (const end = count + more; count < end; count++) await change();
          await shapes.clear();
          await updated();
          expect(await hasFocus(element), selector).to.equal(true);
          expect(await beingRead.evaluate((each) => each.isConnected && each.open), selector).to.equal(true);
        }
        expect(await page.getByLabel("readDelay").inputValue()).to.equal("12");
        expect(await page.getByLabel("grantLag").inputValue()).to.equal("1");
      });

      it("keeps markup as text, and follows a reset and a new build with no reload", async () => {
        await page.setViewportSize({ width: 375, height: 800 });
        await open({ find: MARKUP, account: MARKUP, skip: MARKUP, all: MARKUP, keep: MARKUP });
        expect(await page.getByLabel("Find").inputValue()).to.equal(MARKUP);
        expect(await page.locator("img").count()).to.equal(0);
        await open();
        await failureOf(shapes.fail(MARKUP));
        await failureOf((await createClient(bob)).unseal(shapes.lasting()));
        await page.locator("summary").filter({ hasText: "Shapes.fail" }).click();
        await shows(".revert", MARKUP);
        await shows("nav", "1 of 1reads");
        expect(await page.locator("img").count()).to.equal(0);
        expect(await page.evaluate("document.documentElement.scrollWidth")).to.equal(375);

        await rpc("hardhat_reset");
        for (const selector of ["#values", "#reads", "#transactions"]) await shows(selector, "None yet");
        expect(await textOf("nav"))
          .to.include("0 of 0 reads")
          .and.include("0 of 0 transactions");
        project.write({ "contracts/Shapes.sol": project.read("contracts/Shapes.sol").replaceAll("single", "renamed") });
        await project.hardhat(["compile", ...config]);
        shapes = await deploy("Shapes", "Shapes");
        await shapes.set(5);
        await shows("#values", /renamed\s+5 euint32/);
      });
    });
  });
}
