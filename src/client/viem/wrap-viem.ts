import { Contract, type InterfaceAbi } from "ethers";
import { signatureOf } from "../../protocol/abi-signature";
import { CofheError } from "../../protocol/cofhe-error";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import {
  chooseOverload,
  type ContractAbi,
  functionsIn,
  functionsNamed,
  hasInternalTypes,
  requireInternalTypes,
} from "../abi/functions";
import { type Account, encryptArguments, unsealResult } from "../wrapped-call";
import type { ViemAction, ViemContract } from "./types";
import { WalletSigner } from "./wallet-signer";

type Methods = Record<string, (args: unknown[], options: object) => Promise<unknown>>;
type Actions = Partial<Record<ViemAction, Methods>>;

const ACTIONS: ViemAction[] = ["read", "write", "simulate", "estimateGas"];

const originals = new WeakMap<object, ViemContract>();

export function isViemContract(value: unknown): value is ViemContract {
  // On an ethers contract, `abi` and `address` may be functions of the contract.
  return isObject(value) && Array.isArray(value.abi) && typeof value.address === "string";
}

/** @param given The compiler's ABI, for a contract whose own has no `internalType`. */
export function wrapViemContract(contract: ViemContract, account: Account, given?: ContractAbi): ViemContract {
  const original = originals.get(contract) ?? contract;
  const actions = ACTIONS.filter((action) => (original as Actions)[action] !== undefined);
  if (actions.length === 0) {
    throw new CofheError(
      "InvalidArguments",
      "wrap takes a contract, and got only an address and an ABI. Make one with viem's getContract({ address, abi, client }).",
    );
  }
  const findAbi = abiSource(original, account, given);

  const call = async (action: ViemAction, name: string, [first, second]: unknown[]): Promise<unknown> => {
    const [args, options = {}] = Array.isArray(first) ? [first as unknown[], second] : [[], first];
    if (!isObject(options)) {
      const example = `${action}.${name}([${show(options)}])`;
      throw new CofheError("InvalidArguments", `a viem contract takes its arguments as one array, as in ${example}.`);
    }
    if (options.account !== undefined) {
      throw new CofheError(
        "InvalidArguments",
        "a wrapped contract belongs to one client. For another account, use otherClient.wrap(contract).",
      );
    }
    const abi = await findAbi();
    const fn = chooseOverload(functionsNamed(abi, name), () => args);
    // With one overload in the ABI, viem cannot choose another. The errors stay, for it to name a revert.
    const narrowed = [
      functionsIn(abi).find((each) => signatureOf(each) === signatureOf(fn)),
      ...(original.abi as ContractAbi).filter(({ type }) => type === "error"),
    ];
    const result = await (original as Actions)[action]![fn.name](
      await encryptArguments(fn, args, original.address, account),
      { ...options, abi: narrowed, account: await viemAccountOf(account, action) },
    );
    if (action === "write") await account.settle(result as string);
    // A simulated transaction's new handles are gone by now, so only views are unsealed.
    return action === "read" ? unsealResult(fn, result, account) : result;
  };

  // As in viem, any name is a method. `then` is not, so that awaiting the group gives the group.
  const methodsOf = (action: ViemAction): object =>
    new Proxy(
      {},
      {
        get: (_, name) =>
          typeof name === "string" && name !== "then" ? (...args: unknown[]) => call(action, name, args) : undefined,
      },
    );
  const wrapped = { ...original, ...Object.fromEntries(actions.map((action) => [action, methodsOf(action)])) };
  originals.set(wrapped, original);
  return wrapped;
}

/** An ABI from `parseAbi` has no `internalType`, and in Hardhat the project's artifacts make up for that. */
function abiSource(
  { abi, address }: ViemContract,
  { findAbi }: Account,
  given?: ContractAbi,
): () => Promise<ContractAbi> {
  const known = given ?? (abi as ContractAbi);
  if (findAbi === undefined) requireInternalTypes(known);
  if (findAbi === undefined || hasInternalTypes(known)) return async () => known;
  const contract = new Contract(address, abi as InterfaceAbi);
  return () => findAbi(contract);
}

async function viemAccountOf({ signer }: Account, action: ViemAction): Promise<unknown> {
  if (signer instanceof WalletSigner) return signer.account;
  if (action !== "write" || !("signingKey" in signer)) return signer.getAddress();
  throw new CofheError(
    "InvalidArguments",
    "viem cannot sign with the key of an ethers Wallet. Make this client from a viem wallet client, or wrap an ethers contract.",
  );
}
