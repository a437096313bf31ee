import { readBytes32 } from "../protocol/bytes32";
import { CofheError } from "../protocol/cofhe-error";
import { isObject } from "../protocol/records";
import { quote } from "../protocol/text";
import { waitUntilMined } from "./blocks/mining";
import { requireMocks } from "./install/presence";
import type { Provider } from "./rpc";
import { switchLogs } from "./install/settings";

const rule = (length: number): string => "─".repeat(length);

function printHeader(name: string | undefined): void {
  console.log(`┌${rule(18)}┬${rule(50)}`);
  console.log(`│ [COFHE-MOCKS]    │ ${name === undefined ? "Logs:" : `${quote(String(name))} logs:`}`);
  console.log(`├${rule(18)}┴${rule(50)}`);
}

function printFooter(): void {
  console.log(`└${rule(69)}`);
}

/** Tells whether logs were on before. */
export async function enableLogs(provider: Provider, name?: string): Promise<boolean> {
  await requireMocks(provider);
  const wasEnabled = await switchLogs(provider, true);
  printHeader(name);
  return wasEnabled;
}

export async function disableLogs(provider: Provider): Promise<void> {
  await requireMocks(provider);
  if (await switchLogs(provider, false)) printFooter();
}

export async function withLogs<T>(provider: Provider, name: string, run: () => T): Promise<Awaited<T>> {
  if (typeof run !== "function") {
    throw new CofheError("InvalidArguments", 'call it as withLogs("counter.increment()", () => counter.increment()).');
  }
  const wasEnabled = await enableLogs(provider, name);
  try {
    const result = await run();
    // A transaction prints its operations when it is mined, which may be later than it is sent.
    const hash = readBytes32(isObject(result) ? result.hash : result);
    if (hash !== undefined) await waitUntilMined(provider, hash);
    return result;
  } finally {
    printFooter();
    await switchLogs(provider, wasEnabled);
  }
}
