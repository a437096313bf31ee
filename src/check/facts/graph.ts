import { describeWrap } from "../../circuit/wrapping";
import { typeOf } from "../../protocol/handle";
import { type Operation, typeNameOf } from "../../replay/recording/recording";
import type { GraphNode, Picture } from "../model/picture";
import { valueText } from "../model/words";
import type { Facts } from "./facts";

/** More than this cannot be read on a screen. */
const MOST_NODES = 48;

/** Ever coarser ways to group nodes. The first one turns a loop into its body. */
const FOLDS: Array<(node: GraphNode) => string> = [
  ({ at, name, type }) => `${at?.file}:${at?.line} ${name} ${type}`,
  ({ at, name }) => (at === undefined || name === "input" ? name : `${at.file}:${at.line}`),
  ({ name }) => name,
];

/** The picture of a transaction, with no readers or findings yet. */
export function graphOf(facts: Facts): Picture {
  const all = nodesOf(facts);
  const depth = markLongestChain(all);
  let nodes = all;
  for (const keyOf of FOLDS) if (nodes.length > MOST_NODES) nodes = fold(all, keyOf);
  const operations = facts.recording.operations.filter(({ name }) => name !== "input").length;
  return { title: facts.title, operations, depth, nodes };
}

function nodesOf({ recording, sites }: Facts): GraphNode[] {
  const read = new Map(recording.readings.map(({ handle, value }) => [handle, valueText(handle, value)]));
  const stored = new Set(recording.stores.map(({ handle }) => handle));
  const valueOf = (handle: bigint): bigint | undefined => recording.values.get(handle);
  const nodes: GraphNode[] = [];
  const indexes = new Map<bigint, number>();
  // Equal computations give one handle, and so one node.
  const add = (handle: bigint, operation?: Operation): number => {
    if (indexes.has(handle)) return indexes.get(handle)!;
    const operands = operation?.operands.map((operand) => add(operand)) ?? [];
    const location = operation && sites.get(operation)?.location;
    const untaken = operation?.name === "select" ? operands[valueOf(operation.operands[0]) ? 2 : 1] : undefined;
    indexes.set(handle, nodes.length);
    nodes.push({
      handle,
      handles: [handle],
      name: operation?.name ?? "earlier",
      type: typeNameOf(handle),
      value: valueText(handle, valueOf(handle)),
      readAs: read.get(handle),
      count: 1,
      at: location && { file: location.file, line: location.line },
      operands: [...new Set(operands)],
      untaken: operands[1] === operands[2] ? undefined : untaken,
      isStored: stored.has(handle),
      wrap: operation && describeWrap(operation.name, operation.operands.map(valueOf), typeOf(handle)),
      findings: [],
    });
    return nodes.length - 1;
  };
  for (const operation of recording.operations) add(operation.handle, operation);
  for (const { handle } of [...recording.grants, ...recording.stores, ...recording.readings]) add(handle);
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
    const node: GraphNode = nodes[index];
    const depth: number = depths[index];
    index = node.operands.find((operand) => depths[operand] === depth - 1);
    node.chained = index === undefined ? [] : [index];
  }
  return longest;
}

function fold(nodes: GraphNode[], keyOf: (node: GraphNode) => string): GraphNode[] {
  const groups = new Map<string, number>();
  const groupOf = nodes.map(keyOf).map((key) => groups.get(key) ?? groups.set(key, groups.size).size - 1);
  const folded: GraphNode[] = [];
  nodes.forEach((node, index) => {
    const group = groupOf[index];
    const before: GraphNode | undefined = folded[group];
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
      handles: before?.handles ?? [],
    };
    folded[group].handles.push(node.handle);
  });
  return folded;
}
