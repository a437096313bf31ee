import { quantity } from "../../../mocks/rpc";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { now } from "../../model/progress";
import { emptyBlock } from "../calls/starting-points";
import type { Execution } from "../calls/world/execution";
import type { World } from "../calls/world/world";
import type { Action } from "./actions";

/** Whether these actions, sent on a fresh chain, still do the harm. */
export type HarmTest = (actions: Action[]) => Promise<boolean>;

/** Sends actions on a chain with nothing but the mocks, as the written test will. */
export class Rehearsal {
  /** One for each action that has been sent. */
  readonly sent: Execution[] = [];
  private readonly actions: Action[] = [];

  constructor(readonly world: World) {
    world.backTo(0);
  }

  /** Sends what has not been sent yet. Tells whether all before the last succeeded, and the last could be run. */
  async goTo(actions: Action[]): Promise<boolean> {
    const { world, sent } = this;
    const first = this.actions.findIndex((action, index) => action !== actions[index]);
    if (first !== -1) {
      world.backTo(first);
      sent.length = this.actions.length = first;
    }
    for (const action of actions.slice(sent.length)) {
      if (sent.at(-1)?.ok === false) return false;
      try {
        sent.push(await world.resend(emptyBlock(action.header), action.transaction, action));
      } catch (error) {
        if (error instanceof NotReplayed) return false;
        throw error;
      }
      this.actions.push(action);
    }
    return true;
  }

  /**
   * Leaves out each set-up call and each wait that the harm does not need.
   * @param deadline As `now` counts. What is left then stays.
   * @param keepsClock Set where a wait costs the test no more than a line. Another cure may come to need it.
   */
  async shortened(all: Action[], showsHarm: HarmTest, deadline: number, keepsClock: boolean): Promise<Action[]> {
    await this.goTo(all);
    const traits = this.sent.map(({ trace, call }) => ({
      created: trace.created.map((address) => address.slice(2)),
      // Without it the harm may come about in another way, which the cure does not stop.
      initializes: call?.fn.initializes !== undefined,
    }));
    let actions = all;
    const tryOut = async (other: Action[]): Promise<boolean> => {
      if (now() > deadline || !(await showsHarm(other))) return false;
      actions = other;
      return true;
    };

    // From the end, so that what comes before each is never sent again.
    for (let index = all.length - 2; index >= 0; index--) {
      const { transaction: own, isOfWitness } = all[index];
      const { created, initializes } = traits[index];
      const later = actions.slice(index + 1);
      const isNamed = (address: string): boolean =>
        later.some(({ transaction: { to, input } }) => `${to?.toLowerCase()}${input}`.includes(address));
      if (isOfWitness || created.some(isNamed) || (initializes && isNamed(own.to!.slice(2).toLowerCase()))) continue;
      await tryOut(actions.toSpliced(index, 1));
    }

    if (keepsClock) return actions;
    for (const field of ["timestamp", "number"] as const) {
      for (let index = 1; index < actions.length; index++) {
        const excess = Number(actions[index].header[field]) - Number(actions[index - 1].header[field]) - 1;
        await this.goTo(actions);
        // The result of `FHE.decrypt` takes another time in each run.
        if (excess <= 0 || this.sent[index - 1].trace.grants.some(({ kind }) => kind === "decrypt")) continue;
        const earlier = (action: Action): Action => ({
          ...action,
          header: { ...action.header, [field]: quantity(Number(action.header[field]) - excess) },
        });
        // A later call may wait for a deadline, and then takes this wait over.
        if (!(await tryOut(actions.map((action, at) => (at >= index ? earlier(action) : action)))))
          await tryOut(actions.with(index, earlier(actions[index])));
      }
    }
    return actions;
  }
}
