import "@nomicfoundation/hardhat-ethers";
import "./hardhat/type-extensions";
import "./hardhat/register";
import "./hardhat/tasks/hooks";
import "./hardhat/tasks/mocks";
import "./hardhat/tasks/inspect";
import "./hardhat/tasks/local";

export * from "./hardhat/adapters";
export * from "./hardhat/task-names";
export * from "./protocol/public";
export type * from "./client/public-types";
export type { CofheConfig, CofheUserConfig } from "./hardhat/config";
export type { CofheMocks, CofheRuntime } from "./hardhat/runtime-types";
export type { MockContract } from "./mocks/contracts";
export type { Trace, TracedOperation } from "./mocks/trace";
