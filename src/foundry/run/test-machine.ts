import { shortAddress } from "../../protocol/short-address";
import { Frame } from "../../replay/evm/frame";
import { type Call, type Creation, type Outcome, toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { mayBePrecompile } from "../../replay/evm/precompiles";
import { slotKey } from "../../replay/evm/state";
import { selectorOf, TASK_MANAGER } from "../../replay/recording/task-manager";
import { functionName } from "../../sources/function-name";
import { type Arena, isDeployment, subtreeAt, type TracedCall, VM } from "../trace";
import { applyCheatcode, LOAD, WITHOUT_EFFECT } from "./cheatcodes";
import { CheatingMachine, CONSOLE } from "./cheating-machine";
import type { TestChain } from "./test-chain";
import { cheatcodesIn } from "./testers";

/** Forge has run the test to its end, so nothing but a difference from its trace needs to stop it here. */
const GAS = 2 ** 31;
const MOST_STEPS = 10 ** 9;
const ACTIVE_FORK = selectorOf("activeFork()");

/** The trace of a test that failed may end before the test's code does. */
export class TraceEnded extends NotReplayed {}

/**
 * Runs one of forge's own calls again, as `setUp` or a test, and holds each call in it to forge's trace. A cheatcode gets
 * the answer that it got then. A call from the test's code to a contract is handed to the chain as a transaction.
 */
export class TestMachine extends CheatingMachine {
  /** The index of the next call in the trace. */
  private next = 0;
  /** Set within a transaction or a call that will revert, whose own calls are no transactions. */
  private isInside = false;
  /** The keys in transient storage that have been written since the test contract's latest call began. */
  private readonly recent = new Set<string>();

  constructor(
    private readonly chain: TestChain,
    private readonly arena: Arena,
    /** Whether forge has run each call of the test contract as a transaction. */
    private readonly isolates: boolean,
  ) {
    super(chain.state, chain.offline, chain.cheats, MOST_STEPS);
    this.observer = {
      call: (message, run) => run(new Frame(message)),
      storing: (_, { key, isTransient }) => void (isTransient ? this.recent.add(key) : chain.testers.noteStore(key)),
      loaded: () => 0,
    };
  }

  /** Throws `NotReplayed`. */
  async follow(): Promise<void> {
    const { trace } = this.arena[0];
    const { caller: sender, address, data } = trace;
    const call = { sender, address, value: BigInt(trace.value), gas: GAS };
    if (isDeployment(trace)) await this.construct(call, data);
    else await this.send(address, { ...call, kind: "call", isStatic: false, input: MarkedBytes.fromHex(data) });
    if (this.next < this.arena.length) throw this.differs("ended early");
  }

  protected override async cheatcode(call: Call): Promise<Outcome> {
    const { chain } = this;
    const { input, parent, sender: by } = call;
    const trace = this.take(VM, input.toHex());
    const answer = { ok: trace.success, output: MarkedBytes.fromHex(trace.output), gasLeft: call.gas };
    const selector = trace.data.slice(0, 10);
    if (!trace.success) return answer;
    if (selector === ACTIVE_FORK) throw new NotReplayed("it runs on a fork, whose state the checker cannot read");
    if (
      selector === LOAD &&
      chain.state.peek(slotKey(toAddress(input.word(4)), input.word(36))) !== BigInt(trace.output)
    )
      throw this.differs("read other storage with vm.load");
    if (await applyCheatcode(input, { cheats: this.cheats, state: chain.state, by, depth: parent!.depth }))
      return answer;
    if (trace.kind === "STATICCALL") return answer;

    const name = chain.nameOf(selector);
    if (/^snapshot(State)?$/.test(name)) chain.takeSnapshot(trace.output);
    else if (/^revertTo(State)?(AndDelete)?$/.test(name)) {
      if (Number(trace.output) === 1) await chain.restore(input.slice(4, 32).toHex());
    } else if (name === "deployCode") {
      const { address, value, data } = this.peek();
      await this.deploy({ sender: by, address, value: BigInt(value), gas: call.gas, parent }, data);
    } else if (!WITHOUT_EFFECT.test(name))
      throw new NotReplayed(`it uses vm.${name}, whose effect the checker does not model`);
    return answer;
  }

  protected override async send(target: string, call: Call): Promise<Outcome> {
    const index = this.next;
    // Nothing depends on what is logged, which may be the gas that is left.
    const trace = this.take(target, target === CONSOLE ? undefined : call.input.toHex());
    if (mayBePrecompile(target) && trace.success) this.chain.offline.answers.set(target + trace.data, trace.output);
    return this.enterTraced(index, call, () => super.send(target, call));
  }

  protected override async construct(call: Creation, code: string): Promise<Outcome & { created: string }> {
    const index = this.next;
    // The address depends on a salt and on nonces, which `isolate` moves.
    const { address } = this.take(undefined, code);
    const run = (): Promise<Outcome> => super.construct({ ...call, address }, code);
    return { ...(await this.enterTraced(index, { ...call, kind: "create", isStatic: false }, run)), created: address };
  }

  private async enterTraced(index: number, call: Omit<Call, "input">, run: () => Promise<Outcome>): Promise<Outcome> {
    const { chain, transient, recent, isInside } = this;
    const { trace } = this.arena[index];
    const isOwnCall = call.parent?.depth === 0 && call.kind !== "delegate" && !call.isStatic;
    const isIsolated = isOwnCall && this.isolates;
    if (isOwnCall) recent.clear();
    const endIsolation = isIsolated ? this.isolate() : undefined;

    const mayBeTransaction = !isInside && !call.isStatic && call.kind !== "delegate";
    const subtree = mayBeTransaction ? subtreeAt(this.arena, index) : [];
    const isTransaction =
      mayBeTransaction && !this.mockFor(trace.address, trace.data, call.value) && chain.testers.isTransaction(subtree);
    const isSettled =
      isTransaction &&
      (trace.success
        ? await chain.mine(subtree, call.sender, { all: transient, recent, origin: this.surroundings.transaction.from })
        : cheatcodesIn(subtree).length === 0);
    let outcome: Outcome;
    if (isSettled) {
      this.next = index + subtree.length;
      outcome = { ok: trace.success, output: MarkedBytes.fromHex(trace.output), gasLeft: call.gas };
      if (call.kind === "create") this.state.addNonce(call.sender);
    } else {
      if (
        isOwnCall &&
        !isIsolated &&
        !isTransaction &&
        trace.address === TASK_MANAGER &&
        trace.success &&
        transient.size > 0
      )
        await chain.tryAlone(trace, call.sender, this);
      // The calls of a test that fails are checked all the same.
      const isTest = call.parent === undefined && trace.address === chain.testContract;
      this.isInside ||= isTransaction || call.isStatic || !(trace.success || isTest);
      outcome = await run();
      this.isInside = isInside;
      if ((trace.success || !isTest) && !this.isAsTraced(outcome, trace))
        throw this.differs(`got another result from ${this.nameOf(trace)}`);
    }

    endIsolation?.();
    if (isIsolated && call.kind === "call") this.state.addNonce(call.sender);
    return outcome;
  }

  /** Forge starts such a call with no transient storage, and a gas price of zero. Gives a function that brings both back. */
  private isolate(): () => void {
    const { transient, cheats, surroundings } = this;
    const outer = new Map(transient);
    const { gasPrice } = cheats;
    transient.clear();
    cheats.gasPrice = surroundings.gasPrice = 0n;
    return () => {
      transient.clear();
      for (const [key, word] of outer) transient.set(key, word);
      cheats.gasPrice = surroundings.gasPrice = gasPrice;
    };
  }

  private isAsTraced({ ok, output }: Outcome, trace: TracedCall): boolean {
    return ok === trace.success && output.toHex() === trace.output;
  }

  /** The trace's next call, which must be this one. */
  private take(target: string | undefined, data: string | undefined): TracedCall {
    const trace = this.peek();
    const isSameTarget = target === undefined ? isDeployment(trace) : trace.address === target;
    if (!isSameTarget || (data !== undefined && data !== trace.data))
      throw this.differs(`made another call where forge made ${this.nameOf(trace)}`);
    this.next++;
    return trace;
  }

  private peek(): TracedCall {
    if (this.next === this.arena.length) throw new TraceEnded(this.differs("made more calls").message);
    return this.arena[this.next].trace;
  }

  private nameOf(trace: TracedCall): string {
    const { chain } = this;
    const { address, data } = trace;
    if (address === VM) return `vm.${chain.nameOf(data.slice(0, 10))}`;
    if (isDeployment(trace)) return `the deployment at ${shortAddress(address)}`;
    return functionName({ to: address, input: data }, [
      chain.sources.recognise(chain.state.peekCode(address))?.contract,
    ]);
  }

  private differs(how: string): NotReplayed {
    return new NotReplayed(`it went differently than under forge, and ${how}`);
  }
}
