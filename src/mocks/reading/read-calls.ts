import { AbiCoder, type TransactionDescription } from "ethers";
import * as addresses from "../../protocol/addresses";
import type { SignedPermit } from "../../protocol/permission";
import { interfaceOf } from "../calls";
import { isRevertData } from "../rpc";

/** A client's request for a value. With no permit, the value must be public. */
export interface ValueRequest {
  handle: bigint;
  permit?: SignedPermit;
}

export interface Answer {
  /** Empty if it was answered. */
  refusal: string;
  /** Unsealed. Absent if it was refused. */
  value?: bigint;
}

/** What became of a request. One that is held is reported as `NotReady`, and again when it ends. */
export interface ReadReport extends ValueRequest, Answer {
  /** It was refused only because its grant is too new. */
  isLagged: boolean;
}

/** The reads that one `eth_call` makes of the decrypter, directly or in a Multicall3 batch. */
export interface ReadCall {
  requests: ValueRequest[];
  /** For each request. Undefined if it reverted. */
  answersIn(result: string): Array<Answer | undefined>;
  /** The result, with the requests for which a name is given refused under it. */
  refuse(result: string, names: Array<string | undefined>): string;
}

export const DECRYPTING = /^(query(Decrypt|SealOutput)|decryptForTx\w+)$/;

/** What each of those functions gives: whether it is allowed, the refusal's name, and one word. */
const ANSWER = ["bool", "string", "uint256"];

export function isDecrypter(address: unknown): boolean {
  return address === addresses.QUERY_DECRYPTER_ADDRESS || address === addresses.COFHEJS_QUERY_DECRYPTER_ADDRESS;
}

/** Undefined for a call that reads no value. */
export function readCallOf(to: string | undefined, data: string): ReadCall | undefined {
  if (isDecrypter(to)) return single(parse("MockQueryDecrypter", data));
  return addresses.isSameAddress(to, addresses.MULTICALL3_ADDRESS) ? batch(parse("Multicall3", data)) : undefined;
}

function parse(contract: "MockQueryDecrypter" | "Multicall3", data: string): TransactionDescription | undefined {
  try {
    const call = interfaceOf(contract).parseTransaction({ data }) ?? undefined;
    // ethers reports a malformed argument only when it is used.
    call?.args.toArray(true);
    return call;
  } catch {
    // The chain refuses such a call in its own words.
    return undefined;
  }
}

function hasFailed(result: string): boolean {
  return result === "0x" || isRevertData(result);
}

function single(call?: TransactionDescription): ReadCall | undefined {
  if (call === undefined || !DECRYPTING.test(call.name)) return undefined;
  const coder = AbiCoder.defaultAbiCoder();
  const signed = call.args.length > 1 ? call.args.at(-1).toObject() : undefined;
  const lists = signed?.contracts && { contracts: [...signed.contracts], handles: [...signed.handles] };
  const permit = signed && { ...signed, ...lists, ...(lists && { scope: Number(signed.scope) }) };
  return {
    requests: [{ handle: call.args[0], permit }],
    answersIn(result) {
      if (hasFailed(result)) return [undefined];
      const [isAllowed, refusal, word] = coder.decode(ANSWER, result);
      // The decrypter seals by XOR.
      const key = call.name === "querySealOutput" ? BigInt(permit.sealingKey) : 0n;
      return [{ refusal, value: isAllowed ? (word as bigint) ^ key : undefined }];
    },
    refuse: (result, [name]) => (name === undefined ? result : coder.encode(ANSWER, [false, name, 0])),
  };
}

function batch(call?: TransactionDescription): ReadCall | undefined {
  if (call === undefined || !/aggregate/i.test(call.name)) return undefined;
  // In each of these functions the calls are the last argument, and their outcomes the last result.
  const parts: Array<ReadCall | undefined> = [...call.args.at(-1)].map((each) => readCallOf(each[0], each.at(-1)));
  const requests = parts.flatMap((part) => part?.requests ?? []);
  if (requests.length === 0) return undefined;

  type Outcome = string | [success: boolean, data: string];
  const multicall = interfaceOf("Multicall3");
  const decode = (result: string): unknown[] => multicall.decodeFunctionResult(call.fragment, result).toArray(true);
  const dataOf = (outcome: Outcome): string => (typeof outcome === "string" ? outcome : outcome[1]);
  return {
    requests,
    answersIn(result) {
      if (hasFailed(result)) return requests.map(() => undefined);
      const outcomes = decode(result).at(-1) as Outcome[];
      return parts.flatMap((part, index) => part?.answersIn(dataOf(outcomes[index])) ?? []);
    },
    refuse(result, names) {
      if (names.every((name) => name === undefined)) return result;
      const results = decode(result);
      const left = [...names];
      const outcomes = (results.pop() as Outcome[]).map((outcome, index) => {
        const part = parts[index];
        const data = part?.refuse(dataOf(outcome), left.splice(0, part.requests.length)) ?? dataOf(outcome);
        return typeof outcome === "string" ? data : [outcome[0], data];
      });
      return multicall.encodeFunctionResult(call.fragment, [...results, outcomes]);
    },
  };
}
