import { typeName } from "../../../../protocol/fhe-types";
import { MAX_WORD } from "../../../../replay/evm/arithmetic";
import { digits } from "../../../../replay/evm/hashing";
import { toAddress } from "../../../../replay/evm/machine";
import { TASK_MANAGER } from "../../../../replay/recording/task-manager";
import { handlesByProof } from "../../../engines/calls/world/encoding";
import { leavesOf } from "../../../facts/abi/calls";
import { constructorOf, functionAmong, PUBLISH } from "../../../facts/abi/functions";
import type { Shape } from "../../../facts/abi/shapes";
import { callOf } from "../../../facts/steps";
import type { Scenario, ScenarioStep } from "../../../model/scenario";
import type { StepArgument } from "../../../model/witness";
import { cast, type Names, textLiteral } from "./names";

const PUBLISH_SIGNATURE = "publishDecryptResult(uint256,uint256,bytes)";

/** Writes the data of one step. */
export class CallCode {
  /** The statements that must come before it. */
  readonly preparations: string[] = [];
  /** The variables of its inputs that have a proof of their own, and what each proof vouches for. */
  private handles: Array<string | undefined> = [];
  private proofs: string[] = [];

  constructor(
    private readonly step: ScenarioStep,
    private readonly scenario: Scenario,
    private readonly names: Names,
    /** By their members: the structs that the file has declared. */
    private readonly structs: Map<string, string>,
  ) {}

  /** For a deployment, its code and its arguments. */
  data(): string {
    const { step } = this;
    const { target, code, deploys } = step;
    const contract = deploys ? deploys.contract : this.scenario.contracts.get(target!);
    const fn =
      target === TASK_MANAGER
        ? PUBLISH
        : contract && (deploys ? constructorOf(contract) : functionAmong([contract], code));
    if (!fn || step.arguments === undefined || code === "") return `hex"${code}"`;

    const call = callOf(step, fn);
    const inputs = leavesOf(call.args).flatMap((leaf) => (leaf.kind === "input" ? leaf : []));
    this.handles = inputs.map(({ shape, word }) => {
      if (shape.type !== "bytes32") return undefined;
      const name = this.names.declare("input", "bytes32");
      this.preparations.push(`${name} = Witness.encrypt(${this.plain(shape, word)});`);
      return name;
    });
    this.proofs = handlesByProof(call, [...inputs.keys()].map(BigInt)).map((covered) => {
      const handles = covered.map(({ handle }) => this.handles[Number(handle)]).join(", ");
      if (covered[0]?.shape.isBatched === false)
        return `Witness.signature(${handles}, ${this.names.address(step.sender)})`;
      return `Witness.proof(abi.encode(${handles}), ${this.parties(true)})`;
    });

    const args = step.arguments.map((arg, index) => this.argument(arg, fn.shapes[index]));
    if (!deploys)
      return `abi.encodeWithSignature(${[`"${contract?.signatures.get(code) ?? PUBLISH_SIGNATURE}"`, ...args].join(", ")})`;
    const creation = `type(${contract!.name}).creationCode`;
    return args.length === 0 ? creation : `bytes.concat(${creation}, abi.encode(${args.join(", ")}))`;
  }

  private argument(arg: StepArgument, shape: Shape): string {
    const { names } = this;
    switch (arg.kind) {
      case "struct":
        return `${this.typeOf(shape)}(${arg.parts.map((part, index) => this.argument(part, shape.parts[index])).join(", ")})`;
      case "list": {
        const elements = arg.parts.map((part) => this.argument(part, shape.parts[0]));
        const name = names.fresh("list");
        const type = this.typeOf(shape);
        this.preparations.push(
          `${type} memory ${name}${shape.length === undefined ? ` = new ${type}(${elements.length})` : ""};`,
          ...elements.map((element, index) => `${name}[${index}] = ${element};`),
        );
        return name;
      }
      case "input": {
        const struct = (): string =>
          `Witness.input(${this.plain(shape, BigInt(arg.word))}, ${this.parties(shape.isBatched)})`;
        return this.handles.shift() ?? (shape.type === "bytes" ? `abi.encode(${struct()})` : struct());
      }
      case "proof":
        return this.proofs.shift()!;
      case "signature":
        return `Witness.signDecryption(${handleCode(BigInt(arg.handle), arg.slot, names)})`;
      default:
        return valueCode(arg, names);
    }
  }

  private typeOf({ kind, type, parts, length }: Shape): string {
    if (kind === "list") return `${this.typeOf(parts[0])}[${length ?? ""}]`;
    if (kind === "input" && type === "tuple") return "CoFheEncryption.Input";
    if (kind !== "struct") return type;
    const members = parts.map((part, index) => `${this.typeOf(part)} ${part.name}_${index};`).join(" ");
    if (!this.structs.has(members)) this.structs.set(members, this.names.fresh("Struct"));
    return this.structs.get(members)!;
  }

  /** An input's type and value. */
  private plain({ encrypted }: Shape, word: bigint): string {
    const type = typeName(encrypted!);
    return `Witness.${type.toUpperCase()}, ${type === "eaddress" ? `uint160(${this.names.address(toAddress(word))})` : word}`;
  }

  private parties(isBatched?: boolean): string {
    const { sender, target, deploys } = this.step;
    return [sender, ...(isBatched ? [target ?? deploys!.address] : [])]
      .map((each) => this.names.address(each))
      .join(", ");
  }
}

/** A word or bytes, as an argument or as a mapping's key. */
export function valueCode(arg: StepArgument, names: Names): string {
  if (arg.kind === "bytes")
    return arg.type === "string"
      ? `string(bytes(${textLiteral(Buffer.from(arg.hex, "hex"))}))`
      : `bytes(hex"${arg.hex}")`;
  if (arg.kind !== "word") throw new Error(`a key is a word or bytes, and not a ${arg.kind}`);
  const { type, slot, plaintext, valueBehind } = arg;
  const word = BigInt(arg.word);
  if (type === "address") return names.address(toAddress(word));
  if (plaintext !== undefined || names.has(word))
    return cast({ code: handleCode(word, slot, names), type: "bytes32" }, type);
  if (valueBehind)
    return cast({ code: `Witness.valueOf(${names.handle(BigInt(valueBehind))})`, type: "uint256" }, type);
  if (type === "bool") return String(word !== 0n);
  if (type.startsWith("bytes")) return `${type}(hex"${digits(word).slice(0, 2 * Number(type.slice(5)))}")`;
  return word === MAX_WORD && type === "uint256"
    ? "type(uint256).max"
    : String(type.startsWith("int") ? BigInt.asIntN(256, word) : word);
}

/** A test's inputs have other handles than the checker's, so one is taken from where the contract keeps it. */
function handleCode(handle: bigint, slot: string | undefined, names: Names): string {
  if (slot === undefined || names.has(handle)) return names.handle(handle);
  const [address, index] = slot.split(":");
  return `Witness.load(${names.address(address)}, ${index})`;
}
