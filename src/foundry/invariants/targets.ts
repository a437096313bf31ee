import { AbiCoder } from "ethers";
import type { World } from "../../check/engines/calls/world/world";
import type { Limits } from "../../check/engines/invariants/scope";
import type { ContractFunction } from "../../check/facts/abi/functions";
import { selectorOf } from "../../replay/recording/task-manager";
import { fullNameOf } from "../../sources/compiled-code";
import { InvariantMachine, type TestContract } from "./invariant-machine";

/** A contract by its name, or by its file and its name, and the selectors that are meant of it. */
type Choice = [contract: string, selectors?: string[]];

/**
 * What a test has told forge with `targetSender`, `excludeContract` and the like. What it says of its handlers does not
 * count, as the checker calls the contracts themselves. `isNarrowed` is set if anything else is said.
 */
export async function limitsOf(
  test: TestContract,
  handlers: Set<string>,
  world: World,
): Promise<Limits & { isNarrowed: boolean }> {
  const ask = async <Item>(name: string, type: string): Promise<Item[]> => {
    const { output, failure } = await new InvariantMachine(world, test).runFunction(selectorOf(`${name}()`));
    return failure !== undefined || output === "0x"
      ? []
      : AbiCoder.defaultAbiCoder()
          .decode([`${type}[]`], output)
          .toArray(true)[0];
  };
  const addresses = async (name: string): Promise<string[]> =>
    (await ask<string>(name, "address")).map((each) => each.toLowerCase());
  const selectors = async (name: string): Promise<Choice[]> =>
    (await ask<Choice>(name, "(address,bytes4[])")).map(([address, list]) => [address.toLowerCase(), list]);
  const whole = (contracts: string[]): Choice[] => contracts.map((each) => [each]);
  const named = async (choices: Choice[]): Promise<Choice[]> => {
    const found: Choice[] = [];
    for (const [address, list] of choices) {
      await world.contracts.adopt(address, world.machine());
      const contract = world.contracts.at(address);
      if (contract !== undefined) found.push([fullNameOf(contract), list]);
    }
    return found;
  };

  const senders = await addresses("targetSenders");
  const exceptSenders = await addresses("excludeSenders");
  const targets = [...whole(await addresses("targetContracts")), ...(await selectors("targetSelectors"))];
  const own = targets.filter(([address]) => !handlers.has(address));
  const artifacts = [
    ...whole(await ask("targetArtifacts", "string")),
    ...(await ask<Choice>("targetArtifactSelectors", "(string,bytes4[])")),
  ];
  const chosen = [...(await named(own)), ...artifacts];
  const excluded = [
    ...(await named([...whole(await addresses("excludeContracts")), ...(await selectors("excludeSelectors"))])),
    ...whole(await ask("excludeArtifacts", "string")),
  ];
  const left = [...excluded, ...(await named(whole([...handlers])))];

  const isExcepted = ({ contract, selector }: ContractFunction): boolean => {
    const isOwn = ([name]: Choice): boolean => name === contract!.name || name === fullNameOf(contract!);
    const hasIt = ([, list]: Choice): boolean => list?.includes(`0x${selector}`) ?? true;
    const lists = chosen.filter((each) => isOwn(each) && each[1] !== undefined);
    // A handler may call any contract.
    const isOutside = own.length === targets.length && chosen.length > 0 && !chosen.some(isOwn);
    return isOutside || left.filter(isOwn).some(hasIt) || (lists.length > 0 && !lists.some(hasIt));
  };
  const contracts = [...new Set(own.map(([address]) => address))].filter((each) => world.contracts.at(each));
  return {
    contracts: contracts.length > 0 && own.length === targets.length && artifacts.length === 0 ? contracts : undefined,
    senders: senders.length > 0 ? senders : undefined,
    exceptSenders,
    except: (functions) => functions.filter(isExcepted),
    isNarrowed: [senders, exceptSenders, chosen, excluded].some(({ length }) => length > 0),
  };
}
