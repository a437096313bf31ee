import type { BuildStorage } from "../storage/build-storage";
import { type Assignment, assignmentOf } from "./assignments";
import { type AstNode, childrenOf, spanOf, walk } from "./ast";
import {
  argumentsOf,
  calleeOf,
  callKindOf,
  type ExternalCall,
  externalCallOf,
  type FheCall,
  fheCallAt,
  nameIn,
} from "./calls";
import type { Declarations } from "./declarations";
import { type DroppedFlag, droppedFlagsIn } from "./dropped-flags";
import type { Span } from "../span";
import type { ValueFlow } from "./value-flow";
import { type Write, writeOf } from "./writes";

export interface Named extends Span {
  name: string;
}

/** A function or a modifier. */
export interface Definition extends Named {
  id: number;
  /** Whether a transaction can start in it. */
  isEntry: boolean;
  /** Without `0x`. */
  selector?: string;
  isView: boolean;
  /** The ids of its modifiers, and of the internal functions that it calls or takes a pointer to. */
  callees: number[];
  /** The ids of the functions that it overrides. */
  overrides: number[];
  /** The names of the contracts that it makes with `new`. */
  creates: string[];
  /** The names of its parameters. */
  parameters: string[];
  /** Its internal calls, each with the names in its arguments. */
  passes: Array<{ callee: number; names: Array<string | undefined> }>;
  /** Set for one that sets a contract up in a constructor's place: at `first`, or `again` after an upgrade. */
  initializes?: "first" | "again";
  /** By a variable's name, the contract that it is cast to and then kept or called, as in `IERC721(nft).burn()`. */
  casts: Map<string, string>;
  /** Set on a call graph's `actingFunctions`. */
  usesFhe?: boolean;
  /** Set on its `deadFunctions`. */
  isDead?: boolean;
}

/** What is kept of a file's syntax tree, which is too large to hold on to. */
export interface Outline {
  contracts: Named[];
  functions: Definition[];
  /** The ids of the internal functions that are named outside any function, as in a variable's first value. */
  calledOutside: number[];
  /** Simple statements, and the conditions of compound ones. */
  statements: Span[];
  /** Each pair of braces in a function, with the statements that stand directly in it. */
  blocks: Array<Span & { statements: Span[] }>;
  fheCalls: FheCall[];
  externalCalls: ExternalCall[];
  writes: Write[];
  assignments: Assignment[];
  droppedFlags: DroppedFlag[];
  /** That of the whole build. */
  values?: ValueFlow;
}

const SIMPLE_STATEMENTS =
  /^(ExpressionStatement|VariableDeclarationStatement|Return|EmitStatement|RevertStatement|InlineAssembly|ModifierInvocation|InheritanceSpecifier)$/;
const COMPOUND_STATEMENTS = /^(If|For|While|DoWhile|Try)Statement$/;

export function emptyOutline(): Outline {
  return {
    contracts: [],
    functions: [],
    calledOutside: [],
    statements: [],
    blocks: [],
    fheCalls: [],
    externalCalls: [],
    writes: [],
    assignments: [],
    droppedFlags: [],
  };
}

export function outlineOf(
  unit: AstNode,
  declarations: Declarations,
  values: ValueFlow,
  storage: BuildStorage,
): Outline {
  const outline = { ...emptyOutline(), values };
  walk(unit, (node, parent) => {
    const { nodeType } = node;
    const call = fheCallAt(node, declarations);
    const external = externalCallOf(node, declarations);
    const write = writeOf(node, declarations);
    // Parents come first, so the function that was met last is the one around this node.
    const around = outline.functions.at(-1);
    if (call !== undefined) outline.fheCalls.push(call);
    else if (external !== undefined) outline.externalCalls.push(external);
    else if (write !== undefined) outline.writes.push(write);
    else if (nodeType === "ContractDefinition") outline.contracts.push({ ...spanOf(node), name: node.name! });
    else if (nodeType.endsWith("Block"))
      outline.blocks.push({ ...spanOf(node), statements: childrenOf(node).map(spanOf) });
    else if (nodeType === "FunctionDefinition" || nodeType === "ModifierDefinition") {
      outline.functions.push(definitionOf(node));
      outline.droppedFlags.push(...droppedFlagsIn(node, declarations));
    } else noteCallee(node, around && spanOf(node).end <= around.end ? around : undefined, outline);
    values.note(node, around?.id ?? -1);
    storage.note(node, parent);
    const assignment = assignmentOf(node);
    if (assignment !== undefined) outline.assignments.push(assignment);
    if (around !== undefined) noteCast(node, parent, around);

    const isCondition = COMPOUND_STATEMENTS.test(parent.nodeType) && node.typeDescriptions !== undefined;
    if (isCondition || SIMPLE_STATEMENTS.test(nodeType) || (node.stateVariable && node.value)) {
      outline.statements.push(spanOf(node));
    }
  });
  return outline;
}

function definitionOf(node: AstNode): Definition {
  return {
    ...spanOf(node),
    id: node.id,
    name: node.name || node.kind!,
    isEntry: node.functionSelector !== undefined || !node.name,
    selector: node.functionSelector,
    isView: /^(view|pure)$/.test(node.stateMutability ?? ""),
    callees: (node.modifiers ?? []).map(({ modifierName }) => modifierName!.referencedDeclaration!),
    overrides: node.baseFunctions ?? node.baseModifiers ?? [],
    parameters: node.parameters!.parameters.map(({ name }) => name!),
    passes: [],
    creates: [],
    initializes: initializationOf(node),
    casts: new Map(),
  };
}

function noteCallee(node: AstNode, around: Definition | undefined, { calledOutside }: Outline): void {
  const isInternal = node.typeDescriptions?.typeIdentifier?.startsWith("t_function_internal");
  const callee = isInternal ? node.referencedDeclaration : node.function;
  if (typeof callee === "number") (around?.callees ?? calledOutside).push(callee);
  if (callKindOf(node) === "creation")
    around?.creates.push(node.typeDescriptions!.typeString!.replace("contract ", ""));
  if (callKindOf(node) === "internal")
    around?.passes.push({ callee: calleeOf(node).referencedDeclaration ?? -1, names: argumentsOf(node).map(nameIn) });
}

/** By OpenZeppelin's modifiers. One that guards itself by hand is known only by the usual name. */
function initializationOf({ name = "", modifiers = [] }: AstNode): Definition["initializes"] {
  const names = modifiers.map(({ modifierName }) => modifierName!.name);
  if (names.includes("reinitializer")) return "again";
  return names.includes("initializer") || ["init", "initialize", "initialise"].includes(name) ? "first" : undefined;
}

function noteCast(node: AstNode, parent: AstNode, { casts }: Definition): void {
  const contract =
    node.kind === "typeConversion" && /^contract (.+)/.exec(node.typeDescriptions?.typeString ?? "")?.[1];
  const name = contract && node.arguments![0].name;
  const isUsed = parent.nodeType === "MemberAccess" || node === (parent.rightHandSide ?? parent.initialValue);
  if (name && isUsed && !casts.has(name)) casts.set(name, contract);
}
