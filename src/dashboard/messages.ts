import type { ReadReport } from "../mocks/reading/read-calls";
import type { Provider } from "../mocks/rpc";
import type { Conditions } from "../protocol/conditions";
import type { Call } from "../sources/function-name";
import type { ProjectPaths } from "../sources/project-sources";

// What passes between the node's thread and the dashboard's.

export interface DashboardSettings {
  project: ProjectPaths;
  runtimeName: string;
  /** It takes the first that is free. */
  ports: number[];
}

/** A transaction that the node refused, in the node's words. It has a hash if it was mined all the same. */
export interface RefusedSend {
  message: string;
  hash?: string;
  /** What it reverted with. */
  data?: string;
  call?: Call & { from?: string };
}

export type NodeMessage =
  | { kind: "answer"; id: number; result?: unknown; error?: { message: string; data?: string } }
  | { kind: "sent"; hash: string }
  | { kind: "refused"; send: RefusedSend }
  | { kind: "mined" }
  | { kind: "snapshot"; id: number }
  /** A reset has no snapshot. */
  | { kind: "rewound"; snapshot?: number }
  | { kind: "read"; report: ReadReport }
  | { kind: "conditions"; conditions: Conditions };

export type DashboardMessage =
  | { kind: "request"; id: number; args: Parameters<Provider["request"]>[0] }
  | { kind: "set"; conditions: Conditions }
  | { kind: "listening"; port: number }
  | { kind: "not-listening"; code?: string; message: string };
