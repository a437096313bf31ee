import { emptyBlock } from "../../check/engines/calls/starting-points";
import { SPARE_ACCOUNTS } from "../../check/engines/calls/world/actors";
import { Branches } from "../../check/engines/calls/world/branches";
import { OfflineState } from "../../check/engines/calls/world/offline-state";
import { Tracer } from "../../check/engines/calls/world/tracer";
import { minedIn } from "../../check/engines/invariants/chain-history";
import { Present } from "../../check/engines/invariants/present";
import { type Counterexample, searchInvariant } from "../../check/engines/invariants/search";
import { candidateOf } from "../../check/engines/transactions/candidates";
import { accountText } from "../../check/facts/actors";
import type { InvariantAssertion } from "../../check/model/assertion";
import type { Collector } from "../../check/model/collector";
import { now, OUT_OF_TIME } from "../../check/model/progress";
import { RULES } from "../../check/rules";
import type { Settings } from "../../check/run/exchange";
import { byText } from "../../protocol/text";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { State } from "../../replay/evm/state";
import { type CompiledContract, definitionsOf, fullNameOf } from "../../sources/compiled-code";
import type { ProjectSources } from "../../sources/project-sources";
import { codesFor } from "../run/mocked-calls";
import { copyOf } from "../run/cheatcodes";
import { titleOf } from "../run/suite";
import type { TestChain } from "../run/test-chain";
import type { TestResult } from "../trace";
import type { TestContract } from "./invariant-machine";
import { type Failure, type InvariantFunction, SolidityInvariants } from "./solidity-invariants";
import { limitsOf } from "./targets";

/** The state after `setUp`, or after one test. */
interface Start {
  title: string;
  /** The test's function. */
  after?: string;
  test: TestContract;
  present: Present;
}

/** A test contract that has invariants. */
interface Subject {
  contract: CompiledContract;
  functions: InvariantFunction[];
  starts: Start[];
  handlers: Set<string>;
  /** By `slotKey`: what its tests and handlers keep of their own calls. */
  ghosts: Set<string>;
}

/** What each of Hardhat's accounts has. Those of `makeAddr` have nothing. */
const ETHER = 10n ** 22n;
/** From a test's end, the search makes this many calls of each function. It does so for this many tests of a contract. */
const CALLS_AFTER_A_TEST = 20;
const MOST_TESTS = 16;

const RULE = RULES.find(({ invariant }) => invariant)!;
const HAS_GHOSTS =
  "it reads what a handler or a test notes of its own calls, and made-up calls would leave that behind";

/** Runs the test contracts' invariants after each made-up call, once all tests have been followed. */
export class InvariantSearch {
  private readonly subjects = new Map<string, Subject>();
  private current?: Subject;
  private readonly branches: Branches;

  constructor(
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
    private readonly settings: Settings,
  ) {
    this.branches = new Branches(sources);
  }

  async noteSetUp(chain: TestChain, title: string): Promise<void> {
    const contract = this.sources.recognise(chain.state.peekCode(chain.testContract))?.contract;
    const hasInvariants =
      contract && definitionsOf(contract).some(({ name, selector }) => selector && isInvariant(name));
    this.current = !hasInvariants
      ? undefined
      : {
          contract,
          functions: [],
          starts: [await this.startOf(chain, title)],
          handlers: chain.testers.ever,
          ghosts: chain.testers.ghosts,
        };
  }

  /** @param isSound Whether it has passed, and been followed to its end. */
  async noteTest(chain: TestChain, result: TestResult, isSound: boolean): Promise<void> {
    const { current } = this;
    const name = result.signature.replace(/\(\)$/, "");
    const fn = current && definitionsOf(current.contract).find((each) => each.name === name && each.selector);
    if (current === undefined || fn === undefined) return;
    if (isInvariant(name)) {
      current.functions.push(fn);
      this.subjects.set(result.suite, current);
      return;
    }
    // The written test is to call it as forge does, and not as a transaction.
    const isPublic = /^[^{]*\bpublic\b/.test(fn.source.textOf(fn));
    if (!isSound || fn.isView) return;
    if (isPublic && current.starts.length <= MOST_TESTS)
      current.starts.push({ ...(await this.startOf(chain, titleOf(result))), after: name });
    else {
      const reason = isPublic
        ? `only the first ${MOST_TESTS} tests of a contract are started from`
        : "that test is not public";
      this.collector.addNotExplored(`The invariants of ${current.contract.name}, after a test`, reason, [
        titleOf(result),
      ]);
    }
  }

  /** Each contract gets an equal share of the time that is left. */
  async run(): Promise<void> {
    const { collector, subjects, settings } = this;
    const start = now();
    const end = start + settings.exploreMs! - collector.results.exploredMs;
    for (const [index, subject] of [...subjects.values()].entries()) {
      const deadline = now() + (end - now()) / (subjects.size - index);
      for (const from of subject.starts) {
        collector.startTest(from.title);
        const isFirst = from.after === undefined && subject.starts.length > 1;
        await this.searchFrom(from, subject, isFirst ? now() + (deadline - now()) * 0.7 : deadline).catch(
          (error: unknown) => collector.addNotExplored(`The invariants of ${subject.contract.name}`, reasonFor(error)),
        );
      }
    }
    collector.endTest();
    collector.results.exploredMs += now() - start;
  }

  /** Takes out of the subject each function that it has reported. */
  private async searchFrom(from: Start, subject: Subject, deadline: number): Promise<void> {
    const { collector, settings, branches } = this;
    const { test, present, after } = from;
    const leave = (what: string, reason: string): void => collector.addNotExplored(what, reason);
    const all = `The invariants of ${subject.contract.name}`;
    const world = await present.world({ accounts: [], senders: [] });
    let functions: InvariantFunction[] = [];
    for (const fn of subject.functions) {
      const study = new SolidityInvariants(test, [fn], branches).study(fn, world);
      const fault = await study.then(({ trace, failure }) => {
        if (trace.loads.some(({ key }) => subject.ghosts.has(key))) return HAS_GHOSTS;
        // The accounts that it speaks of are the first to make calls.
        const accounts = trace.loads
          .flatMap((load) => trace.paths.of(load).accounts)
          .sort((a, b) => byText(accountText(a), accountText(b)));
        present.signers.unshift(
          ...new Set(
            accounts.filter((each) => (world.state.peekCode(each) ?? "0x") === "0x" && BigInt(each) > 0xffffn),
          ),
        );
        return failure && `it fails before any call is made up: ${failure}`;
      }, reasonFor);
      if (fault === undefined) functions.push(fn);
      else leave(`${RULE.id} at ${fn.source.name}:${fn.source.lineAt(fn.start)}`, fault);
      if (fault !== undefined && after === undefined)
        subject.functions = subject.functions.filter((each) => each !== fn);
    }
    present.signers.splice(0, Infinity, ...new Set(present.signers));
    const limits = await limitsOf(test, subject.handlers, world);
    world.backTo(0);
    for (const account of [...present.signers, ...(limits.senders ?? [])])
      if ((await world.state.balance(account)) === 0n) world.state.addBalance(account, ETHER);

    while (functions.length > 0) {
      if (now() > deadline) return leave(all, OUT_OF_TIME);
      const calls = after === undefined ? settings.calls : CALLS_AFTER_A_TEST;
      const checkpoint = world.state.journal.checkpoint();
      const options = { ...limits, seed: settings.seed ?? 1, calls, deadline };
      const result = await searchInvariant(new SolidityInvariants(test, functions, branches), present, options);
      const { counterexample } = result;
      if (counterexample !== undefined) await this.report(counterexample, from, world.state);
      world.state.journal.revertTo(checkpoint);
      if (counterexample === undefined) {
        if (result.planned !== undefined) leave(all, OUT_OF_TIME);
        if (after !== undefined) return;
        if (!result.hasSeenChange) leave(all, "no made-up call changed what they read");
        for (const { refusal } of result.functions) if (refusal !== undefined) leave(all, refusal);
        return;
      }
      const isOther = (fn: InvariantFunction): boolean => fn !== counterexample.failure.fn;
      functions = functions.filter(isOther);
      subject.functions = subject.functions.filter(isOther);
    }
  }

  private async report(
    { failure, witness, gifted, contracts, hasDraw }: Counterexample<Failure>,
    from: Start,
    state: State,
  ): Promise<void> {
    const { test, after, present } = from;
    const { fn, reason, site, overlooked } = failure;
    const assertion: InvariantAssertion = {
      kind: "invariant",
      function: fn.name,
      after,
      hasDraw,
      block: Number(present.point.blocks[0].header.number),
      test: fullNameOf(this.sources.recognise(await state.code(test.address))!.contract),
      contracts: Object.fromEntries([...contracts].map(([address, contract]) => [address, fullNameOf(contract)])),
    };
    const names = {
      overlooked: overlooked && accountText(overlooked),
      gifted: gifted && (contracts.get(gifted)?.name ?? accountText(gifted)),
    };
    const violation = RULE.invariant!.violationOf({ site, assertion, reason, ...names });
    const grounds = { isHarmful: RULE.harm.isHarmful === true, call: "", causes: [] };
    this.collector.addCandidate({ ...candidateOf(RULE, violation, grounds), witness });
  }

  private async startOf(chain: TestChain, title: string): Promise<Start> {
    const { cheats, mined, offline, testers } = chain;
    const state = new OfflineState();
    await chain.state.copyTo(
      state,
      codesFor(cheats.mocks, (address) => chain.state.peekCode(address)),
    );
    const accounts = [...offline.genesis.accounts, ...testers.present, ...SPARE_ACCOUNTS];
    const genesis = { ...offline.genesis, accounts };
    const start = { kind: "present", time: Number(cheats.block.timestamp), test: title } as const;
    const replays = new Map(mined.map(({ block, replay }) => [block, replay]));
    const traceOf: Present["traceOf"] = async ({ block, transaction }) => {
      const replay = replays.get(block)!();
      return replay.run(transaction, await replay.receiptOf(), (machine) => new Tracer(machine, this.branches));
    };
    const point = { start, genesis, blocks: [emptyBlock(cheats.block)], tests: [title] };
    const present = new Present(point, minedIn([...replays.keys()]), traceOf, this.branches, state);
    return {
      title,
      present,
      test: { address: chain.testContract, cheats: copyOf(cheats), nameOf: (selector) => chain.nameOf(selector) },
    };
  }
}

/** As forge tells them. */
function isInvariant(name: string): boolean {
  return /^(invariant|statefulFuzz)/.test(name);
}
