import type { Message } from "../evm/frame";
import type { Journal } from "../evm/journal";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import type { Marks } from "./marks";
import type { ForeignUse, Handover, Supplier } from "./recording";
import type { Argument, TaskManagerView } from "./task-manager";

/** How far a contract has made sure of a handle. */
interface Assurance {
  /** It is as good as the contract's own, or has been reported already. */
  isSettled: boolean;
  /** The accounts for which `isAllowed` answered yes. */
  vouchers: string[];
  /** The parties that handed it an equal word, which it has compared with this one. */
  equals: string[];
}

const UNSURE: Assurance = { isSettled: false, vouchers: [], equals: [] };

export type Suspicion = Omit<ForeignUse, "use" | "operand">;

/**
 * Tells who handed a handle to a contract, and whether the contract has reason to trust it.
 *
 * Each word that crosses into a contract is marked with its supplier. What the contract then learns of the handle is an
 * assurance.
 */
export class Supplies {
  /** By contract and handle. A revert undoes these, as the contract forgets too. */
  private readonly assurances = new Map<string, Assurance>();

  constructor(
    private readonly journal: Journal,
    private readonly taskManager: TaskManagerView,
    private readonly marks: Marks,
  ) {}

  /** The data of a call into a contract, marked as its caller's. A word that the caller was handed says so too. */
  markArguments({ sender, input }: Message, handover?: Handover): MarkedBytes {
    const supplier: Supplier = { party: sender, as: "argument" };
    // A wallet or a relay, whose caller chooses even the function, does not vouch for the handles in what it sends.
    const isRelayed = this.marks.of(input.markAt(0)).supplier !== undefined;
    return this.marks.handOver(input, (from) =>
      from && handover && !isRelayed ? { ...supplier, passed: { handover, from } } : supplier,
    );
  }

  /** For an input, a share, and a handle that has been reported. */
  settle(contract: string, handle: bigint): void {
    this.assure(contract, handle, () => ({ isSettled: true }));
  }

  vouch(contract: string, handle: bigint, account: string): void {
    this.assure(contract, handle, ({ vouchers }) => ({ vouchers: [...vouchers, account] }));
  }

  /** A word that equals another is as good as that one. */
  equate(contract: string, handle: bigint, marks: Mark[]): void {
    const [one, other] = marks.map((mark) => this.marks.of(mark).supplier);
    if (one === other) return;
    if (one === undefined || other === undefined) return this.settle(contract, handle);
    const parties = [one.party, other.party];
    this.assure(contract, handle, ({ equals }) => ({ equals: [...equals, ...parties] }));
  }

  /** Follows a word back from the contract that holds it, to a supplier that had no access to it and was not checked. */
  async suspect({ handle, mark }: Argument, contract: string): Promise<Suspicion | undefined> {
    const holders = [contract];
    const vouchers = new Array<string>();
    const mayUse = async (party: string): Promise<boolean> =>
      Object.values(await this.taskManager.access(handle, party)).includes(true);
    let handover: Handover | undefined;
    let { supplier } = this.marks.of(mark);
    while (supplier !== undefined) {
      const assurance = this.assurances.get(`${holders.at(-1)}:${handle}`) ?? UNSURE;
      if (assurance.isSettled) return undefined;
      for (const party of assurance.equals) if (party !== supplier.party && (await mayUse(party))) return undefined;
      vouchers.push(...assurance.vouchers);
      if (!(await mayUse(supplier.party)))
        return { handle, supplier, handover, checkedOther: vouchers.some((account) => !holders.includes(account)) };
      holders.push(supplier.party);
      handover = supplier.passed?.handover;
      supplier = supplier.passed?.from;
    }
    return undefined;
  }

  private assure(contract: string, handle: bigint, change: (known: Assurance) => Partial<Assurance>): void {
    const known = this.assurances.get(`${contract}:${handle}`) ?? UNSURE;
    this.journal.set(this.assurances, `${contract}:${handle}`, { ...known, ...change(known) });
  }
}
