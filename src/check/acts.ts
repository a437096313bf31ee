import { getAddress } from "ethers";
import { type Provider, rpc } from "../mocks/rpc";
import type { Act } from "../sources/act";
import { type ProjectPaths, projectSources } from "../sources/project-sources";
import { BlockReplay, type Receipt } from "./evm/block-replay";
import { Recorder } from "./recording/recorder";
import type { Place, Recording } from "./recording/recording";
import { StoredSuppliers } from "./recording/stored-suppliers";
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
  const receiptOf = (wanted: string): Promise<Receipt> => rpc<Receipt>(provider, "eth_getTransactionReceipt", wanted);
  const own = await receiptOf(hash);
  const block = await BlockReplay.of(provider, own.blockNumber, BigInt(await rpc(provider, "eth_chainId")));
  for (const transaction of block.transactions) {
    if (transaction.hash !== own.transactionHash)
      await block.run(transaction, await receiptOf(transaction.hash), () => undefined);
    else {
      const recorder = await block.run(
        transaction,
        own,
        (machine) => new Recorder(machine, projectSources(project), new StoredSuppliers()),
      );
      return recorder?.finish();
    }
  }
  return undefined;
}
