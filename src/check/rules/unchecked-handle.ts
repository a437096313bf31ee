import { solidityName } from "../../protocol/operations";
import { type ForeignUse, madeFrom, type Recording, type Supplier, typeNameOf } from "../../replay/recording/recording";
import { callSite, handoverSite, type Site } from "../../replay/site";
import { describeValue, freshName, operandText, repeatable, type Rule } from "./rule";

export const uncheckedHandle: Rule = (recording, { nameOf }) =>
  recording.foreignUses.flatMap((foreign) => {
    const { handle, supplier, use, handover, checkedOther } = foreign;
    const leaks = reachesSupplier(foreign, recording);
    // A relayer or an operator passes a handle of the account that it acts for.
    if (checkedOther && !leaks) return [];

    const handed = `${supplier.as === "argument" ? "passed in" : "returned"}${supplier.earlier ? " earlier" : ""}`;
    const value = `${describeValue(handle, recording.values.get(handle))}, which ${nameOf(supplier.party)} ${handed} with no access to it`;
    const verb = "kind" in use ? "grants" : `computes ${solidityName(use.name, use.handle)} on`;
    const [user, passer] = [nameOf(use.place.address), handover && nameOf(handover.place.address)];
    const message =
      (passer
        ? `${passer} passes on ${value}. ${user} ${verb} it, on ${passer}'s access.`
        : `${user} ${verb} ${value}.`) +
      (leaks ? " That party can now read it, or a value made from it." : "") +
      (supplier.earlier ? " Check the handle where it comes in." : "");

    const { site, written } = whereUsed(foreign);
    const name = freshName(site, "value", "given");
    const { declaration, subject } = repeatable((!supplier.earlier && written) || "value", typeNameOf(handle), name);
    const fix = `${declaration}require(FHE.isAllowed(${subject}, ${partyText(supplier)}), "no access");`;
    return [{ rule: "unchecked-handle", site, handle, message, fix }];
  });

/** The line to report, and how it writes the handle. */
function whereUsed({ handle, use, operand, handover }: ForeignUse): { site?: Site; written?: string } {
  if (handover === undefined) return { site: callSite(use), written: operandText(callSite(use), operand) };
  const site = handoverSite(handover);
  const encrypted = site?.call?.operands.filter(({ type }) => /^e(bool|address|uint\d+)$/.test(type)) ?? [];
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

function partyText({ as, call }: Supplier): string {
  if (as === "argument") return "msg.sender";
  const position = call?.().at(-1);
  const callee = position?.source.excerpt(position).match(/^([\w.[\]]+|\w+\([\w.[\]]+\))\.\w+ ?[({]/)?.[1];
  return callee === undefined || callee === "FHE" ? "callee" : `address(${callee})`;
}
