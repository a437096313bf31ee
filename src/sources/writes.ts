import { type AstNode, namedIn, spanOf } from "./ast";
import type { Span } from "./source-file";

export const ENCRYPTED_TYPE = /^(?:sharedE|e)(?:bool|address|uint\d+)$/;

/** An encrypted value within what a write stores: `target`, then `path`, as in `bids[id]` and `.amount`. */
export interface EncryptedPart {
  target: Span;
  path: string;
  type: string;
}

/** An assignment to storage, a `push`, or a state variable with a first value. */
export interface Write extends Span {
  /** Set for a `push`: each target is then the array, and each path starts at its last element. */
  isPush: boolean;
  /** The names of the variables or members that are written. */
  variables: string[];
  encrypted: EncryptedPart[];
}

export interface StorageDeclarations {
  stateVariables: Set<number>;
  structs: Map<number, AstNode>;
}

export function writeOf(node: AstNode, { stateVariables, structs }: StorageDeclarations): Write | undefined {
  const write = (targets: Array<{ named: AstNode; typed: AstNode; target: Span }>, isPush = false): Write => ({
    ...spanOf(node),
    isPush,
    variables: targets.flatMap(({ named, typed }) => [
      namedIn(named).memberName ?? namedIn(named).name ?? "",
      ...membersOf(typed, structs).map(({ name }) => name!),
    ]),
    encrypted: targets.flatMap(({ typed, target }) =>
      encryptedIn(typed, structs, "", []).map((part) => ({ target, ...part })),
    ),
  });

  if (node.stateVariable && node.value) {
    const start = parseInt(node.nameLocation ?? node.src);
    return write([{ named: node, typed: node, target: { start, end: start + node.name!.length } }]);
  }
  const callee = node.expression;
  if (callee?.typeDescriptions?.typeIdentifier?.startsWith("t_function_arraypush") && node.arguments?.length === 1) {
    return write([{ named: callee.expression!, typed: node.arguments[0], target: spanOf(callee.expression!) }], true);
  }
  if (node.nodeType !== "Assignment") return undefined;
  const targets = (node.leftHandSide!.components ?? [node.leftHandSide!]).filter(
    (target): target is AstNode => target !== null && isInStorage(target, stateVariables),
  );
  return targets.length === 0
    ? undefined
    : write(targets.map((named) => ({ named, typed: named, target: spanOf(named) })));
}

function isInStorage(target: AstNode, stateVariables: Set<number>): boolean {
  if (stateVariables.has(target.referencedDeclaration ?? -1) || target.nodeType === "FunctionCall") return true;
  const holder = (target.baseExpression ?? target.expression)?.typeDescriptions?.typeIdentifier ?? "";
  return /^t_mapping|_storage(_ptr)?$/.test(holder);
}

/** Reads the encrypted parts out of a node's type, through arrays and structs. */
function encryptedIn(
  node: AstNode,
  structs: Map<number, AstNode>,
  path: string,
  seen: number[],
): Array<{ path: string; type: string }> {
  const { typeString = "" } = node.typeDescriptions ?? {};
  if (typeString.startsWith("mapping")) return [];
  const inner = path + "[i]".repeat(typeString.match(/\[\d*\]/g)?.length ?? 0);
  const type = typeString.split(/\W/)[0];
  if (ENCRYPTED_TYPE.test(type)) return [{ path: inner, type }];
  return membersOf(node, structs)
    .filter(({ id }) => !seen.includes(id))
    .flatMap((member) => encryptedIn(member, structs, `${inner}.${member.name}`, [...seen, member.id]));
}

function membersOf({ typeDescriptions }: AstNode, structs: Map<number, AstNode>): AstNode[] {
  return structs.get(Number(/t_struct\$_.+?_\$(\d+)/.exec(typeDescriptions?.typeIdentifier ?? "")?.[1]))?.members ?? [];
}
