import { getAddress } from "ethers";
import { quantity } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { decodePlaintext } from "../../protocol/plaintext";
import { quote } from "../../protocol/text";
import { MAX_WORD } from "../../replay/evm/arithmetic";
import { digits } from "../../replay/evm/hashing";
import { toAddress } from "../../replay/evm/machine";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { type CompiledContract, fullNameOf } from "../../sources/compiled-code";
import type { ProjectSources } from "../../sources/project-sources";
import { looksLikeTime } from "../facts/abi/calls";
import type { Step, StepArgument, Witness } from "../model/witness";

/** What a test has at hand. */
export interface CodeSetting {
  library: "ethers" | "viem";
  /** The chain's accounts, in their order. */
  signers: string[];
  /** By address: the project's contracts, each with the name that finds its artifact. */
  contracts: Map<string, { contract: CompiledContract; artifact: string }>;
}

/** The names that the code uses itself, and the words that JavaScript keeps. */
const TAKEN = new Set(
  `ethers viem cofhe hre network signers provider now handleIn expect error read before after gained lost fees failure
  await break case catch class const continue debugger default delete do else enum eval export extends false finally for
  function if implements import in instanceof interface let new null package private protected public require return static
  super switch this throw true try typeof var void while with yield arguments describe it`.split(/\s+/),
);

/** A witness's steps as the lines of a test. They need `cofhe`, and `ethers` or `viem`. */
export function witnessCode(witness: Witness, start: number, setting: CodeSetting): string[] {
  const writer = new CodeWriter(setting);
  const steps = witness.steps.flatMap((step, index) => [
    ...writer.waitsBefore(step, witness.steps[index - 1]?.time ?? start),
    `await ${writer.callOf(step)};`,
  ]);
  return [...writer.declarations.values(), ...steps];
}

export function variableNameOf({ name }: CompiledContract): string {
  return name.replace(/^[A-Z]+(?![a-z])|^./, (start) => start.toLowerCase());
}

/** The name that finds a contract's artifact. */
export function artifactNameOf(contract: CompiledContract, sources: ProjectSources): string {
  const isShared = sources.namesakesOf(contract.name) > 1;
  return isShared ? fullNameOf(contract) : contract.name;
}

export function withArtifacts(
  contracts: Map<string, CompiledContract>,
  sources: ProjectSources,
): CodeSetting["contracts"] {
  return new Map(
    [...contracts].map(([address, contract]) => [address, { contract, artifact: artifactNameOf(contract, sources) }]),
  );
}

/** Writes steps and their arguments as code. */
export class CodeWriter {
  /** By the name that each declares, in the order in which they were first needed. */
  readonly declarations = new Map<string, string>();
  /** The variables that hold handles, ids and contracts which the test has got for itself. */
  readonly variables = new Map<bigint, string>();
  private readonly names = new Map<string, string>();
  private readonly isEthers: boolean;

  constructor(protected readonly setting: CodeSetting) {
    this.isEthers = setting.library === "ethers";
  }

  /** @param earlier The time of the block before. */
  waitsBefore(step: Step, earlier: number): string[] {
    const { time, emptyBlocks = 0 } = step;
    const wait = time - earlier - 1 - emptyBlocks;
    return [
      ...(emptyBlocks > 0 ? [`await ${this.request("hardhat_mine", `"${quantity(emptyBlocks)}"`)};`] : []),
      ...(wait > 0 ? [`await ${this.request("evm_increaseTime", String(wait + 1))};`] : []),
    ];
  }

  callOf(step: Step): string {
    const { sender, target, code, value } = step;
    const args = this.listOf(step.arguments ?? [], step);
    const payment = value === "0" ? [] : [`{ value: ${value}n }`];
    if (target === TASK_MANAGER) {
      const [, plain, signed] = step.arguments!;
      const handle = signed.kind === "signature" ? this.handleOf(signed.handle, signed.slot) : "";
      return `(await cofhe.mocks.getMockTaskManager()).publishDecryptResult(${handle}, ${this.listOf([plain, signed], step)})`;
    }
    if (code === "")
      return `${this.signerOf(sender)}.sendTransaction({ to: ${this.addressOf(target!)}, value: ${value}n })`;
    const { signatures } = this.setting.contracts.get(target!)!.contract;
    const signature = signatures.get(code)!;
    const [name] = signature.split("(");
    const wrapped = `${this.clientOf(sender)}.wrap(${this.variables.get(BigInt(target!)) ?? this.contractOf(target!)})`;
    const isOverloaded = [...signatures.values()].some((other) => other !== signature && other.startsWith(`${name}(`));
    const method = isOverloaded ? `[${quote(signature)}]` : `.${name}`;
    if (this.isEthers) return `${wrapped}${method}(${[...(args ? [args] : []), ...payment].join(", ")})`;
    return `${wrapped}.write${method}(${[...(args ? [`[${args}]`] : []), ...payment].join(", ")})`;
  }

  /** `wrap` adds the proofs. */
  listOf(args: StepArgument[], step?: Step): string {
    return args.flatMap((arg) => this.argumentOf(arg, step) ?? []).join(", ");
  }

  private argumentOf(arg: StepArgument, step?: Step): string | undefined {
    switch (arg.kind) {
      case "list":
      case "struct":
        return `[${this.listOf(arg.parts, step)}]`;
      case "proof":
        return undefined;
      case "input": {
        const value = decodePlaintext(arg.type, BigInt(arg.word));
        return typeof value === "string"
          ? this.addressOf(value.toLowerCase())
          : typeof value === "bigint"
            ? `${value}n`
            : String(value);
      }
      case "signature": {
        const handle = this.handleOf(arg.handle, arg.slot);
        if (arg.isPrivate) return `await cofhe.mocks.signDecryption(${handle})`;
        return `(await ${this.clientOf(step!.sender)}.decryptForTx(${handle})).signature`;
      }
      case "bytes":
        return arg.type === "string" ? quote(Buffer.from(arg.hex, "hex").toString()) : this.bytesOf(arg.hex);
      case "word":
        return this.wordOf(arg, step?.time);
    }
  }

  /** Encoded data may hold the address of a contract that the test deploys, or of one of its signers. */
  bytesOf(hex: string): string {
    const own = [...this.variables.keys()].filter((word) => word >> 160n === 0n).map(toAddress);
    const addresses = own.length === 0 ? [] : [...own, ...this.setting.signers.filter(Boolean)];
    const pieces =
      addresses.length === 0 ? [hex] : hex.split(new RegExp(`(${addresses.map((each) => each.slice(2)).join("|")})`));
    if (pieces.length === 1) return `"0x${hex}"`;
    const texts = pieces.flatMap((piece, index) =>
      index % 2 === 1 ? this.addressTextOf(`0x${piece}`) : piece === "" ? [] : `"0x${piece}"`,
    );
    return `ethers.concat([${texts.join(", ")}])`;
  }

  private wordOf({ type, plaintext, slot, ...arg }: StepArgument & { kind: "word" }, time?: number): string {
    const word = BigInt(arg.word);
    if (plaintext !== undefined || (type !== "address" && this.variables.has(word)))
      return this.handleOf(arg.word, slot);
    if (arg.valueBehind) return `await cofhe.mocks.getPlaintext(${this.handleOf(arg.valueBehind)})`;
    if (type === "address") return this.addressOf(toAddress(word));
    if (type === "bool") return String(word !== 0n);
    if (!type.includes("int")) return `"0x${digits(word).slice(0, 2 * Number(type.slice(5) || 24))}"`;
    if (word === MAX_WORD && type === "uint256") return "2n ** 256n - 1n";
    if (time === undefined || !looksLikeTime(word, time) || word % 100_000n === 0n)
      return `${type.startsWith("int") ? BigInt.asIntN(256, word) : word}n`;
    const block = `(await ${this.request("eth_getBlockByNumber", '"pending", false')})`;
    const now = this.declare("now", `async () => BigInt(${block}.timestamp)`);
    return `(await ${now}()) ${word < time ? "-" : "+"} ${word < time ? BigInt(time) - word : word - BigInt(time)}n`;
  }

  /** A client's inputs have other handles than the checker's, so one is taken from where the contract keeps it. */
  private handleOf(handle: string, slot?: string): string {
    if (slot === undefined) return this.variables.get(BigInt(handle)) ?? `"${toWord(BigInt(handle))}"`;
    const [address, index] = slot.split(":");
    const read = this.declare(
      "handleIn",
      `(address, slot) => ${this.request("eth_getStorageAt", 'address, slot, "latest"')}`,
    );
    return `await ${read}("${getAddress(address)}", "${quantity(BigInt(index))}")`;
  }

  private request(method: string, params: string): string {
    if (this.isEthers) return `ethers.provider.send("${method}", [${params}])`;
    return `${this.declare("provider", "await viem.getTestClient()")}.request({ method: "${method}", params: [${params}] })`;
  }

  addressOf(address: string): string {
    if (this.variables.has(BigInt(address))) return this.variables.get(BigInt(address))!;
    if (this.setting.contracts.has(address)) return this.contractOf(address) + (this.isEthers ? "" : ".address");
    if (!this.setting.signers.includes(address)) return `"${getAddress(address)}"`;
    return this.signerOf(address) + (this.isEthers ? "" : ".account.address");
  }

  /** For where ethers takes no signer or contract. */
  addressTextOf(address: string): string {
    const field = this.setting.contracts.has(address)
      ? ".target"
      : this.setting.signers.includes(address)
        ? ".address"
        : "";
    return this.addressOf(address) + field;
  }

  signerOf(address: string): string {
    const index = this.setting.signers.indexOf(address);
    if (index !== -1)
      return `${this.declare("signers", `await ${this.isEthers ? "ethers.getSigners" : "viem.getWalletClients"}()`)}[${index}]`;
    const account = `"${getAddress(address)}"`;
    const signer = this.isEthers
      ? `await ethers.getImpersonatedSigner(${account})`
      : `(await ${this.request("hardhat_impersonateAccount", account)}, await viem.getWalletClient(${account}))`;
    return this.declare(this.nameFor(`signer ${address}`, "impersonated"), signer);
  }

  private clientOf(address: string): string {
    const index = this.setting.signers.indexOf(address);
    const client = `await cofhe.client(${this.signerOf(address)})`;
    return this.declare(this.nameFor(`client ${address}`, `client${index === -1 ? "" : index}`), client);
  }

  private contractOf(address: string): string {
    const { contract, artifact } = this.setting.contracts.get(address)!;
    return this.declare(
      this.nameFor(address, variableNameOf(contract)),
      `await ${this.setting.library}.getContractAt(${quote(artifact)}, "${getAddress(address)}")`,
    );
  }

  /** The same name for the same key, and another for each other. */
  nameFor(key: string, wanted: string): string {
    const isFree = (name: string): boolean => !TAKEN.has(name) && ![...this.names.values()].includes(name);
    for (let count = 1; !this.names.has(key); count++) {
      const name = count === 1 ? wanted : `${wanted}_${count}`;
      if (isFree(name)) this.names.set(key, name);
    }
    return this.names.get(key)!;
  }

  private declare(name: string, value: string): string {
    this.declarations.set(name, `const ${name} = ${value};`);
    return name;
  }
}
