import type { Entrance } from "../facts/abi/functions";
import { STRANGER } from "../engines/calls/world/contracts";
import type { Sent } from "../engines/calls/world/execution";
import type { World } from "../engines/calls/world/world";
import { type Entry, hasConsented, type Lead } from "../engines/calls/world/entries";
import { disclosuresIn, secretBreach, wasSecret } from "./open-secret";
import { spendingBreach, spendingsIn } from "./open-spend";
import { overwriteBreach, overwritesIn } from "./shared-handle";

/** Applies the rules that need calls which no test made. They go by the trace alone, so that every call can be asked. */
export class Leads {
  /** What a test has done on purpose, by function. */
  private readonly intended = new Map<Entrance, Set<string>>();

  /** For each transaction of the tests. */
  learnFrom(sent: Sent, world: World): void {
    const { call } = sent;
    if (call === undefined) return;
    const shown = disclosuresIn([sent], world).filter(({ grant }) => grant.kind !== "lasting");
    const spent = world.cast.hasStanding(call.from) ? [] : spendingsIn([sent], world);
    for (const key of [
      ...shown.map(({ entry }) => keyOf("secret", entry)),
      ...spent.map(({ entry }) => keyOf("spend", entry)),
    ])
      this.intended.set(call.entrance, new Set(this.intended.get(call.entrance)).add(key));
  }

  /** For a call that has just succeeded, while it is being looked at. */
  in(sent: Sent, world: World): Lead[] {
    const leads = overwritesIn(sent, world).map((overwrite): Lead => ({
      key: `shared ${overwrite.variable}`,
      breachIn: (scene) => overwriteBreach(overwrite, scene),
    }));
    if (sent.transaction.from !== STRANGER) return leads;

    const calls = [...world.madeUp.filter(({ transaction }) => transaction.from === STRANGER), sent];
    const isUnasked = ({ entry }: { entry: Entry }): boolean => !hasConsented(entry, sent, world);
    for (const spending of spendingsIn(calls, world).filter(isUnasked))
      leads.push({ key: keyOf("spend", spending.entry), breachIn: (scene) => spendingBreach(spending, scene) });
    for (const shown of disclosuresIn(calls, world).filter((each) => wasSecret(each, world) && isUnasked(each)))
      leads.push({ key: keyOf("secret", shown.entry), breachIn: (scene) => secretBreach(shown, scene, world) });
    const intended = this.intended.get(sent.call!.entrance);
    return leads.filter(({ key }) => !intended?.has(key));
  }
}

function keyOf(what: string, { variable }: Entry): string {
  return `${what} ${variable}`;
}
