import { Transaction } from "ethers";
import { interfaceOf } from "../mocks/calls";
import { minedRevertData } from "../mocks/blocks/mining";
import { MOCKS } from "../mocks/names";
import { type Provider, quantity, revertDataOf, rpc } from "../mocks/rpc";
import { decodeRevert, formatError } from "./catalogue";
import { diagnose, diagnoseInputType, diagnoseWriteInView } from "./diagnose";
import type { ContractNames, Diagnosis } from "./diagnosis";
import { findWriteInView, type MinedTransaction, type Replay, replayFailure, replayOfMined } from "./replay";

const HEADING = "\n\nCoFHE: ";

// A user's contract may well declare one of the other errors itself.
const UNMISTAKABLE = /^(ACLNotAllowed|DecryptionResultNotReady|InputNotInMockStorage|RandomFunctionNotSupported)$/;

/** Adds the cause and the fix to an error that a mock raised, and leaves all others as they are. It never throws. */
export async function explainRevert(
  provider: Provider,
  names: ContractNames,
  request: { method: string; params: unknown[] },
  thrown: unknown,
): Promise<void> {
  const data = revertDataOf(thrown);
  // A node with the plugin has explained it already.
  if (!(thrown instanceof Error) || data === undefined || thrown.message.includes(HEADING)) return;
  const explanation = await explanationOf(provider, names, data, () => replayOf(provider, request));
  if (explanation !== undefined) append(thrown, explanation);
}

/** Why a mined transaction reverted: the error, and for a mock's also its cause and fix. */
export async function describeMinedRevert(provider: Provider, names: ContractNames, hash: string): Promise<string> {
  const data = await minedRevertData(provider, hash);
  const replay = async (): Promise<Replay> =>
    replayOfMined(await rpc<MinedTransaction>(provider, "eth_getTransactionByHash", hash));
  return describeRevertData(data) + ((await explanationOf(provider, names, data, replay)) ?? "");
}

export function describeRevertData(data: string): string {
  const error = decodeRevert(data);
  return error ? formatError(error) : data === "0x" ? "no reason" : `the error ${data.slice(0, 10)}`;
}

async function explanationOf(
  provider: Provider,
  names: ContractNames,
  data: string,
  getReplay: () => Promise<Replay>,
): Promise<string | undefined> {
  if (data === "0x") return explainSilentRevert(provider, names, getReplay).catch(() => undefined);
  const error = decodeRevert(data);
  // FHE.sol raises this one in the user's own contract, before any mock is called.
  if (error?.name === "InvalidEncryptedInput") return format(formatError(error), diagnoseInputType(error));
  if (error?.args === undefined || !MOCKS.some(([name]) => interfaceOf(name).getError(error.selector)))
    return undefined;

  let diagnosis: Diagnosis | undefined = UNMISTAKABLE.test(error.name) ? error : undefined;
  try {
    const replay = await getReplay();
    const failure = await replayFailure(provider, replay);
    // The same revert with the probe in place: no mock had a part in it.
    if (failure === data) return undefined;
    if (typeof failure === "object" && failure.reason === data) {
      diagnosis = error;
      diagnosis = await diagnose({ provider, names, error, failure, replay });
    }
  } catch {
    // The revert matters more than a fault in explaining it, and the catalogue's text still applies.
  }
  return diagnosis && format(formatError(error), diagnosis);
}

async function explainSilentRevert(
  provider: Provider,
  names: ContractNames,
  getReplay: () => Promise<Replay>,
): Promise<string | undefined> {
  const replay = await getReplay();
  const write = await findWriteInView(provider, replay);
  return write && format("an FHE operation in a view", await diagnoseWriteInView({ provider, names, replay }, write));
}

async function replayOf(
  provider: Provider,
  { method, params }: { method: string; params: unknown[] },
): Promise<Replay> {
  if (method === "eth_sendRawTransaction") {
    const { from, to, data, value, nonce } = Transaction.from(params[0] as string);
    return { from: from!, to, data, value: quantity(value), nonce: quantity(nonce), block: "latest" };
  }
  const [{ from, to, input, data = input, value }, block, overrides] = params as [
    Replay & { input?: string },
    unknown,
    Replay["overrides"],
  ];
  const call = {
    from,
    to,
    data,
    value,
    overrides,
    block: block ?? (method === "eth_estimateGas" ? "pending" : "latest"),
  };
  if (to || from === undefined) return call;
  // A failed transaction changes no state but its sender's nonce, so the latest block serves for the replay.
  const count = Number(await rpc(provider, "eth_getTransactionCount", from, "latest"));
  const isMined = method === "eth_sendTransaction" && (await wasMined(provider, data));
  return { ...call, nonce: quantity(isMined ? count - 1 : count) };
}

/** A send that fails while Hardhat estimates its gas is never mined. */
async function wasMined(provider: Provider, data: string | undefined): Promise<boolean> {
  const block = await rpc<{ transactions: MinedTransaction[] }>(provider, "eth_getBlockByNumber", "latest", true);
  const last = block.transactions.at(-1);
  if (last === undefined || last.input !== data) return false;
  return Number((await rpc<{ status: string }>(provider, "eth_getTransactionReceipt", last.hash)).status) === 0;
}

function format(title: string, { handle, cause, fix, at }: Diagnosis): string {
  const rows = Object.entries({ Handle: handle, Cause: cause, Fix: fix, At: at }).filter(
    ([, text]) => text !== undefined,
  );
  return `${HEADING}${title}\n${rows.map(([label, text]) => `  ${`${label}:`.padEnd(8)}${text}\n`).join("")}`;
}

/** Test runners print the stack, which holds its own copy of the message. */
function append(error: Error, text: string): void {
  const { message, stack } = error;
  Reflect.set(error, "message", message + text);
  Reflect.set(
    error,
    "stack",
    stack?.replace(message, () => message + text),
  );
}
