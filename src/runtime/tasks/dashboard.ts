import { Dashboard } from "../../dashboard/dashboard";
import { type Provider, rpc } from "../../mocks/rpc";
import { runtimeName } from "../../protocol/runtime-name";
import { messageOf } from "../../protocol/text";
import type { ProjectPaths } from "../../sources/project-sources";
import { pluginError } from "../plugin-error";
import { ATTACH_METHOD, type Attachment } from "../requests/request-handler";

const FIRST_PORT = 8555;
const PORTS_TRIED = 100;

export interface DashboardFlags {
  dashboard?: boolean;
  dashboardPort?: number;
  /** The node's own. */
  port?: number;
}

/** Starts the page's server. That comes before the chain, so that a port in use ends the command at once. */
export async function openDashboard(
  { root, artifacts, cache }: ProjectPaths,
  { dashboardPort: port, port: nodePort }: DashboardFlags,
): Promise<Dashboard> {
  if (port !== undefined && !(port >= 1 && port <= 65_535))
    throw pluginError(`--dashboard-port is ${port}, and takes 1 to 65535.`);
  if (port !== undefined && port === nodePort)
    throw pluginError(
      `The node and its dashboard cannot share port ${port}. Choose another with --dashboard-port <port>.`,
    );
  const usual = Array.from({ length: PORTS_TRIED }, (_, index) => FIRST_PORT + index);
  const ports = port === undefined ? usual.filter((each) => each !== nodePort) : [port];
  const settings = { project: { root, artifacts, cache }, runtimeName: runtimeName(), ports };
  return Dashboard.open(settings).catch((error: NodeJS.ErrnoException) => {
    const subject = port === undefined ? `Each port from ${FIRST_PORT} to ${usual.at(-1)}` : `Port ${port}`;
    throw pluginError(
      error.code === "EADDRINUSE"
        ? `${subject} is in use. Stop what listens there, or choose another with --dashboard-port <port>.`
        : `The dashboard cannot start: ${messageOf(error)}`,
    );
  });
}

/** Has the dashboard follow the node's chain, and prints its address. */
export async function attachDashboard(dashboard: Dashboard, provider: Provider): Promise<void> {
  const attachment: Attachment = (chain, reads) => {
    const tellConditions = (): void => dashboard.tell({ kind: "conditions", conditions: reads.conditions });
    reads.on("changed", tellConditions).on("read", (report) => dashboard.tell({ kind: "read", report }));
    tellConditions();
    dashboard.follow({ chain, setConditions: (conditions) => reads.set(conditions) });
    return dashboard;
  };
  await rpc(provider, ATTACH_METHOD, attachment);
  console.log(`CoFHE dashboard at ${dashboard.url}`);
}
