import { INVARIANTS } from "../../../../check/engines/calls/search/weights";
import { Present } from "../../../../check/engines/invariants/present";
import { type InvariantResult, searchInvariant } from "../../../../check/engines/invariants/search";
import { plural } from "../../../../check/model/words";
import { requireMocks } from "../../../../mocks/install/presence";
import { CofheError } from "../../../../protocol/cofhe-error";
import { shortAddress } from "../../../../protocol/short-address";
import { printable, show } from "../../../../protocol/text";
import { projectSources } from "../../../../sources/project-sources";
import type { Host } from "../../../host";
import { assertionError } from "../../../matchers/verdict";
import { mocksProvider } from "../../../networks/development-chains";
import { undiverted } from "../../../requests/diversion";
import { type Predicate, requireCanFail, requirePredicate } from "../predicate";
import type { InvariantCalls, InvariantOptions } from "../types";
import { counterexampleText } from "./counterexample-text";
import { readOptions, signatureIn } from "./options";
import { TestInvariant } from "./test-invariant";

const NAME = "expectInvariant";

export async function expectInvariant(
  host: Host,
  read: (state: { accounts: never }) => unknown,
  predicate: Predicate,
  options: InvariantOptions = {},
): Promise<InvariantCalls> {
  if (typeof read !== "function")
    refuse(
      `takes first a function that reads the values, such as () => ({ held: token.balanceOf(pool) }), and got ${show(read)}.`,
    );
  requirePredicate(NAME, predicate);
  const settings = await readOptions(options);
  const provider = undiverted(mocksProvider(host));
  await requireMocks(provider);

  const present = await Present.of(provider, projectSources(host));
  const invariant = new TestInvariant(provider, read as (state: { accounts: string[] }) => unknown, predicate);
  const result = await searchInvariant(invariant, present, settings);
  const { counterexample, functions, planned } = result;
  const text = counterexample && counterexampleText(counterexample, present, host.ethers ? "ethers" : "viem");
  if (counterexample && !counterexample.gifted)
    throw assertionError(`expected the invariant to hold, but it fails ${text}`, counterexample.failure);

  requireEvidence(result);
  requireCanFail(NAME, predicate, [...invariant.samples.values()]);
  const refusals = functions.flatMap(({ refusal }) => refusal ?? []);
  if (refusals.length > 0)
    warn(
      "could not get a call of these functions through. Call each once before it, or list it in except:",
      ...indented(refusals),
    );
  if (planned !== undefined) {
    const made = plural(
      functions.reduce((sum, each) => sum + each.made, 0),
      "call",
    );
    warn(
      `stopped after ${INVARIANTS.milliseconds / 1000} seconds, with ${made} of ${planned.toLocaleString("en")}. With the option calls, it has no limit of time.`,
    );
  }
  if (counterexample) {
    const name = counterexample.contracts.get(counterexample.gifted!)?.name ?? shortAddress(counterexample.gifted!);
    warn(
      `found that the invariant holds only while nobody gives ${name} something unasked, as anyone can. To make that a failure, or to leave it out, set the option contracts. It fails ${text}`,
    );
  }
  return callsOf(result);
}

/** An assertion that tested nothing must not pass. */
function requireEvidence({ functions, hasSeenChange }: InvariantResult<unknown>): void {
  if (functions.length === 0)
    refuse("would test nothing, as it has no function to call. Deploy the project's contracts first.");
  if (functions.every(({ succeeded }) => succeeded === 0)) {
    const refusals = indented(functions.flatMap(({ refusal }) => refusal ?? []));
    refuse(
      [
        "tested nothing, as no call succeeded. Give the accounts the roles, tokens and allowances that they need.",
        ...refusals,
      ].join("\n"),
    );
  }
  if (!hasSeenChange)
    refuse(
      "tested nothing, as no call changed the values. Read what the calls change, and give the accounts something to spend.",
    );
}

function callsOf({ functions }: InvariantResult<unknown>): InvariantCalls {
  const calls: InvariantCalls = {};
  for (const { fn, made, succeeded } of functions) {
    const isOverloaded = functions.some((other) => other.fn.title === fn.title && other.fn.selector !== fn.selector);
    const tally = (calls[isOverloaded ? `${fn.contract!.name}.${signatureIn(fn)}` : fn.title] ??= {
      made: 0,
      succeeded: 0,
    });
    tally.made += made;
    tally.succeeded += succeeded;
  }
  return calls;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${printable(line)}`);
}

function warn(...lines: string[]): void {
  console.warn(`Warning: ${NAME} ${lines.join("\n")}`);
}

function refuse(detail: string): never {
  throw new CofheError("InvalidArguments", `${NAME} ${detail}`);
}
