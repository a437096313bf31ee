import { type AstNode, spanOf, walk } from "./ast";
import type { Span } from "./source-file";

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

/** An assignment, a `push`, or a state variable with a first value. */
export interface Write extends Span {
  /** What is assigned to, or pushed. */
  target: Span;
  /** The encrypted values in the target: `{ path: ".bids[i]", type: "euint64" }`. The path of a bare one is empty. */
  encrypted: Array<{ path: string; type: string }>;
}

/** What is kept of a file's syntax tree, which is too large to hold on to. */
export interface Outline {
  contracts: Named[];
  functions: Named[];
  /** Simple statements, and the conditions of compound ones. */
  statements: Span[];
  fheCalls: FheCall[];
  writes: Write[];
  /** Where a plain word is turned into an encrypted value, other than to look up its decryption. */
  wraps: Span[];
}

/** The declarations of a whole build that outlining one file needs. */
export interface Declarations {
  fheFunctions: Set<number>;
  structs: Map<number, AstNode>;
}

const ENCRYPTED = /^(?:sharedE|e)(?:bool|address|uint\d+)$/;
const LOOK_UPS = /DecryptResult|^is[A-Z]/;
const SIMPLE_STATEMENTS =
  /^(ExpressionStatement|VariableDeclarationStatement|Return|EmitStatement|RevertStatement|InlineAssembly|ModifierInvocation|InheritanceSpecifier)$/;
const COMPOUND_STATEMENTS = /^(If|For|While|DoWhile|Try)Statement$/;

export function emptyOutline(): Outline {
  return { contracts: [], functions: [], statements: [], fheCalls: [], writes: [], wraps: [] };
}

export function outlineOf(unit: AstNode, { fheFunctions, structs }: Declarations): Outline {
  const outline = emptyOutline();
  const isFheCall = (node: AstNode): boolean =>
    node.nodeType === "FunctionCall" && fheFunctions.has(node.expression?.referencedDeclaration ?? -1);
  const write = (node: AstNode, target: AstNode, span = spanOf(target)): void => {
    outline.writes.push({ ...spanOf(node), target: span, encrypted: encryptedIn(target, structs) });
  };

  walk(unit, (node, parent) => {
    const { nodeType, expression: callee } = node;
    if (nodeType === "ContractDefinition") outline.contracts.push({ ...spanOf(node), name: node.name! });
    else if (nodeType === "FunctionDefinition" || nodeType === "ModifierDefinition") {
      outline.functions.push({ ...spanOf(node), name: node.name || node.kind! });
    } else if (nodeType === "Assignment") write(node, node.leftHandSide!);
    else if (node.stateVariable && node.value) {
      outline.statements.push(spanOf(node));
      const start = parseInt((node as { nameLocation?: string }).nameLocation ?? node.src);
      write(node, node, { start, end: start + node.name!.length });
    } else if (isFheCall(node)) outline.fheCalls.push(fheCallOf(node));
    else if (nodeType === "FunctionCall" && callee?.memberName === "push" && node.arguments!.length === 1) {
      write(node, node.arguments![0]);
    } else if (callee?.memberName === "wrap" && ENCRYPTED.test(node.typeDescriptions?.typeString ?? "")) {
      if (!(isFheCall(parent) && LOOK_UPS.test(fheCallOf(parent).name))) outline.wraps.push(spanOf(node));
    }

    const isCondition = COMPOUND_STATEMENTS.test(parent.nodeType) && node.typeDescriptions !== undefined;
    if (isCondition || SIMPLE_STATEMENTS.test(nodeType)) outline.statements.push(spanOf(node));
  });
  return outline;
}

function fheCallOf(call: AstNode): FheCall {
  const callee = call.expression!;
  const name = callee.memberName ?? callee.name!;
  const receiver = callee.expression;
  const isBound = receiver !== undefined && !receiver.typeDescriptions?.typeString?.startsWith("type(");
  const operands = [...(isBound ? [receiver] : []), ...call.arguments!].map(spanOf);
  return { ...spanOf(call), name, nameAt: spanOf(callee).end - name.length, operands };
}

/** Reads the encrypted parts out of a node's type, through arrays, tuples and structs. */
function encryptedIn(node: AstNode, structs: Map<number, AstNode>, path = "", seen: number[] = []): Write["encrypted"] {
  const { typeIdentifier = "", typeString = "" } = node.typeDescriptions ?? {};
  const inner = path + "[i]".repeat(typeString.match(/\[\d*\]/g)?.length ?? 0);
  const direct = typeString.split(/\W+/).filter((word) => ENCRYPTED.test(word));
  const nested = [...typeIdentifier.matchAll(/t_struct\$_.+?_\$(\d+)/g)]
    .map(([, id]) => Number(id))
    .filter((id) => !seen.includes(id))
    .flatMap((id) =>
      (structs.get(id)?.members ?? []).flatMap((member) =>
        encryptedIn(member, structs, `${inner}.${member.name}`, [...seen, id]),
      ),
    );
  return [...direct.map((type) => ({ path: inner, type })), ...nested];
}
