import { getAddress } from "ethers";
import { inputsOf } from "../../../../check/engines/calls/world/encoding";
import type { World } from "../../../../check/engines/calls/world/world";
import type { Invariant, Reader, Readout, Transition, ValueOf } from "../../../../check/engines/invariants/invariant";
import { Readouts } from "../../../../check/engines/invariants/readouts";
import { NotARead, type StateReads } from "../../../../check/engines/invariants/state-reads";
import type { Argument, Call } from "../../../../check/facts/abi/calls";
import type { ContractFunction } from "../../../../check/facts/abi/functions";
import { unknownHandleError } from "../../../../mocks/reading/plaintexts";
import type { Provider } from "../../../../mocks/rpc";
import { CofheError } from "../../../../protocol/cofhe-error";
import { toWord } from "../../../../protocol/handle";
import { decodePlaintext } from "../../../../protocol/plaintext";
import { isObject } from "../../../../protocol/records";
import { messageOf, printable } from "../../../../protocol/text";
import { toAddress } from "../../../../replay/evm/machine";
import { remembering } from "../../../../replay/evm/remembering";
import { type Diversion, divertingRequests } from "../../../requests/diversion";
import { type Failure, failureOf, type Predicate } from "../predicate";
import type { InvariantCall, InvariantStep } from "../types";
import { plaintextOf } from "../wording";
import { readoutOf, UnknownHandle, withNames } from "./readout";

/** How the invariant has failed, and on which values. It has none if they could not be read. */
export interface InvariantFailure extends Failure {
  values?: unknown;
  before?: unknown;
}

const checksummed = remembering(1024, getAddress);

/** A test's two functions, as the search asks them. */
export class TestInvariant implements Invariant<InvariantFailure> {
  /** What the predicate was given after a call of each function, and at the start. */
  readonly samples = new Map<ContractFunction | undefined, unknown[]>();

  constructor(
    private readonly provider: Provider,
    private readonly reader: (state: { accounts: string[] }) => unknown,
    private readonly predicate: Predicate,
  ) {}

  readerOn(world: World): Reader {
    return new Readouts((reads, accounts) => this.read(reads, accounts), world);
  }

  private async read(reads: StateReads, accounts: string[]): Promise<Readout> {
    const { provider } = this;
    let refused: NotARead | undefined;
    const diversion: Diversion = ({ method, params }, forward) =>
      reads.answer(method, Array.isArray(params) ? params : [], forward).catch((error: unknown) => {
        // A client would wrap it in an error of its own, and the reader might catch that.
        if (error instanceof NotARead) refused = error;
        throw error;
      });
    const readout = await divertingRequests(diversion, async () =>
      readoutOf(this.reader({ accounts: accounts.map(checksummed) }), reads),
    ).catch(async (error: unknown) => {
      if (error instanceof UnknownHandle) throw await unknownHandleError(provider, error.handle);
      if (refused === undefined) throw error;
    });
    if (refused !== undefined)
      refuse(`asked for ${printable(refused.message)}. It may only read the latest state, with views and balances`);
    if (reads.exchanges.length === 0)
      refuse(
        "read nothing from this chain. It must call the contracts each time that it runs, through the provider of this " +
          "network, and with no cache such as a BrowserProvider has unless cacheTimeout is -1",
      );
    return readout!;
  }

  failureOf({ after, before, call }: Transition, valueOf: ValueOf): InvariantFailure | undefined {
    const given = (): [unknown, InvariantStep<unknown>] => [
      after.valuesWith(valueOf),
      // Few predicates look at these, which would take most of the time.
      {
        get before() {
          return before?.valuesWith(valueOf);
        },
        get call() {
          return call && callOf(call, valueOf);
        },
      } as InvariantStep<unknown>,
    ];
    if (!this.samples.has(call?.fn))
      this.samples.set(
        call?.fn,
        given().map((each, at) => (at === 0 ? each : { ...(each as object) })),
      );
    const failure = failureOf("expectInvariant", this.predicate, ...given());
    // The predicate may have changed what it was given.
    const usesBefore = this.predicate.length > 1 && String(this.predicate).includes("before");
    return (
      failure && {
        ...failure,
        values: after.valuesWith(valueOf),
        before: usesBefore ? before?.valuesWith(valueOf) : undefined,
      }
    );
  }

  failureIn(cause: unknown): InvariantFailure {
    if (cause instanceof CofheError && /^(InvalidArguments|InputNotInMockStorage)$/.test(cause.code)) throw cause;
    const message = isObject(cause) && typeof cause.shortMessage === "string" ? cause.shortMessage : messageOf(cause);
    return { note: `Reading the values then throws: ${printable(message)}`, cause };
  }
}

function refuse(what: string): never {
  throw new CofheError("InvalidArguments", `the first function of expectInvariant ${what}.`);
}

function callOf(call: Call, valueOf: ValueOf): InvariantCall {
  const inputs = [...inputsOf(call).keys()];
  const listOf = (args: Argument[], isNamed: boolean): unknown[] => {
    const given = args.filter(({ kind }) => kind !== "proof");
    return withNames(given.map(argumentOf), isNamed ? given.map(({ shape }) => shape.name) : []);
  };
  const argumentOf = (arg: Argument): unknown => {
    const { type, encrypted, kind } = arg.shape;
    if (arg.kind === "parts") return listOf(arg.parts, kind === "struct");
    if (arg.kind === "input") return decodePlaintext(encrypted!, valueOf(inputs.shift()!));
    if (arg.kind === "bytes") return type === "string" ? Buffer.from(arg.hex, "hex").toString() : `0x${arg.hex}`;
    if (arg.kind !== "word") return "0x";
    if (encrypted !== undefined) return plaintextOf(arg.word, arg.word && valueOf(arg.word));
    if (type === "address") return checksummed(toAddress(arg.word));
    if (type === "bool") return arg.word !== 0n;
    if (!type.includes("int")) return toWord(arg.word).slice(0, 2 + 2 * Number(type.slice(5) || 24));
    return type.startsWith("int") ? BigInt.asIntN(256, arg.word) : arg.word;
  };
  const [from, to] = [call.from, call.to!].map((address) => checksummed(address) as `0x${string}`);
  return { name: call.fn.name, from, to, args: listOf(call.args, true), value: call.value };
}
