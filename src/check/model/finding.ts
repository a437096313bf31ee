import type { Location } from "../../sources/source-file";
import type { Grade, Grounds } from "./grounds";
import type { Picture } from "./picture";
import type { Witness } from "./witness";

/** One way in which a rule was broken at a line, as plain data. A line may have several. */
export interface Candidate extends Location {
  /** Its `findingKey`. */
  key: string;
  rule: string;
  handle: bigint;
  message: string;
  /** Empty where no line is sure to mend it. */
  fix: string;
  note?: string;
  /** The line's text. */
  source: string;
  region: { startColumn: number; endLine: number; endColumn: number };
  /** Whether a comment silences it. */
  isIgnored: boolean;
  /** Whether a transaction shows it as it was sent, or only when it is changed, or with other inputs. */
  foundBy: "transaction" | "trial" | "inputs";
  /** Set if its witness shows the fault on a value of zero, and so shows no harm. */
  isOfZero?: boolean;
  grounds: Grounds;
  tests: string[];
  /** For what only `--explore` finds. */
  witness?: Witness;
  /** Of the witness, where no transaction of the tests shows it. */
  picture?: Picture;
}

/** The worst candidate of one rule at one line. */
export type Finding = Candidate & Grade;

export function findingKey(rule: string, { file, line }: Pick<Location, "file" | "line">): string {
  return `${file}:${line}:${rule}`;
}
