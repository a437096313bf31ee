import type { Ancestor, ExplainOptions } from "../../mocks/events/ancestry";
import type { Witness } from "../../mocks/reading/readers";
import type { AccessAdviser } from "../../mocks/reading/refusals";
import type { Provider } from "../../mocks/rpc";
import type { Trace, TransactionLike } from "../../mocks/events/trace";
import type { Inquiry } from "../../errors/diagnosis";
import type { HandleLike } from "../../protocol/handle";
import type { ProjectPaths } from "../../sources/project-sources";

// What the mock helpers cannot say by themselves, as it takes the project's artifacts. All is loaded on first need.

export function accessAdviser(project: ProjectPaths, provider: Provider): AccessAdviser {
  return async (handle, account) =>
    (await import("../../errors/advise-reader")).readerAdviser(await inquiryInto(project, provider))(handle, account);
}

export async function traceInProject(
  project: ProjectPaths,
  provider: Provider,
  transaction: TransactionLike,
): Promise<Trace> {
  return (await import("../../mocks/events/trace")).trace(
    provider,
    transaction,
    async (hash) => {
      const { provider: quiet, names } = await inquiryInto(project, provider);
      return (await import("../../errors/explain-revert")).describeMinedRevert(quiet, names, hash);
    },
    await witnessIn(project, provider),
  );
}

export async function ancestryInProject(
  project: ProjectPaths,
  provider: Provider,
  handle: HandleLike,
  options?: ExplainOptions,
): Promise<Ancestor> {
  const { ancestry } = await import("../../mocks/events/ancestry");
  return ancestry(provider, handle, options, await witnessIn(project, provider));
}

async function witnessIn(project: ProjectPaths, provider: Provider): Promise<Witness> {
  const { provider: quiet, names } = await inquiryInto(project, provider);
  const { implementationOf } = await import("../../errors/proxies");
  return {
    granteesOf: async (hash) => (await names.actsOf(hash)).flatMap(({ account }) => account ?? []),
    nameOf: async (address) => names.contractAt(await implementationOf(quiet, address)),
  };
}

/** Its replays would print every console.log of the user's contracts again. */
async function inquiryInto(project: ProjectPaths, provider: Provider): Promise<Inquiry> {
  const { withoutNodeOutput } = await import("../requests/node-output");
  const quiet: Provider = {
    request: (args) =>
      withoutNodeOutput(
        () => provider.request(args),
        () => true,
      ),
  };
  return { provider: quiet, names: (await import("../project/artifact-index")).contractNames(project, quiet) };
}
