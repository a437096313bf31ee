// The named exports of the plugins that this one replaces.
export { INPUT_SIGNER_ADDRESS as MOCK_ZK_VERIFIER_SIGNER_ADDRESS } from "../../protocol/addresses";
export { deployMocks, type DeployMocksArgs } from "../deployment";
export * from "./cofhejs";
export * from "./faucet";
export * from "./mock-functions";
export * from "./results";
