import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { mayBePrecompile } from "../../replay/evm/precompiles";
import { decodeTaskCall } from "../../replay/recording/task-calls";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { type CompiledContract, isOfTests } from "../../sources/compiled-code";
import type { ProjectSources } from "../../sources/project-sources";
import { type Arena, isDeployment, type TracedCall, VM } from "../trace";
import { FORK_SCOUT, INSTALLED } from "./installed";
import type { TestState } from "./test-state";

/**
 * The test contract, and the contracts of the tests that use cheatcodes, as a handler does. They stand for users: a call
 * of one is a part of the test, and a call from one is a transaction.
 */
export class Testers {
  /** Those that the state has now. Another test may put a contract of the project's at the same address. */
  readonly present = new Set<string>();
  readonly ever = new Set<string>();
  /** By `slotKey`: what they have noted of their own calls since this was last emptied. */
  readonly ghosts = new Set<string>();

  constructor(
    private readonly state: TestState,
    private readonly sources: ProjectSources,
  ) {}

  add(address: string): void {
    this.state.journal.add(this.present, address);
    this.ever.add(address);
  }

  noteStore(key: string): void {
    if (this.present.has(key.slice(0, 42))) this.ghosts.add(key);
  }

  /** A handler that needs no cheatcode is called in a transaction, as any contract is. */
  noteTransaction(calls: TracedCall[], stored: Iterable<string>): void {
    const [{ address }] = calls;
    const callsOn = calls.some(
      (each) => each.kind === "CALL" && each.caller === address && !INSTALLED.has(each.address),
    );
    const contract = callsOn && this.contractOf(calls[0]);
    if (contract && isOfTests(contract)) for (const key of stored) if (key.startsWith(address)) this.ghosts.add(key);
  }

  /** For a call from one of them, or from forge's fuzzer. */
  isTransaction(subtree: Arena): boolean {
    const [{ trace }] = subtree;
    const { address, data } = trace;
    const isPrecompile = !isDeployment(trace) && mayBePrecompile(address) && this.state.peekCode(address) === "0x";
    if (this.present.has(address) || isPrecompile) return false;
    // What a test computes by itself is its own affair, as are the mocks' helpers.
    if (address === TASK_MANAGER) return decodeTaskCall(MarkedBytes.fromHex(data))?.kind === "readings";
    if (INSTALLED.has(address)) return false;
    const cheatcodes = cheatcodesIn(subtree);
    if (cheatcodes.length === 0) return true;
    const contract = this.contractOf(trace);
    if (contract ? isOfTests(contract) : cheatcodes.some(({ caller }) => caller === address)) this.add(address);
    return !this.present.has(address);
  }

  /** Those that a transaction does not need the code of. Ether can go to a user too. */
  usersIn(subtree: Arena): string[] {
    const isCalled = (address: string): boolean =>
      subtree.some(({ trace, logs }) => trace.address === address && (trace.data !== "0x" || logs.length > 0));
    return [...this.present].filter((address) => !isCalled(address));
  }

  private contractOf(trace: TracedCall): CompiledContract | undefined {
    const { sources, state } = this;
    const code = isDeployment(trace)
      ? sources.recognise(trace.data, "creation")
      : sources.recognise(state.peekCode(trace.address));
    return code?.contract;
  }
}

/** Other than those that the mocks use. */
export function cheatcodesIn(subtree: Arena): TracedCall[] {
  return subtree
    .map(({ trace }) => trace)
    .filter(({ address, caller }) => address === VM && caller !== TASK_MANAGER && caller !== FORK_SCOUT);
}
