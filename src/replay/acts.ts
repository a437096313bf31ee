import { getAddress } from "ethers";
import { type Provider, rpc } from "../mocks/rpc";
import type { Act } from "../sources/act";
import { type ProjectPaths, projectSources } from "../sources/project-sources";
import { BlockReplay, type Receipt } from "./evm/block-replay";
import { Chain } from "./evm/chain";
import { ChainMemory } from "./recording/chain-memory";
import { Recorder } from "./recording/recorder";
import type { Place, Recording } from "./recording/recording";
import { callSite, type Site, writeSite } from "./site";

/** What a mined transaction did with handles, and on which lines. Empty if it cannot be replayed. */
export async function actsOf(project: ProjectPaths, provider: Provider, hash: string): Promise<Act[]> {
  const recording = await record(project, provider, hash).catch(() => undefined);
  if (recording === undefined) return [];
  const act = (kind: Act["kind"], { handle, place }: { handle: bigint; place: Place }, site?: Site): Act => ({
    kind,
    handle,
    by: getAddress(place.address),
    location: site?.location,
  });
  return [
    ...recording.operations.map((operation) => act("made", operation, callSite(operation))),
    ...recording.stores.map((store) => act("stored", store, writeSite(store.place))),
    ...recording.grants
      .filter(({ kind }) => kind === "lasting")
      .map((grant) => ({ ...act("granted", grant, callSite(grant)), account: getAddress(grant.account!) })),
  ];
}

async function record(project: ProjectPaths, provider: Provider, hash: string): Promise<Recording | undefined> {
  const { blockNumber } = await rpc<Receipt>(provider, "eth_getTransactionReceipt", hash);
  const replay = await BlockReplay.of(new Chain(provider), blockNumber);
  for (const transaction of replay.block.transactions) {
    const isWanted = transaction.hash === hash.toLowerCase();
    const recorder = await replay.run(transaction, await replay.receiptOf(transaction), (machine) =>
      isWanted ? new Recorder(machine, projectSources(project), new ChainMemory()) : undefined,
    );
    if (isWanted) return recorder?.finish();
  }
  return undefined;
}
