import { parseEther } from "ethers";
import { quantity } from "../../../mocks/rpc";
import { toWord } from "../../../protocol/handle";
import { sum } from "../../../protocol/lists";
import { quote } from "../../../protocol/text";
import { toAddress } from "../../../replay/evm/machine";
import type { ProjectSources } from "../../../sources/project-sources";
import { ETHER } from "../../engines/calls/world/payments";
import type { Lookup, Reading, Scenario, ScenarioStep, Variable } from "../../model/scenario";
import { artifactNameOf, CodeWriter, variableNameOf, withArtifacts } from "../witness-code";

/** Half of what each of Hardhat's accounts starts with. */
const AFFORDABLE = parseEther("5000");

/** Writes what a test that stands alone has beside calls: deployments, and the reading of what a run has made. */
export class StepCode extends CodeWriter {
  constructor(
    private readonly scenario: Scenario,
    private readonly sources: ProjectSources,
  ) {
    super({ library: "ethers", signers: scenario.signers, contracts: withArtifacts(scenario.contracts, sources) });
  }

  /** The variable for a step's transaction. */
  transactionOf(step: number): string {
    return this.nameFor(`transaction ${step}`, "tx");
  }

  /** @param traced The index of the step, if its transaction is needed later. */
  deployment(step: ScenarioStep, traced?: number): string[] {
    const { address, contract, libraries } = step.deploys!;
    const signer = this.signerOf(step.sender);
    const acting = this.scenario.contracts.get(address);
    const name = this.nameFor(`deployed ${address}`, contract ? variableNameOf(contract) : "creation");
    const noted = (transaction: string): string[] =>
      traced === undefined ? [] : [`const ${this.transactionOf(traced)} = ${transaction};`];
    if (contract === undefined) {
      const sending = `const ${name} = await ${signer}.sendTransaction({ data: ${this.bytesOf(step.code)} });`;
      return [sending, ...noted(name), this.bind(BigInt(address), `(await ${name}.wait()).contractAddress`)];
    }
    const links = Object.entries(libraries).map(([library, at]) => `${library}: ${this.addressOf(at)}`);
    const options = [
      ...(signer === "signers[0]" ? [] : [`signer: ${signer}`]),
      ...(step.value === "0" ? [] : [`value: ${step.value}n`]),
      ...(links.length === 0 ? [] : [`libraries: { ${links.join(", ")} }`]),
    ];
    const args = [
      quote(artifactNameOf(contract, this.sources)),
      ...(step.arguments!.length + options.length === 0 ? [] : [`[${this.listOf(step.arguments!, step)}]`]),
      ...(options.length === 0 ? [] : [`{ ${options.join(", ")} }`]),
    ];
    const lines = [
      `const ${name} = await ethers.deployContract(${args.join(", ")});`,
      ...noted(`${name}.deploymentTransaction()`),
    ];
    if (acting !== contract) return [...lines, this.bind(BigInt(address), `${name}.target`)];
    this.variables.set(BigInt(address), name);
    return lines;
  }

  /** What its sender must be given first. */
  funding(step: ScenarioStep): string[] {
    const own = this.scenario.steps.filter((each) => each?.sender === step.sender);
    const total = sum(own.map((each) => BigInt(each!.value)));
    const balance = `${this.addressTextOf(step.sender)}, "${quantity(total + AFFORDABLE)}"`;
    return [
      ...(total > AFFORDABLE && step === own[0]
        ? [`await ethers.provider.send("hardhat_setBalance", [${balance}]);`]
        : []),
      ...step.gifts.map(
        ({ variable, amount }) => `await cofhe.mocks.setStored(${this.placeOf(variable)}, ${amount}n);`,
      ),
    ];
  }

  lookup(lookup: Lookup): string[] {
    const { word } = lookup;
    switch (lookup.kind) {
      case "stored": {
        const name = lookup.variable.path.findLast((part) => typeof part === "string")!;
        return [this.bind(word, `await ${this.wordIn(lookup.variable)}`, name)];
      }
      case "event": {
        const { address, event, index, argument } = lookup;
        const events = `(await ${this.addressOf(address)}.queryFilter(${quote(event)}))`;
        // An argument with the name of an array's method is only found this way.
        const field = /^\d/.test(argument)
          ? `[${argument}]`
          : argument in []
            ? `.getValue("${argument}")`
            : `.${argument}`;
        return [this.bind(word, `${events}.at(${index}).args${field}`, /^\d/.test(argument) ? "id" : argument)];
      }
      case "operation": {
        const { step, name, index, operand } = lookup;
        const operations = `(await cofhe.mocks.trace(${this.transactionOf(step)})).operations`;
        const found = `${operations}.filter(({ name }) => name === "${name}")[${index}]`;
        return [
          this.bind(word, `ethers.toBeHex(${found}.${operand === undefined ? "handle" : `operands[${operand}]`}, 32)`),
        ];
      }
      case "created":
        return [
          this.bind(
            word,
            `ethers.getCreateAddress({ from: ${this.addressTextOf(lookup.factory)}, nonce: ${lookup.nonce} })`,
          ),
        ];
      case "hash": {
        const words = lookup.parts.filter((part) => part.kind === "word");
        const values = words.map((part) =>
          part.type === "address" ? this.addressTextOf(toAddress(BigInt(part.word))) : this.listOf([part]),
        );
        const encoded = `ethers.AbiCoder.defaultAbiCoder().encode([${words.map(({ type }) => quote(type)).join(", ")}], [${values.join(", ")}])`;
        return [this.bind(word, `ethers.keccak256(${words.length > 0 ? encoded : this.listOf(lookup.parts)})`, "key")];
      }
      case "chosen":
        return [
          "// Any account can make a public handle with a value of its choice.",
          this.bind(word, `"${toWord(word)}"`, "chosen"),
          `await cofhe.mocks.setPlaintext(${this.variables.get(word)}, ${lookup.value}n, { public: true });`,
        ];
    }
  }

  /** A promise of what a variable holds. */
  wordIn(variable: Variable): string {
    return `cofhe.mocks.getStored(${this.placeOf(variable)})`;
  }

  /** A promise of an amount, or of the value behind a handle. */
  amountIn(reading: Reading): string {
    if ("path" in reading)
      return reading.isEncrypted ? `cofhe.mocks.getPlaintext(${this.wordIn(reading)})` : this.wordIn(reading);
    const holder = this.addressOf(reading.holder);
    return reading.asset === ETHER
      ? `ethers.provider.getBalance(${holder})`
      : `${this.addressOf(reading.asset)}.balanceOf(${holder})`;
  }

  private placeOf({ address, path }: Variable): string {
    const parts = path.map((part) => (typeof part === "string" ? quote(part) : this.listOf([part])));
    return [this.addressOf(address), ...parts].join(", ");
  }

  /** Declares the variable that stands for a word from now on. An address of the project's code becomes its contract. */
  private bind(word: bigint, value: string, wanted = "handle"): string {
    const known = word >> 160n === 0n ? this.setting.contracts.get(toAddress(word)) : undefined;
    const name = this.nameFor(
      `word ${word} ${value}`,
      known ? variableNameOf(known.contract) : wanted.replace(/^_+(?=[a-z])/, ""),
    );
    this.variables.set(word, name);
    return `const ${name} = ${known ? `await ethers.getContractAt(${quote(known.artifact)}, ${value})` : value};`;
  }
}
