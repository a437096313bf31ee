// What the package exports on either Hardhat.
export type * from "../client/public-types";
export type { MockContract } from "../mocks/contracts";
export type { Reader } from "../mocks/reading/readers";
export type { Trace, TracedOperation } from "../mocks/events/trace";
export { INPUT_SIGNER_ADDRESS as MOCK_ZK_VERIFIER_SIGNER_ADDRESS } from "../protocol/addresses";
export type { Conditions, ConditionsLike } from "../protocol/conditions";
export * from "../protocol/public";
export type { HHSignerInitializationParams } from "./adapters/cofhejs";
export { type CofheEnvironment, getCofheEnvironmentFromNetwork } from "./adapters/cofhejs-environments";
export {
  type AdjustableGasReceipt,
  adjustedGasOf as mock_getAdjustedGasUsed,
  type GasBreakdown as AdjustedGasBreakdown,
  gasBreakdownOf as mock_getAdjustedGasBreakdown,
  MOCK_GAS_CONSUMED_TOPIC,
} from "./adapters/gas-breakdown";
export * from "./adapters/mock-functions";
export * from "./adapters/results";
export type { CofheConfig, CofheUserConfig } from "./config";
export type { DeployMocksArgs } from "./networks/deployment";
export type {
  AccountLike,
  Accounts,
  ForAllInputsOptions,
  InferableRange,
  InvariantAccount,
  InvariantCall,
  InvariantCalls,
  InvariantOptions,
  InvariantStep,
  InvariantValues,
} from "./api/assertions/types";
export type { CofheMocks, CofheRuntime } from "./api/runtime-types";
export * from "./tasks/names";
