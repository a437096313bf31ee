import type { Branches } from "../../check/engines/calls/world/branches";
import type { Execution } from "../../check/engines/calls/world/execution";
import { placeOfLastChoice } from "../../check/engines/calls/world/stops";
import { type SlotUse, Tracer } from "../../check/engines/calls/world/tracer";
import type { World } from "../../check/engines/calls/world/world";
import type { Invariant, Reader, Readout, Transition } from "../../check/engines/invariants/invariant";
import { Frame } from "../../replay/evm/frame";
import type { Site } from "../../replay/site";
import type { Position } from "../../sources/source-map";
import { contains } from "../../sources/span";
import type { Definition } from "../../sources/syntax/outline";
import { InvariantMachine, type TestContract } from "./invariant-machine";

export type InvariantFunction = Definition & Position;

export interface Failure {
  fn: InvariantFunction;
  reason: string;
  site: Site;
  /** An account whose entry the last call has changed, where the function reads only those of others. */
  overlooked?: string;
}

type Verdict = Readout & { failure?: Failure };

/** Some of a test contract's `invariant_…` functions, as the search asks them. */
export class SolidityInvariants implements Invariant<Failure> {
  constructor(
    private readonly test: TestContract,
    private readonly functions: InvariantFunction[],
    private readonly branches: Branches,
  ) {}

  readerOn(world: World): Reader {
    const touched = new Set<string>();
    return { touched, of: () => this.read(world, touched) };
  }

  /** One that failed before the call too is not that call's doing. */
  failureOf({ after, before }: Transition): Failure | undefined {
    return (before as Verdict | undefined)?.failure ? undefined : (after as Verdict).failure;
  }

  async failsIn(world: World): Promise<boolean> {
    for (const { selector } of this.functions)
      if ((await new InvariantMachine(world, this.test).runFunction(`0x${selector}`)).failure !== undefined)
        return true;
    return false;
  }

  isDoubtful({ overlooked }: Failure): boolean {
    return overlooked !== undefined;
  }

  failureIn(error: unknown): never {
    throw error;
  }

  /** Runs one function slowly, to see what it reads and where it stops. */
  async study(fn: InvariantFunction, world: World): Promise<{ trace: Tracer; site: Site; failure?: string }> {
    const machine = new InvariantMachine(world, this.test);
    const trace = new Tracer(machine, this.branches);
    let root: Frame | undefined;
    machine.observer = {
      call: (message, run) => trace.call(message, (frame) => run(frame.depth === 0 ? (root = frame) : frame)),
      storing: () => undefined,
      loaded: (...load) => trace.loaded(...load),
    };
    const { failure } = await machine.runFunction(`0x${fn.selector}`);
    root!.trail!.length = machine.failedAt ?? root!.trail!.length;
    const { source, start, name } = fn;
    const { stack } = placeOfLastChoice(root!, world.sources);
    const span = stack.find((each) => each.source === source && contains(fn, each)) ?? {
      start,
      end: start + `function ${name}`.length,
    };
    return { trace, failure, site: { location: source.locate(span.start), source, offset: span.start, span } };
  }

  private async read(world: World, touched: Set<string>): Promise<Verdict> {
    const words: bigint[] = [];
    let failure: Failure | undefined;
    for (const fn of this.functions) {
      const machine = new InvariantMachine(world, this.test);
      machine.observer = {
        call: (message, run) => (touched.add(message.address), run(new Frame(message))),
        storing: () => undefined,
        loaded: (_, __, word) => (words.push(word), 0),
      };
      const { failure: reason } = await machine.runFunction(`0x${fn.selector}`);
      for (const key of machine.peeked) {
        touched.add(key.slice(0, 42));
        words.push(await world.state.load(key));
      }
      if (machine.lookedAt.size > 0)
        for (const address of machine.warm) if (address.length === 42) words.push(await world.state.balance(address));
      if (reason === undefined || (failure && !this.isDoubtful(failure))) continue;
      const { trace, site } = await this.study(fn, world);
      failure = { fn, reason, site, overlooked: overlookedIn(world.madeUp.at(-1), trace) };
    }
    const handles = [...new Set(words)].filter((word) => world.state.isHandle(word));
    return { handles, valuesWith: () => words, failure };
  }
}

/**
 * A sum over alice and bob fails as soon as carol makes a deposit, which is no bug. It is one if carol has changed what
 * alice has.
 */
function overlookedIn(last: Execution | undefined, invariant: Tracer): string | undefined {
  if (last === undefined) return undefined;
  const entriesOf = (uses: SlotUse[], { paths }: Tracer): Array<{ variable: string; account: string }> =>
    uses.flatMap((use) => {
      const { variable, accounts } = paths.of(use);
      return accounts.length === 0 ? [] : { variable: `${use.address} ${variable}`, account: accounts[0] };
    });
  const read = entriesOf(invariant.loads, invariant);
  const written = entriesOf([...last.trace.writes.values()], last.trace).filter(({ variable }) =>
    read.some((each) => each.variable === variable),
  );
  const isRead = (account: string): boolean => read.some((each) => each.account === account);
  if (!isRead(last.call!.from) && written.some(({ account }) => isRead(account))) return undefined;
  return written.find(({ account }) => !isRead(account))?.account;
}
