import type { Provider } from "../mocks/rpc";

interface SimulatedProvider extends Provider {
  addCompilationResult?(...buildInfo: unknown[]): Promise<void>;
}

/**
 * Names the mocks' frames and errors in stack traces. Hardhat 3 has no public way, so this calls the method with which
 * its node follows recompiles. All chains of one Hardhat environment share what it is told.
 */
export async function nameMockFrames(provider: SimulatedProvider): Promise<void> {
  const { BUILD_INFO } = await import("../generated/build-info");
  await provider.addCompilationResult?.(...BUILD_INFO);
}
