import timers from "node:timers/promises";

// Taken now, so that a test's fake timers cannot stall it.
const { setImmediate: afterQueuedOutput } = timers;

// Where Hardhat 2 and Hardhat 3 print from.
const HARDHAT_LOGGER = /hardhat-network[\\/]provider[\\/]|network-manager[\\/]edr[\\/]/;

let requests = 0;
let restore: () => void;

/**
 * Drops what Hardhat's in-process node prints while `request` runs: a replay would print every console.log of
 * the user's contracts again, and Hardhat has no switch for that. Lines are kept unless `isOnlyOurs()`.
 */
export async function withoutNodeOutput<T>(request: () => Promise<T>, isOnlyOurs: () => boolean): Promise<T> {
  // Older releases of Hardhat print a request's lines just after they have answered it.
  await afterQueuedOutput();
  if (requests++ === 0) restore = mute(() => isOnlyOurs() && HARDHAT_LOGGER.test(new Error().stack ?? ""));
  try {
    return await request();
  } finally {
    await afterQueuedOutput();
    if (--requests === 0) restore();
  }
}

function mute(shouldDrop: () => boolean): () => void {
  const undo = [filter(console, "log", shouldDrop), filter(process.stdout, "write", shouldDrop)];
  return () => undo.forEach((step) => step());
}

function filter(owner: object, method: string, shouldDrop: () => boolean): () => void {
  const original = Reflect.get(owner, method) as (...args: unknown[]) => unknown;
  let active = true;
  const filtered = (...args: unknown[]): unknown => (active && shouldDrop()) || original.apply(owner, args);
  Reflect.set(owner, method, filtered);
  return () => {
    active = false;
    // Someone else may have replaced the method meanwhile, and theirs stays.
    if (Reflect.get(owner, method) === filtered) Reflect.set(owner, method, original);
  };
}
