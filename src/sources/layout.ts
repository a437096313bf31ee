import type { AstNode } from "./ast";
import { type Declarations, ENCRYPTED_TYPE } from "./declarations";

/** An encrypted value within a struct or an array. */
export interface Part {
  /** As in `.bids[2].amount`. An index that only a run can tell is `[i]`. */
  path: string;
  type: string;
  /** The id of the struct's member that holds it. */
  member?: number;
  /** In slots, from the start of the whole, or of its element if the path has an `[i]`. */
  offset: number;
  /** The slots that the whole takes, or the element. */
  size: number;
}

interface Layout {
  /** Values under 32 bytes share slots. */
  bytes: number;
  parts: Part[];
}

const SLOT = 32;
/** A longer array is taken as one of unknown length. */
const LONGEST_WRITTEN_OUT = 64;

const slotsOf = (bytes: number): number => Math.ceil(bytes / SLOT);
const isListed = ({ path }: Part): boolean => path.includes("[i]");

/** Where storage keeps each encrypted value within a node's type. */
export function encryptedParts(node: AstNode, { structs }: Declarations): Part[] {
  function layoutOf({ typeDescriptions }: AstNode, open: number[]): Layout {
    const { typeString = "", typeIdentifier = "" } = typeDescriptions ?? {};
    if (typeString.startsWith("mapping")) return { bytes: SLOT, parts: [] };
    const struct = structs.get(Number(/t_struct\$_.+?_\$(\d+)/.exec(typeIdentifier)?.[1]));
    const element = struct === undefined ? valueLayout(typeString) : structLayout(struct, open);
    return (typeString.match(/\[\d*\]/g) ?? []).reduce(arrayLayout, element);
  }

  function structLayout({ id, members = [] }: AstNode, open: number[]): Layout {
    const whole: Layout = { bytes: 0, parts: [] };
    for (const member of open.includes(id) ? [] : members) {
      const { bytes, parts } = layoutOf(member, [...open, id]);
      if ((whole.bytes % SLOT) + bytes > SLOT) whole.bytes = SLOT * slotsOf(whole.bytes);
      for (const part of parts)
        whole.parts.push({ member: member.id, ...moved(part, `.${member.name}`, whole.bytes / SLOT) });
      whole.bytes += bytes;
    }
    return { ...whole, bytes: SLOT * slotsOf(whole.bytes) };
  }

  const { bytes, parts } = layoutOf(node, []);
  return parts.map((part) => (isListed(part) ? part : { ...part, size: slotsOf(bytes) }));
}

function valueLayout(typeString: string): Layout {
  const [type] = typeString.split(/\W/);
  if (ENCRYPTED_TYPE.test(type)) return { bytes: SLOT, parts: [{ path: "", type, offset: 0, size: 1 }] };
  const [, kind, width] = /^(u?int|bytes)(\d+)$/.exec(type) ?? [];
  if (kind !== undefined) return { bytes: Number(width) / (kind === "bytes" ? 1 : 8), parts: [] };
  return { bytes: /^(bool|enum)$/.test(type) ? 1 : /^(address|contract)$/.test(type) ? 20 : SLOT, parts: [] };
}

function arrayLayout({ bytes, parts }: Layout, brackets: string): Layout {
  const [length, size] = [Number(brackets.slice(1, -1)), slotsOf(bytes)];
  const slots = length === 0 ? 1 : bytes < SLOT ? Math.ceil(length / Math.floor(SLOT / bytes)) : length * size;
  const each =
    length === 0 || length > LONGEST_WRITTEN_OUT
      ? parts.map((part) => ({ ...part, path: `[i]${part.path}`, size: isListed(part) ? part.size : size }))
      : Array.from({ length }, (_, index) => parts.map((part) => moved(part, `[${index}]`, index * size))).flat();
  return { bytes: SLOT * slots, parts: each };
}

function moved(part: Part, prefix: string, slots: number): Part {
  return { ...part, path: prefix + part.path, offset: part.offset + (isListed(part) ? 0 : slots) };
}
