import { Transaction } from "ethers";
import { blockAt, receiptOf, transactionOf } from "../mocks/blocks/mined";
import { minedRevertData } from "../mocks/blocks/mining";
import { interfaceOf } from "../mocks/calls";
import { MOCKS } from "../mocks/names";
import { type Provider, quantity, revertDataOf, rpc } from "../mocks/rpc";
import { ZERO_ADDRESS } from "../protocol/addresses";
import { type FailedCall, replayFailure } from "../replay/failure";
import type { ProjectPaths } from "../sources/project-sources";
import { decodeRevert, describeRevertData, formatError } from "./catalogue";
import { diagnose, diagnoseInputType, diagnoseWriteInView } from "./diagnose";
import { type Diagnosis, investigate } from "./diagnosis";

const HEADING = "\n\nCoFHE: ";

// A user's contract may well declare one of the other errors itself.
const UNMISTAKABLE = /^(ACLNotAllowed|DecryptionResultNotReady|InputNotInMockStorage|RandomFunctionNotSupported)$/;

/** Adds the cause and the fix to an error that a mock raised, and leaves all others as they are. It never throws. */
export async function explainRevert(
  project: ProjectPaths,
  provider: Provider,
  request: { method: string; params: unknown[] },
  thrown: unknown,
): Promise<void> {
  const data = revertDataOf(thrown);
  // A node with the plugin has explained it already.
  if (!(thrown instanceof Error) || data === undefined || thrown.message.includes(HEADING)) return;
  const explanation = await explanationOf(project, provider, data, () => callOf(provider, request));
  if (explanation !== undefined) append(thrown, explanation);
}

/** Why a mined transaction reverted: the error, and for a mock's also its cause and fix. */
export async function describeMinedRevert(project: ProjectPaths, provider: Provider, hash: string): Promise<string> {
  const data = await minedRevertData(provider, hash);
  const transaction = await transactionOf(provider, hash);
  const call = { ...transaction, block: Number(transaction.blockNumber) - 1 };
  return describeRevertData(data) + ((await explanationOf(project, provider, data, async () => call)) ?? "");
}

async function explanationOf(
  project: ProjectPaths,
  provider: Provider,
  data: string,
  getCall: () => Promise<FailedCall>,
): Promise<string | undefined> {
  const error = decodeRevert(data);
  // FHE.sol raises this one in the user's own contract, before any mock is called.
  if (error?.name === "InvalidEncryptedInput") return format(formatError(error), diagnoseInputType(error));
  const mayBeOurs = error?.args !== undefined && MOCKS.some(([name]) => interfaceOf(name).getError(error.selector));
  if (!mayBeOurs && data !== "0x") return undefined;

  let diagnosis: Diagnosis | undefined = error && UNMISTAKABLE.test(error.name) ? error : undefined;
  try {
    const call = await getCall();
    const { reason, failure } = await replayFailure(provider, call);
    if (reason === data) {
      // The same revert, and no mock had a part in it.
      if (failure === undefined) return undefined;
      const incident = { ...investigate(project, provider), call, failure };
      if (error === undefined)
        return failure.isStatic ? format("an FHE operation in a view", await diagnoseWriteInView(incident)) : undefined;
      diagnosis = error;
      diagnosis = await diagnose({ ...incident, error });
    }
  } catch {
    // The revert matters more than a fault in explaining it, and the catalogue's text still applies.
  }
  return diagnosis && format(formatError(error!), diagnosis);
}

async function callOf(
  provider: Provider,
  { method, params }: { method: string; params: unknown[] },
): Promise<FailedCall> {
  if (method === "eth_sendRawTransaction") {
    const { from, to, data, value, nonce, gasLimit } = Transaction.from(params[0] as string);
    return {
      from: from!,
      to,
      input: data,
      value: quantity(value),
      nonce: quantity(nonce),
      gas: quantity(gasLimit),
      block: "latest",
    };
  }
  const [given, tag, overrides] = params as [Partial<FailedCall> & { data?: string }, unknown, FailedCall["overrides"]];
  const { to = null, data = "0x", input = data, value = "0x0", gas } = given;
  const from = given.from ?? (await rpc<string[]>(provider, "eth_accounts"))[0] ?? ZERO_ADDRESS;
  // A failed transaction changes no state but its sender's nonce, so the latest block serves for the replay.
  const count = Number(await rpc(provider, "eth_getTransactionCount", from, "latest"));
  const isMined = !to && method === "eth_sendTransaction" && (await wasMined(provider, input));
  const block = tag ?? (method === "eth_estimateGas" ? "pending" : "latest");
  return { from, to, input, value, gas, nonce: quantity(isMined ? count - 1 : count), block, overrides };
}

/** A send that fails while Hardhat estimates its gas is never mined. */
async function wasMined(provider: Provider, input: string): Promise<boolean> {
  const last = (await blockAt(provider, "latest")).transactions.at(-1);
  return last?.input === input && Number((await receiptOf(provider, last.hash)).status) === 0;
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
