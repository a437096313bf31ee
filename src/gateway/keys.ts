import { keyFilePath, prepareKeyFolder, readKeyFile, writeKeyFile } from "./key-file";
import type { Keys } from "./tfhe-jobs";
import { TfheThread } from "./tfhe-thread";

/** The cached keys. The first call on a machine makes them. */
export async function obtainKeys(): Promise<Keys> {
  const file = keyFilePath();
  const cached = readKeyFile(file);
  if (cached !== undefined) return cached;

  prepareKeyFolder(file);
  console.log("Generating TFHE keys. This happens once, and takes about two minutes.");
  const thread = new TfheThread();
  const stopProgress = showProgress();
  try {
    writeKeyFile(file, await thread.run("generateKeys"));
  } finally {
    stopProgress();
    await thread.stop();
  }
  console.log(`Keys saved in ${file}`);
  return readKeyFile(file)!;
}

/** TFHE reports no progress of its own, so this shows the time. */
function showProgress(): () => void {
  const start = Date.now();
  const { isTTY } = process.stdout;
  const show = (): void =>
    void process.stdout.write(`  still working: ${Math.round((Date.now() - start) / 1000)} s${isTTY ? "\r" : "\n"}`);
  const timer = setInterval(show, isTTY ? 1_000 : 10_000);
  return () => {
    clearInterval(timer);
    if (isTTY) process.stdout.write("\n");
  };
}
