import { getAddress } from "ethers";
import { CODE } from "../../generated/code";
import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { toWord } from "../../protocol/handle";
import { interfaceOf } from "../calls";
import { type Provider, rpc } from "../rpc";

export interface Reader {
  address: string;
  /** For a contract of the project. */
  name?: string;
}

/** Who may read a handle now. */
export interface Audience {
  isPublic: boolean;
  readers: Reader[];
}

export interface Grants {
  isPublic: boolean;
  granted: string[];
}

/** What only a project's artifacts and a replay can tell. */
export interface Witness {
  /** The accounts that were granted something in these blocks, or in the latest ones. */
  granteesIn(blocks: number[]): Promise<string[]>;
  nameOf(address: string): Promise<string | undefined>;
  describeRevert(transactionHash: string): Promise<string>;
}

const MOST_REPLAYS = 12;
const MOST_ACCOUNTS = 255;

/** Each pair of a handle and an account is a cold read, on a fork up to three, and a call has 16 million gas. */
const MOST_PAIRS = 1000;

/**
 * A grant leaves no event and the chain cannot list them, so this asks about the accounts that may have one.
 * @param blocks Those that made the handles.
 */
export async function audiencesOf(
  provider: Provider,
  handles: bigint[],
  blocks: number[],
  witness: Pick<Witness, "granteesIn" | "nameOf">,
): Promise<Map<bigint, Audience>> {
  const grantees = await witness.granteesIn([...new Set(blocks)].slice(0, MOST_REPLAYS));
  const candidates = [...grantees, ...(await rpc<string[]>(provider, "eth_accounts"))];
  const accounts = [...new Set(candidates.map((address) => address.toLowerCase()))];

  const audiences = new Map<bigint, Audience>();
  const known = new Map<string, Reader>();
  for (const [handle, { isPublic, granted }] of await grantsAmong(provider, handles, accounts)) {
    for (const account of granted) {
      if (!known.has(account)) known.set(account, await readerAt(getAddress(account), witness));
    }
    audiences.set(handle, { isPublic, readers: granted.map((account) => known.get(account)!) });
  }
  return audiences;
}

/** For each handle, whether it is public, and which of these accounts were granted it. */
export async function grantsAmong(
  provider: Provider,
  handles: bigint[],
  accounts: string[],
): Promise<Map<bigint, Grants>> {
  const grants = new Map(handles.map((handle): [bigint, Grants] => [handle, { isPublic: false, granted: [] }]));
  for (const some of chunks(accounts, MOST_ACCOUNTS)) {
    for (const batch of chunks([...grants.keys()], Math.floor(MOST_PAIRS / (some.length + 1)))) {
      for (const [index, mask] of (await survey(provider, batch, some)).entries()) {
        const found = grants.get(batch[index])!;
        found.isPublic = (mask & 1n) === 1n;
        found.granted.push(...some.filter((_, bit) => (mask >> BigInt(bit + 1)) & 1n));
      }
    }
  }
  return grants;
}

/** `readable by Tally, 0xf39F…`, or nothing if nobody may read it. */
export function describeAudience({ isPublic, readers }: Audience): string | undefined {
  if (isPublic) return "readable by everyone";
  const isAmbiguous = (name: string): boolean => readers.filter((reader) => reader.name === name).length > 1;
  const names = readers.map(({ address, name }) =>
    name === undefined ? address : isAmbiguous(name) ? `${name} (${address})` : name,
  );
  return names.length === 0 ? undefined : `readable by ${names.join(", ")}`;
}

async function readerAt(address: string, witness: Pick<Witness, "nameOf">): Promise<Reader> {
  const name = await witness.nameOf(address);
  return name === undefined ? { address } : { address, name };
}

async function survey(provider: Provider, handles: bigint[], accounts: string[]): Promise<bigint[]> {
  const contract = interfaceOf("ReaderSurvey");
  const call = {
    to: TASK_MANAGER_ADDRESS,
    data: contract.encodeFunctionData("survey", [handles.map(toWord), accounts]),
  };
  const override = { [TASK_MANAGER_ADDRESS]: { code: CODE.ReaderSurvey } };
  return [...contract.decodeFunctionResult("survey", await rpc(provider, "eth_call", call, "latest", override))[0]];
}

export function chunks<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
