import { isLarge } from "../../../circuit/wrapping";
import { shortAddress } from "../../../protocol/short-address";
import { reasonFor } from "../../../replay/evm/not-replayed";
import type { Recording } from "../../../replay/recording/recording";
import type { Call } from "../../facts/abi/calls";
import { anyFactsOf, type Facts, factsOf } from "../../facts/facts";
import { graphOf } from "../../facts/graph";
import { Privileges } from "../../facts/privileges";
import { RecentGrantees } from "../../facts/recent-grantees";
import { Collector } from "../../model/collector";
import { type Candidate, isToReview } from "../../model/finding";
import type { KnownCalls } from "../../model/grounds";
import type { Quota } from "../../model/quota";
import { emptyResults, type Results } from "../../model/results";
import { ruleOf } from "../../model/rule";
import type { Witness } from "../../model/witness";
import { summaryOf } from "../../severity/grounds";
import { barrierTo } from "../../severity/severity";
import { Explorer } from "../explorer";
import { candidatesOf } from "../transactions/candidates";
import { inspect, type Inspection, remember } from "../transactions/inspect";
import type { Postpone } from "../trials/trials";
import type { Rule } from "./hook";
import type { Risks } from "./risks";
import type { StartingPoint } from "./starting-points";
import { witnessOfCalls } from "./witnesses";
import type { Execution } from "./world/execution";
import { scarceTokenIn } from "./world/tokens";
import type { World } from "./world/world";

/** What the rules made of one call. */
export interface Judgement {
  results: Results;
  /** Whether it shows a finding as it is, so that later calls would only show that finding's effects. */
  spoils: boolean;
}

/** Applies every rule to made-up calls, just as to a test's transactions, and keeps the results apart. */
export class Oracle {
  private readonly inspection: Inspection;
  private readonly explorer: Explorer;
  private readonly trials: Array<{ title: string; run(tests: string[]): Promise<void> }> = [];
  /** The kinds of the made-up calls so far that brought a number from the upper half of its type. */
  private readonly withLargeNumbers: string[] = [];
  private admits: Quota = () => false;

  /** @param calls What the tests have shown of each kind of transaction. These calls add to it. */
  constructor(
    readonly world: World,
    private readonly rules: Rule[],
    private readonly risks: Risks,
    private readonly calls: KnownCalls,
  ) {
    const { journal } = world.memory;
    const collector = new Collector();
    const admits: Quota = (key, limit) => this.admits(key, limit);
    const postpone: Postpone = (title, trial) => void this.trials.push({ title, run: trial });
    this.explorer = new Explorer({ rules, collector, admits, postpone }, journal);
    const privileges = new Privileges(journal, world.sources);
    this.inspection = { rules, collector, journal, grantees: new RecentGrantees(), privileges, isExploring: true };
  }

  /**
   * Runs calls from a starting point with a full recording. Gives nothing if one reverts, unless that is the
   * last and a rule finds fault with it.
   * @param first The index of the first call to judge. The rules are only told of those before it.
   * @param admits Limits the trials and the questions about other inputs, which only the last call gets.
   */
  async judge(point: StartingPoint, calls: Call[], first: number, admits: Quota): Promise<Judgement[] | undefined> {
    const { world } = this;
    const judgements: Judgement[] = [];
    const look = async (sent: Execution): Promise<void> => {
      const index = world.depth - 1 - point.blocks.length;
      this.admits = index === calls.length - 1 ? admits : () => false;
      const judgement = await this.study(sent, index >= first ? point : undefined);
      if (judgement !== undefined) judgements.push(judgement);
    };
    // A call that is not run again is not looked at.
    world.backTo(point.blocks.length + first);
    const listener = { records: true, look };
    const last = calls.at(-1)!;
    if (!(await world.goTo([...point.blocks, ...calls.slice(0, -1)], listener)) || !(await world.maySign(last)))
      return undefined;
    const sent = await world.send(last, listener);
    if (sent.ok) return judgements;
    return this.risks.in(sent, world).length > 0 ? [...judgements, await this.studyRevert(sent, point)] : undefined;
  }

  /** @param point Absent for a transaction that is not to be judged. */
  private async study(sent: Execution, point?: StartingPoint): Promise<Judgement | undefined> {
    const { inspection, world, rules } = this;
    const { collector, grantees, privileges } = inspection;
    const { recorder, before } = sent.recorded!;
    const { calls } = this;
    const results = (collector.results = { ...emptyResults(), calls });
    const recording = await recorder.finish();
    const isWanted =
      point !== undefined &&
      (this.explorer.wants(sent.transaction, recording) || this.risks.in(sent, world).length > 0);
    const found = await (isWanted ? anyFactsOf : factsOf)(recorder, recording, world.sources, grantees);
    const witness = (): Witness => witnessOfCalls(point!.start, world, sent);
    const facts = found && { ...found, isMadeUp: sent.isMadeUp, witness };
    const commit = facts && this.explorer.study(facts, before, point !== undefined);
    if (facts && point) (await inspect(facts, inspection, before, await this.confirmedRisks(sent, facts)))();
    else if (facts) remember(facts, inspection);
    privileges.note(recorder, before);
    const barred = this.withLargeNumbers.filter((kind) => kind in calls && barrierTo(calls[kind]));
    if (sent.isMadeUp && facts && bringsLargeNumber(facts.recording))
      world.memory.journal.append(this.withLargeNumbers, facts.kind);
    if (point === undefined) return undefined;

    const isFaulty =
      Object.keys(results.findings).some((key) => !isToReview(key)) ||
      Object.values(results.ignored).some((each) => ruleOf(each, rules).calls?.spoilsIfIgnored);
    commit?.();
    for (const { title, run } of this.trials.splice(0))
      await run([]).catch((error: unknown) => collector.addNotExplored(title, reasonFor(error), []));
    collector.startTest("");
    for (const candidate of candidatesAndClaimsIn(results)) this.weigh(candidate, barred, sent);
    // A deployment stays whatever it shows, or nothing else of its contract could be tried.
    return { results, spoils: isFaulty && sent.call!.to !== undefined };
  }

  private async studyRevert(sent: Execution, point: StartingPoint): Promise<Judgement> {
    const {
      inspection: { collector },
      world,
      calls,
    } = this;
    const { recorder } = sent.recorded!;
    const results = (collector.results = { ...emptyResults(), calls });
    const found = await anyFactsOf(recorder, await recorder.finish(), world.sources);
    const facts = { ...found, isMadeUp: true, witness: () => witnessOfCalls(point.start, world, sent) };
    // Whether another account's call would come as far cannot be told from one that does not succeed.
    collector.addCall(facts.kind, { ...summaryOf(facts), reach: "unknown" });
    for (const candidate of await this.confirmedRisks(sent, facts)) {
      this.weigh(candidate, [], sent);
      collector.addCandidate({ ...candidate, picture: graphOf(facts) });
    }
    return { results, spoils: false };
  }

  private async confirmedRisks(sent: Execution, facts: Facts): Promise<Candidate[]> {
    const candidates: Candidate[] = [];
    for (const { rule, confirm } of this.risks.in(sent, this.world)) {
      const violation = await confirm?.(facts, (kind) => this.risks.isIntended(sent, rule, kind));
      for (const each of violation ? candidatesOf(rule, violation, facts) : [])
        candidates.push({ ...each, witness: facts.witness() });
    }
    return candidates;
  }

  /**
   * Adds what the whole sequence tells of a candidate.
   * @param barred The kinds of the privileged calls in it that brought a large number.
   */
  private weigh(candidate: Candidate, barred: string[], last: Execution): void {
    const { contracts, state, madeUp } = this.world;
    const { takesLargeNumbers, isNilAtZero } = ruleOf(candidate, this.rules).harm;
    const token = scarceTokenIn([...madeUp, last].flatMap(({ call }) => call!.funds ?? []));
    candidate.grounds = {
      ...candidate.grounds,
      // A sum that wraps only after the owner has minted nearly the largest number is graded as the owner's.
      ...(takesLargeNumbers && barred.length > 0 && { changed: barred }),
      ...(token && { scarceToken: contracts.at(token)?.name ?? shortAddress(token) }),
    };
    if (isNilAtZero && state.plaintextOf(candidate.handle) === 0n) candidate.isOfZero = true;
  }
}

function candidatesAndClaimsIn({ findings, questions }: Results): Candidate[] {
  const claimed = questions.flatMap(({ claims }) => claims.map(({ candidate }) => candidate));
  return [...Object.values(findings).flatMap((each) => Object.values(each)), ...claimed];
}

function bringsLargeNumber({ operations, values }: Recording): boolean {
  return operations.some(
    ({ name, handle }) => /^(input|trivialEncrypt)$/.test(name) && isLarge(handle, values.get(handle)!),
  );
}
