import { callMock } from "../../mocks/calls";
import { comparePlaintext, getPlaintext } from "../../mocks/reading/plaintexts";
import { CofheError } from "../../protocol/cofhe-error";
import { abbreviate, type HandleLike, resolveHandle, resolveHandleOrZero } from "../../protocol/handle";
import type { PlaintextLike } from "../../protocol/plaintext";
import { show } from "../../protocol/text";
import { addressOf, refuseFurtherAccounts } from "../api/assertions/account";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";
import type { Verdict } from "./verdict";

export { revertedWithCofheError } from "./revert-check";

export async function decryptTo(host: Host, handle: HandleLike, value: PlaintextLike): Promise<Verdict> {
  const provider = mocksProvider(host);
  const { label, actual, expected } = await comparePlaintext(provider, handle, value);
  const wraps =
    actual === expected
      ? []
      : await (await import("../../mocks/events/wraps")).wrapsBehind(provider, await resolveHandleOrZero(handle));
  return {
    passed: actual === expected,
    message: [`expected ${label} to decrypt to ${expected}, but it decrypts to ${actual}`, ...wraps].join("\n  "),
    negatedMessage: `expected ${label} not to decrypt to ${expected}, but it does`,
    // For a diff of equal values, a test runner would hide the message and show nothing.
    ...(actual !== expected && { expected: String(expected), actual: String(actual) }),
  };
}

export async function allowedFor(host: Host, input: HandleLike, [account, ...further]: unknown[]): Promise<Verdict> {
  await refuseFurtherAccounts(further, "allowedFor takes one account. Write allowedFor(a), and then allowedFor(b).");
  const provider = mocksProvider(host);
  const handle = await resolveHandle(input);
  const address = await addressOf(account);
  if (address === undefined)
    throw new CofheError("InvalidValue", `allowedFor takes an address, signer or contract, and got ${show(account)}.`);
  const [allowed] = await getPlaintext(provider, handle).then(() =>
    callMock(provider, "ACL", "isAllowed", handle, address),
  );
  return {
    passed: allowed as boolean,
    message: `expected ${abbreviate(handle)} to be allowed for ${address}, but no contract has called FHE.allow(value, account) for it`,
    negatedMessage: `expected ${abbreviate(handle)} not to be allowed for ${address}, but it is`,
  };
}

export async function secretFrom(host: Host, handle: HandleLike, accounts: unknown[]): Promise<Verdict> {
  return (await import("../api/assertions/secrecy")).secretFrom(host, handle, accounts);
}
