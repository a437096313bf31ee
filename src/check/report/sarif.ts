import { existsSync } from "node:fs";
import path from "node:path";
import { RULES } from "../rule-names";
import { functionOf, type Report } from "./report";

/** In a message, brackets would make a link and braces a placeholder. */
const plain = (text: string): { text: string } => ({ text: text.replace(/[\\[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") });

export function sarif({ findings, notChecked }: Report, root: string): string {
  const names = Object.keys(RULES);
  const folder = folderInRepository(root);
  const run = {
    tool: {
      driver: {
        name: "hardhat-cofhe",
        rules: Object.entries(RULES).map(([id, text]) => ({
          id,
          shortDescription: { text: id },
          fullDescription: { text },
          help: { text: `${text} If it is intended, write above the line: // cofhe-ignore ${id}: <reason>` },
          defaultConfiguration: { level: "error" },
        })),
      },
    },
    invocations: [
      {
        executionSuccessful: true,
        toolExecutionNotifications: notChecked.map(({ subject, reason }) => ({
          level: "warning",
          message: plain(`Not checked. ${subject}: ${reason}.`),
        })),
      },
    ],
    results: findings.map((finding) => ({
      ruleId: finding.rule,
      ruleIndex: names.indexOf(finding.rule),
      level: "error",
      message: plain(
        [finding.message, `Write: ${finding.fix}`, ...finding.tests.slice(0, 1).map((test) => `Test: ${test}`)].join(
          "\n",
        ),
      ),
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: [...folder, ...finding.file.split("/")].map(encodeURIComponent).join("/") },
            region: { startLine: finding.line, snippet: { text: finding.source } },
          },
          logicalLocations: [{ fullyQualifiedName: functionOf(finding), kind: "function" }],
        },
      ],
    })),
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}

/** GitHub reads paths from the repository's root, and a Hardhat project is often in a folder below it. */
function folderInRepository(root: string): string[] {
  const folders: string[] = [];
  for (let at = root; !existsSync(path.join(at, ".git")); at = path.dirname(at)) {
    if (path.dirname(at) === at) return [];
    folders.unshift(path.basename(at));
  }
  return folders;
}
