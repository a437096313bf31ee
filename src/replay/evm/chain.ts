import { blockAt } from "../../mocks/blocks/mined";
import { type Provider, rpc } from "../../mocks/rpc";

// Each is the code of a contract being created.
const PROBES = {
  /** PUSH0 CLZ */
  osaka: "0x5f1e",
  /** Returns one byte more than a contract may have. */
  unlimitedCode: "0x6160015ff3",
};

export type ChainFeature = keyof typeof PROBES;

/** What differs between chains. No method tells these, so each is tried when a replay first depends on it. */
export class Chain {
  /** Set by one who will run the same transactions again without the chain. It gets each result and block hash. */
  answers?: Map<string, string | undefined>;
  private chainId?: Promise<bigint>;
  private readonly features = new Map<string, Promise<boolean>>();

  constructor(readonly provider: Provider) {}

  id(): Promise<bigint> {
    return (this.chainId ??= rpc(this.provider, "eth_chainId").then(BigInt));
  }

  has(feature: ChainFeature): Promise<boolean> {
    if (!this.features.has(feature)) this.features.set(feature, this.call(undefined, PROBES[feature]).then(Boolean));
    return this.features.get(feature)!;
  }

  /** For calls that need no state. Gives nothing if it fails. */
  async call(to: string | undefined, data: string): Promise<string | undefined> {
    // Not on the block before the replayed one: Hardhat runs nothing on the last block of a chain that it has forked.
    const output = await rpc(this.provider, "eth_call", { to, data }, "latest").catch(() => undefined);
    this.answers?.set(`${to}${data}`, output);
    return output;
  }

  async blockHash(number: bigint): Promise<string> {
    const { hash } = await blockAt(this.provider, Number(number));
    this.answers?.set(String(number), hash);
    return hash;
  }
}
