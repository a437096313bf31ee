const { Project } = require("../support/project");
const command = require("./command");

describe("the cofhe:check command on Hardhat 2", () => command(() => Project.linked()));
