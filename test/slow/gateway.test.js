const { Encryptable } = require("@cofhe/sdk");
const { chains } = require("@cofhe/sdk/chains");
const { expect } = require("chai");
const { concat, ContractFactory, JsonRpcProvider, solidityPacked } = require("ethers");
const hre = require("hardhat");
const { createClient, toAcp } = require("hardhat-cofhe/client");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { startGateway } = require("../../dist/gateway/gateway");
const { keyFilePath, readKeyFile } = require("../../dist/gateway/key-file");
const { MOST_QUEUED_PROOFS } = require("../../dist/gateway/proof-verifier");
const { copySources } = require("../../scripts/installed-projects");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { failureOf } = require("../support/output");
const { freePort, httpProvider, Project } = require("../support/project");
const { prover } = require("../support/prover");

const CHAIN_ID = 420105;
const READY = /Account #19/;

async function post(url, body) {
  const response = await fetch(url, { method: "POST", body: JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}

/** The SDK's outcome for one real proof, and the request it made. `intercept` may stand in for fetch. */
async function prove({ chainId = CHAIN_ID, intercept = (send, url, init) => send(url, init), fheKeyStorage = null }) {
  const client = hre.cofhe.createClient(
    await hre.cofhe.createConfig({
      supportedChains: [{ ...chains.localcofhe, id: chainId }],
      fheKeyStorage: fheKeyStorage === "default" ? undefined : null,
    }),
  );
  await hre.cofhe.connectWithHardhatSigner(client, (await hre.ethers.getSigners())[0]);
  const { fetch } = globalThis;
  let request;
  globalThis.fetch = (url, init) => {
    if (url.endsWith("/verify")) request = JSON.parse(init.body);
    return intercept(fetch, url, init);
  };
  const { message } = await failureOf(
    client
      .encryptInputs([Encryptable.uint8(5n)])
      .setChainId(chainId)
      .execute(),
  ).finally(() => (globalThis.fetch = fetch));
  return { message, request };
}

describe("cofhe:local", function () {
  this.timeout(400_000);
  let project, soundRequest;

  before(() => {
    project = Project.linked("fixtures/counter");
    project.write({
      "contracts/AllTypes.sol": fs.readFileSync(require.resolve("./AllTypes.sol")),
      "all-types.js": fs.readFileSync(require.resolve("./all-types-on-localcofhe.js")),
    });
  });

  it("leaves nothing half written when it is killed while making keys", async () => {
    await (await project.startHardhat(["cofhe:local"]).waitFor(/still working/)).stop("SIGKILL");
    expect(fs.readdirSync(path.dirname(keyFilePath()))).to.deep.equal([]);
  });

  describe("on the SDK's ports", () => {
    let local;
    before(async () => (local = await project.startHardhat(["cofhe:local"]).waitFor(READY)));
    after(() => local?.stop());

    it("keeps its keys in one file", () => {
      expect(local.output).to.include(`Keys saved in ${keyFilePath()}`);
      expect(fs.readdirSync(path.dirname(keyFilePath()))).to.deep.equal(["gateway-keys-v1.bin"]);
    });

    it("listens on loopback alone", async () => {
      for (const port of [42069, 9448, 3001, 3000])
        expect((await failureOf(fetch(`http://127.0.0.2:${port}`))).cause.code).to.equal("ECONNREFUSED");
    });

    it("serves the SDK's production path in hardhat test, and logs each request", async () => {
      expect(await project.hardhat(["test", "all-types.js", "--network", "localcofhe"])).to.include("1 passing");
      expect(local.output.match(/^POST \/verify 200 /gm)).to.have.length(1);
      expect(local.output.match(/^POST \/v2\/sealoutput 200 /gm)).to.have.length(7);
    });

    it("serves the built-in client and the faucet", async () => {
      expect(await project.hardhat(["test", "--network", "localcofhe"])).to.include("7 passing");
      const { address } = hre.ethers.Wallet.createRandom();
      await project.hardhat(["task:cofhe:usefaucet", "--address", address, "--network", "localcofhe"]);
      expect(
        BigInt(
          await httpProvider("http://127.0.0.1:42069").request({
            method: "eth_getBalance",
            params: [address, "latest"],
          }),
        ),
      ).to.equal(10n ** 19n);
    });

    it("refuses a proof made for another account, and a truncated one", async () => {
      const forOther = (init) => JSON.stringify({ ...JSON.parse(init.body), account_addr: hre.ethers.ZeroAddress });
      const { message, request } = await prove({
        intercept: (send, url, init) => send(url, url.endsWith("/verify") ? { ...init, body: forOther(init) } : init),
      });
      expect(message).to.include("It was made for another account");
      soundRequest = request;
      const verify = (changes) => post("http://127.0.0.1:3001/verify", { ...request, ...changes });
      expect((await verify({ security_zone: 1 })).error_message).to.include("zone 1");
      for (const length of [2, 200, request.packed_list.length - 2]) {
        expect(await verify({ packed_list: request.packed_list.slice(0, length) }))
          .to.include({ status: 400 })
          .and.to.have.property("error_message")
          .that.includes("truncated");
      }
      expect((await verify({})).data).to.have.length(1);
    });

    it("verifies a batch with either length of metadata, for one contract", async () => {
      const provider = new JsonRpcProvider("http://127.0.0.1:42069", CHAIN_ID, {
        staticNetwork: true,
        cacheTimeout: -1,
      });
      const signer = await provider.getSigner();
      const { abi, bytecode } = await hre.artifacts.readArtifact("Box");
      const box = await new ContractFactory(abi, bytecode, signer).deploy();
      const client = await createClient(signer);
      const verify = (packedList, contract = box.target) =>
        post("http://127.0.0.1:3001/verifyBatch", {
          ...soundRequest,
          packed_list: packedList,
          contract_address: contract,
        });
      const argumentsOf = ({ data }) => [
        data.ciphertexts.map(({ ct_hash: hash }) => hash),
        `${data.signature}${(data.recid + 27).toString(16)}`,
      ];

      const prove = await prover("http://127.0.0.1:9448");
      const older = solidityPacked(["uint8", "address", "uint256"], [0, signer.address, CHAIN_ID]);
      const naming = prove(
        [
          ["u32", 4000],
          ["u32", 21],
        ],
        concat([older, box.target]),
      );
      for (const [packedList, total] of [
        [naming, 4021n],
        [prove([["u32", 7]], older), 7n],
      ]) {
        const reply = await verify(packedList);
        expect(reply.data.ciphertexts[0].ct_type).to.equal(4);
        await box.setSum(...argumentsOf(reply), "0x");
        expect(await client.wrap(box, abi).value()).to.equal(total);
      }

      const permit = await client.permits.create({ contracts: [box], revocable: true });
      const request = { ct_tempkey: (await box.value()).slice(2), host_chain_id: CHAIN_ID, acp: toAcp(permit) };
      expect((await post("http://127.0.0.1:3000/v2/decrypt", request)).decrypted.at(-1)).to.equal(7);

      for (const [args, message] of [
        [[naming, signer.address], "does not hold"],
        [[naming.slice(0, 400)], "truncated"],
        [[prove([], older)], "holds no value"],
        [[prove(Array(17).fill(["u128", 1n]), older)], "more than the 2048 bits"],
      ]) {
        const response = await verify(...args);
        expect([response.status, response.data.message.includes(message)], message).to.deep.equal(["error", true]);
      }
      provider.destroy();
    });

    it("refuses a proof made for another chain", async () => {
      const { message, request } = await prove({ chainId: 5 });
      expect(message).to.include("the only chain that this gateway serves");
      expect((await post("http://127.0.0.1:3001/verify", { ...request, chain_id: CHAIN_ID })).error_message).to.include(
        "does not hold",
      );
    });

    it("names the SDK's cache for a proof made with stale keys", async () => {
      const withOtherKey = async (send, url, init) => {
        if (!url.endsWith("/GetNetworkPublicKey")) return send(url, init);
        const { publicKey } = await (await send(url, init)).json();
        return Response.json({ publicKey: `${publicKey.slice(0, 20_000)}0123456789abcdef${publicKey.slice(20_016)}` });
      };
      const { message } = await prove({ intercept: withOtherKey, fheKeyStorage: "default" });
      expect(fs.existsSync(path.join(os.homedir(), /remove ~\/(\S+\.json)/.exec(message)[1]))).to.equal(true);
    });

    it("names a port in use, and the flag that moves it", async () => {
      expect(await project.hardhatFails(["cofhe:local"])).to.match(/Port 42069 is in use.*--port/);
      expect(await project.hardhatFails(["cofhe:local", "--port", String(await freePort())])).to.match(
        /Port 9448 is in use.*--gateway-port/,
      );
    });

    it("stops cleanly on Ctrl-C", async () => {
      expect(await local.stop("SIGINT")).to.include({ code: 0 });
    });
  });

  describe("with its keys cached", () => {
    it("moves to other ports, and answers late with --latency", async () => {
      const [port, gatewayPort] = [await freePort(), await freePort()];
      const local = await project
        .startHardhat(["cofhe:local", "--port", `${port}`, "--gateway-port", `${gatewayPort}`, "--latency", "2.5"])
        .waitFor(READY);
      expect(local.output).not.to.include("Generating");
      await project.script(
        `const client = await hre.cofhe.createClientWithBatteries();
       const counter = await (await hre.ethers.deployContract("Counter")).waitForDeployment();
       await (await counter.increment()).wait();
       assert.equal(await client.decryptForView(await counter.count(), 4).execute(), 1n);
       await (await counter.increment()).wait();
       assert.equal((await client.decryptForTx(await counter.count()).withPermit().execute()).decryptedValue, 2n);
       await hre.cofhe.mocks.setConditions({ outage: true });
       await assert.rejects(client.decryptForView(await counter.count(), 4).execute(), /ServiceUnavailable/);`,
        [
          "--network",
          "localcofhe",
          ...project.config({ networks: { localcofhe: { url: `http://127.0.0.1:${port}` } } }),
        ],
      );
      const { output } = await local.stop();
      for (const route of ["sealoutput", "decrypt"])
        expect(output).to.match(new RegExp(`POST /v2/${route} 204 .*\\nPOST /v2/${route} 200 `));
      expect(output).not.to.include("GET /v2/");
    });

    it("runs on Hardhat 3, for the SDK's production path", async () => {
      const [port, gatewayPort] = [await freePort(), await freePort()];
      const third = Hardhat3Project.on("hardhat3-sdk");
      copySources("fixtures/hardhat3/contracts", third.path("contracts"));
      const networks = { localcofhe: { type: "http", url: `http://127.0.0.1:${port}` } };
      const config = third.config({ networks }, { plugins: ["@nomicfoundation/hardhat-viem"] });
      const local = await third
        .startHardhat([
          "cofhe:local",
          "--port",
          `${port}`,
          "--gateway-port",
          `${gatewayPort}`,
          "--latency",
          "2.5",
          ...config,
        ])
        .waitFor(READY);
      await third.script(
        `import * as sdk from "@cofhe/sdk";
         const { cofhe, viem } = await network.create("localcofhe");
         const [wallet] = await viem.getWalletClients();
         const client = await cofhe.createClientWithBatteries(wallet);
         const bank = await viem.deployContract("PiggyBank");
         await bank.write.deposit(await client.encryptInputs([sdk.Encryptable.uint64(30n)]).execute());
         assert.equal(await client.decryptForView(await bank.read.savingsOf([wallet.account.address]), 5).execute(), 30n);`,
        config,
      );
      const { code, output } = await local.stop();
      expect(output)
        .to.match(/^POST \/verify 200 /m)
        .and.to.match(/^POST \/v2\/sealoutput 204 /m)
        .and.not.to.include("eth_chainId");
      expect(code).to.equal(0);
    });

    it("bounds its queue of proofs, answers meanwhile, and outlives its worker", async () => {
      const port = await freePort();
      const options = {
        provider: hre.network.provider,
        chainId: CHAIN_ID,
        keys: readKeyFile(keyFilePath()),
        hostname: "127.0.0.1",
      };
      const gateway = await startGateway({ ...options, ports: [port], log() {} });
      const url = `http://127.0.0.1:${port}`;
      await gateway.verifier.publicKey();

      let settled = false;
      const doomed = post(`${url}/verify`, soundRequest).finally(() => (settled = true));
      await new Promise((resolve) => setTimeout(resolve, 200));
      const waiting = Array.from({ length: MOST_QUEUED_PROOFS }, () =>
        post(`${url}/verify`, { ...soundRequest, packed_list: "00" }),
      );
      expect((await Promise.race(waiting)).status).to.equal(429);
      expect([(await post(`${url}/GetNetworkPublicKey`, { securityZone: 0 })).status, settled]).to.deep.equal([
        200,
        false,
      ]);

      await gateway.verifier.stopWorker();
      expect((await doomed).error_message).to.include("worker stopped");
      expect((await Promise.all(waiting)).filter(({ status }) => status === 400)).to.have.length(
        MOST_QUEUED_PROOFS - 1,
      );
      await hre.cofhe.mocks.expectPlaintext((await post(`${url}/verify`, soundRequest)).data[0].ct_hash, 5n);
      await gateway.close();
    });

    it("reports a damaged key file by name, and leaves it", async () => {
      fs.truncateSync(keyFilePath(), 1000);
      expect(await project.hardhatFails(["cofhe:local"])).to.include(`The key file ${keyFilePath()} is damaged`);
      expect(fs.statSync(keyFilePath()).size).to.equal(1000);
    });
  });
});
