const onHardhat2 = require("../behaviour/on-hardhat2");
const viemBehaviour = require("../behaviour/viem");

viemBehaviour(onHardhat2(require));
