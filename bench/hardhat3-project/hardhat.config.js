import hardhatMocha from "@nomicfoundation/hardhat-mocha";
import { fileURLToPath } from "node:url";

const ours = process.env.BENCH_SUBJECT === "ours" ? [(await import("hardhat-cofhe")).default] : [];

export default {
  plugins: [hardhatMocha, ...ours],
  solidity: {
    version: "0.8.28",
    path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
    settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } },
  },
};
