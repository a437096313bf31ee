import type { Signer } from "ethers";
import type { SignerLike } from "../../client/viem/types";
import type { Ethers, Host } from "../host";
import { pluginError } from "../plugin-error";
import { adviseOnPlainInputs } from "../requests/plain-inputs";

/** The project's own ethers where it has hardhat-ethers, so that signers are of the kind that its tests hold. */
export async function ethersOf(host: Host): Promise<Ethers> {
  if (host.ethers !== undefined) return host.ethers;
  const provider = (await import("../../mocks/ethers-provider")).ethersProviderOver(host.provider);
  return { provider, getSigners: () => provider.listAccounts() };
}

/** An ethers signer for what the user gave, or for the network's first account. */
export async function signerFor(host: Host, given?: SignerLike | PromiseLike<SignerLike>): Promise<Signer> {
  // For tests that attach to their contracts, and deploy none.
  await adviseOnPlainInputs(host);
  const signerLike = await given;
  if (signerLike !== undefined && signerLike !== null)
    return (await import("../../client/viem/wallet-signer")).toSigner(signerLike);
  const [signer] = await (await ethersOf(host)).getSigners();
  if (signer !== undefined) return signer;
  throw pluginError(
    `The network "${host.network.name}" has no accounts. Pass a signer, or give it some (the presets read PRIVATE_KEY).`,
  );
}
