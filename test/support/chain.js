const hre = require("hardhat");

const rpc = (method, ...params) => hre.network.provider.send(method, params);

/** A fresh chain with these contracts, by lower-case name, and a client for each of the first three accounts. */
async function freshChain(...contractNames) {
  await rpc("hardhat_reset");
  const signers = await hre.ethers.getSigners();
  const [alice, bob, carol] = await Promise.all(signers.slice(0, 3).map((signer) => hre.cofhe.client(signer)));
  const contracts = {};
  for (const name of contractNames) contracts[name.toLowerCase()] = await hre.ethers.deployContract(name);
  return { signers, alice, bob, carol, ...contracts };
}

const chainTime = async () => (await hre.ethers.provider.getBlock("latest")).timestamp;

module.exports = { chainTime, freshChain, rpc };
