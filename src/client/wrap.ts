import type { BaseContract, BaseContractMethod, FunctionFragment } from "ethers";
import { CofheError } from "../protocol/cofhe-error";
import { isObject, isPlainObject } from "../protocol/records";
import { show } from "../protocol/text";
import { signatureOf } from "../protocol/abi-signature";
import { chooseOverload, functionsNamed } from "./abi/functions";
import { withoutProofs } from "./abi/proofs";
import { type Account, encryptArguments, unsealResult } from "./wrapped-call";

const VARIANTS = ["send", "staticCall", "estimateGas", "populateTransaction"] as const;
type Variant = (typeof VARIANTS)[number];

// prettier-ignore
const OVERRIDES = [
  "accessList", "authorizationList", "blobs", "blobVersionedHashes", "blockTag", "chainId", "customData", "enableCcipRead",
  "from", "gasLimit", "gasPrice", "kzg", "maxFeePerBlobGas", "maxFeePerGas", "maxPriorityFeePerGas", "nonce", "type", "value",
];

const originals = new WeakMap<BaseContract, BaseContract>();

export function wrapContract(given: BaseContract, account: Account): BaseContract {
  const original = originals.get(given) ?? given;
  if (!isObject(original) || typeof original.getFunction !== "function") {
    throw new CofheError("InvalidArguments", `wrap takes an ethers or viem contract, and got ${show(original)}.`);
  }
  const { findAbi } = account;
  if (findAbi === undefined) {
    throw new CofheError(
      "AbiMissing",
      "ethers drops the ABI's internalType, which marks encrypted values. Call wrap(contract, abi).",
    );
  }
  const contract = original.connect(account.signer);
  // ethers hands a contract over before its deployment is mined.
  let pendingDeployment = original.deploymentTransaction()?.hash;

  const call = async (key: string, variant: Variant | undefined, pending: unknown[]): Promise<unknown> => {
    const args = await Promise.all(pending);
    if (pendingDeployment !== undefined) await account.settle(pendingDeployment);
    pendingDeployment = undefined;
    const fn = chooseOverload(functionsNamed(await findAbi(original), key), (count) => split(count, args).values);
    const { values, overrides } = split(withoutProofs(fn.inputs).length, args);
    const method = contract.getFunction(signatureOf(fn));
    const result: unknown = await (variant ? method[variant] : method)(
      ...(await encryptArguments(fn, values, await contract.getAddress(), account)),
      ...overrides,
    );
    if (variant === "send" || (variant === undefined && !method.fragment.constant)) {
      await account.settle((result as { hash: string }).hash);
    }
    // A simulated transaction's new handles are gone by now, so only views are unsealed.
    const isRead = method.fragment.constant && (variant === undefined || variant === "staticCall");
    return isRead ? unsealResult(fn, result, account) : result;
  };

  const getFunction = (key: string | FunctionFragment): BaseContractMethod => {
    const name = typeof key === "string" ? key : key.format();
    const variants = VARIANTS.map((variant) => [variant, (...args: unknown[]) => call(name, variant, args)]);
    return Object.assign((...args: unknown[]) => call(name, undefined, args), Object.fromEntries(variants));
  };

  const wrapped = new Proxy(contract, {
    get(target, key) {
      if (key === "getFunction") return getFunction;
      // ethers' own would give a contract that no longer encrypts or unseals.
      if (key === "attach") return (address: string) => wrapContract(original.attach(address), account);
      if (key === "connect") return refuseConnect;
      const value: unknown = Reflect.get(target, key);
      if (typeof key === "string" && typeof value === "function" && "staticCall" in value) return getFunction(key);
      return value;
    },
  });
  originals.set(wrapped, original);
  return wrapped;
}

function refuseConnect(): never {
  throw new CofheError(
    "InvalidArguments",
    "a wrapped contract belongs to one client. For another account, use otherClient.wrap(contract).",
  );
}

function split(count: number, args: unknown[]): { values: unknown[]; overrides: unknown[] } {
  const last = args.at(-1);
  const isOverrides = isPlainObject(last) && Object.keys(last).every((key) => OVERRIDES.includes(key));
  return args.length === count + 1 && isOverrides
    ? { values: args.slice(0, -1), overrides: [last] }
    : { values: args, overrides: [] };
}
