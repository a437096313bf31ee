import { id, recoverAddress, ripemd160, sha256, zeroPadValue } from "ethers";
import type { Provider } from "../../../../mocks/rpc";
import { Chain, type ChainFeature } from "../../../../replay/evm/chain";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import type { Genesis } from "../../../model/test-end";
import { type Signatures, signaturesOn } from "./signatures";

/** The tests' chains have gone back to other blocks, or have ended with their process. */
export const NO_PROVIDER: Provider = {
  request: ({ method }) => Promise.reject(new NotReplayed(`it needs ${method}, and the tests' chain is gone`)),
};

const ECRECOVER = 1;
const PRECOMPILES: Record<number, ((data: string) => string) | undefined> = {
  [ECRECOVER]: recover,
  2: sha256,
  3: (data) => zeroPadValue(ripemd160(data), 32),
};

/** Answers as a test's chain did, or would have. */
export class OfflineChain extends Chain {
  /** What the chain answered to the tests' transactions, and what has been computed since. */
  override answers = new Map<string, string | undefined>();

  readonly signatures: Signatures;

  /** @param live The chain itself, if it is still there. */
  constructor(
    readonly genesis: Genesis,
    private readonly live?: Chain,
  ) {
    super(NO_PROVIDER);
    this.signatures = signaturesOn(Number(genesis.chainId));
  }

  override async id(): Promise<bigint> {
    return this.genesis.chainId;
  }

  override async has(feature: ChainFeature): Promise<boolean> {
    return this.genesis.features[feature];
  }

  override async call(to: string | undefined, data: string): Promise<string | undefined> {
    const own = Number(to) === ECRECOVER ? this.signatures.signerOf(data) : undefined;
    if (own !== undefined) return own;
    const key = `${to}${data}`;
    const compute = PRECOMPILES[Number(to)];
    if (!this.answers.has(key) && compute !== undefined) this.answers.set(key, compute(data));
    if (!this.answers.has(key) && this.live) this.answers.set(key, await this.live.call(to, data));
    if (this.answers.has(key)) return this.answers.get(key);
    throw new NotReplayed(`it uses precompile 0x${Number(to).toString(16)}, which only a chain can run`);
  }

  override async blockHash(number: bigint): Promise<string> {
    return this.answers.get(String(number)) ?? id(String(number));
  }
}

function recover(data: string): string {
  const input = data.slice(2, 258).padEnd(256, "0");
  const [digest, v, r, s] = [0, 64, 128, 192].map((at) => `0x${input.slice(at, at + 64)}`);
  if (BigInt(v) !== 27n && BigInt(v) !== 28n) return "0x";
  try {
    return zeroPadValue(recoverAddress(digest, { r, s, v: Number(v) }), 32);
  } catch {
    return "0x";
  }
}
