const { expect } = require("chai");
const hre = require("hardhat");
const { ACP_REVOKER_ADDRESS, createClient, memoryStorage, toAcp, toPermission } = require("hardhat-cofhe/client");
const fs = require("node:fs");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const sample = (name) => fs.readFileSync(require.resolve(`../formats/${name}`), "utf8");

describe("ACPs", () => {
  let box, vault, alice, bob, signers, handle;
  const messageOf = async (action) => (await failureOf(action)).message;

  beforeEach(async () => {
    ({ box, vault, alice, bob, signers } = await freshChain("Box", "Vault"));
    await alice.wrap(box).set(5n);
    handle = await box.value();
  });

  it("refuses bad options by name, and keeps nothing", async () => {
    for (const [options, message] of [
      [{ contracts: [box], handles: [handle] }, '"contracts" or "handles", not both'],
      [{ contracts: [] }, '"contracts" is an array of 0'],
      [{ contracts: box }, "must be an array of 1 to 512"],
      [{ handles: Array(513).fill(handle) }, "must be an array of 1 to 512"],
      [{ contracts: [box, "box"] }, '"contracts[1]" is "box"'],
      [{ handles: [box.value()] }, "is an await missing?"],
      [{ revocable: "yes" }, "true or false"],
      [{ revocable: true, validatorId: 1, validatorContract: box }, 'absent with "revocable"'],
    ]) {
      expect(await messageOf(alice.permits.create(options))).to.include(message);
    }
    expect(alice.permits.list()).to.deep.equal([]);
  });

  it("reads only within its contracts, and says how to widen that", async () => {
    await alice.wrap(vault).put(9n);
    await alice.permits.create({ contracts: [box] });
    expect(await alice.unseal(handle)).to.equal(5n);
    expect(await messageOf(alice.unseal(vault.holdingOf(alice))))
      .to.include(`outside this ACP's scope: none of its contracts (${box.target})`)
      .and.to.include("permits.create({ contracts: [contract] })");
  });

  it("reads only its handles, and never more than its issuer may", async () => {
    await alice.permits.create({ handles: [BigInt(handle)] });
    await alice.wrap(box).set(6n);
    expect(await alice.unseal(handle)).to.equal(5n);
    expect(await messageOf(alice.wrap(box).value())).to.include(
      `permits.create({ handles: ["${await box.value()}"] })`,
    );
    await bob.permits.create({ handles: [handle] });
    expect(await messageOf(bob.unseal(handle))).to.include(`${bob.address} may not read`);
  });

  it("is revoked alone, by its issuer alone, and for its recipient too", async () => {
    const [kept, shared] = await Promise.all(
      [{}, { recipient: bob }].map((options) => alice.permits.create({ ...options, revocable: true })),
    );
    const imported = await bob.permits.import(alice.permits.export(shared));
    expect(await bob.unseal(handle)).to.equal(5n);
    expect(await messageOf(bob.permits.revoke(imported))).to.include(`only its issuer, ${alice.address}`);
    expect(await messageOf(alice.permits.revoke(await alice.permits.create({ contracts: [box] })))).to.include(
      "names no revoker",
    );

    await alice.permits.revoke(shared);
    const revoked = `${alice.address} has revoked this ACP`;
    expect(await messageOf(bob.unseal(handle)))
      .to.include(`PermissionInvalid_Disabled: ${revoked}`)
      .and.to.include("permits.create({ revocable: true })");
    expect(await messageOf(box.mayRead(toAcp(imported)))).to.match(
      new RegExp(`Cause: +${revoked}.*\\n +Fix: +Its issuer can sign`),
    );
    expect(await alice.unseal(handle, { permit: kept })).to.equal(5n);
  });

  it("can be made again at once after its issuer has revoked all", async () => {
    const old = await alice.permits.create({ revocable: true });
    await new hre.ethers.Contract(
      ACP_REVOKER_ADDRESS,
      ["function revokeAllExisting()"],
      signers[0],
    ).revokeAllExisting();
    await alice.permits.create({ revocable: true });
    expect(await alice.unseal(handle)).to.equal(5n);
    expect(await messageOf(alice.unseal(handle, { permit: old }))).to.include("has revoked every ACP");
  });

  it('fills a parameter of either kind from "permission", and never widens a narrowed one', async () => {
    expect(await alice.wrap(box).mayRead("permission")).to.equal(true);
    expect(await alice.wrap(vault).mayRead("permission", handle)).to.equal(true);
    expect(await bob.wrap(box).mayRead("permission")).to.equal(false);
    await alice.permits.create({ contracts: [vault] });
    expect(await alice.wrap(box).mayRead("permission")).to.equal(false);
    expect(await messageOf(alice.wrap(vault).mayRead("permission", handle))).to.include("is of the other kind");
  });

  it("leaves the mocks' overloaded functions callable by name, with either kind", async () => {
    const permits = [
      toPermission(await alice.permits.create()),
      toAcp(await alice.permits.create({ handles: [handle] })),
    ];
    const { mocks } = hre.cofhe;
    for (const mock of [await mocks.getMockTaskManager(), await mocks.getMockACL()])
      for (const permit of permits) expect(await mock.isAllowedWithPermission(permit, handle)).to.equal(true);
    const byName = await hre.ethers.getContractAt("MockACL", await mocks.getMockACL());
    expect(await byName.isAllowedWithPermission(permits[0], handle)).to.equal(true);
  });

  it("is stored and exported as version 2, beside older permits of version 1", async () => {
    const storage = memoryStorage();
    const written = [];
    const client = await createClient(signers[0], {
      storage: {
        ...storage,
        setItem: (key, text) => (written.push(JSON.parse(text).version), storage.setItem(key, text)),
      },
    });
    const permits = [await client.permits.create(), await client.permits.create({ contracts: [box] })];
    expect([written, permits.map((permit) => JSON.parse(client.permits.export(permit)).version)]).to.deep.equal([
      [1, 2],
      [1, 2],
    ]);
    expect(await client.permits.import(client.permits.export(permits[1]))).to.deep.include({
      scope: 1,
      contracts: [box.target],
    });
  });

  it("opens an ACP exported in format 2, and ACPs stored in format 2", async () => {
    expect(await bob.permits.import(sample("permit-v2.json"))).to.deep.include({
      name: "Auditor",
      contracts: [box.target],
    });
    expect(await bob.unseal(handle)).to.equal(5n);
    const client = await createClient(signers[1], { storage: { getItem: () => sample("permit-store-v2.json") } });
    expect(await client.unseal(handle)).to.equal(5n);
  });

  it("tells an account with EIP-7702 code why its signature is refused", async () => {
    await rpc("hardhat_setCode", alice.address, `0xef0100${box.target.slice(2)}`);
    for (const options of [{}, { contracts: [box] }]) {
      expect(await messageOf(alice.unseal(handle, { permit: await alice.permits.create(options) })))
        .to.include(`has EIP-7702 code that delegates to ${box.target}`)
        .and.not.to.include("changed after signing");
    }
  });
});
