import { type AstNode, childrenOf, spanOf } from "./ast";
import { callKindOf, externalCallOf, fheCallAt, mutabilityOf } from "./calls";
import type { Declarations } from "./declarations";
import type { SourceFile } from "../source-file";
import type { Span } from "../span";
import { type Write, writeOf } from "./writes";

/** What a piece of code can do with encrypted values, and in which order. All else is left out. */
export type Flow = FlowStep[];

export type FlowStep =
  | { kind: "fhe"; span: Span; name: string }
  | { kind: "write"; span: Span; write: Write }
  | { kind: "external"; span: Span; selector?: string }
  | { kind: "assembly"; span: Span }
  | { kind: "call"; span: Span; id: number; lookUp: "exact" | "virtual" | "super" }
  | { kind: "either"; arms: Flow[] }
  | { kind: "loop"; test: Flow; body: Flow; after: Flow; bodyFirst: boolean }
  | { kind: "return" | "break" | "continue" | "revert" | "placeholder" };

/** A function or a modifier. */
export interface Routine {
  source: SourceFile;
  /** The id of its contract. A free function has none. */
  contract?: number;
  /** Equal for a routine and those that override it. */
  signature: string;
  /** Its selector, or `constructor`, `fallback` or `receive`. */
  entry?: string;
  /** In a constructor, `id` may be that of a base contract. */
  modifiers: Array<{ id: number; span: Span; arguments: Flow }>;
  body?: Flow;
}

export interface ContractFlow {
  source: SourceFile;
  routines: Routine[];
  /** The first values of its state variables. */
  initialisers: Flow;
  /** The arguments in its list of bases. */
  baseArguments: Flow;
}

/** The flows of one build, by the ids of their declarations. */
export class Flows {
  readonly routines = new Map<number, Routine>();
  readonly contracts = new Map<number, ContractFlow>();
  /** Whether the function that is being read can neither store nor call with effect. */
  private isInView = false;

  constructor(
    private readonly declarations: Declarations,
    readonly viaIR: boolean,
  ) {}

  add(unit: AstNode, source: SourceFile): void {
    for (const node of unit.nodes ?? []) {
      if (node.nodeType !== "ContractDefinition") this.addRoutine(node, source);
      else {
        this.contracts.set(node.id, {
          source,
          routines: node.nodes!.flatMap((member) => this.addRoutine(member, source, node.id) ?? []),
          initialisers: this.of(...node.nodes!.filter((member) => member.stateVariable)),
          baseArguments: this.of(...node.baseContracts!),
        });
      }
    }
  }

  private addRoutine(node: AstNode, source: SourceFile, contract?: number): Routine | undefined {
    if (node.nodeType !== "FunctionDefinition" && node.nodeType !== "ModifierDefinition") return undefined;
    this.isInView = node.stateMutability === "view";
    const types = node.parameters!.parameters.map(({ typeDescriptions }) => typeDescriptions?.typeString);
    const routine = {
      source,
      contract,
      signature: `${node.name}(${types.join()})`,
      entry: node.name ? node.functionSelector : node.kind,
      modifiers: (node.modifiers ?? []).map((modifier) => ({
        id: modifier.modifierName!.referencedDeclaration!,
        span: spanOf(modifier),
        arguments: this.of(...(modifier.arguments ?? [])),
      })),
      body: node.body ? this.of(node.body) : undefined,
    };
    this.routines.set(node.id, routine);
    return routine;
  }

  private of(...nodes: Array<AstNode | undefined>): Flow {
    return nodes.flatMap((node) => (node ? this.stepsOf(node) : []));
  }

  private stepsOf(node: AstNode): Flow {
    const children = childrenOf(node);
    const either = (...arms: Array<AstNode | undefined>): FlowStep => ({
      kind: "either",
      arms: arms.map((arm) => this.of(arm)),
    });
    switch (node.nodeType) {
      case "IfStatement":
      case "Conditional":
        return [...this.of(children[0]), either(children[1], children[2])];
      case "TryStatement":
        return [...this.of(node.externalCall), either(...node.clauses!)];
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement": {
        const [test, body, after] = [node.condition, node.body, node.loopExpression].map((part) => this.of(part));
        const bodyFirst = node.nodeType === "DoWhileStatement";
        return [...this.of(node.initializationExpression), { kind: "loop", test, body, after, bodyFirst }];
      }
      case "Return":
        return [...this.of(...children), { kind: "return" }];
      case "RevertStatement":
        return [{ kind: "revert" }];
      case "Break":
        return [{ kind: "break" }];
      case "Continue":
        return [{ kind: "continue" }];
      case "PlaceholderStatement":
        return [{ kind: "placeholder" }];
      case "InlineAssembly":
        return this.isInView ? [] : [{ kind: "assembly", span: spanOf(node) }];
      case "Assignment":
        return [...this.of(node.rightHandSide, node.leftHandSide), ...this.actionOf(node)];
      case "FunctionCall":
        // The older code generator takes the arguments of `a.add(b)` before `a`.
        return [...this.of(...(this.viaIR ? children : [...node.arguments!, node.expression])), ...this.actionOf(node)];
    }
    if (node.operator === "&&" || node.operator === "||")
      return [...this.of(children[0]), either(children[1], undefined)];
    return [...this.of(...children), ...this.actionOf(node)];
  }

  /** What a node does itself, once its parts have run. */
  private actionOf(node: AstNode): Flow {
    const span = spanOf(node);
    const fhe = fheCallAt(node, this.declarations);
    const write = writeOf(node, this.declarations);
    if (fhe !== undefined) return /^is[A-Z]/.test(fhe.name) ? [] : [{ kind: "fhe", span, name: fhe.name }];
    if (write !== undefined) return [{ kind: "write", span, write }];
    const external = externalCallOf(node, this.declarations);
    if (external !== undefined) return [{ kind: "external", span, selector: external.selector }];
    if (node.function !== undefined) return [{ kind: "call", span, id: node.function, lookUp: "exact" }];
    if (node.nodeType !== "FunctionCall") return [];

    const { referencedDeclaration: id, expression: receiver } = node.expression!;
    if (callKindOf(node) === "revert") return [{ kind: "revert" }];
    // A view may verify a decryption. What is pure can do nothing with a handle.
    if (id === undefined || callKindOf(node) !== "internal" || mutabilityOf(node) === "pure") return [];
    return [
      {
        kind: "call",
        span,
        id,
        lookUp: receiver === undefined ? "virtual" : receiver.name === "super" ? "super" : "exact",
      },
    ];
  }
}
