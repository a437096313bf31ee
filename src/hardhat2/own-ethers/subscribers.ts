import type { JsonRpcApiProvider, LogParams, Subscriber, Subscription } from "ethers";

const POLL_MS = 50;

/**
 * ethers looks for events and receipts only when it sees a further block, and on a chain that mines on demand there may
 * be none. These look by the clock.
 */
export function subscriberFor(provider: JsonRpcApiProvider, subscription: Subscription): Subscriber | undefined {
  const follow = <Change>(method: string, params: unknown[], emit: (change: Change) => Promise<unknown>) =>
    polling(provider, () => {
      const filter = provider.send(method, params);
      return async () => {
        for (const change of await provider.send("eth_getFilterChanges", [await filter])) await emit(change);
      };
    });

  switch (subscription.type) {
    case "block":
      return follow("eth_newBlockFilter", [], async (hash: string) =>
        provider.emit("block", (await provider.getBlock(hash))?.number),
      );
    case "event":
      return follow("eth_newFilter", [subscription.filter], async (log: LogParams) =>
        provider.emit(subscription.filter, provider._wrapLog(log, await provider.getNetwork())),
      );
    case "transaction":
      return polling(provider, () => async () => {
        const receipt = await provider.getTransactionReceipt(subscription.hash);
        if (receipt !== null) await provider.emit(subscription.hash, receipt);
      });
    default:
      return undefined;
  }
}

/** @param begin Gives the step to repeat. */
function polling(provider: JsonRpcApiProvider, begin: () => () => Promise<void>): Subscriber {
  let current: (() => Promise<void>) | undefined;
  const start = (): void => {
    const step = (current = begin());
    const repeat = async (): Promise<void> => {
      if (current !== step) return;
      await step().catch((error: unknown) => provider.emit("error", error));
      provider._setTimeout(repeat, POLL_MS);
    };
    void repeat();
  };
  const stop = (): void => (current = undefined);
  return { start, stop, pause: stop, resume: start };
}
