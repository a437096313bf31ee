// Both clients are optional, and the comments below keep these imports from failing a project that has neither.
/* eslint-disable @typescript-eslint/ban-ts-comment */

/** @ts-ignore */
import type { CofheClient } from "@cofhe/sdk";
/** @ts-ignore */
export type {
  CofheClient as SdkClient,
  CofheConfig as SdkConfig,
  CofheInputConfig as SdkInputConfig,
} from "@cofhe/sdk";
/** @ts-ignore */
export type { Permit as CofhejsPermit } from "cofhejs/node";

// Not from "@cofhe/sdk/adapters": under Hardhat 2's own tsconfig that path leads to sources, which do not compile.
export interface SdkViemClients {
  publicClient: Parameters<CofheClient["connect"]>[0];
  walletClient: Parameters<CofheClient["connect"]>[1];
}
