import { type AstNode, childrenOf, encryptedTypeOf, spanOf } from "./ast";
import { callKindOf } from "./calls";
import { type Declarations, isInStorage } from "./declarations";
import { encryptedParts, type Part } from "../storage/parts";
import type { StorageType } from "../storage/types";
import type { Span } from "../span";

/** What a write stores to: `bids[id]`, or for a `push` the array. */
export interface Target extends Span {
  /** The ids of the variable or member that it names, and of the members within it. */
  variables: number[];
  /** The indexes in it that are addresses or contracts, outermost first. */
  accounts: Array<Span & { isContract: boolean }>;
  type: StorageType;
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
  const { types } = declarations;
  const target = (named: AstNode, type = types.of(named), span = spanOf(named)): Target => ({
    ...span,
    variables: [...variablesIn(named), ...membersOf(type)],
    accounts: accountsIn(named),
    type,
    parts: encryptedParts(type),
  });
  const write = (targets: Target[], value: AstNode, isPush = false): Write => ({
    ...spanOf(node),
    isPush,
    targets: targets.map((each) => ({ ...each, parts: [...each.parts, ...wordsIn(value, declarations)] })),
    packed: packedIn(value),
  });

  if (node.stateVariable && node.value) {
    const start = parseInt(node.nameLocation ?? node.src);
    return write([target(node, types.of(node), { start, end: start + node.name!.length })], node.value);
  }
  if (callKindOf(node) === "arraypush" && node.arguments!.length === 1) {
    const list = node.expression!.expression!;
    const type = types.of(list);
    return write([target(list, type.kind === "array" ? type.element : type)], node.arguments![0], true);
  }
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

/** The ids of a struct's members, or of those of the structs in an array. */
function membersOf(type: StorageType): number[] {
  if (type.kind === "array") return membersOf(type.element);
  return type.kind === "struct" ? type.members.map(({ id }) => id) : [];
}

function accountsIn({ baseExpression, indexExpression, expression }: AstNode): Target["accounts"] {
  const type = /^t_(address|contract)/.exec(indexExpression?.typeDescriptions?.typeIdentifier ?? "")?.[1];
  const outer = baseExpression ?? expression;
  const own = type ? [{ ...spanOf(indexExpression!), isContract: type === "contract" }] : [];
  return [...(outer ? accountsIn(outer) : []), ...own];
}

/** The members of a struct, written out in place, that keep a handle as a plain word. */
function wordsIn(value: AstNode, { types }: Declarations): Part[] {
  const struct = value.kind === "structConstructorCall" ? types.of(value) : undefined;
  if (struct?.kind !== "struct") return [];
  return struct.members.flatMap(({ id, name, type }, index) => {
    const [packed] = packedIn(value.arguments![value.names?.length ? value.names.indexOf(name) : index]);
    const isWord = type.kind === "value" && type.bytes === 32;
    return packed && isWord ? { path: `.${name}`, type: packed.type, member: id, packed } : [];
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
