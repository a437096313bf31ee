import { getAddress, toBeHex } from "ethers";
import { codeAt, readSlot, writeSlot } from "../../mocks/storage";
import { CofheError } from "../../protocol/cofhe-error";
import type { Plaintext } from "../../protocol/plaintext";
import { show } from "../../protocol/text";
import { implementationOf } from "../../replay/proxies";
import { projectSources } from "../../sources/project-sources";
import { bitsFor, type NamedSlot, namedSlot } from "../../sources/storage/named-slot";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";
import { addressOf } from "./assertions/account";

export async function getStored(host: Host, contract: unknown, path: unknown[]): Promise<Plaintext> {
  const { address, slot, offset, type } = await locate(host, contract, await Promise.all(path));
  const word = await readSlot(mocksProvider(host), slot, address);
  const bits = BigInt.asUintN(8 * type.bytes, word >> BigInt(8 * offset));
  if (type.form === "address") return getAddress(toBeHex(bits, 20));
  if (type.form === "bytes") return toBeHex(bits, type.bytes);
  return type.form === "bool" ? bits !== 0n : type.form === "signed" ? BigInt.asIntN(8 * type.bytes, bits) : bits;
}

export async function setStored(host: Host, contract: unknown, pathAndValue: unknown[]): Promise<void> {
  const given = await Promise.all(pathAndValue);
  const provider = mocksProvider(host);
  const { address, slot, offset, type } = await locate(host, contract, given.slice(0, -1));
  const shift = BigInt(8 * offset);
  const others = (await readSlot(provider, slot, address)) & ~(BigInt.asUintN(8 * type.bytes, -1n) << shift);
  await writeSlot(provider, slot, others | (bitsFor(type, given.at(-1)) << shift), address);
}

async function locate(host: Host, contract: unknown, path: unknown[]): Promise<NamedSlot & { address: string }> {
  const provider = mocksProvider(host);
  const address = await addressOf(contract);
  if (address === undefined)
    throw new CofheError("InvalidArguments", `${show(contract)} is not a contract or its address.`);
  const code = projectSources(host).recognise(await codeAt(provider, await implementationOf(provider, address)));
  if (code === undefined)
    throw new CofheError(
      "InvalidArguments",
      `there is no contract of this project at ${address}, so its variables are not known.`,
    );
  return { address, ...namedSlot(code.contract.storage, path) };
}
