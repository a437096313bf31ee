const fs = require("node:fs");
const path = require("node:path");
const { chromium } = require("playwright-core");

function launchBrowser() {
  const onPath = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (executablePath === undefined) throw new Error("This test needs Chromium on PATH, or its path in CHROMIUM.");
  // Chromium's own background requests must not leave the machine either.
  return chromium.launch({
    executablePath,
    args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

module.exports = { launchBrowser };
