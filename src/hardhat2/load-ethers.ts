import { loadFile, resolveInProject } from "../runtime/project/packages";

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";

// The project's own copy comes first, so that there is never a second one beside it.
loadFile(resolveInProject(process.cwd(), HARDHAT_ETHERS) ?? HARDHAT_ETHERS);
