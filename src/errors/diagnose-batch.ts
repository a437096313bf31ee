import { recoverAddress, type Result } from "ethers";
import { rpc } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { FheTypes, typeName } from "../protocol/fhe-types";
import { type InputOrigin, isMadeFor, originOf } from "../protocol/input-handle";
import { batchDigest, type BatchParties, type UnsignedInput } from "../protocol/signatures";
import { describeAccount } from "./diagnose-input";
import { type Diagnosis, type Incident, nameOf } from "./diagnosis";
import { findKnownAddress } from "./known-addresses";

/** Orders and types are tried one by one, so only for batches up to this size. */
const LARGEST_TRIED = 5;

interface Batch {
  incident: Incident;
  inputs: UnsignedInput[];
  parties: BatchParties;
  /** Absent if the handles do not say how they were made. */
  origins?: InputOrigin[];
  verifier: string;
  /** Whether the proof is the verifier's for these inputs and parties. */
  holds(inputs: UnsignedInput[], parties?: Partial<BatchParties>): boolean;
}

/** For a refused `batchVerifyInputs`: finds what the proof was made for, by trying what it may have been. */
export async function diagnoseBatch(incident: Incident, args: Result): Promise<Diagnosis> {
  const { provider, error, failure } = incident;
  const inputs = (args.inputs as Result[]).map(({ ctHash, securityZone, utype }) => ({
    ctHash,
    securityZone: Number(securityZone),
    utype: Number(utype) as FheTypes,
  }));
  const parties = {
    sender: args.sender,
    contract: failure.caller,
    chainId: Number(await rpc(provider, "eth_chainId")),
  };
  const origins = inputs.flatMap(({ ctHash }) => originOf(ctHash) ?? []);
  const batch: Batch = {
    incident,
    inputs,
    parties,
    origins: origins.length > 0 && origins.length === inputs.length ? origins : undefined,
    verifier: (await nameOf(incident, failure.caller)).full,
    holds: (tried, others) =>
      recoverAddress(batchDigest(tried, { ...parties, ...others }), args.signature) === error.args![1],
  };
  return (
    regrouped(batch) ??
    reordered(batch) ??
    retyped(batch) ??
    (await misdirected(batch)) ?? {
      cause:
        `${batch.verifier} verified these inputs for the sender ${parties.sender}, and the proof is not for that. A proof ` +
        "holds for one whole batch in its order, for one sender, and for the contract that verifies it.",
      fix: `Pass all that one call gives, unchanged: ${remake(batch)}.`,
    }
  );
}

function regrouped({ inputs, origins, verifier }: Batch): Diagnosis | undefined {
  if (origins === undefined) return undefined;
  const calls = new Set(origins.map(({ batch }) => batch)).size;
  const [{ count }] = origins;
  if (calls > 1) {
    return {
      cause: `${verifier} verified ${inputs.length} inputs as one batch, but they come from ${calls} encryption calls, each with its own proof.`,
      fix: "Encrypt them in one call, in the contract's order: client.encryptFor(contract, [first, second]).",
    };
  }
  if (inputs.length === count && new Set(origins.map(({ index }) => index)).size === count) return undefined;
  return {
    cause:
      `The batch was split: its proof covers ${count} input${count === 1 ? "" : "s"} together, and ${verifier} verified it ` +
      `with input ${origins.map(({ index }) => index + 1).join(", ")} of them.`,
    fix:
      "Verify them all in one call, with FHE.asEuint32s(values, proof) or the like, or Impl.verifyBatchInputs for mixed types. " +
      "Or give each input a proof parameter of its own, and make each with client.encryptFor(contract, [item]).",
  };
}

function reordered({ inputs, origins, verifier, holds }: Batch): Diagnosis | undefined {
  const positions = origins
    ? origins.map(({ index }) => index)
    : ordersOf(inputs.length <= LARGEST_TRIED ? inputs.length : 0).find((order) =>
        holds(order.map((_, place) => inputs[order.indexOf(place)])),
      );
  if (positions === undefined || positions.every((position, index) => position === index)) return undefined;
  return {
    cause: `The batch was reordered: ${verifier} verified its inputs in the order ${positions.map((index) => index + 1).join(", ")}, and a proof holds only for the order of encryption.`,
    fix: "List the items in the order in which the contract verifies them, and pass the handles as they come: contract.method(...(await client.encryptFor(contract, items))).",
  };
}

function retyped({ inputs, verifier, holds }: Batch): Diagnosis | undefined {
  // In mock mode a handle ends in its own type, so one try serves a batch of any size.
  const asMade = inputs.map((input) => ({ ...input, utype: Number((input.ctHash >> 8n) & 0x7fn) as FheTypes }));
  const singly = (inputs.length <= LARGEST_TRIED ? inputs : []).flatMap((input, index) =>
    Object.values(FheTypes).map((utype) => inputs.with(index, { ...input, utype })),
  );
  const made = [asMade, ...singly].find((tried) => holds(tried));
  const index = inputs.findIndex(({ utype }, place) => utype !== made?.[place].utype);
  if (made === undefined || index === -1) return undefined;
  const expected = typeName(inputs[index].utype);
  return {
    cause: `Input ${index + 1} was encrypted as ${typeName(made[index].utype)}, but ${verifier} reads it as ${expected}.`,
    fix: `Encrypt it with Encryptable.${expected.slice(1)}(value).`,
  };
}

async function misdirected(batch: Batch): Promise<Diagnosis | undefined> {
  const { incident, inputs, origins, parties, verifier, holds } = batch;
  const find = (fits: (address: string) => boolean): Promise<string | undefined> => findKnownAddress(incident, fits);
  const isSender = (address: string): boolean =>
    origins ? isMadeFor(inputs[0].ctHash, { address, chainId: parties.chainId }) : holds(inputs, { sender: address });
  const sender = isSender(parties.sender) ? parties.sender : await find(isSender);
  const madeFor = { sender: sender ?? parties.sender };
  const contract = holds(inputs, madeFor)
    ? parties.contract
    : await find((address) => holds(inputs, { ...madeFor, contract: address }));
  if (contract === undefined && sender === undefined) return undefined;

  const faults = [];
  if (contract !== parties.contract) {
    const other = contract
      ? `for ${await describeAccount(incident, contract)}`
      : "for a contract that this chain has not seen lately, or for other inputs";
    faults.push(`The proof was made ${other}, but ${verifier} is the contract that verified it.`);
  }
  if (madeFor.sender !== parties.sender) {
    const caller = await describeAccount(incident, parties.sender);
    faults.push(
      `It was encrypted for the sender ${await describeAccount(incident, madeFor.sender)}, but ${verifier} was called by ${caller}.`,
    );
  }
  const isRelayed = (await codeAt(incident.provider, parties.sender)) !== "0x";
  const orShare = isRelayed
    ? " Or verify it in the contract that the user calls, and pass it on with FHE.shareEuint32 or the like."
    : "";
  return {
    cause: `An input is bound to the contract that verifies it, and to that contract's msg.sender. ${faults.join(" ")}`,
    fix: `Encrypt it for them: ${remake(batch, madeFor.sender !== parties.sender)}.${orShare}`,
  };
}

/** The call that makes a proof for these parties, in the client that made this one. */
function remake({ origins, parties: { contract, sender } }: Batch, namesSender = true): string {
  if (origins?.[0].client === "published") {
    return `client.encryptInputs(items)${namesSender ? `.setAccount("${sender}")` : ""}.setConsumingContract("${contract}").execute()`;
  }
  return `client.encryptFor("${contract}", items${namesSender ? `, { sender: "${sender}" }` : ""})`;
}

/** Every order of 0 to `count` − 1. */
function ordersOf(count: number): number[][] {
  if (count === 0) return [[]];
  return ordersOf(count - 1).flatMap((order) =>
    Array.from({ length: count }, (_, place) => order.toSpliced(place, 0, count - 1)),
  );
}
