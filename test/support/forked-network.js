const { BrowserProvider, Contract, ContractFactory, toBeHex } = require("ethers");
const hre = require("hardhat");
const { ADDRESS_BOOK_ADDRESS, TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");

const BEFORE_FORK = {
  granted: `0x${"a1".repeat(30)}0400`,
  revealed: `0x${"b2".repeat(30)}0400`,
  holder: toBeHex(0xaaaa, 20),
  value: 77n,
};

/** Gives a bare node a CoFHE of its own, at the fixed address or at another that the address book names. */
async function setUpLiveCofhe(provider, { elsewhere }) {
  const signer = await new BrowserProvider(provider, undefined, { cacheTimeout: -1 }).getSigner();
  const [stores, manager] = await Promise.all(
    ["ForkedStores", "ForkedTaskManager"].map((name) => hre.artifacts.readArtifact(name)),
  );
  const deployed = await (await new ContractFactory(stores.abi, stores.bytecode, signer).deploy()).waitForDeployment();
  await (await deployed.fill(BEFORE_FORK.granted, BEFORE_FORK.holder, BEFORE_FORK.revealed, BEFORE_FORK.value)).wait();

  const taskManager = elsewhere ? toBeHex(0x52e7a0, 20) : TASK_MANAGER_ADDRESS;
  for (const address of [taskManager, ADDRESS_BOOK_ADDRESS]) {
    await provider.request({ method: "hardhat_setCode", params: [address, manager.deployedBytecode] });
    await (await new Contract(address, manager.abi, signer).setUp(deployed, taskManager)).wait();
  }
}

module.exports = { BEFORE_FORK, setUpLiveCofhe };
