import type { CallSite, Site } from "../../replay/site";
import { innermost } from "../../sources/span";

const LONGEST_OPERAND = 96;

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
