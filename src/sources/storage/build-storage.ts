import { toWord } from "../../protocol/handle";
import type { AstNode, YulNode } from "../syntax/ast";
import { bytesOf, constantOf, erc7201Slot } from "../syntax/constants";
import { type Declarations, isInStorage } from "../syntax/declarations";
import { type Root, StorageLayout } from "./layout";
import type { StorageType } from "./types";

const ANNOTATION = /@custom:storage-location\s+erc7201:(\S+)/;

/** Gathers what the source of one build says of storage, and lays its contracts out. */
export class BuildStorage {
  /** Each with the contract that it belongs to. Any contract may use that of a library or a free function. */
  private readonly namespaces: Array<Root & { owner?: number }> = [];
  private readonly constantIndexes = new Map<StorageType, Set<string>>();
  /** Of the function that is being read, by id: its storage pointers, and the first value of each other variable. */
  private readonly pointers = new Map<number, AstNode>();
  private readonly locals = new Map<number, AstNode>();
  private owner?: number;

  constructor(private readonly declarations: Declarations) {}

  /** Call it with every node of the build, parents first. */
  note(node: AstNode, parent: AstNode): void {
    const { nodeType, id, initialValue, indexExpression } = node;
    if (parent.nodeType === "SourceUnit") this.owner = node.contractKind === "contract" ? id : undefined;
    if (nodeType === "FunctionDefinition") for (const known of [this.pointers, this.locals]) known.clear();
    else if (nodeType === "VariableDeclaration" && node.storageLocation === "storage") this.pointers.set(id, node);
    else if (initialValue !== undefined) this.locals.set(node.assignments![0]!, initialValue);
    else if (nodeType === "InlineAssembly") this.noteAssembly(node);
    else if (nodeType === "StructDefinition") {
      const name = ANNOTATION.exec(node.documentation?.text ?? "")?.[1];
      if (name !== undefined) this.addNamespace(erc7201Slot(name), this.declarations.types.ofDefinition(node));
    } else if (indexExpression && isInStorage(node, this.declarations))
      this.noteIndex(node.baseExpression!, indexExpression);
  }

  /** @param bases The contract and then its bases. Ask when the whole build has been noted. */
  layoutOf(bases: AstNode[]): StorageLayout {
    const variables = bases
      .toReversed()
      .flatMap(({ nodes }) => nodes!)
      .filter(({ stateVariable, storageLocation }) => stateVariable && storageLocation !== "transient");
    const own = {
      slot: constantOf(bases[0].storageLayout?.baseSlotExpression, this.declarations) ?? 0n,
      type: this.declarations.types.laidOut(variables.filter(({ mutability }) => mutability === "mutable")),
    };
    const addressVariables = variables.flatMap((variable) => {
      const { id, name } = variable;
      const type = this.declarations.types.of(variable);
      if (type.kind !== "value" || type.form !== "address") return [];
      const member = own.type.members.find((each) => each.id === id);
      return { id, name: name!, slot: member && own.slot + member.slot, offset: member?.offset ?? 0 };
    });
    const namespaces = [...bases.map(({ id }) => id), undefined].flatMap((base) =>
      this.namespaces.filter(({ owner }) => owner === base),
    );
    return new StorageLayout([own, ...namespaces], addressVariables, this.constantIndexes);
  }

  private noteIndex(base: AstNode, index: AstNode): void {
    const { declarations, constantIndexes } = this;
    const type = declarations.types.of(base);
    const word = constantOf(index, declarations);
    const isText = type.kind === "mapping" && type.key.kind === "bytes";
    const hex = isText ? bytesOf(index, declarations) : word === undefined ? undefined : toWord(word);
    if (hex !== undefined) constantIndexes.set(type, (constantIndexes.get(type) ?? new Set()).add(hex));
  }

  /** Finds `$.slot := LOCATION`. */
  private noteAssembly({ AST, externalReferences }: AstNode): void {
    const declarationOf = ({ src }: YulNode): number =>
      externalReferences!.find((reference) => reference.src === src)?.declaration ?? -1;
    for (const { variableNames: [target] = [], value } of AST?.statements ?? []) {
      const pointer = target?.name?.endsWith(".slot") ? this.pointers.get(declarationOf(target)) : undefined;
      if (pointer === undefined || typeof value !== "object") continue;
      const named = declarationOf(value);
      const constant = this.locals.get(named) ?? this.declarations.definitions.get(named)?.value;
      const slot = value.kind === "number" ? BigInt(String(value.value)) : constantOf(constant, this.declarations);
      if (slot !== undefined) this.addNamespace(slot, this.declarations.types.of(pointer));
    }
  }

  private addNamespace(slot: bigint, type: StorageType): void {
    const { namespaces, owner } = this;
    const isKnown = namespaces.some((each) => each.slot === slot && each.type === type && each.owner === owner);
    if (type.kind === "struct" && !isKnown) namespaces.push({ slot, type, owner });
  }
}
