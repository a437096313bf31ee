import { inspect } from "../../check/engines/transactions/inspect";
import { factsOf, titleOf } from "../../check/facts/facts";
import { Privileges } from "../../check/facts/privileges";
import { Collector } from "../../check/model/collector";
import type { KnownCalls } from "../../check/model/grounds";
import { type Report, reportOf } from "../../check/report/report";
import { RULES } from "../../check/rules";
import { describeMinedRevert } from "../../errors/explain-revert";
import { type Block, receiptOf, targetOf, type Transaction } from "../../mocks/blocks/mined";
import type { Provider } from "../../mocks/rpc";
import { isSameAddress, ZK_VERIFIER_ADDRESS } from "../../protocol/addresses";
import { BlockReplay } from "../../replay/evm/block-replay";
import { Chain } from "../../replay/evm/chain";
import { reasonFor } from "../../replay/evm/not-replayed";
import { Names } from "../../replay/names";
import { ChainMemory } from "../../replay/recording/chain-memory";
import { Recorder } from "../../replay/recording/recorder";
import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import type { RefusedSend } from "../messages";
import { type Mentions, mentionsIn } from "./mentions";
import type { Period } from "./periods";

import type { Variables } from "./variables";

export const MOST_TRANSACTIONS = 200;

export interface LoggedTransaction {
  /** Never used again, whatever becomes of the chain. */
  id: number;
  title: string;
  from?: string;
  /** The contract that it called or created. */
  to?: string;
  mentions: Mentions;
  /** Absent if it reverted before it could be mined. */
  hash?: string;
  /** For one that was not mined, the last block before it. */
  block: number;
  /** Only for one that was not mined. */
  period?: Period;
  revert?: string;
  /** Why nothing is known of what it did. */
  gap?: string;
  /** What the checker makes of it alone. Absent if it touched no encrypted value. */
  report?: Report;
}

/** Replays each block, tells `variables` what it stored, and keeps the latest transactions. */
export class TransactionLog {
  /** Oldest first. */
  entries: LoggedTransaction[] = [];
  private count = 0;
  private lastBlock = 0;
  private refusals: Array<RefusedSend & { period: Period; after?: string }> = [];
  private readonly chain: Chain;
  private readonly memory = new ChainMemory();
  private readonly privileges: Privileges;
  private readonly calls: KnownCalls = {};

  constructor(
    private readonly project: ProjectPaths,
    provider: Provider,
    private readonly variables: Variables,
  ) {
    this.chain = new Chain(provider);
    this.privileges = new Privileges(this.memory.journal, projectSources(project));
  }

  /** @param isShown False for a block that later ones will push out of the log, and that only its variables need. */
  async addBlock(block: Block, isShown: boolean): Promise<void> {
    // The published clients register their inputs with a transaction.
    if (block.transactions.every(({ to }) => isSameAddress(to, ZK_VERIFIER_ADDRESS))) return;
    const replay = new BlockReplay(this.chain, block);
    const number = Number(block.number);
    const replayed: Array<[LoggedTransaction, commit: () => void]> = [];
    const entries: LoggedTransaction[] = [];
    this.memory.startBlock(number);
    for (const transaction of block.transactions) {
      const { hash, from, input } = transaction;
      const title = await titleOf(transaction, replay.state, projectSources(this.project));
      const parties = { from: from.toLowerCase(), to: targetOf(transaction).toLowerCase() };
      const mentions = mentionsIn([input, this.refusals.findLast((refusal) => refusal.hash === hash)?.data]);
      const entry: LoggedTransaction = { id: ++this.count, title, ...parties, mentions, hash, block: number };
      entries.push(entry);
      await this.replay(replay, transaction, entry, isShown).then(
        (commit) => commit && replayed.push([entry, commit]),
        (error: unknown) => (entry.gap = reasonFor(error)),
      );
    }

    try {
      if (replayed.length > 0) await replay.verify();
      for (const [, commit] of replayed) commit();
    } catch (error) {
      for (const [entry] of replayed) entry.gap = reasonFor(error);
      this.memory.forgetAfter(number - 1);
      this.memory.startBlock(number);
    }
    if (entries.some(({ gap }) => gap !== undefined)) this.variables.noteGap(number);
    this.lastBlock = number;
    if (isShown) this.keep(entries);
  }

  /** @param after The hash of the last transaction that was sent before it. */
  addRefusal(send: RefusedSend, period: Period, after?: string): void {
    this.refusals = [...this.refusals.slice(1 - MOST_TRANSACTIONS), { ...send, period, after }];
  }

  /** Logs those that were never mined, except any that came after a transaction that is still to be logged. */
  async logUnmined(isToCome: (hash: string) => boolean): Promise<void> {
    const unmined = this.refusals.filter(({ hash, after }) => hash === undefined && !(after && isToCome(after)));
    this.refusals = this.refusals.filter((refusal) => !unmined.includes(refusal));
    for (const { call, message, data, period } of unmined.filter(({ period }) => !period.isUndone)) {
      const title = call ? await new Names(this.project, this.chain.provider).call(call) : "A transaction";
      const parties = { from: call?.from?.toLowerCase(), to: call?.to?.toLowerCase() };
      const mentions = mentionsIn([call?.input, data]);
      const entry = { title, ...parties, mentions, block: this.lastBlock, period, revert: message };
      // Clients try an estimate again by themselves.
      const last = this.entries.at(-1);
      const isRepeat = last?.hash === undefined && last?.title === title && last.from === entry.from;
      if (!isRepeat || last.to !== entry.to || last.revert !== message || last.period?.isUndone)
        this.keep([{ id: ++this.count, ...entry }]);
    }
  }

  /** Gives the hashes of the transactions that it drops. */
  forgetAfter(block: number): string[] {
    const gone = this.entries.filter((entry) => entry.block > block);
    this.entries = this.entries.filter((entry) => entry.block <= block && !entry.period?.isUndone);
    this.memory.forgetAfter(block);
    this.lastBlock = Math.max(0, block);
    return gone.flatMap(({ hash }) => hash ?? []);
  }

  private keep(entries: LoggedTransaction[]): void {
    this.entries = [...this.entries, ...entries].slice(-MOST_TRANSACTIONS);
  }

  /** Gives what to do once the block's replay has been held to the chain, or nothing if it reverted. */
  private async replay(replay: BlockReplay, transaction: Transaction, entry: LoggedTransaction, isShown: boolean) {
    const { project, variables, privileges, memory } = this;
    const { provider } = this.chain;
    const sources = projectSources(project);
    const { grantees } = variables;
    const before = replay.state.fork();
    const receipt = await receiptOf(provider, transaction.hash);
    if (Number(receipt.status) === 0 && isShown) {
      const refusal = this.refusals.findLast(({ hash }) => hash === transaction.hash);
      entry.revert = refusal?.message ?? (await describeMinedRevert(project, provider, transaction.hash));
    }
    const recorder = await replay.run(transaction, receipt, (machine) => new Recorder(machine, sources, memory));
    if (recorder === undefined) return undefined;
    const recording = await recorder.finish();
    const logged = mentionsIn(receipt.logs.flatMap(({ topics, data }) => [...topics, data]));
    const grantedTo = recording.grants.flatMap(({ account }) => account ?? []);
    const { addresses, words } = entry.mentions;
    entry.mentions = {
      addresses: [
        ...new Set([...addresses, ...logged.addresses, ...grantedTo, ...recording.calls.map(({ address }) => address)]),
      ],
      words: [...new Set([...words, ...recording.values.keys()])],
    };
    const facts = await factsOf(recorder, recording, sources, grantees);
    entry.title = facts?.title ?? entry.title;

    // A finding's severity also depends on what other calls have been seen to do.
    const collector = new Collector();
    collector.results.calls = this.calls;
    const inspection = { rules: RULES, collector, journal: memory.journal, grantees, privileges };
    const collect = isShown && facts && (await inspect(facts, inspection, before));
    privileges.note(recorder);
    return () => {
      variables.note(entry.block, recording, facts);
      if (!collect) return;
      collect();
      entry.report = reportOf(collector.results, sources.files());
    };
  }
}
