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

/** A request that was answered from the world's state. */
export interface Exchange {
  method: string;
  params: unknown[];

  result?: unknown;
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
  /** Since `restart`, in the order of the requests. */
  exchanges: Exchange[] = [];

  constructor(private readonly world: World) {}

  restart(): void {
    this.exchanges = [];
  }

  /** @param forward Has the chain itself answer. */
  async answer(method: string, params: unknown[], forward: () => Promise<unknown>): Promise<unknown> {
    const place = BLOCK_PARAMETERS[method];
    if (UNCHANGING.test(method) || (place !== undefined && this.isPast(params[place]))) return forward();
    if (method !== "eth_blockNumber" && place === undefined) throw new NotARead(method);
    const exchange: Exchange = { method, params };
    this.exchanges.push(exchange);
    exchange.result = await this.resultOf(exchange);
    if (!isObject(exchange.result) || !("reverted" in exchange.result)) return exchange.result;
    throw Object.assign(new Error("execution reverted"), { code: 3, data: exchange.result.reverted });
  }

  async resultOf({ method, params }: Exchange): Promise<unknown> {
    if (method === "eth_call") return this.call(params[0] as CallRequest);
    const { block } = this.world.machine().surroundings;
    if (method === "eth_blockNumber") return block.number;
    return method === "eth_getBlockByNumber" ? { ...block, transactions: [] } : this.ofAccount(method, params);
  }

  /** The value of a word, if it is a handle with one. */
  plaintextOf(word: bigint): Promise<bigint | undefined> | undefined {
    return mayBeHandle(word) ? this.world.state.loadPlaintext(word) : undefined;
  }

  /** Whether a function has given this word, and its ABI says that it gives handles. */
  isDeclaredHandle(word: bigint): boolean {
    return this.exchanges.some(({ params, result }) => {
      const { to = "", input = "", data = input } = (params[0] ?? {}) as CallRequest;
      const contract = String(result).includes(digits(word)) ? this.world.contracts.at(to.toLowerCase()) : undefined;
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

  private async call(request: CallRequest): Promise<string | { reverted: string }> {
    const { from = NOBODY, to = NOBODY, input = "0x", data = input, value = "0x0" } = request;
    const key = [from, to, data, value].join();
    let answer = this.answers.get(key);
    if (answer === undefined || !this.stillHolds(answer)) {
      answer = await this.run({ from: from.toLowerCase(), to: to.toLowerCase(), input: data, value });
      this.answers.set(key, answer);
    }
    return answer.ok ? answer.output : { reverted: answer.output };
  }

  private stillHolds({ slots, isFleeting }: Answer): boolean {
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
