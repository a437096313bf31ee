import { describeMinedRevert } from "../../errors/explain-revert";
import { ancestry, type ExplainOptions } from "../../mocks/events/ancestry";
import { type Trace, trace, type TransactionLike } from "../../mocks/events/trace";
import type { Witness } from "../../mocks/reading/readers";
import type { Provider } from "../../mocks/rpc";
import type { HandleLike } from "../../protocol/handle";
import { Replays } from "../../replay/acts";
import { Names } from "../../replay/names";
import type { ProjectPaths } from "../../sources/project-sources";

export { formatAncestry } from "../../mocks/events/ancestry";
export { formatTrace } from "../../mocks/events/trace";

/** A grant in one of these is found even if nothing else happened to the handle there. */
const RECENT_BLOCKS = 64;

export function traceIn(project: ProjectPaths, provider: Provider, sent: TransactionLike): Promise<Trace> {
  return trace(provider, sent, witnessIn(project, provider));
}

export function ancestryIn(
  project: ProjectPaths,
  provider: Provider,
  handle: HandleLike,
  options?: ExplainOptions,
): ReturnType<typeof ancestry> {
  return ancestry(provider, handle, options, witnessIn(project, provider));
}

function witnessIn(project: ProjectPaths, provider: Provider): Witness {
  const names = new Names(project, provider);
  return {
    async granteesIn(numbers) {
      const replays = await Replays.of(provider);
      for await (const { number } of replays.index.busyBlocks(provider, RECENT_BLOCKS)) numbers.push(Number(number));
      const grantees: string[] = [];
      for (const number of new Set(numbers))
        for (const { kind, account } of (await replays.inBlock(number)).acts)
          if (kind === "lasting") grantees.push(account!);
      return grantees;
    },
    nameOf: async (address) => (await names.behind(address))?.name,
    describeRevert: (hash) => describeMinedRevert(project, provider, hash),
  };
}
