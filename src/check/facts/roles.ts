import { toWord } from "../../protocol/handle";
import { Frame, type Message } from "../../replay/evm/frame";
import { Machine, type Observer, type Outcome, type Slot } from "../../replay/evm/machine";
import type { Mark } from "../../replay/evm/marked-bytes";
import type { State } from "../../replay/evm/state";
import type { Surroundings } from "../../replay/evm/surroundings";
import { runTransaction } from "../../replay/evm/transaction";
import { SlotPaths } from "../../replay/recording/slot-paths";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import type { ProjectSources } from "../../sources/project-sources";
import type { SlotPath } from "../../sources/storage/slot-path";

/** Something on the chain that may let an account do what others cannot. */
export interface Role {
  contract: string;
  /** By `slotKey`. Absent for an address in the contract's code. */
  slot?: string;
  /** For a flag or a rank: the same for every account that has this role. */
  list?: string;
  takeAway(state: State): void;
}

/** Takes an account's place in a role. */
const SUCCESSOR = "5cce550".padEnd(40, "5");

const LARGEST_RANK = 255n;

/**
 * How a plain word in storage may set an account apart: it is the account's `address`, or it is filed under the account
 * as a `flag`, as a small number that may be a `rank`, or together with another account as an `approval`.
 */
export function roleIn(
  word: bigint,
  { keys, accounts }: SlotPath,
  account: string,
): "address" | "flag" | "rank" | "approval" | undefined {
  if (toWord(word).includes(account.slice(2))) return "address";
  if (word === 0n || !keys.includes(BigInt(account))) return undefined;
  if (word <= LARGEST_RANK) return word === 1n ? "flag" : "rank";
  return accounts.length > 1 ? "approval" : undefined;
}

/** Names the accounts that have a flag like this one. One mapping may hold many roles, under other keys. */
export function listOf(contract: string, { variable, keys }: SlotPath, account: string): string {
  return [contract, variable, ...keys.filter((key) => key !== BigInt(account))].join();
}

/** Whether a transaction succeeds on a state, which it changes. It gets more gas, as its own limit may be an estimate. */
export async function succeeds(surroundings: Surroundings, state: State, observer?: Observer): Promise<boolean> {
  const transaction = { ...surroundings.transaction, gas: String(2 * Number(surroundings.transaction.gas)) };
  const machine = new Machine(state, { ...surroundings, transaction });
  machine.observer = observer;
  return (await runTransaction(machine)).ok;
}

/**
 * What a transaction looks at that names its sender: an `owner`, or a flag or a role under its address. An amount under
 * its address is not among them. Gives nothing if the transaction reverts.
 */
export async function rolesUsed(
  surroundings: Surroundings,
  before: State,
  sources: ProjectSources,
): Promise<Role[] | undefined> {
  const tracer = new ReadTracer(surroundings, sources);
  const after = before.fork();
  if (!(await succeeds(surroundings, after, tracer))) return undefined;
  const actor = tracer.actor.slice(2);
  const roles: Role[] = [];
  for (const contract of tracer.contracts) {
    const code = await before.code(contract);
    if (code.includes(actor))
      roles.push({ contract, takeAway: (state) => state.setCode(contract, code.replaceAll(actor, SUCCESSOR)) });
  }
  for (const [slot, { contract, index }] of tracer.read) {
    const word = await before.load(slot);
    const path = tracer.paths.of({ address: contract, index });
    const kind = roleIn(word, path, tracer.actor);
    const list = kind === "address" ? undefined : listOf(contract, path, tracer.actor);
    const replaceBy = (other: bigint) =>
      roles.push({ contract, slot, list, takeAway: (state) => state.store(slot, other) });
    if (kind === "address") replaceBy(BigInt(toWord(word).replace(actor, SUCCESSOR)));
    else if ((kind === "flag" || kind === "rank") && word === (await after.load(slot)))
      // A small number may be a role or a balance. One more is another role, and still enough of a balance.
      replaceBy(kind === "flag" ? 0n : word + 1n);
  }
  return roles;
}

/** Notes what a transaction calls and reads, outside the task manager. */
class ReadTracer implements Observer {
  /** The sender, or the wallet that it tells what to call. */
  actor: string;
  readonly contracts = new Set<string>();
  readonly read = new Map<string, { contract: string; index: bigint }>();
  readonly paths: SlotPaths;
  private readonly data: string;

  constructor({ transaction }: Surroundings, sources: ProjectSources) {
    this.paths = new SlotPaths(sources);
    this.actor = transaction.from.toLowerCase();
    this.data = transaction.input.slice(10);
  }

  call(message: Message, run: (frame: Frame) => Promise<Outcome>): Promise<Outcome> {
    const { address, sender, kind, isStatic, input, parent } = message;
    const frame = new Frame(message);
    if (address === TASK_MANAGER) return run(frame);
    const isRelayed = parent && kind === "call" && !isStatic && input.length >= 4;
    if (isRelayed && this.data.includes(input.bytes.toString("hex"))) this.actor = sender;
    this.contracts.add(address);
    this.paths.watch(frame);
    return run(frame);
  }

  async storing(): Promise<void> {}

  loaded({ message: { address } }: Frame, { key, index, isTransient }: Slot): Mark {
    if (address !== TASK_MANAGER && !isTransient) this.read.set(key, { contract: address, index });
    return 0;
  }
}
