import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { ProjectSources } from "../../../sources/project-sources";
import { ACCOMPLICE, STRANGER } from "../../facts/actors";
import type { InvariantAssertion } from "../../model/assertion";
import type { Finding } from "../../model/finding";
import { now } from "../../model/progress";
import type { Language, Scenario } from "../../model/scenario";
import type { TestEnd } from "../../model/test-end";
import type { Witness } from "../../model/witness";
import { MOCK_PLACES } from "../calls/block-log";
import type { Branches } from "../calls/world/branches";
import { World } from "../calls/world/world";
import { plaintextSlots } from "../calls/world/world-state";
import { type Action, actionsOf, NEEDS_A_DRAW, notDeployed, type Past, pastsOf, Unwritable } from "./actions";
import { type Harm, harmOf, hasDraw } from "./harm";
import { Lookups } from "./lookups";
import { Rehearsal } from "./rehearsal";
import { isSetting, scenarioStepOf } from "./steps";

/** For one finding. Its test then has set-up calls that it may not need, and says so. */
const SHORTENING_MS = 10_000;
/** For a chain on which no test has run. */
const DEFAULT_ACCOUNTS = 20;
/** A test in Solidity cannot ask the checker itself. One that can has no need to assume the cure. */
const UNFIT: Record<Language, RegExp> = { solidity: /^(secret|no-finding)$/, javascript: /^refused$/ };
const NO_VALUE = "no value that a test can read shows the harm";

/** Makes a witness stand alone, and holds it to the checker's EVM. Throws `Unwritable`. */
export async function scenarioOf(
  finding: Finding,
  ends: TestEnd[],
  branches: Branches,
  language: Language,
): Promise<Scenario> {
  const [first] = finding.assertions;
  if (first?.kind === "invariant") return scenarioOfInvariant(finding.witness!, first, branches.sources);
  const assertions = finding.assertions.filter(({ kind }) => !UNFIT[language].test(kind));
  if (assertions.length === 0) throw new Unwritable(NO_VALUE);
  let refusal: Unwritable | undefined;
  const tryTo = async <Result>(work: () => Promise<Result>): Promise<Result | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Unwritable || error instanceof NotReplayed)) throw error;
      refusal ??= new Unwritable(error.message);
      return undefined;
    }
  };

  for (const past of pastsOf(finding, ends)) {
    // The last is the fullest, so its reason counts.
    refusal = undefined;
    const world = await World.on(past.genesis, branches);
    const all = await tryTo(() => actionsOf(finding.witness!, past, world, language));
    if (all === undefined) continue;
    const rehearsal = new Rehearsal(world);
    for (const assertion of assertions) {
      const harm = await harmOf(assertion, finding.handle, all, rehearsal);
      const scenario = harm && (await tryTo(() => shortest(finding, all, harm, rehearsal, language)));
      if (scenario !== undefined) return scenario;
    }
    refusal ??= new Unwritable(await whyNoHarm(past, all, rehearsal));
  }
  throw refusal ?? new Unwritable("a block of its test could not be replayed");
}

/** The invariant needs its own contract's state, so the test inherits that, and every address is as in the witness. */
function scenarioOfInvariant({ steps }: Witness, assertion: InvariantAssertion, sources: ProjectSources): Scenario {
  let { block } = assertion;
  const plain = { isOfWitness: true, lookups: [], gifts: [], hiddenInputs: [] };
  return {
    steps: steps.map((step) => ({ ...step, ...plain, block: (block += 1 + (step.emptyBlocks ?? 0)) })),
    lookups: [],
    check: assertion,
    signers: steps.map(({ sender }) => sender),
    contracts: new Map(
      Object.entries(assertion.contracts).map(([address, name]) => [address, sources.contractNamed(name)!]),
    ),
    hasDraw: assertion.hasDraw,
    isShortest: true,
    base: { contract: sources.contractNamed(assertion.test)!, after: assertion.after, isolates: assertion.isolates },
  };
}

async function shortest(
  finding: Finding,
  all: Action[],
  harm: Harm,
  rehearsal: Rehearsal,
  language: Language,
): Promise<Scenario> {
  const { world, sent } = rehearsal;
  const deadline = now() + SHORTENING_MS;
  const actions = await rehearsal.shortened(all, harm.isShownBy, deadline, language === "solidity");
  const isShortest = now() <= deadline;
  await harm.isShownBy(actions);

  const chosen = finding.witness!.changes.flatMap((change) =>
    change.kind === "public-handle" ? BigInt(change.handle) : [],
  );
  const isPreset = (word: bigint): boolean =>
    actions.some(({ preset }) => preset?.storage.has(plaintextSlots(word)[0]));
  const lookups = new Lookups(sent, world, chosen, isPreset, language === "solidity");
  const steps = actions.map((action, index) =>
    isSetting(action) ? undefined : scenarioStepOf(action, index, rehearsal, lookups, language),
  );
  const check = harm.check(lookups);
  const created = sent.flatMap(({ trace }) => trace.created);
  const accounts = [
    ...actions.map(({ transaction }) => transaction.from.toLowerCase()),
    ...("account" in check ? [check.account] : "accounts" in check ? check.accounts : []),
  ];
  const senders = accounts.filter((each) => !created.includes(each));
  const data = actions.map(({ transaction }) => `${transaction.to?.toLowerCase()}${transaction.input}`).join();
  return {
    steps,
    lookups: lookups.before[actions.length],
    check,
    signers: language === "solidity" ? senders : signersFor(senders, data, world.chain.genesis.accounts),
    chainId: world.chain.genesis.chainId,
    contracts: new Map(
      [...created, ...actions.flatMap(({ preset }) => [...(preset?.codes.keys() ?? [])])].flatMap((address) =>
        world.contracts.at(address) ? [[address, world.contracts.at(address)!]] : [],
      ),
    ),
    hasDraw: hasDraw(sent),
    isShortest,
  };
}

/** @param data What the transactions hold, in which an account may be named. */
function signersFor(accounts: string[], data: string, chainAccounts: string[]): string[] {
  const isUsed = (account: string): boolean =>
    account !== "" && (accounts.includes(account) || data.includes(account.slice(2)));
  const signers = chainAccounts.length > 0 ? [...chainAccounts] : new Array<string>(DEFAULT_ACCOUNTS).fill("");
  for (const account of new Set([...accounts, ...[STRANGER, ACCOMPLICE].filter(isUsed)])) {
    const free = signers.findIndex((each) => !isUsed(each));
    if (signers.includes(account)) continue;
    if (free === -1) throw new Unwritable(`it needs more than the network's ${signers.length} accounts`);
    signers[free] = account;
  }
  return signers;
}

async function whyNoHarm({ blocks }: Past, actions: Action[], rehearsal: Rehearsal): Promise<string> {
  const hasRun = (await rehearsal.goTo(actions)) && rehearsal.sent.at(-1)!.ok;
  const deployed = rehearsal.sent.flatMap(({ trace }) => trace.created);
  const used = blocks.slice(0, rehearsal.sent.length).flatMap(({ codes }) => [...codes.keys()]);
  const foreign = used.find((address) => !MOCK_PLACES.has(address) && !deployed.includes(address));
  if (foreign !== undefined) return notDeployed(foreign);
  if (hasDraw(rehearsal.sent)) return NEEDS_A_DRAW;
  return hasRun ? NO_VALUE : "its calls revert on a fresh chain. Its test may set storage or a balance directly";
}
