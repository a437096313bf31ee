import type { Location } from "./source-file";

/** Something that a contract did with a handle. */
export interface Act {
  kind: "made" | "stored" | "granted";
  handle: bigint;
  /** The contract that acted: behind a proxy, the proxy. */
  by: string;
  /** For a lasting grant, to whom. */
  account?: string;
  location?: Location;
}
