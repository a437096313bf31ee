import "@nomicfoundation/hardhat-ethers";
import "./hardhat2/type-extensions";
import "./hardhat2/register";
import "./hardhat2/tasks/hooks";
import "./hardhat2/tasks/mocks";
import "./hardhat2/tasks/inspect";
import "./hardhat2/tasks/local";

export * from "./hardhat2/exports";
export * from "./runtime/public";
