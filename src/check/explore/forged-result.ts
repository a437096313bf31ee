import { interfaceOf } from "../../mocks/calls";
import { maxValueOf } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { signDecryptResult } from "../../protocol/signatures";
import { shortAddress } from "../../protocol/short-address";
import { ENCRYPTED_TYPE } from "../../sources/syntax/declarations";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { slotKey, type State } from "../../replay/evm/state";
import { type Reading, type Recording, typeNameOf } from "../../replay/recording/recording";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { operandText, valueText } from "../rules/rule";
import type { Scene } from "../scene";
import { callSite } from "../../replay/site";
import { STRANGER, type Trial, type Tried } from "./trial";

const SIGNATURE_BYTES = 65;
const MOST_READINGS = 3;
/** A small value may equal other words of the call's data, such as an id or a length. */
const MOST_PLACES = 6;

/** Runs the call with a value in one place of its data, or with nothing changed there. */
type Attempt = (value: bigint, edit: (input: string) => string) => Promise<Scene | undefined>;

interface Forgery {
  shownBy: Scene;
  value: bigint;
  effect: string;
}

/** `forged-result`: the call again, with another value, and with another public handle and its true signature. */
export async function forgedResult(trial: Trial): Promise<Tried[]> {
  const found: Tried[] = [];
  const readings = trial.honest.recording.readings.filter(({ place, isValid }) => place !== undefined && isValid);
  for (const reading of readings.slice(0, MOST_READINGS)) {
    if (isSigned(reading) && trial.replaced(reading.signature, reading.signature) === undefined)
      throw new NotReplayed("the signature that it verifies is not in the call's data, so it cannot be changed");
    found.push(...((await withWrongSignature(trial, reading)) ?? (await withOtherHandle(trial, reading)) ?? []));
  }
  return found;
}

/** A test that has turned the check of signatures off may pass anything for one. */
function isSigned(reading: Reading): reading is Reading & { signature: string } {
  return reading.signature?.length === 2 + 2 * SIGNATURE_BYTES;
}

async function withWrongSignature(trial: Trial, reading: Reading): Promise<Tried[] | undefined> {
  if (!isSigned(reading)) return undefined;
  const { handle, signature } = reading;
  const spoiled = `0x${signature[2] === "0" ? "1" : "0"}${signature.slice(3)}`;
  const forgery = await forge(trial, reading, async (value, edit) => {
    const input = value === reading.value ? trial.replaced(signature, spoiled) : edit(trial.honest.transaction.input);
    return having(await trial.run({ input }), { handle, value, isValid: false });
  });
  if (forgery === undefined) return undefined;

  const site = callSite(reading);
  const call = site?.call && site.source.excerpt(site.call);
  const fix = call?.includes("Batch")
    ? `${call.replace("BatchSafe", "Batch")};`
    : `require(${call ?? "FHE.verifyDecryptResultSafe(handle, value, signature)"}, "wrong decryption");`;
  const how = `${valueText(handle, forgery.value)} in place of ${valueText(handle, reading.value)}, and the same signature`;
  return [triedOf(trial, reading, forgery, handle, { how, fault: "goes on when the signature is wrong", fix })];
}

async function withOtherHandle(trial: Trial, reading: Reading): Promise<Tried[] | undefined> {
  const own = reading.handle;
  if (trial.replaced(own, own) === undefined) return undefined;
  let other = 0n;
  const forgery = await forge(trial, reading, async (value, edit) => {
    const made = await publicHandle(trial, reading, value);
    other = made.handle;
    const input = trial.replaced(own, other, edit(trial.honest.transaction.input))!;
    const signed = isSigned(reading) ? trial.replaced(reading.signature, made.signature, input) : input;
    return having(await trial.run({ input: signed }, made.state), { handle: other, value, isValid: true });
  });
  if (forgery === undefined) return undefined;

  const [site, type] = [callSite(reading), typeNameOf(own)];
  const [given, givenType = type] = [operandText(site, 0) ?? "handle", site?.call?.operands[0]?.type];
  const word = ENCRYPTED_TYPE.test(givenType)
    ? `${type}.unwrap(${given})`
    : `bytes32(${given}${givenType.includes("[") ? "[i]" : ""})`;
  const fix = `require(${word} == ${type}.unwrap(${trial.holders.get(own) ?? "expected"}), "wrong handle");`;
  const how = `a public handle that anyone can make, its value ${valueText(own, forgery.value)} and its true signature`;
  const fault = "takes the handle from its caller, and does not compare it with the one that it expects";
  return [triedOf(trial, reading, forgery, other, { how, fault, fix })];
}

/**
 * Two attempts differ in the value alone, so whatever else differs between them is what the value decides. Comparing
 * with the honest call would blame the value for a flag that says that it was refused.
 */
async function forge(trial: Trial, { handle, value: honest, signature }: Reading, attempt: Attempt) {
  const base = await attempt(honest, (input) => input);
  if (base === undefined) return undefined;
  const max = maxValueOf(typeOf(handle));
  const values = new Set(
    [honest + 1n, honest - 1n, 0n, max].filter((each) => each >= 0n && each <= max && each !== honest),
  );
  const words = MarkedBytes.fromHex(trial.honest.transaction.input).words(4);
  const places = signature === undefined ? [undefined] : [...words.keys()].filter((index) => words[index] === honest);

  for (const place of places.slice(0, MOST_PLACES)) {
    for (const value of values) {
      const shownBy = await attempt(value, (input) => (place === undefined ? input : withWord(input, place, value)));
      const effect = shownBy && effectOf(trial.honest.recording, base.recording, shownBy.recording);
      if (effect !== undefined) return { shownBy: shownBy!, value, effect } satisfies Forgery;
    }
  }
  return undefined;
}

function effectOf(honest: Recording, base: Recording, forged: Recording): string | undefined {
  const paid = ({ payments }: Recording): string => payments.map(({ to, amount }) => `${to} ${amount}`).join();
  if (paid(base) !== paid(forged)) return "a payment";
  const isDecided = [...honest.slots].some(([key, { address, index, before }]) => {
    const [one, other] = [base, forged].map(({ slots }) => slots.get(key)?.word ?? before);
    return one !== other && !isInListBesideHandle(address, index, forged);
  });
  return isDecided ? "what is stored" : undefined;
}

/** A list of results, each with its handle, files them as a mapping does. */
function isInListBesideHandle(address: string, index: bigint, { slots, readings, keysOf }: Recording): boolean {
  if (index >> 64n === 0n || keysOf(index).length > 0) return false;
  const beside = [-2n, -1n, 1n, 2n].map((distance) => slots.get(slotKey(address, index + distance))?.word);
  return readings.some(({ handle }) => beside.includes(handle));
}

/** What any account can do with a contract of its own: make a value, make it public, and have it decrypted. */
async function publicHandle(trial: Trial, reading: Reading, value: bigint) {
  const state: State = trial.before.fork();
  const machine = trial.machineOn(state);
  const send = async (method: string, ...args: unknown[]): Promise<MarkedBytes> => {
    const input = MarkedBytes.fromHex(interfaceOf("MockTaskManager").encodeFunctionData(method, args));
    const call = { address: TASK_MANAGER, sender: STRANGER, value: 0n, gas: 2 ** 24, isStatic: false, input };
    const { ok, output } = await machine.call(TASK_MANAGER, { ...call, kind: "call" });
    if (!ok) throw new NotReplayed("the task manager here does not let the checker make and sign a value of its own");
    return output;
  };
  // A draw with a fixed seed is one handle whatever value it is then given.
  const handle = (await send("createRandomTask", typeOf(reading.handle), 1, reading.handle & 0xffn)).word(0);
  await send("allowGlobal", handle);
  await send("MOCK_setInEuintKey", handle, value);
  const { serialized: signature } = signDecryptResult(handle, value, Number(await machine.surroundings.chain.id()));
  await send(
    reading.signature === undefined ? "publishDecryptResult" : "verifyDecryptResult",
    handle,
    value,
    signature,
  );
  return { state, handle, signature };
}

/** The attempt, if its change reached the task manager. */
function having(scene: Scene | undefined, wanted: Pick<Reading, "handle" | "value" | "isValid">): Scene | undefined {
  const isIt = ({ handle, value, isValid }: Reading): boolean =>
    handle === wanted.handle && value === wanted.value && isValid === wanted.isValid;
  return scene?.recording.readings.some(isIt) ? scene : undefined;
}

function withWord(input: string, place: number, value: bigint): string {
  const at = 10 + 64 * place;
  return input.slice(0, at) + value.toString(16).padStart(64, "0") + input.slice(at + 64);
}

function triedOf(
  { honest }: Trial,
  reading: Reading,
  { shownBy, value, effect }: Forgery,
  handle: bigint,
  { how, fault, fix }: Record<"how" | "fault" | "fix", string>,
): Tried {
  const [was, forged] = [reading.value, value].map((each) => valueText(handle, each));
  const message =
    `${honest.nameOf(reading.place!.address)} ${fault}. It takes ${forged} for a value that is really ${was}, ` +
    `and that decides ${effect}.`;
  const witness = `with ${how}, in ${honest.title} from ${shortAddress(honest.transaction.from)}`;
  return { breach: { rule: "forged-result", site: callSite(reading), handle, message, fix, witness }, shownBy, was };
}
