import { isLarge } from "../../../circuit/wrapping";
import { reasonFor } from "../../../replay/evm/not-replayed";
import type { Recording } from "../../../replay/recording/recording";
import type { Call } from "../../facts/abi/calls";
import { type Facts, factsOf } from "../../facts/facts";
import { Privileges } from "../../facts/privileges";
import { RecentGrantees } from "../../facts/recent-grantees";
import { Collector } from "../../model/collector";
import type { Candidate } from "../../model/finding";
import type { Quota } from "../../model/quota";
import { emptyResults, type Results } from "../../model/results";
import { ruleOf } from "../../model/rule";
import type { TestEnd } from "../../model/test-end";
import type { Witness } from "../../model/witness";
import { barrierTo } from "../../severity/severity";
import { Explorer } from "../explorer";
import { candidatesOf } from "../transactions/candidates";
import { inspect, type Inspection, remember } from "../transactions/inspect";
import type { Postpone } from "../trials/trials";
import type { Rule } from "./hook";
import type { Risks } from "./risks";
import { startAt, witnessOfCalls } from "./witnesses";
import type { Execution } from "./world/execution";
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

  /** @param run The results of the tests. These calls add to what it knows of each kind of transaction. */
  constructor(
    readonly world: World,
    private readonly rules: Rule[],
    private readonly risks: Risks,
    private readonly run: Pick<Results, "calls" | "ends">,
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
   * Runs calls from the end of a test with a full recording. Gives nothing if one reverts.
   * @param first The index of the first call to judge. The rules are only told of those before it.
   * @param admits Limits the trials and the questions about other inputs, which only the last call gets.
   */
  async judge(end: TestEnd, calls: Call[], first: number, admits: Quota): Promise<Judgement[] | undefined> {
    const { world } = this;
    const judgements: Judgement[] = [];
    const look = async (sent: Execution): Promise<void> => {
      const index = world.depth - 1 - end.blocks.length;
      this.admits = index === calls.length - 1 ? admits : () => false;
      const judgement = await this.study(sent, index >= first ? end : undefined);
      if (judgement !== undefined) judgements.push(judgement);
    };
    // A call that is not run again is not looked at.
    world.backTo(end.blocks.length + first);
    return (await world.goTo([...end.blocks, ...calls], { records: true, look })) ? judgements : undefined;
  }

  /** @param end Absent for a transaction that is not to be judged. */
  private async study(sent: Execution, end?: TestEnd): Promise<Judgement | undefined> {
    const { inspection, world, rules } = this;
    const { collector, grantees, privileges } = inspection;
    const { recorder, before } = sent.recorded!;
    const { calls, ends } = this.run;
    const results = (collector.results = { ...emptyResults(), calls });
    const found = await factsOf(recorder, await recorder.finish(), world.sources, grantees);
    const witness = (): Witness => witnessOfCalls(startAt(end!, ends), world, sent);
    const facts = found && { ...found, isMadeUp: sent.isMadeUp, witness };
    const commit = facts && this.explorer.study(facts, before);
    if (facts && end) (await inspect(facts, inspection, before, this.confirmedRisks(sent, facts)))();
    else if (facts) remember(facts, inspection);
    privileges.note(recorder, before);
    const barred = this.withLargeNumbers.filter((kind) => kind in calls && barrierTo(calls[kind]));
    if (sent.isMadeUp && facts && bringsLargeNumber(facts.recording))
      world.memory.journal.append(this.withLargeNumbers, facts.kind);
    if (end === undefined) return undefined;

    const isFaulty =
      Object.keys(results.findings).length > 0 ||
      Object.values(results.ignored).some((rule) => ruleOf({ rule }, rules).calls?.spoilsIfIgnored);
    commit?.();
    for (const { title, run } of this.trials.splice(0))
      await run([]).catch((error: unknown) => collector.addNotExplored(title, reasonFor(error), []));
    collector.startTest("");
    if (barred.length > 0) this.blameLargeNumbers(barred, results);
    // A deployment stays whatever it shows, or nothing else of its contract could be tried.
    return { results, spoils: isFaulty && sent.call!.to !== undefined };
  }

  private confirmedRisks(sent: Execution, facts: Facts): Candidate[] {
    return this.risks.in(sent, this.world).flatMap(({ rule, confirm }) => {
      const violation = confirm?.(facts);
      return violation
        ? candidatesOf(rule, violation, facts).map((each) => ({ ...each, witness: facts.witness() }))
        : [];
    });
  }

  /** A sum that wraps only after the owner has minted nearly the largest number is graded as the owner's. */
  private blameLargeNumbers(kinds: string[], { findings, questions }: Results): void {
    const claimed = questions.flatMap(({ claims }) => claims.map(({ candidate }) => candidate));
    for (const candidate of [...Object.values(findings).flatMap((each) => Object.values(each)), ...claimed])
      if (ruleOf(candidate, this.rules).harm.takesLargeNumbers)
        candidate.grounds = { ...candidate.grounds, changed: kinds };
  }
}

function bringsLargeNumber({ operations, values }: Recording): boolean {
  return operations.some(
    ({ name, handle }) => /^(input|trivialEncrypt)$/.test(name) && isLarge(handle, values.get(handle)!),
  );
}
