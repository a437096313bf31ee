const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

// The tests get their own temporary folder and home, and none of the settings that change what the plugin does.
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cofhe-test-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

process.env.HOME = process.env.USERPROFILE = path.join(scratch, "home");
process.env.TMPDIR = scratch;
process.env.HARDHAT_DISABLE_TELEMETRY_PROMPT = "true";
process.env.NO_COLOR = "1";
for (const name of Object.keys(process.env)) {
  if (/^(XDG_|COFHE_|FORCE_COLOR$|PRIVATE_KEY$|FUNDER_PRIVATE_KEY$|\w*SEPOLIA_RPC_URL$)/.test(name))
    delete process.env[name];
}
fs.mkdirSync(process.env.HOME);

require("hardhat/register");

exports.mochaGlobalSetup = () => require("hardhat").run("compile", { quiet: true });
