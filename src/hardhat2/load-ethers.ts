import { extendEnvironment } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { installedVersion, loadFile, resolveInProject } from "../runtime/project/packages";

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";

// In a workspace, the copy in reach may be another package's, for Hardhat 3.
const isForHardhat3 = parseInt(installedVersion(process.cwd(), HARDHAT_ETHERS) ?? "") > 3;
const file = isForHardhat3 ? undefined : resolveInProject(process.cwd(), HARDHAT_ETHERS);
if (file !== undefined) loadFile(file);
else loadShippedCopy();

/** It sets `hre.ethers` whatever was there, so one that an earlier plugin set is put back. */
function loadShippedCopy(): void {
  let earlier: HardhatRuntimeEnvironment["ethers"] | undefined;
  extendEnvironment((hre) => void (earlier = hre.ethers));
  loadFile(require.resolve("../../vendor/hardhat-ethers"));
  extendEnvironment((hre) => void (hre.ethers = earlier ?? hre.ethers));
}
