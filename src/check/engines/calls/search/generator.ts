import type { Draws } from "../../../../circuit/draws";
import { FheTypes, maxValueOf } from "../../../../protocol/fhe-types";
import { typeIdOf } from "../../../../protocol/handle";
import { MAX_WORD } from "../../../../replay/evm/arithmetic";
import { toAddress } from "../../../../replay/evm/machine";
import type { CompiledContract } from "../../../../sources/compiled-code";
import { type Given, type Leaf, leavesOf, type MadeCall, mapLeaves, withAccount, wordLeaf } from "../../../facts/abi/calls";
import type { Entrance } from "../../../facts/abi/functions";
import { fits, type Shape } from "../../../facts/abi/shapes";
import { digits } from "../world/signatures";
import { ACCOMPLICE, STRANGER } from "../world/contracts";
import { isTimeLike } from "../world/dictionary";
import type { World } from "../world/world";
import { chance, firstOf, pickLate, type Weighted } from "./choice";
import type { Experience } from "./observations";
import { resemblance } from "./resemblance";

/** Who sends a call and to where, which is what its arguments are made for. */
type Parties = Pick<MadeCall, "from" | "to">;

const SMALL = [1n, 1n, 2n, 3n, 10n, 100n, 1000n];
const WAITS = [60n, 3600n, 86_400n, 604_800n];
const ETHER = 10n ** 18n;
/** A test's accounts have ten times this. */
export const MOST_VALUE = 1000n * ETHER;

const ID = /(^|_)ids?$|Ids?$|[iI]ndex|[iI]dx/;
const TIME = /deadline|time|until|expir|^_?(start|end)|At$/i;
const DURATION = /duration|period|delay|seconds|interval|window/i;
const HANDLE = /hash|handle/i;

/** Makes up calls from what a world holds, and from the calls that have succeeded. */
export class Inventor {
  private placeholders = 0;

  constructor(
    private readonly world: World,
    private readonly experience: Experience,
    private readonly draws: Draws,
  ) {}

  /** @param to Absent for a deployment. */
  call(entrance: Entrance, to: string | undefined, sender?: string): MadeCall {
    const { draws, world } = this;
    const example = chance(draws, 50) ? pickLate(draws, this.experience.examplesOf(entrance)) : undefined;
    const from =
      sender ?? (example && world.cast.isAccount(example.from) && chance(draws, 60) ? example.from : this.account(to));
    const call = { from, to, entrance, time: world.now + 1, serial: 0 };
    if (example !== undefined) return this.like(example, call);
    // Lists that go together must be equally long.
    const length = draws.pick([1, 1, 1, 2, 2, 3, 0]);
    const args = entrance.shapes.map((shape) => this.argument(shape, call, length));
    return { ...call, args, value: entrance.isPayable ? this.payment(call) : 0n };
  }

  argument(shape: Shape, parties: Parties, length = 1): Given {
    if (shape.kind !== "list" && shape.kind !== "struct") return this.leaf(shape, parties);
    const shapes =
      shape.kind === "struct"
        ? shape.parts
        : new Array<Shape>(shape.length ?? length).fill({ ...shape.parts[0], name: shape.name });
    return { kind: "parts", shape, parts: shapes.map((part) => this.argument(part, parties, length)) };
  }

  leaf(shape: Shape, parties: Parties): Leaf {
    const { draws } = this;
    const { kind, type, name, encrypted } = shape;
    if (kind === "proof") return { kind, shape };
    if (kind === "input") return { kind, shape, word: this.plaintext(encrypted!, shape, parties) };
    if (type === "string")
      return { kind: "bytes", shape, hex: (10 + draws.below(4)).toString(36).charCodeAt(0).toString(16) };
    if (kind === "bytes")
      return chance(draws, /sig|proof/i.test(name) ? 100 : 40) ? this.placeholder(shape) : { kind, shape, hex: "" };
    if (type === "address") return wordLeaf(shape, BigInt(this.address(shape, parties)));

    const mayBeHandle = shape.mask === MAX_WORD && chance(draws, HANDLE.test(name) ? 70 : type === "bytes32" ? 20 : 2);
    const handle = encrypted !== undefined || mayBeHandle ? this.handle(shape, parties) : undefined;
    return handle ?? wordLeaf(shape, encrypted === undefined ? this.number(shape, parties) : 0n);
  }

  /** One of the tests' accounts, most often one that has a part in this contract. */
  account(to?: string): string {
    const { draws, world } = this;
    const holder = chance(draws, 50) ? pickLate(draws, world.ledger.holders.of(to ?? "")) : undefined;
    return holder !== undefined && world.cast.isAccount(toAddress(holder))
      ? toAddress(holder)
      : draws.pickEarly(world.cast.accounts);
  }

  /** An example from any world, fitted to this one, with an argument or two changed. */
  private like(example: MadeCall, call: Omit<MadeCall, "args" | "value">): MadeCall {
    const { draws, world } = this;
    const count = leavesOf(example.args).length;
    const own = chance(draws, 50) ? withAccount(example, example.from, call.from) : example;
    const { args } = mapLeaves(own, (leaf) => {
      if (leaf.kind === "signature" || (leaf.kind === "bytes" && leaf.hex.length === 130))
        return this.placeholder(leaf.shape);
      if (draws.below(count + 1) === 0) return this.leaf(leaf.shape, call);
      if (leaf.kind !== "word") return leaf;
      const { shape, word, contract } = leaf;
      if (isTimeLike(word, example.time)) return wordLeaf(shape, word + BigInt(call.time - example.time));
      if (contract !== undefined && world.cast.contractAt(toAddress(word)) !== contract)
        return wordLeaf(shape, BigInt(this.instanceOf(contract) ?? this.address(shape, call)));
      const isStale = leaf.slot !== undefined || (shape.encrypted !== undefined && !world.ledger.isHandle(word));
      const isStrangers = call.from !== STRANGER && (word === BigInt(STRANGER) || word === BigInt(ACCOMPLICE));
      return isStale || isStrangers ? this.leaf(shape, call) : leaf;
    });
    return { ...call, args, value: example.value };
  }

  instanceOf(contract: CompiledContract): string | undefined {
    return pickLate(this.draws, this.world.cast.instancesOf(contract));
  }

  /** In the place of a signature. It is like no other, so that it is known again where a contract has it checked. */
  private placeholder(shape: Shape): Leaf {
    return { kind: "bytes", shape, hex: digits(this.placeholders++, 65) };
  }

  private address(shape: Shape, { from, to }: Parties): string {
    const { draws, world } = this;
    const contracts = (): string[] => world.cast.near(to);
    const meant = (least: number) => () =>
      pickLate(
        draws,
        contracts().filter((address) => resemblance(shape, world.cast.contractAt(address)!) >= least),
      );
    const isContract = shape.internalType.startsWith("contract");
    return firstOf(draws, [
      [600, meant(2)],
      [200, meant(1)],
      [isContract ? 100 : 3, () => pickLate(draws, contracts())],
      [from === STRANGER ? 12 : 8, () => from],
      [15, () => this.account(to)],
      [from === STRANGER ? 2 : 0, () => ACCOMPLICE],
      [0.5, () => toAddress(0n)],
    ])!;
  }

  private handle(shape: Shape, { from, to = "" }: Parties): Leaf | undefined {
    const { draws, world } = this;
    const { ledger, state } = world;
    const holder = chance(draws, 80) ? to : (pickLate(draws, world.cast.near(to)) ?? to);
    const held = ledger.handles
      .of(holder)
      .filter(({ handle }) => shape.encrypted === undefined || typeIdOf(handle) === shape.encrypted);
    const own = held.filter(({ handle, slot }) =>
      ledger.wasGranted(slot === undefined ? handle : (state.peek(slot) ?? 0n), from),
    );
    const found = pickLate(draws, own.length > 0 && chance(draws, 70) ? own : held);
    return found && { ...wordLeaf(shape, found.handle), slot: found.slot };
  }

  private plaintext(type: FheTypes, shape: Shape, parties: Parties): bigint {
    const { draws } = this;
    const max = maxValueOf(type);
    if (type === FheTypes.Uint160) return BigInt(this.address(shape, parties));
    if (type === FheTypes.Bool) return BigInt(draws.below(2));
    // The ends of the type are left to the questions about other inputs, which find the least that shows a bug.
    const known = chance(draws, 25) ? pickLate(draws, this.world.ledger.numbers.of(parties.to ?? "")) : undefined;
    return known !== undefined && known < max >> 8n ? known : draws.pick(SMALL) & max;
  }

  private number(shape: Shape, { to = "" }: Parties): bigint {
    const { draws, world } = this;
    const { name, type, internalType, mask } = shape;
    if (type === "bool") return BigInt(chance(draws, 65));
    if (internalType.startsWith("enum")) return BigInt(draws.below(1 + draws.below(6)));
    const isBytes = !type.includes("int");
    const ways: Array<Weighted<() => bigint | undefined>> = [
      [isBytes || ID.test(name) ? 40 : 2, () => pickLate(draws, world.ledger.ids.of(to))],
      [isBytes ? 0 : 6, () => pickLate(draws, world.ledger.numbers.of(to))],
      [10, () => (isBytes ? (draws.pick(SMALL) << 248n) + 1n : draws.pick(SMALL)) & mask],
      [isBytes ? 0 : 2, () => 10n ** BigInt(draws.pick([6, 9, 18, 18, 20]))],
      [ID.test(name) ? 10 : 1, () => 0n],
      [isBytes || to === "" ? 0 : 1.5, () => draws.pick([mask, mask, 1n << BigInt(8 << draws.below(5)), MAX_WORD])],
      [isBytes ? 0 : TIME.test(name) ? 80 : 0.5, () => BigInt(world.now) + draws.pick(WAITS)],
      [isBytes ? 0 : DURATION.test(name) ? 40 : 0, () => draws.pick(WAITS)],
    ];
    const fitting = (way: () => bigint | undefined) => () => {
      const word = way();
      return word !== undefined && fits(shape, word) ? word : undefined;
    };
    return firstOf(
      draws,
      ways.map(([weight, way]) => [weight, fitting(way)]),
    )!;
  }

  private payment({ to = "" }: Parties): bigint {
    const { draws } = this;
    const value = draws.pick([0n, 1n, ETHER, ETHER, pickLate(draws, this.world.ledger.numbers.of(to)) ?? ETHER]);
    return value > MOST_VALUE ? ETHER : value;
  }
}
