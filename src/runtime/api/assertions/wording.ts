import { getAddress } from "ethers";
import type { Transaction } from "../../../mocks/blocks/mined";
import type { Provider } from "../../../mocks/rpc";
import { typeOf } from "../../../protocol/handle";
import { solidityName } from "../../../protocol/operations";
import { decodePlaintext, type Plaintext } from "../../../protocol/plaintext";
import { printable } from "../../../protocol/text";
import { type Act, Replays } from "../../../replay/acts";
import { Names } from "../../../replay/names";
import type { Past, PastValue } from "../../../replay/past";
import { projectSources } from "../../../sources/project-sources";
import type { Host } from "../../host";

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
  private readonly names: Names;

  constructor(
    private readonly host: Host,
    private readonly provider: Provider,
  ) {
    this.names = new Names(host, provider);
  }

  /** `the input of Staking.stake from 0x7099… in block 5` */
  async origin({ kind, name, handle, transaction, senders, isConstant }: PastValue): Promise<string> {
    if (kind === "given" || transaction === undefined) {
      if (isConstant) return "a constant";
      return kind === "input" ? "an input" : "a value from before the fork or from setPlaintext";
    }
    const call = await this.call(transaction, senders[0]);
    if (kind !== "input") {
      const line = await this.lineOf({ kind: "made", handle, transaction });
      return `the result of ${solidityName(name, handle)} in ${call}${line ? ` (${line})` : ""}`;
    }
    const { acts } = await (await Replays.of(this.provider)).inBlock(Number(transaction.blockNumber));
    const inputs = [
      ...new Set(
        acts
          .filter((act) => act.kind === "input" && act.transaction.hash === transaction.hash)
          .map((act) => act.handle),
      ),
    ];
    const position = inputs.indexOf(handle) + 1;
    if (position === 0) return `an input that was first used in ${call}`;
    return `${inputs.length === 1 ? "the input" : `input ${position} of the ${inputs.length}`} of ${call}`;
  }

  /** `Staking.stake from 0x7099… in block 5` */
  async call(transaction: Transaction, sender = getAddress(transaction.from)): Promise<string> {
    return `${await this.names.call(transaction)} from ${sender} in block ${Number(transaction.blockNumber)}`;
  }

  async lineOf({ kind, handle, transaction, account }: Omit<Act, "by">): Promise<string | undefined> {
    const acts = await (await Replays.of(this.provider, projectSources(this.host))).actsOn(handle, transaction);
    const location = acts.find((act) => act.kind === kind && act.account === account)?.location;
    return location && printable(`${location.file}:${location.line}`);
  }

  /**
   * Says what an answer does not rest on, as a pass would otherwise claim too much.
   * @param asksForSenders Whether it matters who encrypted an input.
   */
  async warnOfGaps(assertion: string, { values, unseen }: Past, asksForSenders: boolean): Promise<void> {
    const warn = (...lines: string[]): void => console.warn(`Warning: ${assertion} ${lines.join("\n")}`);
    if (unseen.length > 0) {
      warn(
        "knows only the operations of these transactions, and not their inputs, transient grants or verified decryptions:",
        ...(await linesFor(unseen, async ({ transaction, reason }) => `${await this.call(transaction)}: ${reason}`)),
      );
    }
    const assumed = [...values.values()].filter(({ isAssumed }) => isAssumed && asksForSenders);
    if (assumed.length > 0) {
      warn(
        "cannot tell who encrypted these inputs, and takes the sender of each transaction for that account:",
        ...(await linesFor(assumed, (input) => this.origin(input))),
        "An input for a contract does not say who made it. The built-in client notes that: client.encrypt(items, { sender }).",
      );
    }
  }
}
