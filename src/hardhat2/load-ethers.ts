import { extendEnvironment } from "hardhat/config";
import { lazyObject } from "hardhat/plugins";
import { installedVersion, loadFile, resolveInProject } from "../runtime/project/packages";

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";

// Every Hardhat 2 project gets `hre.ethers` from this plugin. hardhat-ethers 3 cannot be a dependency, because it would
// bring Hardhat 2 into Hardhat 3 projects. In a workspace, the copy in reach may be another package's, for Hardhat 3.
const isForHardhat3 = parseInt(installedVersion(process.cwd(), HARDHAT_ETHERS) ?? "") > 3;
const file = isForHardhat3 ? undefined : resolveInProject(process.cwd(), HARDHAT_ETHERS);
if (file !== undefined) {
  loadFile(file);
} else {
  extendEnvironment((hre) => {
    if ("ethers" in hre) return;
    // A property cannot wait for `import()`.
    const load = () => loadFile<typeof import("./own-ethers/create")>(require.resolve("./own-ethers/create"));
    Object.assign(hre, { ethers: lazyObject(() => load().createEthers(hre)) });
  });
}
