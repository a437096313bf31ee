import { type Operation, type Recording, typeNameOf } from "./recording/recording";
import type { GraphNode } from "./results";
import { valueText } from "./rules/rule";
import { wrapOf } from "./rules/wrapped-value";
import { callSite } from "./site";

/** More than this cannot be read on a screen. */
const MOST_NODES = 48;

/** Ever coarser ways to group nodes. The first one turns a loop into its body. */
const FOLDS: Array<(node: GraphNode) => string> = [
  ({ at, name, type }) => `${at?.file}:${at?.line} ${name} ${type}`,
  ({ at, name }) => (at === undefined || name === "input" ? name : `${at.file}:${at.line}`),
  ({ name }) => name,
];

interface Drawn extends GraphNode {
  handle: bigint;
}

/** The picture of a transaction. `findings` has the keys of those that are about each handle. */
export async function graphOf(
  recording: Recording,
  findings: Map<bigint, string[]>,
  readersOf: (handle: bigint) => Promise<string[]>,
): Promise<{ nodes: GraphNode[]; depth: number }> {
  const all = nodesOf(recording, findings);
  const depth = markLongestChain(all);
  let drawn = all;
  for (const keyOf of FOLDS) if (drawn.length > MOST_NODES) drawn = fold(all, keyOf);

  const nodes: GraphNode[] = [];
  for (const { handle, ...node } of drawn) nodes.push({ ...node, readers: await readersOf(handle) });
  return { nodes, depth };
}

function nodesOf(recording: Recording, findings: Map<bigint, string[]>): Drawn[] {
  const stored = new Set(recording.stores.map(({ handle }) => handle));
  const nodes: Drawn[] = [];
  const indexes = new Map<bigint, number>();
  // Equal computations give one handle, and so one node.
  const add = (handle: bigint, operation?: Operation): number => {
    if (indexes.has(handle)) return indexes.get(handle)!;
    const operands = operation?.operands.map((operand) => add(operand)) ?? [];
    const location = operation && callSite(operation)?.location;
    const untaken =
      operation?.name === "select" ? operands[recording.values.get(operation.operands[0]) ? 2 : 1] : undefined;
    indexes.set(handle, nodes.length);
    nodes.push({
      handle,
      name: operation?.name ?? "earlier",
      type: typeNameOf(handle),
      value: valueText(recording, handle),
      count: 1,
      at: location && { file: location.file, line: location.line },
      operands: [...new Set(operands)],
      untaken: operands[1] === operands[2] ? undefined : untaken,
      readers: [],
      isStored: stored.has(handle),
      wrap: operation && wrapOf(operation, recording),
      findings: findings.get(handle) ?? [],
    });
    return nodes.length - 1;
  };
  for (const operation of recording.operations) add(operation.handle, operation);
  for (const { handle } of [...recording.grants, ...recording.stores]) add(handle);
  return nodes;
}

/** Gives its length in operations, as `trace` counts it. */
function markLongestChain(nodes: GraphNode[]): number {
  const depths: number[] = [];
  for (const { name, operands } of nodes) {
    depths.push(
      name === "input" || name === "earlier" ? 0 : 1 + Math.max(0, ...operands.map((index) => depths[index])),
    );
  }
  const longest = depths.reduce((a, b) => Math.max(a, b), 0);
  let index: number | undefined = longest === 0 ? undefined : depths.lastIndexOf(longest);
  while (index !== undefined) {
    const [node, depth]: [GraphNode, number] = [nodes[index], depths[index]];
    index = node.operands.find((operand) => depths[operand] === depth - 1);
    node.chained = index === undefined ? [] : [index];
  }
  return longest;
}

function fold(nodes: Drawn[], keyOf: (node: GraphNode) => string): Drawn[] {
  const groups = new Map<string, number>();
  const groupOf = nodes.map(keyOf).map((key) => groups.get(key) ?? groups.set(key, groups.size).size - 1);
  const folded: Drawn[] = [];
  nodes.forEach((node, index) => {
    const group = groupOf[index];
    const before: Drawn | undefined = folded[group];
    const join = (old: number[] = [], more: number[] = []): number[] =>
      [...new Set([...old, ...more.map((operand) => groupOf[operand])])].filter((other) => other !== group);
    const isSameLine = before === undefined || (before.at?.file === node.at?.file && before.at?.line === node.at?.line);
    folded[group] = {
      ...node,
      name: before === undefined || before.name === node.name ? node.name : "operations",
      count: (before?.count ?? 0) + 1,
      at: isSameLine ? node.at : undefined,
      operands: join(before?.operands, node.operands),
      chained: (before?.chained ?? node.chained) && join(before?.chained, node.chained),
      untaken: undefined,
      isStored: node.isStored || before?.isStored === true,
      wrap: before?.wrap ?? node.wrap,
      findings: [...new Set([...(before?.findings ?? []), ...node.findings])],
    };
  });
  return folded;
}
