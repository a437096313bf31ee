import { groupBy, sum } from "../../../../protocol/lists";
import { toWord } from "../../../../protocol/handle";
import type { CompiledContract } from "../../../../sources/compiled-code";
import type { ProjectSources } from "../../../../sources/project-sources";
import { Unwritable } from "../../../engines/scenarios/actions";
import type { Finding } from "../../../model/finding";
import { ruleOf } from "../../../model/rule";
import type { Check, Reading, Scenario, ScenarioStep } from "../../../model/scenario";
import { RULES } from "../../../rules";
import { functionOf } from "../../sorting";
import { headingOf } from "../test-file";
import { CallCode } from "./call-code";
import { Names, textLiteral } from "./names";
import { ReadingCode } from "./reading-code";

const INSTALLER = /CoFheInstaller\.sol$/;
const FORGE_CHAIN_ID = 31_337n;
const INDENT = "    ";
/** For the arguments of a call, beyond which its data gets a line of its own. */
const WIDTH = 80;

/** A witness as a test for forge. */
export function solidityFile(finding: Finding, scenario: Scenario, sources: ProjectSources): string {
  const { base } = scenario;
  const code = new TestCode(scenario, sources, ruleOf(finding, RULES).consequence);
  const body = code.body();
  const { names, structs, reading } = code;

  // As the project's own tests reach this package, whatever its remappings are.
  const folder =
    sources
      .everyFile()
      .find(({ name }) => INSTALLER.test(name))
      ?.name.replace(INSTALLER, "") ?? "node_modules/hardhat-cofhe/contracts/foundry/lib/";
  const contracts = [...(base ? [base.contract] : []), ...code.imported];
  const hasInputType = [...body, ...structs.keys()].some((line) => line.includes("CoFheEncryption."));
  const imports = [
    ...(hasInputType ? [importOf("CoFheEncryption", `${folder}CoFheEncryption.sol`)] : []),
    importOf("Witness", `${folder}Witness.sol`),
    ...importsOf(contracts),
  ];
  const stem = `${functionOf(finding)} has no ${finding.rule}`.replace(/\W+/g, "_");
  const title = names.like(stem);
  const own = base
    ? []
    : ["constructor() {", `${INDENT}Witness.install();`, "}", "", "receive() external payable {}", ""];
  return [
    ...headingOf(
      finding,
      scenario,
      reading.hasSlots ? ["It names storage slots, which change if you move a state variable."] : [],
    ),
    "// SPDX-License-Identifier: MIT",
    "pragma solidity ^0.8.25;",
    "",
    ...imports,
    "",
    ...names.outside,
    ...[...structs].map(([members, name]) => `struct ${name} { ${members} }`),
    "",
    `/// forge-config: default.isolate = ${base?.isolates ?? true}`,
    // Forge runs the inherited invariants again, and there is no point in that here.
    ...(base ? ["runs = 1", "depth = 0"].map((line) => `/// forge-config: default.invariant.${line}`) : []),
    `contract ${title}${base ? ` is ${base.contract.name}` : ""} {`,
    ...[
      ...(names.inside.length > 0 ? [...names.inside, ""] : []),
      ...own,
      `function ${names.free((count) => `testWitness${count === 1 ? "" : count}`)}() public {`,
      ...body.map((line) => line && INDENT + line),
      "}",
    ].map((line) => line && INDENT + line),
    "}",
    "",
  ].join("\n");
}

function importOf(name: string, file: string): string {
  return `import {${name}} from ${textLiteral(Buffer.from(file))};`;
}

function importsOf(contracts: CompiledContract[]): string[] {
  return [...groupBy(contracts, ({ name }) => name)].map(([name, same]) => {
    const [file, ...others] = new Set(same.map(({ declarations }) => declarations[0].source.name));
    if (others.length > 0) throw new Unwritable(`it takes two contracts of the name ${name}`);
    return importOf(name, file);
  });
}

/** Forge deploys the libraries by itself. */
function isWritten(step?: ScenarioStep): step is ScenarioStep {
  return step !== undefined && !step.deploys?.contract?.isLibrary;
}

class TestCode {
  readonly names: Names;
  readonly reading: ReadingCode;
  readonly structs = new Map<string, string>();
  readonly imported: CompiledContract[] = [];
  private clock?: string;

  /** @param consequence What it means if the assertion fails. */
  constructor(
    private readonly scenario: Scenario,
    private readonly sources: ProjectSources,
    private readonly consequence: string,
  ) {
    this.names = new Names(scenario);
    this.reading = new ReadingCode(scenario, this.names);
  }

  body(): string[] {
    const { names, reading } = this;
    const { steps, check, lookups, base, chainId = FORGE_CHAIN_ID } = this.scenario;
    const all = [...steps.flatMap((step) => step?.lookups ?? []), ...lookups];
    for (const each of all)
      if (each.kind === "operation" && !reading.marks.has(each.step))
        reading.marks.set(each.step, names.declare("events", "uint256"));
    const payers = groupBy(
      steps.filter(isWritten).filter(({ value }) => value !== "0"),
      ({ sender }) => sender,
    );
    const since = check.kind === "no-gain" ? check.steps[0] : steps.length - 1;
    const first = steps.findIndex((step) => step?.isOfWitness);
    const lines = steps.flatMap((step, index) => [
      ...(index === first && index > 0 ? [""] : []),
      ...(index === first ? ["// A mended contract may refuse a step, and then no harm is done."] : []),
      ...(isWritten(step)
        ? [
            ...this.before(step, index),
            ...(index === since ? this.prepared(check) : []),
            ...this.sending(step, index >= first),
          ]
        : []),
    ]);
    return [
      ...(chainId === FORGE_CHAIN_ID ? [] : [`Witness.setChainId(${chainId});`]),
      ...(base?.after ? [`${base.after}();`] : []),
      ...(all.some(({ kind }) => kind === "event") ? ["Witness.eventCount();"] : []),
      ...[...payers].map(
        ([payer, own]) => `Witness.giveEther(${names.address(payer)}, ${sum(own.map(({ value }) => BigInt(value)))});`,
      ),
      ...lines,
      ...lookups.flatMap((lookup) => reading.lookup(lookup)),
      ...this.concluded(check),
    ];
  }

  private before({ preset, gifts, hiddenInputs, lookups, time, block }: ScenarioStep, index: number): string[] {
    const { names, reading, clock } = this;
    if (block !== undefined) this.clock = `${time}, ${block}`;
    return [
      ...[...(preset?.codes ?? [])].map(([address, code]) => {
        const contract = this.scenario.contracts.get(address);
        const isOwn = contract !== undefined && this.sources.recognise(code)?.contract === contract;
        if (isOwn) this.imported.push(contract);
        return `Witness.etch(${names.address(address)}, ${isOwn ? `type(${contract.name}).runtimeCode` : `hex"${code.slice(2)}"`});`;
      }),
      ...[...(preset?.storage ?? [])].map(
        ([key, word]) => `Witness.store(${names.address(key.slice(0, 42))}, ${key.slice(43)}, ${word});`,
      ),
      ...[...(preset?.balances ?? [])].map(
        ([address, amount]) => `Witness.giveEther(${names.address(address)}, ${amount});`,
      ),
      ...lookups.flatMap((lookup) => reading.lookup(lookup)),
      ...gifts.map(
        ({ variable, amount }) =>
          `Witness.store(${names.address(variable.address)}, ${reading.placeOf(variable).slot}, ${amount});`,
      ),
      ...hiddenInputs.map(([handle, value]) => `Witness.setValue(${toWord(handle)}, ${value});`),
      ...(this.clock === clock ? [] : [`Witness.setClock(${this.clock});`]),
      ...(reading.marks.has(index) ? [`${reading.marks.get(index)} = Witness.eventCount();`] : []),
    ];
  }

  private sending(step: ScenarioStep, mayBeRefused: boolean): string[] {
    const { names, scenario } = this;
    const { sender, target, deploys, value, reverts } = step;
    // Such a step only brings what its test had set.
    if (target === sender && step.code === "") return [];
    const call = new CallCode(step, scenario, names, this.structs);
    const parties = [sender, target ?? deploys!.address].map((each) => names.address(each)).join(", ");
    const rest = `${call.data()}${value === "0" ? "" : `, ${value}`}`;
    const args = `${parties},${parties.length + rest.length > WIDTH ? `\n${INDENT}` : " "}${rest}`;
    const { kind } = scenario.check;
    // A call that reverts leaves nothing for another assertion to look at.
    if (reverts && kind !== "succeeds" && kind !== "no-panic") return [];
    let line = mayBeRefused ? `if (Witness.isRefused(${args})) return;` : `Witness.send(${args});`;
    if (deploys?.contract) this.imported.push(deploys.contract);
    if (deploys) line = `Witness.deploy(${args});`;
    else if (kind === "refused" && step === scenario.steps.at(-1))
      line = `// This assumes that your cure refuses the call.\n${this.requirement(`Witness.isRefused(${args})`)}`;
    else if (reverts) line = this.requirement(`!Witness.${kind === "succeeds" ? "isRefused" : "panics"}(${args})`);
    const lines = [...call.preparations, ...line.split("\n")];
    // A block gives the room of its lists back.
    return lines.some((each) => each.includes(" memory ")) ? ["{", ...lines.map((each) => INDENT + each), "}"] : lines;
  }

  private prepared(check: Check): string[] {
    const amounts = this.amountsOf(check);
    return amounts === undefined ? [] : [`uint256 before = ${amounts};`];
  }

  private concluded(check: Check): string[] {
    const { names, reading } = this;
    const now = this.amountsOf(check);
    switch (check.kind) {
      case "allowed":
      case "not-allowed": {
        const { subject, account } = check;
        const handle = typeof subject === "bigint" ? names.handle(subject) : reading.wordIn(subject);
        return [
          this.requirement(
            `${check.kind === "allowed" ? "" : "!"}Witness.mayRead(${handle}, ${names.address(account)})`,
          ),
        ];
      }
      case "other-value":
        return [this.requirement(`${reading.amountIn(check.variable)} != ${(check.value as { word: string }).word}`)];
      case "unchanged":
        return [this.requirement(`${now} == before`)];
      case "not-lower":
        return [this.requirement(`${now} >= before`)];
      case "covered":
        return [this.requirement(`${now} <= before`)];
      case "no-gain":
        return [
          this.requirement(
            `${now} <= before${check.given === 0n ? "" : ` ${check.given < 0n ? `- ${-check.given}` : `+ ${check.given}`}`}`,
          ),
        ];
      case "invariant":
        return [`this.${check.function}();`];
      case "refused":
      case "succeeds":
      case "no-panic":
        return [];
      default:
        throw new Error(`a test in Solidity cannot assert ${check.kind}`);
    }
  }

  /** What an assertion compares with the same before. */
  private amountsOf(check: Check): string | undefined {
    const sumOf = (readings: Reading[], mayMove?: boolean): string =>
      readings.map((each) => this.reading.amountIn(each, mayMove)).join(" + ") || "0";
    if (check.kind === "unchanged") return sumOf([check.reading], check.mayMove);
    if (check.kind === "not-lower") return sumOf([check.variable]);
    if (check.kind === "covered") return sumOf([...check.gains, ...check.losses]);
    return check.kind === "no-gain"
      ? sumOf(check.accounts.map((holder) => ({ asset: check.asset, holder })))
      : undefined;
  }

  private requirement(condition: string): string {
    return `require(${condition}, ${textLiteral(Buffer.from(this.consequence))});`;
  }
}
