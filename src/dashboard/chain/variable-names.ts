import { storedParts, targetText } from "../../check/facts/stored-parts";
import type { Recording, Store } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import { pathText } from "../../sources/storage/path-text";

export interface VariableName {
  /** `orders[3].amount` */
  name: string;
  /** The keys in it that are addresses, in full. */
  accounts: string[];
}

/** By the contract's declarations if they lead to the slot, and else by the line that wrote it. */
export function variableNameOf(store: Store, recording: Recording): VariableName {
  const { slot, place } = store;
  const write = writeSite(place)?.write;
  const source = place.stack.at(-1)?.source;
  const written =
    write && (storedParts(store, write, recording)[0]?.text ?? targetText(source!, write, write.targets[0]));
  if (slot === undefined) return { name: written ?? "an immutable", accounts: [] };

  const { steps, accounts } = recording.paths.of(slot);
  const isDeclared = steps.at(-1)!.type !== undefined;
  return { name: isDeclared || written === undefined ? pathText(steps) : `${written} (${pathText(steps)})`, accounts };
}
