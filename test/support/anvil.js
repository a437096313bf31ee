const { freePort, httpProvider, Project } = require("./project");

/** Runs `use` against the Anvil that the Foundry example has installed. */
async function withAnvil(args, use) {
  const port = await freePort();
  const binary = `node_modules/@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}/bin/anvil`;
  const anvil = await Project.installed("foundry")
    .start(binary, ["--port", String(port), ...args])
    .waitFor(/Listening on/);
  const url = `http://127.0.0.1:${port}`;
  try {
    return await use({ url, provider: httpProvider(url) });
  } finally {
    await anvil.stop();
  }
}

module.exports = { withAnvil };
