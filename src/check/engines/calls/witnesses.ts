import { shortAddress } from "../../../protocol/short-address";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import { addressesIn, type Call } from "../../facts/abi/calls";
import { constructorOf, type ContractFunction, PROXY, PUBLISH } from "../../facts/abi/functions";
import { callOf } from "../../facts/steps";
import type { LoggedBlock } from "../../model/test-end";
import type { Start, Step, Witness } from "../../model/witness";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

// Between a world's calls and a witness.

/** The calls that a world has made up, and then one that is being looked at. */
export function witnessOfCalls(start: Start, world: World, last: Execution): Witness {
  return witnessOf(start, [...world.madeUp, last], world);
}

export function witnessOf(start: Start, executions: Execution[], { contracts }: World): Witness {
  const addresses = executions.flatMap(({ call }) =>
    [
      call!.to ?? [],
      addressesIn(call!),
      (call!.funds ?? []).flatMap(({ token, spender = token }) => [token, spender]),
    ].flat(),
  );
  const names = addresses.flatMap((address) => {
    const contract = contracts.at(address);
    if (contract === undefined) return [];
    const isAlone = contracts.instancesOf(contract).length <= 1;
    return [[address, isAlone ? contract.name : `${contract.name} ${shortAddress(address)}`]];
  });
  return {
    start,
    steps: executions.map(({ ok, step }) => (ok ? step!() : { ...step!(), reverts: true })),
    changes: [],
    names: Object.fromEntries(names),
  };
}

/** Sends a witness's steps after the blocks that it starts from. Gives them as calls, if all succeed that did before. */
export async function sendSteps({ steps }: Witness, blocks: LoggedBlock[], world: World): Promise<Call[] | undefined> {
  const calls: Call[] = [];
  await world.goTo(blocks);
  for (const step of steps) {
    const fn = functionOf(step, world);
    if (fn === undefined) return undefined;
    calls.push(callOf(step, fn));
    if (!step.reverts && !(await world.goTo([...blocks, ...calls]))) return undefined;
  }
  return calls;
}

function functionOf(
  { target, code, arguments: args }: Step,
  { contracts, sources }: World,
): ContractFunction | undefined {
  if (target === TASK_MANAGER) return PUBLISH;
  if (target !== undefined) return contracts.functionAt(target, code);
  const created = sources.recognise(`0x${code}`, "creation");
  return args === undefined ? PROXY : created && constructorOf(created.contract);
}
