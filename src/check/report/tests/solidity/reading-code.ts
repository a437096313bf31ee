import { EventFragment, type ParamType } from "ethers";
import { toWord } from "../../../../protocol/handle";
import { definitionsOf } from "../../../../sources/compiled-code";
import { elementsPerSlot, type StorageType } from "../../../../sources/storage/types";
import { ETHER } from "../../../engines/calls/world/payments";
import type { Lookup, Reading, Scenario, Variable } from "../../../model/scenario";
import type { StepArgument } from "../../../model/witness";
import { valueCode } from "./call-code";
import type { Names } from "./names";

/** Writes how a test in Solidity reads what its run has made. */
export class ReadingCode {
  /** Set once it has read a variable by its slot, which a change of the contract may move. */
  hasSlots = false;
  /** By step: the variable that has the number of events before it. */
  readonly marks = new Map<number, string>();

  constructor(
    private readonly scenario: Scenario,
    private readonly names: Names,
  ) {}

  lookup(lookup: Lookup): string[] {
    const { names } = this;
    const { word } = lookup;
    const bind = (code: string, wanted = "handle"): string => names.bind(word, { code, type: "bytes32" }, wanted);
    switch (lookup.kind) {
      case "stored":
        return [
          bind(
            this.wordIn(lookup.variable),
            lookup.variable.path.findLast((part) => typeof part === "string"),
          ),
        ];
      case "event":
        return [bind(this.eventArgument(lookup), "emitted")];
      case "operation": {
        const { step, name, index, operand } = lookup;
        return [
          bind(
            `Witness.operation(${this.marks.get(step)}, "${name}", ${index}, ${operand === undefined ? 0 : 2 + operand})`,
          ),
        ];
      }
      // Its factory has the same address, and so has it.
      case "created":
        return [];
      case "hash": {
        const parts = lookup.parts.map((part) => valueCode(part, names)).join(", ");
        return [bind(`keccak256(${lookup.parts[0].kind === "bytes" ? parts : `abi.encode(${parts})`})`, "key")];
      }
      case "chosen":
        return [
          "// Any account can make a public handle with a value of its choice.",
          bind(toWord(word), "chosen"),
          `Witness.setValue(${names.handle(word)}, ${lookup.value});`,
          `Witness.makePublic(${names.handle(word)});`,
        ];
    }
  }

  /** An amount, or the value behind a handle. */
  amountIn(reading: Reading, mayMove = false): string {
    if ("path" in reading)
      return `${reading.isEncrypted ? "Witness.valueOf" : "uint256"}(${this.wordIn(reading, mayMove)})`;
    const holder = this.names.address(reading.holder);
    if (reading.asset === ETHER) return `${holder}.balance`;
    return `uint256(Witness.get(${this.names.address(reading.asset)}, abi.encodeWithSignature("balanceOf(address)", ${holder})))`;
  }

  /** @param mayMove Whether the variable may be gone, and its getter with it. */
  wordIn(variable: Variable, mayMove = false): string {
    const getter = mayMove ? undefined : this.getterOf(variable);
    if (getter !== undefined) return getter;
    const { slot, offset, type } = this.placeOf(variable);
    const word = `Witness.load(${this.names.address(variable.address)}, ${slot})`;
    return type.bytes === 32 ? word : `bytes32(uint256(uint${8 * type.bytes}(uint256(${word}) >> ${8 * offset})))`;
  }

  placeOf({ address, path: [name, ...path] }: Variable): { slot: string; offset: number; type: StorageType } {
    const { roots } = this.scenario.contracts.get(address)!.storage;
    const root = roots.find(({ type }) => type.members.some((each) => each.name === name))!;
    const first = root.type.members.find((each) => each.name === name)!;
    const plus = (slot: string, more: bigint): string => (more === 0n ? slot : `${slot} + ${more}`);
    this.hasSlots = true;
    let place = { ...first, slot: String(root.slot + first.slot) };
    for (const part of path) {
      const { slot, type } = place;
      if (type.kind === "struct") {
        const member = type.members.find((each) => each.name === part)!;
        place = { ...member, slot: plus(slot, member.slot) };
      } else if (type.kind === "mapping") {
        const key = `abi.encode${(part as StepArgument).kind === "bytes" ? "Packed" : ""}(${valueCode(part as StepArgument, this.names)})`;
        place = { ...place, slot: `Witness.entry(${slot}, ${key})`, offset: 0, type: type.value };
      } else if (type.kind === "array") {
        const { element, length } = type;
        const index = BigInt((part as { word: string }).word);
        const perSlot = elementsPerSlot(element);
        const start = length === undefined ? `Witness.entry(${slot}, "")` : slot;
        place = {
          ...place,
          slot: plus(start, (index / perSlot) * element.slots),
          offset: Number(index % perSlot) * element.bytes,
          type: element,
        };
      }
    }
    return place;
  }

  /** That of a public variable, which finds it wherever it is stored. */
  private getterOf({ address, path: [name, ...path] }: Variable): string | undefined {
    const contract = this.scenario.contracts.get(address)!;
    const member = typeof path.at(-1) === "string" ? path.pop() : undefined;
    const isWritten = definitionsOf(contract).some((each) => each.name === name);
    const getter = contract.abi.find((each) => each.type === "function" && each.name === name);
    if (isWritten || getter?.inputs?.length !== path.length || path.some((part) => typeof part === "string"))
      return undefined;
    const outputs = getter.outputs ?? [];
    const index = member === undefined ? 0 : outputs.findIndex((each) => each.name === member);
    // Anything else is not where, or not as, its slot has it.
    if (
      index === -1 ||
      !outputs.slice(0, index + 1).every(({ type }) => /^(uint\d+|address|bool|bytes32)$/.test(type!))
    )
      return undefined;
    const args = [
      `"${name}(${getter.inputs.map(({ type }) => type)})"`,
      ...path.map((part) => valueCode(part as StepArgument, this.names)),
    ];
    return `Witness.get(${this.names.address(address)}, abi.encodeWithSignature(${args.join(", ")})${index === 0 ? "" : `, ${index}`})`;
  }

  private eventArgument({ address, event, index, argument }: Lookup & { kind: "event" }): string {
    const { abi } = this.scenario.contracts.get(address)!;
    const events = abi.filter(({ type }) => type === "event").map((each) => EventFragment.from(each));
    const fragment = events.find((each) => each.name === event || each.format() === event)!;
    const { inputs } = fragment;
    const at = inputs.findIndex(({ name }, position) => (name || String(position)) === argument);
    const topics = inputs.filter(({ indexed }) => indexed);
    const words = inputs.slice(0, at).flatMap((each) => (each.indexed ? [] : (wordsOf(each) ?? 1)));
    const place =
      1 + (inputs[at].indexed ? topics.indexOf(inputs[at]) : topics.length + words.reduce((a, b) => a + b, 0));
    return `Witness.eventArgument(${this.names.address(address)}, "${fragment.format()}", ${-index}, ${place})`;
  }
}

/** Nothing for a type whose size varies. */
function wordsOf(type: ParamType): number | undefined {
  const parts = type.isTuple()
    ? type.components
    : type.isArray() && type.arrayLength !== -1
      ? Array<ParamType>(type.arrayLength).fill(type.arrayChildren)
      : undefined;
  if (parts === undefined) return /^(array|string|bytes)$/.test(type.baseType) ? undefined : 1;
  const sizes = parts.map(wordsOf);
  return sizes.includes(undefined) ? undefined : (sizes as number[]).reduce((a, b) => a + b, 0);
}
