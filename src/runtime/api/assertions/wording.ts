import { getAddress } from "ethers";
import type { Transaction } from "../../../mocks/events/task-events";
import type { Sent } from "../../../mocks/events/chain-index";
import type { Entry } from "../../../replay/past";
import { type Provider, rpc } from "../../../mocks/rpc";
import { isSameAddress } from "../../../protocol/addresses";
import { typeOf } from "../../../protocol/handle";
import { solidityName } from "../../../protocol/operations";
import { decodePlaintext, type Plaintext } from "../../../protocol/plaintext";
import { printable } from "../../../protocol/text";
import type { Act } from "../../../sources/act";
import type { Host } from "../../host";
import { contractNames } from "../../project/artifact-index";
import { callNamer } from "../../project/call-names";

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
  private readonly nameOf;

  constructor(
    host: Host,
    private readonly provider: Provider,
  ) {
    this.names = contractNames(host, provider);
    this.nameOf = callNamer(host.artifacts, provider);
  }

  /** `the input of Staking.stake from 0x7099… in block 5` */
  async origin(entry: Entry): Promise<string> {
    const { kind, name, handle, transaction, senders, isConstant } = entry;
    if (kind === "given" || transaction === undefined) {
      if (isConstant) return "a constant";
      return kind === "input" ? "an input" : "a value from before the fork or from setPlaintext";
    }
    const call = await this.call(transaction, senders[0]);
    if (kind !== "input") {
      const line = await this.lineOf(entry);
      return `the result of ${solidityName(name, handle)} in ${call}${line ? ` (${line})` : ""}`;
    }
    const { inputs } = transaction;
    const position = inputs.indexOf(handle) + 1;
    if (position === 0) return `an input that was first used in ${call}`;
    return `${inputs.length === 1 ? "the input" : `input ${position} of the ${inputs.length}`} of ${call}`;
  }

  /** `Staking.stake from 0x7099… in block 5` */
  async call({ hash, block }: Sent, sender?: string): Promise<string> {
    const transaction = await rpc<Transaction>(this.provider, "eth_getTransactionByHash", hash);
    return `${await this.nameOf(transaction)} from ${sender ?? getAddress(transaction.from)} in block ${block}`;
  }

  /** The line at which the transaction that made a value did so, or granted it to this account. */
  async lineOf({ handle, transaction }: Entry, reader?: string): Promise<string | undefined> {
    const acts = transaction === undefined ? [] : await this.names.actsOf(transaction.hash);
    const isIt = ({ kind, account }: Act): boolean => (reader ? isSameAddress(account, reader) : kind === "made");
    const location = acts.find((act) => act.handle === handle && isIt(act))?.location;
    return location && printable(`${location.file}:${location.line}`);
  }
}
