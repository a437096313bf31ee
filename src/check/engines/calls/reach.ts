import type { SourceFile } from "../../../sources/source-file";
import { contains } from "../../../sources/span";
import type { Definition } from "../../../sources/syntax/outline";
import { sourceKey } from "../../model/results";
import type { Entrance } from "../../facts/abi/functions";

const reached = new WeakMap<Entrance, string[]>();

/** The functions with FHE in them that a call may lead to within its contract and its bases, by `sourceKey`. */
export function fheFunctionsBehind(entrance: Entrance): string[] {
  if (reached.has(entrance)) return reached.get(entrance)!;
  const declarations = entrance.contract?.declarations ?? [];
  const all = [...new Set(declarations.map(({ source }) => source))].flatMap((source) =>
    source.outline.functions.map((definition): [SourceFile, Definition] => [source, definition]),
  );
  const inherited = declarations.flatMap((contract) =>
    all.filter(([source, each]) => source === contract.source && contains(contract, each)),
  );
  const isEntrance = ({ selector, name }: Definition): boolean =>
    entrance.selector ? selector === entrance.selector : name === entrance.name;
  const found = new Set(inherited.filter(([, each]) => isEntrance(each)).slice(0, 1));
  for (const [, { callees }] of found) {
    for (const callee of all.filter(([, { id }]) => callees.includes(id))) {
      // It may be overridden.
      for (const each of [callee, ...inherited.filter(([, { name, isEntry }]) => name === callee[1].name && !isEntry)])
        found.add(each);
    }
  }
  const keys = [...found]
    .filter(([, { usesFhe }]) => usesFhe)
    .map(([source, { start }]) => sourceKey(source.name, start));
  return reached.set(entrance, keys).get(entrance)!;
}
