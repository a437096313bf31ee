import { ACP_REVOKER_ADDRESS, SHARE_REGISTRY_ADDRESSES } from "../../protocol/addresses";
import { isObject } from "../../protocol/records";
import type { Provider } from "../rpc";
import { writeSlot } from "../storage";

// The layout of contracts/network/ACPTimestampRevoker.sol, which says why it needs the wall clock.
const WALL_CLOCK_SLOT = 0x15ba148a853f6a47b2dc5807350db70f1eb10ec11b0c0906559d7f38e577e400n;
const SLACK_SLOT = WALL_CLOCK_SLOT + 1n;

const UNATTENDED_SECONDS = 30n * 24n * 60n * 60n;

const ASKING_THE_REVOKER = [ACP_REVOKER_ADDRESS, ...Object.values(SHARE_REGISTRY_ADDRESSES)].map((address) =>
  address.slice(2),
);

/** Whether a call or signed transaction goes to the revoker or a share registry, or names one, as an ACP does. */
export function mayAskTheRevoker(call: unknown): boolean {
  const texts = isObject(call) ? [call.to, call.data ?? call.input] : [call];
  return texts.some((text) => typeof text === "string" && ASKING_THE_REVOKER.some((digits) => text.includes(digits)));
}

export function writeWallClock(provider: Provider): Promise<void> {
  return writeSlot(provider, WALL_CLOCK_SLOT, BigInt(Math.floor(Date.now() / 1000)), ACP_REVOKER_ADDRESS);
}

/** For a node that clients reach without the plugin: its revoker takes ids up to 30 days past the last clock it saw. */
export async function leaveClockUnattended(provider: Provider): Promise<void> {
  await writeWallClock(provider);
  await writeSlot(provider, SLACK_SLOT, UNATTENDED_SECONDS, ACP_REVOKER_ADDRESS);
}
