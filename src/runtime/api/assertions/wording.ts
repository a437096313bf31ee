import { getAddress } from "ethers";
import { implementationOf } from "../../../errors/proxies";
import type { Transaction } from "../../../mocks/history";
import type { Sent } from "../../../mocks/past/chain-index";
import type { Entry } from "../../../mocks/past/past";
import { type Provider, rpc } from "../../../mocks/rpc";
import { typeOf } from "../../../protocol/handle";
import { solidityName } from "../../../protocol/operations";
import { decodePlaintext, type Plaintext } from "../../../protocol/plaintext";
import type { Host } from "../../host";
import { contractNames } from "../../project/artifact-index";

const MOST_LINES = 12;

/** As `unseal` gives it. The zero handle has no type, and is 0. */
export function plaintextOf(handle: bigint, value: bigint): Plaintext {
  return handle === 0n ? 0n : decodePlaintext(typeOf(handle), value);
}

/** An indented line for each of the first items, and a count of the rest. */
export async function linesFor<Item>(items: Item[], lineFor: (item: Item) => Promise<string>): Promise<string[]> {
  const lines = await Promise.all(items.slice(0, MOST_LINES).map(lineFor));
  if (items.length > MOST_LINES) lines.push(`… and ${items.length - MOST_LINES} more`);
  return lines.map((line) => `  ${line}`);
}

/** Says where values came from, in the names of the project's contracts. */
export class Wording {
  private readonly names;

  constructor(
    host: Host,
    private readonly provider: Provider,
  ) {
    this.names = contractNames(host, provider);
  }

  /** `the input of Staking.stake from 0x7099… in block 5` */
  async origin({ kind, name, handle, transaction, senders, isConstant }: Entry): Promise<string> {
    if (kind === "given" || transaction === undefined) {
      if (isConstant) return "a constant";
      return kind === "input" ? "an input" : "a value from before the fork or from setPlaintext";
    }
    const call = await this.call(transaction, senders[0]);
    if (kind !== "input") return `the result of ${solidityName(name, handle)} in ${call}`;
    const { inputs } = transaction;
    const position = inputs.indexOf(handle) + 1;
    if (position === 0) return `an input that was first used in ${call}`;
    return `${inputs.length === 1 ? "the input" : `input ${position} of the ${inputs.length}`} of ${call}`;
  }

  /** `Staking.stake from 0x7099… in block 5` */
  async call({ hash, block }: Sent, sender?: string): Promise<string> {
    const transaction = await rpc<Transaction>(this.provider, "eth_getTransactionByHash", hash);
    return `${await this.functionOf(transaction)} from ${sender ?? getAddress(transaction.from)} in block ${block}`;
  }

  private async functionOf({ to, input }: Transaction): Promise<string> {
    const { names } = this;
    if (!to) return `the constructor of ${(await names.contractCreatedBy(input)) ?? "a contract"}`;
    const code = await implementationOf(this.provider, to);
    const [contract, name] = [await names.contractAt(code), await names.functionCalled(code, input)];
    return name === undefined ? `a call of ${contract ?? getAddress(to)}` : `${contract}.${name}`;
  }
}
