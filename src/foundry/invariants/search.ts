import type { World } from "../../check/engines/calls/world/world";
import { type Counterexample, searchInvariant } from "../../check/engines/invariants/search";
import { candidateOf } from "../../check/engines/transactions/candidates";
import { accountText } from "../../check/facts/actors";
import type { InvariantAssertion } from "../../check/model/assertion";
import type { Collector } from "../../check/model/collector";
import type { Candidate } from "../../check/model/finding";
import { now, OUT_OF_TIME, Progress } from "../../check/model/progress";
import { RULES } from "../../check/rules";
import type { Settings } from "../../check/run/exchange";
import { isMock } from "../../check/severity/mock-code";
import { byText } from "../../protocol/text";
import { reasonFor } from "../../replay/evm/not-replayed";
import { fullNameOf, isOfTests } from "../../sources/compiled-code";
import { type Failure, type InvariantFunction, SolidityInvariants } from "./solidity-invariants";
import type { Start, Subject } from "./subjects";
import { limitsOf } from "./targets";

/** What each of Hardhat's accounts has. Those of `makeAddr` have nothing. */
const ETHER = 10n ** 22n;
/** For each function, from a test's end. */
const CALLS_AFTER_A_TEST = 20;
/** The most of a contract's time that the search from `setUp` gets, if others follow it. */
const SET_UP_SHARE = 0.7;
/** Below it are the precompiles and the mocks. */
const LEAST_ACCOUNT = 0x10000n;

const RULE = RULES.find(({ invariant }) => invariant)!;

/** Runs the test contracts' invariants after each made-up call. Each gets an equal share of the time that is left. */
export async function searchInvariants(subjects: Subject[], collector: Collector, settings: Settings): Promise<void> {
  const start = now();
  const end = start + settings.exploreMs! - collector.results.exploredMs;
  const progress = new Progress();
  for (const [index, subject] of subjects.entries()) {
    const deadline = now() + (end - now()) / (subjects.length - index);
    const search = new SubjectSearch(subject, collector, settings);
    for (const from of subject.starts) {
      progress.report(`the invariants of ${index} of ${subjects.length} test contracts tried`);
      collector.startTest(from.title);
      const share = from.after === undefined && subject.starts.length > 1 ? SET_UP_SHARE : 1;
      await search
        .from(from, now() + share * (deadline - now()))
        .catch((error: unknown) => search.leave(reasonFor(error)));
    }
  }
  collector.endTest();
  collector.results.exploredMs += now() - start;
}

class SubjectSearch {
  /** Those that have been found to fail, or cannot be tried. */
  private readonly settled = new Set<InvariantFunction>();

  constructor(
    private readonly subject: Subject,
    private readonly collector: Collector,
    private readonly settings: Settings,
  ) {}

  async from(start: Start, deadline: number): Promise<void> {
    const { subject, settings } = this;
    const { test, present, after } = start;
    const world = await present.world({ accounts: [], senders: [] });
    let functions = await this.readyIn(start, world);
    const { isNarrowed, ...limits } = await limitsOf(test, subject.handlers, world);
    const { state } = world;
    world.backTo(0);
    for (const account of [...present.signers, ...(limits.senders ?? [])])
      if ((await state.balance(account)) === 0n) state.addBalance(account, ETHER);
    const checkpoint = state.journal.checkpoint();
    const options = {
      ...limits,
      seed: settings.seed ?? 1,
      calls: after ? CALLS_AFTER_A_TEST : settings.calls,
      deadline,
    };

    while (functions.length > 0) {
      if (now() > deadline) return this.leave(OUT_OF_TIME);
      const result = await searchInvariant(new SolidityInvariants(test, functions, present.branches), present, options);
      const { counterexample } = result;
      state.journal.revertTo(checkpoint);
      if (result.planned !== undefined) this.leave(OUT_OF_TIME);
      if (counterexample === undefined) {
        // A test's end may well be a state in which nothing more can happen.
        if (after !== undefined) return;
        if (!result.hasSeenChange) this.leave("no made-up call changed what they read");
        for (const { refusal } of result.functions) if (refusal !== undefined) this.leave(refusal);
        return;
      }
      const candidate = this.candidateOf(counterexample, start, isNarrowed);
      this.collector.addCandidate(candidate);
      if (!candidate.review) this.settled.add(counterexample.failure.fn);
      functions = functions.filter((fn) => fn !== counterexample.failure.fn);
    }
  }

  leave(reason: string): void {
    this.collector.addNotExplored(`The invariants of ${this.subject.contract.name}`, reason);
  }

  /** The functions that can be tried from there. The accounts that they read become the first to make calls. */
  private async readyIn({ test, present, after }: Start, world: World): Promise<InvariantFunction[]> {
    const { functions, ghosts } = this.subject;
    const ready: InvariantFunction[] = [];
    const read: string[] = [];
    for (const fn of functions.filter((each) => !this.settled.has(each))) {
      const fault = await new SolidityInvariants(test, [fn], present.branches)
        .study(fn, world)
        .then(({ trace, failure }) => {
          read.push(...trace.loads.flatMap((load) => trace.paths.of(load).accounts));
          const ghost = trace.loads.find(({ key }) => ghosts.has(key));
          const [variable] = ghost ? trace.paths.of(ghost).steps : [];
          const name = variable && "name" in variable ? variable.name : undefined;
          if (ghost)
            return `it reads the ghost variable ${name ?? "of a handler"}, which made-up calls would not update`;
          return failure && `it fails before any call is made up: ${failure}`;
        }, reasonFor);
      if (fault === undefined) ready.push(fn);
      else this.collector.addNotExplored(`${RULE.id} at ${fn.source.name}:${fn.source.lineAt(fn.start)}`, fault);
      if (fault !== undefined && after === undefined) this.settled.add(fn);
    }
    const accounts = read.filter(
      (each) => (world.state.peekCode(each) ?? "0x") === "0x" && BigInt(each) >= LEAST_ACCOUNT,
    );
    accounts.sort((a, b) => byText(accountText(a), accountText(b)));
    present.point.genesis.accounts = [...new Set([...accounts, ...present.signers])];
    return ready;
  }

  private candidateOf(
    { failure, witness, gifted, contracts, hasDraw }: Counterexample<Failure>,
    { title, after, present }: Start,
    isNarrowed: boolean,
  ): Candidate {
    const { fn, reason, site, overlooked } = failure;
    const assertion: InvariantAssertion = {
      kind: "invariant",
      function: fn.name,
      after,
      hasDraw,
      block: Number(present.point.blocks[0].header.number),
      isolates: this.subject.isolates,
      test: fullNameOf(this.subject.contract),
      contracts: Object.fromEntries([...contracts].map(([address, contract]) => [address, fullNameOf(contract)])),
    };
    const violation = RULE.invariant!.violationOf({
      site,
      assertion,
      reason,
      unbound: isNarrowed && after !== undefined ? title : undefined,
      overlooked: overlooked && accountText(overlooked),
      gifted: gifted && (contracts.get(gifted)?.name ?? accountText(gifted)),
    });
    const last = contracts.get(witness.steps.at(-1)!.target!);
    const place = last?.declarations[0];
    const mock = place && (isOfTests(last) || isMock(place.source.locate(place.start))) ? last.name : undefined;
    const grounds = { isHarmful: RULE.harm.isHarmful === true, call: "", mock, causes: [] };
    return { ...candidateOf(RULE, violation, grounds), witness };
  }
}
