import { id } from "ethers";
import { CODE } from "../../generated/code";
import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { isFheType } from "../../protocol/fhe-types";
import { toWord, typeIdOf } from "../../protocol/handle";
import type { Machine } from "../evm/machine";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import { NotReplayed } from "../evm/not-replayed";

export const TASK_MANAGER = TASK_MANAGER_ADDRESS.toLowerCase();

export const NOT_THE_MOCK = "the task manager on this chain is not the plugin's mock";

export interface Argument {
  handle: bigint;
  mark: Mark;
}

export interface Access {
  transient: boolean;
  persisted: boolean;
  public: boolean;
}

export function selectorOf(signature: string): string {
  return id(signature).slice(0, 10);
}

const [GRANTS, IS_KNOWN, VALUE] = [
  "MOCK_grants(uint256,address)",
  "inMockStorage(uint256)",
  "mockStorage(uint256)",
].map(selectorOf);

/** A quick test that spares most words a look-up. A handle is a hash, so it is never a small number. */
export function mayBeHandle(word: bigint): boolean {
  return word >> 192n !== 0n && isFheType(typeIdOf(word));
}

/** Asks the mock task manager, as it stands at this moment of a replay. */
export class TaskManagerView {
  /** The plaintexts that have been learned. */
  readonly values = new Map<bigint, bigint>();

  private isOurs?: boolean;

  constructor(private readonly machine: Machine) {}

  /** A test may put a stub there, which answers anything. */
  async isMock(): Promise<boolean> {
    return (this.isOurs ??= (await this.machine.state.code(TASK_MANAGER)) === CODE.MockTaskManager);
  }

  /** A missing grant is what most findings rest on, so the replay is held to the chain on each slot that shows it. */
  async access(handle: bigint, who: string): Promise<Access> {
    const slots: Array<[string, bigint]> = [];
    const answer = await this.ask(GRANTS, [handle, BigInt(who)], (key, word) => slots.push([key, word]));
    const [transient, persisted, isPublic] = answer.words().map((word) => word !== 0n);
    if (!persisted && !isPublic) for (const slot of slots) this.machine.state.relyOn(...slot);
    return { transient, persisted, public: isPublic };
  }

  /** Whether an account may use a handle in later transactions. */
  async isLasting(handle: bigint, who: string): Promise<boolean> {
    const access = await this.access(handle, who);
    return access.persisted || access.public;
  }

  /** Reads a handle's plaintext into `values`, and tells whether it has one. */
  async learn(handle: bigint): Promise<boolean> {
    if (this.values.has(handle)) return true;
    if (!(await this.isMock())) return false;
    const value = (await this.ask(VALUE, [handle])).word(0);
    if (value !== 0n || (await this.ask(IS_KNOWN, [handle])).word(0) !== 0n) this.values.set(handle, value);
    return this.values.has(handle);
  }

  async isHandle(word: bigint): Promise<boolean> {
    return mayBeHandle(word) && this.learn(word);
  }

  async handlesAmong(words: bigint[]): Promise<bigint[]> {
    const handles: bigint[] = [];
    for (const word of words.filter(mayBeHandle)) if (await this.learn(word)) handles.push(word);
    return handles;
  }

  private async ask(
    selector: string,
    words: bigint[],
    onLoad?: (key: string, word: bigint) => void,
  ): Promise<MarkedBytes> {
    const data = selector + words.map((word) => toWord(word).slice(2)).join("");
    const { ok, output } = await this.machine.ask(TASK_MANAGER, data, onLoad);
    if (!ok || output.length === 0) throw new NotReplayed(NOT_THE_MOCK);
    return output;
  }
}
