import { SlotPaths } from "../../replay/recording/slot-paths";
import type { ProjectSources } from "../../sources/project-sources";
import { Frame, type Message } from "../../replay/evm/frame";
import { Machine, type Observer, type Outcome, type Slot } from "../../replay/evm/machine";
import type { Mark } from "../../replay/evm/marked-bytes";
import type { State } from "../../replay/evm/state";
import type { Surroundings } from "../../replay/evm/surroundings";
import { runTransaction } from "../../replay/evm/transaction";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { toWord } from "../../protocol/handle";

/** Something on the chain that may set an account apart from the others. */
export interface Office {
  contract: string;
  /** By `slotKey`. Absent for an address in the contract's code. */
  slot?: string;
  takeAway(state: State): void;
}

const SUCCESSOR = "5cce550".padEnd(40, "5");

const LARGEST_ROLE = 255n;

/** Whether a transaction succeeds on a state, which it changes. Its own limit of gas may fit only its own course. */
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
export async function officesUsed(
  surroundings: Surroundings,
  before: State,
  sources: ProjectSources,
): Promise<Office[] | undefined> {
  const survey = new Survey(surroundings, sources);
  const after = before.fork();
  if (!(await succeeds(surroundings, after, survey))) return undefined;
  const actor = survey.actor.slice(2);
  const offices: Office[] = [];
  for (const contract of survey.contracts) {
    const code = await before.code(contract);
    if (code.includes(actor))
      offices.push({ contract, takeAway: (state) => state.setCode(contract, code.replaceAll(actor, SUCCESSOR)) });
  }
  for (const [slot, { contract, index }] of survey.read) {
    const word = await before.load(slot);
    const isActors = survey.paths.of({ address: contract, index }).keys.includes(BigInt(survey.actor));
    const replaceBy = (other: bigint) =>
      offices.push({ contract, slot, takeAway: (state) => state.store(slot, other) });
    if (toWord(word).includes(actor)) replaceBy(BigInt(toWord(word).replace(actor, SUCCESSOR)));
    else if (word !== 0n && word <= LARGEST_ROLE && word === (await after.load(slot)) && isActors)
      // A small number may be a role or a balance. One more is another role, and still enough of a balance.
      replaceBy(word === 1n ? 0n : word + 1n);
  }
  return offices;
}

/** Notes what a transaction calls and reads, outside the task manager. */
class Survey implements Observer {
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
