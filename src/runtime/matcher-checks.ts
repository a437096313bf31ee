import { isAddressable } from "ethers";
import { decodeRevert, errorNamed, formatError } from "../errors/catalogue";
import { callMock } from "../mocks/calls";
import { comparePlaintext, getPlaintext } from "../mocks/plaintexts";
import { revertDataOf } from "../mocks/rpc";
import { CofheError } from "../protocol/cofhe-error";
import { abbreviate, type HandleLike, resolveHandle } from "../protocol/handle";
import { type PlaintextLike, readAddress } from "../protocol/plaintext";
import { isObject } from "../protocol/records";
import { show } from "../protocol/text";
import type { Host } from "./host";
import { mocksProvider } from "./networks";

export interface Verdict {
  passed: boolean;
  message: string;
  negatedMessage: string;
  expected?: string;
  actual?: string;
}

export async function decryptTo(host: Host, handle: HandleLike, value: PlaintextLike): Promise<Verdict> {
  const { label, actual, expected } = await comparePlaintext(mocksProvider(host), handle, value);
  return {
    passed: actual === expected,
    message: `expected ${label} to decrypt to ${expected}, but it decrypts to ${actual}`,
    negatedMessage: `expected ${label} not to decrypt to ${expected}, but it does`,
    expected: String(expected),
    actual: String(actual),
  };
}

export async function allowedFor(host: Host, input: HandleLike, account: unknown): Promise<Verdict> {
  const provider = mocksProvider(host);
  const handle = await resolveHandle(input);
  const given = await account;
  const address = readAddress(isAddressable(given) ? await given.getAddress() : given);
  if (address === undefined)
    throw new CofheError("InvalidValue", `allowedFor takes an address, signer or contract, and got ${show(account)}.`);
  const [allowed] = await getPlaintext(provider, handle).then(() =>
    callMock(provider, "ACL", "isAllowed", handle, address),
  );
  return {
    passed: allowed as boolean,
    message: `expected ${abbreviate(handle)} to be allowed for ${address}, but no contract has called FHE.allow(value, ${address})`,
    negatedMessage: `expected ${abbreviate(handle)} not to be allowed for ${address}, but it is`,
  };
}

export async function revertedWithCofheError(transaction: unknown, name: string): Promise<Verdict> {
  // A misspelt name would make the negation pass always.
  if (errorNamed(name) === undefined) {
    throw new CofheError(
      "InvalidArguments",
      `${show(name)} is no CoFHE error. \`npx cofhe-errors --list\` prints them all.`,
    );
  }
  const verdict = (passed: boolean, outcome: string): Verdict => ({
    passed,
    message: `expected the transaction to revert with ${name}, but it ${outcome}`,
    negatedMessage: `expected the transaction not to revert with ${name}, but it ${outcome}`,
  });
  try {
    const given = await transaction;
    const sent: unknown = typeof given === "function" ? await given() : given;
    if (isObject(sent) && typeof sent.wait === "function") await sent.wait();
    return verdict(false, "succeeded");
  } catch (error) {
    // The client names a refusal by the ACL with the ACL's own error.
    if (error instanceof CofheError && errorNamed(error.code))
      return verdict(error.code === name, `failed with ${error.code}`);
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    const decoded = decodeRevert(data);
    const reason = decoded ? formatError(decoded) : data === "0x" ? "no reason" : `the error ${data.slice(0, 10)}`;
    return verdict(decoded?.name === name, `reverted with ${reason}`);
  }
}
