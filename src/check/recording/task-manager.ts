import { id } from "ethers";
import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { isFheType } from "../../protocol/fhe-types";
import { toWord, typeIdOf } from "../../protocol/handle";
import { operationName } from "../../protocol/operations";
import { NotReplayed } from "../evm/block-replay";
import { type Machine, toAddress } from "../evm/machine";
import type { Mark, MarkedBytes } from "../evm/marked-bytes";
import type { Grant } from "./recording";

export const TASK_MANAGER = TASK_MANAGER_ADDRESS.toLowerCase();

export interface Argument {
  handle: bigint;
  mark: Mark;
}

/** A call of the task manager that matters to a rule. */
export type TaskCall =
  | { kind: "operation"; name: string; operands: Argument[] }
  | { kind: "inputs"; isBatch: boolean }
  | { kind: "grant"; grant: Grant["kind"]; subject: Argument; account?: string }
  | { kind: "question" | "receipt"; handle: bigint; account: string };

export interface Access {
  transient: boolean;
  persisted: boolean;
  public: boolean;
}

const selectorOf = (signature: string): string => id(signature).slice(0, 10);
const argument = (input: MarkedBytes, offset: number): Argument => ({
  handle: input.word(4 + offset),
  mark: input.markOfWord(4 + offset),
});
const account = (input: MarkedBytes): string => toAddress(input.word(36));

const grant =
  (kind: Grant["kind"]) =>
  (input: MarkedBytes): TaskCall => ({
    kind: "grant",
    grant: kind,
    subject: argument(input, 0),
    account: kind === "lasting" || kind === "transient" ? account(input) : undefined,
  });

// By hand, as an ABI decoder would drop the marks.
const DECODERS = new Map(
  Object.entries<(input: MarkedBytes) => TaskCall>({
    "createTask(uint8,uint8,uint256[],uint256[])": (input) => {
      const list = Number(input.word(68));
      const length = Math.min(3, Number(input.word(4 + list)));
      const operands = Array.from({ length }, (_, index) => argument(input, list + 32 * (index + 1)));
      return { kind: "operation", name: operationName(Number(input.word(36))), operands };
    },
    "createRandomTask(uint8,uint256,int32)": () => ({ kind: "operation", name: "random", operands: [] }),
    "verifyInput((uint256,uint8,uint8,bytes),address)": () => ({ kind: "inputs", isBatch: false }),
    "batchVerifyInputs((uint256,uint8,uint8)[],address,bytes)": () => ({ kind: "inputs", isBatch: true }),
    "allow(uint256,address)": grant("lasting"),
    "allowTransient(uint256,address)": grant("transient"),
    "shareCtHash(uint256,address)": grant("transient"),
    "allowGlobal(uint256)": grant("public"),
    "createDecryptTask(uint256,address)": grant("decrypt"),
    "isAllowed(uint256,address)": (input) => ({ kind: "question", handle: input.word(4), account: account(input) }),
    "receiveCtHash(uint256,address)": (input) => ({ kind: "receipt", handle: input.word(4), account: account(input) }),
  }).map(([signature, decode]) => [selectorOf(signature), decode]),
);

const [GRANTS, IS_KNOWN, VALUE] = [
  "MOCK_grants(uint256,address)",
  "inMockStorage(uint256)",
  "mockStorage(uint256)",
].map(selectorOf);

export function decodeTaskCall(input: MarkedBytes): TaskCall | undefined {
  return DECODERS.get(input.slice(0, 4).toHex())?.(input);
}

/** A quick test that spares most stored words a look-up. A handle is a hash, so it is never a small number. */
export function mayBeHandle(word: bigint): boolean {
  return word >> 192n !== 0n && isFheType(typeIdOf(word));
}

/** Asks the mock task manager, as it stands at this moment of a replay. */
export class TaskManagerView {
  constructor(private readonly machine: Machine) {}

  async access(handle: bigint, who: string): Promise<Access> {
    const answer = await this.ask(GRANTS, handle, BigInt(who));
    return { transient: answer.word(0) !== 0n, persisted: answer.word(32) !== 0n, public: answer.word(64) !== 0n };
  }

  async plaintext(handle: bigint): Promise<bigint | undefined> {
    const value = (await this.ask(VALUE, handle)).word(0);
    return value !== 0n || (await this.ask(IS_KNOWN, handle)).word(0) !== 0n ? value : undefined;
  }

  private async ask(selector: string, ...words: bigint[]): Promise<MarkedBytes> {
    const data = selector + words.map((word) => toWord(word).slice(2)).join("");
    const { ok, output } = await this.machine.ask(TASK_MANAGER, data);
    if (!ok) throw new NotReplayed("the task manager on this chain is not the plugin's mock");
    return output;
  }
}
