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
import { Machine } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { Op } from "../../replay/evm/opcodes";
import { mayBePrecompile } from "../../replay/evm/precompiles";
import { selectorOf, TASK_MANAGER } from "../../replay/recording/task-manager";
import type { ProjectSources } from "../../sources/project-sources";
import type { ForgeConfig } from "../forge";
import { type Arena, isDeployment, type TracedCall, VM } from "../trace";
import { type Cheats, copyOf, hasEffect } from "./cheatcodes";
import { firstBlockOf } from "./genesis";
import { INSTALLED, TASK_MANAGER_CODE } from "./installed";
import { codesFor } from "./mocked-calls";
import { TestState } from "./test-state";
import { Testers } from "./testers";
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
  changed: Set<string>;
}

/** A call that has been checked, with the means to run it again. */
export interface MinedCall {
  block: Block;
  height: number;
  replay(): TracedReplay;
}

const REQUEST_DECRYPTION = selectorOf("createDecryptTask(uint256,address)");
/** Creates the code in its data, with the word before that as the salt, and gives the address. */
const CREATE2_DEPLOYER = "0x602036038060205f375f35905f34f5806016575f5ffd5b5f526014600cf3";

const NEEDS_NO_ISOLATION =
  "the test passes only because isolate is off. This call uses what an earlier one left in transient storage, such as " +
  "access to a handle, and on the network that ends with each transaction. Set isolate = true in foundry.toml";

const GAS = quantity(2 ** 30);

let count = 0;

/** The chain of one test contract, on which each call from its code to another contract is a transaction. */
export class TestChain {
  readonly state = new TestState();
  readonly offline: OfflineChain;
  readonly cheats: Cheats;
  readonly sources: ProjectSources;

  readonly testers: Testers;
  /** Under `--explore`. */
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

    const cheats = (this.cheats = {
      block: firstBlockOf(config),
      chainId: genesis.chainId,
      gasPrice: BigInt(config.gas_price ?? 0),
      origin: config.tx_origin,
      pranks: new Map(),
      mocks: [],
    });
    // A test may change the id at any time.
    this.offline = Object.assign(new OfflineChain(genesis), { id: async () => cheats.chainId });
    this.checker = new ChainChecker(this.offline, sources, collector, exploration, genesis);
    this.testers = new Testers(this.state, sources);
    this.testers.add(testContract);
    for (const account of new Set([testContract, config.sender]))
      this.state.addBalance(account, BigInt(config.initial_balance));
    this.state.setCode(VM, "0x00");
    this.state.setCode(config.create2_deployer, CREATE2_DEPLOYER);
    this.state.changed.clear();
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

  /** Checks a call that has succeeded. Tells whether that has changed the state just as the call did under forge. */
  async mine(subtree: Arena, sender: string, carried: Carried): Promise<boolean> {
    const { state, testers } = this;
    const calls = subtree.map(({ trace }) => trace);
    for (const { address, data, output, success } of calls)
      if (mayBePrecompile(address) && success) this.offline.answers.set(address + data, output);
    const recent = new Map([...carried.all].filter(([key]) => carried.recent.has(key)));
    const plain = await this.transactionOf(calls[0], sender);
    // Code that is put in place may have been given a nonce, and no contract can be created where there is one.
    const nonce = plain.contractAddress === undefined ? 0n : await state.nonce(plain.contractAddress);
    state.addNonce(calls[0].address, -nonce);
    const replay = await this.check(subtree, plain, recent, carried.all);
    state.addNonce(calls[0].address, nonce);
    this.hasMissed ||= replay === undefined;
    if (replay === undefined) return false;

    const [machine] = replay.replayed;
    const { transaction } = machine.surroundings;
    const { to, transientStorage = new Map() } = transaction;
    if (transientStorage.size > recent.size)
      this.following.collector.addWarning(await titleOf(transaction, replay.state, this.sources), NEEDS_NO_ISOLATION);
    testers.noteTransaction(calls, machine.originals.keys());
    const seesOrigin = machine.lookedAt.has(Op.ORIGIN) && carried.origin !== sender;
    if (seesOrigin || calls.some((call) => this.goesOtherwiseAsTransaction(call))) return false;

    const changed = new Set(state.changed);
    replay.state.applyTo(state);
    state.changed = changed;
    state.addNonce(sender, -1n);
    if (to === null && !isDeployment(calls[0])) state.addNonce(calls[0].address, -1n);
    for (const [key, word] of machine.transient) {
      state.journal.set(carried.all, key, word);
      if (word !== transientStorage.get(key)) carried.recent.add(key);
    }
    return true;
  }

  /** For a test's own FHE call without `isolate`, which is no transaction to check, and may need that all the same. */
  async tryAlone({ address, data }: TracedCall, sender: string, { surroundings }: Machine): Promise<void> {
    const machine = new Machine(this.state.view(new Map()), surroundings);
    const call = { kind: "call", address, sender, value: 0n, gas: Number(GAS), isStatic: false } as const;
    const { ok } = await machine.call(address, { ...call, input: MarkedBytes.fromHex(data) });
    if (!ok) this.following.collector.addWarning("An FHE call in the test itself", NEEDS_NO_ISOLATION);
  }

  /** An empty transaction, so that made-up calls meet the time and the storage that a test has set after its last. */
  async mineChanges(): Promise<void> {
    const { testContract: address, cheats, mined } = this;
    const { timestamp, number } = mined.at(-1)?.block ?? cheats.block;
    const isLater = timestamp !== cheats.block.timestamp || number !== cheats.block.number;
    if (!this.following.exploration || (!isLater && this.placed().length === 0)) return;
    const trace: TracedCall = {
      depth: 0,
      success: true,
      caller: address,
      address,
      kind: "CALL",
      value: "0x0",
      data: "0x",
      output: "0x",
    };
    await this.check(
      [{ trace, idx: 0, children: [], logs: [], ordering: [] }],
      await this.transactionOf(trace, address),
      new Map(),
      new Map(),
    );
  }

  async end(): Promise<void> {
    await this.following.exploration?.finishTrials();
    this.checker.rewound(-1);
  }

  snapshot(): Snapshot {
    const { state, height, cheats } = this;
    return { checkpoint: state.journal.checkpoint(), height, cheats: copyOf(cheats), changed: new Set(state.changed) };
  }

  /** For the end of a test. */
  async goBackTo({ checkpoint, height, cheats, changed }: Snapshot): Promise<void> {
    await this.following.exploration?.finishTrials();
    this.checker.rewound(height);
    this.state.journal.revertTo(checkpoint);
    this.state.changed = new Set(changed);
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

  /**
   * Tries a call as a user would send it, and then with more and more of what it had from the test.
   * @param recent The part of `all` transient storage that the test contract's present call has written.
   */
  private async check(
    subtree: Arena,
    plain: Transaction,
    recent: Map<string, bigint>,
    all: Map<string, bigint>,
  ): Promise<TracedReplay | undefined> {
    const { state, cheats } = this;
    const { gasPrice } = cheats;
    const asItIs = codesFor(cheats.mocks, (address) => state.peekCode(address));
    const placed = [...this.placed(), ...asItIs.keys()];
    state.changed = new Set(cheats.mocks.map(({ address }) => address));
    if (plain.contractAddress !== undefined) asItIs.set(plain.contractAddress, "0x");
    const withUsers = new Map([...this.testers.usersIn(subtree).map((each) => [each, "0x"] as const), ...asItIs]);
    const storages = [undefined, ...(recent.size > 0 ? [recent] : []), ...(all.size > recent.size ? [all] : [])];
    const tries = storages.flatMap((storage) => [withUsers, asItIs].map((codes) => ({ codes, storage })));

    const height = ++this.height;
    for (const [index, { codes, storage }] of tries.entries()) {
      const block = {
        ...cheats.block,
        hash: plain.hash,
        transactions: [{ ...plain, transientStorage: storage && new Map(storage) }],
      };
      const before = state.view(codes);
      const replayOn = (): TracedReplay =>
        new TracedReplay(this.offline, block, before.fork(), height, subtree, gasPrice);
      const replay = replayOn();
      if (this.following.exploration) {
        replay.placed.push(...placed);
        for (const address of placed) await before.code(address);
        for (const key of state.slotsOf(placed)) await before.load(key);
      }
      await this.checker.mined(replay, index === tries.length - 1);
      if (!replay.isFaithful) continue;
      if (this.following.exploration) this.mined.push({ block, height, replay: replayOn });
      return replay;
    }
    return undefined;
  }

  /** The contracts that have been changed since the last transaction, as by `vm.store` or `vm.etch`. */
  private placed(): string[] {
    const { state, testers } = this;
    return [...state.changed].filter(
      (each) => each !== VM && !INSTALLED.has(each) && !testers.present.has(each) && state.peekCode(each) !== "0x",
    );
  }

  /** The mock's proxy does more for a test's own calls, and for a decryption that is asked for without `isolate`. */
  private goesOtherwiseAsTransaction({ address, caller, data }: TracedCall): boolean {
    if (address === VM) return hasEffect(data);
    return this.testers.present.has(address) || (caller !== TASK_MANAGER && data.startsWith(REQUEST_DECRYPTION));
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
