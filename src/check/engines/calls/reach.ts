import type { SourceFile } from "../../../sources/source-file";
import { contains } from "../../../sources/span";
import type { Definition } from "../../../sources/syntax/outline";
import type { ContractFunction } from "../../facts/abi/functions";
import { sourceKey } from "../../model/results";

const reached = new WeakMap<ContractFunction, string[]>();

/** The functions with FHE in them that a call may lead to within its contract and its bases, by `sourceKey`. */
export function fheFunctionsBehind(fn: ContractFunction): string[] {
  if (reached.has(fn)) return reached.get(fn)!;
  const declarations = fn.contract?.declarations ?? [];
  const all = [...new Set(declarations.map(({ source }) => source))].flatMap((source) =>
    source.outline.functions.map((definition): [SourceFile, Definition] => [source, definition]),
  );
  const inherited = declarations.flatMap((contract) =>
    all.filter(([source, each]) => source === contract.source && contains(contract, each)),
  );
  const isCalled = ({ selector, name }: Definition): boolean =>
    fn.selector ? selector === fn.selector : name === fn.name;
  const found = new Set(inherited.filter(([, each]) => isCalled(each)).slice(0, 1));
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
  return reached.set(fn, keys).get(fn)!;
}
