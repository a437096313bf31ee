import { type AstNode, namedIn, spanOf, walk } from "./ast";
import type { Span } from "./source-file";
import { ENCRYPTED_TYPE, type StorageDeclarations, type Write, writeOf } from "./writes";

export interface Named extends Span {
  name: string;
}

/** A call of one of FHE.sol's functions: `FHE.add(a, b)` or `a.add(b)`. */
export interface FheCall extends Named {
  /** Where the name is written, which in a chain of calls is not where the call starts. */
  nameAt: number;
  /** The arguments, with `a` first in `a.add(b)`. */
  operands: Span[];
}

export interface Wrap extends Span {
  /** The state variable or member that is wrapped, if it is wrapped directly. */
  variable?: string;
}

/** What is kept of a file's syntax tree, which is too large to hold on to. */
export interface Outline {
  contracts: Named[];
  functions: Named[];
  /** Simple statements, and the conditions of compound ones. */
  statements: Span[];
  fheCalls: FheCall[];
  writes: Write[];
  /** Where a word that may come from storage is turned into an encrypted value, other than to ask about it. */
  wraps: Wrap[];
}

/** The declarations of a whole build that reading one file needs. */
export interface Declarations extends StorageDeclarations {
  fheFunctions: Set<number>;
}

/** The functions of FHE.sol that need no access to their handle, and give none. */
export const QUESTIONS = /DecryptResult|^is[A-Z]/;

const SIMPLE_STATEMENTS =
  /^(ExpressionStatement|VariableDeclarationStatement|Return|EmitStatement|RevertStatement|InlineAssembly|ModifierInvocation|InheritanceSpecifier)$/;
const COMPOUND_STATEMENTS = /^(If|For|While|DoWhile|Try)Statement$/;

export function emptyOutline(): Outline {
  return { contracts: [], functions: [], statements: [], fheCalls: [], writes: [], wraps: [] };
}

export function outlineOf(unit: AstNode, declarations: Declarations): Outline {
  const outline = emptyOutline();
  const callersWords = new Set<number | undefined>();
  walk(unit, (node, parent) => {
    const { nodeType } = node;
    if (node.functionSelector) for (const { id } of node.parameters?.parameters ?? []) callersWords.add(id);
    const [call, write] = [fheCallOf(node, declarations), writeOf(node, declarations)];
    if (call !== undefined) outline.fheCalls.push(call);
    else if (write !== undefined) outline.writes.push(write);
    else if (nodeType === "ContractDefinition") outline.contracts.push({ ...spanOf(node), name: node.name! });
    else if (nodeType === "FunctionDefinition" || nodeType === "ModifierDefinition") {
      outline.functions.push({ ...spanOf(node), name: node.name || node.kind! });
    } else if (isWrap(node) && !QUESTIONS.test(fheCallOf(parent, declarations)?.name ?? "")) {
      const word = namedIn(node.arguments![0]);
      const isVariable =
        word.memberName !== undefined || declarations.stateVariables.has(word.referencedDeclaration ?? -1);
      const variable = isVariable ? (word.memberName ?? word.name) : undefined;
      if (word.nodeType !== "Literal" && !callersWords.has(word.referencedDeclaration))
        outline.wraps.push({ ...spanOf(node), variable });
    }

    const isCondition = COMPOUND_STATEMENTS.test(parent.nodeType) && node.typeDescriptions !== undefined;
    if (isCondition || SIMPLE_STATEMENTS.test(nodeType) || (node.stateVariable && node.value)) {
      outline.statements.push(spanOf(node));
    }
  });
  return outline;
}

export function fheCallOf(node: AstNode, { fheFunctions }: Declarations): FheCall | undefined {
  const callee = node.expression;
  if (node.nodeType !== "FunctionCall" || !fheFunctions.has(callee!.referencedDeclaration ?? -1)) return undefined;
  const name = callee!.memberName ?? callee!.name!;
  const receiver = callee!.expression;
  const isBound = receiver !== undefined && !receiver.typeDescriptions?.typeString?.startsWith("type(");
  const operands = [...(isBound ? [receiver] : []), ...node.arguments!].map(spanOf);
  return { ...spanOf(node), name, nameAt: spanOf(callee!).end - name.length, operands };
}

function isWrap({ expression, typeDescriptions }: AstNode): boolean {
  return /^wrap(E\w+)?$/.test(expression?.memberName ?? "") && ENCRYPTED_TYPE.test(typeDescriptions?.typeString ?? "");
}
