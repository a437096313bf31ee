import { SigningKey, solidityPackedKeccak256 } from "ethers";
import { interfaceOf } from "../../../mocks/calls";
import { DECRYPT_RESULT_SIGNER_KEY } from "../../../protocol/development-keys";
import { typeOf } from "../../../protocol/handle";
import { signDecryptResult } from "../../../protocol/signatures";
import type { Machine } from "../../../replay/evm/machine";
import { MarkedBytes } from "../../../replay/evm/marked-bytes";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { State } from "../../../replay/evm/state";
import type { Reading } from "../../../replay/recording/recording";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import { STRANGER } from "../../facts/actors";
import type { StoredHandles } from "./stored-handles";
import type { Trial } from "./trial";

// Decryptions that no test asked for. The checker has the mocks' key, and signs them itself.

export async function trueSignature(trial: Trial, handle: bigint, value: bigint): Promise<string> {
  const chainId = Number(await trial.original.recorder.machine.surroundings.chain.id());
  return signDecryptResult(handle, value, chainId).serialized;
}

/** For each chain, the signatures of the decryptions that have been signed in a search. */
const searched = new WeakMap<StoredHandles, Map<string, string[]>>();

/**
 * Signing gives the same bytes each time, so the checker signs until it gets this signature: for each handle whose
 * value is among the call's arguments, and then for each public one.
 * @param at Where the signature is in the call's data.
 */
export async function decryptionSignedWith(
  trial: Trial,
  signature: string,
  at: number,
): Promise<Pick<Reading, "handle" | "value"> | undefined> {
  const { stored, original } = trial;
  const known = searched.get(stored) ?? searched.set(stored, new Map()).get(stored)!;
  // A flag that must be true need not be an argument.
  const values = new Set([...MarkedBytes.fromHex(original.transaction.input).words(at % 32), 1n]);
  const likely = [...values].flatMap((value) => stored.withValue(value).map((handle) => [handle, value]));
  for (const [handle, value] of [...likely, ...stored.revealed]) {
    const key = `${handle} ${value}`;
    if (!known.has(key)) {
      // The mocks take the digest of @cofhe/sdk 0.4.0 too.
      const digest = solidityPackedKeccak256(["uint256", "uint256"], [handle, value]);
      const older = new SigningKey(DECRYPT_RESULT_SIGNER_KEY).sign(digest).serialized;
      known.set(key, [older, await trueSignature(trial, handle, value)]);
    }
    if (known.get(key)!.includes(signature)) return { handle, value };
  }
  return undefined;
}

/** What any account can do with a contract of its own: make a value, make it public, and have it decrypted. */
export async function publicHandle(
  trial: Trial,
  like: Reading,
  value: bigint,
  seed: number,
): Promise<{ state: State; handle: bigint; signature: string }> {
  const state = trial.before.fork();
  const machine = trial.machineOn(state);
  // A draw with a fixed seed is one handle whatever value it is then given.
  const handle = (await send(machine, "createRandomTask", typeOf(like.handle), seed, like.handle & 0xffn)).word(0);
  await send(machine, "allowGlobal", handle);
  await send(machine, "MOCK_setInEuintKey", handle, value);
  const signature = await trueSignature(trial, handle, value);
  const method = like.signature === undefined ? "publishDecryptResult" : "verifyDecryptResult";
  await send(machine, method, handle, value, signature);
  return { state, handle, signature };
}

/** A copy of a state, on which `getDecryptResult` gives this value. */
export async function withResult(trial: Trial, state: State, handle: bigint, value: bigint): Promise<State> {
  const copy = state.fork();
  await send(trial.machineOn(copy), "publishDecryptResult", handle, value, await trueSignature(trial, handle, value));
  return copy;
}

async function send(machine: Machine, method: string, ...args: unknown[]): Promise<MarkedBytes> {
  const input = MarkedBytes.fromHex(interfaceOf("MockTaskManager").encodeFunctionData(method, args));
  const call = { address: TASK_MANAGER, sender: STRANGER, value: 0n, gas: 2 ** 24, isStatic: false, input };
  const { ok, output } = await machine.call(TASK_MANAGER, { ...call, kind: "call" });
  if (!ok) throw new NotReplayed("the task manager here does not let the checker make and sign a value of its own");
  return output;
}
