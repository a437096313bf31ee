import type { FunctionAbi } from "../../../client/abi/parameters";
import type { Transaction } from "../../../mocks/blocks/mined";
import { quantity } from "../../../mocks/rpc";
import { signatureOf } from "../../../protocol/abi-signature";
import { toWord } from "../../../protocol/handle";
import { isObject } from "../../../protocol/records";
import { Frame } from "../../../replay/evm/frame";
import { digits } from "../../../replay/evm/hashing";
import { Machine, toAddress } from "../../../replay/evm/machine";
import { MarkedBytes } from "../../../replay/evm/marked-bytes";
import { Op } from "../../../replay/evm/opcodes";
import { slotKey } from "../../../replay/evm/state";
import { mayBeHandle } from "../../../replay/recording/task-manager";
import type { World } from "../calls/world/world";
import { addressesAmong } from "./chain-history";

/** A call's result, and all that it depends on. */
interface Answer {
  ok: boolean;
  output: string;
  slots: Array<[key: string, word: bigint]>;
  /** Whether it has looked at anything else that a call can change, such as the time or a balance of ether. */
  isFleeting: boolean;
}

interface CallRequest {
  from?: string;
  to?: string;
  data?: string;
  input?: string;
  value?: string;
}

const NOBODY = toAddress(0n);
const CHANGING = [Op.TIMESTAMP, Op.NUMBER, Op.BLOCKHASH, Op.BALANCE, Op.SELFBALANCE];
/** The methods that take a block, each with its place among their parameters. */
const BLOCK_PARAMETERS: Record<string, number | undefined> = {
  eth_call: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_getStorageAt: 2,
  eth_getBlockByNumber: 0,
};
/** Calls change nothing of their answers. */
const UNCHANGING =
  /^(eth_(chainId|accounts|sign\w*|getTransaction(Receipt|ByHash)|getBlockByHash)|(net|web3|personal)_\w+|hardhat_(metadata|getAutomine))$/;

/** A request that cannot be answered for a state that no chain has. */
export class NotARead extends Error {}

/** Answers a client's requests from the state that a world is in. A call runs again only if what it read has changed. */
export class StateReads {
  /** The contracts whose code or ether the answers went by, or which the requests named. */
  readonly touched = new Set<string>();
  private readonly answers = new Map<string, Answer>();
  /** Those given since `restart`. */
  private given: Array<Pick<Answer, "slots" | "isFleeting">> = [];
  private results: Array<{ to: string; data: string; output: string }> = [];

  constructor(private readonly world: World) {}

  get count(): number {
    return this.given.length;
  }

  restart(): void {
    this.given = [];
    this.results = [];
  }

  /** Whether the requests since `restart` would get the same answers now. */
  isUnchanged(): boolean {
    return this.given.length > 0 && this.given.every((answer) => this.stillHolds(answer));
  }

  /** @param forward Has the chain itself answer. */
  async answer(method: string, params: unknown[], forward: () => Promise<unknown>): Promise<unknown> {
    const { block } = this.world.machine().surroundings;
    const place = BLOCK_PARAMETERS[method];
    if (UNCHANGING.test(method) || (place !== undefined && this.isPast(params[place]))) return forward();
    if (method === "eth_call") return this.call(params[0] as CallRequest);
    if (method !== "eth_blockNumber" && place === undefined) throw new NotARead(method);
    this.given.push({ slots: [], isFleeting: true });
    if (place === undefined) return block.number;
    return method === "eth_getBlockByNumber" ? { ...block, transactions: [] } : this.ofAccount(method, params);
  }

  /** The value of a word, if it is a handle with one. */
  plaintextOf(word: bigint): Promise<bigint | undefined> | undefined {
    return mayBeHandle(word) ? this.world.state.loadPlaintext(word) : undefined;
  }

  /** Whether a function has given this word, and its ABI says that it gives handles. */
  isDeclaredHandle(word: bigint): boolean {
    return this.results.some(({ to, data, output }) => {
      const contract = output.includes(digits(word)) ? this.world.contracts.at(to) : undefined;
      const signature = contract?.signatures.get(data.slice(2, 10));
      const entry = contract?.abi.find(
        (each) => each.type === "function" && signatureOf(each as FunctionAbi) === signature,
      );
      return /"internalType":"e(bool|address|uint\d+)\b/.test(JSON.stringify(entry?.outputs ?? []));
    });
  }

  private isPast(tag: unknown): boolean {
    const isNumber = typeof tag === "string" && tag.startsWith("0x");
    return isNumber ? Number(tag) <= this.world.firstBlock : isObject(tag) || tag === "earliest";
  }

  private async ofAccount(method: string, [account, slot]: unknown[]): Promise<string> {
    const { state } = this.world;
    const address = String(account).toLowerCase();
    this.touched.add(address);
    if (method === "eth_getCode") return state.code(address);
    if (method === "eth_getStorageAt") return toWord(await state.load(slotKey(address, BigInt(slot as string))));
    return quantity(await (method === "eth_getBalance" ? state.balance(address) : state.nonce(address)));
  }

  private async call(request: CallRequest): Promise<string> {
    const { from = NOBODY, to = NOBODY, input = "0x", data = input, value = "0x0" } = request;
    const key = [from, to, data, value].join();
    let answer = this.answers.get(key);
    if (answer === undefined || !this.stillHolds(answer)) {
      answer = await this.run({ from: from.toLowerCase(), to: to.toLowerCase(), input: data, value });
      this.answers.set(key, answer);
    }
    this.given.push(answer);
    this.results.push({ to: to.toLowerCase(), data, output: answer.output });
    if (answer.ok) return answer.output;
    throw Object.assign(new Error("execution reverted"), { code: 3, data: answer.output });
  }

  private stillHolds({ slots, isFleeting }: Pick<Answer, "slots" | "isFleeting">): boolean {
    return !isFleeting && slots.every(([key, word]) => this.world.state.peek(key) === word);
  }

  /** A client reads all at once, so each call has a copy of the state to itself. */
  private async run(call: Pick<Transaction, "from" | "input" | "value"> & { to: string }): Promise<Answer> {
    const { state, surroundings } = this.world.machine();
    const machine = new Machine(state.fork(), {
      ...surroundings,
      transaction: { ...surroundings.transaction, ...call },
    });
    const slots: Answer["slots"] = [];
    machine.observer = {
      call: (message, run) => (this.touched.add(message.address), run(new Frame(message))),
      storing: () => undefined,
      loaded: (_, { key, isTransient }, word) => (isTransient || slots.push([key, word]), 0),
    };
    for (const address of addressesAmong(call.input)) this.touched.add(address);
    const { to, from: sender } = call;
    const message = { address: to, sender, value: BigInt(call.value), gas: 2 ** 30, isStatic: false };
    const { ok, output } = await machine.call(to, { ...message, kind: "call", input: MarkedBytes.fromHex(call.input) });
    // A contract that a made-up call has made is not there in other states.
    const isFleeting = CHANGING.some((op) => machine.lookedAt.has(op)) || slots.length === 0;
    return { ok, output: output.toHex(), slots, isFleeting };
  }
}
