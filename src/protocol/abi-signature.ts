export interface AbiEntry {
  name?: string;
  inputs?: readonly AbiInput[];
}

interface AbiInput {
  type: string;
  components?: readonly AbiInput[];
}

/** `transfer(address,uint256)` */
export function signatureOf({ name = "", inputs = [] }: AbiEntry): string {
  const types = inputs.map(({ type, components }) => type.replace(/^tuple/, () => signatureOf({ inputs: components })));
  return `${name}(${types.join(",")})`;
}
