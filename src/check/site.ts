import { fheCallNear, writeNear } from "../sources/nearest";
import type { FheCall } from "../sources/outline";
import type { Location, SourceFile } from "../sources/source-file";
import type { Position } from "../sources/source-map";
import type { Write } from "../sources/writes";
import type { Grant, Operation, Place } from "./recording/recording";

/** The line to show for something that a contract did. */
export interface Site {
  location: Location;
  source: SourceFile;
  offset: number;
  /** Set if it happened inside a dependency, which the project's line called or inherits. */
  inside?: Location;
}

/** The site of an operation or a grant, and the call of FHE.sol if it is written there. */
export function callSite(action: Operation | Grant): (Site & { call?: FheCall }) | undefined {
  const position = action.place.stack.at(-1);
  const call = position && fheCallNear(position, { name: "kind" in action ? action.kind : action.name });
  const site = siteOf(action.place, call?.nameAt);
  return site?.inside === undefined ? site && { ...site, call } : site;
}

/** The site of a store, and the write that made it, which may be in a dependency. */
export function writeSite(place: Place): (Site & { write?: Write }) | undefined {
  const position = place.stack.at(-1);
  const write = position && writeNear(position);
  const site = siteOf(place, write?.start);
  return site && { ...site, write };
}

function siteOf(place: Place, exactOffset?: number): Site | undefined {
  const positions = positionsOf(place);
  const last = positions.at(-1) ?? place.code?.contract.declarations[0];
  if (place.code === undefined || last === undefined) return undefined;
  const offset = exactOffset ?? last.start;
  const location = last.source.locate(offset);
  // A state variable's first value.
  if (place.code.kind === "creation") location.function ||= "constructor";
  if (last.source.owner === "project") return { location, source: last.source, offset };

  const own = [...place.code.contract.declarations.slice(0, 1), ...positions].findLast(
    ({ source }) => source.owner === "project",
  );
  if (own === undefined) return { location, source: last.source, offset };
  const outer = own.source.locate(own.start);
  const shown = { ...outer, function: outer.function || location.function };
  return { location: shown, source: own.source, offset: own.start, inside: location };
}

function positionsOf({ stack, delegator }: Place): Position[] {
  return delegator === undefined ? stack : [...positionsOf(delegator), ...stack];
}
