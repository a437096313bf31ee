import type { Draws } from "../../../../circuit/draws";
import { FheTypes, maxValueOf } from "../../../../protocol/fhe-types";
import { typeIdOf } from "../../../../protocol/handle";
import { MAX_WORD } from "../../../../replay/evm/arithmetic";
import { digits } from "../../../../replay/evm/hashing";
import { toAddress } from "../../../../replay/evm/machine";
import type { CompiledContract } from "../../../../sources/compiled-code";
import {
  type Argument,
  type Call,
  type Leaf,
  leavesOf,
  looksLikeTime,
  mapLeaves,
  withAccount,
  wordLeaf,
} from "../../../facts/abi/calls";
import type { ContractFunction } from "../../../facts/abi/functions";
import { fits, isAmount, type Shape } from "../../../facts/abi/shapes";
import { ACCOMPLICE, STRANGER } from "../../../facts/actors";
import type { World } from "../world/world";
import { chance, firstOf, pickLate, type Weighted } from "./choice";
import { ID, type Observations } from "./observations";
import { resemblance } from "./resemblance";
import { ADDRESS, AMOUNTS, CALL, NUMBER } from "./weights";

/** Who sends a call and to where, which is what its arguments are made for. */
type Parties = Pick<Call, "from" | "to">;

const SMALL = [1n, 1n, 2n, 3n, 10n, 100n, 1000n];
const WAITS = [60n, 3600n, 86_400n, 604_800n];
const DAY = 86_400;
const ETHER = 10n ** 18n;
/** A test's accounts have ten times this. */
export const MOST_VALUE = 1000n * ETHER;

const TIME = /[dD]eadline|[tT]ime|[uU]ntil|[eE]xpir|^_?(start|end)|(At|_at)$/;
const DURATION = /duration|period|delay|seconds|interval|window/i;
const HANDLE = /hash|handle/i;

/** Makes up calls from what a world holds, and from the calls that have succeeded. */
export class CallGenerator {
  private placeholders = 0;

  constructor(
    private readonly world: World,
    private readonly observations: Observations,
    private readonly draws: Draws,
  ) {}

  /** @param to Absent for a deployment. */
  call(fn: ContractFunction, to: string | undefined, sender?: string): Call {
    const { draws, world } = this;
    const example = chance(draws, CALL.fromExample) ? pickLate(draws, this.observations.examplesOf(fn)) : undefined;
    const from =
      sender ??
      (example && world.actors.has(example.from) && chance(draws, CALL.examplesSender)
        ? example.from
        : this.account(to));
    const call = { from, to, fn, time: world.now + 1, serial: 0 };
    if (example !== undefined) {
      const like = this.like(
        chance(draws, CALL.renameSender) ? withAccount(example, example.from, from) : example,
        call,
      );
      const count = leavesOf(like.args).length;
      return mapLeaves(like, (leaf) => (draws.below(count + 1) === 0 ? this.leaf(leaf.shape, call) : leaf));
    }
    // Lists that go together must be equally long.
    const length = draws.pick(CALL.lengths);
    const args = fn.shapes.map((shape) => this.argument(shape, call, length));
    return { ...call, args, value: fn.isPayable ? this.payment(call) : 0n };
  }

  /** The plainest call: like the first that succeeded, or else with round numbers. */
  typical(fn: ContractFunction, to: string | undefined, from: string): Call {
    const call = { from, to, fn, time: this.world.now + 1, serial: 0 };
    const [example] = this.observations.examplesOf(fn);
    const isRound = (leaf: Leaf): boolean => example === undefined || ("word" in leaf && leaf.word <= 1n);
    const first = example
      ? this.like(withAccount(example, example.from, from), call)
      : { ...call, args: fn.shapes.map((shape) => this.argument(shape, call)), value: fn.isPayable ? ETHER : 0n };
    return mapLeaves(first, (leaf) => (isRound(leaf) && this.typicalLeaf(leaf, first, example === undefined)) || leaf);
  }

  /** Whether a parameter is a key or an index, by its name or by what calls have done with it. */
  isId(fn: ContractFunction, shape: Shape): boolean {
    const isNamed = shape.kind === "word" && shape.encrypted === undefined && ID.test(shape.name);
    return shape.type !== "address" && (isNamed || this.observations.collectionOf(fn, shape) !== undefined);
  }

  /** Whether a parameter is a sum of something, and not an id, a handle or a time. */
  isSum(fn: ContractFunction, shape: Shape): boolean {
    const { kind, name } = shape;
    return (
      isAmount(shape) &&
      (kind === "input" || !(this.isId(fn, shape) || [HANDLE, TIME, DURATION].some((pattern) => pattern.test(name))))
    );
  }

  /** The call with a placeholder for each signature of a decryption, so that it can get those of another state. */
  unsigned(call: Call): Call {
    const isSignature = (leaf: Leaf): boolean =>
      leaf.kind === "signature" || (leaf.kind === "bytes" && leaf.hex.length === 130);
    return mapLeaves(call, (leaf) => (isSignature(leaf) ? this.placeholder(leaf.shape) : leaf));
  }

  argument(shape: Shape, parties: Parties, length = 1): Argument {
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
      return chance(draws, /sig|proof/i.test(name) ? 100 : CALL.signature)
        ? this.placeholder(shape)
        : { kind, shape, hex: "" };
    if (type === "address") return wordLeaf(shape, BigInt(this.address(shape, parties)));

    const likelihood = CALL.handle[HANDLE.test(name) ? "named" : type === "bytes32" ? "bytes32" : "other"];
    const takesHandle = shape.mask === MAX_WORD && chance(draws, likelihood);
    const handle = encrypted !== undefined || takesHandle ? this.handle(shape, parties) : undefined;
    return handle ?? wordLeaf(shape, encrypted === undefined ? this.number(shape, parties) : 0n);
  }

  /** One of the tests' accounts, most often one that has a part in this contract. */
  account(to?: string): string {
    const { draws, world } = this;
    const holder = chance(draws, CALL.holder) ? pickLate(draws, world.dictionary.holders.of(to ?? "")) : undefined;
    return holder !== undefined && world.actors.has(toAddress(holder))
      ? toAddress(holder)
      : draws.pickEarly(world.actors.accounts);
  }

  private typicalLeaf(leaf: Leaf, { fn, from }: Call, isFirst: boolean): Leaf | undefined {
    const { shape } = leaf;
    const { kind, type, name, mask, encrypted } = shape;
    if (kind === "input")
      return isAmount(shape) ? { kind, shape, word: AMOUNTS.usual & maxValueOf(encrypted!) } : undefined;
    if (this.isId(fn, shape) || HANDLE.test(name)) return undefined;
    if (isAmount(shape) && !TIME.test(name) && !DURATION.test(name)) return wordLeaf(shape, AMOUNTS.usual & mask);
    if (!isFirst) return undefined;
    if (kind === "bytes" && type === "bytes") return this.placeholder(shape);
    if (type === "address") return leaf.kind === "word" && leaf.word === 0n ? wordLeaf(shape, BigInt(from)) : undefined;
    const word = type === "bool" ? 1n : BigInt(DURATION.test(name) ? DAY : this.world.now + DAY);
    return (type === "bool" || isAmount(shape)) && fits(shape, word) ? wordLeaf(shape, word) : undefined;
  }

  /** An example from any world, fitted to this one. */
  private like(example: Call, call: Omit<Call, "args" | "value">): Call {
    const { world } = this;
    const { args } = mapLeaves(this.unsigned(example), (leaf) => {
      if (leaf.kind !== "word") return leaf;
      const { shape, word, contract } = leaf;
      if (looksLikeTime(word, example.time)) return wordLeaf(shape, word + BigInt(call.time - example.time));
      if (contract !== undefined && world.contracts.at(toAddress(word)) !== contract)
        return wordLeaf(shape, BigInt(this.instanceOf(contract) ?? this.address(shape, call)));
      const isStale = leaf.slot !== undefined || (shape.encrypted !== undefined && !world.state.isHandle(word));
      const isStrangers = call.from !== STRANGER && (word === BigInt(STRANGER) || word === BigInt(ACCOMPLICE));
      return isStale || isStrangers ? this.leaf(shape, call) : leaf;
    });
    return { ...call, args, value: example.value };
  }

  instanceOf(contract: CompiledContract): string | undefined {
    return pickLate(this.draws, this.world.contracts.instancesOf(contract));
  }

  /** In the place of a signature. It is like no other, so that it is known again where a contract has it checked. */
  private placeholder(shape: Shape): Leaf {
    return { kind: "bytes", shape, hex: digits(this.placeholders++, 65) };
  }

  private address(shape: Shape, { from, to }: Parties): string {
    const { draws, world } = this;
    const contracts = (): string[] => world.contracts.near(to);
    const meant = (least: number) => () =>
      pickLate(
        draws,
        contracts().filter((address) => resemblance(shape, world.contracts.at(address)!) >= least),
      );
    const isContract = shape.internalType.startsWith("contract");
    return firstOf(draws, [
      [ADDRESS.byType, meant(2)],
      [ADDRESS.byName, meant(1)],
      [ADDRESS.anyContract[isContract ? "typed" : "plain"], () => pickLate(draws, contracts())],
      [ADDRESS.sender[from === STRANGER ? "stranger" : "other"], () => from],
      [ADDRESS.account, () => this.account(to)],
      [from === STRANGER ? ADDRESS.accomplice : 0, () => ACCOMPLICE],
      [ADDRESS.zero, () => toAddress(0n)],
    ])!;
  }

  private handle(shape: Shape, { from, to = "" }: Parties): Leaf | undefined {
    const { draws, world } = this;
    const { dictionary, provenance, state } = world;
    const holder = chance(draws, CALL.targetsHandle) ? to : (pickLate(draws, world.contracts.near(to)) ?? to);
    const held = dictionary.handles
      .of(holder)
      .filter(({ handle }) => shape.encrypted === undefined || typeIdOf(handle) === shape.encrypted);
    const own = held.filter(({ handle, slot }) =>
      provenance.wasGranted(slot === undefined ? handle : (state.peek(slot) ?? 0n), from),
    );
    const found = pickLate(draws, own.length > 0 && chance(draws, CALL.sendersHandle) ? own : held);
    return found && { ...wordLeaf(shape, found.handle), slot: found.slot };
  }

  private plaintext(type: FheTypes, shape: Shape, parties: Parties): bigint {
    const { draws } = this;
    const max = maxValueOf(type);
    if (type === FheTypes.Uint160) return BigInt(this.address(shape, parties));
    if (type === FheTypes.Bool) return BigInt(draws.below(2));
    // The ends of the type are left to the questions about other inputs, which find the least that shows a bug.
    const known = chance(draws, CALL.knownPlaintext)
      ? pickLate(draws, this.world.dictionary.numbers.of(parties.to ?? ""))
      : undefined;
    return known !== undefined && known < max >> 8n ? known : draws.pick(SMALL) & max;
  }

  private number(shape: Shape, { to = "" }: Parties): bigint {
    const { draws, world } = this;
    const { name, type, internalType, mask } = shape;
    if (type === "bool") return BigInt(chance(draws, CALL.trueFlag));
    if (internalType.startsWith("enum")) return BigInt(draws.below(1 + draws.below(6)));
    const isBytes = !type.includes("int");
    const byName = (weights: { named: number; other: number }, pattern: RegExp): number =>
      weights[pattern.test(name) ? "named" : "other"];
    const ways: Array<Weighted<() => bigint | undefined>> = [
      [isBytes ? NUMBER.knownId.named : byName(NUMBER.knownId, ID), () => pickLate(draws, world.dictionary.ids.of(to))],
      [isBytes ? 0 : NUMBER.known, () => pickLate(draws, world.dictionary.numbers.of(to))],
      [NUMBER.small, () => (isBytes ? (draws.pick(SMALL) << 248n) + 1n : draws.pick(SMALL)) & mask],
      [isBytes ? 0 : NUMBER.powerOfTen, () => 10n ** BigInt(draws.pick([6, 9, 18, 18, 20]))],
      [byName(NUMBER.zero, ID), () => 0n],
      [
        isBytes || to === "" ? 0 : NUMBER.extreme,
        () => draws.pick([mask, mask, 1n << BigInt(8 << draws.below(5)), MAX_WORD]),
      ],
      [isBytes ? 0 : byName(NUMBER.time, TIME), () => BigInt(world.now) + draws.pick(WAITS)],
      [isBytes ? 0 : byName(NUMBER.duration, DURATION), () => draws.pick(WAITS)],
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
    const value = draws.pick([0n, 1n, ETHER, ETHER, pickLate(draws, this.world.dictionary.numbers.of(to)) ?? ETHER]);
    return value > MOST_VALUE ? ETHER : value;
  }
}
