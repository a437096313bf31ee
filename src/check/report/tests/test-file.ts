import { printable, quote } from "../../../protocol/text";
import type { ProjectSources } from "../../../sources/project-sources";
import { ACCOMPLICE, STRANGER } from "../../facts/actors";
import type { Finding } from "../../model/finding";
import { ruleOf } from "../../model/rule";
import type { Scenario, ScenarioStep } from "../../model/scenario";
import { RULES } from "../../rules";
import { functionOf } from "../sorting";
import { checkCode } from "./check-code";
import { StepCode } from "./step-code";

/** How a project's Mocha tests get Hardhat. */
export type TestStyle = "hardhat2" | "hardhat2-esm" | "hardhat3";

/** Within the report's. */
export const TESTS_FOLDER = "tests";
/** Tells an earlier run's test from a file of the user's. */
export const TEST_BEGINNING = "// Written by cofhe:check.";

const IMPORTS: Record<TestStyle, string[]> = {
  hardhat2: ['const { expect } = require("chai");', 'const { cofhe, ethers } = require("hardhat");'],
  "hardhat2-esm": [
    'import { expect } from "chai";',
    'import hre from "hardhat";',
    "",
    "const { cofhe, ethers } = hre;",
  ],
  hardhat3: [
    'import { expect } from "chai";',
    'import { network } from "hardhat";',
    "",
    "const { cofhe, ethers } = await network.create();",
  ],
};

const CATCH = [
  "} catch (error) {",
  "  // A mended contract may refuse a step, and then no harm is done.",
  '  if (error.name === "AssertionError" || !/\\brevert(ed)?\\b/.test(error.message)) throw error;',
  "}",
];

const WIDTH = 110;

export function testFile(finding: Finding, scenario: Scenario, sources: ProjectSources, style: TestStyle): string {
  const { rule } = finding;
  const body = bodyOf(finding, scenario, sources);
  return [
    ...headingOf(finding, scenario),
    ...IMPORTS[style],
    "",
    `describe(${quote(functionOf(finding))}, function () {`,
    `  it(${quote(`has no ${rule}`)}, async function () {`,
    ...body.map((text) => text && `    ${text}`),
    "  });",
    "});",
    "",
  ].join("\n");
}

/** The comment that a test starts with, in either language. */
export function headingOf({ rule, file, line, message }: Finding, scenario: Scenario, more: string[] = []): string[] {
  const remarks = [
    `${file}:${line}  ${rule}`,
    message,
    ...(scenario.hasDraw ? ["Its random draws may come out otherwise than they did for the checker."] : []),
    ...(scenario.isShortest ? [] : ["There was no time to find out which of its set-up calls it needs."]),
    ...more,
  ];
  return [
    `${TEST_BEGINNING} It fails until the bug is mended. To keep it, copy it to your tests.`,
    "//",
    ...remarks.flatMap(commentOf),
  ];
}

function bodyOf(finding: Finding, scenario: Scenario, sources: ProjectSources): string[] {
  const { steps, check, signers } = scenario;
  const code = new StepCode(scenario, sources);
  const last = steps.length - 1;
  const assertion = checkCode(check, last, finding.rule, ruleOf(finding, RULES).consequence, code);
  const lookups = [...steps.flatMap((step) => step?.lookups ?? []), ...scenario.lookups];
  const traced = [
    ...(assertion.traced ?? []),
    ...lookups.flatMap((each) => (each.kind === "operation" ? each.step : [])),
  ];

  const linesOf = (step: ScenarioStep | undefined, index: number): string[] => {
    if (step === undefined) return [];
    const lines = [
      ...step.lookups.flatMap((lookup) => code.lookup(lookup)),
      ...code.funding(step),
      ...(index === assertion.since ? assertion.prepare!() : []),
      ...code.waitsBefore(step, steps.slice(0, index).findLast(Boolean)?.time ?? step.time),
    ];
    if (step.deploys) return [...lines, ...code.deployment(step, traced.includes(index) ? index : undefined)];
    if (!step.reverts)
      return [
        ...lines,
        `${traced.includes(index) ? `const ${code.transactionOf(index)} = ` : ""}await ${code.callOf(step)};`,
      ];
    // A call that reverts leaves nothing for another assertion to look at.
    const isJudged = check.kind === "succeeds" || check.kind === "no-panic";
    return isJudged
      ? [...lines, `const failure = await ${code.callOf(step)}.then(() => "", (error) => error.message);`]
      : [];
  };
  const all = steps.map(linesOf);
  const conclusion = ["", ...scenario.lookups.flatMap((lookup) => code.lookup(lookup)), ...assertion.conclude()];
  const first = steps.findIndex((step) => step?.isOfWitness);
  const witness = [...all.slice(first).flat(), ...conclusion].map((text) => text && `  ${text}`);
  const roles = [
    [STRANGER, "is a stranger"],
    [ACCOMPLICE, "is another address of the stranger's"],
  ].flatMap(([account, role]) => (signers.includes(account) ? `// signers[${signers.indexOf(account)}] ${role}.` : []));
  return [...roles, ...code.declarations.values(), ...all.slice(0, first).flat(), "", "try {", ...witness, ...CATCH];
}

/** Text of any length, in lines that stay a comment whatever it holds. */
function commentOf(text: string): string[] {
  const lines = printable(text).match(new RegExp(`\\S.{0,${WIDTH}}(?= |$)|\\S+`, "g")) ?? [];
  return lines.map((line) => `// ${line}`);
}
