import { getBytes, hashMessage, recoverAddress, type Result, solidityPackedKeccak256 } from "ethers";
import { findPlaintext } from "../mocks/reading/plaintexts";
import { rpc } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { isMadeFor, originOf } from "../protocol/input-handle";
import { runtimeName } from "../protocol/runtime-name";
import { type Diagnosis, type Incident, nameOf } from "./diagnosis";
import { findKnownAddress } from "./known-addresses";

type Client = "built-in" | "cofhejs" | "sdk";

/** For a refused `verifyInput`: who encrypted the input, and with which client. */
export async function diagnoseInput(incident: Incident, { input, sender }: Result): Promise<Diagnosis> {
  const { provider, failure } = incident;
  const chainId = Number(await rpc(provider, "eth_chainId"));
  const [verifier, caller] = await Promise.all([failure.caller, sender].map((address) => nameOf(incident, address)));
  const owner =
    originOf(input.ctHash) &&
    (await findKnownAddress(incident, (address) => isMadeFor(input.ctHash, { address, chainId })));
  const isOther = owner !== undefined && owner !== sender;
  const made = isOther
    ? `it was encrypted for ${await describeAccount(incident, owner)}`
    : "it was encrypted for another account or chain, or changed since";

  const isRelayed = (await codeAt(provider, sender)) !== "0x";
  const resend = isRelayed
    ? `Verify it in the contract that the user calls, and pass the handle on with FHE.allowTransient.`
    : `Send it from ${isOther ? owner : "the account that encrypted it"}, with contract.connect(signer).`;
  return {
    cause:
      `An input is bound to the msg.sender of the contract that verifies it. ${verifier.full} verified this one ` +
      `for the sender ${caller.full}, but ${made}.`,
    fix:
      `${resend}${reencryption(await clientOf(incident, input), sender, isRelayed)} ` +
      "To turn the check off, set cofhe.verifyInputs to false; the network always makes it.",
  };
}

/** `0x7099… (signer 1)` for one of the node's accounts. */
export async function describeAccount(incident: Incident, address: string): Promise<string> {
  const accounts = await rpc<string[]>(incident.provider, "eth_accounts");
  const index = accounts.findIndex((account) => account.toLowerCase() === address.toLowerCase());
  return index === -1 ? (await nameOf(incident, address)).full : `${address} (signer ${index})`;
}

function reencryption(client: Client, sender: string, isRelayed: boolean): string {
  if (client === "built-in") return ` Or encrypt it for that sender: client.encrypt(items, { sender: "${sender}" }).`;
  if (client === "sdk") return ` Or encrypt it for that sender: client.encryptInputs(items).setAccount("${sender}").`;
  // cofhejs encrypts only for an account that can sign.
  if (isRelayed) return "";
  return (
    " Or, as cofhejs encrypts for the account that it was last initialised with, call " +
    `await ${runtimeName()}.initializeWithHardhatSigner(signer) with the signer of ${sender} before cofhejs.encrypt.`
  );
}

async function clientOf(
  { provider, error }: Incident,
  { ctHash, securityZone, utype, signature }: Result,
): Promise<Client> {
  if (originOf(ctHash)?.client !== "published") return "built-in";
  const value = (await findPlaintext(provider, ctHash)) ?? 0n;
  // What cofhejs signs in mock mode, as in contracts/lib/Signatures.sol.
  const hash = solidityPackedKeccak256(["uint256", "int32", "uint8"], [value, securityZone, utype]);
  const digest = hashMessage(getBytes(hashMessage(getBytes(hash))));
  return recoverAddress(digest, signature) === error.args![1] ? "cofhejs" : "sdk";
}
