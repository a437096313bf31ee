import type { Span } from "../span";
import type { StorageType } from "./types";

/** An encrypted value that assigning a whole struct or array writes. */
export interface Part {
  /** As in `.bids[i].amount`. It is empty for the value itself. */
  path: string;
  type: string;
  /** The id of the struct's member that holds it. */
  member?: number;
  /** Set if it is in an array of no fixed length, or in a long one, so that no line can name each element. */
  isInList?: boolean;
  /** Set if the member is a plain word, to the encrypted value that is unwrapped into it. */
  packed?: Span & { type: string };
}

const LONGEST_WRITTEN_OUT = 64n;

/** @param open The types around it, as a struct may hold a list of itself. */
export function encryptedParts(type: StorageType, open: StorageType[] = []): Part[] {
  if (type.kind === "value") return type.encrypted === undefined ? [] : [{ path: "", type: type.encrypted }];
  if (open.includes(type)) return [];
  const within = (inner: StorageType): Part[] => encryptedParts(inner, [...open, type]);
  if (type.kind === "struct") {
    return type.members.flatMap(({ id, name, type }) =>
      within(type).map((part) => ({ member: id, ...part, path: `.${name}${part.path}` })),
    );
  }
  if (type.kind !== "array") return [];
  const isList = type.length === undefined || type.length > LONGEST_WRITTEN_OUT;
  return within(type.element).map((part) => ({ ...part, path: `[i]${part.path}`, isInList: isList || part.isInList }));
}
