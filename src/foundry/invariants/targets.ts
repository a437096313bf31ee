import { AbiCoder } from "ethers";
import type { World } from "../../check/engines/calls/world/world";
import type { Limits } from "../../check/engines/invariants/scope";
import type { ContractFunction } from "../../check/facts/abi/functions";
import { selectorOf } from "../../replay/recording/task-manager";
import { InvariantMachine, type TestContract } from "./invariant-machine";

type Selectors = Array<[address: string, selectors: string[]]>;

/**
 * What a test has told forge with `targetSender`, `excludeContract` and the like. What it says of its handlers does not
 * count, as the checker calls the contracts themselves.
 */
export async function limitsOf(test: TestContract, handlers: Set<string>, world: World): Promise<Limits> {
  const ask = async (name: string, type: string): Promise<unknown[]> => {
    const { output, failure } = await new InvariantMachine(world, test).runFunction(selectorOf(`${name}()`));
    return failure !== undefined || output === "0x" ? [] : AbiCoder.defaultAbiCoder().decode([type], output)[0];
  };
  const addresses = async (name: string): Promise<string[]> =>
    [...(await ask(name, "address[]"))].map((each) => String(each).toLowerCase());
  const selectors = async (name: string): Promise<Selectors> =>
    [...((await ask(name, "(address,bytes4[])[]")) as Selectors)].map(([address, list]) => [
      address.toLowerCase(),
      [...list],
    ]);

  const senders = await addresses("targetSenders");
  const excluded = await addresses("excludeContracts");
  const [chosen, left] = [await selectors("targetSelectors"), await selectors("excludeSelectors")];
  const named = [...(await addresses("targetContracts")), ...chosen.map(([address]) => address)];
  for (const address of new Set([...named, ...excluded, ...left.map(([each]) => each)]))
    await world.contracts.adopt(address, world.machine());
  const contracts = [...new Set(named)].filter((each) => !handlers.has(each) && world.contracts.at(each));

  const isExcepted = ({ contract, selector }: ContractFunction): boolean => {
    const isOwn = (address: string): boolean => world.contracts.at(address) === contract;
    const [own, ownLeft] = [chosen, left].map((lists) =>
      lists.flatMap(([address, list]) => (isOwn(address) ? list : [])),
    );
    return (
      [...excluded, ...handlers].some(isOwn) ||
      ownLeft.includes(`0x${selector}`) ||
      (own.length > 0 && !own.includes(`0x${selector}`))
    );
  };
  return {
    contracts: contracts.length > 0 && !named.some((each) => handlers.has(each)) ? contracts : undefined,
    senders: senders.length > 0 ? senders : undefined,
    exceptSenders: await addresses("excludeSenders"),
    except: (functions) => functions.filter(isExcepted),
  };
}
