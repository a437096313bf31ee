import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";

export interface TemporaryFolder {
  path: string;
  remove(): void;
}

/** Its input closes when the process that started it ends, in whatever way. */
const SWEEPER = `process.stdin.resume().on("close", () => fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 3 }))`;

/**
 * A folder that does not outlast this process. Ctrl-C runs no exit hook, and with a handler for that signal, it could no
 * longer stop a test that is stuck in a loop. So a process of its own removes the folder then.
 */
export function temporaryFolder(prefix: string): TemporaryFolder {
  const folder = mkdtempSync(path.join(path.resolve(os.tmpdir()), prefix));
  const sweeper = spawn(process.execPath, ["--eval", SWEEPER, folder], {
    detached: true,
    env: { ...process.env, NODE_OPTIONS: "" },
    stdio: ["pipe", "ignore", "ignore"],
    windowsHide: true,
  });
  // The run does not depend on it.
  sweeper.on("error", () => {}).unref();
  const remove = (): void => {
    process.off("exit", remove);
    rmSync(folder, { recursive: true, force: true });
    sweeper.kill();
  };
  process.on("exit", remove);
  return { path: folder, remove };
}
