import { getAddress } from "ethers";
import { toWord } from "../../../../protocol/handle";
import { toAddress } from "../../../../replay/evm/machine";
import { TASK_MANAGER } from "../../../../replay/recording/task-manager";
import { ACCOMPLICE, labels, STRANGER } from "../../../facts/actors";
import type { Scenario } from "../../../model/scenario";

/** An expression, and its type. */
export interface Typed {
  code: string;
  type: string;
}

const OWN_NAMES: Record<string, string> = {
  [STRANGER]: "stranger",
  [ACCOMPLICE]: "accomplice",
  [TASK_MANAGER]: "task manager",
};

/** What a test in Solidity declares: a constant for each account and contract, and a variable for each word that it looks up. */
export class Names {
  /** For the file, and for its contract. */
  readonly outside: string[] = [];
  readonly inside: string[] = [];
  private readonly variables = new Map<bigint, Typed>();
  private readonly constants = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(private readonly scenario: Scenario) {}

  /** Each has a number, so that it is no keyword. */
  fresh(wanted: string): string {
    return this.free((count) => `${wanted.replace(/^[_\d]+|\W/g, "")}_${count}`);
  }

  /** The name itself, or with a number if it is taken. */
  like(name: string): string {
    return this.free((count) => (count === 1 ? name : `${name}_${count}`));
  }

  /** A state variable, as a function has room for few of its own. */
  declare(wanted: string, type: string): string {
    const name = this.fresh(wanted);
    this.inside.push(`${type} private ${name};`);
    return name;
  }

  /** The statement that gives a word a variable, which stands for it from then on. */
  bind(word: bigint, value: Typed, wanted: string): string {
    const contract = word >> 160n === 0n ? this.scenario.contracts.get(toAddress(word)) : undefined;
    const type = contract ? "address" : "bytes32";
    const code = this.declare(contract ? "contract" : wanted, type);
    this.variables.set(word, { code, type });
    return `${code} = ${cast(value, type)};`;
  }

  has(word: bigint): boolean {
    return this.variables.has(word);
  }

  handle(word: bigint): string {
    return cast(this.variables.get(word) ?? { code: `bytes32(${toWord(word)})`, type: "bytes32" }, "bytes32");
  }

  address(address: string): string {
    const { contracts, signers } = this.scenario;
    const variable = this.variables.get(BigInt(address));
    if (variable !== undefined) return cast(variable, "address");
    const label =
      contracts.get(address)?.name ??
      OWN_NAMES[address] ??
      labels.get(address) ??
      (signers.includes(address) ? "user" : undefined);
    if (label === undefined) return BigInt(address) === 0n ? "address(0)" : getAddress(address);
    if (!this.constants.has(address)) {
      const words =
        label
          .replace(/^the /, "")
          .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
          .toUpperCase()
          .match(/[A-Z\d]+/g) ?? [];
      const stem = words.join("_").replace(/^(?![A-Z])/, "ACCOUNT_");
      const name = this.like(stem);
      this.constants.set(address, name);
      this.outside.push(`address constant ${name} = ${getAddress(address)};`);
    }
    return this.constants.get(address)!;
  }

  /** A name of the test that it inherits would hide the file's own. */
  free(nameFor: (count: number) => string): string {
    const { contracts, base } = this.scenario;
    const inherited = base?.contract.declarations.map(({ source, ...span }) => source.textOf(span)).join() ?? "";
    const isTaken = (name: string): boolean =>
      this.taken.has(name) ||
      [...contracts.values()].some((each) => each.name === name) ||
      new RegExp(`\\b${name}\\b`).test(inherited);
    let count = 1;
    while (isTaken(nameFor(count))) count++;
    this.taken.add(nameFor(count));
    return nameFor(count);
  }
}

/** Solidity converts the types of one word only by way of uint256. */
export function cast({ code, type }: Typed, to: string): string {
  if (type === to) return code;
  const number = type === "uint256" ? code : type === "address" ? `uint256(uint160(${code}))` : `uint256(${code})`;
  if (to === "address") return `address(uint160(${number}))`;
  if (to === "bool") return `${number} != 0`;
  if (to.startsWith("int")) return `${to}(int256(${number}))`;
  return to === "uint256" ? number : /^bytes(?!32)/.test(to) ? `${to}(bytes32(${number}))` : `${to}(${number})`;
}

/** A literal that holds any bytes. */
export function textLiteral(bytes: Buffer): string {
  const escaped = bytes
    .toString("latin1")
    .replace(/[^ !#-[\]-~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `"${escaped}"`;
}
