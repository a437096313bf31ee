import { slotKey } from "../../replay/evm/state";
import { type Grant, isSameValue, type Recording, type Store } from "../../replay/recording/recording";

// The values whose rows would tell a reviewer nothing.

export function isConstructorsConstant({ handle, place }: Store | Grant, recording: Recording): boolean {
  return place.code?.kind === "creation" && constantsIn(recording).has(handle);
}

/** For a value that was only granted. One that an account can read afterwards is no temporary. */
export function isTemporary(value: Grant, recording: Recording): boolean {
  const { handle, origin } = value;
  const { grants, handovers, stores, overwritten } = recording;
  if (origin?.slot !== undefined) return false;
  if (isConstructorsConstant(value, recording)) return true;

  // The row of the value that took its place has the same readers.
  const keys = overwritten.filter((each) => isSameValue(each, value)).map(({ key }) => key);
  const later = stores.filter(({ slot }) => slot && keys.includes(slotKey(slot.address, slot.index)));
  const lasting = grants.filter(({ kind }) => kind !== "transient");
  return lasting
    .filter((grant) => grant.handle === handle)
    .every(
      ({ account, place }) =>
        account === place.address ||
        handovers.some(({ to, given }) => to === account && given.includes(handle)) ||
        lasting.some((grant) => grant.account === account && later.some((store) => isSameValue(store, grant))),
    );
}

const constants = new WeakMap<Recording, Set<bigint>>();

/** What a transaction made from plain numbers alone, which all can see. */
function constantsIn(recording: Recording): Set<bigint> {
  if (!constants.has(recording)) {
    const found = new Set<bigint>();
    for (const { name, handle, operands } of recording.operations)
      if (name === "trivialEncrypt" || (operands.length > 0 && operands.every((each) => found.has(each))))
        found.add(handle);
    constants.set(recording, found);
  }
  return constants.get(recording)!;
}
