import { type AstNode, ENCRYPTED_TYPE } from "../syntax/ast";

/** The room that a type takes. Only a value of under 32 bytes shares its slot. */
interface Sized {
  bytes: number;
  slots: bigint;
}

export interface ValueType extends Sized {
  kind: "value";
  /** A contract is an address, an enum is unsigned, and a user-defined type is what it wraps. */
  form: "address" | "bool" | "signed" | "unsigned" | "bytes";
  /** `euint32` */
  encrypted?: string;
}

export interface StructType extends Sized {
  kind: "struct";
  members: Member[];
}

export type StorageType =
  | ValueType
  | StructType
  | (Sized & { kind: "bytes"; isString: boolean })
  | (Sized & { kind: "mapping"; key: StorageType; readonly value: StorageType })
  | (Sized & { kind: "array"; length?: bigint; readonly element: StorageType });

/** A member of a struct, or a state variable. */
export interface Member {
  id: number;
  name: string;
  type: StorageType;
  slot: bigint;
  /** In bytes, within the slot. */
  offset: number;
}

const SLOT = 32;
const ONE_SLOT = { bytes: SLOT, slots: 1n };

// The compiler writes each type as an identifier, such as `t_array$_t_uint8_$3_storage`.
const LOCATION = /_(storage|memory|calldata)(_ptr)?(?=_\$|$)/g;
const MAPPING = /^t_mapping\$_(t_\w+?(?:\$_.+?_\$\d+)?)_\$_(t_.+)_\$$/;
const ARRAY = /^t_array\$_(.+)_\$(dyn|\d+)$/;
const DECLARED = /^t_(struct|userDefinedValueType)\$_.+_\$(\d+)$/;

/** The types of one build, as storage holds them. Equal types are one object. */
export class StorageTypes {
  private readonly known = new Map<string, StorageType>();

  /** @param definitions The build's structs and user-defined value types, by id. */
  constructor(private readonly definitions: Map<number, AstNode>) {}

  /** The type of a declaration or an expression. */
  of({ typeDescriptions }: AstNode): StorageType {
    return this.named((typeDescriptions?.typeIdentifier ?? "").replace(LOCATION, ""));
  }

  ofDefinition({ id, name }: AstNode): StorageType {
    return this.named(`t_struct$_${name!.replaceAll("$", () => "$$$")}_$${id}`);
  }

  /** Lays variables out one after the other, as in a struct or a contract. */
  laidOut(variables: AstNode[]): StructType {
    let end = 0n;
    const members = variables.map((variable) => {
      const type = this.of(variable);
      const used = Number(end % BigInt(SLOT));
      const start = used + type.bytes > SLOT ? BigInt(SLOT) * slotsFor(end) : end;
      end = start + BigInt(type.bytes) * type.slots;
      const place = { slot: start / BigInt(SLOT), offset: Number(start % BigInt(SLOT)) };
      return { id: variable.id, name: variable.name!, type, ...place };
    });
    return { kind: "struct", members, bytes: SLOT, slots: slotsFor(end) };
  }

  private named(identifier: string): StorageType {
    if (!this.known.has(identifier)) this.known.set(identifier, this.read(identifier));
    return this.known.get(identifier)!;
  }

  /** What a mapping or a list holds is read when it is asked for, as a struct may hold a list of itself. */
  private read(identifier: string): StorageType {
    const named = (inner: string): StorageType => this.named(inner);
    const [, key, value] = MAPPING.exec(identifier) ?? [];
    if (key !== undefined) {
      return {
        kind: "mapping",
        ...ONE_SLOT,
        key: named(key),
        get value() {
          return named(value);
        },
      };
    }
    const [, element, length] = ARRAY.exec(identifier) ?? [];
    if (length === "dyn") {
      return {
        kind: "array",
        ...ONE_SLOT,
        get element() {
          return named(element);
        },
      };
    }
    if (length !== undefined) return fixedArray(named(element), BigInt(length));
    if (/^t_(string|bytes)$/.test(identifier))
      return { kind: "bytes", ...ONE_SLOT, isString: identifier === "t_string" };

    const definition = this.definitions.get(Number(DECLARED.exec(identifier)?.[2]));
    if (definition?.underlyingType === undefined)
      return definition ? this.laidOut(definition.members!) : valueType(identifier);
    const encrypted = ENCRYPTED_TYPE.exec(definition.canonicalName ?? definition.name!)?.[0];
    return { ...(this.of(definition.underlyingType) as ValueType), encrypted };
  }
}

/** How many elements of an array share a slot. */
export function elementsPerSlot({ bytes }: StorageType): bigint {
  return BigInt(Math.floor(SLOT / bytes));
}

function slotsFor(bytes: bigint): bigint {
  return (bytes + BigInt(SLOT - 1)) / BigInt(SLOT);
}

function fixedArray(element: StorageType, length: bigint): StorageType {
  const perSlot = elementsPerSlot(element);
  return { kind: "array", element, length, bytes: SLOT, slots: ((length + perSlot - 1n) / perSlot) * element.slots };
}

function valueType(identifier: string): ValueType {
  const value = (form: ValueType["form"], bytes: number): ValueType => ({ kind: "value", form, bytes, slots: 1n });
  const [, name, size] = /^t_([a-z]+)(\d*)/.exec(identifier) ?? [];
  if (name === "address" || name === "contract") return value("address", 20);
  if (name === "bool") return value("bool", 1);
  if (name === "enum") return value("unsigned", 1);
  if (name === "bytes") return value("bytes", Number(size) || SLOT);
  if (name === "function") return value("bytes", identifier.startsWith("t_function_external") ? 24 : 8);
  return value(/^(int|fixed)$/.test(name) ? "signed" : "unsigned", Number(size) / 8 || SLOT);
}
