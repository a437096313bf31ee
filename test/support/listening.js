/** For `Project.script`. The contract logs its argument as the event `Said(uint256)`, and needs no compiler. */
const HEARS_ONLY_NEW_EVENTS = `
  const address = "0x" + "12".repeat(20);
  const code = "0x602060046000377f" + hre.ethers.id("Said(uint256)").slice(2) + "60206000a1";
  await hre.network.provider.send("hardhat_setCode", [address, code]);
  const speaker = await hre.ethers.getContractAt(["function say(uint256)", "event Said(uint256)"], address);
  await speaker.say(1);
  let hear;
  const heard = new Promise((resolve) => (hear = resolve));
  await speaker.once("Said", hear);
  await speaker.say(2);
  assert.equal(await heard, 2n);`;

module.exports = { HEARS_ONLY_NEW_EVENTS };
