import { decodeBase64, encodeBase64, getBytes, hexlify, toBeHex, toBigInt, toUtf8Bytes } from "ethers";
import nacl from "tweetnacl";
import { readBytes32 } from "./bytes32";
import { CofheError } from "./cofhe-error";
import { bitsOf, type FheTypes } from "./fhe-types";
import { readUint256, toWord } from "./handle";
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
const TEXT_LENGTH = 66;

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
  return box(getBytes(toBeHex(sealable(value))), publicKey);
}

/** As the network seals: in all the bytes of the type, so that the box's length says nothing of the value. */
export function sealAs(type: FheTypes, value: bigint, publicKey: string): Sealed {
  return box(getBytes(toBeHex(value, Math.ceil(bitsOf(type) / 8))), publicKey);
}

/**
 * Seals a value as text, which is all that a wallet's `eth_decrypt` can give back: `0x` and 64 hex digits.
 *
 * @example
 * const sealed = sealForWallet(200n, await ethereum.request({ method: "eth_getEncryptionPublicKey", params: [account] }));
 * BigInt(await ethereum.request({ method: "eth_decrypt", params: [JSON.stringify(sealed), account] })); // 200n
 */
export function sealForWallet(value: bigint | number, publicKey: string): WalletSealed {
  return toWalletForm(box(toUtf8Bytes(toWord(sealable(value))), publicKey));
}

/** Opens a sealed value in either form. */
export function openSealed(sealed: Sealed | WalletSealed | string, privateKey: string): bigint {
  const parts = typeof sealed === "string" || "version" in sealed ? fromWalletForm(sealed) : sealed;
  const [data, nonce, sender] = [parts.data, parts.nonce, parts.public_key].map((bytes) =>
    Uint8Array.from(bytes ?? []),
  );
  if (nonce.length !== nacl.box.nonceLength || sender.length !== nacl.box.publicKeyLength) {
    throw failure("a sealed value needs a nonce of 24 bytes and a public key of 32.");
  }
  const opened = nacl.box.open(data, nonce, sender, keyBytes(privateKey, "private"));
  if (opened === null)
    throw failure("this key does not open the value: it was sealed to another key, or changed since.");
  // No value takes more than 32 bytes, so the two contents cannot be mistaken for each other.
  const text = String.fromCharCode(...opened.subarray(0, TEXT_LENGTH + 1));
  return /^0x[0-9a-f]{64}$/.test(text) ? BigInt(text) : toBigInt(opened);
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

function sealable(value: unknown): bigint {
  const number = readUint256(value);
  if (number !== undefined) return number;
  throw failure(`${show(value)} cannot be sealed: it is not a whole number of at most 256 bits.`);
}

function box(content: Uint8Array, publicKey: string): Sealed {
  const ephemeral = nacl.box.keyPair();
  const nonce = nacl.randomBytes(nacl.box.nonceLength);
  const data = nacl.box(content, nonce, keyBytes(publicKey, "public"), ephemeral.secretKey);
  return { data, public_key: ephemeral.publicKey, nonce };
}

/** A wallet gives its public key in base64. */
function keyBytes(key: string, kind: string): Uint8Array {
  const hex = readBytes32(key);
  if (hex !== undefined) return getBytes(hex);
  if (typeof key === "string" && /^[A-Za-z0-9+/]{43}=?$/.test(key.trim()))
    return decodeBase64(key.trim().padEnd(44, "="));
  throw failure(`the ${kind} key must be 64 hex digits, or 32 bytes in base64.`);
}

function failure(detail: string): CofheError {
  return new CofheError("SealingFailed", detail);
}
