import type { Message } from "../evm/frame";
import type { Journal } from "../evm/journal";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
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
 * Equal handles cannot be told apart by value, so each word that crosses into a contract gets a mark, which the EVM
 * carries along with it. A mark stands for a supplier. What the contract then learns of the handle is an assurance.
 */
export class Supplies {
  /** A mark is an index here, plus one. A revert leaves these: the words that bore its marks are gone anyway. */
  private readonly suppliers: Supplier[] = [];
  /** By contract and handle. A revert undoes these, as the contract forgets too. */
  private readonly assurances = new Map<string, Assurance>();

  constructor(
    private readonly journal: Journal,
    private readonly taskManager: TaskManagerView,
  ) {}

  markFor(supplier: Supplier): Mark {
    return this.suppliers.push(supplier);
  }

  /** The data of a call into a contract, marked as its caller's. A word that the caller was handed says so too. */
  markArguments({ sender, input }: Message, handover?: Handover): MarkedBytes {
    const supplier: Supplier = { party: sender, as: "argument" };
    const marks = new Map<Mark, Mark>([[0, this.markFor(supplier)]]);
    // A wallet or a relay, whose caller chooses even the function, does not vouch for the handles in what it sends.
    if (handover === undefined || input.markAt(0) !== 0) return input.markedAs(marks.get(0)!);
    return input.remarked((old) => {
      if (!marks.has(old))
        marks.set(old, this.markFor({ ...supplier, passed: { handover, from: this.suppliers[old - 1] } }));
      return marks.get(old)!;
    });
  }

  /** For an input, a share, and a handle that has been reported. */
  settle(contract: string, handle: bigint): void {
    this.assure(contract, handle, () => ({ isSettled: true }));
  }

  vouch(contract: string, handle: bigint, account: string): void {
    this.assure(contract, handle, ({ vouchers }) => ({ vouchers: [...vouchers, account] }));
  }

  /** A word that equals another is as good as that one. One with no mark is the contract's own. */
  equate(contract: string, handle: bigint, marks: Mark[]): void {
    if (marks.includes(0)) return this.settle(contract, handle);
    const parties = marks.map((mark) => this.suppliers[mark - 1].party);
    this.assure(contract, handle, ({ equals }) => ({ equals: [...equals, ...parties] }));
  }

  /** Follows a word back from the contract that holds it, to a supplier that had no access to it and was not checked. */
  async suspect({ handle, mark }: Argument, contract: string): Promise<Suspicion | undefined> {
    const [holders, vouchers] = [[contract], new Array<string>()];
    const mayUse = async (party: string): Promise<boolean> =>
      Object.values(await this.taskManager.access(handle, party)).includes(true);
    let handover: Handover | undefined;
    let supplier: Supplier | undefined = this.suppliers[mark - 1];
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
