/** Set by `cofhe:check` to a folder for results, so that the processes that run the tests check too. */
export const RUN_VARIABLE = "HARDHAT_COFHE_CHECK_RUN";
