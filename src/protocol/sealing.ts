import { decodeBase64, encodeBase64, getBytes, hexlify, toBeHex, toBigInt } from "ethers";
import nacl from "tweetnacl";
import { readBytes32 } from "./bytes32";
import { CofheError } from "./cofhe-error";
import { readUint256 } from "./handle";
import { isObject } from "./records";
import { show } from "./text";

/** X25519 keys, each `0x` and 64 hex digits. */
export interface SealingKeyPair {
  publicKey: string;
  privateKey: string;
}

/** A NaCl box of a big-endian value, with the field names that the threshold network uses. */
export interface Sealed {
  data: Uint8Array;
  public_key: Uint8Array;
  nonce: Uint8Array;
}

const WALLET_VERSION = "x25519-xsalsa20-poly1305";

/** The form that a wallet's `eth_decrypt` reads. The last three fields are base64. */
export interface WalletSealed {
  version: typeof WALLET_VERSION;
  nonce: string;
  ephemPublicKey: string;
  ciphertext: string;
}

export function generateSealingKeyPair(): SealingKeyPair {
  const { publicKey, secretKey } = nacl.box.keyPair();
  return { publicKey: hexlify(publicKey), privateKey: hexlify(secretKey) };
}

/**
 * Encrypts a value so that only the holder of `publicKey`'s private key can read it.
 *
 * @example
 * const keys = generateSealingKeyPair();
 * openSealed(seal(5n, keys.publicKey), keys.privateKey); // 5n
 */
export function seal(value: bigint | number, publicKey: string): Sealed {
  const number = readUint256(value);
  if (number === undefined)
    throw failure(`${show(value)} cannot be sealed: it is not a whole number of at most 256 bits.`);
  const ephemeral = nacl.box.keyPair();
  const nonce = nacl.randomBytes(nacl.box.nonceLength);
  const data = nacl.box(getBytes(toBeHex(number)), nonce, keyBytes(publicKey, "public"), ephemeral.secretKey);
  return { data, public_key: ephemeral.publicKey, nonce };
}

/** Opens a sealed value in either form. */
export function openSealed(sealed: Sealed | WalletSealed | string, privateKey: string): bigint {
  const box = typeof sealed === "string" || "version" in sealed ? fromWalletForm(sealed) : sealed;
  const [data, nonce, sender] = [box.data, box.nonce, box.public_key].map((bytes) => Uint8Array.from(bytes ?? []));
  if (nonce.length !== nacl.box.nonceLength || sender.length !== nacl.box.publicKeyLength) {
    throw failure("a sealed value needs a nonce of 24 bytes and a public key of 32.");
  }
  const opened = nacl.box.open(data, nonce, sender, keyBytes(privateKey, "private"));
  if (opened === null)
    throw failure("this key does not open the value: it was sealed to another key, or changed since.");
  return toBigInt(opened);
}

export function toWalletForm({ data, public_key, nonce }: Sealed): WalletSealed {
  return {
    version: WALLET_VERSION,
    nonce: encodeBase64(nonce),
    ephemPublicKey: encodeBase64(public_key),
    ciphertext: encodeBase64(data),
  };
}

/** Takes the wallet form as an object or as JSON text. */
export function fromWalletForm(input: WalletSealed | string): Sealed {
  let form: unknown = input;
  try {
    if (typeof input === "string") form = JSON.parse(input.trim());
  } catch {
    throw failure("the sealed text is not JSON.");
  }
  if (!isObject(form) || form.version !== WALLET_VERSION) throw failure(`"version" must be "${WALLET_VERSION}".`);
  const bytes = (field: string): Uint8Array => {
    const text = form[field];
    if (typeof text !== "string" || !/^[A-Za-z0-9+/]+={0,2}$/.test(text)) throw failure(`"${field}" must be base64.`);
    return decodeBase64(text);
  };
  return { data: bytes("ciphertext"), public_key: bytes("ephemPublicKey"), nonce: bytes("nonce") };
}

function keyBytes(key: string, kind: string): Uint8Array {
  const hex = readBytes32(key);
  if (hex === undefined) throw failure(`the ${kind} key must be 64 hex digits.`);
  return getBytes(hex);
}

function failure(detail: string): CofheError {
  return new CofheError("SealingFailed", detail);
}
