import { mayBeHandle } from "../../../replay/recording/task-manager";
import { callSite } from "../../../replay/site";
import { selectorIn } from "../../../sources/function-name";
import { operandText } from "../../advice/expressions";
import type { Rule } from "../../engines/calls/hook";
import type { Holding } from "../../engines/calls/world/owners";
import type { Author } from "../../engines/calls/world/provenance";
import type { Tracer } from "../../engines/calls/world/tracer";
import type { World } from "../../engines/calls/world/world";
import type { WorldState } from "../../engines/calls/world/world-state";
import type { ContractFunction } from "../../facts/abi/functions";
import { accountText, STRANGER } from "../../facts/actors";
import { calledSite } from "../../facts/called-site";
import type { Facts } from "../../facts/facts";
import type { Violation } from "../../model/rule";
import { describeValue } from "../../model/words";
import { entryAt } from "../../severity/variables";
import { AS_IN_A_TEST, type Attack, attackInTest, attackUpTo, firstStepsIn, whoCan } from "../attacks/attack";
import { conditionOf, type Harmed } from "../attacks/conditions";
import { spendingsIn } from "../open-spend";
import { Knowledge, readingsIn } from "./inference";

export const openSecret: Rule = {
  id: "open-secret",
  summary: "A stranger's or another user's calls let it read an account's value, or work it out exactly.",
  consequence: "another's secret can be read",
  harm: { isHarmful: true, isNilAtZero: true },
  calls: {
    featuresOf: firstStepsIn,
    risksOf(sent, world) {
      const attack = attackUpTo(sent, world);
      const exposures = attack ? exposuresIn(attack, world) : [];
      if (exposures.length === 0) return [];
      const inputs = exposures.filter(({ secret }) => world.provenance.makers.get(secret)?.name === "input");
      const key = `${[...new Set(exposures.map(({ kind }) => kind))].sort()} ${Math.min(inputs.length, 3)}`;
      return [{ key, confirm: (facts, isIntended) => violationOf(attack!, exposures, facts, world, isIntended) }];
    },
    intendedBy(sent, world) {
      const attack = attackInTest(sent, world);
      return attack ? exposuresIn(attack, world).map(({ kind }) => kind) : [];
    },
  },
};

/** Another account's value that went into something which an attacker may now read. */
interface Exposure {
  secret: bigint;
  owners: string[];
  /** Absent for an input that was never stored as its account's. */
  holding?: Holding;
  /** The same for each value of one variable, or for each input of one function. */
  kind: string;
  grant: Tracer["grants"][number];
}

/** For each grant. The nearer a secret is to it, the likelier it can be worked out. */
const MOST_SECRETS = 6;

function exposuresIn({ last, own }: Attack, { provenance, owners, state }: World): Exposure[] {
  const isOthers = (accounts: string[]): boolean =>
    accounts.length > 0 && !accounts.some((account) => own.includes(account));
  // The same operations on the same values give the attacker's own entry the handle that another's has.
  const isOwnResult = (handle: bigint): boolean => {
    const keys = owners
      .storedBy(last)
      .flatMap((each) => (each.word === handle && each.owners.some((owner) => own.includes(owner)) ? each.key : []));
    return keys.length > 0 && last.trace.loads.every(({ key, word }) => word !== handle || keys.includes(key));
  };
  return readingsIn(last, own).flatMap((grant) =>
    [...provenance.secretsBehind([grant.handle], last.trace.operations).keys()]
      .flatMap((secret): Exposure[] => {
        const maker = provenance.makers.get(secret);
        const loaded = last.trace.loads.filter(({ word }) => word === secret).map(({ key }) => owners.at(key));
        const holding =
          loaded.length > 0 && loaded.every((each) => each?.owners.length) ? loaded[0] : owners.of(secret);
        // A sum of plain amounts can be worked out by anyone, but its function would show any other value as well.
        const isShown =
          secret === grant.handle &&
          loaded.length > 0 &&
          maker?.name !== "trivialEncrypt" &&
          state.plaintextOf(secret) !== 0n;
        // What could be taken from it, were it not empty, is open-spend's to report.
        const isEmptied = state.plaintextOf(secret) === 0n && last.trace.writes.has(holding?.key ?? "");
        const isMadeAnew = last.trace.operations.some(({ handle }) => handle === secret);
        if (
          !(provenance.secrets.has(secret) || (isShown && !isMadeAnew)) ||
          isEmptied ||
          provenance.published.has(secret) ||
          provenance.wasGranted(secret, own[0])
        )
          return [];
        if (holding !== undefined)
          return isOthers(holding.owners) &&
            !(isMadeAnew && isOwnResult(secret)) &&
            loaded.every((each) => !each?.owners.some((owner) => own.includes(owner)))
            ? [{ secret, owners: holding.owners, holding, kind: holding.variable, grant }]
            : [];
        return maker?.name === "input" && isOthers([maker.author.from])
          ? [{ secret, owners: [maker.author.from], kind: `${maker.author.call?.fn.id}`, grant }]
          : [];
      })
      .slice(0, MOST_SECRETS),
  );
}

async function violationOf(
  attack: Attack,
  exposures: Exposure[],
  facts: Facts,
  world: World,
  isIntended: (kind: string) => boolean,
): Promise<Violation | undefined> {
  // Where the caller passed the handle in, unchecked-handle has the cause. One who takes a value learns what it took.
  if (facts.recording.foreignUses.length > 0 || spendingsIn(attack, world).length > 0) return undefined;
  const knowledge = new Knowledge(attack, world);
  let found: Violation | undefined;
  for (const exposure of exposures) {
    const { secret, kind } = exposure;
    // A public total may give away a lone holder's balance already, but a function that shows it would show any other.
    const isShown = secret === exposure.grant.handle && attack.last.trace.loads.some(({ word }) => word === secret);
    if (!isShown && world.provenance.secrets.has(secret) && !(await knowledge.comesToKnow(secret))) continue;
    const harmed = harmedBy(exposure, attack, world);
    const condition = await conditionOf(attack, harmed, world);
    const through = holdingsBehind(exposure, attack, world);
    const isTotal = through.length > 0 && through.every(({ isRunning, isFiled }) => isRunning && !isFiled);
    // A total that can be read while it grows gives each part away. One that is read at the end is nobody's.
    if (
      isTotal &&
      (condition !== undefined || hasEnded(harmed.sources, attack, world)) &&
      through.every(({ owners }) => owners.length === 0)
    )
      continue;
    const violation = described(
      exposure,
      through,
      facts,
      world,
      condition ?? (isIntended(kind) ? AS_IN_A_TEST : undefined),
    );
    if (violation.review === undefined) return violation;
    found ??= violation;
    // The inputs behind a value are given away on the same condition.
    if (secret === exposure.grant.handle) break;
  }
  return found;
}

function harmedBy({ secret, owners, holding, grant }: Exposure, { own }: Attack, { provenance, state }: World): Harmed {
  const first = holding && provenance.firstAuthors.get(holding.key);
  const maker = provenance.makers.get(secret)?.author;
  const sources = [first ?? [], maker && (!first || owners.includes(maker.from)) ? maker : []].flat();
  const value = state.plaintextOf(grant.handle);
  const isShownBy = (trace: Tracer, other: WorldState): boolean =>
    readingsIn({ trace }, own).some(
      ({ handle }) =>
        other.plaintextOf(handle) === value && provenance.secretsBehind([handle], trace.operations).has(secret),
    );
  return { victims: owners, sources, slot: holding?.key, isShownBy };
}

/** The stored values through which the attack came to the secret. */
function holdingsBehind(
  { secret, grant }: Exposure,
  { calls, last }: Attack,
  { provenance, owners }: World,
): Holding[] {
  const behind = provenance.secretsBehind([grant.handle], last.trace.operations);
  const loads = calls
    .flatMap(({ trace }) => trace.loads)
    .filter(({ word }) => behind.has(word) && provenance.secretsBehind([word], []).has(secret));
  return loads.flatMap(({ key }) => owners.at(key) ?? []);
}

/** Whether a call of another function has since changed something plain that the victim's call went by. */
function hasEnded(sources: Author[], { last }: Attack, { provenance, state }: World): boolean {
  return sources.some(({ call, trace }) =>
    trace.loads.some((load) => {
      const { key, word } = load;
      const changer = last.trace.writes.has(key) ? last.call : provenance.authors.get(key)?.call;
      return (
        !mayBeHandle(word) &&
        !trace.writes.has(key) &&
        state.peek(key) !== word &&
        changer?.fn !== call?.fn &&
        trace.paths.of(load).accounts.length === 0
      );
    }),
  );
}

function described(
  { secret, owners: [owner], holding, grant: shown }: Exposure,
  through: Holding[],
  facts: Facts,
  world: World,
  because?: string,
): Violation {
  const { recording, nameOf, title, transaction } = facts;
  const grant = recording.grants.find(
    ({ kind, handle, account }) => kind === shown.kind && handle === shown.handle && account === shown.account,
  )!;
  const exact = callSite(grant);
  const isDirect = grant.handle === secret;
  const value = describeValue(secret, world.state.plaintextOf(secret));
  const whose = holding
    ? `${value} that ${nameOf(holding.address)} keeps for ${accountText(owner)}`
    : `${value} that ${accountText(owner)} encrypted`;
  const fault = `${grant.kind === "lasting" ? "a stranger" : "everyone"} read ${isDirect ? "" : "a result that gives away exactly "}${whose}`;
  const written = grant.place.stack.length === 1 ? operandText(exact, 0) : undefined;
  // A check is the whole cure only where the function does nothing but show an entry that its own parameter names.
  const key = /^\w+\[(\w+)\](\.\w+)*$/.exec(written ?? "")?.[1];
  const isNamed =
    key !== undefined &&
    attackersCall(facts, world)?.shapes.some(({ name, type }) => name === key && type === "address") === true;
  const isCheckEnough = isNamed && isDirect && recording.slots.size === 0 && transaction.to === grant.place.address;
  const advice = isCheckEnough
    ? "Let only that account, or one that it has approved, ask for this."
    : "Grant it to that account alone, or require that the caller is that account or one that it has approved.";
  const who = whoCan(world);
  const outcome = `${who.toLowerCase()} can ${isDirect && written ? `read ${written}` : `work out another account's value with ${title}`}`;
  const plain = through.filter((each) => each.owners.length === 0);
  return {
    ...calledSite(grant.place, exact, facts),
    handle: grant.handle,
    message: `${who} can call ${title}, which lets ${fault}. ${advice}`,
    fix: isCheckEnough ? `require(msg.sender == ${key}, "not yours");` : "",
    // FHE.decrypt shows a value with no grant.
    assertions: [
      {
        kind: isDirect && grant.kind !== "decrypt" ? "not-allowed" : "secret",
        handle: secret,
        account: grant.account ?? STRANGER,
      },
      ...(isDirect ? [{ kind: "refused", handle: secret, account: STRANGER } as const] : []),
    ],
    review:
      because === undefined
        ? undefined
        : { outcome, because: isNamed ? because.replace("that account", key) : because },
    confinedTo:
      plain.length > 0 && plain.length === through.length
        ? plain.map((each) => entryAt(each.variable, recording.paths.of(each), transaction.from))
        : undefined,
  };
}

function attackersCall({ transaction }: Facts, { contracts }: World): ContractFunction | undefined {
  return contracts.functionAt(transaction.to!, selectorIn(transaction));
}
