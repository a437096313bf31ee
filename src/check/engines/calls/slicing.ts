import { append } from "../../../protocol/lists";
import { type CompiledContract, definitionsOf, fullNameOf } from "../../../sources/compiled-code";
import { contains } from "../../../sources/span";
import { constructorOf, functionsOf } from "../../facts/abi/functions";
import type { Shape } from "../../facts/abi/shapes";
import type { TestEnd } from "../../model/test-end";
import { meantBy } from "./search/resemblance";
import type { Target } from "./world/contracts";

// A search sees only the part of a test's chain that has to do with its contract, so that no other contract can change
// what it finds. Each block has all that it read of the chain, so the others can be left out.

/** Tells whether a contract would serve another. */
export type Need = (server: CompiledContract) => boolean;

/** Cuts slices out of the chain that one test left. */
export class Slicer {
  /** The indexes of the blocks that touched each contract. */
  private readonly touching = new Map<string, number[]>();

  /**
   * @param targets The project's contracts on that chain.
   * @param all Those that it has.
   */
  constructor(
    private readonly end: TestEnd,
    private readonly targets: Target[],
    private readonly all: CompiledContract[],
  ) {
    for (const [index, { contracts }] of end.blocks.entries())
      for (const address of contracts) append(this.touching, address, index);
  }

  /**
   * The blocks of a contract's deployments, of all that those touch or name, and of the contracts that it could use.
   * @param addresses None for a contract that is still to be deployed.
   */
  blocksFor(contract: CompiledContract, addresses: string[]): number[] {
    const related = new Set<string>();
    const blocks = new Set<number>();
    const include = (first: string[]): void => {
      const pending = new Set(first.filter((address) => !related.has(address)));
      for (const address of pending) {
        related.add(address);
        for (const index of this.touching.get(address) ?? []) {
          if (blocks.has(index)) continue;
          blocks.add(index);
          for (const other of this.contractsIn(index)) if (!related.has(other)) pending.add(other);
        }
      }
    };
    include(addresses);
    for (const serves of needsOf(contract, addresses.length === 0, this.all)) {
      const servers = this.targets.filter((target) => target.contract !== contract && serves(target.contract));
      if (!servers.some(({ address }) => related.has(address)))
        include(servers.slice(-1).map(({ address }) => address));
    }
    return [...blocks].sort((a, b) => a - b);
  }

  /** How many of a contract's needs this chain meets. */
  suitability(needs: Need[]): number {
    return needs.filter((serves) => this.targets.some((target) => serves(target.contract))).length;
  }

  private contractsIn(index: number): string[] {
    const { contracts, transactions } = this.end.blocks[index];
    const isNamed = (address: string): boolean =>
      transactions.some(({ transaction }) => transaction.input.includes(address.slice(2)));
    return [...contracts, ...[...this.touching.keys()].filter(isNamed)];
  }
}

/** The contracts that it takes as arguments, and the functions that it calls in others. */
export function needsOf(contract: CompiledContract, isNew: boolean, all: CompiledContract[]): Need[] {
  const shapes = [...(isNew ? [constructorOf(contract)] : []), ...functionsOf(contract)].flatMap((fn) => fn.shapes);
  const selectors = definitionsOf(contract).flatMap((definition) =>
    definition.source.outline.externalCalls.flatMap((call) => (contains(definition, call) && call.selector) || []),
  );
  const meant = addressShapes(shapes).map((shape) =>
    meantBy(
      shape,
      all.filter((other) => other !== contract),
    ),
  );
  return [
    ...meant.map((names) => (other: CompiledContract) => names.has(fullNameOf(other))),
    ...[...new Set(selectors)].map((selector) => (other: CompiledContract) => other.signatures.has(selector)),
  ];
}

export function addressShapes(shapes: Shape[]): Shape[] {
  return shapes.flatMap((shape) => (shape.type === "address" ? shape : addressShapes(shape.parts)));
}
