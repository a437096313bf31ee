import { id } from "ethers";
import type { EmittedLog } from "../replay/evm/machine";

// What `forge test --json -vvv` says of one test.

export const VM = `0x${id("hevm cheat code").slice(-40)}`;

/** One call. Addresses are in lower case. */
export interface TracedCall {
  depth: number;
  success: boolean;
  /** Before any prank. */
  caller: string;
  address: string;
  kind: "CALL" | "STATICCALL" | "DELEGATECALL" | "CALLCODE" | "CREATE" | "CREATE2";
  value: string;
  /** For a deployment, its code and arguments. */
  data: string;
  output: string;
}

/** A call from forge itself, and all that it led to, in the order in which they began. */
export type Arena = Array<{
  trace: TracedCall;

  /** `index` orders them across the arena. */
  logs: Array<{ address: string; raw_log: Omit<EmittedLog, "address">; index: number }>;
}>;

export interface TestResult {
  /** `test/Vault.t.sol:VaultTest` */
  suite: string;
  /** `testDeposits(uint64)` */
  signature: string;
  status: "Success" | "Failure" | "Skipped";
  reason: string | null;
  traces: Array<[kind: "Deployment" | "Setup" | "Execution", { arena: Arena }]>;
  labeled_addresses?: Record<string, string>;
}

/** `VaultTest.testDeposits` */
export function titleOf({ suite, signature }: Pick<TestResult, "suite" | "signature">): string {
  return `${suite.split(":").at(-1)}.${signature.split("(")[0]}`;
}

export function isDeployment({ kind }: TracedCall): boolean {
  return kind.startsWith("CREATE");
}

/** A call, and those that it led to. */
export function subtreeAt(arena: Arena, index: number): Arena {
  let end = index + 1;
  while (end < arena.length && arena[end].trace.depth > arena[index].trace.depth) end++;
  return arena.slice(index, end);
}

/** The events that a subtree's receipt would have. */
export function logsOf(subtree: Arena): EmittedLog[] {
  let revertedAt = Infinity;
  const kept = subtree.filter(({ trace: { depth, success } }) => {
    if (depth <= revertedAt) revertedAt = success ? Infinity : depth;
    return revertedAt === Infinity;
  });
  return kept
    .flatMap(({ logs }) => logs)
    .sort((a, b) => a.index - b.index)
    .map(({ address, raw_log: log }) => ({ address, ...log }));
}
