import { id } from "ethers";
import type { EmittedLog } from "../replay/evm/machine";

// What `forge test --json -vvv` says of one test.

export const VM = hashedAddress("hevm cheat code");

/** As Solidity's `address(uint160(uint256(keccak256(text))))`. */
export function hashedAddress(text: string): string {
  return `0x${id(text).slice(-40)}`;
}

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

  /** Its index in the arena, and those of its own calls. */
  idx: number;
  children: number[];
  logs: Array<{ raw_log: Omit<EmittedLog, "address"> }>;
  /** Indexes into `logs` and `children`, in the order in which they happened. */
  ordering: Array<{ Log?: number; Call?: number }>;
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

/**
 * The events that a subtree's receipt would have.
 * @param caller The account in whose name a delegate call runs.
 */
export function logsOf(subtree: Arena, node = subtree[0], caller = ""): EmittedLog[] {
  const { trace, logs, children, ordering } = node;
  const address = trace.kind === "DELEGATECALL" || trace.kind === "CALLCODE" ? caller : trace.address;
  return (trace.success ? ordering : []).flatMap(({ Log, Call }) => {
    if (Log !== undefined) return { address, ...logs[Log].raw_log };
    return Call === undefined ? [] : logsOf(subtree, subtree[children[Call] - subtree[0].idx], address);
  });
}
