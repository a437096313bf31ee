import { id } from "ethers";
import { ABI } from "../../../generated/abi";
import { type AbiEntry, signatureOf } from "../../../protocol/abi-signature";
import { quote } from "../../../protocol/text";
import type { ProjectSources } from "../../../sources/project-sources";
import type { ContractFunction } from "../../facts/abi/functions";
import { codeOf, messageIn, panicIn, stopPosition } from "./world/stops";
import type { Tracer } from "./world/tracer";

const LONGEST_REASON = 100;

/** What stopped a function's call that came furthest. It is plain data. */
export interface Refusal {
  /** `Jobs.dispute reverts with InvalidState at contracts/Jobs.sol:306` */
  reason: string;
  /** How many branches that call took. */
  progress: number;
}

/** Notes why calls did not get through, to say what kept each function from running. */
export class RevertReasons {
  readonly refusals = new Map<ContractFunction, Refusal>();
  private readonly errorNames = new WeakMap<object, Map<string, string>>();

  constructor(private readonly sources: ProjectSources) {}

  add(fn: ContractFunction, progress: number, reason: () => string): void {
    if (progress > (this.refusals.get(fn)?.progress ?? -1))
      this.refusals.set(fn, { progress, reason: `${fn.title} ${reason()}` });
  }

  /** `reverts with Unauthorized at contracts/Sale.sol:12` */
  reasonIn({ stop }: Tracer): string {
    if (stop === undefined) return "reverts";
    const error = this.errorIn(stop);
    const position = stopPosition(stop, this.sources);
    const line = position && ` at ${position.source.name}:${position.source.lineAt(position.start)}`;
    return `reverts${error && ` with ${error}`}${line ?? ""}`;
  }

  private errorIn({ output, message }: NonNullable<Tracer["stop"]>): string {
    const selector = output.bytes.toString("hex", 0, 4);
    const panic = panicIn(output);
    if (panic !== undefined) return `panic 0x${panic.toString(16)}`;
    const text = messageIn(output, LONGEST_REASON);
    if (text !== undefined) return quote(text);
    const code = codeOf(message, this.sources);
    return selector && (this.namesIn(code?.contract.abi ?? ABI.MockTaskManager).get(selector) ?? `0x${selector}`);
  }

  private namesIn(abi: ReadonlyArray<{ type?: string }>): Map<string, string> {
    if (!this.errorNames.has(abi)) {
      const errors = abi.filter(({ type }) => type === "error") as AbiEntry[];
      this.errorNames.set(abi, new Map(errors.map((error) => [id(signatureOf(error)).slice(2, 10), error.name!])));
    }
    return this.errorNames.get(abi)!;
  }
}
