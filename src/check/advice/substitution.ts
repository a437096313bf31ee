import type { Place } from "../../replay/recording/recording";
import { positionsOf, type Site } from "../../replay/site";
import type { SourceFile } from "../../sources/source-file";
import { contains, innermost, type Span } from "../../sources/span";
import type { Assignment } from "../../sources/syntax/assignments";
import type { Outline } from "../../sources/syntax/outline";

/** Where a new variable can be declared, to take an expression's place for the rest of its block. */
export interface Substitution {
  /** The statement that the declaration goes before. */
  first: Span;
  line: number;
  /** Whether something was done by the statements from there on. */
  follows(place: Place): boolean;
  /** The same, for those of them that have the expression. Another name for its handle is not replaced. */
  covers(place: Place): boolean;
}

/**
 * The earliest such place for an expression of the statement at `site`, if it is sure to compile and to mean the same.
 * @param needed What else the declaration names.
 */
export function substitutionFor(site: Site, expression: string, needed: string): Substitution | undefined {
  const { source } = site;
  const setting = settingOf(site, expression);
  if (setting === undefined) return undefined;
  const { earlier, own, later } = setting;
  const barrier = earlier.findLastIndex((each) => unsettles(source, each, expression, needed));
  const first = earlier.slice(barrier + 1).find((each) => patternOf(expression).test(source.excerpt(each))) ?? own;
  const line = source.lineAt(first.start);
  if (source.outline.statements.some(({ start }) => start < first.start && source.lineAt(start) === line)) return;
  const reach = [...earlier, own, ...later].filter(({ start }) => start >= first.start);
  return { first, line, follows: isWithin(site, reach), covers: isWithin(site, reach, expression) };
}

/** What is covered if a call that is a statement of its own becomes the declaration. */
export function substitutionAfter(site: Site, call: Span, expression: string): Substitution["covers"] | undefined {
  const setting = settingOf(site, expression);
  if (setting?.own.start !== call.start || setting.own.end !== call.end) return undefined;
  return isWithin(site, setting.later, expression);
}

/** The block that a site's statement stands directly in, and its place there. The arm of a bare `if` has none. */
export function placingOf({ source, span }: Site): { block: Outline["blocks"][number]; at: number } | undefined {
  const block = innermost(source.outline.blocks, span);
  const own = innermost(source.outline.statements, span);
  const at = block?.statements.findIndex(({ start, end }) => start === own?.start && end === own.end) ?? -1;
  return at === -1 ? undefined : { block: block!, at };
}

/** The statement at a site, if it stands directly in a block in whose rest the expression keeps its value. */
function settingOf(site: Site, expression: string): { earlier: Span[]; own: Span; later: Span[] } | undefined {
  const { source, span } = site;
  const placing = placingOf(site);
  const around = innermost(source.outline.functions, span);
  if (!placing || !around) return undefined;
  const { block, at } = placing;
  if (patternOf(expression).test(source.excerpt({ start: block.end, end: around.end }))) return undefined;
  if (block.statements.slice(at).some((each) => unsettles(source, each, expression))) return undefined;
  return { earlier: block.statements.slice(0, at), own: block.statements[at], later: block.statements.slice(at + 1) };
}

function isWithin({ source }: Site, statements: Span[], having?: string): Substitution["covers"] {
  const spans = statements.filter((each) => having === undefined || patternOf(having).test(source.excerpt(each)));
  return (place) =>
    positionsOf(place).some((position) => position.source === source && spans.some((span) => contains(span, position)));
}

/** Whether a file can name these. It may import only some of FHE.sol's names. */
export function canName({ source }: Site, ...names: string[]): boolean {
  const code = source.text.replace(/\/\/.*|\/\*[^]*?\*\//g, "");
  return /import\s*["'][^"']*FHE\.sol["']\s*;/.test(code) || names.every((name) => patternOf(name).test(code));
}

export function countIn({ source, span }: Site, expression: string): number {
  return source.excerpt(innermost(source.outline.functions, span) ?? span).split(patternOf(expression)).length - 1;
}

function patternOf(expression: string): RegExp {
  return new RegExp(`(?<![\\w$.])${expression.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}(?![\\w$])`);
}

export function assignmentsIn(source: SourceFile, span: Span): Assignment[] {
  return source.outline.assignments.filter((assignment) => contains(span, assignment));
}

/** Whether a statement may declare or change a variable of these, or asks who may use the expression's handle. */
function unsettles(source: SourceFile, statement: Span, expression: string, needed = ""): boolean {
  const text = source.excerpt(statement);
  if (text.includes("isAllowed") && patternOf(expression).test(text)) return true;
  const used = new Set(`${expression} ${needed}`.match(/[\w$]+/g));
  return assignmentsIn(source, statement).some(({ names }) => names.some((name) => used.has(name)));
}
