import type { CallsRule, Risk } from "./hook";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** Asks the rules about a call, and knows what the tests do on purpose. */
export class Risks {
  /** @param intended Each as the function and the risk's key. */
  constructor(
    private readonly rules: CallsRule[],
    readonly intended = new Set<string>(),
  ) {}

  /** For each transaction of the tests. */
  learnFrom(sent: Execution, world: World): void {
    for (const { id, calls } of sent.call ? this.rules : [])
      for (const key of calls?.intendedBy?.(sent, world) ?? []) this.intended.add(`${sent.call!.fn.id} ${id} ${key}`);
  }

  featuresOf(sent: Execution, world: World): string[] {
    return this.rules.flatMap(({ calls }) => calls?.featuresOf?.(sent, world) ?? []);
  }

  /** Each key starts with its rule's id. */
  in(sent: Execution, world: World): Array<Risk & { rule: CallsRule }> {
    return this.rules.flatMap((rule) =>
      (rule.calls?.[sent.ok ? "risksOf" : "risksOfRevert"]?.(sent, world) ?? []).map((risk) => ({
        ...risk,
        rule,
        key: `${rule.id} ${risk.key}`,
      })),
    );
  }

  isIntended({ call }: Execution, { id }: CallsRule, kind: string): boolean {
    return this.intended.has(`${call?.fn.id} ${id} ${kind}`);
  }

  excusesIn(sent: Execution, world: World): string[] {
    return this.rules.flatMap(({ calls }) => calls?.excusesIn?.(sent, world) ?? []);
  }
}
