import { type FunctionFragment, Interface, type Result } from "ethers";
import { ABI } from "../generated/abi";
import { isObject } from "../protocol/records";
import { MOCK_ADDRESSES, type MockName } from "./names";
import { isRevertData, type Provider, rpc } from "./rpc";

const ACP_FIELDS = 11;

/** Two functions have an overload for `Permission` and one for `ACP`. ethers alone would refuse their bare names. */
class MockInterface extends Interface {
  override getFunction(key: string, values?: unknown[]): FunctionFragment | null {
    const overloads = this.fragments.filter(
      (fragment): fragment is FunctionFragment => fragment.type === "function" && Reflect.get(fragment, "name") === key,
    );
    if (overloads.length < 2) return super.getFunction(key, values);
    const takesAcp = ({ inputs }: FunctionFragment): boolean =>
      inputs.some(({ components }) => components?.length === ACP_FIELDS);
    const hasAcp = (values ?? []).some((value) =>
      Array.isArray(value) ? value.length === ACP_FIELDS : isObject(value) && "revokerContract" in value,
    );
    return overloads.find((overload) => takesAcp(overload) === hasAcp)!;
  }
}

const interfaces = new Map<keyof typeof ABI, Interface>();

export function interfaceOf(name: keyof typeof ABI): Interface {
  if (!interfaces.has(name)) interfaces.set(name, new MockInterface(ABI[name]));
  return interfaces.get(name)!;
}

export async function callMock(
  provider: Provider,
  name: MockName,
  method: string,
  ...args: unknown[]
): Promise<Result> {
  const contract = interfaceOf(name);
  const fragment = contract.getFunction(method, args)!;
  const call = { to: MOCK_ADDRESSES[name], data: contract.encodeFunctionData(fragment, args) };
  const data = await rpc(provider, "eth_call", call, "latest");
  if (isRevertData(data)) throw Object.assign(new Error(`${name}.${method} reverted`), { data });
  return contract.decodeFunctionResult(fragment, data);
}
