/** The argument of the suites in this folder, from the `require` of a Hardhat 2 project. */
module.exports = (requireInProject) => {
  const hre = requireInProject("hardhat");
  const connect = async () => {
    await hre.network.provider.send("hardhat_reset");
    return { ...hre, provider: hre.network.provider };
  };
  return { ...requireInProject("hardhat-cofhe/client"), expect: requireInProject("chai").expect, connect };
};
