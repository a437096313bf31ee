import { grantSlot, publicGrantSlot } from "../../mocks/reading/grant-slots";
import type { ValueRequest } from "../../mocks/reading/read-calls";
import { type Provider, quantity, rpc } from "../../mocks/rpc";
import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { toWord } from "../../protocol/handle";
import { isAcp, SCOPE } from "../../protocol/permission";
import { Replays } from "../../replay/acts";
import type { TimedBlock } from "./block-clock";

/** For a request that the ACL allows: whether that rests on a grant made in one of these blocks, the chain's last. */
export async function restsOnNewGrant(chain: Provider, request: ValueRequest, recent: TimedBlock[]): Promise<boolean> {
  if (recent.length === 0) return false;
  const { handle, permit } = request;
  const needed = [permit ? [permit.issuer] : []];
  if (permit && isAcp(permit) && permit.scope === SCOPE.contracts) needed.push(permit.contracts);
  for (const accounts of needed) {
    if (await isGranted(chain, handle, accounts, quantity(recent[0].number - 1))) continue;
    // With none here either, the grant is from before a fork.
    if (await isGranted(chain, handle, accounts, "latest")) return true;
  }
  return false;
}

/** Which of these blocks, the chain's last, made the handle. Equal operations give equal handles, and the first counts. */
export async function blockThatMade(
  chain: Provider,
  { handle, permit }: ValueRequest,
  recent: TimedBlock[],
): Promise<TimedBlock | undefined> {
  if (recent.length === 0) return undefined;
  if (await isGranted(chain, handle, permit ? [permit.issuer] : [], quantity(recent[0].number - 1))) return undefined;
  const replays = await Replays.of(chain);
  const [first] = replays.index.makingsOf(handle);
  if (first !== undefined) return recent.find(({ number }) => number === first.block);
  // An input may leave no event.
  for (const block of recent.toReversed()) {
    const { acts } = await replays.inBlock(block.number);
    if (acts.some((act) => act.kind === "input" && act.handle === handle)) return block;
  }
  return undefined;
}

/** Whether the handle was public, or granted to one of the accounts. */
async function isGranted(chain: Provider, handle: bigint, accounts: string[], block: string): Promise<boolean> {
  // Hardhat runs no call on a fork's first block, but it does give its storage.
  for (const slot of [...accounts.map((account) => grantSlot(handle, account)), publicGrantSlot(handle)])
    if (BigInt(await rpc(chain, "eth_getStorageAt", TASK_MANAGER_ADDRESS, toWord(slot), block)) !== 0n) return true;
  return false;
}
