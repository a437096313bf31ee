import { CODE } from "../../../generated/code";
import type { Block, Transaction } from "../../../mocks/blocks/mined";
import { SETTINGS_SLOTS } from "../../../mocks/install/settings";
import { MOCKS } from "../../../mocks/names";
import { rpc } from "../../../mocks/rpc";
import { codeAt, readSlot } from "../../../mocks/storage";
import type { BlockReplay } from "../../../replay/evm/block-replay";
import type { Chain } from "../../../replay/evm/chain";
import { slotKey } from "../../../replay/evm/state";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import type { Code, Genesis, LoggedBlock, TestEnd } from "../../model/test-end";

/** The blocks of one test, and of the hooks before it. */
interface TestBlocks {
  blocks: LoggedBlock[];
  contracts: Set<string>;
  tests: string[];
  /** Set after a block that could not be replayed, and so may have changed anything. */
  gapAt?: number;
}

export const MOCK_PLACES = new Set(MOCKS.map(([, address]) => address.toLowerCase()));
/** By `slotKey`: where the task manager has its settings. */
export const SETTINGS_KEYS = SETTINGS_SLOTS.map((slot) => slotKey(TASK_MANAGER, slot));

/** Notes one chain's blocks, so that the end of any test can be brought back when all have run. */
export class BlockLog {
  private groups: TestBlocks[] = [];
  private current?: TestBlocks;
  /** The height of the first block since the last group that could not be replayed. */
  private gapAt?: number;
  private readonly heights = new WeakMap<LoggedBlock, number>();
  private readonly codes = new Map<string, Code>();

  constructor(
    private readonly chain: Chain,
    private genesis?: Genesis,
  ) {
    chain.answers = new Map();
  }

  /** For a block that has been replayed and verified. */
  async note({ block, height, state, replayed, placed, isFaithful }: BlockReplay): Promise<void> {
    const answers = this.chain.answers!;
    this.chain.answers = new Map();
    if (!isFaithful) {
      this.current = undefined;
      this.gapAt ??= height;
    }
    if (!isFaithful || replayed.length === 0) return;
    this.genesis ??= await this.readGenesis();
    if (this.current === undefined)
      this.groups.push((this.current = { blocks: [], contracts: new Set(), tests: [], gapAt: this.gapAt }));
    this.gapAt = undefined;

    const { storage, balances, nonces } = state.reads;
    const codes = new Map<string, Code>();
    for (const [address, hex] of state.reads.codes) if (hex !== "0x") codes.set(address, this.codeOf(hex));
    const contracts = [...replayed.flatMap(({ warm }) => [...warm]), ...placed].filter(
      (address) => !MOCK_PLACES.has(address) && (state.peekCode(address) ?? "0x") !== "0x",
    );
    for (const address of contracts) this.current.contracts.add(address);
    const transactions = replayed.map(({ surroundings: { transaction, gasPrice } }) => ({
      transaction: this.trimmed(transaction),
      gasPrice,
    }));
    const { blocks, tests } = this.current;
    blocks.push({
      header: trimmedHeader(block),
      transactions,
      codes,
      storage,
      balances,
      nonces,
      answers,
      contracts,
      placed,
      tests,
    });
    this.heights.set(blocks.at(-1)!, height);
  }

  /** Ends what has been noted since the last such call, if anything has. */
  endTest(): TestEnd | undefined {
    const { current, genesis } = this;
    if (current === undefined) return undefined;
    this.current = undefined;
    const groups = this.groupsBehind(current);
    const blocks = groups.flatMap((group) => group.blocks);
    return { genesis: genesis!, blocks, tests: current.tests, firstTests: groups[0].tests };
  }

  /** @param last The height of the last block that is left, or −1 after a reset. */
  rewind(last: number): void {
    if (last < 0) this.genesis = undefined;
    for (let group = this.groups.at(-1); group !== undefined; group = this.groups.at(-1)) {
      group.blocks = group.blocks.filter((block) => this.heights.get(block)! <= last);
      if (group.blocks.length > 0) break;
      this.groups.pop();
      this.gapAt = group.gapAt ?? this.gapAt;
    }
    if (this.gapAt !== undefined && this.gapAt > last) this.gapAt = undefined;
  }

  /** Tests that each deploy their own contracts have nothing to do with each other. */
  private groupsBehind(last: TestBlocks): TestBlocks[] {
    const found = [last];
    const contracts = new Set(last.contracts);
    for (let index = this.groups.length - 2; index >= 0 && this.groups[index + 1].gapAt === undefined; index--) {
      const group = this.groups[index];
      if (![...group.contracts].some((address) => contracts.has(address))) continue;
      found.push(group);
      for (const address of group.contracts) contracts.add(address);
    }
    return found.reverse();
  }

  private async readGenesis(): Promise<Genesis> {
    const { chain } = this;
    const codes = new Map<string, Code>();
    const storage = new Map<string, bigint>();
    for (const address of MOCK_PLACES) codes.set(address, this.codeOf(await codeAt(chain.provider, address)));
    // The first test may have put a stub there, which later tests do not meet.
    codes.set(TASK_MANAGER, this.codeOf(CODE.MockTaskManager));
    for (const slot of SETTINGS_SLOTS) storage.set(slotKey(TASK_MANAGER, slot), await readSlot(chain.provider, slot));
    const accounts = (await rpc<string[]>(chain.provider, "eth_accounts")).map((account) => account.toLowerCase());
    const features = { osaka: await chain.has("osaka"), unlimitedCode: await chain.has("unlimitedCode") };
    return { chainId: await chain.id(), features, accounts, codes, storage };
  }

  private trimmed(transaction: Transaction): Transaction {
    const { hash, blockNumber, from, to, value, gas, nonce, accessList, authorizationList, blobVersionedHashes } =
      transaction;
    const input = to ? transaction.input : this.codeOf(transaction.input).hex;
    return {
      hash,
      blockNumber,
      from,
      to,
      input,
      value,
      gas,
      nonce,
      accessList,
      authorizationList,
      blobVersionedHashes,
      contractAddress: transaction.contractAddress,
      transientStorage: transaction.transientStorage,
    };
  }

  private codeOf(hex: string): Code {
    return this.codes.get(hex) ?? this.codes.set(hex, { hex }).get(hex)!;
  }
}

function trimmedHeader(block: Block): Block {
  const { number, hash, stateRoot, miner, timestamp, mixHash, gasLimit, gasUsed } = block;
  const { baseFeePerGas, excessBlobGas, requestsHash } = block;
  const later = { baseFeePerGas, excessBlobGas, requestsHash };
  return { number, hash, stateRoot, miner, timestamp, mixHash, gasLimit, gasUsed, ...later, transactions: [] };
}
