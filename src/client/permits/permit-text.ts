import { ZERO_ADDRESS } from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import { isAcp, type PermitTerms, signedTerms } from "../../protocol/permission";
import { isPlainObject } from "../../protocol/records";
import { messageOf, printable } from "../../protocol/text";
import { addressField, badField, bytesField, integerField, nameField, readTerms } from "../../protocol/permit-fields";
import type { Permit } from "./permit";

/** Version 2 is an ACP. The older kind of permit is still written as version 1. */
const FORMAT_VERSIONS = [1, 2];
const LONGEST_TEXT = 65_536;

/** What permit text holds. The published clients' exports have no `chainId` or `acl`. */
export interface ExportedPermit extends PermitTerms {
  name: string;
  type: "self" | "sharing";
  issuerSignature?: string;
  chainId?: number;
  acl?: string;
}

/** The fields of `@cofhe/sdk`'s export, so that it can import this, plus the version, chain and ACL. */
export function writePermitText(permit: Permit): string {
  // A self permit's signature lets its holder read, so it stays behind; importing signs anew.
  const signed = permit.type === "self" ? {} : { issuerSignature: permit.issuerSignature };
  const type = permit.type === "self" ? "self" : "sharing";
  const { name, chainId, acl } = permit;
  const version = isAcp(permit) ? 2 : 1;
  return JSON.stringify({ version, name, type, ...signedTerms(permit), ...signed, chainId, acl }, null, 2);
}

export function readPermitText(text: string | Uint8Array | object): ExportedPermit {
  const fields = text instanceof Uint8Array ? parse(decode(text)) : typeof text === "string" ? parse(text) : text;
  if (!isPlainObject(fields))
    throw new CofheError("InvalidPermit", "a permit is a JSON object, as permits.export writes it.");
  if (fields.version !== undefined && !FORMAT_VERSIONS.includes(Number(fields.version))) {
    throw badField("version", fields.version, "1 or 2; a later one needs a later release of this package");
  }

  const given = fields.type ?? "sharing";
  const type = typeof given === "string" ? given.trim().toLowerCase() : given;
  if (type !== "self" && type !== "sharing") throw badField("type", given, '"sharing" or "self"');
  const terms = readTerms(fields);
  if ((type === "self") !== (terms.recipient === ZERO_ADDRESS)) {
    throw badField(
      "recipient",
      fields.recipient,
      type === "self" ? "absent from a self permit" : "an account's address",
    );
  }
  return {
    name: nameField(fields),
    type,
    ...terms,
    issuerSignature: type === "sharing" ? bytesField(fields, "issuerSignature") : undefined,
    chainId: fields.chainId === undefined ? undefined : integerField(fields, "chainId", "a whole number"),
    acl: fields.acl === undefined ? undefined : addressField(fields, "acl"),
  };
}

/** A file's bytes. Windows PowerShell saves UTF-16; JSON starts with ASCII, so a zero byte gives it away too. */
function decode(bytes: Uint8Array): string {
  requireShort(bytes.length / 2);
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  try {
    return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8", { fatal: true }).decode(
      bytes,
    );
  } catch {
    throw new CofheError("InvalidPermit", "the permit file is neither UTF-8 nor UTF-16. Save it as UTF-8.");
  }
}

function parse(text: string): unknown {
  requireShort(text.length);
  try {
    // trim() takes a byte-order mark off too.
    return JSON.parse(text.trim());
  } catch (error) {
    throw new CofheError(
      "InvalidPermit",
      `the permit text is not valid JSON${placeOf(error, text.trim())}: ${printable(messageOf(error))}. Copy all of it again.`,
    );
  }
}

/** The last field that begins before the parser gave up. */
function placeOf(error: unknown, text: string): string {
  const message = messageOf(error);
  const position = /end of JSON/.test(message) ? text.length : Number(/position (\d+)/.exec(message)?.[1] ?? 0);
  const field = [...text.slice(0, position).matchAll(/"(\w{1,32})"\s*:/g)].at(-1)?.[1];
  return field === undefined ? "" : ` at "${field}"`;
}

function requireShort(length: number): void {
  if (length > LONGEST_TEXT)
    throw new CofheError("InvalidPermit", `permit text has at most ${LONGEST_TEXT} characters.`);
}
