import { createHash } from "node:crypto";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Changes, Circuit } from "./circuit";
import { encode, termOf } from "./smt";
import type { Answer, Problem } from "./solver-worker";

export interface Limits {
  /** In Z3's own steps, so that the same question always gets the same answer. */
  effort: number;
  /** For work that Z3 does not count. */
  milliseconds: number;
}

// Taken now, so that a test's fake timers cannot stall it.
const { setTimeout: later, clearTimeout: cancel } = globalThis;

// Z3 runs in a thread of ours, which can be stopped at any moment and does not keep the process alive.
let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();
/** Transactions that differ only in their values often pose one problem. */
const ruledOut = new Set<string>();

/** Changes that keep every pin and meet a condition in SMT-LIB, or `none` if there are none. It loads Z3. */
export async function solve(
  circuit: Circuit,
  condition: string,
  limits: Limits,
): Promise<Changes | "none" | "unknown"> {
  const problem = { script: `${encode(circuit)}\n(assert ${condition})`, effort: limits.effort };
  const key = createHash("sha1").update(JSON.stringify(problem)).digest("hex");
  if (ruledOut.has(key)) return "none";
  const asking = queue.then(() => ask(problem, limits.milliseconds));
  queue = asking.catch(() => undefined);
  const answer = await asking;
  if (answer === "none") ruledOut.add(key);
  if (typeof answer === "string") return answer;
  return new Map(circuit.free.map((index) => [index, answer.get(termOf(circuit, index)) ?? circuit.values[index]]));
}

function ask(problem: Problem, milliseconds: number): Promise<Answer> {
  const thread = (worker ??= new Worker(path.join(__dirname, "solver-worker.js"), { execArgv: [] }));
  const discard = (): void => {
    worker = undefined;
    void thread.terminate();
  };
  let timer: NodeJS.Timeout;
  return new Promise<Answer>((resolve, reject) => {
    timer = later(() => (discard(), resolve("unknown")), milliseconds);
    thread.once("message", resolve).once("error", (error) => (discard(), reject(error)));
    thread.postMessage(problem);
  }).finally(() => {
    cancel(timer);
    thread.removeAllListeners("message").removeAllListeners("error").unref();
  });
}
