import type { TransactionReceipt } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { quantity, rpc } from "../../mocks/rpc";
import { readBytes32 } from "../../protocol/bytes32";
import { show } from "../../protocol/text";
import { isDevelopmentChain } from "../networks";
import { pluginError } from "../plugin-error";

/** The funded account of Fhenix's own local stack, a well-known development key. */
const DEFAULT_FUNDER_KEY = "0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659";
const ETHER = 10n ** 18n;

/** Sends `amount` ether from the funder, whose balance is first topped up where the chain allows that. */
export async function localcofheFundAccount(
  hre: HardhatRuntimeEnvironment,
  toAddress: string,
  amount = "10",
): Promise<TransactionReceipt> {
  const { ethers, network } = hre;
  const to = await requireAddress(toAddress);
  if (!/^\d+(\.\d{1,18})?$/.test(String(amount).trim()))
    throw pluginError(`The amount is ${show(amount)}, and must be ether, such as "10".`);
  const value = ethers.parseEther(String(amount).trim());
  const key = readBytes32(process.env.FUNDER_PRIVATE_KEY?.trim() || DEFAULT_FUNDER_KEY);
  if (key === undefined) throw pluginError("FUNDER_PRIVATE_KEY must be 64 hex digits, with or without 0x.");

  const funder = new ethers.Wallet(key, ethers.provider);
  if (await isDevelopmentChain(hre)) {
    const balance = await ethers.provider.getBalance(funder);
    await rpc(network.provider, "hardhat_setBalance", funder.address, quantity(balance + value + ETHER));
  } else if (network.name !== "localcofhe") {
    throw pluginError(`The faucet serves localcofhe and development chains, and "${network.name}" is neither.`);
  }
  return (await (await funder.sendTransaction({ to, value })).wait())!;
}

/** Funds an account that holds less than 1 ether. */
export async function localcofheFundWalletIfNeeded(
  hre: HardhatRuntimeEnvironment,
  walletAddress: string,
): Promise<void> {
  const address = await requireAddress(walletAddress);
  if ((await hre.ethers.provider.getBalance(address)) < ETHER) await localcofheFundAccount(hre, address);
}

async function requireAddress(given: string): Promise<string> {
  const address = (await import("../../protocol/plaintext")).readAddress(given);
  if (address === undefined)
    throw pluginError(`${show(given)} is not an address: 0x and 40 hex digits, with a valid checksum.`);
  return address;
}
