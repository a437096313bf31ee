import type { Circuit } from "../../../circuit/circuit";
import { fewestDeciding } from "../../../circuit/fewest";
import { otherCases, rangeOf } from "../../../circuit/inference";
import { Inquiry, unlessGivenUp } from "../../../circuit/inquiry";
import { circuitGiven } from "../../../circuit/settled";
import type { PastValue } from "../../../replay/past";
import { abbreviate, type HandleLike, resolveHandle } from "../../../protocol/handle";
import type { Host } from "../../host";
import { assertionError, type Verdict } from "../../matchers/verdict";
import { mocksProvider } from "../../networks/development-chains";
import { pluginError } from "../../plugin-error";
import { refuseFurtherAccounts } from "./account";
import { type Fact, type Knowledge, knowledgeOf, readAccounts } from "./knowledge";
import type { InferableRange } from "./types";
import { linesFor, plaintextOf, Wording } from "./wording";

/** Together they stay within Hardhat's 40 s for a test. */
const TO_ANSWER = { effort: 20_000_000, milliseconds: 20_000 };
const TO_EXPLAIN = { effort: 5_000_000, milliseconds: 10_000 };

/** One handle, and what some accounts know. */
interface Question extends Knowledge {
  handle: bigint;
  accounts: string[];
  /** With all that they know settled. */
  circuit: Circuit;
  wording: Wording;
}

export async function inferable(host: Host, handle: HandleLike, accounts: unknown[]): Promise<InferableRange> {
  return answer(await ask(host, "inferable", handle, accounts), rangeOf);
}

export async function expectSecretFrom(host: Host, handle: HandleLike, accounts: unknown[]): Promise<void> {
  const { passed, message } = await verdictOn(await ask(host, "expectSecretFrom", handle, accounts));
  if (!passed) throw assertionError(message);
}

export async function secretFrom(host: Host, handle: HandleLike, accounts: unknown[]): Promise<Verdict> {
  return verdictOn(await ask(host, "secretFrom", handle, accounts));
}

/** @param given The arguments after the handle. */
async function ask(host: Host, call: string, input: HandleLike, given: unknown[]): Promise<Question> {
  const written = (accounts: string): string => `${call}(${call === "secretFrom" ? "" : "handle, "}${accounts})`;
  await refuseFurtherAccounts(
    given.slice(1),
    `${call} takes several accounts as one array. Write ${written("[a, b]")} if they share what they know, ` +
      `or else ${written("a")} and then ${written("b")}.`,
  );
  const [handle, accounts] = await Promise.all([resolveHandle(input), readAccounts(call, given[0])]);
  const provider = mocksProvider(host);
  const known = await knowledgeOf(provider, handle, accounts);
  const wording = new Wording(host, provider);
  await wording.warnOfGaps(call, known, true);
  const circuit = circuitGiven([handle], (each) => known.values.get(each)!, new Set(known.facts.keys()));
  return { ...known, handle, accounts, circuit, wording };
}

function answer<Result>(
  { handle, accounts, circuit }: Question,
  method: (circuit: Circuit, gate: number, inquiry: Inquiry) => Promise<Result>,
): Promise<Result> {
  return unlessGivenUp(method(circuit, circuit.indexOf(handle), new Inquiry(TO_ANSWER)), () => {
    throw pluginError(
      `The solver gave up on what ${accounts.join(" and ")} can work out about ${abbreviate(handle)}, so it is not ` +
        `known whether that is secret. The question has ${counted(circuit.free, "unknown value")} and ` +
        `${counted(circuit.pinned, "known result")}. Ask after fewer transactions, or with narrower types.`,
    );
  });
}

function counted({ length }: unknown[], noun: string): string {
  return `${length} ${noun}${length === 1 ? "" : "s"}`;
}

async function verdictOn(question: Question): Promise<Verdict> {
  const { handle, accounts, values, circuit } = question;
  const [other] = await answer(question, otherCases);
  const expected = (not: string): string =>
    `expected ${abbreviate(handle)} ${not}to be secret from ${accounts.join(" and ")}, but`;
  const value = plaintextOf(handle, values.get(handle)!.value);
  if (other === undefined) {
    const message = [`${expected("")} they can work out that it is ${value}.`, ...(await explainLeak(question))];
    return { passed: false, message: message.join("\n"), negatedMessage: "" };
  }
  const alternative = plaintextOf(handle, other.values[circuit.indexOf(handle)]);
  const negatedMessage = `${expected("not ")} all that they know fits ${alternative} as well as its value, ${value}`;
  return { passed: true, message: "", negatedMessage };
}

async function explainLeak({ handle, values, facts, wording }: Question): Promise<string[]> {
  const entryOf = (each: bigint): PastValue => values.get(each)!;
  const subject = `It is ${await wording.origin(entryOf(handle))}`;
  if (entryOf(handle).isConstant)
    return [`${subject}, and comes from constants and plain arguments, which are public.`];
  if (facts.has(handle)) return [`${subject}; ${await sourceOf(facts.get(handle)!, wording)}.`];

  const inquiry = new Inquiry(TO_EXPLAIN);
  const sent = [...facts.keys()].filter((each) => facts.get(each)!.sender !== undefined);
  const read = [...facts.keys()].filter((each) => facts.get(each)!.sender === undefined);
  const readings = await fewestDeciding(handle, entryOf, { candidates: read, given: sent }, inquiry);
  const inputs = await fewestDeciding(handle, entryOf, { candidates: sent, given: readings }, inquiry);
  const needed = [...readings, ...inputs].map((each) => facts.get(each)!);
  if (needed.length === 0) return [`${subject}, and comes out the same whatever the inputs are.`];
  const lineFor = async (fact: Fact): Promise<string> =>
    `${plaintextOf(fact.entry.handle, fact.entry.value)}, ${await wording.origin(fact.entry)}; ` +
    (await sourceOf(fact, wording));
  return [`${subject}, and follows from:`, ...(await linesFor(needed, lineFor))];
}

async function sourceOf({ entry, sender, reader, loan, isPublic }: Fact, wording: Wording): Promise<string> {
  const { disclosure, handle, transaction } = entry;
  const byGrant = (line?: string): string => (line ? `, by the grant at ${line}` : "");
  if (sender !== undefined) return "they sent it";
  if (typeof disclosure === "string") return `it was ${disclosure}`;
  if (disclosure) return `it was ${disclosure.kind} in ${await wording.call(disclosure.transaction)}`;
  if (isPublic) return "everyone may read it";
  if (reader !== undefined)
    return `${reader} may read it${byGrant(transaction && (await wording.lineOf({ kind: "lasting", handle, transaction, account: reader })))}`;
  const isLent = loan!.kind === "transient";
  const access = `${isLent ? loan!.account : loan!.by} had access to it during ${await wording.call(loan!.transaction)}`;
  return access + byGrant(isLent ? await wording.lineOf(loan!) : undefined);
}
