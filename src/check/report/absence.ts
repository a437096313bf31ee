import type { Location, SourceFile } from "../../sources/source-file";
import { directivesIn } from "../facts/ignores";
import { commentName, type IgnoreComment } from "../model/finding";
import { OUT_OF_TIME } from "../model/progress";
import type { Ending, NotChecked, Results } from "../model/results";
import { functionOf } from "./sorting";

// What can be said of a finding that a run did not give.

/** How far a run looked. */
export interface Extent extends Ending {
  notRun: Location[];
  notExplored: NotChecked[];
  files: SourceFile[];
}

/** What a run was to look for. Its function is `Contract.function`. */
interface Sought {
  rule: string;
  file: string;
  function: string;
  needsExplore?: boolean;
}

export function isWholeRun({ isWhole, testsPassed, made, notExplored }: Extent, needsExplore?: boolean): boolean {
  // Made-up calls that were cut short are on this list too.
  const isSearched = made !== undefined && !notExplored.some(({ reason }) => reason === OUT_OF_TIME);
  return isWhole === true && testsPassed && (isSearched || !needsExplore);
}

/** Whether the run looked where such a finding would be, so that its absence means something. */
export function wouldShow(report: Extent, { rule, file, function: name, needsExplore }: Sought): boolean {
  return (
    isWholeRun(report, needsExplore) &&
    !report.notRun.some((place) => place.file === file && functionOf(place) === name) &&
    !(needsExplore && report.notExplored.some(({ subject }) => subject.startsWith(`${rule} at ${file}:`)))
  );
}

/** Made-up calls can show a finding of any rule where the tests show none, so it takes `--explore` to tell. */
export function unusedComments(report: Extent, { findings, ignored, notExplored }: Results): IgnoreComment[] {
  if (!isWholeRun(report, true)) return [];
  const candidates = [ignored, ...Object.values(findings)].flatMap((each) => Object.values(each));
  const used = new Set([
    ...candidates.flatMap((each) => [each.ignoredBy ?? [], each.ignoredInHelper ?? []].flat()).map(commentName),
    ...Object.values(notExplored).map(({ subject }) => subject),
  ]);
  return report.files.flatMap((source) =>
    directivesIn(source).flatMap(({ target, ...comment }) => {
      const around = source.outline.functions.find(
        ({ start, end }) => source.lineAt(start) <= target && target <= source.lineAt(end),
      );
      const sought = { ...comment, function: around ? functionOf(source.locate(around.start)) : "" };
      return !used.has(commentName(comment)) && wouldShow(report, sought) ? comment : [];
    }),
  );
}

export function unusedText({ rule }: IgnoreComment): string {
  return `cofhe-ignore ${rule} silences nothing. Remove it, or move it to the line that it is meant for.`;
}
