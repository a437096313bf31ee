/** Hardhat 2 ends the process as soon as its task has, and what a pipe has not taken by then is lost. */
export async function outputTaken(): Promise<void> {
  if (process.stdout.writableLength > 0) await new Promise((resolve) => process.stdout.write("", resolve));
}
