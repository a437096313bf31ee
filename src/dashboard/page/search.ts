import { isTooSmallForHandle, readUint256, toWord } from "../../protocol/handle";
import type { LoggedRead } from "../chain/read-log";
import type { LoggedTransaction } from "../chain/transaction-log";
import type { KeptVariable } from "../chain/variables";

/** Which entries a search leaves. An empty one leaves all. */
export class Search {
  /** The text as a handle or a hash, in hex or decimal, if it is long enough for one. */
  readonly word?: bigint;
  private readonly text: string;

  constructor(text: string) {
    this.text = text.toLowerCase();
    // The SDK's requests have a handle in hex with no 0x.
    const number = readUint256(/^[0-9a-f]{64}$/.test(this.text) ? `0x${this.text}` : this.text);
    this.word = number === undefined || isTooSmallForHandle(number) ? undefined : number;
  }

  variable = ({ handle, name, contract, address, accounts }: KeptVariable): boolean =>
    handle === this.word || this.isIn(`${contract}.${name}`, address, ...accounts);

  transaction = ({ title, from, hash, report }: LoggedTransaction): boolean =>
    this.word === undefined
      ? this.isIn(title, from, hash)
      : hash === toWord(this.word) ||
        (report?.kinds[0]?.nodes.some(({ handles }) => handles.includes(this.word!)) ?? false);

  read = ({ handle, reader, issuer, outcome }: LoggedRead): boolean =>
    handle === this.word ||
    this.isIn(reader, issuer, ...(outcome?.holders.map(({ contract, name }) => `${contract}.${name}`) ?? []));

  /** An address or a hash counts only from its start, or any digit would match most of them. */
  private isIn(...texts: Array<string | undefined>): boolean {
    const has = (text = ""): boolean =>
      text.startsWith("0x") ? text.startsWith(this.text) : text.toLowerCase().includes(this.text);
    return this.text === "" || texts.some(has);
  }
}
