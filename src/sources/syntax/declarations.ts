import type { AstNode } from "./ast";

/** What reading one file needs to know of the whole build, by the ids of declarations. */
export interface Declarations {
  fheFunctions: Set<number>;
  stateVariables: Set<number>;
  structs: Map<number, AstNode>;
  /** Of external functions, without `0x`. */
  selectors: Map<number, string>;
}

export const ENCRYPTED_TYPE = /^(?:sharedE|e)(?:bool|address|uint\d+)$/;

export function encryptedTypeOf({ typeDescriptions }: AstNode): string | undefined {
  return ENCRYPTED_TYPE.exec(typeDescriptions?.typeString ?? "")?.[0];
}

export function isInStorage(named: AstNode, { stateVariables }: Declarations): boolean {
  const holder = (named.baseExpression ?? named.expression)?.typeDescriptions?.typeIdentifier ?? "";
  return (
    stateVariables.has(named.referencedDeclaration ?? -1) ||
    /^t_mapping|^t_(struct|array).*_storage(_ptr)?$/.test(holder)
  );
}

/** The struct that a node is, or is an array of. */
export function structOf({ typeDescriptions }: AstNode, { structs }: Declarations): AstNode | undefined {
  return structs.get(Number(/t_struct\$_.+?_\$(\d+)/.exec(typeDescriptions?.typeIdentifier ?? "")?.[1]));
}
