import { emptyBlock } from "../../check/engines/calls/starting-points";
import { SPARE_ACCOUNTS } from "../../check/engines/calls/world/actors";
import { Branches } from "../../check/engines/calls/world/branches";
import { OfflineState } from "../../check/engines/calls/world/offline-state";
import { Tracer } from "../../check/engines/calls/world/tracer";
import { minedIn } from "../../check/engines/invariants/chain-history";
import { Present } from "../../check/engines/invariants/present";
import type { Collector } from "../../check/model/collector";
import { type CompiledContract, definitionsOf } from "../../sources/compiled-code";
import type { ProjectSources } from "../../sources/project-sources";
import { copyOf } from "../run/cheatcodes";
import { codesFor } from "../run/mocked-calls";
import type { TestChain } from "../run/test-chain";
import { type TestResult, titleOf } from "../trace";
import type { TestContract } from "./invariant-machine";
import type { InvariantFunction } from "./solidity-invariants";

/** The state after `setUp`, or after one test. */
export interface Start {
  title: string;
  /** The test's function. */
  after?: string;
  test: TestContract;
  present: Present;
}

/** A test contract that has invariants. */
export interface Subject {
  contract: CompiledContract;
  isolates: boolean;
  functions: InvariantFunction[];
  starts: Start[];
  handlers: Set<string>;
  /** By `slotKey`: what its tests and handlers keep of their own calls. */
  ghosts: Set<string>;
}

/** Of one contract. Each takes a copy of the state, and a search of its own. */
const MOST_TESTS = 16;
/** As forge tells them. */
const INVARIANT = /^(invariant|statefulFuzz)/;

/** Gathers, while the tests are followed, the invariants that forge has run and the states to search from. */
export class Subjects {
  readonly all = new Set<Subject>();
  private current?: Subject;
  private readonly branches: Branches;

  constructor(
    sources: ProjectSources,
    private readonly collector: Collector,
  ) {
    this.branches = new Branches(sources);
  }

  async noteSetUp(chain: TestChain, title: string, isolates: boolean, contract?: CompiledContract): Promise<void> {
    const { ever: handlers, ghosts } = chain.testers;
    this.current = undefined;
    if (contract && definitionsOf(contract).some(({ name, selector }) => selector && INVARIANT.test(name)))
      this.current = {
        contract,
        isolates,
        functions: [],
        starts: [await this.startOf(chain, title)],
        handlers,
        ghosts,
      };
  }

  /** @param isSound Whether it has passed, and been followed to its end. */
  async noteTest(chain: TestChain, result: TestResult, isSound: boolean): Promise<void> {
    const { current } = this;
    const name = result.signature.replace(/\(\)$/, "");
    const fn = current && definitionsOf(current.contract).find((each) => each.name === name && each.selector);
    if (current === undefined || fn === undefined) return;
    if (INVARIANT.test(name)) {
      current.functions.push(fn);
      this.all.add(current);
    } else if (isSound && !fn.isView) {
      const title = titleOf(result);
      // The written test is to call it as forge does, and not as a transaction.
      const isPublic = /^[^{]*\bpublic\b/.test(fn.source.textOf(fn));
      const reason = isPublic
        ? `only the first ${MOST_TESTS} tests of a contract are started from`
        : "that test is not public";
      if (isPublic && current.starts.length <= MOST_TESTS)
        current.starts.push({ ...(await this.startOf(chain, title)), after: name });
      else this.collector.addNotExplored(`The invariants of ${current.contract.name}, after a test`, reason, [title]);
    }
  }

  private async startOf(chain: TestChain, title: string): Promise<Start> {
    const { cheats, mined, offline, testers } = chain;
    const state = new OfflineState();
    const mocks = codesFor(cheats.mocks, (address) => chain.state.peekCode(address));
    await chain.state.copyTo(state, mocks);
    const genesis = {
      ...offline.genesis,
      accounts: [...offline.genesis.accounts, ...testers.present, ...SPARE_ACCOUNTS],
    };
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
