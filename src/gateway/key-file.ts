import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isObject } from "../protocol/records";
import { messageOf } from "../protocol/text";
import { GatewayError } from "./gateway-error";
import type { Keys } from "./tfhe-jobs";

// The file is one line of JSON, then the parts in this order.
const FORMAT_VERSION = 1;
const TFHE_VERSION = "1.5.3";
const PARTS = ["clientKey", "compressedPublicKey", "crs"] as const;

export const SDK_KEY_CACHE = "~/.cofhesdk/cofhesdk-keys-v2.json";

export function keyFilePath(): string {
  const home = os.homedir();
  const byPlatform: Partial<Record<string, string>> = {
    darwin: path.join(home, "Library", "Caches"),
    win32: process.env.LOCALAPPDATA,
  };
  const cache = process.env.XDG_CACHE_HOME || byPlatform[process.platform] || path.join(home, ".cache");
  return path.join(cache, "hardhat-cofhe", `gateway-keys-v${FORMAT_VERSION}.bin`);
}

/** Undefined only if there is no file. A damaged one is never replaced: clients may hold its public half. */
export function readKeyFile(file: string): Keys | undefined {
  if (!fs.existsSync(file)) return undefined;
  try {
    return parse(fs.readFileSync(file));
  } catch (error) {
    throw new GatewayError(
      `The key file ${file} is damaged or unreadable: ${messageOf(error)}. Remove it to have new keys made, ` +
        `and remove ${SDK_KEY_CACHE} too, where the SDK keeps the old ones.`,
    );
  }
}

/** Fails now, and not after the keys have been made, if they could not be kept. */
export function prepareKeyFolder(file: string): void {
  const folder = path.dirname(file);
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw new GatewayError(
      `The keys cannot be kept in ${folder}: ${messageOf(error)}. Set XDG_CACHE_HOME to a folder that you can write.`,
    );
  }
}

/** The file appears whole or not at all. If another process wrote one first, that one stays. */
export function writeKeyFile(file: string, keys: Keys): void {
  const body = Buffer.concat(PARTS.map((part) => keys[part]));
  const sizes = Object.fromEntries(PARTS.map((part) => [part, keys[part].length]));
  const header = JSON.stringify({ version: FORMAT_VERSION, tfhe: TFHE_VERSION, sizes, sha256: digest(body) });
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, Buffer.concat([Buffer.from(`${header}\n`), body]), { mode: 0o600, flush: true });
    try {
      fs.linkSync(temporary, file);
    } catch {
      // Either the file exists, or this file system has no links.
      if (!fs.existsSync(file)) fs.renameSync(temporary, file);
    }
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function parse(bytes: Buffer): Keys {
  const bodyStart = bytes.indexOf("\n") + 1;
  let header: unknown;
  try {
    header = JSON.parse(bytes.toString("utf8", 0, bodyStart));
  } catch {
    // The parser's own message would quote the binary content.
    throw new Error("it does not start with a header");
  }
  if (!isObject(header) || header.version !== FORMAT_VERSION)
    throw new Error(`it is not of format version ${FORMAT_VERSION}`);
  if (header.sha256 !== digest(bytes.subarray(bodyStart))) throw new Error("its checksum does not match");

  let offset = bodyStart;
  const sizes = isObject(header.sizes) ? header.sizes : {};
  const parts = PARTS.map((part) => [part, new Uint8Array(bytes.subarray(offset, (offset += Number(sizes[part]))))]);
  if (offset !== bytes.length) throw new Error("its sizes do not add up");
  return Object.fromEntries(parts) as Keys;
}

function digest(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}
