// From 0.7 on, a remote staging chain has the id of the local one.
exports.chains = {
  stagingCofhe: { id: 420105, name: "staging" },
  localcofhe: { id: 420105, name: "local" },
  hardhat: { id: 31337, name: "hardhat" },
};
