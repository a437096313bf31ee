import { plural } from "../../model/words";

/** Text that is markup already. Anything else that goes into `html` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

// Not named `html`, which Prettier would lay out, adding spaces that show in a line of code.
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(""));
}

const LONGEST_UNFOLDED = 10;

/** @param count How many things it holds, which `noun` names. */
export function foldedIfLong(content: Content, count: number, noun: string): Markup {
  if (count <= LONGEST_UNFOLDED) return markup`${content}`;
  return markup`<details class="fold"><summary>${plural(count, noun)}</summary>${content}</details>`;
}

/** Text in which backticks set off code. */
export function withCode(text: string): Markup {
  return markup`${text.split("`").map((part, index) => (index % 2 === 0 ? part : markup`<code>${part}</code>`))}`;
}
