const { expect } = require("chai");
const hre = require("hardhat");
const { openSealed, toAcp } = require("hardhat-cofhe/client");
const { once } = require("node:events");
const http = require("node:http");
const { HttpError } = require("../../dist/gateway/http-error");
const { createHandler } = require("../../dist/gateway/http-handler");
const { createRoutes } = require("../../dist/gateway/routes");
const { freshChain } = require("../support/chain");

// What needs no TFHE keys. The slow suite sends real proofs.
describe("the gateway on today's protocol", () => {
  let server, box, alice, bob, request;
  const busy = { verify: () => Promise.reject(new HttpError(429, "8 proofs are waiting already.")) };

  async function post(path, body) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
      method: "POST",
      body: JSON.stringify(body),
    });
    return { code: response.status, retryAfter: response.headers.get("Retry-After"), ...(await response.json()) };
  }

  before(async () => {
    ({ box, alice, bob } = await freshChain("Box"));
    await alice.wrap(box).set(300n);
    request = { ct_tempkey: (await box.value()).slice(2), host_chain_id: 31337 };
    const routes = createRoutes({ provider: hre.network.provider, chainId: 31337, verifier: busy });
    server = http.createServer(createHandler(routes, () => undefined));
    await once(server.listen(0, "127.0.0.1"), "listening");
  });

  after(() => server.close().closeAllConnections());

  it("names a variable that was never set, and a plain value in a handle's place", async () => {
    const acp = toAcp(await alice.permits.create({ revocable: true }));
    for (const [handle, cause] of [
      [0, "never set"],
      [60, "60 looks like a plain value"],
      [5000, "5000 looks like a plain value"],
    ]) {
      for (const path of ["/v2/sealoutput", "/v2/decrypt"]) {
        const reply = await post(path, { ...request, acp, ct_tempkey: hre.ethers.toBeHex(handle, 32) });
        expect(reply).to.include({ code: 401, error: "acp_denied" });
        expect(reply.error_message)
          .to.include(cause)
          .and.not.match(/ebool|snapshot/);
      }
    }
  });

  it("refuses with the network's statuses and codes", async () => {
    const acp = async (client, options) => toAcp(await client.permits.create({ revocable: true, ...options }));
    const sound = await acp(alice);
    const revoked = await alice.permits.create({ revocable: true });
    await alice.permits.revoke(revoked);
    for (const [changes, code, error] of [
      [{}, 400, "acp_required"],
      [{ acp: { ...sound, handles: ["x"] } }, 400, "acp_malformed"],
      [{ acp: sound, host_chain_id: 1 }, 400, "unknown_chain"],
      [{ acp: sound, ct_tempkey: "zz" }, 400, "bad_request"],
      [{ acp: await acp(bob) }, 401, "acp_denied"],
      [{ acp: await acp(alice, { contracts: [bob] }) }, 401, "acp_denied"],
      [{ acp: toAcp(revoked) }, 401, "acp_denied"],
      [{ acp: await acp(alice, { expiration: 1 }) }, 401, "acp_expired"],
      [{ acp: { ...sound, scope: 1 } }, 401, "acp_invalid"],
      [
        { acp: await acp(alice, { revocable: false, contracts: [box], validatorId: 1, validatorContract: box }) },
        502,
        "acp_verifier_error",
      ],
    ]) {
      expect(await post("/v2/sealoutput", { ...request, ...changes })).to.include({ code, error });
    }
    expect(await post("/v2/decrypt", request)).to.include({ code: 403, error: "not_publicly_allowed" });
  });

  it("seals to an ACP in the flat form, and decrypts with one", async () => {
    const permit = await alice.permits.create({ contracts: [box] });
    const body = { ...request, acp: toAcp(permit) };
    const {
      sealed_data: data,
      ephemeral_public_key: key,
      nonce,
      encryption_type: type,
    } = await post("/v2/sealoutput", body);
    expect([openSealed({ data, public_key: key, nonce }, permit.sealingPair.privateKey), type]).to.deep.equal([
      300n,
      4,
    ]);
    expect((await post("/v2/decrypt", body)).decrypted).to.deep.equal([...Array(30).fill(0), 1, 44]);
  });

  it("refuses with a 422 a field that is missing, or of another JSON type", async () => {
    const acp = toAcp(await alice.permits.create({ revocable: true }));
    for (const path of ["/v2/sealoutput", "/v2/decrypt", "/sealoutput", "/decrypt"]) {
      for (const [changes, message] of [
        ...Object.keys(request).map((field) => [{ [field]: undefined }, `"${field}" is missing`]),
        ...["issuer", "expiration", "recipient", "issuerSignature"].map((field) => [
          { acp: { ...acp, [field]: undefined } },
          `"${field}" is missing`,
        ]),
        [{ ct_tempkey: 5 }, '"ct_tempkey" is 5'],
        [{ host_chain_id: "31337" }, '"host_chain_id" is "31337"'],
        [{ acp: "sound" }, '"acp" is "sound"'],
        [{ acp: { ...acp, expiration: `${acp.expiration}` } }, '"expiration" is "'],
      ]) {
        const reply = await post(path, { ...request, acp, ...changes });
        expect(reply.code, `${path} ${message}`).to.equal(422);
        expect(reply.error_message).to.include(message);
      }
    }
  });

  it("takes an ACP without the fields that have a default on the network", async () => {
    const omitted = { scope: undefined, contracts: undefined, handles: undefined, recipientSignature: undefined };
    const acp = { ...toAcp(await alice.permits.create({ revocable: true })), ...omitted };
    expect(await post("/v2/sealoutput", { ...request, acp })).to.include({ code: 200 });

    // The default scope is 0 even beside a list of contracts, so the signature is of other terms.
    const scoped = { ...toAcp(await alice.permits.create({ contracts: [box] })), scope: undefined };
    expect(await post("/v2/sealoutput", { ...request, acp: scoped })).to.include({ code: 401, error: "acp_invalid" });
  });

  it("refuses a batch as the network's verifier does", async () => {
    const batch = {
      packed_list: "00",
      account_addr: alice.address,
      security_zone: 0,
      chain_id: 31337,
      contract_address: box.target,
    };
    for (const [changes, code, message] of [
      ...Object.keys(batch).map((field) => [{ [field]: undefined }, 422, `"${field}" is missing`]),
      [{ packed_list: "" }, 400, "hex digits"],
      [{ contract_address: "0x12" }, 400, "must be an address"],
      [{ packed_list: "00".repeat(500_001) }, 413, "over the limit"],
      [{}, 503, "waiting already"],
    ]) {
      const reply = await post("/verifyBatch", { ...batch, ...changes });
      expect(reply).to.include({ code, status: "error", retryAfter: code === 503 ? "1" : null });
      expect(reply.data.message).to.include(message);
    }
  });
});
