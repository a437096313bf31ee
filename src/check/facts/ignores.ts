import { append } from "../../protocol/lists";
import { quote } from "../../protocol/text";
import type { SourceFile } from "../../sources/source-file";
import { innermost } from "../../sources/span";
import { type RuleName, RULES } from "../rules/index";
import type { Site } from "../../replay/site";

interface Ignores {
  /** The rules that are silenced on each line. */
  byLine: Map<number, string[]>;
  faults: string[];
}

/** Strings come first, so that a comment within one is not taken for a comment. */
const STRINGS_AND_COMMENTS = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//g;
const DIRECTIVE = /^[\s/*]*cofhe-ignore(?![\w-])([^:]*?)(?::(.*?))?(?:\*\/)?\s*$/i;

const parsed = new WeakMap<SourceFile, Ignores>();

/** A comment counts on the reported line, above it, and above the statement that the line is part of. */
export function isIgnored(rule: RuleName, { source, offset }: Site): boolean {
  const statement = innermost(source.outline.statements, { start: offset, end: offset + 1 });
  return [offset, statement?.start ?? offset].some((at) =>
    ignoresOf(source).byLine.get(source.lineAt(at))?.includes(rule),
  );
}

/** Each malformed comment, as `file:line: what is wrong`. */
export function ignoreFaults(source: SourceFile): string[] {
  return ignoresOf(source).faults;
}

function ignoresOf(source: SourceFile): Ignores {
  if (!parsed.has(source)) parsed.set(source, parse(source));
  return parsed.get(source)!;
}

function parse({ name, text }: SourceFile): Ignores {
  const ignores: Ignores = { byLine: new Map(), faults: [] };
  if (!/cofhe-ignore/i.test(text)) return ignores;
  const comments = [...text.matchAll(STRINGS_AND_COMMENTS)].filter(([match]) => match.startsWith("/"));
  const code = text
    .replace(STRINGS_AND_COMMENTS, (match) => (match.startsWith("/") ? match.replace(/.+/g, "") : match))
    .split("\n");

  for (const { 0: comment, index } of comments) {
    const first = text.slice(0, index).split("\n").length;
    comment.split("\n").forEach((row, rowIndex) => {
      const [directive, given, reason = ""] = DIRECTIVE.exec(row) ?? [];
      if (directive === undefined) return;
      const line = first + rowIndex;
      const rule = given.trim().toLowerCase();
      const fault = faultOf(rule, reason);
      if (fault !== undefined) return ignores.faults.push(`${name}:${line}: ${fault}`);
      // Its own line if that has code, and else the next that has.
      const target = code.findIndex((other, at) => at >= line - 1 && other.trim() !== "") + 1;
      append(ignores.byLine, target, rule);
    });
  }
  return ignores;
}

function faultOf(rule: string, reason: string): string | undefined {
  const [named] = rule.split(/\s/);
  if (Object.hasOwn(RULES, named) && (named !== rule || reason.trim() === "")) {
    return `cofhe-ignore needs a reason, after a colon. Write: // cofhe-ignore ${named}: <why this is intended>`;
  }
  if (Object.hasOwn(RULES, rule)) return undefined;
  const problem = rule === "" ? "names no rule" : `names ${quote(rule)}, which is no rule`;
  return `cofhe-ignore ${problem}. The rules are ${Object.keys(RULES).join(", ")}.`;
}
