import type { Place } from "../../replay/recording/recording";
import { positionsOf } from "../../replay/site";
import type { Location } from "../../sources/source-file";

/** Not `Test` alone, as a BloodTest, TestScores or a TestamentToken is what people encrypt. */
const NAME = /^(Mock|Dummy)(?![a-z])|(Mock|Harness)$|^Test(?![a-z])\w*(Token|ERC\d+)$/;
/** Below the folder of the sources, whatever that is called. */
const FILE = /\/(mocks?|tests?|testing)\/|\.t\.sol$/i;

export function isMock({ file, contract }: Location): boolean {
  return NAME.test(contract) || FILE.test(file);
}

/**
 * The mock whose function was running. A function that a mock only inherits is the real contract's, and so is one that
 * it calls from outside, as any account could.
 */
export function mockAt(place: Place): string | undefined {
  const inFunctions = positionsOf(place)
    .map(({ source, start }) => source.locate(start))
    // A proxy only passes the call on.
    .filter((location) => location.contract !== "" && !/^(|_?fallback|_delegate)$/.test(location.function));
  return inFunctions.find(isMock)?.contract;
}
