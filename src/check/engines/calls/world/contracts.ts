import { Machine } from "../../../../replay/evm/machine";
import { MarkedBytes } from "../../../../replay/evm/marked-bytes";
import { NotReplayed } from "../../../../replay/evm/not-replayed";
import type { CompiledContract } from "../../../../sources/compiled-code";
import type { ProjectSources } from "../../../../sources/project-sources";
import { type ContractFunction, functionAmong } from "../../../facts/abi/functions";
import { STRANGER } from "../../../facts/actors";
import type { Branches } from "./branches";
import type { Execution } from "./execution";
import { Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** A contract's code, at the address where it is to be called. */
export interface Target {
  address: string;
  contract: CompiledContract;
}

/** A contract that a call of another has made, as a factory makes one for each user. */
export interface Creation extends Target {
  factory: string;
  /** The sender of that call. */
  account: string;
}

const NEAR = 12;
/** No contract has this function, so only a proxy does anything with it. */
const PROBE = MarkedBytes.fromHex("0xc0f4e000");

/** The project's contracts that a world has, with their proxies. */
export class Contracts {
  // The state's journal undoes all of these.
  readonly creations: Creation[] = [];
  private readonly all: Target[] = [];
  private readonly byAddress = new Map<string, CompiledContract[]>();
  private readonly instances = new Map<CompiledContract, string[]>();
  /** Indexes into `all`. */
  private readonly places = new Map<string, number>();
  /** The code that proxies pass calls on to, and the addresses at which a test called a contract. */
  private readonly implementations = new Set<CompiledContract>();
  private readonly entered = new Set<string>();

  constructor(
    private readonly state: WorldState,

    private readonly sources: ProjectSources,
    private readonly branches: Branches,
  ) {}

  /** Each contract, through its proxy where it has one. */
  get targets(): Target[] {
    return this.all.filter((target) => this.isEntered(target));
  }

  /** What a factory has made, without the code that only stands behind proxies. */
  madeBy(factory: string): Creation[] {
    return this.creations.filter((each) => each.factory === factory && this.isEntered(each));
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

  /** The contract that acts at an address: behind a proxy, not the proxy. */
  at(address: string): CompiledContract | undefined {
    return this.byAddress.get(address)?.at(-1);
  }

  /** @param delegate The code that the call was passed on to, if it was. */
  functionAt(address: string, selector: string, delegate?: string): ContractFunction | undefined {
    const behind = delegate === undefined ? undefined : this.sources.recognise(delegate)?.contract;
    const contracts = behind ? [behind] : (this.byAddress.get(address) ?? []);
    return functionAmong(contracts, selector);
  }

  async note({ transaction, trace, isMadeUp }: Execution): Promise<void> {
    const { state } = this;
    for (const address of trace.created) {
      this.add(address, await state.code(address));
      this.addProxy(address, await this.delegateOf(address, trace.machine));
      const contract = this.at(address);
      const factory = transaction.to?.toLowerCase() ?? trace.created.at(-1)!;
      if (contract !== undefined && factory !== address)
        state.journal.append(this.creations, { address, contract, factory, account: transaction.from.toLowerCase() });
    }
    for (const [address, code] of trace.delegates) this.addProxy(address, code);

    if (!isMadeUp && transaction.to) state.journal.add(this.entered, transaction.to.toLowerCase());
  }

  /** For one that is on the chain already. */
  async adopt(address: string, machine: Machine): Promise<void> {
    this.add(address, await this.state.code(address));
    this.addProxy(address, await this.delegateOf(address, machine));
  }

  private isEntered({ address, contract }: Target): boolean {
    return !this.implementations.has(contract) || this.entered.has(address);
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
}
