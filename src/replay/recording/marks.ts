import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import type { Origin, Supplier } from "./recording";

/** What a mark says of a word. One with no supplier is the contract's own. */
export interface Provenance {
  supplier?: Supplier;
  origin?: Origin;
}

/** Equal handles cannot be told apart by value, so each gets a mark, which the EVM carries along with it. */
export class Marks {
  /** By mark. A revert leaves these: the words that bore its marks are gone anyway. */
  private readonly provenances: Provenance[] = [{}];

  add(provenance: Provenance): Mark {
    return this.provenances.push(provenance) - 1;
  }

  of(mark: Mark): Provenance {
    return this.provenances[mark];
  }

  /** The bytes as they cross into another contract. Each word gets a new supplier, and keeps its origin. */
  handOver(bytes: MarkedBytes, supplierAfter: (old?: Supplier) => Supplier): MarkedBytes {
    const marks = new Map<Mark, Mark>();
    return bytes.remarked((old) => {
      const { supplier, origin } = this.of(old);
      if (!marks.has(old)) marks.set(old, this.add({ supplier: supplierAfter(supplier), origin }));
      return marks.get(old)!;
    });
  }
}
