import { definitionsOf } from "../sources/compiled-code";
import type { ExternalCall, FheCall } from "../sources/syntax/calls";
import { externalCallNear, fheCallNear, writeNear } from "../sources/placing/nearest";
import type { Location, SourceFile } from "../sources/source-file";
import type { Position } from "../sources/source-map";
import type { Span } from "../sources/span";
import type { Write } from "../sources/syntax/writes";
import type { Grant, Handover, Operation, Place, RanCall, Reading } from "./recording/recording";

/** The line to show for something that a contract did. */
export interface Site {
  location: Location;
  source: SourceFile;
  offset: number;
  /** The code to underline. It starts on that line. */
  span: Span;
  /** Set if it happened inside a dependency, which the project's line called or inherits. */
  inside?: Location;
}

export type CallSite = Site & { call?: FheCall };

/** The site of an operation, a grant or a reading, and the call of FHE.sol if it is written there. */
export function callSite(action: Operation | Grant | Reading): CallSite | undefined {
  const call = fheCallOf(action);
  const site = action.place && siteOf(action.place, call, call?.nameAt);
  return site?.inside === undefined ? site && { ...site, call } : site;
}

/** The call of FHE.sol that acted, which may be in a dependency. */
export function fheCallOf(action: Operation | Grant | Reading): FheCall | undefined {
  const position = action.place?.stack.at(-1);
  const name = "kind" in action ? action.kind : "name" in action ? action.name : "reading";
  return position && fheCallNear(position, { name });
}

/** The site of a store, and the write that made it, which may be in a dependency. */
export function writeSite(place: Place): (Site & { write?: Write }) | undefined {
  const position = place.stack.at(-1);
  const write = position && writeNear(position);
  const site = siteOf(place, write);
  return site && { ...site, write };
}

/** The site of a call to another contract, and that call if it is written there. */
export function handoverSite({ place }: Handover): (Site & { call?: ExternalCall }) | undefined {
  const position = place.stack.at(-1);
  const call = position && externalCallNear(position);
  const site = siteOf(place, call);
  return site?.inside === undefined ? site && { ...site, call } : site;
}

/** The site of the function that a call entered, at its name. */
export function entrySite(call: RanCall): Site | undefined {
  const code = call.code();
  const selector = call.data.toString("hex", 0, 4);
  const stack = (code ? definitionsOf(code.contract) : [])
    .filter((definition) => definition.selector === selector)
    .map(({ source, start, name }) => ({ source, start, end: start + `function ${name}`.length }));
  return siteOf({ address: call.address, code, stack: stack.slice(0, 1) });
}

/** The position in each open function, through delegate calls too. */
export function positionsOf({ stack, delegator }: Place): Position[] {
  return delegator === undefined ? stack : [...positionsOf(delegator), ...stack];
}

/** Nothing for code with no source, and for what only a test's own code has led to. */
export function siteOf(place: Place, exact?: Span, exactOffset = exact?.start): Site | undefined {
  const positions = positionsOf(place);
  const last = positions.at(-1) ?? place.code?.contract.declarations[0];
  if (place.code === undefined || last === undefined) return undefined;
  const { source } = last;
  const offset = exactOffset ?? last.start;
  const { start, end } = exact ?? last;
  const location = source.locate(offset);
  // A state variable's first value.
  if (place.code.kind === "creation" || (positions.length > 0 && exact !== undefined))
    location.function ||= "constructor";
  const site = {
    location,
    source,
    offset,
    span: { start: source.lineAt(start) < location.line ? offset : start, end },
  };
  if (source.owner === "project") return site;

  const around = [...place.code.contract.declarations.slice(0, 1), ...positions];
  const own = around.findLast((position) => position.source.owner === "project");
  if (own === undefined) return around.some((position) => position.source.owner === "test") ? undefined : site;
  const outer = own.source.locate(own.start);
  const shown = { ...outer, function: outer.function || location.function };
  return { location: shown, source: own.source, offset: own.start, span: own, inside: location };
}
