import { concat, keccak256, toUtf8Bytes } from "ethers";
import { toWord } from "../../protocol/handle";
import type { AstNode } from "./ast";
import { callKindOf } from "./calls";
import type { Declarations } from "./declarations";

const OPERATORS: Record<string, ((a: bigint, b: bigint) => bigint) | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / (b || 1n),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => (b < 256n ? a << b : 0n),
  ">>": (a, b) => a >> b,
  "**": (a, b) => (b < 256n ? a ** b : a & 1n),
};

/** Where ERC-7201 puts the namespace with this id. */
export function erc7201Slot(id: string): bigint {
  return BigInt(keccak256(toWord(BigInt(keccak256(toUtf8Bytes(id))) - 1n))) & ~0xffn;
}

/** The word that a constant expression stands for, if it has one of the forms in which slots and keys are written. */
export function constantOf(node: AstNode | undefined, declarations: Declarations): bigint | undefined {
  const value = node && evaluate(node, declarations);
  return value === undefined ? undefined : BigInt.asUintN(256, value);
}

function evaluate(node: AstNode, declarations: Declarations): bigint | undefined {
  const of = (inner?: AstNode | null): bigint | undefined => constantOf(inner ?? undefined, declarations);
  const type = node.typeDescriptions?.typeIdentifier ?? "";
  const [, minus, digits] = /^t_rational_(minus_)?(\d+)_by_1$/.exec(type) ?? [];
  if (digits !== undefined) return minus ? -BigInt(digits) : BigInt(digits);

  switch (node.nodeType) {
    case "Literal":
      if (node.kind === "bool") return BigInt(String(node.value) === "true");
      return type.startsWith("t_address") ? BigInt(String(node.value).replaceAll("_", "")) : undefined;
    case "TupleExpression":
      return of(node.components![0]);
    case "UnaryOperation": {
      const operand = of(node.subExpression);
      return operand === undefined ? undefined : { "~": ~operand, "-": -operand }[node.operator!];
    }
    case "BinaryOperation": {
      const left = of(node.leftExpression);
      const right = of(node.rightExpression);
      return left === undefined || right === undefined ? undefined : OPERATORS[node.operator!]?.(left, right);
    }
    case "FunctionCall": {
      const [argument] = node.arguments!;
      if (node.kind === "typeConversion" || /^(un)?wrap$/.test(callKindOf(node) ?? "")) return of(argument);
      const bytes = argument && bytesOf(argument, declarations);
      if (bytes === undefined) return undefined;
      if (callKindOf(node) === "keccak") return BigInt(keccak256(bytes));
      return node.expression!.name === "erc7201"
        ? erc7201Slot(Buffer.from(bytes.slice(2), "hex").toString())
        : undefined;
    }
  }
  const cases = declarations.definitions.get(Number(/^t_enum\$_.+_\$(\d+)$/.exec(type)?.[1]))?.members ?? [];
  const position = cases.findIndex(({ name }) => name === node.memberName);
  return position === -1 ? of(valueNamedBy(node, declarations)) : BigInt(position);
}

function valueNamedBy({ referencedDeclaration }: AstNode, { definitions }: Declarations): AstNode | undefined {
  return definitions.get(referencedDeclaration ?? -1)?.value;
}

/** In hex: a constant string, or what `abi.encode` makes of constant words. */
export function bytesOf(node: AstNode, declarations: Declarations): string | undefined {
  if (node.nodeType === "Literal") return node.kind === "number" ? undefined : `0x${node.hexValue}`;
  if (node.nodeType !== "FunctionCall") {
    const value = valueNamedBy(node, declarations);
    return value && bytesOf(value, declarations);
  }
  const parts = node.arguments!.map((argument) => {
    if (callKindOf(node) !== "abiencode") return bytesOf(argument, declarations);
    const word = constantOf(argument, declarations);
    return word === undefined ? undefined : toWord(word);
  });
  const isEncoding = node.kind === "typeConversion" || /^abiencode(packed)?$/.test(callKindOf(node) ?? "");
  return isEncoding && parts.every((part) => part !== undefined) ? concat(parts) : undefined;
}
