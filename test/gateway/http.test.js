const { expect } = require("chai");
const hre = require("hardhat");
const { openSealed, toPermission } = require("hardhat-cofhe/client");
const { once } = require("node:events");
const http = require("node:http");
const { createHandler } = require("../../dist/gateway/http-handler");
const { createRoutes } = require("../../dist/gateway/routes");
const { freshChain } = require("../support/chain");

// The routes that need no TFHE keys. The slow suite has the rest.
describe("the gateway's HTTP", () => {
  let server, url, permit, request;
  const lines = [];
  const post = (path, body, headers) =>
    fetch(url + path, { method: "POST", headers, body: typeof body === "string" ? body : JSON.stringify(body) });

  before(async () => {
    const { tally, alice } = await freshChain("Tally");
    await tally.increment();
    permit = await alice.permits.create();
    request = { ct_tempkey: (await tally.count()).slice(2), host_chain_id: 31337, permit: toPermission(permit) };
    server = http.createServer(
      createHandler(createRoutes({ provider: hre.network.provider, chainId: 31337 }), (line) => lines.push(line)),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${server.address().port}`;
  });

  after(() => server.close().closeAllConnections());

  afterEach("it goes on serving", async () => {
    const { sealed } = await (await post("/v2/sealoutput", request)).json();
    expect(openSealed(sealed, permit.sealingPair.privateKey)).to.equal(1n);
  });

  it("refuses bad requests with a reason, and logs each on one line", async () => {
    lines.length = 0;
    const cases = [
      [400, "not valid JSON", "/verify", "{"],
      [400, '"packed_list" is "zz"', "/verify", { packed_list: "zz" }],
      [400, '"permit" is missing', "/v2/sealoutput", { ...request, permit: undefined }],
      [400, "securityZone", "/GetCrs", { securityZone: "\n\x1b[2J" }],
      [403, "is not public", "/v2/decrypt", { ...request, permit: undefined }],
      [404, "no route", "/other", {}],
      [405, "takes GET", "/v2/decrypt/1", {}],
      [405, "takes GET", "/healthz", {}],
    ];
    for (const [status, message, path, body] of cases) {
      const response = await post(path, body);
      expect([response.status, (await response.json()).error_message.includes(message)], path).to.deep.equal([
        status,
        true,
      ]);
    }
    expect(lines.map((line) => /^POST \S+ (\d+) \d+ ms [ -~]+$/.exec(line)[1])).to.deep.equal(
      cases.map(([status]) => `${status}`),
    );
  });

  it("says that it is up, and who signs its decryptions", async () => {
    const health = await fetch(`${url}/healthz`);
    expect([health.status, await health.text()]).to.deep.equal([200, ""]);
    const signer = await (await hre.cofhe.mocks.getMockTaskManager()).decryptResultSigner();
    expect(await (await fetch(`${url}/signerAddress`)).json()).to.deep.equal({ address: signer.toLowerCase() });
  });

  it("refuses a body over 1 MB before it has arrived", async () => {
    for (const [headers, sent] of [
      [{ "content-length": 2e9 }, "{"],
      [{}, "x".repeat(1_000_001)],
    ]) {
      const unfinished = http.request(`${url}/verify`, { method: "POST", headers });
      unfinished.write(sent);
      expect((await once(unfinished, "response"))[0].statusCode).to.equal(413);
      unfinished.destroy();
    }
    expect((await post("/verify", "x".repeat(5_000_000))).status).to.equal(413);
  });

  it("answers pages on localhost, and no others", async () => {
    const preflight = await fetch(`${url}/verify`, { method: "OPTIONS", headers: { origin: "http://localhost:5173" } });
    expect([preflight.status, preflight.headers.get("access-control-allow-origin")]).to.deep.equal([
      204,
      "http://localhost:5173",
    ]);
    const foreign = await post("/v2/decrypt", request, { origin: "http://localhost.example.com" });
    expect([foreign.status, foreign.headers.get("access-control-allow-origin")]).to.deep.equal([403, null]);
  });
});
