import { MOCK_PLACES } from "../../check/engines/calls/block-log";
import { INPUT_SIGNER_ADDRESS } from "../../protocol/addresses";
import { toAddress } from "../../replay/evm/machine";
import { hashedAddress } from "../trace";

// Where contracts/foundry puts its code.

const named = (name: string): string => hashedAddress(`hardhat-cofhe.${name}`);

/** Has the mock task manager's code, behind a proxy. */
export const TASK_MANAGER_CODE = named("TaskManagerCode");
export const FORK_SCOUT = toAddress(0x5009n);

export const INSTALLED = new Set([
  ...MOCK_PLACES,
  TASK_MANAGER_CODE,
  FORK_SCOUT,
  INPUT_SIGNER_ADDRESS.toLowerCase(),
  ...["NoForkMark", "IsolationProbe"].map(named),
]);
