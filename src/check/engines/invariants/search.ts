import { Draws } from "../../../circuit/draws";
import type { CompiledContract } from "../../../sources/compiled-code";
import { leavesOf, withLeaf, wordLeaf } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import { now } from "../../model/progress";
import type { Witness } from "../../model/witness";
import { Caller } from "../calls/search/caller";
import type { Position } from "../calls/search/executor";
import { Observations } from "../calls/search/observations";
import { Sweep } from "../calls/search/sweep";
import { INVARIANTS } from "../calls/search/weights";
import type { StartingPoint } from "../calls/starting-points";
import { witnessOf } from "../calls/witnesses";
import type { Invariant } from "./invariant";
import type { Breach } from "./oracle";
import type { Present } from "./present";
import { type Limits, receiversIn, Scope } from "./scope";
import { Ended, InvariantLog, type Tally } from "./search-log";
import { shrinkBreach } from "./shrinking";
import { Walks } from "./walks";

export interface InvariantSettings extends Limits {
  /** For each function. */
  calls?: number;
  seed: number;
  /** As `now` counts. */
  deadline?: number;
}

/** The fewest calls that were found to break an invariant. */
export interface Counterexample<Failure> extends Omit<Breach<Failure>, "calls"> {
  witness: Witness;
  /** Set if it takes a gift to this contract, which `Scope.giftedBy` explains. */
  gifted?: string;
  hasDraw: boolean;
  /** The project's contract at each address that the steps or the accounts name. */
  contracts: Map<string, CompiledContract>;
}

export interface InvariantResult<Failure> {
  counterexample?: Counterexample<Failure>;
  /** `refusal` says what stopped one that never succeeded, if it has to do with what is read. */
  functions: Array<Tally & { fn: ContractFunction; refusal?: string }>;
  hasSeenChange: boolean;
  /** Set if the default effort took too long: how many calls it would have been. */
  planned?: number;
}

/** Makes up calls from a chain's present state, until an invariant fails or the effort is spent. */
export async function searchInvariant<Failure>(
  invariant: Invariant<Failure>,
  present: Present,
  options: InvariantSettings,
): Promise<InvariantResult<Failure>> {
  const start = now();
  const { point } = present;
  const observations = new Observations();
  const scope = await Scope.of(present, await contractsRead(invariant, present), options, (sent, world) => {
    observations.learnFrom(sent, world);
    observations.noteReads(sent, world);
  });
  const draws = new Draws(options.seed);
  const log = new InvariantLog(invariant, scope, observations, point, draws);
  const usual = scope.functions().reduce((sum, { address }) => sum + scope.closenessOf(address), 0);
  const { calls, fewestCalls, mostCalls } = INVARIANTS;
  const planned = Math.ceil(
    options.calls === undefined ? Math.min(Math.max(calls * usual, fewestCalls), mostCalls) : options.calls * usual,
  );
  if (options.calls === undefined)
    Object.assign(log, { deadline: start + INVARIANTS.milliseconds, ofARevert: INVARIANTS.ofARevert });

  log.deadline = Math.min(log.deadline, options.deadline ?? Infinity);

  log.breach = await log.oracle.check();
  await makeCalls(new Caller(scope.world, point, log, draws), log, { point, calls: [] }, planned);
  const isCutShort = now() > log.deadline && log.made < planned;
  const result = {
    functions: functionsTried(log),
    hasSeenChange: log.oracle.hasSeenChange,
    ...(isCutShort && { planned }),
  };
  if (log.breach === undefined) return result;
  return {
    ...result,
    counterexample: await counterexampleOf(await shrinkBreach(log.breach, log, point), scope, point),
  };
}

/** Only a first reading shows which contracts the invariant is about. */
async function contractsRead<Failure>(invariant: Invariant<Failure>, present: Present): Promise<string[]> {
  const accounts = [
    ...new Set([...present.signers.slice(0, INVARIANTS.accounts), ...present.history.map(({ sender }) => sender)]),
  ];
  const reader = invariant.readerOn(await present.world({ accounts, senders: [] }));
  await reader.of(accounts);
  return present.contractsAmong(reader.touched);
}

/** As the checker does: systematically first, which gives the shortest sequences, and at random after. */
async function makeCalls<Failure>(
  caller: Caller,
  log: InvariantLog<Failure>,
  start: Position,
  planned: number,
): Promise<void> {
  const { scope } = log;
  const spend = async (share: number, work: () => Promise<void>): Promise<void> => {
    log.limit = log.made + Math.ceil(share);
    try {
      if (log.breach === undefined && share > 0) await work();
    } catch (error) {
      if (!(error instanceof Ended)) throw error;
    }
  };
  const functions = scope.functions();
  // Each function gets a call before any gets a second, which also shows the contracts that use one that is read.
  await spend(planned, async () => {
    for (const { address, fn } of functions) {
      await caller.executor.goTo(start);
      await caller.retrier.send(caller.generator.typical(fn, address, scope.actors.senders[0]));
    }
  });
  const near = scope.targets.filter(({ address }) => scope.isNear(address));
  for (const target of near) {
    caller.target = target;
    caller.executor.leads.length = 0;
    await spend(Math.min((planned * INVARIANTS.sweepShare) / near.length, planned - log.made), () =>
      new Sweep(caller, (position) => position).from(start),
    );
  }
  // There has been no sweep if the invariant reads no contract that has a function to call.
  caller.target ??= scope.targets[0];
  const walks = new Walks(caller, log);
  await spend(planned * (1 - INVARIANTS.giftShare) - log.made, () => walks.take([start]));
  await spend(planned - log.made, async () => {
    log.takesGifts = true;
    const starts = await afterGifts(caller, scope, start);
    await walks.take(starts.length > 0 ? starts : [start]);
  });
}

/** The states after a token has been sent straight to a contract that is read. Chance seldom names a contract. */
async function afterGifts(
  { executor, generator, retrier }: Caller,
  scope: Scope,
  start: Position,
): Promise<Position[]> {
  const positions: Position[] = [];
  for (const { address, fn } of scope.functions().filter((each) => scope.serves(each.address))) {
    for (const receiver of scope.read.filter((each) => !scope.serves(each))) {
      for (const sender of scope.actors.senders.slice(0, INVARIANTS.accounts)) {
        await executor.goTo(start);
        const call = generator.typical(fn, address, sender);
        const leaves = leavesOf(call.args);
        const at = leaves.findLastIndex(({ shape }) => shape.type === "address");
        const sent =
          at === -1 ? undefined : await retrier.send(withLeaf(call, at, wordLeaf(leaves[at].shape, BigInt(receiver))));
        if (!sent?.ok) continue;
        if (receiversIn(sent).includes(receiver)) positions.push(executor.position);
        break;
      }
    }
  }
  return positions;
}

function functionsTried<Failure>({
  scope,
  tallies,
  reverts,
}: InvariantLog<Failure>): InvariantResult<Failure>["functions"] {
  const targeted = scope.functions();
  return [...new Set([...targeted.map(({ fn }) => fn), ...tallies.keys()])].map((fn) => {
    const tally = tallies.get(fn) ?? { made: 0, succeeded: 0 };
    const matters = targeted.some((each) => each.fn === fn && scope.isNear(each.address)) && !fn.initializes;
    const refusal = reverts.refusals.get(fn)?.reason ?? `${fn.title} was not called`;
    return { fn, ...tally, ...(tally.succeeded === 0 && matters && { refusal }) };
  });
}

async function counterexampleOf<Failure>(
  { calls, ...breach }: Breach<Failure>,
  scope: Scope,
  point: StartingPoint,
): Promise<Counterexample<Failure>> {
  const { world } = scope;
  await world.goTo([...point.blocks, ...calls]);
  const { madeUp } = world;
  const witness = witnessOf(point.start, madeUp, world);
  const contracts = [...Object.keys(witness.names), ...breach.accounts].flatMap((address) => {
    const contract = world.contracts.at(address);
    return contract ? [[address, contract] as const] : [];
  });
  return {
    ...breach,
    witness,
    gifted: madeUp.map((sent) => scope.giftedBy(sent)).find(Boolean),
    hasDraw: madeUp.some(({ trace }) => trace.operations.some(({ name }) => name === "random")),
    contracts: new Map(contracts),
  };
}
