const { captureOutput } = require("./output");

/** What the plugin added to the error of `action`, line by line. */
async function explanationOf(action) {
  const { error } = await captureOutput(() => action());
  return error.message.split("\n\nCoFHE: ")[1].trim().split("\n  ");
}

module.exports = { explanationOf };
