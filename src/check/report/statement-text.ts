import { STRINGS_AND_COMMENTS } from "../facts/ignores";

const STRINGS_AND_SPACES = /"(?:\\[^]|[^"\\])*"|(?<=[([{.])\s+|\s+(?=[)\]}.,;])|(\s+)/g;

/** A statement on one line, with double quotes and no comment. */
export function tidied(statement: string): string {
  return statement
    .replace(STRINGS_AND_COMMENTS, (match) => (match.startsWith("/") ? " " : doubleQuoted(match)))
    .replace(STRINGS_AND_SPACES, (match, between?: string) => (between ? " " : match.trim()))
    .trim();
}

/** What no formatter changes. They also add brackets, spell `uint` out, and group or recase a number's digits. */
export function essenceOf(statement: string): string {
  return tidied(statement)
    .replace(/\b(u?int)256\b/g, "$1")
    .replace(/\b\d\w*/g, (number) => number.replaceAll("_", "").toLowerCase())
    .replace(/[\s()]/g, "");
}

function doubleQuoted(literal: string): string {
  const escapes: Record<string, string> = { '"': '\\"', "\\'": "'" };
  return `"${literal.slice(1, -1).replace(/\\[^]|"/g, (each) => escapes[each] ?? each)}"`;
}
