import { solidityName } from "../../../protocol/operations";
import {
  type ForeignUse,
  madeFrom,
  type Recording,
  type Supplier,
  typeNameOf,
} from "../../../replay/recording/recording";
import { callSite, handoverSite, type Site } from "../../../replay/site";
import { contains, innermost } from "../../../sources/span";
import { freshName, operandText, repeatable } from "../../advice/expressions";
import { BEFORE, isCalledInside, isInEntry, statementAt } from "../../advice/placement";
import { outermostSite } from "../../facts/called-site";
import type { Facts } from "../../facts/facts";
import { type Assertion, NO_FINDING } from "../../model/assertion";
import type { Violation } from "../../model/rule";
import { describeValue } from "../../model/words";

const ENCRYPTED = /^e(bool|address|uint\d+)$/;

export function foreignUsesIn({ recording, nameOf }: Facts): Violation[] {
  return recording.foreignUses.flatMap((foreign) => {
    const { handle, supplier, use, handover, checkedOther } = foreign;
    const leaks = reachesSupplier(foreign, recording);
    // A relayer or an operator passes a handle of the account that it acts for.
    if (checkedOther && !leaks) return [];

    const handed = `${supplier.as === "argument" ? "passed in" : "returned"}${supplier.earlier ? " earlier" : ""}`;
    const value = `${describeValue(handle, recording.values.get(handle))}, which ${nameOf(supplier.party)} ${handed} with no access to it`;
    const verb = "kind" in use ? "grants" : `computes ${solidityName(use.name, use.handle)} on`;
    const user = nameOf(use.place.address);
    const passer = handover && nameOf(handover.place.address);
    const message =
      (passer
        ? `${passer} passes on ${value}. ${user} ${verb} it, on ${passer}'s access.`
        : `${user} ${verb} ${value}.`) + (leaks ? " That party can now read it, or a value made from it." : "");

    const { site, advice, fix } = adviceFor(foreign, recording);
    // A result's handle comes in where the call is made, which may be in a helper.
    const entry = supplier.as === "argument" && !supplier.earlier ? outermostSite((handover ?? use).place, site) : site;
    const place =
      entry?.location.line === site?.location.line && entry?.source === site?.source
        ? { site }
        : { site: entry, helper: site };
    const assertions: Assertion[] = [
      { kind: "not-allowed", handle, account: supplier.party },
      NO_FINDING,
      { kind: "refused", handle, account: supplier.party },
    ];
    return [{ ...place, handle, message: `${message} ${advice}`, fix, assertions }];
  });
}

function adviceFor(foreign: ForeignUse, { calls }: Recording): { site?: Site; advice: string; fix: string } {
  const { handle, supplier, use, handover } = foreign;
  const { site, written } = whereUsed(foreign);
  const { place } = handover ?? use;
  const party = site && partyText(supplier, site);
  // In a call to itself, the sender is the contract, which may use all of its handles.
  const callsItself = calls.some(({ address, sender }) => address === place.address && sender === address);
  if (supplier.earlier || !written || !party || callsItself || !isInEntry(place) || statementAt(site) === undefined) {
    const whom = supplier.as === "argument" ? "the caller" : "the contract that returned it";
    const inner =
      supplier.as === "argument" && (callsItself || isCalledInside(place))
        ? " The contract calls this function too, with handles that its own caller may not use. So keep the check here, and have those calls go to an internal function without it."
        : "";
    return { site, advice: `Check the handle where it comes in: require FHE.isAllowed for ${whom}.${inner}`, fix: "" };
  }
  const { declaration, subject } = repeatable(written, typeNameOf(handle), freshName(site, "value", "given"));
  return {
    site,
    advice: BEFORE + (declaration && ` Then use \`${subject}\` in place of \`${written}\`.`),
    fix: `${declaration}require(FHE.isAllowed(${subject}, ${party}), "no access");`,
  };
}

/** The line to report, and how it writes the handle. */
function whereUsed({ handle, use, operand, handover }: ForeignUse): { site?: Site; written?: string } {
  if (handover === undefined) {
    const site = callSite(use);
    const isTyped = ENCRYPTED.test(site?.call?.operands[operand]?.type ?? "");
    return { site, written: isTyped ? operandText(site, operand) : undefined };
  }
  const site = handoverSite(handover);
  const encrypted = site?.call?.operands.filter(({ type }) => ENCRYPTED.test(type)) ?? [];
  const span = encrypted.length === handover.given.length ? encrypted[handover.given.lastIndexOf(handle)] : undefined;
  return { site, written: span && site!.source.excerpt(span) };
}

/** Whether the supplier is left able to read the handle, or something computed from it. */
export function reachesSupplier({ handle, supplier }: ForeignUse, { operations, grants }: Recording): boolean {
  const derived = madeFrom(handle, operations);
  return grants.some(
    ({ kind, handle: granted, account = supplier.party }) =>
      kind !== "transient" && account === supplier.party && derived.has(granted),
  );
}

/** The supplier, as the function at a site can name it. */
function partyText({ as, call }: Supplier, { source, span }: Site): string | undefined {
  if (as === "argument") return "msg.sender";
  const position = call?.().at(-1);
  const around = innermost(source.outline.functions, span);
  if (position?.source !== source || around === undefined || !contains(around, position)) return undefined;
  const callee = source.excerpt(position).match(/^([\w.[\]]+|[A-Z]\w*\([\w.[\]]+\))\.\w+ ?[({]/)?.[1];
  return callee === undefined || callee === "FHE" || callee === "abi" ? undefined : `address(${callee})`;
}
