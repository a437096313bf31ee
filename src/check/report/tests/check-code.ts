import { quote } from "../../../protocol/text";
import { ETHER } from "../../engines/calls/world/payments";
import type { Check, Reading } from "../../model/scenario";
import type { StepCode } from "./step-code";

/** The lines of a test's assertion. They are made when their turn has come, as they use what earlier lines declare. */
export interface CheckCode {
  /** The step before which `prepare` goes. */
  since?: number;
  /** The steps whose transactions it needs. */
  traced?: number[];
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
  const sumOf = (readings: Reading[]): string => {
    const amounts = readings.map((reading) => `await ${code.amountIn(reading)}`);
    return amounts.length > 1 ? `(${amounts.join(") + (")})` : (amounts[0] ?? "0n");
  };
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
    case "not-lower":
      return {
        since: last,
        prepare: () => [`const before = await ${code.amountIn(check.variable)};`],
        conclude: () => [
          `const after = await ${code.amountIn(check.variable)};`,
          expectThat("after >= before", "${before} became ${after}"),
        ],
      };
    case "no-gain": {
      const { asset, accounts, steps, given } = check;
      const held = (): string => sumOf(accounts.map((holder) => ({ asset, holder })));
      const traced = asset === ETHER ? steps : [];
      const fees = (): string => traced.map((step) => `(await ${code.transactionOf(step)}.wait()).fee`).join(" + ");
      const rest = `${asset === ETHER ? " + fees" : ""}${given === 0n ? "" : ` ${given < 0n ? `+ ${-given}` : `- ${given}`}n`}`;
      return {
        since: steps[0],
        traced,
        prepare: () => [`const before = ${held()};`],
        conclude: () => [
          `const after = ${held()};`,
          ...(asset === ETHER ? [`const fees = ${fees()};`] : []),
          `const gained = after - before${rest};${given === 0n ? "" : " // without what it was given"}`,
          expectThat("gained <= 0n", "${gained} was gained"),
        ],
      };
    }
    case "covered": {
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
    case "invariant":
    case "refused":
      throw new Error(`only a test in Solidity asserts ${check.kind}`);
    case "no-finding":
      return {
        traced: [last],
        conclude: () => [`await cofhe.mocks.expectNoFinding(${code.transactionOf(last)}, ${quote(rule)});`],
      };
  }
}
