import { extendEnvironment } from "hardhat/config";
import { lazyObject } from "hardhat/plugins";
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
  extendEnvironment((hre) => void (hre.ethers = earlier ?? guarded(hre, hre.ethers)));
}

/** The guard loads ethers, so it waits for the first use of `hre.ethers`, which cannot wait for `import()`. */
function guarded<Ethers extends object>(hre: HardhatRuntimeEnvironment, shipped: Ethers): Ethers {
  return lazyObject(() => {
    loadFile<typeof import("./type-4-guard")>(require.resolve("./type-4-guard")).guardType4(hre);
    return { ...shipped };
  });
}
