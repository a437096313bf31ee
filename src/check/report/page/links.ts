import type { Anchors } from "./anchors";
import { type Markup, markup } from "./markup";

export function lineLink(file: string, line: number, anchors: Anchors): Markup {
  const id = anchors.line(file, line);
  return id === undefined
    ? markup`<span class="place">${file}:${line}</span>`
    : markup`<a class="place" href="#${id}">${file}:${line}</a>`;
}

/** A text whose `file:line` leads to that line. A file's name may have spaces, so the longest one that fits is taken. */
export function withLinks(text: string, anchors: Anchors): Markup[] {
  return text.split(/(?<=:\d+)\b/).map((part) => {
    const [, before = "", line] = /^(.*):(\d+)$/.exec(part) ?? [];
    const ends = before.split(" ").map((_, at, words) => words.slice(at).join(" "));
    const file = ends.find((end) => anchors.line(end, Number(line)) !== undefined);
    if (file === undefined) return markup`${part}`;
    return markup`${before.slice(0, -file.length)}${lineLink(file, Number(line), anchors)}`;
  });
}

/** On a narrow screen, `Contract.function` breaks at its dot, and a path at a slash or a dot. */
export function breakable(name: string): Markup[] {
  return name.split(/(?<=[./])/).map((part) => markup`${part}<wbr>`);
}
