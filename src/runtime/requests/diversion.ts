import { AsyncLocalStorage } from "node:async_hooks";
import type { Provider } from "../../mocks/rpc";
import type { Request } from "./request";

/** Answers a request in the chain's place, or has `forward` send it there. */
export type Diversion = (args: Request, forward: () => Promise<unknown>) => Promise<unknown>;

const diversions = new AsyncLocalStorage<Diversion | undefined>();
let open = 0;

/** Has the requests that `work` leads to answered by a diversion. Those of other code go to the chain meanwhile. */
export async function divertingRequests<Result>(diversion: Diversion, work: () => Promise<Result>): Promise<Result> {
  open++;
  try {
    return await diversions.run(diversion, work);
  } finally {
    // On Node 20 and 22, following the context slows every promise of the process.
    if (--open === 0) diversions.disable();
  }
}

export function currentDiversion(): Diversion | undefined {
  return diversions.getStore();
}

/** For what a diversion itself must ask the chain. */
export function undiverted(provider: Provider): Provider {
  return {
    request: (args) => (open === 0 ? provider.request(args) : diversions.run(undefined, () => provider.request(args))),
  };
}
