import type { Flow, Flows, Routine, FlowStep } from "../syntax/flow";
import type { SourceFile } from "../source-file";
import type { Position } from "../source-map";

export type ActingStep = Extract<FlowStep, { kind: "fhe" | "write" | "external" | "assembly" }>;

/** A point in the run of one external function, with its internal calls and modifiers written out. */
export interface Point {
  /** Absent where ways only part or meet. */
  action?: { step: ActingStep; stack: Position[] };
  next: Point[];
}

export interface ActionGraph {
  start: Point;
  end: Point;
}

interface Scope {
  source: SourceFile;
  contract?: number;
  stack: Position[];
  open: Routine[];
  exits: { return: Point; break?: Point; continue?: Point };
  /** What `_` runs. */
  inner?: (next: Point) => Point;
}

/** Writing calls out can grow without bound. Calls past this are left out, and the source map alone places them. */
const MOST_POINTS = 20_000;

/**
 * Every order in which a call of a contract can act on encrypted values.
 * @param bases The contract and its bases, by id, the most derived first.
 * @param entry A selector, or `constructor`, `fallback` or `receive`.
 */
export function actionGraph(flows: Flows, bases: number[], entry: string): ActionGraph | undefined {
  const contracts = bases.flatMap((id) => flows.contracts.get(id) ?? []);
  const end: Point = { next: [] };
  let size = 0;

  // Built from the end backwards: each function takes the point that follows, and gives the point to start at.
  function run(flow: Flow, scope: Scope, next: Point): Point {
    return flow.reduceRight((after, step) => take(step, scope, after), next);
  }

  function take(step: FlowStep, scope: Scope, next: Point): Point {
    size++;
    switch (step.kind) {
      case "fhe":
      case "write":
      case "external":
      case "assembly":
        return { action: { step, stack: [...scope.stack, { source: scope.source, ...step.span }] }, next: [next] };
      case "call": {
        const routine = resolve(step.id, step.lookUp, scope.contract);
        // Two levels of a recursion stand for all of them.
        if (routine === undefined || size > MOST_POINTS || scope.open.filter((open) => open === routine).length > 1)
          return next;
        return enter(routine, [...scope.stack, { source: scope.source, ...step.span }], scope.open, next);
      }
      case "either":
        return { next: step.arms.map((arm) => run(arm, scope, next)) };
      case "loop": {
        const fork: Point = { next: [] };
        const test = run(step.test, scope, fork);
        const again = run(step.after, scope, test);
        const body = run(step.body, { ...scope, exits: { ...scope.exits, break: next, continue: again } }, again);
        fork.next.push(body, next);
        return step.bodyFirst ? body : test;
      }
      case "placeholder":
        return scope.inner!(next);
      case "revert":
        return { next: [] };
      default:
        return scope.exits[step.kind]!;
    }
  }

  function enter(routine: Routine, stack: Position[], open: Routine[], next: Point, index = 0): Point {
    const scopeOf = ({ source, contract }: Routine): Scope => ({
      source,
      contract,
      stack,
      open: [...open, routine],
      exits: { return: next },
    });
    const invocation = routine.modifiers.at(index);
    if (invocation === undefined) return run(routine.body ?? [], scopeOf(routine), next);
    const inner = (after: Point): Point => enter(routine, stack, open, after, index + 1);
    const modifier = resolve(invocation.id, "virtual");
    if (modifier === undefined) return inner(next);
    const scope = { ...scopeOf(modifier), stack: [...stack, { source: routine.source, ...invocation.span }], inner };
    return run(invocation.arguments, scopeOf(routine), run(modifier.body ?? [], scope, next));
  }

  function resolve(id: number, lookUp: "exact" | "virtual" | "super", from?: number): Routine | undefined {
    const declared = flows.routines.get(id);
    if (declared === undefined || lookUp === "exact" || !bases.includes(declared.contract ?? -1)) return declared;
    const candidates = contracts
      .slice(lookUp === "super" ? bases.indexOf(from!) + 1 : 0)
      .flatMap(({ routines }) => routines);
    return candidates.find(({ signature, body }) => signature === declared.signature && body) ?? declared;
  }

  /** Arguments go from the most derived contract up, and bodies come back down. */
  function construct(): Point {
    type Part = (next: Point) => Point;
    const flowIn =
      (source: SourceFile, flow: Flow): Part =>
      (next) =>
        run(flow, { source, stack: [], open: [], exits: { return: next } }, next);
    const parts = contracts.map(({ source, routines, initialisers, baseArguments }) => {
      const own = routines.find((routine) => routine.entry === "constructor");
      const passed = own?.modifiers.filter(({ id }) => flows.contracts.has(id)).flatMap((base) => base.arguments) ?? [];
      const body: Part = (next) => (own === undefined ? next : enter(own, [], [], next));
      return { pass: flowIn(source, [...baseArguments, ...passed]), initialise: flowIn(source, initialisers), body };
    });
    const passing = parts.map(({ pass }) => pass);
    const down = parts.toReversed();
    const order = flows.viaIR
      ? [...passing, ...down.flatMap(({ initialise, body }) => [initialise, body])]
      : [...down.map(({ initialise }) => initialise), ...passing, ...down.map(({ body }) => body)];
    return order.reduceRight((next, part) => part(next), end);
  }

  if (entry === "constructor") return { start: { next: [construct()] }, end };
  const routines = contracts.flatMap((contract) => contract.routines);
  const routine =
    routines.find((other) => other.entry === entry) ?? routines.find((other) => other.entry === "fallback");
  return routine && { start: { next: [enter(routine, [], [], end)] }, end };
}
