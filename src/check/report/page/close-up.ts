import type { GraphNode } from "../../model/picture";

/** The few nodes that fit beside a finding: the one that it is about, its operands, and the first step that uses it. */
export function closeUp(nodes: GraphNode[], key: string): GraphNode[] {
  const found = nodes.findIndex(({ findings }) => findings.includes(key));
  const user = nodes.findIndex(({ operands }) => operands.includes(found));
  // A value with no operands shows what it was combined with.
  const { operands } = nodes[nodes[found].operands.length === 0 && user !== -1 ? user : found];
  const kept = [...nodes.keys()].filter((index) => [found, user, ...operands.slice(0, 3)].includes(index));

  const renumber = (indexes: number[]): number[] => indexes.map((index) => kept.indexOf(index)).filter((at) => at >= 0);
  return kept.map((index) => {
    const node = nodes[index];
    return {
      ...node,
      operands: renumber(node.operands),
      chained: node.chained && renumber(node.chained),
      untaken: node.untaken === undefined ? undefined : renumber([node.untaken])[0],
    };
  });
}
