/** One operation, or several that are folded into one. */
export interface GraphNode {
  /** An operation's name, `input`, or `earlier` for a value that another transaction made. */
  name: string;
  type: string;
  /** Of the last operation, where there are several. */
  handle: bigint;
  value: string;
  /** The value that a contract took for its decryption. */
  readAs?: string;
  /** In a witness, its value in the test, if that was another. */
  was?: string;
  /** In a witness, whether it is what was changed, and not only a result of that. */
  isChanged?: boolean;
  handles: bigint[];
  count: number;
  at?: { file: string; line: number };
  /** Indexes of nodes. */
  operands: number[];
  /** The operands that are on the longest chain together with this node. */
  chained?: number[];
  /** The arm that a select did not take. */
  untaken?: number;
  /** Absent in a witness. */
  readers?: string[];
  isStored: boolean;
  wrap?: string;
  /** Keys of findings. */
  findings: string[];
}

export interface Picture {
  title: string;
  operations: number;
  depth: number;
  nodes: GraphNode[];
}

/** Marks the nodes that findings are about. */
export function withFindings(picture: Picture, candidates: Array<{ handle: bigint; key: string }>): Picture {
  const keysAt = ({ handles }: GraphNode): string[] =>
    candidates.filter(({ handle }) => handles.includes(handle)).map(({ key }) => key);
  return { ...picture, nodes: picture.nodes.map((node) => ({ ...node, findings: [...new Set(keysAt(node))] })) };
}
