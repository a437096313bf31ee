import type { ClientOptions, CofheClient } from "../../client/client";
import type { SignerLike } from "../../client/viem/types";
import type { ExplainOptions } from "../../mocks/events/ancestry";
import type { MockContract, MockDescriptor } from "../../mocks/contracts";
import type { Trace, TransactionLike } from "../../mocks/events/trace";
import type { ConditionsLike } from "../../protocol/conditions";
import type { HandleLike } from "../../protocol/handle";
import type { Plaintext, PlaintextLike } from "../../protocol/plaintext";
import type * as Published from "../adapters/client-types";
import type { HHSignerInitializationParams } from "../adapters/cofhejs";
import type { AdjustableGasReceipt, GasBreakdown } from "../adapters/gas-breakdown";
import type { Result } from "../adapters/results";
import type { DeployMocksArgs } from "../networks/deployment";
import type {
  AccountLike,
  Accounts,
  ForAllInputsOptions,
  InferableRange,
  InvariantAccount,
  InvariantCalls,
  InvariantOptions,
  InvariantStep,
  InvariantValues,
} from "./assertions/types";

type Awaitable<T> = T | PromiseLike<T>;

export interface CofheMocks {
  /** The value behind a handle, whoever may read it. The zero handle is 0, and an unknown one throws. */
  getPlaintext(handle: HandleLike): Promise<bigint>;
  expectPlaintext(handle: HandleLike, value: PlaintextLike): Promise<void>;
  /**
   * Fails if it finds other encrypted inputs for the transactions so far that make the predicate return false or throw.
   * The values are as `unseal` gives them. Their types are bigints unless the predicate declares others.
   *
   * @example await mocks.expectForAllInputs([vault.held(), vault.owed()], ([held, owed]) => held === owed);
   */
  expectForAllInputs<Values extends readonly Plaintext[] = bigint[]>(
    handles: readonly HandleLike[],
    predicate: (values: Values) => unknown,
    options?: ForAllInputsOptions,
  ): Promise<void>;
  /**
   * Makes up calls from the chain's present state, and fails if the predicate returns false or throws after any of them.
   * The chain is left as it was.
   *
   * @param read Reads with the test's own contracts. Each handle in its result becomes its value.
   * @example
   * await mocks.expectInvariant(
   *   ({ accounts }) => ({ saved: accounts.map((a) => pool.saved(a)), held: usd.balanceOf(pool) }),
   *   ({ saved, held }) => sum(saved) <= held,
   * );
   */
  expectInvariant<const Read, Values = InvariantValues<Read>>(
    read: (state: { accounts: InvariantAccount[] }) => Read,
    predicate: (values: Values, step: InvariantStep<Values>) => unknown,
    options?: InvariantOptions,
  ): Promise<InvariantCalls>;
  /** Fails if the checker finds that a mined transaction breaks the rule with this name. */
  expectNoFinding(transaction: TransactionLike, rule: string): Promise<void>;
  /** Fails if the accounts can work the value out, from their own inputs and all that they may read. */
  expectSecretFrom(handle: HandleLike, accounts: Accounts): Promise<void>;
  /** The smallest and the largest value that fit all that the accounts know. */
  inferable(handle: HandleLike, accounts: Accounts): Promise<InferableRange>;
  /** Gives a value to a handle that came from a fork, or that is made up. With `public`, everyone may use and read it. */
  setPlaintext(handle: HandleLike, value: PlaintextLike, options?: { public?: boolean }): Promise<void>;
  /**
   * What a contract's state variable holds, even a private one. Keys, indexes and members' names follow its name.
   *
   * @example await mocks.getStored(market, "orders", 3n, "amount"); // the handle in orders[3].amount
   */
  getStored(contract: AccountLike, variable: string, ...path: Array<Awaitable<PlaintextLike>>): Promise<Plaintext>;
  /** Writes there, with no transaction. The value comes last. */
  setStored(contract: AccountLike, variable: string, ...pathAndValue: Array<Awaitable<PlaintextLike>>): Promise<void>;
  /** The network's signature of a handle's true value, whoever may read it. */
  signDecryption(handle: HandleLike): Promise<string>;
  /**
   * Makes clients' reads wait or fail, as they do on the network. It replaces the conditions so far, so `{}` ends them.
   *
   * @example await mocks.setConditions({ grantLag: 2, readDelay: 5 });
   */
  setConditions(conditions: ConditionsLike): Promise<void>;
  /** Prints the FHE operations of `run` under a heading, and gives its result. */
  withLogs<T>(name: string, run: () => T): Promise<Awaited<T>>;
  enableLogs(name?: string): Promise<void>;
  disableLogs(): Promise<void>;
  /** Installs the mocks if they are missing. It is safe to repeat. */
  deployMocks(options?: DeployMocksArgs): Promise<void>;
  /** For viem: `publicClient.readContract({ ...mocks.MockTaskManager, functionName, args })`. */
  MockTaskManager: MockDescriptor<"MockTaskManager">;
  MockACL: MockDescriptor<"ACL">;
  MockZkVerifier: MockDescriptor<"MockZkVerifier">;
  MockThresholdNetwork: MockDescriptor<"MockQueryDecrypter">;
  MockCoFHEAddressBook: MockDescriptor<"MockCoFHEAddressBook">;
  getMockTaskManager(): Promise<MockContract<"MockTaskManager">>;
  getMockACL(): Promise<MockContract<"ACL">>;
  getMockZkVerifier(): Promise<MockContract<"MockZkVerifier">>;
  getMockQueryDecrypter(): Promise<MockContract<"MockQueryDecrypter">>;
  /** The query decrypter, under the name that `@cofhe/sdk` has for it. */
  getMockThresholdNetwork(): Promise<MockContract<"MockQueryDecrypter">>;
  getMockCoFHEAddressBook(): Promise<MockContract<"MockCoFHEAddressBook">>;
  /** The plugins that this one replaces had a TestBed contract. This throws, and says so. */
  getTestBed(): Promise<never>;
  /** The FHE operations of a mined transaction. */
  trace(transaction: TransactionLike): Promise<Trace>;
  /** The tree of operations behind a handle, with values. */
  explain(handle: HandleLike, options?: ExplainOptions): Promise<string>;
}

/** The types of `@cofhe/sdk`, which declares them once for CommonJS and once for ES modules. */
export interface SdkTypes {
  inputConfig: Published.SdkInputConfig;
  config: Published.SdkConfig;
  client: Published.SdkClient;
  viemClients: Published.SdkViemClients;
}

export interface CofheRuntime<Sdk extends Record<keyof SdkTypes, unknown> = SdkTypes> {
  mocks: CofheMocks;
  /** The built-in client for an ethers signer or a viem wallet client; by default, the first. */
  client(signer?: Awaitable<SignerLike>, options?: ClientOptions): Promise<CofheClient>;

  /** The receipt's own gas: the mocks add none to subtract. */
  getAdjustedGasUsed(receipt: AdjustableGasReceipt | null): bigint;
  getAdjustedGasBreakdown(receipt: AdjustableGasReceipt | null): GasBreakdown;

  /** For `cofhejs`: initialises the project's copy for this signer. */
  initializeWithHardhatSigner(
    signer: SignerLike,
    params?: HHSignerInitializationParams,
  ): Promise<Result<Published.CofhejsPermit | undefined>>;
  isPermittedEnvironment(environment: string): boolean;
  expectResultSuccess<T>(result: Awaitable<Result<T>>): Promise<T>;
  /** `part` is looked for in the error's message and code. */
  expectResultError<T>(result: Awaitable<Result<T>>, part: string): Promise<void>;
  expectResultValue<T>(result: Awaitable<Result<T>>, value: T): Promise<T>;
  expectResultPartialValue<T>(result: Awaitable<Result<T>>, partial: Partial<T>): Promise<T>;

  /** For `@cofhe/sdk`: a config that registers mock inputs through this network's provider. */
  createConfig(config?: Partial<Sdk["inputConfig"]>): Promise<Sdk["config"]>;
  createClient(config: Sdk["config"]): Sdk["client"];
  hardhatSignerAdapter(signer: SignerLike): Promise<Sdk["viemClients"]>;
  connectWithHardhatSigner(client: Sdk["client"], signer: SignerLike): Promise<void>;
  /** A connected SDK client for the network in use, with a self permit and no artificial delays. */
  createClientWithBatteries(signer?: SignerLike): Promise<Sdk["client"]>;
}
