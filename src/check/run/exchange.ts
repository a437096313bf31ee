import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Results } from "../model/results";
import { type TemporaryFolder, temporaryFolder } from "./temporary-folder";

// A temporary folder, through which the task tells the processes that run tests what to do, and they tell it what they saw.

export interface Settings {
  /** The time for trials, if `--explore` was asked for. */
  exploreMs?: number;
  seed?: number;
  calls?: number;
}

const SETTINGS = "settings.json";
const ownFile = `${randomUUID()}.results`;

/** Those that this process has made, and whose results it will take from memory. */
const own = new Set<string>();

export function createExchange(settings: Settings): TemporaryFolder {
  const folder = temporaryFolder("cofhe-check-");
  writeFileSync(path.join(folder.path, SETTINGS), JSON.stringify(settings));
  own.add(folder.path);
  return folder;
}

/** A process that the tests have started may outlive the folder. */
export function readSettings(folder: string): Settings {
  const file = path.join(folder, SETTINGS);
  return existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as Settings) : {};
}

export function leaveResults(folder: string, results: Results): void {
  if (!own.has(folder) && existsSync(folder)) writeFileSync(path.join(folder, ownFile), serialize(results));
}

export function resultsIn(folder: string): Results[] {
  return readdirSync(folder)
    .filter((name) => name !== SETTINGS)
    .map((name) => deserialize(readFileSync(path.join(folder, name))) as Results);
}
