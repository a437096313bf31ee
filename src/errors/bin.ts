#!/usr/bin/env node
import { CliError, LONGEST_INPUT, runCli } from "./cli";

async function readStandardInput(): Promise<string> {
  if (process.stdin.isTTY) return "";
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LONGEST_INPUT) throw new CliError(2, `Standard input is over the limit of ${LONGEST_INPUT} bytes.`);
    chunks.push(chunk);
  }
  // Only ASCII matters here, and without its zero bytes UTF-16 text is that too.
  return Buffer.concat(chunks).toString("utf8").replaceAll("\0", "");
}

runCli(process.argv.slice(2), readStandardInput).then(console.log, (error: unknown) => {
  if (!(error instanceof CliError)) throw error;
  console.error(error.message);
  process.exitCode = error.exitCode;
});
