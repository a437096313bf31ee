import type { AstNode } from "./ast";
import { type Declarations, ENCRYPTED_TYPE, structOf } from "./declarations";
import type { Span } from "../span";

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
  /** Set if the member is a plain word, to the encrypted value that is unwrapped into it. */
  packed?: Span & { type: string };
}

/** A state variable that holds an address. */
export interface AddressVariable {
  id: number;
  name: string;
  /** Absent for an immutable or a constant. */
  slot?: number;
  /** In bits, within the slot. */
  shift: number;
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
export function encryptedParts(node: AstNode, declarations: Declarations): Part[] {
  const { bytes, parts } = layoutOf(node, declarations, []);
  return parts.map((part) => (isListed(part) ? part : { ...part, size: slotsOf(bytes) }));
}

/** The slot of each member of a struct, from its start, and the slots that the whole takes. */
export function memberSlots(struct: AstNode, declarations: Declarations): { offsets: number[]; size: number } {
  return {
    offsets: inTurn(struct.members!, declarations, [struct.id]).map(({ start }) => Math.floor(start / SLOT)),
    size: slotsOf(structLayout(struct, declarations, []).bytes),
  };
}

/** @param members Those of a contract and its bases, the most basic first. */
export function addressVariables(members: AstNode[], declarations: Declarations): AddressVariable[] {
  const variables = members.filter(
    ({ stateVariable, storageLocation }) => stateVariable && storageLocation !== "transient",
  );
  const inStorage = variables.filter(({ mutability }) => mutability === "mutable");
  const starts = new Map(inTurn(inStorage, declarations, []).map(({ member, start }) => [member, start]));
  return variables
    .filter(({ typeDescriptions }) => /^t_(address|contract)/.test(typeDescriptions?.typeIdentifier ?? ""))
    .map((variable) => {
      const start = starts.get(variable);
      const slot = start === undefined ? undefined : Math.floor(start / SLOT);
      return { id: variable.id, name: variable.name!, slot, shift: 8 * ((start ?? 0) % SLOT) };
    });
}

/** @param open The structs that are being laid out, as one may hold a list of itself. */
function layoutOf(node: AstNode, declarations: Declarations, open: number[]): Layout {
  const { typeString = "" } = node.typeDescriptions ?? {};
  if (typeString.startsWith("mapping")) return { bytes: SLOT, parts: [] };
  const struct = structOf(node, declarations);
  const element = struct === undefined ? valueLayout(typeString) : structLayout(struct, declarations, open);
  return (typeString.match(/\[\d*\]/g) ?? []).reduce(arrayLayout, element);
}

/** Lays members out one after the other. `start` is in bytes. */
function inTurn(members: AstNode[], declarations: Declarations, open: number[]) {
  let end = 0;
  return members.map((member) => {
    const layout = layoutOf(member, declarations, open);
    const start = (end % SLOT) + layout.bytes > SLOT ? SLOT * slotsOf(end) : end;
    end = start + layout.bytes;
    return { ...layout, member, start };
  });
}

function structLayout({ id, members = [] }: AstNode, declarations: Declarations, open: number[]): Layout {
  const laid = open.includes(id) ? [] : inTurn(members, declarations, [...open, id]);
  const { start = 0, bytes = 0 } = laid.at(-1) ?? {};
  const parts = laid.flatMap(({ member, ...each }) =>
    each.parts.map((part) => ({ member: member.id, ...moved(part, `.${member.name}`, each.start / SLOT) })),
  );
  return { bytes: SLOT * slotsOf(start + bytes), parts };
}

function valueLayout(typeString: string): Layout {
  const [type] = typeString.split(/\W/);
  if (ENCRYPTED_TYPE.test(type)) return { bytes: SLOT, parts: [{ path: "", type, offset: 0, size: 1 }] };
  const [, kind, width] = /^(u?int|bytes)(\d+)$/.exec(type) ?? [];
  if (kind !== undefined) return { bytes: Number(width) / (kind === "bytes" ? 1 : 8), parts: [] };
  return { bytes: /^(bool|enum)$/.test(type) ? 1 : /^(address|contract)$/.test(type) ? 20 : SLOT, parts: [] };
}

function arrayLayout({ bytes, parts }: Layout, brackets: string): Layout {
  const length = Number(brackets.slice(1, -1));
  const size = slotsOf(bytes);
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
