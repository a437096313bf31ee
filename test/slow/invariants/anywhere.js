// Runs on each Hardhat, kind of chain and release of cofhe-contracts, with `assert`, `cofhe` and `ethers` given.
module.exports = async function anywhere(assert, cofhe, ethers) {
  const { expectInvariant } = cofhe.mocks;
  const deployed = async (...args) => (await ethers.deployContract(...args)).waitForDeployment();
  const proxy = await deployed("Forwarder", [await deployed("OpenPurses")]);
  const purses = await ethers.getContractAt("OpenPurses", proxy);
  await (await cofhe.client((await ethers.getSigners())[1])).wrap(purses).fund(50n);
  const read = ({ accounts }) => ({
    accounts,
    held: accounts.map((each) => purses.held(each)),
    supply: purses.supply(),
  });
  const addsUp = ({ held, supply }) => held.reduce((sum, each) => sum + each) === supply;
  const isOwnLoss = ({ accounts, held }, { before, call }) =>
    !call || accounts.every((each, at) => held[at] >= before.held[at] || call.from === each);

  const calls = await expectInvariant(read, addsUp, { calls: 20 });
  for (const name of ["fund", "pay", "take"]) assert.ok(calls[`OpenPurses.${name}`].succeeded > 0);
  const { message } = await expectInvariant(read, isOwnLoss).then(assert.fail, (error) => error);
  assert.match(message, /after 1 call:\n {2}1\. signer \d calls OpenPurses.take\(signer 1, encrypted 1\)/);
  assert.equal(await cofhe.mocks.getPlaintext(purses.held((await ethers.getSigners())[1])), 50n);
  await new Function("cofhe", "ethers", `return (async () => ${message.slice(message.indexOf("  {\n"))})()`)(
    cofhe,
    ethers,
  );
  assert.equal(await cofhe.mocks.getPlaintext(purses.held((await ethers.getSigners())[1])), 49n);
  return purses;
};
