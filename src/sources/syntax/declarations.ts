import type { StorageTypes } from "../storage/types";
import type { AstNode } from "./ast";

/** What reading one file needs to know of the whole build, by the ids of declarations. */
export interface Declarations {
  fheFunctions: Set<number>;
  /** Those of an FHE.sol that verifies inputs in batches, as cofhe-contracts does from 0.2 on. */
  batchingFunctions: Set<number>;
  stateVariables: Set<number>;

  /** Structs, enums, user-defined value types and constants. */
  definitions: Map<number, AstNode>;
  types: StorageTypes;
  /** Of external functions, without `0x`. */
  selectors: Map<number, string>;
}

export function isInStorage(named: AstNode, { stateVariables }: Declarations): boolean {
  const holder = (named.baseExpression ?? named.expression)?.typeDescriptions?.typeIdentifier ?? "";
  return (
    stateVariables.has(named.referencedDeclaration ?? -1) ||
    /^t_mapping|^t_(struct|array).*_storage(_ptr)?$/.test(holder)
  );
}
