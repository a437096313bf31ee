import type { Span } from "../span";

/** The parts of the compiler's syntax tree that are read here. */
export interface AstNode {
  id: number;
  nodeType: string;
  src: string;
  name?: string;
  canonicalName?: string;
  nameLocation?: string;
  hexValue?: string;
  documentation?: { text?: string };
  kind?: string;
  operator?: string;
  memberName?: string;
  contractKind?: string;
  functionSelector?: string;
  stateVariable?: boolean;
  mutability?: string;
  storageLocation?: string;
  stateMutability?: string;
  /** Set on an expression whose value the compiler knows. */
  isPure?: boolean;
  /** Of a call's arguments, where it names them. */
  names?: string[];
  /** The ids of the variables that a statement declares. */
  assignments?: Array<number | null>;
  baseFunctions?: number[];
  baseModifiers?: number[];
  externalReferences?: Array<{ declaration: number; src: string }>;
  AST?: YulNode;
  /** `layout at` */
  storageLayout?: { baseSlotExpression: AstNode };
  referencedDeclaration?: number;
  /** The function behind a user-defined operator. */
  function?: number;
  linearizedBaseContracts?: number[];
  typeDescriptions?: { typeIdentifier?: string; typeString?: string };
  nodes?: AstNode[];
  members?: AstNode[];
  arguments?: AstNode[];
  components?: Array<AstNode | null>;
  declarations?: Array<AstNode | null>;
  clauses?: AstNode[];
  modifiers?: AstNode[];
  baseContracts?: AstNode[];
  parameters?: { parameters: AstNode[] };
  returnParameters?: { parameters: AstNode[] };
  indexExpression?: AstNode;
  initialValue?: AstNode;
  modifierName?: AstNode;
  expression?: AstNode;
  baseExpression?: AstNode;
  leftHandSide?: AstNode;
  rightHandSide?: AstNode;
  leftExpression?: AstNode;
  rightExpression?: AstNode;
  subExpression?: AstNode;
  underlyingType?: AstNode;
  value?: AstNode;
  condition?: AstNode;
  body?: AstNode;
  initializationExpression?: AstNode;
  loopExpression?: AstNode;
  externalCall?: AstNode;
}

/** The same for assembly. */
export interface YulNode {
  src: string;
  name?: string;
  kind?: string;
  statements?: YulNode[];
  variableNames?: YulNode[];
  value?: YulNode | string;
}

export const ENCRYPTED_TYPE = /^(?:sharedE|e)(?:bool|address|uint\d+)$/;

export function encryptedTypeOf({ typeDescriptions }: AstNode): string | undefined {
  return ENCRYPTED_TYPE.exec(typeDescriptions?.typeString ?? "")?.[0];
}

export function spanOf({ src }: AstNode): Span {
  const [start, length] = src.split(":").map(Number);
  return { start, end: start + length };
}

/** In the order in which they are written. Assembly has none. */
export function childrenOf(node: AstNode): AstNode[] {
  if (node.nodeType === "InlineAssembly") return [];
  const children: AstNode[] = [];
  // With `flat` and `filter`, this alone takes a fifth of the time that reading a build does.
  for (const field of Object.values(node)) {
    if (Array.isArray(field)) children.push(...field.filter((each) => each?.nodeType !== undefined));
    else if (field?.nodeType !== undefined) children.push(field);
  }
  return children.sort((a, b) => parseInt(a.src) - parseInt(b.src));
}

/** Visits every node below `root`, parents first. */
export function walk(root: AstNode, visit: (node: AstNode, parent: AstNode) => void): void {
  for (const child of childrenOf(root)) {
    visit(child, root);
    walk(child, visit);
  }
}

/** The top-level declarations of a file, and the members of its contracts. */
export function declarationsIn(unit: AstNode): AstNode[] {
  return (unit.nodes ?? []).flatMap((node) => [node, ...(node.nodes ?? [])]);
}
