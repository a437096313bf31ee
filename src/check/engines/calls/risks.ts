import type { ContractFunction } from "../../facts/abi/functions";
import type { CallsRule, Risk } from "./hook";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** Asks the rules about a call, and leaves out what the tests do on purpose. */
export class Risks {
  private readonly intended = new Map<ContractFunction, Set<string>>();

  constructor(private readonly rules: CallsRule[]) {}

  /** For each transaction of the tests. */
  learnFrom(sent: Execution, world: World): void {
    const fn = sent.call?.fn;
    for (const { id, calls } of fn ? this.rules : [])
      for (const key of calls?.intendedBy?.(sent, world) ?? [])
        this.intended.set(fn!, new Set(this.intended.get(fn!)).add(`${id} ${key}`));
  }

  featuresOf(sent: Execution, world: World): string[] {
    return this.rules.flatMap(({ calls }) => calls?.featuresOf?.(sent, world) ?? []);
  }

  /** Each key starts with its rule's id. */
  in(sent: Execution, world: World): Array<Risk & { rule: CallsRule }> {
    const intended = sent.call && this.intended.get(sent.call.fn);
    return this.rules
      .flatMap((rule) =>
        (rule.calls?.risksOf?.(sent, world) ?? []).map((risk) => ({ ...risk, rule, key: `${rule.id} ${risk.key}` })),
      )
      .filter(({ key }) => !intended?.has(key));
  }
}
