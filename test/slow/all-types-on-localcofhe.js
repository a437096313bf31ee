// Runs as a user's test file, with --network localcofhe.
const { Encryptable, FheTypes } = require("@cofhe/sdk");
const hre = require("hardhat");
const assert = require("node:assert/strict");

it("takes all seven types from one proof through a contract and back", async function () {
  this.timeout(200_000);
  const [alice, bob] = await hre.ethers.getSigners();
  const client = await hre.cofhe.createClientWithBatteries(alice);
  const contract = await (await hre.ethers.deployContract("AllTypes")).waitForDeployment();
  const cases = [
    [Encryptable.bool(true), false],
    [Encryptable.uint8(255n), 0n],
    [Encryptable.uint16(300n), 301n],
    [Encryptable.uint32(70_000n), 70_001n],
    [Encryptable.uint64(2n ** 63n), 2n ** 63n + 1n],
    [Encryptable.uint128(2n ** 127n), 2n ** 127n + 1n],
    [Encryptable.address(bob.address), bob.address],
  ];
  const inputs = await client.encryptInputs(cases.map(([item]) => item)).execute();
  await assert.rejects(contract.connect(bob).take(inputs), /InvalidSigner/);
  await (await contract.take(inputs)).wait();

  const taskManager = await hre.cofhe.mocks.getMockTaskManager();
  for (const [index, [{ utype }, expected]] of cases.entries()) {
    const handle = await contract.results(index);
    await hre.cofhe.mocks.expectPlaintext(handle, expected);
    assert.equal(await client.decryptForView(handle, utype).execute(), expected);
    const { decryptedValue, signature } = await client.decryptForTx(handle).withPermit().execute();
    await (await taskManager.publishDecryptResult(handle, decryptedValue, signature)).wait();
    assert.equal(await taskManager.getDecryptResult(handle), BigInt(expected));
  }

  const handle = await contract.results(3);
  const stranger = await hre.cofhe.createClientWithBatteries(bob);
  await assert.rejects(
    stranger.decryptForView(handle, FheTypes.Uint32).execute(),
    new RegExp(`NotAllowed: ${bob.address} may not read`),
  );
  await assert.rejects(
    stranger.decryptForTx(handle).withoutPermit().execute(),
    /is not public, and the request has no permit/,
  );
  await (await contract.open(3)).wait();
  assert.equal((await stranger.decryptForTx(handle).withoutPermit().execute()).decryptedValue, 70_001n);

  const snapshot = await hre.network.provider.send("evm_snapshot");
  await hre.network.provider.send("evm_mine", [client.permits.getActivePermit().expiration + 1]);
  await assert.rejects(client.decryptForView(handle, FheTypes.Uint32).execute(), /PermissionInvalid_Expired/);
  await hre.network.provider.send("evm_revert", [snapshot]);
});
