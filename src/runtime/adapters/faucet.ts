import type { TransactionReceipt } from "ethers";
import { requireMined } from "../../mocks/blocks/mining";
import { quantity, rpc } from "../../mocks/rpc";
import { readBytes32 } from "../../protocol/bytes32";
import { show } from "../../protocol/text";
import { ethersOf } from "../api/accounts";
import type { Host } from "../host";
import { isDevelopmentChain } from "../networks/development-chains";
import { pluginError } from "../plugin-error";

/** The funded account of Fhenix's own local stack, a well-known development key. */
const DEFAULT_FUNDER_KEY = "0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659";
const ETHER = 10n ** 18n;

/** Sends `amount` ether from the funder, whose balance is first topped up where the chain allows that. */
export async function localcofheFundAccount(host: Host, toAddress: string, amount = "10"): Promise<TransactionReceipt> {
  const { network } = host;
  const [{ parseEther, Wallet }, { provider }] = await Promise.all([import("ethers"), ethersOf(host)]);
  const to = await requireAddress(toAddress);
  if (!/^\d+(\.\d{1,18})?$/.test(String(amount).trim()))
    throw pluginError(`The amount is ${show(amount)}, and must be ether, such as "10".`);
  const value = parseEther(String(amount).trim());
  const key = readBytes32(process.env.FUNDER_PRIVATE_KEY?.trim() || DEFAULT_FUNDER_KEY);
  if (key === undefined) throw pluginError("FUNDER_PRIVATE_KEY must be 64 hex digits, with or without 0x.");

  const funder = new Wallet(key, provider);
  if (await isDevelopmentChain(host)) {
    const balance = await provider.getBalance(funder);
    await rpc(host.provider, "hardhat_setBalance", funder.address, quantity(balance + value + ETHER));
  } else if (network.name !== "localcofhe") {
    throw pluginError(`The faucet serves localcofhe and development chains, and "${network.name}" is neither.`);
  }
  const { hash } = await funder.sendTransaction({ to, value });
  await requireMined(host.provider, hash);
  return (await provider.getTransactionReceipt(hash))!;
}

/** Funds an account that holds less than 1 ether. */
export async function localcofheFundWalletIfNeeded(host: Host, walletAddress: string): Promise<void> {
  const address = await requireAddress(walletAddress);
  if (BigInt(await rpc(host.provider, "eth_getBalance", address, "latest")) < ETHER)
    await localcofheFundAccount(host, address);
}

async function requireAddress(given: string): Promise<string> {
  const address = (await import("../../protocol/plaintext")).readAddress(given);
  if (address === undefined)
    throw pluginError(`${show(given)} is not an address: 0x and 40 hex digits, with a valid checksum.`);
  return address;
}
