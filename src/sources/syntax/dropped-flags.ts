import { type AstNode, spanOf, walk } from "./ast";
import { calleeOf, callKindOf, CONVERSIONS, mutabilityOf } from "./calls";
import type { Declarations } from "./declarations";
import type { Span } from "../span";

/** A call that gives an ebool, which its function uses on no path. */
export interface DroppedFlag extends Span {
  /** Set if the function returns it, so that its caller decides. */
  isReturned: boolean;
}

enum Fate {
  Dropped,
  Returned,
  Used,
}

const typeOf = ({ typeDescriptions }: AstNode): string => typeDescriptions?.typeString ?? "";

export function droppedFlagsIn(routine: AstNode, { stateVariables }: Declarations): DroppedFlag[] {
  const parents = new Map<AstNode, AstNode>();
  walk(routine, (node, parent) => parents.set(node, parent));
  const nodes = [...parents.keys()];
  const results = routine.returnParameters?.parameters.map(({ id }) => id) ?? [];

  const fateOfLocal = (id: number, seen: Set<number>): Fate => {
    if (seen.has(id)) return Fate.Dropped;
    if (nodes.some((node) => node.externalReferences?.some(({ declaration }) => declaration === id))) return Fate.Used;
    const uses = nodes.filter((node) => node.nodeType === "Identifier" && node.referencedDeclaration === id);
    seen.add(id);
    return Math.max(results.includes(id) ? Fate.Returned : Fate.Dropped, ...uses.map((use) => fateOf(use, seen)));
  };

  const fateOf = (node: AstNode, seen: Set<number>): Fate => {
    const parent = parents.get(node)!;
    const ofFlags = (locals: AstNode[]): Fate[] =>
      locals
        .filter((local) => locals.length === 1 || typeOf(local) === "ebool")
        .map((local) => fateOfLocal(local.referencedDeclaration ?? local.id, seen));
    switch (parent.nodeType) {
      case "ExpressionStatement":
        return Fate.Dropped;
      case "Return":
        return Fate.Returned;
      case "TupleExpression":
      case "Conditional":
      case "MemberAccess":
        return typeOf(parent).includes("[") ? Fate.Used : fateOf(parent, seen);
      case "BinaryOperation":
        return typeOf(parent) === "bool" ? Fate.Dropped : Fate.Used;
      case "VariableDeclarationStatement":
        return Math.max(Fate.Dropped, ...ofFlags(nodes.filter(({ id }) => parent.assignments!.includes(id))));
      case "Assignment": {
        if (node === parent.leftHandSide) return Fate.Dropped;
        const targets = (parent.leftHandSide!.components ?? [parent.leftHandSide!]).filter((each) => each !== null);
        const isLocal = (each: AstNode): boolean =>
          each.nodeType === "Identifier" && !stateVariables.has(each.referencedDeclaration!);
        return targets.every(isLocal) ? Math.max(fateOf(parent, seen), ...ofFlags(targets)) : Fate.Used;
      }
      case "FunctionCall": {
        if (parent.kind === "typeConversion" || CONVERSIONS.test(calleeOf(parent).memberName ?? ""))
          return fateOf(parent, seen);
        // As `isInitialized`: it can do nothing with the flag, and does not give it back.
        const onlyLooks = callKindOf(parent) === "internal" && /^(pure|view)$/.test(mutabilityOf(parent)!);
        return onlyLooks && /^(bool|tuple\(\))$/.test(typeOf(parent)) ? Fate.Dropped : Fate.Used;
      }
    }
    return Fate.Used;
  };

  return nodes.flatMap((node) => {
    if (node.nodeType !== "FunctionCall" || !/\bebool\b/.test(typeOf(node))) return [];
    const fate = fateOf(node, new Set());
    return fate === Fate.Used ? [] : [{ ...spanOf(node), isReturned: fate === Fate.Returned }];
  });
}
