import type { MockContract, MockDescriptor } from "../mocks/contracts";
import { MOCK_ADDRESSES, type MockName } from "../mocks/names";
import { isPermittedCofheEnvironment } from "./adapters/cofhejs-environments";
import { gasBreakdownOf } from "./adapters/gas-breakdown";
import * as results from "./adapters/results";
import { deployMocks } from "./deployment";
import type { Host } from "./host";
import { mocksProvider } from "./networks";
import { pluginError } from "./plugin-error";
import { loadFile } from "./project-packages";
import type { CofheMocks, CofheRuntime } from "./runtime-types";

const accounts = (): typeof import("./accounts") => loadFile(require.resolve("./accounts"));
const advice = (): typeof import("./advice") => loadFile(require.resolve("./advice"));
const cofhejs = (): typeof import("./adapters/cofhejs") => loadFile(require.resolve("./adapters/cofhejs"));
const sdk = (): typeof import("./adapters/sdk") => loadFile(require.resolve("./adapters/sdk"));

/** `hre.cofhe`. Each member loads what it needs when it is called. */
export function createRuntime(host: Host): CofheRuntime {
  return {
    mocks: createMocks(host),
    client: async (signer, options) => {
      const provider = mocksProvider(host);
      const [{ createClient }, { abiFinder }] = await Promise.all([
        import("../client/client"),
        import("./artifact-index"),
      ]);
      const account = await accounts().signerFor(host, signer);
      const connected =
        account.provider === null ? account.connect((await accounts().ethersOf(host)).provider) : account;
      const findAbi = abiFinder(host.artifacts, provider);
      const own = {
        provider,
        findAbi,
        advise: advice().accessAdviser(host, provider),
        parameterClass: host.ethers?.ParamType,
      };
      return createClient(connected, { ...own, ...options });
    },

    getAdjustedGasUsed: (receipt) => gasBreakdownOf(receipt).adjustedGasUsed,
    getAdjustedGasBreakdown: gasBreakdownOf,

    initializeWithHardhatSigner: async (signer, params) =>
      cofhejs().cofhejs_initializeWithHardhatSigner(host, await accounts().signerFor(host, signer), params),
    isPermittedEnvironment: (environment) => isPermittedCofheEnvironment(host, environment),
    expectResultSuccess: async (result) => results.expectResultSuccess(await result),
    expectResultError: async (result, part) => results.expectResultError(await result, part),
    expectResultValue: async (result, value) => results.expectResultValue(await result, value),
    expectResultPartialValue: async (result, partial) => results.expectResultPartialValue(await result, partial),

    createConfig: (config) => sdk().createConfig(host, config),
    createClient: (config) => sdk().createClient(host, config),
    hardhatSignerAdapter: async (signer) => sdk().hardhatSignerAdapter(host, await accounts().signerFor(host, signer)),
    connectWithHardhatSigner: async (client, signer) =>
      sdk().connectWithHardhatSigner(host, client, await accounts().signerFor(host, signer)),
    createClientWithBatteries: async (signer) =>
      sdk().createClientWithBatteries(host, await accounts().signerFor(host, signer)),
  };
}

function createMocks(host: Host): CofheMocks {
  const plaintexts = (): Promise<typeof import("../mocks/plaintexts")> => import("../mocks/plaintexts");
  const logs = (): Promise<typeof import("../mocks/logs")> => import("../mocks/logs");
  const contract = async <Name extends MockName>(name: Name): Promise<MockContract<Name>> => {
    await (await import("../mocks/presence")).requireMocks(mocksProvider(host));
    const ethers = await accounts().ethersOf(host);
    const [signer] = await ethers.getSigners();
    return (await import("../mocks/contracts")).mockContract(name, signer ?? ethers.provider);
  };

  return {
    getPlaintext: async (handle) => (await plaintexts()).getPlaintext(mocksProvider(host), handle),
    expectPlaintext: async (handle, value) => (await plaintexts()).expectPlaintext(mocksProvider(host), handle, value),
    setPlaintext: async (handle, value) => (await plaintexts()).setPlaintext(mocksProvider(host), handle, value),
    withLogs: async <T>(name: string, run: () => T): Promise<Awaited<T>> =>
      await (await logs()).withLogs(mocksProvider(host), name, run),
    enableLogs: async (name) => void (await (await logs()).enableLogs(mocksProvider(host), name)),
    disableLogs: async () => (await logs()).disableLogs(mocksProvider(host)),
    deployMocks: (options) => deployMocks(host, options),
    MockTaskManager: descriptor("MockTaskManager"),
    MockACL: descriptor("ACL"),
    MockZkVerifier: descriptor("MockZkVerifier"),
    MockThresholdNetwork: descriptor("MockQueryDecrypter"),
    getMockTaskManager: () => contract("MockTaskManager"),
    getMockACL: () => contract("ACL"),
    getMockZkVerifier: () => contract("MockZkVerifier"),
    getMockQueryDecrypter: () => contract("MockQueryDecrypter"),
    getMockThresholdNetwork: () => contract("MockQueryDecrypter"),
    getMockCoFHEAddressBook: () => contract("MockCoFHEAddressBook"),
    getTestBed: async () => {
      throw pluginError(
        "There is no TestBed contract. Deploy a contract of your own, or store a value with mocks.setPlaintext(handle, value).",
      );
    },
    trace: async (transaction) => advice().traceInProject(host, mocksProvider(host), transaction),
    explain: async (handle, options) => {
      const { formatAncestry } = await import("../mocks/ancestry");
      return formatAncestry(await advice().ancestryInProject(host, mocksProvider(host), handle, options));
    },
  };
}

function descriptor<Name extends MockName>(name: Name): MockDescriptor<Name> {
  return {
    address: MOCK_ADDRESSES[name] as `0x${string}`,
    get abi() {
      return loadFile<typeof import("../generated/abi")>(require.resolve("../generated/abi")).ABI[name];
    },
  };
}
