import { interfaceOf } from "../mocks/calls";
import { isFheType, typeName } from "../protocol/fhe-types";
import { abbreviate, typeIdOf } from "../protocol/handle";
import { describeHandle } from "../protocol/plaintext";
import { type Diagnosis, expressionFor, type Incident, nameOf } from "./diagnosis";

/** For NotShared: whether the share was never made, was made for another, or is used up. */
export async function diagnoseMissingShare(incident: Incident): Promise<Diagnosis> {
  const { caller, share, claimed, input } = incident.failure;
  const { expectedSharer } = interfaceOf("MockTaskManager").decodeFunctionData("receiveCtHash", input);
  const [receiver, sharer] = await Promise.all(
    [caller, share?.sharer ?? expectedSharer].map((each) => nameOf(incident, each)),
  );
  const { handle, type } = subjectOf(incident);
  const to = await expressionFor(incident, caller);

  if (claimed) {
    return {
      handle,
      cause: `${receiver.full} has claimed this share already, and a share can be claimed once.`,
      fix: `In ${receiver.short}, call FHE.receive${type}Param or FHE.receive${type}FromCall once, and keep using the value that it gives.`,
    };
  }
  if (share !== undefined) {
    return {
      handle,
      cause: `${sharer.full} shared the value with ${(await nameOf(incident, share.receiver)).full}, but ${receiver.full} claimed it.`,
      fix: `In ${sharer.short}, name the contract that receives it: FHE.share${type}(value, ${to}).`,
    };
  }
  const isAccount = expectedSharer.toLowerCase() === incident.call.from.toLowerCase();
  return {
    handle,
    cause: `${receiver.full} claimed a share that was never made in this transaction. A share ends with the transaction that makes it.`,
    fix: isAccount
      ? `A shared${type} parameter is for calls from contracts. For an account, take an external${type} and its proof.`
      : `In ${sharer.short}, pass FHE.share${type}(value, ${to}), not the handle wrapped as a shared${type}.`,
  };
}

export async function diagnoseUnexpectedSharer(incident: Incident): Promise<Diagnosis> {
  const addresses = [incident.failure.caller, ...incident.error.args!];
  const [receiver, expected, actual] = await Promise.all(addresses.map((address) => nameOf(incident, address)));
  const { handle, type } = subjectOf(incident);
  return {
    handle,
    cause: `${receiver.full} expected the share from ${expected.full}, but ${actual.full} made it.`,
    fix:
      `In ${receiver.short}, take a call's result with FHE.receive${type}FromCall(shared, ${await expressionFor(incident, addresses[2])}); ` +
      `FHE.receive${type}Param is for a share from msg.sender. A contract in between must receive the value and share it anew.`,
  };
}

/** The handle, and its type as FHE.sol's names have it: `Euint32`. */
function subjectOf({ failure: { handle, value } }: Incident): { handle: string; type: string } {
  const id = typeIdOf(handle);
  if (handle === 0n || !isFheType(id)) return { handle: abbreviate(handle), type: "Euint32" };
  return { handle: describeHandle(handle, value), type: `E${typeName(id).slice(1)}` };
}
