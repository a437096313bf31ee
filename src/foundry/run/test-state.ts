import { SETTINGS_KEYS } from "../../check/engines/calls/block-log";
import { NO_PROVIDER } from "../../check/engines/calls/world/offline-chain";
import { withoutFork } from "../../mocks/install/settings";
import { Reads, State } from "../../replay/evm/state";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { TASK_MANAGER_CODE } from "./installed";

/** What has been overwritten since a moment and before the `next`, with the values that it had. */
class Moment extends Reads {
  next?: Moment;
}

/** All the state of a test contract's tests, as forge has it. */
export class TestState extends State {
  /** The accounts whose code or storage has been changed since this was last emptied. */
  changed = new Set<string>();
  private moment = new Moment();

  constructor() {
    super(NO_PROVIDER, 0);
  }

  /**
   * The state as it is now, whatever is changed later, and with the mocks as a Hardhat chain has them.
   * @param codes Shown in the place of these accounts' own.
   */
  view(codes: Map<string, string>): State {
    const moment = (this.moment = this.moment.next = new Moment());
    const then = <Value>(kind: (reads: Reads) => Map<string, Value>, key: string): Value | undefined => {
      for (let at: Moment | undefined = moment; at !== undefined; at = at.next)
        if (kind(at).has(key)) return kind(at).get(key);
      return undefined;
    };
    const codeOf = (address: string): string => then(({ codes }) => codes, address) ?? this.peekCode(address);
    return new View({
      storage: (key) => {
        const word = then(({ storage }) => storage, key) ?? this.peek(key);
        return key.startsWith(TASK_MANAGER) && word !== 0n ? withoutFork(BigInt(key.slice(43)), word) : word;
      },
      codes: (address) => {
        const code = codes.get(address) ?? codeOf(address);
        const isProxy = address === TASK_MANAGER && code.includes(TASK_MANAGER_CODE.slice(2));
        return isProxy ? codeOf(TASK_MANAGER_CODE) : code;
      },
      balances: (address) => then(({ balances }) => balances, address) ?? this.changeOfBalance(address),
      nonces: (address) => then(({ nonces }) => nonces, address) ?? this.changeOfNonce(address),
    });
  }

  /** By `slotKey`. */
  slotsOf(addresses: string[]): string[] {
    return addresses.length === 0 ? [] : [...this.storage.keys()].filter((key) => addresses.includes(key.slice(0, 42)));
  }

  /** Gives another state all that `view` shows. */
  async copyTo(other: State, codes: Map<string, string>): Promise<void> {
    const view = this.view(codes);
    this.applyTo(other);
    for (const address of [TASK_MANAGER, ...codes.keys()]) other.setCode(address, await view.code(address));
    for (const key of SETTINGS_KEYS) other.store(key, await view.load(key));
  }

  override peek(key: string): bigint {
    return super.peek(key) ?? 0n;
  }

  override peekCode(address: string): string {
    return super.peekCode(address) ?? "0x";
  }

  override async balance(address: string): Promise<bigint> {
    return this.changeOfBalance(address);
  }

  override async nonce(address: string): Promise<bigint> {
    return this.changeOfNonce(address);
  }

  override store(key: string, word: bigint): void {
    keep(this.moment.storage, key, this.peek(key));
    if (word !== this.peek(key)) this.changed.add(key.slice(0, 42));
    super.store(key, word);
  }

  override setCode(address: string, code: string): void {
    keep(this.moment.codes, address, this.peekCode(address));
    if (code !== this.peekCode(address)) this.changed.add(address);
    super.setCode(address, code);
  }

  override addBalance(address: string, amount: bigint): void {
    keep(this.moment.balances, address, this.changeOfBalance(address));
    super.addBalance(address, amount);
  }

  override addNonce(address: string, amount = 1n): void {
    keep(this.moment.nonces, address, this.changeOfNonce(address));
    super.addNonce(address, amount);
  }
}

function keep<Value>(old: Map<string, Value>, key: string, value: Value): void {
  if (!old.has(key)) old.set(key, value);
}

type Answers = { codes(address: string): string } & Record<"storage" | "balances" | "nonces", (key: string) => bigint>;

const KINDS: Record<string, keyof Reads> = {
  eth_getStorageAt: "storage",
  eth_getCode: "codes",
  eth_getBalance: "balances",
  eth_getTransactionCount: "nonces",
};

/** It notes what it is asked, as the state of a chain does. */
class View extends State {
  constructor(
    private readonly answers: Answers,
    reads?: Reads,
  ) {
    super(NO_PROVIDER, 0, reads);
  }

  override peek(key: string): bigint {
    return super.peek(key) ?? this.reads.storage.set(key, this.answers.storage(key)).get(key)!;
  }

  protected override unchanged(): State {
    return new View(this.answers, this.reads);
  }

  protected override async ask<Answer>(
    known: Map<string, Answer>,
    _: unknown,
    method: string,
    key: string,
  ): Promise<Answer> {
    if (!known.has(key)) known.set(key, this.answers[KINDS[method]](key) as Answer);
    return known.get(key)!;
  }
}
