import { isLarge } from "../../../../circuit/wrapping";
import { ancestorsOf } from "../../../../replay/recording/recording";
import type { Execution } from "../world/execution";
import type { SlotChange } from "../world/tracer";
import type { World } from "../world/world";

/** What a call leaves behind for later calls. */
export interface Effects {
  /** In words, and coarse enough that a contract has only a few dozen. */
  kinds: string[];
  /** The variables that it changed, or whose values it let others read. */
  variables: Set<string>;
}

/** To be asked while the call is being looked at. */
export function effectsOf(sent: Execution, world: World): Effects {
  const { call, trace } = sent;
  const writes = [...trace.writes.values()].filter(({ before, word }) => before !== word);
  const shown = new Set(trace.grants.flatMap(({ kind, handle }) => (/^(public|decrypt)$/.test(kind) ? handle : [])));
  const showings = trace.loads.filter(({ word }) => shown.has(word));
  const made = trace.created.map((address) => world.sources.recognise(world.state.peekCode(address)!)?.contract);
  return {
    kinds: [
      ...writes.flatMap((write) => kindsOf(write, sent, world)),
      ...showings.map((load) => `${world.variableOf(load, trace)} shown ${sizeOf(load.word, world)}`),
      ...made.map(
        (each) => `${call?.fn.id} makes ${each?.name} ${each && world.contracts.instancesOf(each).length > 0}`,
      ),
    ],
    variables: new Set([...writes, ...showings].map((use) => world.variableOf(use, trace))),
  };
}

function kindsOf(write: SlotChange, sent: Execution, world: World): string[] {
  const { call, trace } = sent;
  const { key, word } = write;
  const variable = world.variableOf(write, trace);
  const hasAnother = world.dictionary.slots.of(variable).some((other) => other !== key);
  const second = hasAnother && word !== 0n ? [`${variable} has a second entry`] : [];
  if (!world.state.isHandle(word)) return [`${variable} set by ${call?.fn.id} ${word === 0n}`, ...second];

  const maker = trace.operations.find(({ handle }) => handle === word)?.name;
  const readers = trace.paths.of(write).accounts.map((account) => world.provenance.isGranted(word, account, trace));
  // Other inputs can be tried only on a value that has one behind it.
  const behind = ancestorsOf([word], trace.operations);
  const isSecret =
    [...behind].some((handle) => world.provenance.secrets.has(handle)) ||
    trace.operations.some(({ name, handle }) => name === "input" && behind.has(handle));
  return [`${variable} ${maker} ${sizeOf(word, world)} ${isSecret} ${readers}`, ...second];
}

function sizeOf(handle: bigint, { state }: World): string {
  const value = state.plaintextOf(handle)!;
  return value === 0n ? "zero" : isLarge(handle, value) ? "large" : "some";
}
