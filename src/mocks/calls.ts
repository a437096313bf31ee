import { Interface, type Result } from "ethers";
import { ABI } from "../generated/abi";
import { MOCK_ADDRESSES, type MockName } from "./names";
import { type Provider, rpc } from "./rpc";

const interfaces = new Map<keyof typeof ABI, Interface>();

export function interfaceOf(name: keyof typeof ABI): Interface {
  if (!interfaces.has(name)) interfaces.set(name, new Interface(ABI[name]));
  return interfaces.get(name)!;
}

export async function callMock(
  provider: Provider,
  name: MockName,
  method: string,
  ...args: unknown[]
): Promise<Result> {
  const contract = interfaceOf(name);
  const call = { to: MOCK_ADDRESSES[name], data: contract.encodeFunctionData(method, args) };
  return contract.decodeFunctionResult(method, await rpc(provider, "eth_call", call, "latest"));
}
