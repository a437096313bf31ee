import { keccak256 } from "ethers";
import { digits } from "../../replay/evm/hashing";
import { hashedAddress } from "../trace";

/** What `vm.mockCall` or `vm.mockCallRevert` has set. */
export interface MockedCall {
  address: string;
  /** What a call's data must start with. */
  data: string;
  value?: bigint;
  output: string;
  ok: boolean;
}

/** Forge takes the one with the longest data, and of those one that names a value, and of equal ones the latest. */
export function mocksAt(address: string, all: MockedCall[]): MockedCall[] {
  const rankOf = ({ data, value }: MockedCall): number => data.length + Number(value !== undefined);
  return all
    .filter((each) => each.address === address)
    .reverse()
    .sort((a, b) => rankOf(b) - rankOf(a));
}

/**
 * By address: code that answers as these mocks do, and passes any other call on to the account's own code at another
 * address. So the checker needs to know nothing of them, and they hold for the calls that it makes up too.
 */
export function codesFor(all: MockedCall[], codeAt: (address: string) => string): Map<string, string> {
  const codes = new Map<string, string>();
  for (const address of new Set(all.map((each) => each.address))) {
    const behind = hashedAddress(`unmocked ${address}`);
    codes.set(behind, codeAt(address)).set(address, stubOf(mocksAt(address, all), behind));
  }
  return codes;
}

function stubOf(mocks: MockedCall[], behind: string): string {
  const push = (number: number): string => `62${digits(number, 3)}`;
  const sizeOf = (hex: string): number => hex.replace("0x", "").length / 2;
  const assemble = (end: number): string => {
    let code = "";
    let outputAt = end;
    for (const { data, value, output, ok } of mocks) {
      // calldatacopy(0, 0, n); eq(keccak256(0, n), hash), and eq(callvalue(), value)
      const test = `${push(sizeOf(data))}805f5f375f207f${keccak256(data).slice(2)}14${value === undefined ? "" : `347f${digits(value)}1416`}`;
      // codecopy(0, outputAt, n); return(0, n) or revert(0, n)
      const answer = `${push(sizeOf(output))}80${push(outputAt)}5f395f${ok ? "f3" : "fd"}`;
      // Jumps over the answer unless the test holds.
      code += `${test}15${push(sizeOf(code + test + answer) + 6)}57${answer}5b`;
      outputAt += sizeOf(output);
    }
    // calldatacopy; delegatecall; returndatacopy; and then return or revert as that did.
    code += `365f5f375f5f365f73${behind.slice(2)}5af43d5f5f3e`;
    return `${code}${push(sizeOf(code) + 8)}573d5ffd5b3d5ff3`;
  };
  return `0x${assemble(sizeOf(assemble(0)))}${mocks.map(({ output }) => output.slice(2)).join("")}`;
}
