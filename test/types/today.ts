import type { BaseContract } from "ethers";
import hre from "hardhat";
import "hardhat-cofhe";
import { Encryptable, extractEncryptableValues, insertEncryptedValues, toAcp } from "hardhat-cofhe/client";

const value = { name: "value", type: "bytes32", internalType: "externalEuint32" } as const;
const proof = { name: "proof", type: "bytes", internalType: "bytes" } as const;
const memo = { name: "memo", type: "bytes", internalType: "bytes" } as const;
const count = { name: "count", type: "uint8", internalType: "uint8" } as const;
const method = { type: "function", stateMutability: "nonpayable", outputs: [] } as const;
const abi = [
  {
    ...method,
    name: "set",
    inputs: [{ name: "flag", type: "bytes32", internalType: "externalEbool" }, value, proof, proof],
  },
  { ...method, name: "sum", inputs: [{ name: "values", type: "bytes32[]", internalType: "externalEuint32[]" }, proof] },
  {
    ...method,
    name: "put",
    inputs: [{ name: "items", type: "tuple[]", internalType: "struct Item[]", components: [value, proof] }],
  },
  { ...method, name: "after", inputs: [proof, value] },
  { ...method, name: "around", inputs: [value, memo, count, proof] },
  { ...method, name: "show", inputs: [{ name: "acp", type: "tuple", internalType: "struct ACP", components: [] }] },
] as const;

export async function today(contract: BaseContract): Promise<`0x${string}`[]> {
  const client = await hre.cofhe.client();
  const wrapped = client.wrap(contract, abi);
  await wrapped.set(true, 5n, "0xabcd");
  await wrapped.sum([1n, Encryptable.uint32(2)], { gasLimit: 1 });
  await wrapped.put([{ value: 1n }]);
  await wrapped.after(5n);
  await wrapped.around(5n, "0xabcd", 1);
  // @ts-expect-error -- the memo is not the proof
  await wrapped.around(5n, 1, "0xabcd");
  await wrapped.show("permission");
  await wrapped.show(toAcp(await client.permits.create({ contracts: [contract], revocable: true })));
  // @ts-expect-error -- the proof is left out
  await wrapped.sum([1n], "0x");
  // @ts-expect-error -- an ebool takes a boolean
  await wrapped.set(1n, 5n, "0x");

  const pair: [`0x${string}`, `0x${string}`] = await client.encryptFor(contract, [Encryptable.uint32(1)]);
  const batch = await client.encryptFor(contract, extractEncryptableValues(abi, "sum", [[1n]]));
  const [handles, signature] = insertEncryptedValues(abi, "sum", [[1n]], batch);
  const [allowed] = await (await hre.cofhe.mocks.getMockThresholdNetwork()).decryptForTxWithoutACP(pair[0]);
  return allowed ? [...handles, signature] : pair;
}
