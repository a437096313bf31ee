import { externalTypeOf, type FunctionAbi, isProof, type Parameter } from "./parameters";

const marked = new WeakMap<FunctionAbi, FunctionAbi>();

/**
 * A copy of the function in which each `externalE…` parameter shares a `batch` with its proof: the first `bytes` after
 * it in the same struct, or else after that struct. One with no proof after it stays unmarked.
 */
export function markProofs(fn: FunctionAbi): FunctionAbi {
  if (!marked.has(fn)) marked.set(fn, { ...fn, inputs: markFields(fn.inputs).fields });
  return marked.get(fn)!;
}

/** The parameters that a caller gives, at every depth. */
export function withoutProofs(fields: readonly Parameter[]): Parameter[] {
  return fields
    .filter((field) => !isProof(field))
    .map((field) => (field.components ? { ...field, components: withoutProofs(field.components) } : field));
}

function markFields(given: readonly Parameter[]): { fields: Parameter[]; unproven: Parameter[] } {
  let unproven: Parameter[] = [];
  const fields = given.map((original) => {
    const field = { ...original };
    if (field.components !== undefined) {
      const inner = markFields(field.components);
      field.components = inner.fields;
      unproven.push(...inner.unproven);
    } else if (isExternal(field)) {
      unproven.push(field);
    } else if (field.type === "bytes" && unproven.length > 0) {
      const batch = {};
      for (const member of [...unproven, field]) member.batch = batch;
      unproven = [];
    }
    return field;
  });
  return { fields, unproven };
}

/** Of that type, or an array of it. */
function isExternal({ type, internalType }: Parameter): boolean {
  return externalTypeOf({ type: type.split("[")[0], internalType: internalType?.split("[")[0] }) !== undefined;
}
