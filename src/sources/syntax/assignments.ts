import type { Span } from "../span";
import { type AstNode, spanOf } from "./ast";

/** Whatever gives a variable a value: an assignment, `++`, `--`, `delete`, or the declaration of a local. */
export interface Assignment extends Span {
  /** `=`, `+=`, `++` and so on. A declaration has `=`. */
  operator: string;
  /** Several where a tuple is assigned. */
  targets: Span[];
  /** The variables and members that it sets whole. Setting an element names none, and deleting one names its array. */
  names: string[];
  value?: Span;
}

export function assignmentOf(node: AstNode): Assignment | undefined {
  const { nodeType, operator = "=", leftHandSide, subExpression } = node;
  const isStep = nodeType === "UnaryOperation" && /^(\+\+|--|delete)$/.test(operator);
  const written = isStep
    ? [subExpression]
    : leftHandSide
      ? (leftHandSide.components ?? [leftHandSide])
      : node.declarations;
  if (written === undefined) return undefined;
  const targets = written.filter((target) => target !== null && target !== undefined);
  const value = node.rightHandSide ?? node.initialValue;
  return {
    ...spanOf(node),
    operator,
    targets: targets.map(spanOf),
    names: targets.flatMap((target) => nameOf(target, operator === "delete") ?? []),
    value: value && spanOf(value),
  };
}

function nameOf({ name, memberName, baseExpression }: AstNode, isDeleted: boolean): string | undefined {
  return name ?? memberName ?? (isDeleted && baseExpression ? nameOf(baseExpression, true) : undefined);
}
