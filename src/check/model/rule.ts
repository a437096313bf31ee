import { formatEther } from "ethers";
import { typeOf } from "../../protocol/handle";
import { decodePlaintext } from "../../protocol/plaintext";
import { innermost } from "../../sources/span";
import { type Recording, typeNameOf } from "../../replay/recording/recording";
import type { RuleName } from "../rules/index";
import type { CallSite, Site } from "../../replay/site";

/** One transaction's breach of a rule. */
export interface Breach {
  rule: RuleName;
  /** Absent in a contract with no source. */
  site?: Site;
  handle: bigint;
  message: string;
  /** Empty where no line is sure to mend it. The message then has the advice. */
  fix: string;
  /** An explanation that many breaches share word for word. A report prints it once. */
  note?: string;
  /** For the rules of `--explore`: what was tried. */
  witness?: string;
}

export interface RuleContext {
  nameOf(address: string): string;
  /** Whether this transaction or a recent one granted the handle to anyone. */
  wasGranted(handle: bigint): boolean;
}

export type Rule = (recording: Recording, context: RuleContext) => Breach[];

const LONGEST_OPERAND = 96;
const GWEI = 10n ** 9n;

export function valueText(handle: bigint, value: bigint | undefined): string {
  return value === undefined ? "?" : String(decodePlaintext(typeOf(handle), value));
}

/** `1.5 ether`. Less than a gwei would be a row of zeros, and stays in wei. */
export function etherText(wei: bigint): string {
  return wei < GWEI ? `${wei} wei` : `${formatEther(wei).replace(/\.0$/, "")} ether`;
}

/** `the euint32 8`. */
export function describeValue(handle: bigint, value: bigint | undefined): string {
  return `the ${typeNameOf(handle)} ${valueText(handle, value)}`;
}

/** An operand as the contract writes it, if it is written there and is short enough to repeat. */
export function operandText(site: CallSite | undefined, index: number): string | undefined {
  const span = site?.call?.operands[index];
  const text = span && site.source.excerpt(span);
  return text !== undefined && text.length <= LONGEST_OPERAND ? text : undefined;
}

/** Whether writing an expression a second time could compute or change something. */
export function hasEffect(text: string): boolean {
  return /\w\(|\+\+|--/.test(text.replace(/\b(\w+\.(un)?wrap|address|u?int\d*|bytes32|_msgSender)\(/g, "("));
}

/** A name for a new variable: the first of these that the function does not use. */
export function freshName(site: Site | undefined, ...names: string[]): string {
  const around = site && innermost(site.source.outline.functions, site.span);
  const taken = new Set(around && site.source.excerpt(around).match(/\w+/g));
  return names.find((name) => !taken.has(name)) ?? `${names[0]}_`;
}

/** A way to name an expression more than once, with the declaration that this takes if it takes one. */
export function repeatable(text: string, type: string, name: string): { declaration: string; subject: string } {
  return hasEffect(text)
    ? { declaration: `${type} ${name} = ${text}; `, subject: name }
    : { declaration: "", subject: text };
}

export function listed(items: string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}
