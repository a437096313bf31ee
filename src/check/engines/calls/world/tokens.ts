import { digits } from "../../../../replay/evm/hashing";
import { type Machine, toAddress } from "../../../../replay/evm/machine";
import { mayBeHandle, selectorOf } from "../../../../replay/recording/task-manager";
import type { Funds } from "../../../model/witness";
import type { Execution } from "./execution";
import type { InnerCall, Tracer } from "./tracer";

// Gives a sender the ERC-20 tokens that its call wants, by writing the token's storage.

const BALANCE_OF = selectorOf("balanceOf(address)");
const ALLOWANCE = selectorOf("allowance(address,address)");
const DECIMALS = selectorOf("decimals()");
const USUAL_DECIMALS = 18;

/** The functions that take from the account in their first argument, each with the place of its amount. */
const TAKERS = new Map([
  [selectorOf("transferFrom(address,address,uint256)"), 2],
  [selectorOf("burnFrom(address,uint256)"), 1],
  [selectorOf("burn(address,uint256)"), 1],
]);

/** No real token has more whole tokens than this in one account's hands. */
const TRILLION = 10n ** 12n;

/** For a call that reverted: all that its sender must be given, if that is more than it has been. */
export async function fundsWanted({ call, trace }: Execution, machine: Machine): Promise<Funds[] | undefined> {
  const { from, to, funds = [] } = call!;
  for (const inner of trace.innerCalls.toReversed()) {
    const { address: token, sender: spender, input } = inner.message;
    const amount = token !== to && toAddress(input.word(4)) === from ? amountWanted(inner, trace) : undefined;
    // A confidential token may have the same functions, for handles.
    if (amount === undefined || (mayBeHandle(amount) && trace.usesTaskManager)) continue;
    const given = funds.find((each) => each.token === token);
    const total = amount + BigInt(given?.amount ?? 0);
    const lacks = async (question: string): Promise<boolean> =>
      ((await answerTo(token, question, machine)) ?? total) < total;
    const needsAllowance = await lacks(allowanceOf(from, spender));
    if (!needsAllowance && !(await lacks(balanceOf(from)))) continue;
    const decimals = Number((await answerTo(token, DECIMALS, machine)) ?? USUAL_DECIMALS);
    const wanted = { token, amount: String(total), decimals, ...(needsAllowance && { spender }) };
    return [...funds.filter((each) => each !== given), wanted];
  }
  return undefined;
}

export async function deal({ token, amount, spender }: Funds, holder: string, machine: Machine): Promise<void> {
  for (const question of [balanceOf(holder), ...(spender ? [allowanceOf(holder, spender)] : [])])
    await raise(token, question, BigInt(amount), machine);
}

export async function tokenBalanceOf(holder: string, token: string, machine: Machine): Promise<bigint> {
  return (await answerTo(token, balanceOf(holder), machine)) ?? 0n;
}

/** The first of these accounts that holds an amount. */
export async function holderOf(
  amount: bigint,
  token: string,
  accounts: string[],
  machine: Machine,
): Promise<string | undefined> {
  for (const account of accounts) if ((await tokenBalanceOf(account, token, machine)) >= amount) return account;
  return undefined;
}

/** The first token of which all these come to more than a trillion whole ones. */
export function scarceTokenIn(funds: Funds[]): string | undefined {
  const totalOf = (token: string): bigint =>
    funds.reduce((sum, each) => (each.token === token ? sum + BigInt(each.amount) : sum), 0n);
  return funds.find(({ token, decimals }) => totalOf(token) > TRILLION * 10n ** BigInt(Math.min(decimals, 77)))?.token;
}

/** What a refused call was to take, or what a balance or an allowance was then found to be less than. */
function amountWanted({ message: { input }, outcome, after }: InnerCall, trace: Tracer): bigint | undefined {
  const selector = input.slice(0, 4).toHex();
  const answer = outcome.output.word(0);
  const isRefused = !outcome.ok || (outcome.output.length === 32 && answer === 0n);
  if (TAKERS.has(selector)) return isRefused ? input.word(4 + 32 * TAKERS.get(selector)!) : undefined;
  const check = trace.lastCheck();
  if ((selector !== BALANCE_OF && selector !== ALLOWANCE) || check === undefined || check.after < after) return;
  const { a, b } = check;
  if (a === b) return a === answer ? answer + 1n : undefined;
  return answer === (a < b ? a : b) ? a + b - answer : undefined;
}

/** Of the slots that a view reads, finds the one that it answers with, and makes that at least `amount`. */
async function raise(token: string, question: string, amount: bigint, machine: Machine): Promise<void> {
  const { state } = machine;
  const slots: string[] = [];
  const { output } = await machine.ask(token, question, (slot) => slots.unshift(slot));
  for (const slot of output.word(0) < amount ? slots : []) {
    const checkpoint = state.journal.checkpoint();
    state.store(slot, amount);
    if ((await answerTo(token, question, machine)) === amount) return;
    state.journal.revertTo(checkpoint);
  }
}

async function answerTo(token: string, question: string, machine: Machine): Promise<bigint | undefined> {
  const { ok, output } = await machine.ask(token, question);
  return ok && output.length === 32 ? output.word(0) : undefined;
}

function balanceOf(holder: string): string {
  return BALANCE_OF + digits(BigInt(holder));
}

function allowanceOf(holder: string, spender: string): string {
  return ALLOWANCE + digits(BigInt(holder)) + digits(BigInt(spender));
}
