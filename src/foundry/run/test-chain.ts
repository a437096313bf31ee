import { MOCK_PLACES } from "../../check/engines/calls/block-log";
import { OfflineChain } from "../../check/engines/calls/world/offline-chain";
import { titleOf } from "../../check/facts/facts";
import type { Collector } from "../../check/model/collector";
import type { Genesis } from "../../check/model/test-end";
import { ChainChecker } from "../../check/run/chain-checker";
import type { Exploration } from "../../check/run/exploration";
import { CODE } from "../../generated/code";
import type { Block, Transaction } from "../../mocks/blocks/mined";
import { quantity } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { Op } from "../../replay/evm/opcodes";
import { mayBePrecompile } from "../../replay/evm/precompiles";
import { decodeTaskCall } from "../../replay/recording/task-calls";
import { selectorOf, TASK_MANAGER } from "../../replay/recording/task-manager";
import { isOfTests } from "../../sources/compiled-code";
import type { ProjectSources } from "../../sources/project-sources";
import type { ForgeConfig } from "../forge";
import { type Arena, isDeployment, type TracedCall, VM } from "../trace";
import { type Cheats, copyOf, hasEffect } from "./cheatcodes";
import { codesFor } from "./mocked-calls";
import { TASK_MANAGER_CODE, TestState } from "./test-state";
import { TracedReplay } from "./traced-replay";

/** What all the tests of a run share. */
export interface Following {
  config: ForgeConfig;
  sources: ProjectSources;
  collector: Collector;
  exploration?: Exploration;
  /** A function's name by its selector, or else that selector. */
  nameOf(selector: string): string;
}

/** What a call has from the test around it, and a transaction would not. */
export interface Carried {
  /** Transient storage, and the keys in it that the test contract's present call has written. */
  all: Map<string, bigint>;
  recent: Set<string>;
  origin: string;
}

export interface Snapshot {
  checkpoint: number;
  height: number;
  cheats: Cheats;
}

/** A call that has been checked, with the means to run it again. */
export interface MinedCall {
  block: Block;
  height: number;
  replay(): TracedReplay;
}

/** As in contracts/lib/Addresses.sol. */
const FORK_SCOUT = toAddress(0x5009n);
const REQUEST_DECRYPTION = selectorOf("createDecryptTask(uint256,address)");
/** Creates the code in its data, with the word before that as the salt, and gives the address. */
const CREATE2_DEPLOYER = "0x602036038060205f375f35905f34f5806016575f5ffd5b5f526014600cf3";

const NEEDS_NO_ISOLATION =
  "the test passes only because isolate is off. The call uses what an earlier one left in transient storage, such as " +
  "access to a handle, and on the network that ends with each transaction. Set isolate = true in foundry.toml";

const GAS = quantity(2 ** 30);

let count = 0;

/** The chain of one test contract, on which each call from its code to another contract is a transaction. */
export class TestChain {
  readonly state = new TestState();
  readonly offline: OfflineChain;
  readonly cheats: Cheats;
  readonly sources: ProjectSources;
  readonly isolates: boolean;
  /** The test contract, and those that it has made which use cheatcodes, as a handler does. */
  readonly testers = new Set<string>();
  /** By `slotKey`: what their own code has stored since this was last emptied. */
  readonly storedByTests = new Set<string>();
  mined: MinedCall[] = [];
  /** Set once a transaction could not be checked. */
  hasMissed = false;
  private readonly checker: ChainChecker;
  private readonly snapshots = new Map<string, Snapshot>();
  private height = 0;

  constructor(
    private readonly following: Following,
    genesis: Genesis,
    readonly testContract: string,
  ) {
    const { config, sources, collector, exploration } = following;
    this.sources = sources;
    this.isolates = config.isolate;
    const cheats = (this.cheats = {
      block: firstBlockOf(config),
      chainId: genesis.chainId,
      origin: config.tx_origin,
      pranks: new Map(),
      mocks: [],
    });
    this.offline = Object.assign(new OfflineChain(genesis), { id: async () => cheats.chainId });
    this.checker = new ChainChecker(this.offline, sources, collector, exploration, genesis);
    this.testers.add(testContract);
    for (const account of new Set([testContract, config.sender]))
      this.state.addBalance(account, BigInt(config.initial_balance));
    this.state.setCode(VM, "0x00");
    this.state.setCode(config.create2_deployer, CREATE2_DEPLOYER);
  }

  /** Whether the tests have set up another package's mocks, or a stub. */
  get hasOtherMocks(): boolean {
    return (
      this.state.peekCode(TASK_MANAGER) !== "0x" && this.state.peekCode(TASK_MANAGER_CODE) !== CODE.MockTaskManager
    );
  }

  nameOf(selector: string): string {
    return this.following.nameOf(selector);
  }

  noteStore(key: string): void {
    if (this.testers.has(key.slice(0, 42))) this.storedByTests.add(key);
  }

  /** Any other call is a part of the test, and the calls that it makes may be transactions. */
  isTransaction(subtree: Arena): boolean {
    const [{ trace }] = subtree;
    const { address, data } = trace;
    if (this.testers.has(address) || mayBePrecompile(address) || this.isMocked(trace)) return false;
    // What a test computes by itself is its own affair, as are the mocks' helpers.
    if (address === TASK_MANAGER) return decodeTaskCall(MarkedBytes.fromHex(data))?.kind === "readings";
    if (MOCK_PLACES.has(address)) return false;
    const cheatcodes = cheatcodesIn(subtree);
    if (cheatcodes.length === 0) return true;
    if (this.isTestCode(trace) || cheatcodes.some(({ caller }) => caller === address)) this.testers.add(address);
    return !this.testers.has(address);
  }

  /** Checks a call that has succeeded. Tells whether that has changed the state just as the call did under forge. */
  async mine(subtree: Arena, sender: string, carried: Carried): Promise<boolean> {
    const { state, cheats, testers } = this;
    const calls = subtree.map(({ trace }) => trace);
    for (const { address, data, output, success } of calls)
      if (mayBePrecompile(address) && success) this.offline.answers.set(address + data, output);
    const mocks = codesFor(cheats.mocks, (address) => state.peekCode(address));
    // A test stands for a user, and so has no code unless a contract calls it.
    const users = [...testers].filter(
      (each) => !subtree.some(({ trace, logs }) => trace.address === each && (trace.data !== "0x" || logs.length > 0)),
    );
    const plain = await this.transactionOf(calls[0], sender);
    if (plain.contractAddress !== undefined) mocks.set(plain.contractAddress, "0x");
    const withUsers = new Map([...users.map((each) => [each, "0x"] as const), ...mocks]);
    const recent = new Map([...carried.all].filter(([key]) => carried.recent.has(key)));
    const tries = [
      { codes: withUsers },
      ...(recent.size > 0 ? [{ codes: withUsers, transientStorage: recent }] : []),
      { codes: mocks, transientStorage: recent },
      ...(carried.all.size > recent.size
        ? [withUsers, mocks].map((codes) => ({ codes, transientStorage: new Map(carried.all) }))
        : []),
    ];

    const height = ++this.height;
    for (const [index, { codes, transientStorage }] of tries.entries()) {
      const transaction = { ...plain, transientStorage };
      const block = { ...cheats.block, hash: plain.hash, transactions: [transaction] };
      const before = state.view(codes);
      const replayOn = (): TracedReplay => new TracedReplay(this.offline, block, before.fork(), height, subtree);
      const replay = replayOn();
      await this.checker.mined(replay, index === tries.length - 1);
      if (!replay.isFaithful) continue;
      if (transientStorage !== undefined && transientStorage.size > recent.size)
        this.following.collector.addNotChecked(
          await titleOf(transaction, replay.state, this.sources),
          NEEDS_NO_ISOLATION,
        );
      if (this.following.exploration) this.mined.push({ block, height, replay: replayOn });

      const [machine] = replay.replayed;
      // So does a handler that needs no cheatcode.
      const callsOn = calls.some(
        ({ kind, caller, address }) => kind === "CALL" && caller === plain.to && address !== TASK_MANAGER,
      );
      if (callsOn && this.isTestCode(calls[0]))
        for (const key of machine.originals.keys()) if (key.startsWith(plain.to!)) this.storedByTests.add(key);
      const seesOrigin = machine.lookedAt.has(Op.ORIGIN) && carried.origin !== sender;
      if (seesOrigin || calls.some((call) => this.goesOtherwiseAsTransaction(call))) return false;
      replay.state.applyTo(state);
      state.addNonce(sender, -1n);
      if (plain.to === null && !isDeployment(calls[0])) state.addNonce(calls[0].address, -1n);
      for (const [key, word] of machine.transient) {
        state.journal.set(carried.all, key, word);
        if (word !== transientStorage?.get(key)) carried.recent.add(key);
      }
      return true;
    }
    this.hasMissed = true;
    return false;
  }

  async end(): Promise<void> {
    await this.following.exploration?.finishTrials();
    this.checker.rewound(-1);
  }

  snapshot(): Snapshot {
    return { checkpoint: this.state.journal.checkpoint(), height: this.height, cheats: copyOf(this.cheats) };
  }

  /** For the end of a test. */
  async goBackTo({ checkpoint, height, cheats }: Snapshot): Promise<void> {
    await this.following.exploration?.finishTrials();
    this.checker.rewound(height);
    this.state.journal.revertTo(checkpoint);
    this.mined = this.mined.filter((each) => each.height <= height);
    this.offline.answers = new Map();
    Object.assign(this.cheats, { expected: undefined }, copyOf(cheats));
    for (const [id, later] of this.snapshots) if (later.checkpoint > checkpoint) this.snapshots.delete(id);
  }

  takeSnapshot(id: string): void {
    this.snapshots.set(id, this.snapshot());
  }

  /** For a test's own snapshot, which leaves its pranks and mocks as they are. */
  async restore(id: string): Promise<void> {
    const snapshot = this.snapshots.get(id);
    if (snapshot === undefined)
      throw new NotReplayed(
        "it goes forward to a snapshot after going back to an earlier one, which the checker does not model",
      );
    const { block, chainId } = snapshot.cheats;
    await this.goBackTo({ ...snapshot, cheats: { ...this.cheats, block, chainId } });
  }

  private isTestCode(trace: TracedCall): boolean {
    const { sources, state } = this;
    const code = isDeployment(trace)
      ? sources.recognise(trace.data, "creation")
      : sources.recognise(state.peekCode(trace.address));
    return code !== undefined && isOfTests(code.contract);
  }

  private isMocked({ address, data }: TracedCall): boolean {
    return this.cheats.mocks.some((mock) => mock.address === address && data.startsWith(mock.data));
  }

  /** The mock's proxy does more for a test's own calls, and for a decryption that is asked for without `isolate`. */
  private goesOtherwiseAsTransaction({ address, caller, data }: TracedCall): boolean {
    if (address === VM) return hasEffect(data);
    return this.testers.has(address) || (caller !== TASK_MANAGER && data.startsWith(REQUEST_DECRYPTION));
  }

  private async transactionOf(trace: TracedCall, from: string): Promise<Transaction> {
    const { address, data, value } = trace;
    const { number: blockNumber } = this.cheats.block;
    const nonce = quantity(await this.state.nonce(from));
    const sent = { hash: toWord(BigInt(++count)), blockNumber, from, input: data, value, gas: GAS, nonce };
    if (isDeployment(trace)) return { ...sent, to: null, contractAddress: address };
    // forge-std's `deployCodeTo` puts a contract's creation code at an address, and calls that.
    const code = this.state.peekCode(address);
    const isPlaced = data === "0x" && code !== "0x" && this.sources.recognise(code, "creation") !== undefined;
    return isPlaced ? { ...sent, to: null, input: code, contractAddress: address } : { ...sent, to: address };
  }
}

function firstBlockOf(config: ForgeConfig): Block {
  const numbers = [
    config.block_number,
    config.block_timestamp,
    config.block_gas_limit ?? config.gas_limit,
    config.block_base_fee_per_gas,
  ];
  const [number, timestamp, gasLimit, baseFeePerGas] = numbers.map((each) => quantity(BigInt(each)));
  const { block_coinbase: miner, block_prevrandao: mixHash } = config;
  const blank = { hash: toWord(0n), stateRoot: toWord(0n), gasUsed: "0x0", transactions: [] };
  const requestsHash = config.evm_version === "cancun" ? undefined : toWord(0n);
  return { ...blank, number, timestamp, gasLimit, baseFeePerGas, miner, mixHash, requestsHash };
}

/** Other than those that the mocks use. */
export function cheatcodesIn(subtree: Arena): TracedCall[] {
  return subtree
    .map(({ trace }) => trace)
    .filter(({ address, caller }) => address === VM && caller !== TASK_MANAGER && caller !== FORK_SCOUT);
}
