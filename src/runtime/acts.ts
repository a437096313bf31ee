import type { Act } from "../errors/diagnosis";
import type { Provider } from "../mocks/rpc";
import type { ProjectPaths } from "../sources/project-sources";

export async function actsOf(project: ProjectPaths, provider: Provider, hash: string): Promise<Act[]> {
  return [project, provider, hash].slice(3) as never[];
}
