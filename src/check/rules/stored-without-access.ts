import { append } from "../../protocol/lists";
import { slotKey } from "../../replay/evm/state";
import { type Recording, type Store, typeNameOf } from "../../replay/recording/recording";
import { fheCallOf, type Site, writeSite } from "../../replay/site";
import { innermost } from "../../sources/span";
import type { Write } from "../../sources/syntax/writes";
import { freshName, hasEffect } from "../advice/expressions";
import { INSTEAD, statementAt, staysTheSame } from "../advice/placement";
import { canName } from "../advice/substitution";
import type { Rule } from "../engines/calls/hook";
import type { Facts } from "../facts/facts";
import { type StoredPart, storedParts, targetText } from "../facts/stored-parts";
import { type Assertion, NO_FINDING } from "../model/assertion";
import type { Violation } from "../model/rule";
import { describeValue, listed } from "../model/words";

export const storedWithoutAccess: Rule = {
  id: "stored-without-access",
  summary: "A transaction ends with a handle in a contract's storage that this contract may no longer use.",
  consequence: "a stored value cannot be used again",
  harm: { isHarmful: false, leaves: "store" },
  transaction: { check },
};

/** A store that lacks access. */
interface Lack {
  store: Store;
  site?: Site & { write?: Write };
  /** What holds it, as the source names that. */
  holders: string[];
  /** The lines that go after the write. Empty if no line is sure to mend it. */
  fixes: string[];
  /** Set if the one line goes in place of the write. */
  replaces?: boolean;
  /** No code uses it again, but it is a result that was computed for nobody. */
  isLost?: boolean;
}

function check(facts: Facts): Violation[] {
  const { recording } = facts;
  // One write may store several handles, as in a struct.
  const byWrite = new Map<unknown, Lack[]>();
  for (const store of recording.stores) {
    const lack = store.isUsable || awaitsOnlyItsDecryption(store, recording) ? undefined : lackOf(store, facts);
    const key = lack?.site?.write ?? store;
    if (lack !== undefined) append(byWrite, key, lack);
  }
  return [...byWrite.values()].map((lacks) => violationOf(lacks, facts));
}

function lackOf(store: Store, { recording, wasGranted }: Facts): Lack | undefined {
  const site = writeSite(store.place);
  if (site?.write === undefined) return { store, site, holders: [], fixes: [] };
  const { write, inside } = site;
  const { values } = store.place.stack.at(-1)!.source.outline;
  const maker = recording.operations.find(({ handle }) => handle === store.handle);
  const isConstant = maker?.name === "trivialEncrypt" && fheCallOf(maker)?.isConstant === true;

  const parts = storedParts(store, write, recording);
  if (parts.some(({ packed }) => packed === undefined)) {
    if (isConstant && !values!.isUsed(parts.map(({ variable }) => variable))) return undefined;
    const holders = inside ? [] : parts.map(({ text }) => text).filter((text) => !/\+\+|--|\.push\(/.test(text));
    const isSure = holders.length === parts.length && isExact(parts, store, write, recording);
    return { store, site, holders, fixes: isSure ? grantsAfter(holders, site) : [] };
  }

  // It is kept as a plain word or in `bytes`, and may be no more than an id.
  const variables =
    parts.length > 0 ? parts.map(({ variable }) => variable) : write.targets.flatMap((target) => target.variables);
  const isUsed = values!.isUsed(variables);
  const isResult = maker !== undefined && maker.operands.length > 0;
  if (!isUsed && (!isResult || wasGranted(store.handle))) return undefined;
  if (inside) return { store, site, holders: [], fixes: [], isLost: !isUsed };
  const holders = parts.length > 0 ? parts.map(({ text }) => text) : [targetText(site.source, write, write.targets[0])];
  const packed = parts.length > 0 ? parts.map((part) => part.packed!) : write.packed;
  const [span, ...others] = packed.filter(({ type }) => type === typeNameOf(store.handle));
  if (span === undefined || !isUsed) return { store, site, holders, fixes: [], isLost: !isUsed };
  return { store, site, holders, ...fixesForPacked(span, others, site, write) };
}

/** Whether these parts are the ones to grant, in any run. */
function isExact(parts: StoredPart[], { place }: Store, write: Write, { stores }: Recording): boolean {
  if (new Set(parts.map(({ target }) => target)).size < parts.length) return false;
  if (parts.some(({ path }) => path.includes("[i]"))) return false;
  // A list whose every element lacks access may be longer in another run.
  const isInList = parts.some((part) => part.isInList);
  return (
    !isInList ||
    stores.some(
      (other) => other.isUsable && other.place.address === place.address && writeSite(other.place)?.write === write,
    )
  );
}

function grantsAfter(values: string[], site: Site): string[] {
  const hasPlace = isFirstValue(site) ? canName(site, "FHE") : statementAt(site) !== undefined;
  const isSure = hasPlace && values.every((text) => !hasEffect(text) && staysTheSame(text, site));
  return isSure ? values.map((text) => `FHE.allowThis(${text});`) : [];
}

/** Whether it is in the declaration of a state variable. */
function isFirstValue({ source, span, inside }: Site): boolean {
  return inside === undefined && innermost(source.outline.functions, span) === undefined;
}

function fixesForPacked(span: Write["packed"][0], others: Write["packed"], site: Site, write: Write) {
  const { source } = site;
  const text = source.excerpt(span);
  const statement = source.excerpt(write);
  if (others.length > 0 || !hasEffect(text))
    return {
      fixes: grantsAfter(
        [span, ...others].map((each) => source.excerpt(each)),
        site,
      ),
    };
  const assigned = innermost(source.outline.assignments, write)?.value;
  if (assigned !== undefined && source.excerpt(assigned) === `${span.type}.unwrap(${text})`)
    return { fixes: grantsAfter([`${span.type}.wrap(${targetText(source, write, write.targets[0])})`], site) };
  const name = freshName(site, "value", "kept");
  const fix = `${span.type} ${name} = ${text}; FHE.allowThis(${name}); ${statement.replace(text, () => name)};`;
  return { fixes: statementAt(site) === statement ? [fix] : [], replaces: true };
}

function violationOf(lacks: Lack[], { recording: { values }, nameOf }: Facts): Violation {
  const [{ store, site, isLost }] = lacks;
  // A loop stores many values under one name.
  const distinct = [...new Map(lacks.toReversed().map((lack) => [lack.holders.join(), lack])).values()].reverse();
  const stored = distinct.map(
    ({ store: { handle }, holders }) =>
      describeValue(handle, values.get(handle)) + (holders.length === 1 ? ` in \`${holders[0]}\`` : ""),
  );
  const them = stored.length === 1 ? "it" : "them";
  const shown = stored.length > 4 ? [...stored.slice(0, 3), `${stored.length - 3} more`] : stored;
  const message = isLost
    ? `${nameOf(store.place.address)} stores ${listed(shown)} as a plain word, and grants ${them} to nobody. ` +
      "Nobody can ever use or decrypt that result. Grant it to this contract, and to whoever is to read it."
    : `${nameOf(store.place.address)} stores ${listed(shown)} with no lasting access to ${them}. ` +
      `In any later transaction, computing on ${them} or granting ${them} reverts.`;
  const { advice, fix } = adviceFor(lacks, them);
  const { slot } = store;
  const usable: Assertion[] = slot
    ? [{ kind: "allowed", slot: slotKey(slot.address, slot.index), account: slot.address }]
    : [];
  return { site, handle: store.handle, message: message + advice, fix, assertions: [...usable, NO_FINDING] };
}

function adviceFor(lacks: Lack[], them: string): { advice: string; fix: string } {
  // Granting it to the contract alone would silence the finding, and only the author knows who is to read it.
  if (lacks[0].isLost) return { advice: "", fix: "" };
  if (lacks.some(({ store }) => !store.isGrantable))
    return {
      advice: ` Whoever hands ${them} over must grant ${them} to this contract, which has no access to grant.`,
      fix: "",
    };
  const fixes = new Set(lacks.flatMap((lack) => lack.fixes));
  const replaces = lacks.some((lack) => lack.replaces);
  if (lacks.some((lack) => lack.fixes.length === 0) || (replaces && fixes.size > 1))
    return { advice: ` Call FHE.allowThis on ${them} in the same transaction.`, fix: "" };
  const place = replaces ? INSTEAD : isFirstValue(lacks[0].site!) && "The line below goes in the constructor.";
  return { advice: place ? ` ${place}` : "", fix: [...fixes].join(" ") };
}

/** Reading a decryption's result needs no access. A value that took the place of its own operand needs more. */
function awaitsOnlyItsDecryption({ handle, slot }: Store, { grants, operations }: Recording): boolean {
  return (
    grants.some((grant) => grant.kind === "decrypt" && grant.handle === handle) &&
    !operations.some(({ operands }) => operands.includes(slot?.before ?? 0n))
  );
}
