import { spawnSync } from "node:child_process";
import { shellWord } from "../../protocol/text";

/** `2026-03-01 14:05 UTC · commit 1a2b3c4 · cofhe:check --explore` */
export function runLabel(
  root: string,
  { testFiles = [], ...options }: { testFiles?: string[] },
  command = "cofhe:check",
): string {
  const flags = Object.entries<unknown>(options).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (value === undefined || value === false || (name === "out" && value === "cofhe-report")) return [];
    return value === true ? flag : `${flag} ${shellWord(String(value))}`;
  });
  const date = `${new Date().toISOString().slice(0, 16).replace("T", " ")} UTC`;
  return [date, commitOf(root), [command, ...testFiles.map(shellWord), ...flags].join(" ")].filter(Boolean).join(" · ");
}

/** Nothing outside a repository, or without git. */
function commitOf(root: string): string | undefined {
  const args = ["describe", "--always", "--exclude=*", "--dirty=, with changes"];
  const { status, stdout } = spawnSync("git", args, { cwd: root, encoding: "utf8", timeout: 5000 });
  return status === 0 ? `commit ${stdout.trim()}` : undefined;
}
