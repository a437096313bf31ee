import { AbiCoder } from "ethers";
import { ERROR, messageIn, panicIn } from "../../check/engines/calls/world/stops";
import type { World } from "../../check/engines/calls/world/world";
import { digits } from "../../replay/evm/hashing";
import { type Call, type Outcome, toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { slotKey } from "../../replay/evm/state";
import { applyCheatcode, type Cheats, copyOf, LOAD } from "../run/cheatcodes";
import { CheatingMachine } from "../run/cheating-machine";
import { VM } from "../trace";
import { answerTo, Refuted } from "./answers";

/** A test contract, as a test has left it. */
export interface TestContract {
  address: string;
  cheats: Cheats;
  nameOf(selector: string): string;
}

/** Where the assertions of an older forge-std note a failure, and go on. */
const FAILED = slotKey(VM, BigInt(`0x${Buffer.from("failed").toString("hex").padEnd(64, "0")}`));

/** Runs one function of a test contract in the state that a world is in, and leaves that state as it was. */
export class InvariantMachine extends CheatingMachine {
  /** The slots that it has read with `vm.load`. */
  readonly peeked: string[] = [];
  /** How far the function itself had come at the first failure that did not revert. */
  failedAt?: number;

  constructor(
    world: World,
    private readonly test: TestContract,
  ) {
    super(world.state, world.chain, { ...copyOf(test.cheats), block: world.machine().surroundings.block, mocks: [] });
  }

  /** `failure` says why it has failed, if it has. Throws `NotReplayed`. */
  async runFunction(selector: string): Promise<{ output: string; failure?: string }> {
    const { state, cheats } = this;
    const { address } = this.test;
    const checkpoint = state.journal.checkpoint();
    const call = { address, sender: cheats.origin, value: 0n, gas: 2 ** 30, isStatic: false };
    try {
      const { ok, output } = await this.call(address, { ...call, kind: "call", input: MarkedBytes.fromHex(selector) });
      const failure = this.failedAt !== undefined ? "assertion failed" : ok ? undefined : reasonIn(output);
      return { output: output.toHex(), failure };
    } finally {
      state.journal.revertTo(checkpoint);
    }
  }

  protected override async cheatcode({ input, sender: by, parent, gas }: Call): Promise<Outcome> {
    const { state, cheats } = this;
    const data = input.toHex();
    const answer = (output: string, ok = true): Outcome => ({ ok, output: MarkedBytes.fromHex(output), gasLeft: gas });
    if (data.startsWith(LOAD)) {
      this.peeked.push(slotKey(toAddress(input.word(4)), input.word(36)));
      return answer(`0x${digits(await state.load(this.peeked.at(-1)!))}`);
    }
    if (await applyCheatcode(input, { cheats, state, by, depth: parent!.depth })) {
      if (state.peek(FAILED)) this.failedAt ??= parent!.trail?.length ?? 0;
      return answer("0x");
    }
    try {
      const output = answerTo(data, this);
      if (output !== undefined) return answer(output);
    } catch (error) {
      if (!(error instanceof Refuted)) throw error;
      return answer(`0x${ERROR}${AbiCoder.defaultAbiCoder().encode(["string"], [error.message]).slice(2)}`, false);
    }
    throw new NotReplayed(`it uses vm.${this.test.nameOf(data.slice(0, 10))}, to which only forge has the answer`);
  }
}

function reasonIn(output: MarkedBytes): string {
  const selector = output.slice(0, 4).toHex();
  const panic = panicIn(output);
  const message = messageIn(output);
  if (message !== undefined) return message;
  if (panic !== undefined) return panic === 1 ? "an assert fails" : `it panics with the code 0x${panic.toString(16)}`;
  return output.length === 0 ? "it reverts" : `it reverts with the error ${selector}`;
}
