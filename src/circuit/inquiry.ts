import { performance } from "node:perf_hooks";
import type { Case, Circuit } from "./circuit";
import { type Limits, solve } from "./solver";

export class GaveUp extends Error {}

/** Several questions to the solver, under one limit of time. */
export class Inquiry {
  private readonly deadline: number;

  /** @param limits The effort for each question, and the time for all. */
  constructor(private readonly limits: Limits) {
    this.deadline = performance.now() + limits.milliseconds;
  }

  get isOverdue(): boolean {
    return performance.now() >= this.deadline;
  }

  /** A case that meets a condition in SMT-LIB, or nothing if there is none. It throws `GaveUp` if it cannot tell. */
  async find(circuit: Circuit, condition: string): Promise<Case | undefined> {
    const limits = { ...this.limits, milliseconds: this.deadline - performance.now() };
    const answer = this.isOverdue ? "unknown" : await solve(circuit, condition, limits);
    if (answer === "unknown") throw new GaveUp();
    if (answer === "none") return undefined;
    const values = circuit.evaluate(answer);
    if (values === undefined) throw new Error("The solver and the evaluator disagree, which is a bug in the plugin.");
    return { changes: answer, values };
  }
}

/** What `asking` gives, or `otherwise` if the solver gave up. */
export function unlessGivenUp<Result>(asking: Promise<Result>, otherwise: () => Result): Promise<Result> {
  return asking.catch((error: unknown) => (error instanceof GaveUp ? otherwise() : Promise.reject(error)));
}
