import { quote } from "../../../protocol/text";
import type { Check, Variable } from "../../model/scenario";
import type { StepCode } from "./step-code";

/** The lines of a test's assertion. They are made when their turn has come, as they use what earlier lines declare. */
export interface CheckCode {
  /** The step before which `prepare` goes. */
  since?: number;
  prepare?(): string[];
  conclude(): string[];
}

/**
 * @param last The index of the last step.
 * @param consequence What it means if the assertion fails.
 */
export function checkCode(check: Check, last: number, rule: string, consequence: string, code: StepCode): CheckCode {
  const said = quote(consequence);
  // Not every version of chai can order bigints.
  const expectThat = (condition: string, detail: string): string =>
    `expect(${condition}, \`${consequence}: ${detail}\`).to.equal(true);`;
  switch (check.kind) {
    case "allowed":
    case "not-allowed":
    case "secret": {
      const { kind, subject, account } = check;
      const matcher = {
        allowed: "to.be.allowedFor",
        "not-allowed": "not.to.be.allowedFor",
        secret: "to.be.secretFrom",
      }[kind];
      const handle = (): string => (typeof subject === "bigint" ? code.variables.get(subject)! : code.wordIn(subject));
      return { conclude: () => [`await expect(${handle()}, ${said}).${matcher}(${code.addressOf(account)});`] };
    }
    case "other-value":
      return {
        conclude: () => [
          `await expect(${code.wordIn(check.variable)}, ${said}).not.to.decryptTo(${code.listOf([check.value])});`,
        ],
      };
    case "unchanged":
      return {
        since: last,
        prepare: () => [
          ...(check.mayMove ? ["// A mended contract may keep its records in another variable."] : []),
          `const read = () => ${code.amountIn(check.reading)}${check.mayMove ? ".catch(() => undefined)" : ""};`,
          "const before = await read();",
        ],
        conclude: () => [`expect(await read(), ${said}).to.equal(before);`],
      };
    case "not-lower": {
      const { reading, since, paidIn } = check;
      const more =
        paidIn === 0n ? "" : ` ${paidIn < 0n ? `- ${-paidIn}` : `+ ${paidIn}`}n; // with the other accounts' steps`;
      return {
        since,
        prepare: () => [
          `const before = ${more ? `(await ${code.amountIn(reading)})${more}` : `await ${code.amountIn(reading)};`}`,
        ],
        conclude: () => [
          `const after = await ${code.amountIn(reading)};`,
          expectThat("after >= before", "${before} became ${after}"),
        ],
      };
    }
    case "covered": {
      const sumOf = (variables: Variable[]): string =>
        variables
          .map((each) => `await ${code.amountIn(each)}`)
          .map((text, _, all) => (all.length > 1 ? `(${text})` : text))
          .join(" + ") || "0n";
      return {
        since: last,
        prepare: () => [
          "const read = async () => ({",
          `  receiver: ${sumOf(check.gains)},`,
          `  payer: ${sumOf(check.losses)},`,
          "});",
          "const before = await read();",
        ],
        conclude: () => [
          "const after = await read();",
          "const gained = after.receiver - before.receiver;",
          "const lost = before.payer - after.payer;",
          expectThat("gained <= lost", "${gained} was gained, and ${lost} lost"),
        ],
      };
    }
    case "succeeds":
      return { conclude: () => [`expect(failure, ${said}).to.equal("");`] };
    case "no-panic":
      return { conclude: () => [`expect(failure, ${said}).not.to.match(/panic code 0x0?1\\b/);`] };
    case "no-finding":
      return { conclude: () => [`await cofhe.mocks.expectNoFinding(${code.transactionOf(last)}, ${quote(rule)});`] };
  }
}
