import type { Signer } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type { MockContract } from "../mocks/contracts";
import type { MockName } from "../mocks/names";
import * as cofhejs from "./adapters/cofhejs";
import * as results from "./adapters/results";
import * as sdk from "./adapters/sdk";
import { deployMocks } from "./deployment";
import { mocksProvider } from "./networks";
import { pluginError } from "./plugin-error";
import type { CofheMocks, CofheRuntime } from "./runtime-types";

/** `hre.cofhe`. Each member loads what it needs when it is called. */
export function createRuntime(hre: HardhatRuntimeEnvironment): CofheRuntime {
  return {
    mocks: createMocks(hre),
    client: async (signer, options) => {
      const provider = mocksProvider(hre);
      const [{ createClient }, { abiFinder }] = await Promise.all([
        import("../client/client"),
        import("./artifact-index"),
      ]);
      const account = (await signer) ?? (await firstSigner(hre));
      const connected = account.provider === null ? account.connect(hre.ethers.provider) : account;
      return createClient(connected, { provider, findAbi: abiFinder(hre.artifacts, provider), ...options });
    },

    initializeWithHardhatSigner: (signer, params) => cofhejs.cofhejs_initializeWithHardhatSigner(hre, signer, params),
    isPermittedEnvironment: (environment) => cofhejs.isPermittedCofheEnvironment(hre, environment),
    expectResultSuccess: async (result) => results.expectResultSuccess(await result),
    expectResultError: async (result, part) => results.expectResultError(await result, part),
    expectResultValue: async (result, value) => results.expectResultValue(await result, value),
    expectResultPartialValue: async (result, partial) => results.expectResultPartialValue(await result, partial),

    createConfig: (config) => sdk.createConfig(hre, config),
    createClient: (config) => sdk.createClient(hre, config),
    hardhatSignerAdapter: (signer) => sdk.hardhatSignerAdapter(hre, signer),
    connectWithHardhatSigner: (client, signer) => sdk.connectWithHardhatSigner(hre, client, signer),
    createClientWithBatteries: async (signer) => sdk.createClientWithBatteries(hre, signer ?? (await firstSigner(hre))),
  };
}

function createMocks(hre: HardhatRuntimeEnvironment): CofheMocks {
  const plaintexts = (): Promise<typeof import("../mocks/plaintexts")> => import("../mocks/plaintexts");
  const logs = (): Promise<typeof import("../mocks/logs")> => import("../mocks/logs");
  const contract = async <Name extends MockName>(name: Name): Promise<MockContract<Name>> => {
    await (await import("../mocks/presence")).requireMocks(mocksProvider(hre));
    const [signer] = await hre.ethers.getSigners();
    return (await import("../mocks/contracts")).mockContract(name, signer ?? hre.ethers.provider);
  };

  return {
    getPlaintext: async (handle) => (await plaintexts()).getPlaintext(mocksProvider(hre), handle),
    expectPlaintext: async (handle, value) => (await plaintexts()).expectPlaintext(mocksProvider(hre), handle, value),
    setPlaintext: async (handle, value) => (await plaintexts()).setPlaintext(mocksProvider(hre), handle, value),
    withLogs: async <T>(name: string, run: () => T): Promise<Awaited<T>> =>
      await (await logs()).withLogs(mocksProvider(hre), name, run),
    enableLogs: async (name) => void (await (await logs()).enableLogs(mocksProvider(hre), name)),
    disableLogs: async () => (await logs()).disableLogs(mocksProvider(hre)),
    deployMocks: (options) => deployMocks(hre, options),
    getMockTaskManager: () => contract("MockTaskManager"),
    getMockACL: () => contract("ACL"),
    getMockZkVerifier: () => contract("MockZkVerifier"),
    getMockQueryDecrypter: () => contract("MockQueryDecrypter"),
    getMockThresholdNetwork: () => contract("MockQueryDecrypter"),
    trace: async (transaction) => (await import("../mocks/trace")).trace(mocksProvider(hre), transaction),
    explain: async (handle, options) => {
      const { ancestry, formatAncestry } = await import("../mocks/ancestry");
      return formatAncestry(await ancestry(mocksProvider(hre), handle, options));
    },
  };
}

async function firstSigner(hre: HardhatRuntimeEnvironment): Promise<Signer> {
  const [signer] = await hre.ethers.getSigners();
  if (signer !== undefined) return signer;
  throw pluginError(
    `The network "${hre.network.name}" has no accounts. Pass a signer, or give it some (the presets read PRIVATE_KEY).`,
  );
}
