import { type CompiledContract, definitionsOf } from "../../../sources/compiled-code";
import { constructorOf, type ContractFunction, functionsOf } from "../../facts/abi/functions";
import { sourceKey } from "../../model/results";

const reached = new WeakMap<ContractFunction, string[]>();

/** The functions with FHE in them that a call may lead to without leaving its contract, by `sourceKey`. */
export function fheFunctionsBehind(fn: ContractFunction): string[] {
  if (!reached.has(fn)) {
    const { contract, definition } = fn;
    const behind = definition ? contract!.callGraph.behind(definition.id, definitionsOf(contract!)) : [];
    reached.set(
      fn,
      behind.filter(({ usesFhe }) => usesFhe).map(({ source, start }) => sourceKey(source.name, start)),
    );
  }
  return reached.get(fn)!;
}

export function usesFhe(contract: CompiledContract): boolean {
  return [constructorOf(contract), ...functionsOf(contract)].some((fn) => fheFunctionsBehind(fn).length > 0);
}
