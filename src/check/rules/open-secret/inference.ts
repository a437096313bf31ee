import { Circuit, type Step, type StepOf } from "../../../circuit/circuit";
import { otherCases } from "../../../circuit/inference";
import { Inquiry, unlessGivenUp } from "../../../circuit/inquiry";
import { circuitGiven } from "../../../circuit/settled";
import { bitsOf, FheTypes } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { Execution } from "../../engines/calls/world/execution";
import type { Tracer } from "../../engines/calls/world/tracer";
import type { World } from "../../engines/calls/world/world";
import type { Attack } from "../attacks/attack";

type Makers = Map<bigint, Tracer["operations"][number] | undefined>;

/** A value that no constant in a contract is likely to be near. */
const USUAL = 0x9e3779b97f4a7c15n;
const LIMITS = { effort: 2_000_000, milliseconds: 10_000 };
/** The latest public values, which may help to work another out. */
const MOST_PUBLIC = 16;

/** What an attacker knows, and what follows from that, as `secretFrom` has it. */
export class Knowledge {
  /** What it has encrypted, may read, or finds in public, before the last call's grants and with them. */
  private readonly before: Set<bigint>;
  private readonly after: Set<bigint>;
  private readonly makers: Makers;

  constructor(
    { calls, last, own }: Attack,
    private readonly world: World,
  ) {
    const { provenance } = world;
    const inputs = calls.flatMap(({ trace }) =>
      trace.operations.flatMap(({ name, handle }) => (name === "input" ? handle : [])),
    );
    const read = calls.slice(0, -1).flatMap((call) => readingsIn(call, own).map(({ handle }) => handle));
    const given = readingsIn(last, own).map(({ handle }) => handle);
    this.makers = provenance.secretsBehind(
      [...given, ...read, ...[...provenance.published].slice(-MOST_PUBLIC)],
      last.trace.operations,
    );
    const published = [...this.makers.keys()].filter((handle) => provenance.published.has(handle));
    this.before = new Set([...inputs, ...read, ...published].filter((handle) => this.makers.has(handle)));
    this.after = new Set([...this.before, ...given]);
  }

  /**
   * Whether the last call lets it work a secret out exactly. That must be so for a usual value too: a transfer of 1 that
   * has failed tells a balance of 0, and nothing of any other.
   */
  async comesToKnow(secret: bigint): Promise<boolean> {
    if (this.before.has(secret)) return false;
    const isLearned = this.after.has(secret) || (await isDecided(secret, this.withUsual(secret), this.after));
    return isLearned && !(await isDecided(secret, this.stepOf, this.before));
  }

  private readonly stepOf = (handle: bigint): Step => {
    const { name = "earlier", operands = [] } = this.makers.get(handle) ?? {};
    const isFree =
      name === "input" || name === "random" || (name === "earlier" && this.world.provenance.secrets.has(handle));
    return { name, handle, operands, isFree, value: this.world.state.plaintextOf(handle) ?? 0n };
  };

  private withUsual(secret: bigint): StepOf {
    const cut = (handle: bigint): Step =>
      handle === secret ? { ...this.stepOf(handle), name: "input", operands: [], isFree: true } : this.stepOf(handle);
    const circuit = new Circuit([secret, ...this.after], cut);
    const usual = BigInt.asUintN(
      Math.ceil(bitsOf(typeOf(secret)) / 2) - Number(typeOf(secret) !== FheTypes.Bool),
      USUAL,
    );
    const values = circuit.compute(new Map([[circuit.indexOf(secret), usual]]));
    return (handle) => ({ ...cut(handle), value: values[circuit.indexOf(handle)] });
  }
}

/** The grants of a call that let these accounts read something. */
export function readingsIn({ trace }: Pick<Execution, "trace">, own: string[]): Tracer["grants"] {
  return trace.grants.filter(({ kind, account = own[0] }) => kind !== "transient" && own.includes(account));
}

async function isDecided(secret: bigint, stepOf: StepOf, known: Set<bigint>): Promise<boolean> {
  const circuit = circuitGiven([secret], stepOf, known);
  const others = await unlessGivenUp(otherCases(circuit, circuit.indexOf(secret), new Inquiry(LIMITS)), () => {
    throw new NotReplayed("the solver gave up on whether it gives a secret away");
  });
  return others.length === 0;
}
