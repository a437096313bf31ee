import type { Ancestor, ExplainOptions } from "../../mocks/events/ancestry";
import type { Trace, TransactionLike } from "../../mocks/events/trace";
import type { Witness } from "../../mocks/reading/readers";
import type { AccessAdviser } from "../../mocks/reading/refusals";
import type { Provider } from "../../mocks/rpc";
import type { HandleLike } from "../../protocol/handle";
import type { ProjectPaths } from "../../sources/project-sources";

// What the mock helpers cannot say by themselves, as it takes the project and a replay. All is loaded on first need.

/** A grant in one of these is found even if nothing else happened to the handle there. */
const RECENT_BLOCKS = 64;

export function accessAdviser(project: ProjectPaths, provider: Provider): AccessAdviser {
  return async (handle, account) => {
    const [{ adviseReader }, { investigate }] = [
      await import("../../errors/advise-reader"),
      await import("../../errors/diagnosis"),
    ];
    // The refusal matters more than a fault in explaining it.
    return adviseReader(investigate(project, provider), handle, account).catch(() => undefined);
  };
}

export async function traceInProject(project: ProjectPaths, provider: Provider, sent: TransactionLike): Promise<Trace> {
  return (await import("../../mocks/events/trace")).trace(provider, sent, await witnessIn(project, provider));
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
  const names = new (await import("../../replay/names")).Names(project, provider);
  return {
    async granteesIn(numbers) {
      const replays = await (await import("../../replay/acts")).Replays.of(provider);
      for await (const { number } of replays.index.busyBlocks(provider, RECENT_BLOCKS)) numbers.push(Number(number));
      const grantees: string[] = [];
      for (const number of new Set(numbers))
        for (const { kind, account } of (await replays.inBlock(number)).acts)
          if (kind === "lasting") grantees.push(account!);
      return grantees;
    },
    nameOf: async (address) => (await names.behind(address))?.name,
    describeRevert: async (hash) =>
      (await import("../../errors/explain-revert")).describeMinedRevert(project, provider, hash),
  };
}
