import { isLarge } from "../../../circuit/wrapping";
import { reasonFor } from "../../../replay/evm/not-replayed";
import type { Recording } from "../../../replay/recording/recording";
import { Explorer } from "../chain-checker";
import { inspect } from "../transactions/inspect";
import { RecentGrantees } from "../../facts/recent-grantees";
import type { Workbench } from "../../run/check-block";
import { Collector } from "../../model/collector";
import { emptyResults, type Results } from "../../model/results";
import { sceneOf } from "../../facts/facts";
import { Privileges } from "../../facts/privileges";
import { barrierTo, type KnownCalls } from "../../severity/severity";
import type { MadeCall } from "../../facts/abi/calls";
import type { Leads } from "../../rules/strangers-calls";
import type { Sent } from "./world/execution";
import type { Move, World } from "./world/world";

/** What the rules made of one call. */
export interface Verdict {
  /** All up to and including the call. */
  moves: Move[];
  results: Results;
  /** The keys of the findings that the call shows as it is, and not only when it is tried otherwise. */
  shown: string[];
  /** Whether what follows it would be that finding's doing. */
  spoils: boolean;
}

export interface Hearing {
  /** Whether to apply the rules to a call. The others are only remembered, as the tests' transactions are. */
  includes(call: MadeCall): boolean;
  /** As an explorer's: whether something may be tried once more. */
  admits(key: string, limit: number): boolean;
}

/** Applies every rule to made-up calls, just as to a test's transactions, and keeps the results apart. */
export class Judge {
  private readonly bench: Workbench;
  private readonly trials: Array<{ title: string; run(tests: string[]): Promise<void> }> = [];
  /** The kinds of the made-up calls so far that brought a number from the upper half of its type. */
  private readonly lavish: string[] = [];
  private admits: Hearing["admits"] = () => false;

  /** @param calls What severity knows of each kind of transaction, to which these calls add. */
  constructor(
    readonly world: World,
    private readonly leads: Leads,
    private readonly calls: KnownCalls,
  ) {
    const { sources, memory } = world;
    const collector = new Collector();
    const explorer = new Explorer(
      {
        sources,
        collector,
        isMadeUp: true,
        admits: (key, limit) => this.admits(key, limit),
        postpone: (title, run) => void this.trials.push({ title, run }),
      },
      memory.journal,
    );
    const grantees = new RecentGrantees();
    const privileges = new Privileges(memory.journal, sources);
    this.bench = { sources, collector, memory, grantees, privileges, explorer };
  }

  /** Makes the moves with a full recording. Gives nothing if a call reverts. */
  async hear(moves: Move[], { includes, admits }: Hearing): Promise<Verdict[] | undefined> {
    const verdicts: Verdict[] = [];
    const look = async (sent: Sent): Promise<void> => {
      const isHeard = sent.isMadeUp && includes(sent.call!);
      this.admits = isHeard ? admits : () => false;
      const verdict = await this.study(sent, isHeard);
      if (verdict !== undefined) verdicts.push(verdict);
    };
    return (await this.world.goTo(moves, { records: true, look })) ? verdicts : undefined;
  }

  private async study(sent: Sent, isHeard: boolean): Promise<Verdict | undefined> {
    const { bench, world } = this;
    const { sources, collector, grantees, explorer, privileges } = bench;
    const { recorder, before } = sent.recorded!;
    const results = (collector.results = { ...emptyResults(), calls: this.calls });
    const scene = await sceneOf(recorder, await recorder.finish(), sources, grantees);
    const study = scene && (await explorer!.study(scene, before));
    if (scene && isHeard) {
      const own = this.leads.in(sent, world).flatMap((lead) => lead.breachIn(scene) ?? []);
      (await inspect(scene, [...study!.breaches, ...own], { ...bench, isMadeUp: true }, before))();
    }
    privileges.note(recorder, before);
    const lavish = this.lavish.filter((kind) => kind in this.calls && barrierTo(this.calls[kind]));
    if (sent.isMadeUp && scene && bringsLargeNumber(scene.recording))
      world.memory.journal.append(this.lavish, scene.kind);
    if (!isHeard) return undefined;

    const shown = Object.keys(results.findings);
    // A comment makes a finding intended, but a value that has wrapped still makes others wrap.
    const isFaulty = shown.length > 0 || Object.keys(results.ignored).some((key) => key.endsWith("wrapped-value"));
    study?.commit();
    for (const { title, run } of this.trials.splice(0))
      await run([]).catch((error: unknown) => collector.addNotExplored(title, reasonFor(error), []));
    collector.startTest("");
    if (lavish.length > 0) blameWrapsOn(lavish, results);
    // Without its deployment, nothing of a contract could be tried.
    return { moves: world.moves, results, shown, spoils: isFaulty && sent.call!.to !== undefined };
  }
}

function bringsLargeNumber({ operations, values }: Recording): boolean {
  return operations.some(
    ({ name, handle }) => /^(input|trivialEncrypt)$/.test(name) && isLarge(handle, values.get(handle)!),
  );
}

/** A sum that wraps after the owner has minted nearly the most there can be is the owner's doing. */
function blameWrapsOn(kinds: string[], { findings, questions }: Results): void {
  const showings = Object.values(findings).flatMap((each) => Object.values(each));
  for (const each of [...showings, ...questions.flatMap(({ suspects }) => suspects)])
    if (each.finding.rule === "wrapped-value") each.grounds &&= { ...each.grounds, changed: kinds };
}
