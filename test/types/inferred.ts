import type { BaseContract, ContractTransactionResponse } from "ethers";
import hre from "hardhat";
import "hardhat-cofhe";
import {
  Encryptable,
  extractEncryptableValues,
  insertEncryptedValues,
  transformEncryptedReturnTypes,
} from "hardhat-cofhe/client";
import type {
  CofheInputArgs,
  CofheInputArgsPreTransform,
  CofheReturnType,
  EncryptedInput,
  EncryptedOutput,
  Permission,
  Plaintext,
} from "hardhat-cofhe/client";
import type { GetContractReturnType, PublicClient, WalletClient } from "viem";

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value's type is exactly T. */
declare function typeOf<Actual>(value?: Actual): {
  is<Expected>(...mismatch: Equal<Actual, Expected> extends true ? [] : [never]): void;
};

const fields = [{ name: "ctHash", type: "uint256" }] as const;
const abi = [
  {
    type: "function",
    name: "send",
    stateMutability: "nonpayable",
    inputs: [
      { name: "to", type: "address", internalType: "address" },
      { name: "grid", type: "tuple[2][]", internalType: "struct InEuint8[2][]", components: fields },
      {
        name: "row",
        type: "tuple",
        internalType: "struct Row",
        components: [{ name: "flag", type: "tuple", internalType: "struct InEbool", components: fields }],
      },
    ],
    outputs: [],
  },
  {
    type: "function",
    name: "read",
    stateMutability: "view",
    inputs: [],
    outputs: [
      { name: "", type: "bytes32", internalType: "euint32" },
      { name: "", type: "uint256[]", internalType: "ebool[]" },
      { name: "", type: "uint8", internalType: "uint8" },
    ],
  },
] as const;

export async function inferred(contract: BaseContract): Promise<void> {
  const client = await hre.cofhe.client();
  const [one, { deep }, permission] = await client.encrypt([
    Encryptable.uint32(1n),
    { deep: [Encryptable.bool(true), 5n] },
    "permission",
  ]);
  typeOf(one).is<EncryptedInput<4>>();
  typeOf(deep).is<[EncryptedInput<0>, 5n]>();
  typeOf(permission).is<Permission>();
  typeOf(await client.unseal(1n)).is<Plaintext>();
  // @ts-expect-error: an ebool takes a boolean
  Encryptable.bool(1n);

  type Args = CofheInputArgs<typeof abi, "send">;
  typeOf<Args[1]>().is<ReadonlyArray<readonly [EncryptedInput<2>, EncryptedInput<2>]>>();
  typeOf<Args[2]>().is<{ flag: EncryptedInput<0> }>();
  const args: CofheInputArgsPreTransform<typeof abi, "send"> = ["0x00", [[1n, 2]], { flag: true }];
  typeOf(
    insertEncryptedValues(abi, "send", args, await client.encrypt(extractEncryptableValues(abi, "send", args))),
  ).is<Args>();
  // @ts-expect-error: the grid's rows hold two values
  extractEncryptableValues(abi, "send", ["0x00", [[1n]], { flag: true }]);
  // @ts-expect-error: no such function
  extractEncryptableValues(abi, "absent", []);

  typeOf<CofheReturnType<typeof abi, "read">>().is<
    readonly [EncryptedOutput<4, `0x${string}`>, ReadonlyArray<EncryptedOutput<0, bigint>>, number]
  >();
  typeOf(transformEncryptedReturnTypes(abi, "read", [])[0].utype).is<4>();

  const wrapped = client.wrap(contract, abi);
  typeOf(await wrapped.read()).is<readonly [bigint, readonly boolean[], bigint]>();
  typeOf(await wrapped.send(client, [], { flag: false }, { gasLimit: 1 })).is<ContractTransactionResponse>();
  // @ts-expect-error: an ebool takes a boolean
  await wrapped.send(client, [], { flag: 1n });

  const taskManager = await hre.cofhe.mocks.getMockTaskManager();
  typeOf(await taskManager.getDecryptResultSafe(1n)).is<[bigint, boolean]>();
  typeOf(await taskManager.connect(null).setSecurityZones(0, 1)).is<ContractTransactionResponse>();
  typeOf(await hre.cofhe.mocks.withLogs("name", async () => "result")).is<string>();
  typeOf((await hre.cofhe.createClientWithBatteries()).connected).is<boolean>();
}

export async function inferredForViem(
  contract: GetContractReturnType<typeof abi, WalletClient>,
  wallet: WalletClient,
  reader: PublicClient,
): Promise<void> {
  const client = await hre.cofhe.client(wallet);
  const wrapped = client.wrap(contract);
  typeOf(await wrapped.read.read()).is<readonly [bigint, readonly boolean[], number]>();
  typeOf(await wrapped.write.send([client.address, [[1n, 2]], { flag: false }], { gas: 1n })).is<`0x${string}`>();
  // @ts-expect-error: an ebool takes a boolean
  await wrapped.write.send([client.address, [], { flag: 1n }]);
  // @ts-expect-error: it is not a view
  await wrapped.read.send([client.address, [], { flag: true }]);
  // @ts-expect-error: a public client cannot sign
  await hre.cofhe.client(reader);

  await hre.cofhe.createClientWithBatteries(wallet);
  const { MockTaskManager } = hre.cofhe.mocks;
  typeOf(await reader.readContract({ ...MockTaskManager, functionName: "mockStorage", args: [1n] })).is<bigint>();
}

// As TypeChain declares a contract.
type Method<Result> = { (): Promise<Result>; staticCall(): Promise<Result> };
interface Generated extends BaseContract {
  count: Method<string>;
  all: Method<Array<[string, boolean] & { amount: string; paid: boolean }>>;
}

export async function inferredForTypeChain(contract: Generated): Promise<void> {
  const client = await hre.cofhe.client();
  const wrapped = client.wrap(contract);
  const count: bigint = await wrapped.count();
  typeOf(count).is<bigint>();
  const unsaid = await wrapped.count.staticCall();
  typeOf(unsaid).is<Plaintext>();
  const [first] = await wrapped.all();
  typeOf([first.amount, first[0], first.paid] as const).is<readonly [Plaintext, Plaintext, boolean]>();
  typeOf((await client.decryptForTx<boolean>(1n)).value).is<boolean>();
}
