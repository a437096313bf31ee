import { type AstNode, spanOf } from "./ast";
import { type Declarations, isInStorage } from "./declarations";
import type { Span } from "../span";

export interface Operand extends Span {
  type: string;
  /** Whether it names a place in storage. */
  isStored: boolean;
  /** As `nameIn` gives it. */
  name?: string;
}

/** A call of one of FHE.sol's functions: `FHE.add(a, b)` or `a.add(b)`. */
export interface FheCall extends Span {
  name: string;
  /** Where the name is written, which in a chain of calls is not where the call starts. */
  nameAt: number;
  /** The arguments, with `a` first in `a.add(b)`. */
  operands: Operand[];
  /** Whether the compiler knows every argument, as in `FHE.asEuint32(0)`. */
  isConstant: boolean;
  /** Whether it is among the `batchingFunctions`. */
  isBatching: boolean;
}

/** A call of another contract that may change its state. */
export interface ExternalCall extends Span {
  /** Absent for a low-level call. */
  selector?: string;
  /** The contract that is called. */
  callee?: Span;
  operands: Operand[];
  resultType: string;
}

/** The functions of FHE.sol that need no access to their handle, and give none. */
export const QUESTIONS = /DecryptResult|^is[A-Z]/;

/** Those that only change a handle's type in Solidity. */
export const CONVERSIONS = /^(un)?wrap/;

/** The function that a call names, without any `{ gas: … }`. */
export function calleeOf({ expression }: AstNode): AstNode {
  return expression!.nodeType === "FunctionCallOptions" ? expression!.expression! : expression!;
}

/** How a function is called: `internal`, `external`, `delegatecall`, `barecall`, `arraypush` and so on. */
export function callKindOf(call: AstNode): string | undefined {
  if (call.kind !== "functionCall") return undefined;
  return /^t_function_([a-z]+)/.exec(calleeOf(call).typeDescriptions?.typeIdentifier ?? "")?.[1];
}

export function mutabilityOf(call: AstNode): string | undefined {
  return /^t_function_[a-z]+_([a-z]+)/.exec(calleeOf(call).typeDescriptions?.typeIdentifier ?? "")?.[1];
}

/** With `a` first in `a.add(b)`. */
export function argumentsOf(call: AstNode): AstNode[] {
  const { expression: receiver, typeDescriptions } = calleeOf(call);
  const isAttached = /\$(attached|bound)_to\$/.test(typeDescriptions?.typeIdentifier ?? "");
  return [...(isAttached && receiver ? [receiver] : []), ...call.arguments!];
}

export function fheCallAt(node: AstNode, declarations: Declarations): FheCall | undefined {
  const callee = node.expression;
  if (node.nodeType !== "FunctionCall" || !declarations.fheFunctions.has(callee!.referencedDeclaration ?? -1))
    return undefined;
  const name = callee!.memberName ?? callee!.name!;
  const operands = argumentsOf(node);
  return {
    ...spanOf(node),
    name,
    nameAt: spanOf(callee!).end - name.length,
    operands: operands.map((each) => operandOf(each, declarations)),
    isConstant: operands.every(({ isPure }) => isPure),
    isBatching: declarations.batchingFunctions.has(callee!.referencedDeclaration!),
  };
}

export function externalCallOf(node: AstNode, declarations: Declarations): ExternalCall | undefined {
  if (!/^(external|barecall)$/.test(callKindOf(node) ?? "") || !mutabilityOf(node)!.endsWith("payable")) return;
  const { referencedDeclaration, expression } = calleeOf(node);
  return {
    ...spanOf(node),
    selector: declarations.selectors.get(referencedDeclaration ?? -1),
    callee: expression && spanOf(expression),
    operands: node.arguments!.map((each) => operandOf(each, declarations)),
    resultType: node.typeDescriptions?.typeString ?? "",
  };
}

/** The variable or the member that an argument is taken from: `amount` for `orders[i].amount` and for `amount[i]`. */
export function nameIn(node: AstNode): string | undefined {
  if (node.nodeType === "IndexAccess") return nameIn(node.baseExpression!);
  if (node.nodeType === "FunctionCall") return node.arguments!.length === 1 ? nameIn(node.arguments![0]) : undefined;
  return node.memberName ?? node.name;
}

function operandOf(node: AstNode, declarations: Declarations): Operand {
  const type = node.typeDescriptions?.typeString ?? "";
  return { ...spanOf(node), type, isStored: isInStorage(node, declarations), name: nameIn(node) };
}
