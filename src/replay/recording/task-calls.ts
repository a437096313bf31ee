import { AbiCoder } from "ethers";
import { operationName } from "../../protocol/operations";
import { toAddress } from "../evm/machine";
import type { MarkedBytes } from "../evm/marked-bytes";
import type { Grant, Reading } from "./recording";
import { type Argument, selectorOf } from "./task-manager";

/** A call of the task manager that matters to a rule or an explanation. */
export type TaskCall =
  | { kind: "operation"; name: string; operands: Argument[] }
  | { kind: "inputs"; account: string; handlesIn(output: MarkedBytes): bigint[] }
  | { kind: "grant"; grant: Grant["kind"]; subject: Argument; account?: string; isShare?: boolean }
  | { kind: "question" | "receipt"; handle: bigint; account: string }
  | { kind: "readings"; readingsIn(output: MarkedBytes): Reading[] };

type Decoder = (input: MarkedBytes) => TaskCall;

const ONE = ["uint256", "uint256", "bytes"];
const BATCH = ONE.map((type) => `${type}[]`);

// By hand, as an ABI decoder would drop the marks.
const argument = (input: MarkedBytes, offset: number): Argument => ({
  handle: input.word(4 + offset),
  mark: input.markOfWord(4 + offset),
});
const account = (input: MarkedBytes): string => toAddress(input.word(36));

const operation: Decoder = (input) => {
  const list = Number(input.word(68));
  const length = Math.min(3, Number(input.word(4 + list)));
  const operands = Array.from({ length }, (_, index) => argument(input, list + 32 * (index + 1)));
  return { kind: "operation", name: operationName(Number(input.word(36))), operands };
};

/** @param handlesAt Where they start in the result. */
const inputs =
  (handlesAt: number): Decoder =>
  (input) => ({ kind: "inputs", account: account(input), handlesIn: (output) => output.words(handlesAt) });

const grant =
  (kind: Grant["kind"], isShare?: boolean): Decoder =>
  (input) => ({
    kind: "grant",
    grant: kind,
    isShare,
    subject: argument(input, 0),
    account: kind === "lasting" || kind === "transient" ? account(input) : undefined,
  });

/** @param verdictsAt Where the result says which signatures are right, for a function that does not revert. */
const signed =
  (types: string[], { verdictsAt, isPublished }: { verdictsAt?: number; isPublished?: boolean } = {}): Decoder =>
  (input) => ({
    kind: "readings",
    readingsIn(output) {
      const decoded = AbiCoder.defaultAbiCoder().decode(types, input.bytes.subarray(4), true);
      const [handles, values, signatures] = [...decoded].map((each) => (types === BATCH ? [...each] : [each]));
      return handles.map((handle, index) => ({
        handle,
        value: values[index],
        signature: signatures[index],
        isPublished,
        isValid: verdictsAt === undefined || output.word(verdictsAt + 32 * index) !== 0n,
      }));
    },
  });

const fetched: Decoder = (input) => ({
  kind: "readings",
  readingsIn: (output) =>
    output.words(32).includes(0n) ? [] : [{ handle: input.word(4), value: output.word(0), isValid: true }],
});

const DECODERS = new Map(
  Object.entries<Decoder>({
    "createTask(uint8,uint8,uint256[],uint256[])": operation,
    "createRandomTask(uint8,uint256,int32)": () => ({ kind: "operation", name: "random", operands: [] }),
    "verifyInput((uint256,uint8,uint8,bytes),address)": inputs(0),
    "batchVerifyInputs((uint256,uint8,uint8)[],address,bytes)": inputs(64),
    "allow(uint256,address)": grant("lasting"),
    "allowTransient(uint256,address)": grant("transient"),
    "shareCtHash(uint256,address)": grant("transient", true),
    "allowGlobal(uint256)": grant("public"),
    "createDecryptTask(uint256,address)": grant("decrypt"),
    "isAllowed(uint256,address)": (input) => ({ kind: "question", handle: input.word(4), account: account(input) }),
    "receiveCtHash(uint256,address)": (input) => ({ kind: "receipt", handle: input.word(4), account: account(input) }),
    "getDecryptResult(uint256)": fetched,
    "getDecryptResultSafe(uint256)": fetched,
    [`publishDecryptResult(${ONE})`]: signed(ONE, { isPublished: true }),
    [`publishDecryptResultBatch(${BATCH})`]: signed(BATCH, { isPublished: true }),
    [`verifyDecryptResult(${ONE})`]: signed(ONE),
    [`verifyDecryptResultSafe(${ONE})`]: signed(ONE, { verdictsAt: 0 }),
    [`verifyDecryptResultBatch(${BATCH})`]: signed(BATCH),
    [`verifyDecryptResultBatchSafe(${BATCH})`]: signed(BATCH, { verdictsAt: 64 }),
  }).map(([signature, decode]) => [selectorOf(signature), decode]),
);

export function decodeTaskCall(input: MarkedBytes): TaskCall | undefined {
  return DECODERS.get(input.slice(0, 4).toHex())?.(input);
}
