import assert from "node:assert/strict";
import hre from "hardhat";
import { Encryptable } from "hardhat-cofhe";

async function main() {
  const [, wallet] = await hre.viem.getWalletClients();
  const bob = await hre.cofhe.client(wallet);
  const bank = bob.wrap(await hre.viem.deployContract("PiggyBank"));
  await bank.write.deposit([30n]);
  const savings: bigint = await bank.read.savingsOf([bob.address]);
  assert.equal(savings, 30n);
  const input = await (await hre.cofhe.client()).encrypt(Encryptable.uint64(1n));
  await assert.rejects(bank.write.deposit([input]), /InvalidSigner.*Fix:/s);

  // The project names no hardhat-ethers, and has hre.ethers all the same.
  const handle = await (await hre.ethers.getContractAt("PiggyBank", bank.address)).savingsOf(bob);
  const sdk = await hre.cofhe.createClientWithBatteries(wallet);
  assert.equal(await sdk.decryptForView(handle, 5).execute(), 30n);
  console.log("round trip done");
}

void main().then(() => process.exit(0));
