import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { GraphNode } from "../../model/picture";

export interface Size {
  width: number;
  height: number;
}

/** With its middle at `x` and `y`. */
export type Box = Size & Point;

export interface Drawing {
  boxes: Box[];
  /** For each node, an SVG path from each of its operands. */
  paths: string[][];
  view: Size & { left: number; top: number };
}

const MARGIN = 4;

/** The room for a picture on a desktop, in pixels. */
const PAGE_WIDTH = 1100;

/** Lays nodes out in the first of three ways that fits the page, or else in the narrowest. */
export function layOut(nodes: GraphNode[], sizes: Size[]): Drawing {
  const ways = [() => inRows(nodes, sizes, true), () => inRows(nodes, sizes, false), () => inColumns(nodes, sizes)];
  let best: Drawing | undefined;
  for (const way of ways) {
    const drawing = way();
    if (best === undefined || drawing.view.width < best.view.width) best = drawing;
    if (best.view.width <= PAGE_WIDTH) break;
  }
  return best!;
}

/** From left to right, for many operations side by side. It is the mirror image of rows. */
function inColumns(nodes: GraphNode[], sizes: Size[]): Drawing {
  const turn = ({ width, height }: Size): Size => ({ width: height, height: width });
  const { boxes, paths, view } = inRows(nodes, sizes.map(turn), false);
  const turnPath = (path: string): string => path.replaceAll("V", "H").replace(/(-?[\d.]+) (-?[\d.]+)/g, "$2 $1");
  return {
    boxes: boxes.map((box) => ({ ...turn(box), x: box.y, y: box.x })),
    paths: paths.map((own) => own.map(turnPath)),
    view: { ...turn(view), left: view.top, top: view.left },
  };
}

/** @param inputsFirst Whether the inputs are held in the first row, and do not sink to where they are used. */
function inRows(nodes: GraphNode[], sizes: Size[], inputsFirst: boolean): Drawing {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>().setGraph({ nodesep: 20, ranksep: 40, edgesep: 14 });
  const rows: number[] = [];
  nodes.forEach(({ operands, chained }, index) => {
    // In a folded loop an operand may come later, and has no row yet.
    rows.push(Math.max(0, ...operands.map((operand) => (rows[operand] ?? -1) + 1)));
    graph.setNode(`${index}`, { ...sizes[index] });
    for (const operand of operands) {
      // Each operation is held as high as it can be. Constants and earlier values sink to where they are used.
      const isHeld = nodes[operand].operands.length > 0 || (inputsFirst && nodes[operand].name === "input");
      const floats = operand > index || !isHeld;
      const minlen = floats ? 1 : rows[index] - rows[operand];
      graph.setEdge(`${operand}`, `${index}`, { minlen, weight: chained?.includes(operand) ? 3 : 1 });
    }
  });
  layout(graph);

  const boxes = nodes.map((_, index) => graph.node(`${index}`) as Box);
  const routes = nodes.map(({ operands }, index) =>
    operands.map((operand) => graph.edge(`${operand}`, `${index}`).points!),
  );
  const paths = routes.map((all, index) =>
    all.map((points, at) => pathOf(points, boxes[nodes[index].operands[at]], boxes[index], boxes)),
  );
  const corners = boxes.flatMap(({ x, y, width, height }) =>
    [-0.5, 0.5].map((side) => ({ x: x + side * width, y: y + side * height })),
  );
  const [[left, width], [top, height]] = (["x", "y"] as const).map((axis) => {
    const values = [...corners, ...routes.flat(2)].map((corner) => corner[axis]);
    return [
      Math.floor(Math.min(...values)) - MARGIN,
      Math.ceil(Math.max(...values) - Math.min(...values)) + 2 * MARGIN,
    ];
  });
  return { boxes, paths, view: { left, top, width, height } };
}

export function round(value: number): number {
  return Math.round(10 * value) / 10;
}

/** Straight through each row and curved only between rows, so that no line passes behind a box. */
function pathOf(points: Point[], from: Box, to: Box, boxes: Box[]): string {
  const down = Math.sign(to.y - from.y);
  const reach = (y: number): number =>
    (down * Math.max(0, ...boxes.filter((box) => Math.abs(box.y - y) < 1).map(({ height }) => height))) / 2;
  const passed = points.slice(1, -1).filter(({ y }) => reach(y) !== 0);
  const port = (box: Box, towards: Point): Point => {
    const room = box.width / 2 - 12;
    // An edge that goes back up keeps to the side of the one that came down.
    return { x: box.x + room * Math.tanh((towards.x - box.x) / (3 * room) + (down < 0 ? 0.6 : 0)), y: box.y };
  };
  const stops = [port(from, passed[0] ?? to), ...passed, port(to, passed.at(-1) ?? from)];
  const curves = stops.slice(1).map(({ x, y }, index) => {
    const before = stops[index];
    // The last few pixels are straight, for the arrowhead.
    const start = before.y + reach(before.y);
    const end = y - reach(y) - 6 * down;
    const middle = (start + end) / 2;
    return `V${round(start)}C${[before.x, middle, x, middle, x, end].map(round).join(" ")}`;
  });
  return `M${round(stops[0].x)} ${round(from.y + (down * from.height) / 2)}${curves.join("")}V${round(to.y - (down * to.height) / 2)}`;
}
