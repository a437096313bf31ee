import { interfaceOf } from "../mocks/calls";
import { unknownHandleAdvice } from "../mocks/plaintexts";
import { isFheType, maxValueOf, typeName } from "../protocol/fhe-types";
import { abbreviate, toWord, typeIdOf } from "../protocol/handle";
import { describeHandle } from "../protocol/plaintext";
import type { DecodedError } from "./catalogue";
import { diagnoseAccess } from "./diagnose-access";
import { type Diagnosis, type Incident, nameOf } from "./diagnosis";

const DIAGNOSERS: Record<string, (incident: Incident) => Promise<Diagnosis>> = {
  ACLNotAllowed: diagnoseAccess,
  SenderNotAllowed: diagnoseAccess,
  InvalidSigner: diagnoseSigner,
  DecryptionResultNotReady: diagnoseDecryption,
  InvalidInputForFunction: diagnoseOperandType,
  InputNotInMockStorage: ({ provider, failure }) => unknownHandleAdvice(provider, failure.handle),
};

/** What this very failure needs; for the plainer errors, that is the catalogue's text. */
export async function diagnose(incident: Incident): Promise<Diagnosis> {
  return (await DIAGNOSERS[incident.error.name]?.(incident)) ?? incident.error;
}

export function diagnoseInputType(error: DecodedError): Diagnosis {
  const [got, expected] = (error.args ?? []).map(Number);
  if (!isFheType(got) || !isFheType(expected)) return error;
  return {
    cause: `The input was encrypted as ${typeName(got)}, but the contract reads it as ${typeName(expected)}.`,
    fix: `Encrypt it with Encryptable.${typeName(expected).slice(1)}(value).`,
  };
}

async function diagnoseSigner(incident: Incident): Promise<Diagnosis> {
  const call = interfaceOf("MockTaskManager").parseTransaction({ data: incident.failure.input })!;
  if (call.name !== "verifyInput") {
    return {
      cause: "The signature is not the threshold network's for this handle and this value.",
      fix: "Pass ctHash, decryptedValue and signature from one decryptForTx call on this chain, unchanged.",
    };
  }
  const [verifier, sender] = await Promise.all(
    [incident.failure.caller, call.args.sender].map((address) => nameOf(incident, address)),
  );
  return {
    cause:
      `An input is bound to the msg.sender of the contract that verifies it. ${verifier.full} verified this one ` +
      `for the sender ${sender.full}, but it was encrypted for another account or chain, or changed since.`,
    fix:
      `Send it from the account that encrypted it, or encrypt it for that sender: client.encrypt(items, { sender: "${call.args.sender}" }). ` +
      "To turn the check off, set cofhe.verifyInputs to false; the network always makes it.",
  };
}

async function diagnoseDecryption({ failure }: Incident): Promise<Diagnosis> {
  const { requested, secondsLeft } = failure.decryption;
  const handle = isFheType(typeIdOf(failure.handle))
    ? describeHandle(failure.handle, failure.value)
    : abbreviate(failure.handle);
  if (!requested) {
    return {
      handle,
      cause: "Decryption of this handle was never requested, and no result has been published.",
      fix:
        `Publish the result of client.decryptForTx("${toWord(failure.handle)}") with FHE.publishDecryptResult. ` +
        "On cofhe-contracts 0.0.13, call FHE.decrypt(value) in an earlier transaction.",
    };
  }
  return {
    handle,
    cause: `Decryption was requested, and ${secondsLeft} second${secondsLeft === 1 ? " remains" : "s remain"} until the result is ready.`,
    fix: `Read it in a later transaction, after await time.increase(${secondsLeft}), or poll with FHE.getDecryptResultSafe.`,
  };
}

async function diagnoseOperandType({ error, failure }: Incident): Promise<Diagnosis> {
  const [operation, id] = error.args!;
  const type = Number(id);
  if (!isFheType(type)) return error;
  if (operation !== "trivialEncrypt") {
    return {
      cause: `FHE.${operation} does not take ${typeName(type)}.`,
      fix: "Convert the operands first, for example with FHE.asEuint8(value).",
    };
  }
  const [value] = interfaceOf("MockTaskManager").decodeFunctionData("createTask", failure.input)
    .extraInputs as bigint[];
  return {
    cause: `${value} does not fit ${typeName(type)}, whose greatest value is ${maxValueOf(type)}.`,
    fix: "Encrypt it to a wider type, or check its range first. The network does not truncate.",
  };
}
