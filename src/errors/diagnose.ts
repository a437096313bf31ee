import { Result } from "ethers";
import { interfaceOf } from "../mocks/calls";
import { unknownHandleAdvice } from "../mocks/reading/plaintexts";
import { permitError } from "../mocks/reading/refusals";
import { isFheType, maxValueOf, typeName } from "../protocol/fhe-types";
import { abbreviate, toWord, typeIdOf } from "../protocol/handle";
import { operationName } from "../protocol/operations";
import type { SignedPermit } from "../protocol/permission";
import { describeHandle } from "../protocol/plaintext";
import type { DecodedError } from "./catalogue";
import { diagnoseAccess } from "./diagnose-access";
import { diagnoseBatch } from "./diagnose-batch";
import { diagnoseInput } from "./diagnose-input";
import { diagnoseMissingShare, diagnoseUnexpectedSharer } from "./diagnose-share";
import { type Diagnosis, type Incident, nameOf } from "./diagnosis";

const REPLACEMENTS: Record<string, string> = {
  verifyInput:
    "On cofhe-contracts 0.2 or later, take (externalEuint32 value, bytes calldata proof) in place of an InEuint32, and call FHE.asEuint32(value, proof).",
  "FHE.decrypt":
    "Call FHE.allowPublic(value), and publish the result of client.decryptForTx(handle) with FHE.publishDecryptResult.",
  Permission:
    "Take an ACP in place of the Permission. The built-in client's permits are ACPs while that setting is on.",
};

const DIAGNOSERS: Record<string, (incident: Incident) => Promise<Diagnosis>> = {
  ACLNotAllowed: diagnoseAccess,
  SenderNotAllowed: diagnoseAccess,
  InvalidSigner: diagnoseSigner,
  NotShared: diagnoseMissingShare,
  UnexpectedSharer: diagnoseUnexpectedSharer,
  NotOnAccessList: diagnoseAccessList,
  RetiredCall: diagnoseRetiredCall,
  PermissionInvalid_IssuerSignature: diagnosePermit,
  PermissionInvalid_RecipientSignature: diagnosePermit,
  PermissionInvalid_Disabled: diagnosePermit,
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

export async function diagnoseWriteInView(incident: Omit<Incident, "error">): Promise<Diagnosis> {
  const { caller, input } = incident.failure;
  const call = interfaceOf("MockTaskManager").parseTransaction({ data: input });
  const operation = call?.name === "createTask" ? operationName(Number(call.args.funcId)) : call?.name;
  const { full, short } = await nameOf(incident, caller);
  return {
    cause: `${full} called the task manager's ${operation} under a view or a staticcall. Every FHE operation and grant writes state.`,
    fix: `Remove view from the function that calls ${short}, and from the interface that it calls through. A view can only return a handle that a transaction has stored.`,
  };
}

async function diagnoseSigner(incident: Incident): Promise<Diagnosis> {
  const call = interfaceOf("MockTaskManager").parseTransaction({ data: incident.failure.input })!;
  if (call.name === "verifyInput") return diagnoseInput(incident, call.args);
  if (call.name === "batchVerifyInputs") return diagnoseBatch(incident, call.args);
  return {
    cause: "The signature is not the threshold network's for this handle and this value.",
    fix: "Pass ctHash, decryptedValue and signature from one decryptForTx call on this chain, unchanged.",
  };
}

async function diagnoseAccessList(incident: Incident): Promise<Diagnosis> {
  const { caller } = incident.failure;
  return {
    cause: `The access list is on, and ${(await nameOf(incident, caller)).full} is not on it. It lists the contracts that call FHE.sol, not their users.`,
    fix: `await (await cofhe.mocks.getMockTaskManager()).addToAccessList(["${caller}"]). On a live network, its operators keep the list.`,
  };
}

async function diagnoseRetiredCall(incident: Incident): Promise<Diagnosis> {
  const [what] = incident.error.args!;
  return {
    cause: `The live networks no longer take ${what}, and cofhe.retiredCalls is "revert".`,
    fix: REPLACEMENTS[what],
  };
}

async function diagnosePermit({ provider, error, failure }: Incident): Promise<Diagnosis> {
  const { args } = interfaceOf("ACL").parseTransaction({ data: failure.input })!;
  const permit = args.find((argument) => argument instanceof Result)!.toObject() as SignedPermit;
  const { detail } = await permitError(provider, error.name, permit);
  const [cause, ...fix] = detail.split(/(?<=\.) /);
  return { cause: cause[0].toUpperCase() + cause.slice(1), fix: fix.join(" ") };
}

async function diagnoseDecryption({ failure }: Incident): Promise<Diagnosis> {
  const { secondsLeft } = failure;
  const handle = isFheType(typeIdOf(failure.handle))
    ? describeHandle(failure.handle, failure.value)
    : abbreviate(failure.handle);
  if (secondsLeft === undefined) {
    return {
      handle,
      cause: "Decryption of this handle was never requested, and no result has been published.",
      fix:
        `Publish the result of client.decryptForTx("${toWord(failure.handle)}") with FHE.publishDecryptResult. ` +
        "On cofhe-contracts 0.0.13, call FHE.decrypt(value) in an earlier transaction.",
    };
  }
  if (secondsLeft === 0) {
    return {
      handle,
      cause: "Decryption was requested in this very transaction, and the network always answers in a later one.",
      fix: "Call FHE.decrypt(value) in one transaction, and read the result in another.",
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
