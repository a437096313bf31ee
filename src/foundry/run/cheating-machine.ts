import { getCreateAddress } from "ethers";
import type { Frame } from "../../replay/evm/frame";
import { type Call, type Creation, Machine, type Outcome, toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import type { State } from "../../replay/evm/state";
import type { Chain } from "../../replay/evm/chain";
import { VM } from "../trace";
import type { Cheats, Prank } from "./cheatcodes";
import { type MockedCall, mocksAt } from "./mocked-calls";

export const CONSOLE = "0x000000000000000000636f6e736f6c652e6c6f67";

/** What forge gives a test in the place of a revert that it expects. */
const ZEROS = new MarkedBytes(Buffer.alloc(8192));
const NO_CONTRACT = toAddress(1n);

/** Runs a test's own code, with its pranks, its expected reverts and its mocked calls. */
export abstract class CheatingMachine extends Machine {
  constructor(
    state: State,
    chain: Chain,
    readonly cheats: Cheats,
    mostSteps?: number,
  ) {
    const { origin: from, block, gasPrice } = cheats;
    const transaction = {
      hash: "",
      blockNumber: "0x0",
      from,
      to: null,
      input: "0x",
      value: "0x0",
      gas: "0x0",
      nonce: "0x0",
    };
    super(state, { chain, block, transaction, gasPrice }, mostSteps);
  }

  override async call(target: string, call: Call): Promise<Outcome> {
    const { parent, kind } = call;
    if (target === VM) {
      const outcome = await this.cheatcode(call);
      Object.assign(this.surroundings, { block: this.cheats.block, gasPrice: this.cheats.gasPrice });
      return outcome;
    }
    if (target === CONSOLE || parent === undefined) return this.send(target, call);
    return this.cheated(parent, (prank) => {
      if (prank === undefined || (kind === "delegate" && !prank.takesDelegateCalls)) return this.send(target, call);
      return this.send(target, {
        ...call,
        sender: prank.sender,
        ...(kind === "delegate" && { address: prank.sender }),
      });
    });
  }

  protected override async deploy(call: Creation, code: string): Promise<Outcome & { created: string }> {
    const { parent, sender } = call;
    let created = NO_CONTRACT;
    const outcome = await this.cheated(parent!, async (prank) => {
      const from = prank?.sender ?? sender;
      const address = prank
        ? getCreateAddress({ from, nonce: await this.state.nonce(from) }).toLowerCase()
        : call.address;
      const made = await this.construct({ ...call, sender: from, address }, code);
      if (made.ok) created = made.created;
      return made;
    });
    return { ...outcome, created };
  }

  protected abstract cheatcode(call: Call): Promise<Outcome>;

  /** A call that has the sender which its callee will see. */
  protected send(target: string, call: Call): Promise<Outcome> {
    const mock = this.cheats.mocks.length === 0 ? undefined : this.mockFor(target, call.input.toHex(), call.value);
    if (mock === undefined) return super.call(target, call);
    return Promise.resolve({ ok: mock.ok, output: MarkedBytes.fromHex(mock.output), gasLeft: call.gas });
  }

  /** The same for a deployment. */
  protected construct(call: Creation, code: string): Promise<Outcome & { created: string }> {
    return super.deploy(call, code);
  }

  protected mockFor(target: string, input: string, paid: bigint): MockedCall | undefined {
    return mocksAt(target, this.cheats.mocks).find(
      ({ data, value = paid }) => value === paid && input.startsWith(data),
    );
  }

  private async cheated({ depth, message }: Frame, run: (prank?: Prank) => Promise<Outcome>): Promise<Outcome> {
    const { cheats } = this;
    const { transaction } = this.surroundings;
    const { from } = transaction;
    const set = cheats.pranks.get(depth);
    const prank = set?.by === message.address ? set : undefined;
    const expected = cheats.expected?.depth === depth ? cheats.expected : undefined;
    transaction.from = prank?.origin ?? from;
    const outcome = await run(prank);
    transaction.from = from;
    if (set?.isLasting === false) cheats.pranks.delete(depth);
    if (expected === undefined) return outcome;
    cheats.expected = expected.count > 1 ? { depth, count: expected.count - 1 } : undefined;
    return { ...outcome, ok: !outcome.ok, output: ZEROS };
  }
}
