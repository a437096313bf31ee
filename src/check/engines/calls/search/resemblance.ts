import { type CompiledContract, fullNameOf } from "../../../../sources/compiled-code";
import type { Shape } from "../../../facts/abi/shapes";

const names = new WeakMap<CompiledContract, string[]>();

/** Words that an account's name may share with a contract's. */
const ROLES =
  /^(to|from|owner|admin|account|user|sender|recipient|receiver|spender|operator|address|contract|initial|new)$/;

/**
 * How surely a parameter is meant for this contract: 2 by its type, 1 by its name, as `_vault` for a SettlementVault,
 * and else 0.
 */
export function resemblance({ name, internalType }: Shape, contract: CompiledContract): number {
  const own = namesOf(contract);
  const type = /^contract (?:I(?=[A-Z]))?(\w+)/.exec(internalType)?.[1].toLowerCase();
  if (type !== undefined && own.some((each) => each === type || each === `i${type}`)) return 2;
  const words = name.split(/_|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  const hints = [...(type ? [type] : []), ...words.filter((word) => word.length > 2 && !ROLES.test(word)).slice(-1)];
  return Number(
    hints.some(
      (hint) => own[0].includes(hint) || (/^(token|asset)$/.test(hint) && own.some((each) => each.includes("erc20"))),
    ),
  );
}

/** Whether an address is for a contract and not for an account, by its type or by the contract that it was given. */
export function takesContract(shape: Shape, given?: CompiledContract): boolean {
  return shape.internalType.startsWith("contract") || (given !== undefined && resemblance(shape, given) > 0);
}

/** Those that a parameter is most surely meant for, by `fullNameOf`. */
export function meantBy(shape: Shape, contracts: CompiledContract[]): Set<string> {
  const scores = contracts.map((contract) => (contract.isLibrary ? 0 : resemblance(shape, contract)));
  const best = Math.max(1, ...scores);
  return new Set(contracts.filter((_, index) => scores[index] === best).map(fullNameOf));
}

/** Its own and those of its bases, in lower case. */
function namesOf(contract: CompiledContract): string[] {
  if (!names.has(contract))
    names.set(
      contract,
      contract.declarations.map(({ source, start }) => source.locate(start).contract.toLowerCase()),
    );
  return names.get(contract)!;
}
