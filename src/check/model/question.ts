import type { Picture } from "../facts/graph";
import type { StudiedStep } from "../engines/inputs/history";
import type { Cause, Suspect } from "../engines/inputs/hook";

/** What to try on other inputs for one transaction. It is plain data, and is answered when the tests have ended. */
export interface Question {
  suspects: Suspect[];
  /** Those of this transaction and of its history. */
  causes: Cause[];
  steps: StudiedStep[];
  pins: bigint[];
  /** The handles that this transaction kept, with how. */
  fates: Map<bigint, string>;
  picture: Picture;
  tests: string[];
}
