import { edgeCases, uniformCases } from "../../../circuit/aiming";
import { type Case, Circuit, type Step, type Values } from "../../../circuit/circuit";
import type { Draws } from "../../../circuit/draws";
import { Inquiry, unlessGivenUp } from "../../../circuit/inquiry";
import { cases } from "../../../circuit/search";
import { shrink } from "../../../circuit/shrink";
import { equals } from "../../../circuit/smt";
import { type Call, leavesOf } from "../../facts/abi/calls";
import { firstOperationsIn } from "../calls/search/coverage";
import { INVARIANTS } from "../calls/search/weights";
import { withInputs } from "../calls/shrinking";
import { inputsOf } from "../calls/world/encoding";
import type { Execution } from "../calls/world/execution";
import type { World } from "../calls/world/world";
import type { Invariant, Transition, ValueOf } from "./invariant";
import type { InvariantOracle } from "./oracle";

/** Tries a world's made-up calls on other encrypted inputs, without the EVM. */
export class InputTrials<Failure> {
  /** How often the solver has been asked about each test for equality, or `Infinity` once that has gone both ways. */
  private readonly questions = new Map<string, number>();
  private readonly outcomes = new Map<string, Set<bigint>>();
  private readonly inquiry = new Inquiry(INVARIANTS.solver);

  constructor(
    private readonly invariant: Invariant<Failure>,
    private readonly oracle: InvariantOracle<Failure>,
    private readonly world: World,
    private readonly draws: Draws,
  ) {}

  /**
   * Gives the calls with inputs on which the invariant seems to fail, up to the one after which it does.
   * @param first The index of the first call whose state is judged.
   */
  async breaking(first: number): Promise<Call[] | undefined> {
    if (this.invariant.failsIn !== undefined) return this.breakingLastState();
    const { madeUp } = this.world;
    const calls = madeUp.map(({ call }) => call!);
    const judged = madeUp.flatMap((sent, at) => {
      const transition = at >= first ? this.oracle.transitionOf(sent) : undefined;
      return transition ? { at, transition, handles: handlesIn(transition) } : [];
    });
    const circuit = this.circuitOf(
      madeUp,
      judged.flatMap(({ handles }) => handles),
    );
    const states = judged
      .map((each) => ({
        ...each,
        gates: each.handles.map((handle) => circuit.indexOf(handle)).filter((at) => circuit.gates[at].varies),
      }))
      .filter(({ gates }) => gates.length > 0);
    if (states.length === 0) return undefined;

    const tests = this.equalitiesIn(madeUp, circuit);
    const failingAt = (values: Values): number | undefined => {
      for (const [key, gate] of tests) this.outcomes.get(key)!.add(values[gate]);
      const valueOf: ValueOf = (handle) => values[circuit.indexOf(handle)];
      return states.find(
        ({ gates, transition }) =>
          gates.some((gate) => values[gate] !== circuit.values[gate]) && this.invariant.failureOf(transition, valueOf),
      )?.at;
    };
    const fails = ({ values }: Case): boolean => failingAt(values) !== undefined;
    const found = this.searched(circuit, fails) ?? (await this.solved(circuit, tests, fails));
    const least = found && shrink(circuit, found.changes, (values) => failingAt(values) !== undefined);
    if (least === undefined) return undefined;
    return withCase(calls.slice(0, failingAt(least.values)! + 1), circuit, least);
  }

  /** For an invariant that takes the EVM: it gets fewer cases, each put behind the handles of the state as it is. */
  private async breakingLastState(): Promise<Call[] | undefined> {
    const { madeUp, state } = this.world;
    const handles = (madeUp.length > 0 && this.oracle.transitionOf(madeUp.at(-1)!)?.after.handles) || [];
    const circuit = this.circuitOf(madeUp, handles);
    const gates = handles.map((handle) => circuit.indexOf(handle)).filter((at) => circuit.gates[at].varies);
    if (gates.length === 0) return undefined;

    const tests = this.equalitiesIn(madeUp, circuit);
    const tried = new Set([gates.map((gate) => circuit.values[gate]).join()]);
    const fails = async ({ values }: Case): Promise<boolean> => {
      for (const [key, gate] of tests) this.outcomes.get(key)!.add(values[gate]);
      if (tried.size === tried.add(gates.map((gate) => values[gate]).join()).size) return false;
      const checkpoint = state.journal.checkpoint();
      for (const gate of gates) state.setPlaintext(circuit.gates[gate].handle, values[gate]);
      return this.invariant.failsIn!(this.world).finally(() => state.journal.revertTo(checkpoint));
    };
    const calls = madeUp.map(({ call }) => call!);
    for (const found of this.casesOf(circuit, INVARIANTS.mostRunsInTheEvm))
      if (await fails(found)) return withCase(calls, circuit, found);
    const found = await this.solved(circuit, tests, fails);
    return found && withCase(calls, circuit, found);
  }

  private searched(circuit: Circuit, fails: (found: Case) => boolean): Case | undefined {
    for (const found of this.casesOf(circuit, INVARIANTS.mostRuns)) if (fails(found)) return found;
    return undefined;
  }

  private *casesOf(circuit: Circuit, mostRuns: number): Generator<Case> {
    const runs = Math.min(INVARIANTS.runsAnInput * circuit.free.length, mostRuns);
    const seed = this.draws.below(2 ** 32);
    const inputs = this.world.madeUp.flatMap(({ call }) => [...inputsOf(call!).keys()]);
    const leaves = inputs.filter((handle) => circuit.has(handle)).map((handle) => circuit.indexOf(handle));
    const aimed = { runs: INVARIANTS.aimedRuns, seed };
    yield* edgeCases(circuit, leaves, aimed);
    yield* cases(circuit, { runs, seed });
    yield* uniformCases(circuit, [leaves], aimed);
  }

  /** An equality can hinge on one value in 2⁶⁴, which no guess finds behind a product. The search goes on from that value. */
  private async solved(
    circuit: Circuit,
    tests: Map<string, number>,
    fails: (found: Case) => boolean | Promise<boolean>,
  ): Promise<Case | undefined> {
    for (const [key, gate] of tests) {
      const wanted = 1n - circuit.values[gate];
      const asked = this.questions.get(key) ?? 0;
      // The rarer outcome must be tried in later states too, where it may matter more.
      const isRare = this.questions.has(key) || !this.outcomes.get(key)!.has(wanted);
      if (!isRare || asked >= INVARIANTS.questions) continue;
      this.questions.set(key, asked + 1);
      const turned = await unlessGivenUp(this.inquiry.find(circuit, equals(circuit, gate, wanted)), () => undefined);
      if (turned !== undefined && (await fails(turned))) return turned;
    }
    return undefined;
  }

  /** The gates of `eq` and `ne` that an input can turn, each by its function and its place there. */
  private equalitiesIn(madeUp: Execution[], circuit: Circuit): Map<string, number> {
    const tests = new Map<string, number>();
    for (const sent of madeUp) {
      for (const [index, { name, handle }] of firstOperationsIn(sent).entries()) {
        if (!/^(eq|ne)$/.test(name) || !circuit.has(handle) || !circuit.gates[circuit.indexOf(handle)].varies) continue;
        const key = `${sent.call!.fn.id} ${index}`;
        tests.set(key, circuit.indexOf(handle));
        if (!this.outcomes.has(key)) this.outcomes.set(key, new Set());
      }
    }
    return tests;
  }

  /** Only the made-up inputs may vary. What a contract has read in the clear must stay, as it may have gone by that. */
  private circuitOf(madeUp: Execution[], roots: bigint[]): Circuit {
    const { state } = this.world;
    const makers = new Map(madeUp.flatMap(({ trace }) => trace.operations).map((each) => [each.handle, each]));
    const inputs = new Set(madeUp.flatMap(({ call }) => [...inputsOf(call!).keys()]));
    const stepOf = (handle: bigint): Step => {
      const { name = "earlier", operands = [] } = makers.get(handle) ?? {};
      return { name, handle, operands, value: state.plaintextOf(handle) ?? 0n, isFree: inputs.has(handle) };
    };
    return new Circuit(
      roots,
      stepOf,
      madeUp.flatMap(({ trace }) => trace.decrypted),
    );
  }
}

function withCase(calls: Call[], { gates }: Circuit, { changes }: Case): Call[] {
  const inputs = new Map([...changes].map(([leaf, value]) => [gates[leaf].handle, value]));
  return calls.map((call) => withInputs(call, inputs));
}

function handlesIn({ after, before, call }: Transition): bigint[] {
  return [...new Set([...after.handles, ...(before?.handles ?? []), ...(call ? handlesGiven(call) : [])])];
}

/** Its inputs, and the handles among its arguments. */
function handlesGiven(call: Call): bigint[] {
  const passed = leavesOf(call.args).flatMap((leaf) =>
    leaf.kind === "word" && leaf.shape.encrypted !== undefined && leaf.word !== 0n ? leaf.word : [],
  );
  return [...inputsOf(call).keys(), ...passed];
}
