const PURGE_DELAY = "MIMALLOC_PURGE_DELAY";

/**
 * The simulator's allocator hands freed pages back to the system after 10 ms, so each transaction's trace would fault
 * them in again, which on a virtual machine takes longer than the transaction. It reads this variable once, on loading.
 */
export async function withPageReuse<Started>(startSimulator: () => Promise<Started>): Promise<Started> {
  if (process.env[PURGE_DELAY] !== undefined) return startSimulator();
  process.env[PURGE_DELAY] = "100";
  try {
    return await startSimulator();
  } finally {
    Reflect.deleteProperty(process.env, PURGE_DELAY);
  }
}
