import { typeIdOf } from "../../../protocol/handle";
import type { World } from "../calls/world/world";
import type { Reader, Readout } from "./invariant";
import { type Exchange, StateReads } from "./state-reads";

const MOST_KEPT = 4096;

/**
 * Reads the states of a world. A client such as ethers takes longer for one read than the EVM does for a call, so the
 * invariant is not asked where it would get the answers that it has had before. A handle is only a name, so answers that
 * differ in nothing but the handles of made-up calls count as the same, as long as equal handles stay equal.
 */
export class Readouts implements Reader {
  private readonly reads: StateReads;
  /** By the accounts: the requests that the invariant made last. */
  private readonly requests = new Map<string, Exchange[]>();
  private readonly known = new Map<string, { readout: Readout; handles: bigint[] }>();

  constructor(
    /** Its `reads` answer requests from the state that is to be read. */
    private readonly read: (reads: StateReads, accounts: string[]) => Promise<Readout>,
    private readonly world: World,
  ) {
    this.reads = new StateReads(world);
  }

  get touched(): Set<string> {
    return this.reads.touched;
  }

  async of(accounts: string[]): Promise<Readout> {
    const { reads, requests, known } = this;
    const key = accounts.join();
    const expected: Exchange[] = [];
    for (const request of requests.get(key) ?? []) expected.push({ ...request, result: await reads.resultOf(request) });
    const { pattern, handles } = this.patternOf(key, expected);
    const earlier = known.get(pattern);
    if (earlier !== undefined) return renamed(earlier.readout, earlier.handles, handles);

    reads.restart();
    const readout = await this.read(reads, accounts);
    const actual = this.patternOf(key, reads.exchanges);
    if (known.size === MOST_KEPT) known.clear();
    known.set(actual.pattern, { readout, handles: actual.handles });
    requests.set(key, reads.exchanges);
    return readout;
  }

  /** The exchanges as one text, with a number for each handle of a made-up call that no request names. */
  private patternOf(key: string, exchanges: Exchange[]): { pattern: string; handles: bigint[] } {
    const made = new Set(this.world.madeUp.flatMap(({ trace }) => trace.operations.map(({ handle }) => handle)));
    const asked = JSON.stringify(exchanges.map(({ method, params }) => [method, params]));
    const handles: bigint[] = [];
    const numbered = (hex: string): string => {
      const word = BigInt(`0x${hex}`);
      if (!made.has(word) || asked.includes(hex)) return hex;
      if (!handles.includes(word)) handles.push(word);
      return `(${handles.indexOf(word)} ${typeIdOf(word)})`;
    };
    const results = exchanges.map(({ result }) =>
      typeof result === "string" ? result.slice(2).replace(/.{64}/g, numbered) : JSON.stringify(result),
    );
    return { pattern: [key, asked, ...results].join("\n"), handles };
  }
}

function renamed(readout: Readout, old: bigint[], others: bigint[]): Readout {
  const names = new Map(old.map((handle, at) => [handle, others[at]]));
  const nameOf = (handle: bigint): bigint => names.get(handle) ?? handle;
  return {
    handles: readout.handles.map(nameOf),
    valuesWith: (valueOf) => readout.valuesWith((handle) => valueOf(nameOf(handle))),
  };
}
