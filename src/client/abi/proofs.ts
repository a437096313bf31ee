import { externalTypeOf, type FunctionAbi, isProof, type Parameter } from "./parameters";

const marked = new WeakMap<FunctionAbi, FunctionAbi>();

/** A `bytes` of such a name is a proof, where its place alone would say otherwise. types.ts has the same rules. */
const PROOF_NAME = /^_?(proof|inputProof)_?$/;
const LIKE_A_PROOF = /proof|sig/i;

/**
 * A copy of the function in which each `externalE…` parameter shares a `batch` with its proof: the first `bytes` after
 * it in the same struct, or else after that struct, unless another is named as the proof. One with no proof stays
 * unmarked.
 */
export function markProofs(fn: FunctionAbi): FunctionAbi {
  if (!marked.has(fn)) {
    const at = leadingProofIn(fn);
    const { fields, unproven } = markFields(fn.inputs, at === -1);
    if (at !== -1) join([...unproven, fields[at]]);
    marked.set(fn, { ...fn, inputs: fields });
  }
  return marked.get(fn)!;
}

/** The index of a proof that comes before all of its inputs, or −1. */
export function leadingProofIn({ inputs }: FunctionAbi): number {
  const first = inputs.findIndex(awaitsProof);
  if (first === -1 || inputs.slice(first).some((field) => isBytesNamed(field, LIKE_A_PROOF))) return -1;
  return inputs.slice(0, first).findIndex((field) => isBytesNamed(field, PROOF_NAME));
}

/** The parameters that a caller gives, at every depth. */
export function withoutProofs(fields: readonly Parameter[]): Parameter[] {
  return fields
    .filter((field) => !isProof(field))
    .map((field) => (field.components ? { ...field, components: withoutProofs(field.components) } : field));
}

/** @param hasProofs Whether any of the `bytes` among these fields may be a proof. */
function markFields(given: readonly Parameter[], hasProofs = true): { fields: Parameter[]; unproven: Parameter[] } {
  let unproven: Parameter[] = [];
  const fields = given.map((original, index) => {
    const field = { ...original };
    if (field.components !== undefined) {
      const inner = markFields(field.components);
      field.components = inner.fields;
      unproven.push(...inner.unproven);
    } else if (isExternal(field)) {
      unproven.push(field);
    } else if (field.type === "bytes" && unproven.length > 0 && hasProofs && !isDataBeforeProof(given.slice(index))) {
      join([...unproven, field]);
      unproven = [];
    }
    return field;
  });
  return { fields, unproven };
}

function join(members: Parameter[]): void {
  const batch = {};
  for (const member of members) member.batch = batch;
}

/** As `memo` is in `(bytes memo, bytes proof)`. */
function isDataBeforeProof([field, ...later]: readonly Parameter[]): boolean {
  const next = later.find((each) => isBytesNamed(each, PROOF_NAME) || awaitsProof(each));
  return !isBytesNamed(field, LIKE_A_PROOF) && next?.type === "bytes";
}

function isBytesNamed({ type, name = "" }: Parameter, pattern: RegExp): boolean {
  return type === "bytes" && pattern.test(name);
}

function awaitsProof(field: Parameter): boolean {
  return field.components ? markFields(field.components).unproven.length > 0 : isExternal(field);
}

/** Of that type, or an array of it. */
function isExternal({ type, internalType }: Parameter): boolean {
  return externalTypeOf({ type: type.split("[")[0], internalType: internalType?.split("[")[0] }) !== undefined;
}
