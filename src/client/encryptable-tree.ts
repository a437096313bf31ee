import { CofheError } from "../protocol/cofhe-error";
import type { EncryptableItem, EncryptedInput } from "../protocol/encryptable";
import type { FheTypes } from "../protocol/fhe-types";
import type { Permission } from "../protocol/permission";
import { isPlainObject } from "../protocol/records";
import { quote } from "../protocol/text";

export const PERMISSION_PLACEHOLDER = "permission";
export const MAX_NESTING = 32;

type Opaque = Uint8Array | Date | { getAddress: unknown } | ((...args: never) => unknown);

/** The shape of `Items`, with each `Encryptable` as its input struct and `"permission"` as a `Permission`. */
export type Encrypted<Items> = Items extends typeof PERMISSION_PLACEHOLDER
  ? Permission
  : Items extends { data: unknown; utype: infer Type extends FheTypes }
    ? EncryptedInput<Type>
    : Items extends Opaque
      ? Items
      : Items extends object
        ? { -readonly [Key in keyof Items]: Encrypted<Items[Key]> }
        : Items;

export interface Replacers {
  encryptable(item: EncryptableItem, path: string): unknown;
  permission(): unknown;
}

/** Copies arrays and plain objects, depth first, replacing what is to be encrypted. All else is kept as it is. */
export function replaceEncryptables(items: unknown, replace: Replacers): unknown {
  const ancestors: unknown[] = [];

  function visit(value: unknown, path: string): unknown {
    if (value === PERMISSION_PLACEHOLDER) return replace.permission();
    if (isEncryptable(value)) return replace.encryptable(value, path);
    if (!Array.isArray(value) && !isPlainObject(value)) return value;

    if (ancestors.includes(value)) throw new CofheError("InvalidArguments", `${path} is cyclic: it contains itself.`);
    if (ancestors.length === MAX_NESTING) {
      throw new CofheError("InvalidArguments", `${path} is nested deeper than ${MAX_NESTING} levels.`);
    }
    ancestors.push(value);
    const copy = Array.isArray(value)
      ? Array.from(value, (element, index) => visit(element, `${path}[${index}]`))
      : Object.fromEntries(Object.entries(value).map(([key, field]) => [key, visit(field, fieldPath(path, key))]));
    ancestors.pop();
    return copy;
  }
  return visit(items, "items");
}

export function isEncryptable(value: unknown): value is EncryptableItem {
  return isPlainObject(value) && "data" in value && typeof value.utype === "number";
}

function fieldPath(path: string, key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? `${path}.${key}` : `${path}[${quote(key)}]`;
}
