const { FheTypes } = require("@cofhe/sdk");
const { chains } = require("@cofhe/sdk/chains");
const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable, openSealed, toAcp } = require("hardhat-cofhe/client");
const { once } = require("node:events");
const http = require("node:http");
const { Decryptions, MOST_KEPT_RESULTS } = require("../../dist/gateway/decryptions");
const { createHandler } = require("../../dist/gateway/http-handler");
const { createRoutes } = require("../../dist/gateway/routes");
const { interfaceOf } = require("../../dist/mocks/calls");
const { slotOf } = require("../../dist/mocks/reading/plaintexts");
const { writeSlot } = require("../../dist/mocks/storage");
const { signDecryptResult } = require("../../dist/protocol/signatures");
const { LONG } = require("../behaviour/conditions");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

const CHAIN_ID = chains.localcofhe.id;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

const { cofhe, ethers } = hre;
const set = (conditions) => cofhe.mocks.setConditions(conditions);

describe("the gateway's decryptions", () => {
  let server, url, tally, alice, bob, signers, permit;
  const lines = [];

  async function post(path, handle, acp, more) {
    const body = JSON.stringify({ ct_tempkey: await handle, host_chain_id: CHAIN_ID, acp });
    const headers = { origin: "http://localhost:5173", ...more };
    const response = await fetch(url + path, { method: "POST", headers, body });
    return { code: response.status, headers: response.headers, ...JSON.parse((await response.text()) || "{}") };
  }

  before(async () => {
    const routes = createRoutes({ provider: hre.network.provider, chainId: CHAIN_ID });
    server = http.createServer(createHandler(routes, (line) => lines.push(line)));
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${server.address().port}`;
  });

  beforeEach(async () => {
    ({ tally, alice, bob, signers } = await freshChain("Tally"));
    await tally.increment();
    permit = await alice.permits.create({ revocable: true });
  });

  afterEach(() => set({}));
  after(() => server.close().closeAllConnections());

  it("gives an id together with the result, and the same again under that id", async () => {
    for (const [path, valueOf] of [
      ["/v2/decrypt", ({ decrypted }) => ethers.toBigInt(Uint8Array.from(decrypted))],
      ["/v2/sealoutput", ({ sealed }) => openSealed(sealed, permit.sealingPair.privateKey)],
    ]) {
      const reply = await post(path, tally.count(), toAcp(permit));
      expect(reply.request_id).to.match(UUID);
      const again = await (await fetch(`${url}${path}/${reply.request_id}`)).json();
      expect(again).to.include({ request_id: reply.request_id, status: "COMPLETED", is_succeed: true });
      expect([valueOf(reply), valueOf(again)]).to.deep.equal([1n, 1n]);
      expect((await fetch(`${url}${path}/other`)).status).to.equal(404);
    }
  });

  it("signs as the network does: without 0x, and with a raw v unless the header says evm", async () => {
    const handle = await tally.count();
    const { address } = await (await fetch(`${url}/signerAddress`)).json();
    const ending = ethers.concat([ethers.toBeHex(FheTypes.Uint32, 4), ethers.toBeHex(CHAIN_ID, 8), handle]);
    for (const path of ["/v2/decrypt", "/v2/sealoutput", "/decrypt", "/sealoutput"]) {
      for (const [format, v] of [
        [undefined, "0[01]"],
        ["raw", "0[01]"],
        ["evm", "1[bc]"],
        ["EVM", "1[bc]"],
      ]) {
        const headers = format && { "x-signature-v-format": format };
        const { signature, decrypted, sealed } = await post(path, handle, toAcp(permit), headers);
        expect(signature, `${path} ${format}`).to.match(new RegExp(`^[0-9a-f]{128}${v}$`));
        const result = Uint8Array.from(decrypted ?? [...sealed.data, ...sealed.public_key, ...sealed.nonce]);
        const signer = ethers.recoverAddress(ethers.keccak256(ethers.concat([result, ending])), `0x${signature}`);
        expect(signer.toLowerCase(), path).to.equal(address);
      }
    }
  });

  it("seals as many bytes as the type has, so that the length does not tell the value", async () => {
    const { sealed } = await post("/v2/sealoutput", tally.count(), toAcp(permit));
    const authenticatorBytes = 16;
    expect(sealed.data).to.have.length(4 + authenticatorBytes);
  });

  it("answers on v1's routes with no id, and with a 428 while the value is not ready", async () => {
    const acp = toAcp(permit);
    for (const [path, field] of [
      ["/decrypt", "decrypted"],
      ["/sealoutput", "sealed"],
    ]) {
      await set({});
      const reply = await post(path, tally.count(), acp);
      expect(reply).to.have.all.keys("code", "headers", field, "signature", "encryption_type", "error_message");
      expect(reply).to.include({ code: 200, encryption_type: FheTypes.Uint32, error_message: null });
      await set({ readDelay: LONG });
      await tally.increment();
      expect(await post(path, tally.count(), acp)).to.include({ code: 428, error: "ct_not_ready" });
    }
  });

  it("answers each condition with the network's status", async () => {
    const acp = toAcp(permit);
    await set({ grantLag: LONG, readDelay: LONG });
    await tally.increment();
    await tally.publish();
    const lagged = await post("/v2/sealoutput", tally.count(), acp);
    expect(lagged).to.include({ code: 401, error: "acp_denied" });
    expect(lagged.error_message).to.include("grantLag").and.not.include("FHE.allow");
    expect(await post("/v2/decrypt", tally.count())).to.include({ code: 403, error: "not_publicly_allowed" });

    await set({ readDelay: LONG, requestsPerMinute: 2 });
    for (const path of ["/v2/sealoutput", "/v2/decrypt"]) {
      const { code, headers } = await post(path, tally.count(), acp);
      expect([code, headers.get("x-cofhe-retry-reason")]).to.deep.equal([204, "ct_not_ready"]);
      expect(headers.get("access-control-expose-headers")).to.include("x-cofhe-retry-reason");
    }
    expect(await post("/v2/decrypt", tally.count())).to.include({ code: 429 });
    await set({ outage: true });
    expect(await post("/v2/decrypt", tally.count())).to.include({ code: 502, error: "ct_source_error" });
  });

  it("checks access before it looks for the value, and decrypts in zone 0 only", async () => {
    const [own, other] = [toAcp(permit), toAcp(await bob.permits.create({ revocable: true }))];
    const lost = await tally.count();
    await writeSlot(hre.network.provider, slotOf(BigInt(lost)), 0n);
    expect(await post("/v2/decrypt", lost, other)).to.include({ code: 401, error: "acp_denied" });
    expect(await post("/v2/decrypt", lost, own)).to.include({ code: 404, error: "ct_not_found" });
    expect(await post("/v2/decrypt", "ff".repeat(32))).to.include({ code: 403, error: "not_publicly_allowed" });

    await (await cofhe.mocks.getMockTaskManager()).setSecurityZones(0, 1);
    await tally.set(await alice.encrypt(Encryptable.uint32(5n, 1)));
    expect(await post("/v2/decrypt", tally.count(), other)).to.include({ code: 401 });
    expect(await post("/v2/decrypt", tally.count(), own)).to.include({ code: 422, error: "unsupported_security_zone" });
  });

  it("serves the published SDK under each condition", async () => {
    const supportedChains = [chains.hardhat, chains.localcofhe].map((chain) => ({
      ...chain,
      thresholdNetworkUrl: url,
    }));
    const sdk = cofhe.createClient(await cofhe.createConfig({ supportedChains }));
    await cofhe.connectWithHardhatSigner(sdk, signers[0]);
    const signed = await sdk.permits.createSelf({ issuer: alice.address });
    // The SDK takes its path from the permit's chain, which the gateway never sees.
    const own = { ...signed, _signedDomain: { ...signed._signedDomain, chainId: CHAIN_ID } };
    const builder = (handle) => sdk.decryptForView(handle, FheTypes.Uint32).setChainId(CHAIN_ID).withPermit(own);

    // The SDK turns the network's raw v into the one that a contract takes.
    const first = await tally.count();
    const { decryptedValue, signature } = await sdk.decryptForTx(first).setChainId(CHAIN_ID).withPermit(own).execute();
    expect([decryptedValue, signature]).to.deep.equal([1n, signDecryptResult(BigInt(first), 1n, CHAIN_ID).serialized]);

    await set({ grantLag: LONG });
    await tally.increment();
    const handle = await tally.count();
    expect((await failureOf(builder(handle).execute())).message).to.match(/NotAllowed: .*grantLag/);

    await set({ readDelay: LONG });
    lines.length = 0;
    const endingTheWait = builder(handle).onPoll(() => void set({}));
    expect(await endingTheWait.execute()).to.equal(2n);
    expect(lines.map((line) => line.split(" ", 3).join(" "))).to.deep.equal([
      "POST /v2/sealoutput 204",
      "POST /v2/sealoutput 200",
    ]);

    await set({ outage: true });
    expect((await failureOf(builder(handle).execute())).message).to.include("ServiceUnavailable");
    await set({ requestsPerMinute: 1 });
    expect(await builder(handle).execute()).to.equal(2n);
    expect((await failureOf(builder(handle).execute())).message).to.include("TooManyRequests");
  });

  it("keeps a bounded table of results", async () => {
    const answer = interfaceOf("MockQueryDecrypter").encodeFunctionResult("decryptForTxWithoutPermit", [true, "", 1]);
    const decryptions = new Decryptions({ request: async () => answer }, () => ({}));
    const ids = [];
    while (ids.length <= MOST_KEPT_RESULTS) ids.push((await decryptions.submit({ handle: 0x0400n })).body.request_id);
    expect(() => decryptions.statusOf(ids[0])).to.throw("No request has the id");
    expect(decryptions.statusOf(ids[1]).body.status).to.equal("COMPLETED");
  });
});
