/** The lines that `run` prints, and its result or error. */
async function captureOutput(run) {
  const lines = [];
  const { log, warn } = console;
  console.log = console.warn = (...parts) => lines.push(...parts.join(" ").split("\n"));
  try {
    return { lines, result: await run() };
  } catch (error) {
    return { lines, error };
  } finally {
    Object.assign(console, { log, warn });
  }
}

/** The error of a promise, or of a function, that must fail. */
async function failureOf(action) {
  try {
    await (typeof action === "function" ? action() : action);
  } catch (error) {
    return error;
  }
  throw new Error("expected a failure, but there was none");
}

module.exports = { captureOutput, failureOf };
