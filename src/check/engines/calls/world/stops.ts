import type { Frame, Message } from "../../../../replay/evm/frame";
import type { MarkedBytes } from "../../../../replay/evm/marked-bytes";
import { Op } from "../../../../replay/evm/opcodes";
import type { Place } from "../../../../replay/recording/recording";
import type { CompiledCode } from "../../../../sources/compiled-code";
import { Trail } from "../../../../sources/placing/trail";
import type { ProjectSources } from "../../../../sources/project-sources";
import type { Position } from "../../../../sources/source-map";
import type { Stop } from "./tracer";

// Where and why a call reverted.

const PANIC = "4e487b71";
/** The selector of `Error(string)`. */
export const ERROR = "08c379a0";

/** The text of a `require` or a `revert`, if that is what the revert data holds. */
export function messageIn(output: MarkedBytes, mostBytes = Infinity): string | undefined {
  if (output.bytes.toString("hex", 0, 4) !== ERROR) return undefined;
  return output.bytes.toString("utf8", 68, 68 + Math.min(Number(output.word(36)), mostBytes));
}

/** The code of one of Solidity's own errors, if that is what the revert data holds. */
export function panicIn(output: MarkedBytes): number | undefined {
  return output.bytes.toString("hex", 0, 4) === PANIC ? Number(output.word(4)) : undefined;
}

/** The project's own line that made the last choice, in the call that reverted or else in one that led to it. */
export function stopPosition(stop: Stop, sources: ProjectSources): Position | undefined {
  for (let { frame } = stop; frame !== undefined; frame = frame.message.parent) {
    const position = placeOfLastChoice(frame, sources).stack.findLast(({ source }) => source.owner === "project");
    if (position !== undefined) return position;
  }
  return undefined;
}

/** What runs after that choice may be code that the optimizer shares among all reverts. */
export function placeOfLastChoice({ trail = [], message }: Frame, sources: ProjectSources): Place {
  const steps = trail.findLastIndex((pc) => message.program.code.bytes[pc] === Op.JUMPI);
  const code = codeOf(message, sources);
  const instructions = code?.instructions ?? [];
  // The jump of an `if` is in none of its statements, and its condition may have been optimized away.
  const jump = instructions[trail[steps]]?.position;
  const isOwn = jump !== undefined && /^(if|assert)\b/.test(jump.source.excerpt(jump));
  return {
    address: message.address,
    code,
    stack: [...new Trail(instructions, trail).stackAt(steps), ...(isOwn ? [jump] : [])],
  };
}

export function codeOf({ program, kind }: Message, sources: ProjectSources): CompiledCode | undefined {
  return sources.recognise(program.hex, kind === "create" ? "creation" : "deployed");
}
