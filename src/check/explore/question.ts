import type { Picture } from "../graph";
import type { StudiedStep } from "./studied-history";
import type { Cause, Suspect } from "./suspect";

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
