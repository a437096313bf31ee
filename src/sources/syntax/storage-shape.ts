import type { AstNode } from "./ast";
import { type Declarations, encryptedTypeOf, structOf } from "./declarations";
import { memberSlots } from "./layout";

/** The ways through storage that end at an encrypted value. */
export type StorageShape =
  | { kind: "value"; type: string }
  | { kind: "mapping"; keyType: string; value: StorageShape }
  /** `size` is an element's, in slots. The length is absent for a dynamic array. */
  | { kind: "array"; length?: number; size: number; element: StorageShape }
  | { kind: "struct"; members: Array<{ id: number; name: string; offset: number; shape: StorageShape }> };

/** A declaration, or the name of a type. */
type Typed = AstNode & Partial<Record<"typeName" | "keyType" | "valueType" | "baseType", AstNode>>;

/** @param members Those of a contract and its bases, the most basic first. Its storage is laid out as a struct is. */
export function storageShape(members: AstNode[], declarations: Declarations): StorageShape | undefined {
  const variables = members.filter(
    ({ stateVariable, mutability, storageLocation }) =>
      stateVariable && mutability === "mutable" && storageLocation !== "transient",
  );
  return structShape(structWith(variables), declarations, []);
}

const structWith = (members: AstNode[]): AstNode => ({ id: -1, nodeType: "StructDefinition", src: "", members });

/** @param open The structs that are being followed, as one may hold a list of itself. */
function shapeOf(node: Typed, declarations: Declarations, open: number[]): StorageShape | undefined {
  if (node.typeName) return shapeOf(node.typeName, declarations, open);
  if (node.valueType) {
    const value = shapeOf(node.valueType, declarations, open);
    return value && { kind: "mapping", keyType: node.keyType!.typeDescriptions?.typeIdentifier ?? "", value };
  }
  if (node.baseType) {
    const element = shapeOf(node.baseType, declarations, open);
    const length = Number(/\[(\d*)\][^[]*$/.exec(node.typeDescriptions?.typeString ?? "")?.[1]) || undefined;
    const { size } = memberSlots(structWith([node.baseType]), declarations);
    return element && { kind: "array", length, size, element };
  }
  const type = encryptedTypeOf(node);
  const struct = structOf(node, declarations);
  if (type !== undefined) return { kind: "value", type };
  return struct && !open.includes(struct.id) ? structShape(struct, declarations, open) : undefined;
}

function structShape(struct: AstNode, declarations: Declarations, open: number[]): StorageShape | undefined {
  const shapes = struct.members!.map((member) => shapeOf(member, declarations, [...open, struct.id]));
  if (!shapes.some(Boolean)) return undefined;
  const { offsets } = memberSlots(struct, declarations);
  const members = struct.members!.flatMap(({ id, name }, index) => {
    const shape = shapes[index];
    return shape ? { id, name: name!, offset: offsets[index], shape } : [];
  });
  return { kind: "struct", members };
}
