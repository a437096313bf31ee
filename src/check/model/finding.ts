import type { Location } from "../../sources/source-file";
import type { Assertion } from "./assertion";
import { type Grade, type Grounds, SEVERITIES } from "./grounds";
import type { Picture } from "./picture";
import type { Review } from "./rule";
import type { Witness } from "./witness";

/** A `cofhe-ignore` comment. */
export interface IgnoreComment {
  file: string;
  line: number;
  rule: string;
  reason: string;
}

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
  /** As it is written. One that stands at a function's or a contract's name has none. */
  statement?: { start: number; text: string };
  ignoredBy?: IgnoreComment;
  /** A comment at the helper's line. It counts if no other function's finding is behind it. */
  ignoredInHelper?: IgnoreComment;
  review?: Review;
  unless?: string[];
  assertions: Assertion[];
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
export type Finding = Candidate & Grade & { test?: WrittenTest };

/** A witness as a test, with its path as `--out` has it. Or else why there is none, which follows "as". */
export type WrittenTest = { file: string; text: string } | { whyNot: string };

/** The worst first. An entry to review is milder than any finding. */
export const LEVELS = [...SEVERITIES, "review"] as const;

export type Level = (typeof LEVELS)[number];

export function levelOf({ review, severity }: Finding): Level {
  return review ? "review" : severity;
}

export const COMMENT_AT = "The cofhe-ignore comment at ";

export function commentName({ file, line }: IgnoreComment): string {
  return `${COMMENT_AT}${file}:${line}`;
}

const TO_REVIEW = " to review";

/** What is only to be reviewed has a key of its own, so that the search goes on for a finding at that line. */
export function findingKey(rule: string, { file, line }: Pick<Location, "file" | "line">, review?: Review): string {
  return `${file}:${line}:${rule}${review ? TO_REVIEW : ""}`;
}

export function isToReview(key: string): boolean {
  return key.endsWith(TO_REVIEW);
}

/** The key that a finding at the same line would have. */
export function asFinding(key: string): string {
  return isToReview(key) ? key.slice(0, -TO_REVIEW.length) : key;
}
