import { expect } from "chai";
import type { BaseContract, Signer } from "ethers";
import hre from "hardhat";
import "hardhat-cofhe";
import { Encryptable } from "hardhat-cofhe/client";
import type { WalletClient, Transport, Chain, Account } from "viem";

declare const [signer, contract, wallet]: [Signer, BaseContract, WalletClient<Transport, Chain, Account>];

export async function assertions(handle: Promise<string>, other: bigint): Promise<bigint> {
  const { mocks } = hre.cofhe;
  const client = await hre.cofhe.client();
  const input = await client.encrypt(Encryptable.uint32(1n));

  await mocks.expectForAllInputs([handle, other], ([a, b]) => a + b <= 5n);
  await mocks.expectForAllInputs([handle], ([a]) => expect(a).to.equal(1n), { runs: 10, seed: 2 });
  await mocks.expectForAllInputs([handle, other], ([flag, owner]: [boolean, string]) => flag || owner.length > 0, {
    fixed: [input, handle, client, signer, contract, wallet],
  });
  // @ts-expect-error -- a value is a bigint, unless it is declared
  await mocks.expectForAllInputs([handle], ([flag]) => flag === true);
  // @ts-expect-error -- no value is a number
  await mocks.expectForAllInputs([handle], ([count]: [number]) => count > 0);
  // @ts-expect-error -- there is no such option
  await mocks.expectForAllInputs([handle], () => true, { run: 10 });

  await expect(handle).to.be.secretFrom([client, signer, contract, wallet, "0x"]);
  await mocks.expectSecretFrom(handle, signer);
  // @ts-expect-error -- it takes an account
  await mocks.expectSecretFrom(handle);
  const { min, max } = await mocks.inferable(other, wallet);
  return max - min;
}

declare const pool: {
  saved(account: string): Promise<string>;
  loan(account: `0x${string}`): Promise<[string, number] & { debt: string; since: number }>;
  isOpen(): Promise<boolean>;
};

export async function invariants(): Promise<number> {
  const { mocks } = hre.cofhe;
  const calls = await mocks.expectInvariant(
    async ({ accounts }) => ({ accounts, saved: accounts.map((each) => pool.saved(each)), isOpen: pool.isOpen() }),
    ({ accounts, saved, isOpen }, { before, call }) =>
      !call || !isOpen || accounts.every((each, at) => saved[at] - before.saved[at] >= 0n || call.from === each),
    {
      contracts: [contract],
      except: ["mint", contract.getFunction("burn")],
      senders: [signer, wallet],
      calls: 5,
      seed: 2,
    },
  );
  await mocks.expectInvariant(
    ({ accounts }) => [pool.loan(accounts[0]), contract.getFunction("total")()],
    ([{ debt, since }, total]) => debt + total > 0n || since + 1 > 0,
  );
  await mocks.expectInvariant(
    () => ({ flag: pool.saved("0x") }),
    ({ flag }: { flag: boolean }) => flag,
  );
  await mocks.expectInvariant(
    () => ({ saved: pool.saved("0x") }),
    // @ts-expect-error -- a handle has become a bigint
    ({ saved }) => saved.startsWith("0x"),
  );
  await mocks.expectInvariant(
    () => pool.saved("0x"),
    // @ts-expect-error -- there is nothing before the start
    (saved, { before }) => saved >= before,
  );
  return calls["Pool.save"].made;
}
