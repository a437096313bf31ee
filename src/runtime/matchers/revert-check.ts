import { AbiCoder } from "ethers";
import { decodeRevert, describeRevertData, errorNamed, type KnownError } from "../../errors/catalogue";
import { minedRevertData, requireMined } from "../../mocks/blocks/mining";
import { isRevertData, revertDataOf } from "../../mocks/rpc";
import { readBytes32 } from "../../protocol/bytes32";
import { CofheError } from "../../protocol/cofhe-error";
import { readUint256 } from "../../protocol/handle";
import { readAddress } from "../../protocol/plaintext";
import { isObject } from "../../protocol/records";
import { messageOf, show } from "../../protocol/text";
import type { Host } from "../host";
import type { Verdict } from "./verdict";
import { mayBeDevelopmentChain } from "../networks/development-chains";

type Expected = Pick<KnownError, "name" | "signature" | "inputs" | "inputTypes">;

/** The decrypter's answer to a reader without access. No contract reverts with it. */
const REFUSED_READ: Expected = { name: "NotAllowed", signature: "NotAllowed", inputs: [], inputTypes: [] };

/** @param expectedArgs From `withArgs`, if that was called. */
export async function revertedWithCofheError(
  host: Host,
  transaction: unknown,
  name: string,
  expectedArgs?: unknown[],
): Promise<Verdict> {
  const known = name === REFUSED_READ.name ? REFUSED_READ : errorNamed(name);
  // A misspelt name, or a wrong count of arguments, would make the negation pass always.
  if (known === undefined) {
    throw new CofheError(
      "InvalidArguments",
      `${show(name)} is no CoFHE error. \`npx cofhe-errors --list\` prints them all.`,
    );
  }
  if (expectedArgs !== undefined && expectedArgs.length !== known.inputs.length) {
    const detail = `${known.signature} has ${known.inputs.length} arguments, and withArgs got ${expectedArgs.length}.`;
    throw new CofheError("InvalidArguments", detail);
  }
  const wanted = await Promise.all(expectedArgs ?? []);
  const expected = expectedArgs ? `${name}(${wanted.map((each) => readAddress(each) ?? show(each)).join(", ")})` : name;
  const verdict = (passed: boolean, outcome: string): Verdict => ({
    passed,
    message: `expected the transaction to revert with ${expected}, but it ${outcome}`,
    negatedMessage: `expected the transaction not to revert with ${expected}, but it ${outcome}`,
  });

  let data: string | undefined;
  try {
    const subject = await transaction;
    const given: unknown = typeof subject === "function" ? await subject() : subject;
    // cofhejs gives its failures as results.
    if (isObject(given) && given.success === false && refusalIn(given.error)) throw given.error;
    data = await revertDataOfSent(host, given);
  } catch (error) {
    const refusal = refusalIn(error);
    if (refusal !== undefined) return verdict(refusal === name, `failed with ${refusal}`);
    data = await revertDataOfThrown(host, error);
    if (data === undefined) throw error;
  }
  if (data === undefined) return verdict(false, "succeeded");
  const error = decodeRevert(data);
  const hasArgs =
    wanted.length === 0 || (error?.args !== undefined && error.name === name && matches(known, data, wanted));
  return verdict(error?.name === name && hasArgs, `reverted with ${describeRevertData(data)}`);
}

/** The name under which a client was refused a read: the decrypter's own, or that of the ACL's error. */
function refusalIn(error: unknown): string | undefined {
  const published = /(?:^mocks \w+ call failed|^On-chain reversion): (\w+)/.exec(messageOf(error))?.[1];
  const name = error instanceof CofheError ? error.code : published;
  return name !== undefined && (name === REFUSED_READ.name || errorNamed(name)) ? name : undefined;
}

/** For a response, a receipt or a hash. Anything else is a call's result, and a call that gave one succeeded. */
async function revertDataOfSent(host: Host, sent: unknown): Promise<string | undefined> {
  if (!mayBeDevelopmentChain(host.network)) {
    if (isObject(sent) && typeof sent.wait === "function") await sent.wait();
    return undefined;
  }
  const hash = readBytes32(isObject(sent) && !Array.isArray(sent) ? (sent.hash ?? sent.transactionHash) : sent);
  if (hash === undefined) return undefined;
  const receipt = await requireMined(host.provider, hash).catch((error: unknown) => {
    // A call's result may be 32 bytes too.
    if (typeof sent === "string" && error instanceof CofheError && error.code === "TransactionNotFound")
      return undefined;
    throw error;
  });
  return Number(receipt?.status) === 0 ? minedRevertData(host.provider, hash) : undefined;
}

async function revertDataOfThrown(host: Host, error: unknown): Promise<string | undefined> {
  if (!isObject(error)) return undefined;
  // ethers' wait() has only the receipt, and with `throwOnCallFailures: false` it takes revert data for a bad result.
  if (isObject(error.receipt) && mayBeDevelopmentChain(host.network)) return revertDataOfSent(host, error.receipt);
  if (error.code === "BAD_DATA" && typeof error.value === "string" && isRevertData(error.value)) return error.value;
  return revertDataOf(error);
}

/** As in hardhat-chai-matchers: a function is a predicate, and a signer or contract stands for its address. */
function matches({ inputTypes }: Expected, data: string, wanted: unknown[]): boolean {
  const actual = AbiCoder.defaultAbiCoder().decode(inputTypes, `0x${data.slice(10)}`);
  return wanted.every((expected, index) => {
    if (typeof expected === "function") return Boolean(expected(actual[index]));
    if (inputTypes[index] === "address") return readAddress(expected) === actual[index];
    if (inputTypes[index] === "string") return expected === actual[index];
    const number = isObject(expected) && "ctHash" in expected ? expected.ctHash : expected;
    return (readUint256(number) ?? String(number)).toString() === BigInt(actual[index]).toString();
  });
}
