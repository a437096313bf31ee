import { computeAddress } from "ethers";
import type { Block } from "../../mocks/blocks/mined";
import { quantity } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { toAddress } from "../../replay/evm/machine";
import type { MarkedBytes } from "../../replay/evm/marked-bytes";
import { slotKey, type State } from "../../replay/evm/state";
import { selectorOf } from "../../replay/recording/task-manager";
import type { MockedCall } from "./mocked-calls";

export const LOAD = selectorOf("load(address,bytes32)");

export interface Prank {
  /** The contract whose calls it applies to. */
  by: string;
  sender: string;
  origin?: string;
  isLasting: boolean;
  takesDelegateCalls: boolean;
}

/** What cheatcodes change beside the state. A revert undoes none of it. */
export interface Cheats {
  block: Block;
  chainId: bigint;
  gasPrice: bigint;
  /** The `tx.origin` where there is no prank. */
  origin: string;
  /** By the depth of the call that has set each. */
  pranks: Map<number, Prank>;
  /** How many more calls are to revert, and the depth of their caller. */
  expected?: { depth: number; count: number };
  mocks: MockedCall[];
}

export function copyOf(cheats: Cheats): Cheats {
  return { ...cheats, pranks: new Map(cheats.pranks), mocks: [...cheats.mocks] };
}

/** One call of a cheatcode. */
interface Use {
  cheats: Cheats;
  state: State;
  /** The contract that calls it, and how deep that is. */
  by: string;
  depth: number;
  word(index: number): bigint;
  address(index: number): string;
  /** An argument of the type `bytes` or `bytes4`. */
  bytes(index: number): string;
  types: string[];
}

const inBlock =
  (field: keyof Block, format: (word: bigint) => string = quantity) =>
  ({ cheats, word }: Use): void =>
    void (cheats.block = { ...cheats.block, [field]: format(word(0)) });

const prank =
  (isLasting: boolean) =>
  ({ cheats, by, depth, address, word, types }: Use): void =>
    void cheats.pranks.set(depth, {
      by,
      sender: address(0),
      origin: types[1] === "address" ? address(1) : undefined,
      isLasting,
      takesDelegateCalls: types.at(-1) === "bool" && word(types.length - 1) !== 0n,
    });

/** In a test, a script's broadcast is a prank. */
const broadcast =
  (isLasting: boolean) =>
  ({ cheats, by, depth, address, word, types: [type] }: Use): void => {
    const sender =
      type === "uint256" ? computeAddress(toWord(word(0))).toLowerCase() : type ? address(0) : cheats.origin;
    cheats.pranks.set(depth, { by, sender, origin: sender, isLasting, takesDelegateCalls: false });
  };

const stopPrank = ({ cheats, depth }: Use): void => void cheats.pranks.delete(depth);

function expectRevert({ cheats, depth, word, types }: Use): void {
  const count = types.at(-1) === "uint64" ? Number(word(types.length - 1)) : 1;
  cheats.expected = count > 0 ? { depth, count } : undefined;
}

const mockCall =
  (ok: boolean) =>
  ({ cheats, state, address, word, bytes, types: { length } }: Use): void => {
    // So that Solidity's check for code passes.
    if ((state.peekCode(address(0)) ?? "0x") === "0x") state.setCode(address(0), "0x00");
    const value = length === 4 ? word(1) : undefined;
    cheats.mocks.push({ address: address(0), value, data: bytes(length - 2), output: bytes(length - 1), ok });
  };

async function setNonce({ state, address, word }: Use): Promise<void> {
  state.addNonce(address(0), word(1) - (await state.nonce(address(0))));
}

async function deal({ state, address, word }: Use): Promise<void> {
  state.addBalance(address(0), word(1) - (await state.balance(address(0))));
}

const PRANKS = ["address", "address,address", "address,bool", "address,address,bool"];
const BROADCASTS = ["", "address", "uint256"];
const MOCKS = ["bytes", "bytes4", "uint256,bytes", "uint256,bytes4"].map((types) => `address,${types},bytes`);
const REVERTS = ["", "bytes4", "bytes"].flatMap((data) =>
  ["", "address", "uint64", "address,uint64"].map((rest) => [data, rest].filter(Boolean).join()),
);

/** By name: each list of parameters that it takes, and its effect. */
const EFFECTS: Record<string, [overloads: string[], effect: (use: Use) => unknown]> = {
  prank: [PRANKS, prank(false)],
  startPrank: [PRANKS, prank(true)],
  stopPrank: [[""], stopPrank],
  broadcast: [BROADCASTS, broadcast(false)],
  startBroadcast: [BROADCASTS, broadcast(true)],
  stopBroadcast: [[""], stopPrank],
  warp: [["uint256"], inBlock("timestamp")],
  roll: [["uint256"], inBlock("number")],
  fee: [["uint256"], inBlock("baseFeePerGas")],
  coinbase: [["address"], inBlock("miner", toAddress)],
  prevrandao: [["bytes32", "uint256"], inBlock("mixHash", toWord)],
  chainId: [["uint256"], ({ cheats, word }) => (cheats.chainId = word(0))],
  txGasPrice: [["uint256"], ({ cheats, word }) => (cheats.gasPrice = word(0))],
  deal: [["address,uint256"], deal],
  etch: [["address,bytes"], ({ state, address, bytes }) => state.setCode(address(0), bytes(1))],
  store: [
    ["address,bytes32,bytes32"],
    ({ state, address, word }) => state.store(slotKey(address(0), word(1)), word(2)),
  ],
  setNonce: [["address,uint64"], setNonce],
  setNonceUnsafe: [["address,uint64"], setNonce],
  expectRevert: [REVERTS, expectRevert],
  expectPartialRevert: [["bytes4", "bytes4,address"], expectRevert],
  mockCall: [MOCKS, mockCall(true)],
  mockCallRevert: [MOCKS, mockCall(false)],
  clearMockedCalls: [[""], ({ cheats }) => (cheats.mocks = [])],
};

const BY_SELECTOR = new Map(
  Object.entries(EFFECTS).flatMap(([name, [overloads, effect]]) =>
    overloads.map((types) => [selectorOf(`${name}(${types})`), { types: types.split(",").filter(Boolean), effect }]),
  ),
);

/** Those that are no views, and change nothing that a contract can see. Their answers are all that a test needs. */
export const WITHOUT_EFFECT = new RegExp(
  `^(${[
    "label|expect(Emit|Call|Create|SafeMemory)\\w*|stopExpectSafeMemory|assert\\w+|assume\\w*|skip|breakpoint|sleep",
    "record|recordLogs|stopRecord|accesses|getRecordedLogs\\w*|\\w+StateDiff\\w*|\\w+Mapping\\w+|readCallers|getNonce",
    "(make|revoke)Persistent|allowCheatcodes|\\w+GasMetering|\\w*[sS]napshot(Gas|Value)\\w*|delete(State)?Snapshots?",
    "env\\w+|setEnv|ffi|tryFfi|rpc|parse\\w+|serialize\\w+|\\w+(File|FileBinary|Line|Dir|Json|Toml)|exists|unixTime",
    "random\\w+|setSeed|shuffle|sort|createWallet|rememberKeys?|sign\\w*|(pause|resume)Tracing",
  ].join("|")})$`,
);

/** Has a cheatcode's effect, and tells whether it is one of those that have a known effect. */
export async function applyCheatcode(
  input: MarkedBytes,
  use: Pick<Use, "cheats" | "state" | "by" | "depth">,
): Promise<boolean> {
  const known = BY_SELECTOR.get(input.slice(0, 4).toHex());
  if (known === undefined) return false;
  const { types, effect } = known;
  const word = (index: number): bigint => input.word(4 + 32 * index);
  const bytes = (index: number): string => {
    if (types[index] === "bytes4") return input.slice(4 + 32 * index, 4).toHex();
    const start = 4 + Number(word(index));
    return input.slice(start + 32, Number(input.word(start))).toHex();
  };
  await effect({ ...use, types, word, bytes, address: (index) => toAddress(word(index)) });
  return true;
}

export function hasEffect(data: string): boolean {
  return BY_SELECTOR.has(data.slice(0, 10));
}
