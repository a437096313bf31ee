import type { Place } from "../../replay/recording/recording";
import type { Site } from "../../replay/site";
import { innermost } from "../../sources/span";
import { assignmentsIn, canName, placingOf } from "./substitution";

// Whether a line of advice can be written at a site. Where it cannot, a rule gives words alone.

export const BEFORE = "The line below goes before this statement.";
export const INSTEAD = "The line below goes in place of this statement.";

/** The text of the statement at a site, if another that calls FHE.sol can be written beside it. */
export function statementAt(site: Site | undefined): string | undefined {
  if (site === undefined || site.inside !== undefined || !canName(site, "FHE")) return undefined;
  const placing = placingOf(site);
  return placing && site.source.excerpt(placing.block.statements[placing.at]);
}

/** Whether it is in a function that only outside callers enter. A line in a helper would bind all of its uses. */
export function isInEntry(place: Place): boolean {
  const { code, stack } = place;
  if (stack.length !== 1 || code === undefined || code.contract.isLibrary) return false;
  return innermost(stack[0].source.outline.functions, stack[0])?.isEntry === true && !isCalledInside(place);
}

/** Whether the function that was entered is called by others of its contract too. */
export function isCalledInside({ code, stack: [first] }: Place): boolean {
  const definition = first && innermost(first.source.outline.functions, first);
  const all = code?.contract.declarations.flatMap(({ source }) => source.outline.functions) ?? [];
  return definition !== undefined && all.some(({ callees }) => callees.includes(definition.id));
}

/** Whether an expression names the same thing after the statement at a site as within it. */
export function staysTheSame(text: string, { source, span }: Site): boolean {
  const statement = innermost(source.outline.statements, span) ?? span;
  const mayChangeIndex = assignmentsIn(source, statement).some(
    ({ operator, targets }) => operator !== "=" || targets.length > 1,
  );
  return !/^return\b/.test(source.excerpt(statement)) && !(text.includes("[") && mayChangeIndex);
}
