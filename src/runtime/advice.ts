import type { AccessAdviser } from "../mocks/refusals";
import type { Provider } from "../mocks/rpc";
import type { Trace, TransactionLike } from "../mocks/trace";
import type { Inquiry } from "../errors/diagnosis";
import type { ProjectPaths } from "../sources/project-sources";

// What the mock helpers cannot say by themselves, as it takes the project's artifacts. All is loaded on first need.

export function accessAdviser(project: ProjectPaths, provider: Provider): AccessAdviser {
  return async (handle, account) =>
    (await import("../errors/advise-reader")).readerAdviser(await inquiryInto(project, provider))(handle, account);
}

export async function traceInProject(
  project: ProjectPaths,
  provider: Provider,
  transaction: TransactionLike,
): Promise<Trace> {
  return (await import("../mocks/trace")).trace(provider, transaction, async (hash) => {
    const { provider: quiet, names } = await inquiryInto(project, provider);
    return (await import("../errors/explain-revert")).describeMinedRevert(quiet, names, hash);
  });
}

/** Its replays would print every console.log of the user's contracts again. */
async function inquiryInto(project: ProjectPaths, provider: Provider): Promise<Inquiry> {
  const { withoutNodeOutput } = await import("./requests/node-output");
  const quiet: Provider = {
    request: (args) =>
      withoutNodeOutput(
        () => provider.request(args),
        () => true,
      ),
  };
  return { provider: quiet, names: (await import("./artifact-index")).contractNames(project, quiet) };
}
