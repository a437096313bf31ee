// Both clients are optional, and the comments below keep these imports from failing a project that has neither.
/* eslint-disable @typescript-eslint/ban-ts-comment */

/** @ts-ignore */
export type {
  CofheClient as SdkClient,
  CofheConfig as SdkConfig,
  CofheInputConfig as SdkInputConfig,
} from "@cofhe/sdk";
/** @ts-ignore */
export type { AdapterResult as SdkViemClients } from "@cofhe/sdk/adapters";
/** @ts-ignore */
export type { Permit as CofhejsPermit } from "cofhejs/node";
