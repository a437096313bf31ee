import type { Write } from "../../sources/syntax/writes";
import { type Recording, type Store, typeNameOf } from "../../replay/recording/recording";
import { fheCallOf, type Site, writeSite } from "../../replay/site";
import { storedParts, targetText } from "../stored-parts";
import { type Breach, type RuleContext, describeValue, freshName, hasEffect, listed, type Rule } from "./rule";

interface Lack {
  store: Store;
  site?: Site & { write?: Write };
  /** What holds it, as the source names that. */
  holders: string[];
  fixes: string[];
  /** No code uses it again, but it is a result that was computed for nobody. */
  isLost?: boolean;
}

export const storedWithoutAccess: Rule = (recording, context) => {
  // One write may store several handles, as in a struct.
  const byWrite = new Map<unknown, Lack[]>();
  for (const store of recording.stores) {
    const lack =
      store.isUsable || awaitsOnlyItsDecryption(store, recording) ? undefined : lackOf(store, recording, context);
    const key = lack?.site?.write ?? store;
    if (lack !== undefined) byWrite.set(key, [...(byWrite.get(key) ?? []), lack]);
  }
  return [...byWrite.values()].map((lacks) => breachOf(lacks, recording, context));
};

function lackOf(store: Store, recording: Recording, { wasGranted }: RuleContext): Lack | undefined {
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
    return { store, site, holders, fixes: holders.map((holder) => `FHE.allowThis(${holder});`) };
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
  const fixes = fixesForPacked(
    packed.filter(({ type }) => type === typeNameOf(store.handle)),
    site,
    write,
  );
  return { store, site, holders, fixes, isLost: !isUsed };
}

function fixesForPacked(packed: Write["packed"], site: Site, write: Write): string[] {
  const { source } = site;
  const name = freshName(site, "value", "kept");
  return packed.map((span) => {
    const text = source.excerpt(span);
    if (!hasEffect(text)) return `FHE.allowThis(${text});`;
    const [statement, wrapped] = [source.excerpt(write), `${span.type}.unwrap(${text})`];
    if (statement.endsWith(`= ${wrapped}`))
      return `FHE.allowThis(${span.type}.wrap(${targetText(source, write, write.targets[0])}));`;
    if (packed.length > 1) return `FHE.allowThis(${text});`;
    return `${span.type} ${name} = ${text}; FHE.allowThis(${name}); ${statement.replace(text, () => name)};`;
  });
}

function breachOf(lacks: Lack[], { values }: Recording, { nameOf }: RuleContext): Breach {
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
  const fix = [...new Set(distinct.flatMap(({ fixes }) => fixes))].join(" ") || "FHE.allowThis(value);";
  return { rule: "stored-without-access", site, handle: store.handle, message, fix };
}

/** Reading a decryption's result needs no access. A value that took the place of its own operand needs more. */
function awaitsOnlyItsDecryption({ handle, slot }: Store, { grants, operations }: Recording): boolean {
  return (
    grants.some((grant) => grant.kind === "decrypt" && grant.handle === handle) &&
    !operations.some(({ operands }) => operands.includes(slot?.before ?? 0n))
  );
}
