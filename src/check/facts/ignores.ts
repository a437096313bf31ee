import { quote } from "../../protocol/text";
import type { Site } from "../../replay/site";
import type { SourceFile } from "../../sources/source-file";
import { innermost, type Span } from "../../sources/span";
import type { IgnoreComment } from "../model/finding";
import type { BaseRule } from "../model/rule";

/** A comment, as it is written. */
interface Directive extends IgnoreComment {
  /** The line of code that it is for. */
  target: number;
}

/** Strings come first, so that a comment within one is not taken for a comment. */
export const STRINGS_AND_COMMENTS = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//g;
const DIRECTIVE = /^[\s/*]*cofhe-ignore(?![\w-])([^:]*?)(?::(.*?))?(?:\*\/)?\s*$/i;

const parsed = new WeakMap<SourceFile, Directive[]>();

export function statementAround({ source, offset }: Site): Span | undefined {
  return innermost(source.outline.statements, { start: offset, end: offset + 1 });
}

/** A comment counts on the reported line, above it, and above the statement that the line is part of. */
export function commentFor(rule: string, site: Site): IgnoreComment | undefined {
  const { source, offset } = site;
  const lines = [offset, statementAround(site)?.start ?? offset].map((at) => source.lineAt(at));
  return directivesIn(source).find((each) => each.rule === rule && each.reason !== "" && lines.includes(each.target));
}

/** Each malformed comment, as `file:line: what is wrong`. */
export function ignoreFaults(sources: SourceFile[], rules: BaseRule[]): string[] {
  const ids = rules.map(({ id }) => id);
  return sources.flatMap((source) =>
    directivesIn(source).flatMap((directive) => {
      const fault = faultOf(directive, ids);
      return fault === undefined ? [] : `${source.name}:${directive.line}: ${fault}`;
    }),
  );
}

export function directivesIn(source: SourceFile): Directive[] {
  if (!parsed.has(source)) parsed.set(source, parse(source));
  return parsed.get(source)!;
}

function parse({ name: file, text }: SourceFile): Directive[] {
  if (!/cofhe-ignore/i.test(text)) return [];
  const comments = [...text.matchAll(STRINGS_AND_COMMENTS)].filter(([match]) => match.startsWith("/"));
  const code = text
    .replace(STRINGS_AND_COMMENTS, (match) => (match.startsWith("/") ? match.replace(/.+/g, "") : match))
    .split("\n");

  return comments.flatMap(({ 0: comment, index }) => {
    const first = text.slice(0, index).split("\n").length;
    return comment.split("\n").flatMap((row, rowIndex) => {
      const [directive, rule, reason = ""] = DIRECTIVE.exec(row) ?? [];
      if (directive === undefined) return [];
      const line = first + rowIndex;
      // Its own line if that has code, and else the next that has.
      const target = code.findIndex((other, at) => at >= line - 1 && other.trim() !== "") + 1;
      return { file, line, target, rule: rule.trim().toLowerCase(), reason: reason.trim() };
    });
  });
}

function faultOf({ rule, reason }: Directive, ids: string[]): string | undefined {
  const [named] = rule.split(/\s/);
  if (ids.includes(named) && (named !== rule || reason === "")) {
    return `cofhe-ignore needs a reason, after a colon. Write: // cofhe-ignore ${named}: <why this is intended>`;
  }
  if (ids.includes(rule)) return undefined;
  const problem = rule === "" ? "names no rule" : `names ${quote(rule)}, which is no rule`;
  return `cofhe-ignore ${problem}. The rules are ${ids.join(", ")}.`;
}
