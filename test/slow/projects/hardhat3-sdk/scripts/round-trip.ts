import assert from "node:assert/strict";
import { type CofheClient, Encryptable, FheTypes, isCofheError } from "@cofhe/sdk";
import { network } from "hardhat";
import { mock_expectPlaintext, mock_getPlaintext } from "hardhat-cofhe";

const { cofhe, viem } = await network.create();
const [reader, [stranger, wallet]] = [await viem.getPublicClient(), await viem.getWalletClients()];
const client: CofheClient = await cofhe.createClientWithBatteries(wallet);

const bank = await viem.deployContract("PiggyBank", [], { client: { wallet } });
const [input] = await client.encryptInputs([Encryptable.uint64(30n)]).execute();
await bank.write.deposit([{ ...input, signature: input.signature as `0x${string}` }]);
const handle = await bank.read.savingsOf([wallet.account.address]);
assert.equal(await client.decryptForView(handle, FheTypes.Uint64).execute(), 30n);

const stored: bigint = await reader.readContract({
  ...cofhe.mocks.MockTaskManager,
  functionName: "mockStorage",
  args: [BigInt(handle)],
});
assert.equal(await mock_getPlaintext(reader, handle), stored);
await mock_expectPlaintext(reader, handle, 30n);

// The error is of the class that this file imports, so the plugin has loaded no second copy of the SDK.
const other = await cofhe.createClientWithBatteries(stranger);
await assert.rejects(other.decryptForView(handle, FheTypes.Uint64).execute(), isCofheError);
assert.equal(cofhe.createClient(await cofhe.createConfig()).connected, false);
console.log("round trip done");
process.exit(0);
