import { type BytesLike, Contract, ContractFactory, ethers, resolveAddress, type Signer } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { pluginError } from "../../runtime/plugin-error";
import { linkedBytecode } from "./linking";
import { DirectProvider } from "./provider";
import type { Abi, FactoryOptions, OwnEthers, SignerOrOptions } from "./types";

/** `hre.ethers` for a project without hardhat-ethers. test/hardhat2/own-ethers.test.js holds it to that plugin. */
export function createEthers({ network, artifacts }: HardhatRuntimeEnvironment): typeof ethers & OwnEthers {
  const provider = new DirectProvider(network.provider);
  // A network with no accounts can still be read.
  const runnerFor = async (signer?: Signer) => signer ?? (await provider.listAccounts())[0] ?? provider;
  const factoryOf = async (abi: Abi, bytecode: BytesLike, signer?: Signer) =>
    new ContractFactory<unknown[], Contract>(abi, bytecode, await runnerFor(signer));

  const own: OwnEthers = {
    provider,
    getSigners: () => provider.listAccounts(),
    getSigner: (address) => provider.getSigner(address),
    async getImpersonatedSigner(address) {
      await provider.send("hardhat_impersonateAccount", [address]);
      return provider.getSigner(address);
    },

    async getContractFactory(nameOrAbi: string | Abi, second?: BytesLike | Signer | FactoryOptions, signer?: Signer) {
      if (typeof nameOrAbi !== "string") return factoryOf(nameOrAbi, second as BytesLike, signer);
      return own.getContractFactoryFromArtifact(await artifacts.readArtifact(nameOrAbi), second as FactoryOptions);
    },
    async getContractFactoryFromArtifact(artifact, given) {
      if (artifact.bytecode === "0x")
        throw pluginError(
          `${artifact.contractName} is abstract, so it cannot be deployed. To call one, use getContractAt.`,
        );
      const { signer, libraries } = optionsOf(given);
      return factoryOf(artifact.abi, await linkedBytecode(artifact, libraries), signer);
    },

    async getContractAt(nameOrAbi, address, signer) {
      const abi = typeof nameOrAbi === "string" ? (await artifacts.readArtifact(nameOrAbi)).abi : nameOrAbi;
      const target = typeof address === "string" ? address : await resolveAddress(address);
      return new Contract(target, abi, await runnerFor(signer));
    },
    getContractAtFromArtifact: ({ abi }, address, signer) => own.getContractAt(abi, address, signer),

    async deployContract(name: string, second?: unknown[] | SignerOrOptions, third?: SignerOrOptions) {
      const [args, given] = Array.isArray(second) ? [second, third] : [[], second];
      const { signer, libraries, ...overrides } = optionsOf(given);
      return (await own.getContractFactory(name, { signer, libraries })).deploy(...args, overrides);
    },
  };
  return { ...ethers, ...own };
}

function optionsOf(given: SignerOrOptions = {}): FactoryOptions {
  return "getAddress" in given ? { signer: given } : given;
}
