import type { Anchors } from "./anchors";
import { type Markup, markup } from "./markup";

export function lineLink(file: string, line: number, anchors: Anchors): Markup {
  const id = anchors.line(file, line);
  return id === undefined
    ? markup`<span class="place">${file}:${line}</span>`
    : markup`<a class="place" href="#${id}">${file}:${line}</a>`;
}

/** On a narrow screen, `Contract.function` breaks at its dot, and a path at a slash or a dot. */
export function breakable(name: string): Markup[] {
  return name.split(/(?<=[./])/).map((part) => markup`${part}<wbr>`);
}
