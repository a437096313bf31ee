import { getCreateAddress } from "ethers";
import { authorityOf, codeDelegatingTo, delegateIn } from "./delegations";
import { AUTHORIZATION, AUTHORIZATION_REFUND, wordsIn } from "./gas";
import type { Machine } from "./machine";
import { MarkedBytes } from "./marked-bytes";
import { slotKey } from "./state";
import type { Transaction } from "../../mocks/blocks/mined";

const BASE_GAS = 21_000;

/** What a transaction does before its first instruction, which lasts even if it reverts. */
export async function beginTransaction({ state, surroundings, warm, refunds, transient }: Machine): Promise<void> {
  const { chain, block, transaction } = surroundings;
  const { from, to, accessList, authorizationList } = transaction;
  state.addNonce(from.toLowerCase());
  for (const [key, word] of transaction.transientStorage ?? []) transient.set(key, word);
  for (const address of [from, to ?? from, block.miner]) warm.add(address.toLowerCase());
  for (const { address, storageKeys } of accessList ?? []) {
    warm.add(address.toLowerCase());
    for (const key of storageKeys) warm.add(slotKey(address.toLowerCase(), BigInt(key)));
  }
  for (const authorization of authorizationList ?? []) {
    const authority = authorityOf(authorization, await chain.id());
    if (authority === undefined) continue;
    warm.add(authority);
    const code = await state.code(authority);
    if ((code !== "0x" && !delegateIn(code)) || (await state.nonce(authority)) !== BigInt(authorization.nonce))
      continue;
    if (!(await state.isEmpty(authority))) refunds.push(AUTHORIZATION_REFUND);
    state.setCode(authority, codeDelegatingTo(authorization.address));
    state.addNonce(authority);
  }
}

/** Runs the machine's transaction to its end. Fees are left to the caller. */
export async function runTransaction(machine: Machine): Promise<{ ok: boolean; output: MarkedBytes; gasUsed: number }> {
  const { state, surroundings } = machine;
  const { transaction, block } = surroundings;
  await beginTransaction(machine);
  const sender = transaction.from.toLowerCase();
  const input = MarkedBytes.fromHex(transaction.input);
  const tokens = tokensIn(transaction);
  const limit = Number(transaction.gas);
  const call = { sender, value: BigInt(transaction.value), gas: limit - intrinsicGas(transaction, tokens) };

  let outcome;
  if (transaction.to) {
    const address = transaction.to.toLowerCase();
    machine.warm.add(delegateIn(await state.code(address)) ?? address);
    outcome = await machine.call(address, { ...call, kind: "call", address, isStatic: false, input });
  } else {
    const nonce = (await state.nonce(sender)) - 1n;
    const address = transaction.contractAddress ?? getCreateAddress({ from: sender, nonce }).toLowerCase();
    outcome = await machine.create({ ...call, address }, transaction.input);
  }
  for (const address of machine.destroyed) await state.remove(address);

  const spent = limit - outcome.gasLeft;
  const refund = machine.refunds.reduce((sum, each) => sum + each, 0);
  // From Prague on, call data has a least price (EIP-7623).
  const floor = block.requestsHash ? BASE_GAS + 10 * tokens : 0;
  return {
    ok: outcome.ok,
    output: outcome.output,
    gasUsed: Math.max(floor, spent - Math.min(refund, Math.floor(spent / 5))),
  };
}

/** One for each zero byte of its data, and four for each other. */
export function tokensIn({ input }: Transaction): number {
  const { bytes } = MarkedBytes.fromHex(input);
  let tokens = 0;
  for (let at = 0; at < bytes.length; at++) tokens += bytes[at] === 0 ? 1 : 4;
  return tokens;
}

function intrinsicGas({ to, input, accessList, authorizationList }: Transaction, tokens: number): number {
  const creation = to ? 0 : 32_000 + 2 * wordsIn(input.length / 2 - 1);
  const listed = (accessList ?? []).reduce((sum, { storageKeys }) => sum + 2400 + 1900 * storageKeys.length, 0);
  return BASE_GAS + 4 * tokens + creation + listed + AUTHORIZATION * (authorizationList?.length ?? 0);
}
