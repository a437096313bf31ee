import { type Markup, markup } from "../../check/report/page/markup";
import { abbreviate, isTooSmallForHandle, readUint256, toWord } from "../../protocol/handle";
import type { Follower } from "../chain/follower";
import type { Mentions } from "../chain/mentions";

/** `0x7099…79C8`, which may follow a name. */
const SHORT_HEX = /^(?:[\w$# ]+ )?(0x[0-9a-f]+)(?:…|\.{2,3})([0-9a-f]+)$/;
/** `euint32(1106..1872)[1]`, as messages have a handle, or only its digits. */
const SHORT_DECIMAL = /^(?:\w+\()?(\d+)(?:…|\.{2,3})(\d+)\)?(?:\[\w+\])?$/;

interface Ends {
  start: string;
  end: string;
}

/** Which entries a search leaves: those that print its text, or mention what it names. An empty one leaves all. */
export class Search {
  /** The handle or the hash that the text names, if it names just one. */
  readonly word?: bigint;
  private readonly text: string;
  private readonly named: string[];
  /** How the hex of an address, a handle or a hash must start and end. */
  private readonly hex?: Ends;
  private readonly decimal?: Ends;
  private readonly printed: RegExp;

  constructor(text: string, { accounts, variables, reads, transactions }: Follower) {
    // The SDK's requests have a handle in hex with no 0x.
    this.text = text
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/^(?=[0-9a-f]{64}$)/, "0x");
    this.named = accounts.named(this.text);
    this.hex = /^0x[0-9a-f]+$/.test(this.text) ? { start: this.text, end: "" } : endsIn(this.text, SHORT_HEX);
    this.decimal = endsIn(this.text, SHORT_DECIMAL);

    const number = /^0x.{40}$/.test(this.text) ? undefined : readUint256(this.text);
    if (number !== undefined && !isTooSmallForHandle(number)) this.word = number;
    else if (this.hex?.end || this.decimal) {
      const known = [...variables.all(), ...reads.entries].map(({ handle }) => handle);
      const mentioned = transactions.entries.flatMap(({ mentions }) => mentions.words);
      const fitting = new Set([...known, ...mentioned].filter(this.isWord));
      if (fitting.size === 1) [this.word] = fitting;
    }
    // A revert's message may be all that tells of its handle.
    const forms = this.word === undefined ? [] : [abbreviate(this.word), toWord(this.word), String(this.word)];
    this.printed = new RegExp([this.text, ...forms].map(patternOf).join("|"), "i");
  }

  /** Whether the text is an address, a handle or a hash in some form, or the name of an account. */
  get isReference(): boolean {
    return this.named.length > 0 || (this.hex ?? this.decimal ?? this.word) !== undefined;
  }

  /** @param draw Gives the entry as the page shows it. */
  finds({ addresses, words }: Mentions, draw: () => Markup): boolean {
    if (this.text === "" || addresses.some(this.isAddress) || words.some(this.isWord)) return true;
    return this.printed.test(
      draw()
        .text.replace(/<wbr>|<\/?(code|b)>/g, "")
        .replace(/(<[^>]*>|\s)+/g, " "),
    );
  }

  private isAddress = (address: string): boolean => this.named.includes(address) || fits(address, this.hex);

  private isWord = (word: bigint): boolean =>
    word === this.word || (this.decimal ? fits(String(word), this.decimal) : fits(toWord(word), this.hex));
}

function endsIn(text: string, form: RegExp): Ends | undefined {
  const [, start, end] = form.exec(text) ?? [];
  return start === undefined ? undefined : { start, end };
}

function fits(text: string, ends?: Ends): boolean {
  return ends !== undefined && text.startsWith(ends.start) && text.endsWith(ends.end);
}

/** For text that is escaped as markup. A number counts only whole, so that `Account #1` is not `Account #10`. */
function patternOf(text: string): string {
  const literal = markup`${text}`.text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const before = /^\d/.test(text) ? "(?<![\\w#….])" : "";
  return before + literal + (/\b\d+$/.test(text) ? "(?!\\w)" : "");
}
