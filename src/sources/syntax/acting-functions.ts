import { alwaysActs } from "../placing/actions";
import type { Definition } from "./outline";
import type { SourceFile } from "../source-file";
import { contains } from "../span";

/** The functions of one build that call FHE.sol to compute, grant or verify, and the entries that lead to one. */
export function actingFunctions(sources: SourceFile[]): Set<Definition> {
  const direct = sources.flatMap(({ outline: { functions, fheCalls } }) => {
    const acting = fheCalls.filter(({ name }) => alwaysActs(name));
    return functions.filter((definition) => acting.some((call) => contains(definition, call)));
  });
  const all = sources.flatMap(({ outline }) => outline.functions);
  const leading = new Set(direct);
  for (const { id } of leading) for (const caller of all) if (caller.callees.includes(id)) leading.add(caller);
  // A view is called, not mined, so the checker could never see it run.
  return new Set([...direct, ...[...leading].filter(({ isEntry }) => isEntry)].filter(({ isView }) => !isView));
}
