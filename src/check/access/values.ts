import { toWord } from "../../protocol/handle";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { type Grant, type Instance, isSameValue, type Recording } from "../../replay/recording/recording";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { fheCallOf, writeSite } from "../../replay/site";
import { abiOf, decode, type NamedLeaf, namedLeaves } from "../../sources/abi";
import type { CompiledContract } from "../../sources/compiled-code";
import { selectorIn } from "../../sources/function-name";
import type { SourceFile } from "../../sources/source-file";
import type { Span } from "../../sources/span";
import type { Facts } from "../facts/facts";
import { storedParts, targetText } from "../facts/stored-parts";
import { isConstructorsConstant, isTemporary } from "./minor-values";

/** A value that a transaction stored, returned, emitted or granted. */
export interface NamedValue extends Instance {
  /** The contract that did. */
  address: string;
  /** `balances[to]`, `returns moved`, `emits Paid.amount` */
  name: string;
  isMinor?: boolean;
}

export async function valuesIn(facts: Facts): Promise<NamedValue[]> {
  const named = [...stored(facts), ...returned(facts), ...(await emitted(facts))];
  // The name at a grant is often only that of a helper's parameter, so it serves where there is no other.
  for (const grant of facts.recording.grants) {
    const { handle, origin, place } = grant;
    // A variable has a row of its own, though another has its handle.
    if (named.some((each) => (origin?.slot ? isSameValue(each, grant) : each.handle === handle))) continue;
    const name = grantOperand(grant, 0) ?? "a granted value";
    named.push({ handle, origin, address: place.address, name, isMinor: isTemporary(grant, facts.recording) });
  }
  return named;
}

/** An argument of a grant as the source writes it, in a dependency too. */
export function grantOperand(grant: Grant, index: number): string | undefined {
  const span = fheCallOf(grant)?.operands[index];
  return span && textOf(grant.place.stack.at(-1)!.source, span);
}

/** Spaced in one way, so that formatting the source changes no row. */
function tidy(text: string): string {
  return text
    .replace(/\/\*.*?\*\//g, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([^\w$ ]) ?/g, "$1")
    .replaceAll(",", ", ");
}

const textOf = (source: SourceFile, span: Span): string => tidy(source.excerpt(span));

function stored({ recording }: Facts): NamedValue[] {
  return recording.stores.map((store) => {
    const { handle, origin, place } = store;
    const value = { handle, origin, address: place.address, isMinor: isConstructorsConstant(store, recording) };
    const write = writeSite(place)?.write;
    if (write === undefined) return { ...value, name: "a stored value" };
    const { source } = place.stack.at(-1)!;
    const parts = storedParts(store, write, recording);
    const names = (parts.length > 0 ? parts : [{ target: write.targets[0], path: "" }]).map(
      ({ target, path }) =>
        tidy(targetText(source, { ...write, isPush: false }, target)) +
        (write.isPush ? "[i]" : "") +
        path.replace(/\[\d+\]/g, "[i]"),
    );
    return { ...value, name: [...new Set(names)].join(" or ") };
  });
}

function returned({ recording, transaction, contractsAt }: Facts): NamedValue[] {
  const address = transaction.to?.toLowerCase();
  const last = recording.returned.at(-1);
  if (address === undefined || last?.isOutermost !== true) return [];
  const selector = selectorIn(transaction);
  const contract = contractsAt(address).find(({ signatures }) => signatures.has(selector));
  const outputs = (contract && abiOf(contract).getFunction(`0x${selector}`)?.outputs) ?? [];
  const words = namedLeaves(outputs, decode(outputs, last.output));
  return last.handles.flatMap((handle) =>
    namesOf(handle, words, recording).map(({ name, origin }) => ({
      handle,
      origin,
      address,
      name: `returns ${name || "a value"}`,
    })),
  );
}

async function emitted({ recorder, recording, contractsAt }: Facts): Promise<NamedValue[]> {
  const named: NamedValue[] = [];
  for (const [log, { address, topics, data }] of recorder.machine.logs.entries()) {
    if (address === TASK_MANAGER) continue;
    const handles = await recorder.taskManager.handlesAmong([
      ...topics.slice(1).map(BigInt),
      ...MarkedBytes.fromHex(data).words(),
    ]);
    if (handles.length === 0) continue;
    const event = eventOf(contractsAt(address), topics[0]);
    const inputs = event?.inputs ?? [];
    const indexed = inputs
      .filter((input) => input.indexed)
      .map(({ name, type }, at) => ({ name, type, value: BigInt(topics[at + 1] ?? 0) }));
    const others = inputs.filter((input) => !input.indexed);
    const words = [...indexed, ...namedLeaves(others, decode(others, data))];
    for (const handle of handles)
      for (const { name, origin } of namesOf(handle, words, recording, log))
        named.push({ handle, origin, address, name: `emits ${event?.name ?? "an event"}${name && `.${name}`}` });
  }
  return named;
}

function eventOf(contracts: CompiledContract[], topic: string = toWord(0n)) {
  return contracts.map((contract) => abiOf(contract).getEvent(topic)).find(Boolean);
}

/** The fields of an event, or of the result, that have a handle, each with the origin of its copy. */
function namesOf(handle: bigint, words: NamedLeaf[], { shown }: Recording, log?: number) {
  const names = words.filter(({ value }) => value === handle).map(({ name }) => name);
  if (names.length === 0) names.push("");
  const copies = shown.filter((each) => each.log === log && each.handle === handle);
  return names.map((name, index) => ({
    name,
    origin: copies.length === names.length ? copies[index].origin : undefined,
  }));
}
