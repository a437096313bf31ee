import type { AccessAdviser } from "../../mocks/reading/refusals";
import type { Provider } from "../../mocks/rpc";
import type { ProjectPaths } from "../../sources/project-sources";

/** It takes the project and a replay, which are loaded on first need. */
export function accessAdviser(project: ProjectPaths, provider: Provider): AccessAdviser {
  return async (handle, account) => {
    const { adviseReader } = await import("../../errors/advise-reader");
    // The refusal matters more than a fault in explaining it.
    return adviseReader(project, provider, handle, account).catch(() => undefined);
  };
}
