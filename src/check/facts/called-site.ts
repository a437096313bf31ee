import type { Place, Recording, Store } from "../../replay/recording/recording";
import { entrySite, positionsOf, type Site, siteOf, writeSite } from "../../replay/site";
import type { Position } from "../../sources/source-map";
import { innermost } from "../../sources/span";
import type { Violation } from "../model/rule";
import type { Facts } from "./facts";

/**
 * For a finding about who may call. It stands in the function that was called, and not in a helper that sound functions
 * share.
 * @param exact The line at which it happens.
 */
export function calledSite(
  place: Place,
  exact: Site | undefined,
  { transaction, recording }: Pick<Facts, "transaction" | "recording">,
): Pick<Violation, "site" | "helper"> {
  const called = transaction.to?.toLowerCase() ?? place.address;
  const outer =
    place.address === called ? place : recording.handovers.find((each) => each.place.address === called)?.place;
  const site = outer ? outermostSite(outer, outer === place ? exact : undefined) : entrySiteOf(recording);
  const isSame = site?.location.file === exact?.location.file && site?.location.line === exact?.location.line;
  return site === undefined || isSame ? { site: exact } : { site, helper: exact };
}

/** For a wrong value. A helper that only stores what it is given is not at fault, so it stands where that is called. */
export function storeSite({ place, handle }: Store, { operations }: Recording): Pick<Violation, "site" | "helper"> {
  const exact = writeSite(place);
  const made = operations.find((each) => each.handle === handle)?.place;
  if (made?.address !== place.address) return { site: exact };
  const isShared = ({ source, start }: Position, depth: number): boolean =>
    made.stack[depth]?.source === source && made.stack[depth].start === start;
  const depth = place.stack.findIndex((position, at) => !isShared(position, at));
  if (depth === -1 || depth === place.stack.length - 1) return { site: exact };
  return { site: siteOf({ ...place, stack: place.stack.slice(0, depth + 1) }), helper: exact };
}

/** The line of the contract's own entry that led to a place. A proxy and a dependency's entry have none. */
export function outermostSite(place: Place, exact?: Site): Site | undefined {
  const isEntry = ({ source, ...span }: Position): boolean =>
    source.owner === "project" && innermost(source.outline.functions, span)?.selector !== undefined;
  const positions = positionsOf(place);
  const entry = positions.find(isEntry);
  if (entry === undefined) return exact ?? siteOf(place);
  return entry === positions.at(-1) && exact ? exact : siteOf({ ...place, stack: [entry], delegator: undefined });
}

/** At the name of the function that was called. */
export function entrySiteOf({ calls }: Pick<Recording, "calls">): Site | undefined {
  const [{ address, data }] = calls;
  // Behind a proxy, the last such call has the code.
  return entrySite(
    calls.findLast((call) => call.address === address && call.data.equals(data) && call.code()) ?? calls[0],
  );
}
