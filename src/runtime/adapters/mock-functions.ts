import { type Provider, type SendProvider, toProvider } from "../../mocks/rpc";
import { type HandleLike, readUint256, resolveHandle } from "../../protocol/handle";
import type { PlaintextLike } from "../../protocol/plaintext";

export async function mock_getPlaintext(provider: Provider | SendProvider, handle: HandleLike): Promise<bigint> {
  return (await import("../../mocks/reading/plaintexts")).getPlaintext(toProvider(provider), handle);
}

export async function mock_getPlaintextExists(provider: Provider | SendProvider, handle: HandleLike): Promise<boolean> {
  await (await import("../../mocks/install/presence")).requireMocks(toProvider(provider));
  // Any 256-bit number is a fair question here, the zero handle included.
  const number = readUint256(await handle) ?? (await resolveHandle(handle));
  return (
    (await (await import("../../mocks/reading/plaintexts")).findPlaintext(toProvider(provider), number)) !== undefined
  );
}

export async function mock_expectPlaintext(
  provider: Provider | SendProvider,
  handle: HandleLike,
  value: PlaintextLike,
): Promise<void> {
  return (await import("../../mocks/reading/plaintexts")).expectPlaintext(toProvider(provider), handle, value);
}
