import { looksLikeAddress } from "../../../../sources/storage/slot-path";
import { Machine, toAddress } from "../../../../replay/evm/machine";
import { MarkedBytes } from "../../../../replay/evm/marked-bytes";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import type { CompiledContract } from "../../../../sources/compiled-code";
import type { ProjectSources } from "../../../../sources/project-sources";
import { leavesOf } from "../../../facts/abi/calls";
import { type Entrance, entrancesOf } from "../../../facts/abi/functions";
import { digits } from "./signatures";
import type { Branches } from "./branches";
import type { ClosedState } from "./offline-state";
import { Tracer } from "./tracer";
import type { Sent } from "./execution";

/** A contract's code, at the address where it is to be called. */
export interface Target {
  address: string;
  contract: CompiledContract;
}

/** It has ether, has deployed nothing, and no other account's call names it. */
export const STRANGER = `0x${"57a9".repeat(10)}`;
/** Another address of the stranger's, which only receives. */
export const ACCOMPLICE = `0x${"acc0".repeat(10)}`;

/** For a chain that has too few accounts of its own. */
const SPARE_ACCOUNTS = ["a11c", "b0b0", "ca40", "da5e"].map((part) => `0x${part.repeat(10)}`);
const FEWEST_ACCOUNTS = 3;
const NEAR = 12;
/** No contract has this function, so only a proxy does anything with it. */
const PROBE = MarkedBytes.fromHex("0xc0f4e000");

/** Who is there in a world: its contracts, its accounts, and which of those stand above the others. */
export class Cast {
  // The state's journal undoes all of these.
  private readonly all: Target[] = [];
  private readonly byAddress = new Map<string, CompiledContract[]>();
  private readonly instances = new Map<CompiledContract, string[]>();
  /** Indexes into `all`. */
  private readonly places = new Map<string, number>();
  /** The code that proxies pass calls on to, and the addresses at which a test called a contract. */
  private readonly implementations = new Set<CompiledContract>();
  private readonly entered = new Set<string>();
  private readonly seen = new Set<string>();
  private readonly appointed = new Set<string>();

  constructor(
    private readonly state: ClosedState,
    private readonly chainAccounts: string[],
    private readonly sources: ProjectSources,
    private readonly branches: Branches,
  ) {}

  /** Each contract, through its proxy where it has one. */
  get targets(): Target[] {
    return this.all.filter((target) => this.isEntered(target));
  }

  instancesOf(contract: CompiledContract): string[] {
    return (this.instances.get(contract) ?? []).filter((address) => this.isEntered({ address, contract }));
  }

  /** The contracts that were deployed around the same time as this one, or else last. */
  near(address?: string): string[] {
    const at = this.places.get(address ?? "") ?? this.all.length;
    const around = this.all.slice(Math.max(0, at - NEAR), at + NEAR);
    return around.filter((target) => this.isEntered(target)).map((target) => target.address);
  }

  /** Those that the tests used, the first deployer first, and others if they are few. */
  get accounts(): string[] {
    return this.seen.size >= FEWEST_ACCOUNTS
      ? [...this.seen]
      : [...this.seen, ...this.unused()].slice(0, FEWEST_ACCOUNTS);
  }

  /** An account that has done nothing yet. */
  get newcomer(): string | undefined {
    return this.unused()[0];
  }

  isAccount(address: string): boolean {
    return this.seen.has(address);
  }

  /** Whether it has been given a role or an approval. */
  hasStanding(account: string): boolean {
    return this.appointed.has(account);
  }

  /** The contract that acts at an address: behind a proxy, not the proxy. */
  contractAt(address: string): CompiledContract | undefined {
    return this.byAddress.get(address)?.at(-1);
  }

  /** @param delegate The code that the call was passed on to, if it was. */
  entranceAt(address: string, selector: string, delegate?: string): Entrance | undefined {
    const behind = delegate === undefined ? undefined : this.sources.recognise(delegate)?.contract;
    const contracts = behind ? [behind] : (this.byAddress.get(address) ?? []);
    return contracts.flatMap(entrancesOf).find((entrance) => entrance.selector === selector);
  }

  async note({ transaction, call, trace, isMadeUp }: Sent): Promise<void> {
    const { state } = this;
    for (const address of trace.created) {
      this.add(address, await state.code(address));
      this.addProxy(address, await this.delegateOf(address, trace.machine));
    }
    for (const [address, code] of trace.delegates) this.addProxy(address, code);

    const from = transaction.from.toLowerCase();
    if (from === STRANGER) return;
    const words = call
      ? leavesOf(call.args).flatMap((leaf) => ("word" in leaf && leaf.shape.type === "address" ? leaf.word : []))
      : [];
    // A deployment's arguments end its data.
    if (!transaction.to)
      words.push(...this.chainAccounts.filter((each) => transaction.input.includes(each.slice(2))).map(BigInt));
    for (const address of [from, ...words.filter(looksLikeAddress).map(toAddress)])
      if (!this.seen.has(address) && (await state.code(address)) === "0x") state.journal.add(this.seen, address);
    if (isMadeUp) return;
    if (transaction.to) state.journal.add(this.entered, transaction.to.toLowerCase());
    await this.noteStandings(from, trace, !transaction.to || call?.entrance.initializes !== undefined);
  }

  private isEntered({ address, contract }: Target): boolean {
    return !this.implementations.has(contract) || this.entered.has(address);
  }

  private unused(): string[] {
    return [...this.chainAccounts, ...SPARE_ACCOUNTS].filter((account) => !this.seen.has(account));
  }

  private add(address: string, code: string): CompiledContract | undefined {
    const contract = this.sources.recognise(code)?.contract;
    const known = this.byAddress.get(address) ?? [];
    if (contract === undefined || known.includes(contract)) return contract;
    const { journal } = this.state;
    journal.set(this.byAddress, address, [...known, contract]);
    journal.set(this.instances, contract, [...(this.instances.get(contract) ?? []), address]);
    journal.set(this.places, address, this.all.length);
    journal.append(this.all, { address, contract });
    return contract;
  }

  private addProxy(address: string, code?: string): void {
    // A contract that calls itself this way, as for a multicall, is no proxy.
    const own = this.byAddress.get(address)?.[0];
    const contract = code === undefined ? undefined : this.add(address, code);
    if (contract === undefined || contract === own) return;
    this.state.journal.add(this.implementations, contract);
    this.state.journal.add(this.entered, address);
  }

  private async delegateOf(address: string, { surroundings }: Machine): Promise<string | undefined> {
    const { journal } = this.state;
    const machine = new Machine(this.state, surroundings);
    const checkpoint = journal.checkpoint();
    const trace = (machine.observer = new Tracer(machine, this.branches));
    const message = { address, sender: STRANGER, value: 0n, gas: 200_000, isStatic: true, input: PROBE };
    try {
      await machine.call(address, { ...message, kind: "call" });
    } catch (error) {
      if (!(error instanceof NotReplayed)) throw error;
    }
    journal.revertTo(checkpoint);
    return trace.delegates.get(address);
  }

  /** An account has standing if another has stored its address, set a flag under it, or let it act for itself. */
  private async noteStandings(from: string, { writes, paths, created }: Tracer, isSetUp: boolean): Promise<void> {
    const { state } = this;
    const others = [...this.seen].filter((account) => isSetUp || account !== from);
    const appoint = (test: (account: string) => boolean): void =>
      others.filter(test).forEach((account) => state.journal.add(this.appointed, account));
    for (const write of writes.values()) {
      const { word } = write;
      if (word === 0n || state.plaintextOf(word) !== undefined) continue;
      const { keys } = paths.of(write);
      const isGiven = word === 1n || keys.includes(BigInt(from));
      appoint(
        (account) =>
          digits(word).includes(account.slice(2)) ||
          (isGiven && keys.includes(BigInt(account)) && (word === 1n || account !== from)),
      );
    }
    for (const address of created) {
      const code = await state.code(address);
      appoint((account) => code.includes(account.slice(2)));
    }
  }
}
