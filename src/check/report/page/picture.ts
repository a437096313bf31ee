import type { GraphNode } from "../../model/picture";
import type { Anchors } from "./anchors";
import { type Box, layOut, round } from "./layout";
import { type Markup, markup } from "./markup";

interface Row {
  style: string;
  text: string;
  /** Set at the right edge. */
  aside?: string;
  link?: string;
}

const NAMES: Record<string, string> = { trivialEncrypt: "constant", earlier: "earlier value" };
const LONGEST_ROW = 30;
const MOST_READERS = 5;

// In pixels. The font is monospaced, so text can be measured without a browser.
const CHARACTER = 7.3;
const ROW = 17;
const PADDING = 9;

/** A page with pictures needs these once. */
export const ARROWHEADS = markup`<svg class="defs" aria-hidden="true">${["plain", "chained"].map(arrowhead)}</svg>`;

/** One box says no more than the words beside it. */
export function isWorthDrawing(nodes: GraphNode[]): boolean {
  return nodes.length > 1;
}

/** A transaction's operations as an SVG, with the inputs at the top. */
export function picture(nodes: GraphNode[], title: string, anchors: Anchors): Markup {
  const hasManyFiles = new Set(nodes.flatMap(({ at }) => at?.file ?? [])).size > 1;
  const rows = nodes.map((node) => rowsOf(node, hasManyFiles, anchors));
  const sizes = rows.map((own) => {
    const characters = Math.max(...own.map(({ text, aside }) => text.length + (aside ? aside.length + 2 : 0)));
    return { width: characters * CHARACTER + 2 * PADDING, height: own.length * ROW + PADDING };
  });
  const { boxes, paths, view } = layOut(nodes, sizes);
  const { left, top, width, height } = view;
  const edges = nodes.map(({ operands, chained, untaken }, index) =>
    operands.map(
      (operand, at) =>
        markup`<path class="edge ${chained?.includes(operand) && "chained"} ${untaken === operand && "untaken"}" d="${paths[index][at]}"/>`,
    ),
  );

  // It shrinks to fit. On a phone it scrolls before it becomes too small to read.
  return markup`<svg role="img" aria-label="The operations of ${title}" viewBox="${left} ${top} ${width} ${height}" style="width:${width}px;--legible:${Math.round(0.72 * width)}px">
${edges}
${nodes.map((node, index) => box(node, rows[index], boxes[index]))}
</svg>`;
}

function rowsOf(node: GraphNode, namesFile: boolean, anchors: Anchors): Row[] {
  const { name, count, at, type, value, readers, isStored, wrap, was, readAs } = node;
  const place =
    at && (namesFile ? `${shorten(at.file.replace(/.*\/|\.sol$/g, ""), 18)}:${at.line}` : `line ${at.line}`);
  const findings = node.findings.flatMap((key) => anchors.finding(key) ?? []);
  return [
    {
      style: "name",
      text: `${NAMES[name] ?? name}${count > 1 ? ` ×${count}` : ""}`,
      aside: place,
      link: at && anchors.line(at.file, at.line),
    },
    { style: "value", text: `${type} ${shorten(value, 22)}`, aside: isStored ? "stored" : undefined },
    ...(readAs === undefined ? [] : [{ style: "readers", text: `read on chain as ${shorten(readAs, 16)}` }]),
    ...(was === undefined
      ? []
      : [{ style: "was", text: `${node.isChanged ? "changed from" : "in the test"} ${shorten(was, 16)}` }]),
    ...(readers
      ? audienceRows(readers).map((text) => ({ style: readers.length === 0 ? "nobody" : "readers", text }))
      : []),
    ...(wrap === undefined ? [] : [{ style: "wrap", text: "wrapped" }]),
    ...findings.map(({ id, rule }) => ({ style: "rule", text: rule, link: id })),
  ];
}

function box(node: GraphNode, rows: Row[], { x, y, width, height }: Box): Markup {
  const styles = [
    node.name === "input" && "input",
    node.name === "earlier" && "earlier",
    node.chained && "chained",
    node.findings.length > 0 && "found",
    node.isChanged && "changed",
  ];
  const tip = [
    `${node.type} ${node.value}`,
    node.at && `${node.at.file}:${node.at.line}`,
    node.wrap,
    node.readers?.join(", "),
  ];
  const linked = (id: string | undefined, content: Markup): Markup =>
    id ? markup`<a href="#${id}">${content}</a>` : content;
  const texts = rows.map(({ style, text, aside, link }, index) => {
    const baseline = (index + 1) * ROW;
    const main = markup`<text class="${style}" x="${PADDING}" y="${baseline}">${text}</text>`;
    if (aside === undefined) return linked(link, main);
    return markup`${main}${linked(link, markup`<text class="aside" x="${round(width - PADDING)}" y="${baseline}">${aside}</text>`)}`;
  });
  return markup`<g class="node ${styles.filter(Boolean).join(" ")}" transform="translate(${round(x - width / 2)} ${round(y - height / 2)})"><title>${tip.filter(Boolean).join("\n")}</title><rect width="${round(width)}" height="${height}" rx="7"/>${texts}</g>\n`;
}

function audienceRows(readers: string[]): string[] {
  if (readers.length === 0) return ["nobody may read"];
  const names = readers.slice(0, MOST_READERS).map((name) => shorten(name.replace(/^the /, ""), LONGEST_ROW));
  if (readers.length > MOST_READERS) names.push(`${readers.length - MOST_READERS} more`);
  const rows = ["readable by"];
  names.forEach((name, index) => {
    const text = index === names.length - 1 ? name : `${name},`;
    rows.push(rows.at(-1)!.length + text.length < LONGEST_ROW ? `${rows.pop()} ${text}` : text);
  });
  return rows;
}

function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 5)}…${text.slice(-4)}`;
}

function arrowhead(style: string): Markup {
  return markup`<marker id="arrow-${style}" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>`;
}
