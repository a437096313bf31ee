import { solidityName } from "../../protocol/operations";
import { type ForeignUse, type Recording, type Supplier, typeNameOf } from "../recording/recording";
import { callSite } from "../site";
import { describeValue, operandText, type Rule } from "./rule";

export const uncheckedHandle: Rule = (recording, nameOf) =>
  recording.foreignUses.flatMap((foreign) => {
    const { handle, supplier, use, checkedOther } = foreign;
    const leaks = reachesSupplier(foreign, recording);
    // A relayer or an operator passes a handle of the account that it acts for.
    if (checkedOther && !leaks) return [];

    const site = callSite(use);
    const party = nameOf(supplier.party);
    const handed = `${supplier.as === "argument" ? "passed in" : "returned"}${supplier.earlier ? " earlier" : ""}`;
    const verb = "kind" in use ? "grants" : `computes ${solidityName(use.name, use.handle)} on`;
    const message =
      `${nameOf(use.place.address)} ${verb} ${describeValue(recording, handle)}, which ${party} ${handed} ` +
      `with no access to it.${leaks ? " That party can now read it, or a value made from it." : ""}` +
      (supplier.earlier ? " Check the handle where it comes in." : "");

    const written = supplier.earlier ? undefined : operandText(site, "kind" in use ? 0 : use.operands.indexOf(handle));
    const isCall = written?.includes("(") === true && !/^\w+\.wrap\([^(]*\)$/.test(written);
    const subject = written === undefined || isCall ? "value" : written;
    const declaration = isCall ? `${typeNameOf(handle)} value = ${written}; ` : "";
    const fix = `${declaration}require(FHE.isAllowed(${subject}, ${partyText(supplier)}), "no access");`;
    return [{ rule: "unchecked-handle", site, handle, message, fix }];
  });

/** Whether the supplier is left able to read the handle, or something computed from it. */
function reachesSupplier({ handle, supplier }: ForeignUse, { operations, grants }: Recording): boolean {
  const derived = new Set([handle]);
  for (const operation of operations) {
    if (operation.operands.some((operand) => derived.has(operand))) derived.add(operation.handle);
  }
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
