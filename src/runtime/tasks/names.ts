export const TASK_COFHE_MOCKS_DEPLOY = "task:cofhe-mocks:deploy";
export const TASK_COFHE_MOCKS_SET_LOG_OPS = "task:cofhe-mocks:setlogops";
export const TASK_COFHE_USE_FAUCET = "task:cofhe:usefaucet";
export const TASK_COFHE_TRACE = "cofhe:trace";
export const TASK_COFHE_EXPLAIN = "cofhe:explain";
export const TASK_COFHE_LOCAL = "cofhe:local";
export const TASK_COFHE_CHECK = "cofhe:check";
