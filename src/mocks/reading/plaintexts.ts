import { concat, keccak256 } from "ethers";
import { CofheError } from "../../protocol/cofhe-error";
import { FheTypes, typeName } from "../../protocol/fhe-types";
import {
  abbreviate,
  type HandleLike,
  isTooSmallForHandle,
  resolveHandle,
  resolveHandleOrZero,
  smallHandleAdvice,
  smallHandleError,
  toWord,
  typeOf,
} from "../../protocol/handle";
import {
  decodePlaintext,
  encodePlaintext,
  type Plaintext,
  type PlaintextLike,
  readAddress,
} from "../../protocol/plaintext";
import { runtimeName } from "../../protocol/runtime-name";
import { callMock } from "../calls";
import { requireMocks } from "../install/presence";
import { forkBlockOf, type Provider } from "../rpc";
import { readSlot, writeSlot } from "../storage";
import { publicGrantSlot } from "./grant-slots";

// The layout of contracts/lib/Plaintexts.sol.
export const ENTRIES_SLOT = "0x5a5bba3162d5333e17ab596407f41b7dbbc6d413f79d8f4be9a75c89e2da4200";
export const TOP_BIT = 1n << 255n;

/** Where one of the task manager's mappings keeps its entry for a handle. */
export function slotOf(handle: bigint, mapping = ENTRIES_SLOT): bigint {
  return BigInt(keccak256(concat([toWord(handle), mapping])));
}

export async function findPlaintext(provider: Provider, handle: bigint): Promise<bigint | undefined> {
  const slot = slotOf(handle);
  const flipped = await readSlot(provider, slot);
  return flipped !== 0n || (await readSlot(provider, slot + 1n)) !== 0n ? flipped ^ TOP_BIT : undefined;
}

export async function storePlaintext(provider: Provider, handle: bigint, value: bigint): Promise<void> {
  const slot = slotOf(handle);
  await writeSlot(provider, slot, value ^ TOP_BIT);
  if (value === TOP_BIT) await writeSlot(provider, slot + 1n, 1n);
}

export async function getPlaintext(provider: Provider, input: HandleLike): Promise<bigint> {
  const handle = await resolveHandleOrZero(input);
  // As to FHE.sol, a variable that was never initialised is 0.
  if (handle === 0n) return requireMocks(provider).then(() => 0n);
  const value = (await findPlaintext(provider, handle)) ?? (await askTaskManager(provider, handle));
  if (value === undefined) throw await unknownHandleError(provider, handle);
  return value;
}

/** For a project that has put its own copy of the earlier mocks at the address: those keep other slots. */
async function askTaskManager(provider: Provider, handle: bigint): Promise<bigint | undefined> {
  const ask = async (method: string): Promise<unknown> =>
    (await callMock(provider, "MockTaskManager", method, handle))[0];
  // Whatever else stands there has no such function, and the handle is then reported as unknown.
  return (await ask("inMockStorage").catch(() => false)) ? ((await ask("mockStorage")) as bigint) : undefined;
}

export async function setPlaintext(
  provider: Provider,
  input: HandleLike,
  value: PlaintextLike,
  options?: { public?: boolean },
): Promise<void> {
  const handle = await resolveHandle(input);
  let number: bigint;
  try {
    number = encodePlaintext(typeOf(handle), value, "the plaintext");
  } catch (error) {
    // A test may make up a small handle, but then its value fits.
    throw isTooSmallForHandle(handle) ? smallHandleError(handle, "InvalidValue") : error;
  }
  await requireMocks(provider);
  await storePlaintext(provider, handle, number);
  if (options?.public) await writeSlot(provider, publicGrantSlot(handle), 1n);
}

/** A handle's value beside an expected one, both in the form of the handle's type. */
export async function comparePlaintext(
  provider: Provider,
  input: HandleLike,
  value: PlaintextLike,
): Promise<{ label: string; actual: Plaintext; expected: Plaintext }> {
  const handle = await resolveHandleOrZero(input);
  const type = handle === 0n ? typeLike(value) : typeOf(handle);
  const actual = decodePlaintext(type, await getPlaintext(provider, handle));
  const label = handle === 0n ? "the zero handle (a variable that was never initialised)" : abbreviate(handle);
  const path = `the value expected of ${label}[${actual}]`;
  return { label, actual, expected: decodePlaintext(type, encodePlaintext(type, value, path)) };
}

/** The zero handle has no type of its own. */
function typeLike(value: PlaintextLike): FheTypes {
  if (typeof value === "boolean") return FheTypes.Bool;
  return readAddress(value) === undefined ? FheTypes.Uint256 : FheTypes.Uint160;
}

export async function expectPlaintext(provider: Provider, input: HandleLike, value: PlaintextLike): Promise<void> {
  const { label, actual, expected } = await comparePlaintext(provider, input, value);
  if (actual === expected) return;
  const error = new Error(`expected ${label} to hold ${expected}, but it holds ${actual}`);
  // Strings, because Mocha's parallel mode cannot serialise a bigint.
  throw Object.assign(error, { name: "AssertionError", actual: String(actual), expected: String(expected) });
}

export async function unknownHandleError(provider: Provider, handle: bigint): Promise<CofheError> {
  await requireMocks(provider);
  if (isTooSmallForHandle(handle)) return smallHandleError(handle, "InputNotInMockStorage");
  const { cause, fix } = await unknownHandleAdvice(provider, handle);
  return new CofheError(
    "InputNotInMockStorage",
    `no plaintext is known for the ${typeName(typeOf(handle))} handle ${toWord(handle)}. ${cause} ${fix}`,
  );
}

export async function unknownHandleAdvice(provider: Provider, handle: bigint): Promise<{ cause: string; fix: string }> {
  if (isTooSmallForHandle(handle)) return smallHandleAdvice(handle);
  const setIt = `${runtimeName()}.mocks.setPlaintext("${toWord(handle)}", value)`;
  if ((await forkBlockOf(provider)) !== undefined) {
    return {
      cause: "This chain has never seen the handle, so it comes from before the fork, where its value is encrypted.",
      fix: `Give it a value with ${setIt}.`,
    };
  }
  return {
    cause:
      "This chain has never seen the handle: it was made on another chain, in a call that was not mined, " +
      "or after a snapshot that has since been restored.",
    fix: `Encrypt or compute it again (after loadFixture, if you use it), or give it a value with ${setIt}.`,
  };
}
