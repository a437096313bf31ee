import type { Context } from "./api";

interface GasAnalytics {
  addGasMeasurement(measurement: { contractFqn: string }): void;
}

/** As in the build info that `nameMockFrames` gives Hardhat. */
const MOCK_SOURCES = "hardhat-cofhe/contracts/network/";

/**
 * Once Hardhat can name the mocks, `--gas-stats` lists each call that a client makes to one. It has no public way to
 * leave a contract out, so this filters what reaches its collector, which exists only under that flag.
 */
export function hideMocksFromGasStats(context: Context & { _gasAnalytics?: Partial<GasAnalytics> }): void {
  const collector = context._gasAnalytics;
  const add = collector?.addGasMeasurement?.bind(collector);
  if (collector === undefined || add === undefined) return;
  collector.addGasMeasurement = (measurement) => {
    if (!measurement.contractFqn.startsWith(MOCK_SOURCES)) add(measurement);
  };
}
