import type { Span } from "./source-file";

/** The parts of the compiler's syntax tree that are read here. */
export interface AstNode {
  id: number;
  nodeType: string;
  src: string;
  name?: string;
  kind?: string;
  nodes?: AstNode[];
  members?: AstNode[];
  arguments?: AstNode[];
  expression?: AstNode;
  leftHandSide?: AstNode;
  value?: AstNode | string;
  memberName?: string;
  referencedDeclaration?: number;
  stateVariable?: boolean;
  linearizedBaseContracts?: number[];
  typeDescriptions?: { typeIdentifier?: string; typeString?: string };
}

export function spanOf({ src }: AstNode): Span {
  const [start, length] = src.split(":").map(Number);
  return { start, end: start + length };
}

/** Visits every node below `root`, parents first. Assembly is one node. */
export function walk(root: AstNode, visit: (node: AstNode, parent: AstNode) => void): void {
  if (root.nodeType === "InlineAssembly") return;
  for (const field of Object.values(root)) {
    if (typeof field !== "object") continue;
    for (const child of Array.isArray(field) ? field : [field]) {
      if (child?.nodeType === undefined) continue;
      visit(child, root);
      walk(child, visit);
    }
  }
}

/** The top-level declarations of a file, and the members of its contracts. */
export function declarationsIn(unit: AstNode): AstNode[] {
  return (unit.nodes ?? []).flatMap((node) => [node, ...(node.nodes ?? [])]);
}
