import { toWord } from "../../protocol/handle";
import type { CompiledContract } from "../../sources/compiled-code";
import type { SourceFile } from "../../sources/source-file";
import type { Span } from "../../sources/span";
import { selectorIn } from "../../sources/function-name";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import type { Grant } from "../../replay/recording/recording";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import type { Scene } from "../scene";
import { fheCallOf, writeSite } from "../../replay/site";
import { storedParts, targetText } from "../stored-parts";
import { decodeWords, abiOf, type NamedWord } from "../../sources/abi-names";

/** A value that a transaction stored, returned, emitted or granted. */
export interface NamedValue {
  handle: bigint;
  /** The contract that did. */
  address: string;
  /** `balances[to]`, `returns moved`, `emits Paid.amount` */
  name: string;
}

export async function valuesIn(scene: Scene): Promise<NamedValue[]> {
  const named = [...stored(scene), ...returned(scene), ...(await emitted(scene))];
  // The name at a grant is often only that of a helper's parameter, so it serves where there is no other.
  for (const grant of scene.recording.grants) {
    const { handle, place } = grant;
    if (!named.some((each) => each.handle === handle))
      named.push({ handle, address: place.address, name: grantOperand(grant, 0) ?? "a granted value" });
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

function stored({ recording }: Scene): NamedValue[] {
  return recording.stores.map((store) => {
    const { handle, place } = store;
    const write = writeSite(place)?.write;
    if (write === undefined) return { handle, address: place.address, name: "a stored value" };
    const { source } = place.stack.at(-1)!;
    const parts = storedParts(store, write, recording);
    const names = (parts.length > 0 ? parts : [{ target: write.targets[0], path: "" }]).map(
      ({ target, path }) =>
        tidy(targetText(source, { ...write, isPush: false }, target)) +
        (write.isPush ? "[i]" : "") +
        path.replace(/\[\d+\]/g, "[i]"),
    );
    return { handle, address: place.address, name: [...new Set(names)].join(" or ") };
  });
}

function returned({ recording, transaction, contractsAt }: Scene): NamedValue[] {
  const address = transaction.to?.toLowerCase();
  const last = recording.returned.at(-1);
  if (address === undefined || last?.isOutermost !== true) return [];
  const selector = selectorIn(transaction);
  const contract = contractsAt(address).find(({ signatures }) => signatures.has(selector));
  const words = contract && decodeWords(abiOf(contract).getFunction(`0x${selector}`)?.outputs ?? [], last.output);
  return last.handles.flatMap((handle) =>
    namesOf(handle, words).map((name) => ({ handle, address, name: `returns ${name || "a value"}` })),
  );
}

async function emitted({ recorder, contractsAt }: Scene): Promise<NamedValue[]> {
  const named: NamedValue[] = [];
  for (const { address, topics, data } of recorder.machine.logs.filter((log) => log.address !== TASK_MANAGER)) {
    const handles = await recorder.taskManager.handlesAmong([
      ...topics.slice(1).map(BigInt),
      ...MarkedBytes.fromHex(data).words(),
    ]);
    if (handles.length === 0) continue;
    const event = eventOf(contractsAt(address), topics[0]);
    const inputs = event?.inputs ?? [];
    const indexed = inputs
      .filter((input) => input.indexed)
      .map(({ name, type }, at) => ({ name, type, word: BigInt(topics[at + 1] ?? 0) }));
    const words = [
      ...indexed,
      ...decodeWords(
        inputs.filter((input) => !input.indexed),
        data,
      ),
    ];
    for (const handle of handles)
      for (const name of namesOf(handle, words))
        named.push({ handle, address, name: `emits ${event?.name ?? "an event"}${name && `.${name}`}` });
  }
  return named;
}

function eventOf(contracts: CompiledContract[], topic: string = toWord(0n)) {
  return contracts.map((contract) => abiOf(contract).getEvent(topic)).find(Boolean);
}

function namesOf(handle: bigint, words: NamedWord[] = []): string[] {
  const names = words.filter(({ word }) => word === handle).map(({ name }) => name);
  return names.length > 0 ? names : [""];
}
