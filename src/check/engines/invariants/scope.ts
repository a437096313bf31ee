import { getAddress } from "ethers";
import { CofheError } from "../../../protocol/cofhe-error";
import { toAddress } from "../../../replay/evm/machine";
import { fullNameOf } from "../../../sources/compiled-code";
import { selectorIn } from "../../../sources/function-name";
import { addressesIn, type Call, leavesOf } from "../../facts/abi/calls";
import { decodeCall } from "../../facts/abi/decoding";
import { constructorOf, type ContractFunction, functionsOf, PUBLISH } from "../../facts/abi/functions";
import { isAmount } from "../../facts/abi/shapes";
import { quota } from "../../model/quota";
import { MOCK_PLACES } from "../calls/block-log";
import { INVARIANTS } from "../calls/search/weights";
import type { FixedActors } from "../calls/world/actors";
import type { Target } from "../calls/world/contracts";
import type { Execution } from "../calls/world/execution";
import type { World } from "../calls/world/world";
import { examplesAmong, linkedTo, type Mined } from "./chain-history";
import type { Present } from "./present";

/** What the user has said of the search. Addresses are in lower case. */
export interface Limits {
  contracts?: string[];
  senders?: string[];
  exceptSenders?: string[];
  /** Gives the functions that are not to be called, among all that would be. */
  except(functions: ContractFunction[]): ContractFunction[];
}

/** A function of one deployment. */
export interface TargetFunction {
  address: string;
  fn: ContractFunction;
}

/** Which functions an invariant's search calls, from which accounts, and how much each has to do with what is read. */
export class Scope {
  /** The contracts that have had a part in a call together with one that is read. */
  private readonly near: Set<string>;
  /** Those that hold only what their own functions have taken in. */
  private readonly ungifted: Set<string>;
  /** Those that another contract has called, as a pool calls its token. */
  private readonly serving = new Set<string>();
  private readonly excepted: Set<ContractFunction>;

  /** @param read The contracts that the invariant reads. */
  private constructor(
    readonly world: World,
    readonly targets: Target[],
    readonly actors: FixedActors,
    /** Those that have sent a call or been named in one, before any was made up. */
    private readonly known: Set<string>,
    readonly read: string[],
    limits: Limits,
  ) {
    this.near = new Set([...read, ...(limits.contracts ?? [])]);
    this.ungifted = new Set(limits.contracts ? [] : read);
    this.excepted = new Set(limits.except([...new Set(targets.flatMap(({ contract }) => functionsOf(contract)))]));
  }

  /** Its world has learned from the chain's transactions, each of which `look` is shown. */
  static async of(
    present: Present,
    read: string[],
    limits: Limits,
    look: (sent: Execution, world: World) => void,
  ): Promise<Scope> {
    const { history } = present;
    const subjects = [...read, ...(limits.contracts ?? [])];
    const contracts = await present.contractsAmong([
      ...history.flatMap(({ target, named }) => [target, ...named]),
      ...subjects,
    ]);
    const { linked, mined } = linkedTo(subjects, history, new Set(contracts));
    const actors = actorsFor(mined, present.signers, limits);
    const world = await present.world(actors);
    // The latest are last, and so are the likeliest arguments.
    const ordered = [...contracts.filter((each) => !linked.has(each)), ...contracts.filter((each) => linked.has(each))];
    for (const address of ordered) await world.contracts.adopt(address, world.machine());
    for (const example of examplesAmong(mined)) {
      const trace = await present.traceOf(example);
      if (trace !== undefined) await world.recall(trace, { records: false, look: (sent) => look(sent, world) });
    }

    const known = [...mined.flatMap((each) => addressesOf(each, world)), ...world.transactions.flatMap(addressesMet)];
    const targets = limits.contracts?.map((address) => targetAt(address, world)) ?? defaultTargets(read, linked, world);
    const scope = new Scope(world, targets, actors, new Set([...actors.accounts, ...known, ...subjects]), read, limits);
    for (const sent of world.transactions) scope.learnFrom(sent);
    return scope;
  }

  /** Every address that has sent a call or been named in one, in the order in which they came. */
  accounts(): string[] {
    return [...new Set([...this.known, ...this.world.madeUp.flatMap(addressesMet)])];
  }

  /** With those of the contracts that made-up calls have made. */
  functions(): TargetFunction[] {
    const targets = [...this.targets, ...this.products().slice(-INVARIANTS.deployments)];
    return targets.flatMap(({ address, contract }) =>
      functionsOf(contract).flatMap((fn) => (this.excepted.has(fn) ? [] : { address, fn })),
    );
  }

  allows({ from, to, fn }: Call): boolean {
    const isTarget = ({ address }: Target): boolean => address === to;
    const isCalled = fn === PUBLISH || this.targets.some(isTarget) || this.products().some(isTarget);
    return isCalled && !this.excepted.has(fn) && this.world.actors.maySend(from);
  }

  /** The share of the usual effort that a contract deserves. */
  closenessOf(address: string): number {
    return INVARIANTS.closeness[this.read.includes(address) ? "read" : this.isNear(address) ? "near" : "far"];
  }

  isNear(address: string): boolean {
    return this.near.has(address) || !this.targets.some((target) => target.address === address);
  }

  serves(address: string): boolean {
    return this.serving.has(address);
  }

  /** Some of those that the test has passed to the contracts that are read. */
  amountsOfTest(): bigint[] {
    const calls = this.world.transactions.flatMap(({ isMadeUp, call }) =>
      !isMadeUp && call && this.read.includes(call.to!) ? call : [],
    );
    const amounts = calls.flatMap(({ args, value }) => [
      value,
      ...leavesOf(args).flatMap((leaf) => (isAmount(leaf.shape) && "word" in leaf ? leaf.word : [])),
    ]);
    return [...new Set(amounts)]
      .filter((amount) => amount > 1n && amount >> 100n === 0n)
      .slice(-INVARIANTS.examplesOfAFunction);
  }

  /** For a call that has succeeded. */
  learnFrom(sent: Execution): void {
    const { called } = sent.trace;
    if ([...called].some((address) => this.near.has(address))) for (const address of called) this.near.add(address);
    for (const { message } of sent.trace.innerCalls)
      if (this.read.includes(message.sender) && message.address !== message.sender && !message.isStatic)
        this.serving.add(message.address);
    if (!sent.isMadeUp) this.ungifted.delete(this.giftedBy(sent) ?? "");
  }

  /**
   * The contract that is read, and to which this call has given something without running its code. Anyone can send
   * tokens to any address, so few invariants are meant to hold after that.
   */
  giftedBy(sent: Execution): string | undefined {
    return receiversIn(sent).find((address) => this.ungifted.has(address));
  }

  private products(): Target[] {
    const made = new Set(this.world.madeUp.flatMap(({ trace }) => trace.created));
    return made.size === 0 ? [] : this.world.contracts.targets.filter(({ address }) => made.has(address));
  }
}

/** Those under whose address alone a call has stored a number, and whose code it has not run. */
export function receiversIn({ trace }: Execution): string[] {
  return [...trace.writes.values()].flatMap((write) => {
    const { accounts, steps } = trace.paths.of(write);
    const { type } = steps.at(-1)!;
    const isNumber = type?.kind === "value" && (type.form === "unsigned" || type.encrypted !== undefined);
    return isNumber && accounts.length === 1 && !trace.called.has(accounts[0]) ? accounts : [];
  });
}

/** The accounts of the test, and some that it has not used. Nobody has the key of one that was only named, as 0xdead is. */
function actorsFor(mined: Mined[], signers: string[], { senders, exceptSenders = [] }: Limits): FixedActors {
  const used = new Set(
    mined.flatMap(({ sender, named }) => [sender, ...named.filter((each) => signers.includes(each))]),
  );
  const unused = signers.filter((each) => !used.has(each)).slice(0, Math.max(1, INVARIANTS.accounts - used.size));
  const accounts = [...new Set([...used, ...(senders ?? []), ...unused])];
  return { accounts, senders: (senders ?? accounts).filter((each) => !exceptSenders.includes(each)) };
}

/** Those that are read, and the latest deployments of each other contract. */
function defaultTargets(read: string[], linked: Set<string>, { contracts }: World): Target[] {
  const admits = quota();
  const isRead = ({ address }: Target): boolean => read.includes(address);
  const latestFirst = contracts.targets.filter(({ address, contract }) => contracts.at(address) === contract).reverse();
  return [...latestFirst.filter(isRead), ...latestFirst.filter((each) => !isRead(each))].filter((target) => {
    const [isFirst, isRecent] = [1, INVARIANTS.deployments].map((most) =>
      admits(`${most} ${fullNameOf(target.contract)}`, most),
    );
    return isRead(target) || (linked.has(target.address) ? isRecent : isFirst);
  });
}

function targetAt(address: string, { contracts }: World): Target {
  const contract = contracts.at(address);
  if (contract !== undefined) return { address, contract };
  throw new CofheError(
    "InvalidArguments",
    `the option contracts has ${getAddress(address)}, where this chain has no contract that the project has compiled.`,
  );
}

function addressesOf({ transaction, block, sender, target, named }: Mined, world: World): string[] {
  const created = transaction.to ? undefined : world.sources.recognise(transaction.input, "creation");
  const fn = transaction.to
    ? world.contracts.functionAt(target, selectorIn(transaction))
    : created && constructorOf(created.contract);
  const call =
    fn && decodeCall(fn, { transaction, block, chain: world.chain, gasPrice: 0n }, () => undefined, created?.size);
  const plain = leavesOf(call?.args ?? []).flatMap((leaf) =>
    leaf.kind === "word" && leaf.shape.type === "address" ? toAddress(leaf.word) : [],
  );
  // Some words of any code look like addresses.
  return [sender, target, ...(call || !transaction.to ? plain : named)];
}

/** A contract may credit an account that no call names, as a constructor does its treasury. */
function addressesMet({ transaction, call, trace }: Execution): string[] {
  const credited = [...trace.writes.values()].flatMap((write) => trace.paths.of(write).accounts);
  const named = call ? [call.to!, ...addressesIn(call)] : [];
  return [transaction.from.toLowerCase(), ...named, ...trace.created, ...credited].filter(
    (each) => !MOCK_PLACES.has(each),
  );
}
