/** Script text: Hardhat names each recorded revert in its first line, and the plugin adds a fix. */
const NAMES_EVERY_REVERT = `
  const taskManager = await hre.cofhe.mocks.getMockTaskManager();
  const calls = require(${JSON.stringify(require.resolve("../network-vectors.json"))}).flatMap(({ txs }) => txs.flat());
  for (const { fn, args } of calls.filter(({ ok }) => !ok)) {
    await assert.rejects(taskManager[fn].staticCall(...args), /^[^\\n]*reverted with custom error '\\w+[^]*Fix:/);
  }
`;

module.exports = { NAMES_EVERY_REVERT };
