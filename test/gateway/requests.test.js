const { expect } = require("chai");
const fc = require("fast-check");
const { HttpError } = require("../../dist/gateway/http-error");
const { parseBody, readDecryptRequest, readVerifyRequest } = require("../../dist/gateway/requests");

const ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const PERMIT = {
  issuer: ADDRESS,
  expiration: 1,
  validatorId: 0,
  sealingKey: `0x${"11".repeat(32)}`,
  issuerSignature: "0xab",
  recipientSignature: "0x",
};
const ROUTES = [
  [{ packed_list: "00ff", account_addr: ADDRESS, security_zone: 0, chain_id: 5 }, (body) => readVerifyRequest(body, 5)],
  [{ ct_tempkey: "ab0400", host_chain_id: 5, permit: PERMIT }, (body) => readDecryptRequest(body, 5, "required")],
  [PERMIT, (permit) => readDecryptRequest({ ct_tempkey: "ab0400", host_chain_id: 5, permit }, 5, "optional")],
];

/** The message of a 400 or 422, or undefined if the request is taken. Any other error fails the test. */
function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof HttpError && [400, 422].includes(error.status)) return error.message;
    throw error;
  }
}

describe("the gateway's request parsing", () => {
  it("takes any body or refuses it as a bad request", () => {
    const property = fc.property(fc.oneof(fc.json(), fc.string({ unit: "binary" })), (text) => {
      for (const [, read] of ROUTES) expect(refusalOf(() => read(parseBody(text)))).to.be.a("string");
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("names the field when one is replaced by anything that it cannot take", () => {
    const value = fc.oneof(fc.jsonValue(), fc.stringMatching(/^(0x)?[0-9a-fx]{0,70}$/), fc.constant(undefined));
    for (const [sound, read] of ROUTES) {
      expect(refusalOf(() => read(sound))).to.equal(undefined);
      const property = fc.property(fc.constantFrom(...Object.keys(sound)), value, (field, replacement) => {
        const refusal = refusalOf(() => read({ ...sound, [field]: replacement }));
        if (refusal !== undefined)
          expect(refusal)
            .to.match(new RegExp(`"${field}"|${field}'s`))
            .and.to.have.length.below(1_000);
      });
      fc.assert(property, { seed: 2, numRuns: 500 });
    }
  });

  it("takes hex in any case, with or without 0x, and a byte-order mark", () => {
    const body = parseBody(
      `\ufeff${JSON.stringify({ ...ROUTES[0][0], packed_list: " 0X00FF", account_addr: ADDRESS.toLowerCase() })}\r\n`,
    );
    expect(readVerifyRequest(body, 5)).to.deep.equal({
      proof: new Uint8Array([0, 255]),
      account: ADDRESS,
      securityZone: 0,
    });
  });
});
