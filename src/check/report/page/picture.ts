import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { GraphNode } from "../../results";
import type { Anchors } from "./anchors";
import { type Markup, markup } from "./markup";

interface Row {
  style: string;
  text: string;
  /** Set at the right edge. */
  aside?: string;
  link?: string;
}

const NAMES: Record<string, string> = { trivialEncrypt: "constant", earlier: "earlier value" };
const TOP = "top";
const LONGEST_ROW = 34;

// In pixels. The font is monospaced, so text can be measured without a browser.
const CHARACTER = 7.3;
const ROW = 17;
const PADDING = 9;

/** A transaction's operations as an SVG, with the inputs at the top. */
export function picture(nodes: GraphNode[], title: string, anchors: Anchors): Markup {
  const hasManyFiles = new Set(nodes.flatMap(({ at }) => at?.file ?? [])).size > 1;
  const rows = nodes.map((node) => rowsOf(node, hasManyFiles, anchors));
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>().setGraph({
    nodesep: 18,
    ranksep: 30,
    edgesep: 12,
    marginx: 6,
    marginy: 4,
  });
  // An unseen node above all others, which draws the inputs up to the first row.
  graph.setNode(TOP, { width: 0, height: 0 });
  nodes.forEach((node, index) => {
    const characters = Math.max(...rows[index].map(({ text, aside }) => text.length + (aside ? aside.length + 2 : 0)));
    graph.setNode(`${index}`, {
      width: characters * CHARACTER + 2 * PADDING,
      height: rows[index].length * ROW + PADDING,
    });
    if (node.operands.length === 0) graph.setEdge(TOP, `${index}`, { weight: node.name === "input" ? 1000 : 0 });
    for (const operand of node.operands)
      graph.setEdge(`${operand}`, `${index}`, { weight: node.chained?.includes(operand) ? 4 : 1 });
  });
  layout(graph);

  const boxes = nodes.map((_, index) => graph.node(`${index}`) as Required<NodeLabel>);
  const lines = nodes.flatMap((node, index) =>
    node.operands.map((operand) => ({
      points: graph.edge(`${operand}`, `${index}`).points!,
      style: [node.chained?.includes(operand) && "chained", node.untaken === operand && "untaken"]
        .filter(Boolean)
        .join(" "),
    })),
  );
  const corners = [
    ...lines.flatMap(({ points }) => points),
    ...boxes.flatMap(({ x, y, width, height }) =>
      [-0.5, 0.5].map((side) => ({ x: x + side * width, y: y + side * height })),
    ),
  ];
  const [[left, width], [top, height]] = (["x", "y"] as const).map((axis) => {
    const values = corners.map((corner) => corner[axis]);
    return [Math.floor(Math.min(...values)) - 4, Math.ceil(Math.max(...values) - Math.min(...values)) + 8];
  });

  // It may shrink to fit, but not until it cannot be read. Past that it scrolls.
  return markup`<svg role="img" aria-label="The operations of ${title}" viewBox="${left} ${top} ${width} ${height}" style="width:${width}px;min-width:${Math.round(0.72 * width)}px">
${lines.map(({ points, style }) => markup`<path class="edge ${style}" d="${curveThrough(points)}"/>`)}
${nodes.map((node, index) => box(node, rows[index], boxes[index]))}
</svg>`;
}

function rowsOf(node: GraphNode, namesFile: boolean, anchors: Anchors): Row[] {
  const { name, count, at, type, value, readers, isStored, wrap } = node;
  const place =
    at && (namesFile ? `${shorten(at.file.replace(/.*\/|\.sol$/g, ""), 18)}:${at.line}` : `line ${at.line}`);
  const audience =
    readers.length === 0 ? "nobody may read" : `read by ${readers.join(", ").replace("the sender", "sender")}`;
  const findings = node.findings.flatMap((key) => anchors.finding(key) ?? []);
  return [
    {
      style: "name",
      text: `${NAMES[name] ?? name}${count > 1 ? ` ×${count}` : ""}`,
      aside: place,
      link: at && anchors.line(at.file, at.line),
    },
    { style: "value", text: `${type} ${shorten(value, 22)}`, aside: isStored ? "stored" : undefined },
    ...wrapped(audience).map((text) => ({ style: readers.length === 0 ? "nobody" : "readers", text })),
    ...(wrap !== undefined && !findings.some(({ rule }) => rule === "wrapped-value")
      ? [{ style: "wrap", text: "wrapped" }]
      : []),
    ...findings.map(({ id, rule }) => ({ style: "rule", text: rule, link: id })),
  ];
}

function box(node: GraphNode, rows: Row[], { x, y, width, height }: Required<NodeLabel>): Markup {
  const styles = [
    node.name === "input" && "input",
    node.name === "earlier" && "earlier",
    node.chained && "chained",
    node.findings.length > 0 && "found",
  ];
  const tip = [
    `${node.type} ${node.value}`,
    node.at && `${node.at.file}:${node.at.line}`,
    node.wrap,
    node.readers.join(", "),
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

function curveThrough(points: Point[]): string {
  const at = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    const isLast = index === points.length - 3;
    return `Q${at(point)} ${at(isLast ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return `M${at(points[0])}${bends.join("") || `L${at(points.at(-1)!)}`}`;
}

/** At most two rows. */
function wrapped(text: string): string[] {
  const cut = text.lastIndexOf(", ", LONGEST_ROW - 8);
  if (text.length <= LONGEST_ROW - 6 || cut === -1) return [shorten(text, LONGEST_ROW)];
  return [text.slice(0, cut + 1), shorten(text.slice(cut + 2), LONGEST_ROW)];
}

function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 5)}…${text.slice(-4)}`;
}

function round(value: number): number {
  return Math.round(10 * value) / 10;
}
