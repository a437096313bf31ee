import { type AstNode, childrenOf, spanOf } from "./ast";
import { callKindOf } from "./calls";
import { type Declarations, encryptedTypeOf, isInStorage, structOf } from "./declarations";
import { encryptedParts, memberSlots, type Part } from "./layout";
import type { Span } from "../span";

/** What a write stores to: `bids[id]`, or for a `push` the array. */
export interface Target extends Span {
  /** The ids of the variable or member that it names, and of the members within it. */
  variables: number[];
  /** The indexes in it that are addresses or contracts, outermost first. */
  accounts: Array<Span & { isContract: boolean }>;
  parts: Part[];
}

/** An assignment to storage, a `push`, or a state variable with a first value. */
export interface Write extends Span {
  /** The path of each part then starts at the array's last element. */
  isPush: boolean;
  /** Several where a tuple is assigned. */
  targets: Target[];
  /** The encrypted values that it turns into a plain word or `bytes`. */
  packed: Array<Span & { type: string }>;
}

export function writeOf(node: AstNode, declarations: Declarations): Write | undefined {
  const target = (named: AstNode, typed = named, span = spanOf(named)): Target => ({
    ...span,
    variables: [...variablesIn(named), ...(structOf(typed, declarations)?.members ?? []).map(({ id }) => id)],
    accounts: accountsIn(named),
    parts: encryptedParts(typed, declarations),
  });
  const write = (targets: Target[], value: AstNode, isPush = false): Write => ({
    ...spanOf(node),
    isPush,
    targets: targets.map((each) => ({ ...each, parts: [...each.parts, ...wordsIn(value, declarations)] })),
    packed: packedIn(value),
  });

  if (node.stateVariable && node.value) {
    const start = parseInt(node.nameLocation ?? node.src);
    return write([target(node, node, { start, end: start + node.name!.length })], node.value);
  }
  if (callKindOf(node) === "arraypush" && node.arguments!.length === 1)
    return write([target(node.expression!.expression!, node.arguments![0])], node.arguments![0], true);
  if (node.nodeType !== "Assignment") return undefined;
  const targets = (node.leftHandSide!.components ?? [node.leftHandSide!])
    .filter(
      (named): named is AstNode =>
        named !== null && (named.nodeType === "FunctionCall" || isInStorage(named, declarations)),
    )
    .map((named) => target(named));
  return targets.length === 0 ? undefined : write(targets, node.rightHandSide!);
}

export function partsOf(write?: Write): Part[] {
  return write?.targets.flatMap(({ parts }) => parts) ?? [];
}

function variablesIn(named: AstNode): number[] {
  if (named.baseExpression) return variablesIn(named.baseExpression);
  // `list.push() = value`
  if (callKindOf(named) === "arraypush") return variablesIn(named.expression!.expression!);
  return [named.referencedDeclaration ?? named.id];
}

function accountsIn({ baseExpression, indexExpression, expression }: AstNode): Target["accounts"] {
  const type = /^t_(address|contract)/.exec(indexExpression?.typeDescriptions?.typeIdentifier ?? "")?.[1];
  const outer = baseExpression ?? expression;
  const own = type ? [{ ...spanOf(indexExpression!), isContract: type === "contract" }] : [];
  return [...(outer ? accountsIn(outer) : []), ...own];
}

/** The members of a struct, written out in place, that keep a handle as a plain word. */
function wordsIn(value: AstNode, declarations: Declarations): Part[] {
  const struct = value.kind === "structConstructorCall" ? structOf(value, declarations) : undefined;
  if (struct === undefined) return [];
  const { offsets, size } = memberSlots(struct, declarations);
  return struct.members!.flatMap(({ id, name, typeDescriptions }, index) => {
    const [packed] = packedIn(value.arguments![value.names?.length ? value.names.indexOf(name!) : index]);
    if (packed === undefined || !/^(bytes32|uint256)$/.test(typeDescriptions?.typeString ?? "")) return [];
    return { path: `.${name}`, type: packed.type, member: id, offset: offsets[index], size, packed };
  });
}

function packedIn(value: AstNode): Write["packed"] {
  if (encryptedTypeOf(value) !== undefined) return [];
  const isPacking = /^(unwrap|abiencode)/.test(callKindOf(value) ?? "") || value.expression?.memberName === "unwrap";
  return childrenOf(value).flatMap((child) => {
    const type = encryptedTypeOf(child);
    return type === undefined ? packedIn(child) : isPacking ? [{ ...spanOf(child), type }] : [];
  });
}
