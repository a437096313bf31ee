import type { InvariantSettings } from "../../../../check/engines/invariants/search";
import type { ContractFunction } from "../../../../check/facts/abi/functions";
import { CofheError } from "../../../../protocol/cofhe-error";
import { requireOptions } from "../../../../protocol/options";
import { quote, show } from "../../../../protocol/text";
import { addressOf } from "../account";
import { requireSeed, requireWhole } from "../numbers";
import type { InvariantOptions } from "../types";

const NAME = "expectInvariant";
const MOST_CALLS = 1_000_000;

export async function readOptions(options: InvariantOptions): Promise<InvariantSettings> {
  requireOptions(NAME, options, ["contracts", "except", "senders", "calls", "seed"]);
  const { calls, seed = 1, except = [] } = options;
  if (calls !== undefined) requireWhole(NAME, "calls", calls, 1, MOST_CALLS);
  requireSeed(NAME, seed);
  if (!Array.isArray(except)) refuse("except", `is ${show(except)}, and must be an array such as ["mint"]`);
  const names = except.map(nameOf);
  return {
    calls,
    seed,
    contracts: await readAddresses("contracts", options.contracts),
    senders: await readAddresses("senders", options.senders),
    except: (functions) => names.flatMap((name) => functionsNamedBy(name, functions)),
  };
}

async function readAddresses(option: string, given: unknown): Promise<string[] | undefined> {
  if (given === undefined) return undefined;
  if (!Array.isArray(given) || given.length === 0)
    refuse(option, `is ${show(given)}, and must be an array of one or more`);
  const addresses = await Promise.all(given.map(addressOf));
  const bad = addresses.indexOf(undefined);
  if (bad !== -1) refuse(option, `has ${show(given[bad])}, which is no address, signer or contract`);
  return [...new Set(addresses.map((address) => address!.toLowerCase()))];
}

/** A method of an ethers contract knows its name. */
function nameOf(given: unknown): string {
  const name = typeof given === "function" && "fragment" in given ? given.name : given;
  return typeof name === "string" ? name : refuse("except", `has ${show(given)}, which is no function's name`);
}

/** `mint`, `Token.mint`, or either with its parameters' types. Letter case counts only where it tells two apart. */
function functionsNamedBy(name: string, functions: ContractFunction[]): ContractFunction[] {
  const wanted = name.replace(/\s/g, "");
  for (const fold of [String, (text: string) => text.toLowerCase()]) {
    const named = functions.filter((fn) => {
      const signature = signatureIn(fn);
      return [fn.name, fn.title, signature, `${fn.contract!.name}.${signature}`]
        .map((each) => fold(each))
        .includes(fold(wanted));
    });
    if (named.length > 0) return named;
  }
  const known = [...new Set(functions.map(({ title }) => title))].join(", ");
  return refuse("except", `has ${quote(name)}, which is none of the functions that would be called: ${known}`);
}

export function signatureIn({ contract, selector, name }: ContractFunction): string {
  return contract?.signatures.get(selector) ?? `${name}()`;
}

function refuse(option: string, detail: string): never {
  throw new CofheError("InvalidArguments", `the option ${option} ${detail}.`);
}
