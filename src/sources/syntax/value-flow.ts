import { type AstNode, childrenOf, encryptedTypeOf } from "./ast";
import { argumentsOf, calleeOf, callKindOf, CONVERSIONS, fheCallAt, QUESTIONS } from "./calls";
import type { Declarations } from "./declarations";

/** The id of a variable or a struct's member, or a function's id with `#` and an argument or `result`. */
type Holder = number | string;

/**
 * Which variables of a build may end up being computed on or granted. It follows values through assignments, calls and
 * returns, in no order, and whether they are held as encrypted values, as plain words or within `bytes`.
 */
export class ValueFlow {
  /** What each holder may get its value from. */
  private readonly inflows = new Map<Holder, Holder[]>();
  private readonly operands: Holder[] = [];
  /** The same, less what is only kept with `allowThis`, and with what has its decryption read. */
  private readonly needs: Holder[] = [];
  /** The needs, less what is only shown to an account. */
  private readonly acts: Holder[] = [];
  private readonly members: Set<number>;
  private used?: Set<Holder>;
  private needed?: Set<Holder>;
  private actedOn?: Set<Holder>;

  constructor(private readonly declarations: Declarations) {
    this.members = new Set(
      [...declarations.definitions.values()].flatMap(({ members = [] }) => members.map(({ id }) => id)),
    );
  }

  /** Call it with every node of the build, and the id of the function that it is in. */
  note(node: AstNode, routine: number): void {
    const { nodeType } = node;
    if (nodeType === "FunctionCall") this.noteCall(node);
    else if (nodeType === "Assignment") this.link(this.holdersOf(node.leftHandSide), node.rightHandSide);
    else if (nodeType === "Return") this.link([`${routine}#result`], node.expression);
    else if (nodeType === "ModifierInvocation") this.noteArguments(node.modifierName!, node.arguments ?? []);
    else if (nodeType === "FunctionDefinition" || nodeType === "ModifierDefinition") this.noteRoutine(node);
    else if (nodeType === "VariableDeclarationStatement")
      this.link(
        node.assignments!.filter((id) => id !== null),
        node.initialValue,
      );
    else if (nodeType === "InlineAssembly") {
      const named = node.externalReferences!.map(({ declaration }) => declaration);
      for (const holder of named) this.add(holder, named);
    }
  }

  /** The variable or member that an expression names, or those that its value is made of. */
  holdersOf(node?: AstNode | null): Holder[] {
    if (!node) return [];
    if (node.baseExpression) return this.holdersOf(node.baseExpression);
    if (node.nodeType === "Identifier" || node.nodeType === "MemberAccess")
      return node.referencedDeclaration === undefined ? [] : [node.referencedDeclaration];
    if (node.nodeType !== "FunctionCall") return childrenOf(node).flatMap((child) => this.holdersOf(child));

    const fhe = fheCallAt(node, this.declarations);
    const kind = callKindOf(node);
    if (fhe !== undefined && !CONVERSIONS.test(fhe.name)) return [];
    const id = calleeOf(node).referencedDeclaration ?? -1;
    if (this.declarations.stateVariables.has(id)) return [id];
    if (fhe === undefined && /^(internal|delegatecall|external)$/.test(kind ?? "")) return [`${id}#result`];
    return argumentsOf(node).flatMap((each) => this.holdersOf(each));
  }

  /** Whether code may compute on or grant what is written to one of these. Ask when the whole build has been noted. */
  isUsed(written: Holder[]): boolean {
    return this.isAmong(written, (this.used ??= this.sourcesOf(this.operands)));
  }

  /** Whether the value that is written may ever matter: code computes on it, shows it or reads its decryption. */
  isNeeded(written: Holder[]): boolean {
    return this.isAmong(written, (this.needed ??= this.sourcesOf(this.needs)));
  }

  /** Whether it is needed for more than to show it to an account. */
  isActedOn(written: Holder[]): boolean {
    return this.isAmong(written, (this.actedOn ??= this.sourcesOf(this.acts)));
  }

  private isAmong(written: Holder[], used: Set<Holder>): boolean {
    const isKept = (holder: Holder): boolean =>
      typeof holder === "number" && (this.declarations.stateVariables.has(holder) || this.members.has(holder));
    // A write through a storage pointer is one to what it points at.
    return [...this.sourcesOf(written, isKept)].some((holder) => isKept(holder) && used.has(holder));
  }

  private sourcesOf(holders: Holder[], isEnd?: (holder: Holder) => boolean): Set<Holder> {
    const reached = new Set(holders);
    for (const holder of reached)
      if (!isEnd?.(holder)) for (const from of this.inflows.get(holder) ?? []) reached.add(from);
    return reached;
  }

  private noteCall(call: AstNode): void {
    const fhe = fheCallAt(call, this.declarations);
    const kind = callKindOf(call);
    const callee = calleeOf(call);
    const given = argumentsOf(call);
    const use = (operands: AstNode[]) => this.operands.push(...operands.flatMap((each) => this.holdersOf(each)));
    const isNeed = fhe ? !/^(allowThis$|is[A-Z]|(un)?wrap)/.test(fhe.name) : kind === "external" || kind === "creation";
    const needed = isNeed ? given.flatMap((each) => this.holdersOf(each)) : [];
    this.needs.push(...needed);
    if (!/^allow(Sender)?$/.test(fhe?.name ?? "")) this.acts.push(...needed);
    if (fhe !== undefined) {
      if (!QUESTIONS.test(fhe.name) && !CONVERSIONS.test(fhe.name)) use(given.filter(encryptedTypeOf));
    } else if (kind === "external" || kind === "creation") use(given.filter(encryptedTypeOf));
    else if (kind === "arraypush") this.link(this.holdersOf(callee.expression), call.arguments![0]);
    else if (call.kind === "structConstructorCall") {
      const { members = [] } = this.declarations.definitions.get(callee.referencedDeclaration!) ?? {};
      for (const [index, { id, name }] of members.entries())
        this.link([id], given[call.names?.length ? call.names.indexOf(name!) : index]);
    } else this.noteArguments(callee, given, call.names);
  }

  private noteArguments({ referencedDeclaration: id }: AstNode, given: AstNode[], names: string[] = []): void {
    const unnamed = given.length - names.length;
    given.forEach((argument, index) => this.link([`${id}#${names[index - unnamed] ?? index}`], argument));
  }

  /** A call that names a base's function may run this one. */
  private noteRoutine({ id, parameters, returnParameters, baseFunctions = [] }: AstNode): void {
    for (const [index, { id: parameter, name }] of parameters!.parameters.entries()) {
      this.add(`${id}#${index}`, [`${id}#${name}`, ...baseFunctions.map((base) => `${base}#${index}`)]);
      this.add(parameter, [`${id}#${index}`]);
    }
    this.add(`${id}#result`, returnParameters?.parameters.map((result) => result.id) ?? []);
    for (const base of baseFunctions) this.add(`${base}#result`, [`${id}#result`]);
  }

  private link(holders: Holder[], value?: AstNode): void {
    const sources = this.holdersOf(value);
    for (const holder of holders) this.add(holder, sources);
  }

  private add(holder: Holder, sources: Holder[]): void {
    if (!this.inflows.has(holder)) this.inflows.set(holder, []);
    this.inflows.get(holder)!.push(...sources);
  }
}
