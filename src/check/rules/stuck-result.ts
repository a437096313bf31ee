import type { RanCall } from "../../replay/recording/recording";
import { mayBeHandle, selectorOf } from "../../replay/recording/task-manager";
import { siteOf } from "../../replay/site";
import type { CompiledContract } from "../../sources/compiled-code";
import { contains } from "../../sources/span";
import type { Risk, Rule } from "../engines/calls/hook";
import type { Execution } from "../engines/calls/world/execution";
import { ETHER } from "../engines/calls/world/payments";
import { codeOf, panicIn, placeOfLastChoice } from "../engines/calls/world/stops";
import type { SlotChange, Tracer } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import { STRANGER } from "../facts/actors";
import { entrySiteOf } from "../facts/called-site";
import type { Facts } from "../facts/facts";
import type { Violation } from "../model/rule";
import { describeValue } from "../model/words";
import { depositsOf } from "./attacks/deposits";

export const stuckResult: Rule = {
  id: "stuck-result",
  summary: "A contract waits for a decryption that it cannot take, or that nobody can get, and no other call frees it.",
  consequence: "the contract waits for ever",
  harm: { isHarmful: false },
  calls: {
    risksOf: unreadable,
    risksOfRevert: (sent, world) => [...unreadable(sent, world), ...untakeable(sent, world)],
    excusesIn,
  },
};

const OUT_OF_BOUNDS = 0x32;
const PANICS: Record<number, string | undefined> = {
  0x11: "overflows",
  0x12: "divides by zero",
  0x21: "makes an enum of a value that is none",
  [OUT_OF_BOUNDS]: "reads past the end of a list",
};
const PAYING = ["transfer(address,uint256)"].map(selectorOf);

/** A call that was given a true decryption, and then failed for that value. */
function untakeable({ call, trace }: Execution, world: World): Risk[] {
  const { stop, decrypted, loads, innerCalls } = trace;
  const awaited = loads.find(({ word }) => decrypted.includes(word));
  if (awaited === undefined || stop?.frame === undefined || call?.to === undefined) return [];
  const value = world.state.plaintextOf(awaited.word)!;
  const code = stop.message.address === awaited.address ? panicIn(stop.output) : undefined;
  // The caller may have brought too short a list, or too long a one.
  const isCallers = code === OUT_OF_BOUNDS && call.fn.shapes.some(({ kind }) => kind === "list");
  const panic = isCallers ? undefined : PANICS[code ?? 0];
  const unpaid = innerCalls.findLast(
    ({ message, outcome }) =>
      !outcome.ok && message.sender === awaited.address && PAYING.includes(message.input.slice(0, 4).toHex()),
  );
  const asset = unpaid?.message.address ?? (trace.machine.lacksEther === awaited.address ? ETHER : undefined);
  // A contract that no user has paid into is one that the test has not funded.
  if (panic === undefined && (asset === undefined || depositsOf(asset, awaited.address, world).sources.length === 0))
    return [];

  const confirm = ({ title }: Facts): Violation => {
    const fault = panic ?? "pays more than the contract holds";
    const message =
      `${title} is given the true decryption of ${describeValue(awaited.word, value)}, and reverts, as it ${fault}. No other call was found ` +
      "that ends the wait, so it is stuck for good. Handle that value, or add a way to cancel.";
    const place = placeOfLastChoice(unpaid?.message.parent ?? stop.frame!, world.sources);
    const site = place.stack.length > 0 ? siteOf(place) : undefined;
    return {
      site: site ?? entrySiteOf({ calls: [entryOf(trace, world)] }),
      handle: awaited.word,
      message,
      fix: "",
      assertions: [{ kind: "succeeds" }],
      unless: [`replaced ${world.variableOf(awaited, trace)}`, `${call.fn.id} took ${awaited.word} as ${value}`],
    };
  };
  return [{ key: `${world.variableOf(awaited, trace)} ${panic}`, confirm }];
}

/** A stored handle whose result a call asked for, and which no account may decrypt. */
function unreadable({ call, trace }: Execution, world: World): Risk[] {
  const { provenance, state } = world;
  const isReadable = (handle: bigint): boolean =>
    provenance.wasGranted(handle, STRANGER) ||
    provenance.published.has(handle) ||
    provenance.readersOf(handle).some((reader) => (state.peekCode(reader) ?? "0x") === "0x") ||
    trace.grants.some((grant) => grant.handle === handle && grant.kind !== "transient");
  const awaited = trace.loads.find(
    ({ word }) => trace.refused.some(({ handle }) => handle === word) && state.isHandle(word) && !isReadable(word),
  );
  if (
    awaited === undefined ||
    call?.to === undefined ||
    provenance.makers.get(awaited.word)?.author.call?.to === undefined
  )
    return [];
  const variable = world.variableOf(awaited, trace);
  const name = trace.paths
    .of(awaited)
    .steps.flatMap((step) => ("name" in step && step.name) || [])
    .at(-1);
  // The function that reveals it may be one that the search has not got through.
  if (name === undefined || isRevealedInSource(name, trace.paths.contractsAt(awaited.address))) return [];
  const confirm = ({ title }: Facts): Violation => ({
    site: entrySiteOf({ calls: [entryOf(trace, world)] }),
    handle: awaited.word,
    message:
      `${title} waits for the decryption of \`${name}\`, which no account may read, so it waits for ever. No call was found that ` +
      "reveals it. Store the very handle that you pass to FHE.allowPublic.",
    fix: "",
    assertions: [{ kind: "allowed", slot: awaited.key, account: provenance.makers.get(awaited.word)!.author.from }],
    unless: [`revealed ${variable}`],
  });
  return [{ key: `unreadable ${variable}`, confirm }];
}

function isRevealedInSource(name: string, contracts: CompiledContract[]): boolean {
  const files = new Set(contracts.flatMap(({ declarations }) => declarations));
  const pattern = new RegExp(`\\b${name.replaceAll("$", "\\$")}\\b`);
  return [...files].some(({ source, ...span }) =>
    source.outline.fheCalls.some(
      (call) =>
        contains(span, call) &&
        /^(allow(Public|Global|Sender)?|decrypt)$/.test(call.name) &&
        pattern.test(source.excerpt(call)),
    ),
  );
}

/**
 * The decryptions that a call takes, the variables whose value it lets an account read, and those in which it replaces a
 * public value that is not decrypted.
 */
function excusesIn({ call, trace }: Execution, world: World): string[] {
  const { provenance, state } = world;
  const isShown = (word: bigint): boolean =>
    trace.grants.some(
      ({ handle, kind, account }) =>
        handle === word &&
        kind !== "transient" &&
        (account === undefined || (state.peekCode(account) ?? "0x") === "0x"),
    );
  // Another entry, or a later round, may hold the same handle and wait for nothing.
  const isAwaited = ({ key, before }: SlotChange): boolean =>
    provenance.published.has(before) &&
    !trace.decrypted.includes(before) &&
    world.transactions
      .slice(world.transactions.findLastIndex((each) => each.trace.writes.has(key)))
      .some(
        ({ trace: { grants, loads, writes } }) =>
          grants.some(({ handle, kind }) => handle === before && /^(public|decrypt)$/.test(kind)) &&
          (writes.has(key) || loads.some((load) => load.key === key)),
      );
  const writes = [...trace.writes.values()];
  return [
    ...trace.decrypted.map((handle) => `${call?.fn.id} took ${handle} as ${state.plaintextOf(handle)}`),
    ...[...trace.loads, ...writes].flatMap((use) =>
      mayBeHandle(use.word) && (isShown(use.word) || provenance.published.has(use.word))
        ? `revealed ${world.variableOf(use, trace)}`
        : [],
    ),
    ...writes.flatMap((write) =>
      write.before !== write.word && isAwaited(write) ? `replaced ${world.variableOf(write, trace)}` : [],
    ),
  ];
}

/** A call that reverts leaves no recording. */
function entryOf({ entry }: Tracer, { sources }: World): RanCall {
  const { address, sender, input } = entry!;
  return { address, sender, data: input.bytes, trail: [], code: () => codeOf(entry!, sources) };
}
