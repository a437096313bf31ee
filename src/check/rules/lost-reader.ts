import { shortAddress } from "../../protocol/short-address";
import type { Journal } from "../../replay/evm/journal";
import { slotKey } from "../../replay/evm/state";
import { isSameValue, type Recording, type Store } from "../../replay/recording/recording";
import { statementAt, staysTheSame } from "../advice/placement";
import { type Breach, describeValue, hasEffect } from "../model/rule";
import type { Scene } from "../facts/facts";
import { writeSite } from "../../replay/site";
import { storedParts } from "../facts/stored-parts";

/** `lost-reader`: remembers the slots whose value was granted, as it was stored, to the account that is their key. */
export class KeyedReaders {
  private readonly slots = new Map<string, { handle: bigint; readers: string[] } | undefined>();

  constructor(private readonly journal: Journal) {}

  async lostIn(scene: Scene): Promise<Breach[]> {
    const { recording, recorder } = scene;
    const breaches: Breach[] = [];
    for (const store of recording.stores) {
      const { handle, slot } = store;
      if (slot === undefined) continue;
      const key = slotKey(slot.address, slot.index);
      const earlier = this.slots.get(key);
      if (earlier?.handle === handle) continue;
      for (const reader of earlier?.handle === slot.before ? earlier.readers : [])
        if (!(await recorder.taskManager.isLasting(handle, reader))) breaches.push(breachOf(store, reader, scene));

      const readers = keysGranted(store, recording);
      if (readers.length > 0 || earlier !== undefined)
        this.journal.set(this.slots, key, readers.length > 0 ? { handle, readers: [...new Set(readers)] } : undefined);
    }
    return breaches;
  }
}

/** The slot's keys that its contract granted this very value, other than to hand it to them. */
function keysGranted(store: Store, { grants, handovers, paths }: Recording): string[] {
  const { address } = store.slot!;
  const { handle } = store;
  return grants
    .filter((grant) => grant.kind === "lasting" && grant.place.address === address && isSameValue(grant, store))
    .map(({ account }) => account!)
    .filter((account) => account !== address && paths.of(store.slot!).keys.includes(BigInt(account)))
    .filter((account) => !handovers.some(({ to, given }) => to === account && given.includes(handle)));
}

function breachOf(store: Store, reader: string, { recording, nameOf }: Scene): Breach {
  const { handle, slot, place } = store;
  const site = writeSite(place);
  const parts = site?.write === undefined || site.inside ? [] : storedParts(store, site.write, recording);
  const part = parts.length === 1 && !parts[0].packed ? parts[0] : undefined;
  // The line may start from a storage pointer, and so name only the last of the slot's accounts.
  const { accounts } = recording.paths.of(slot!);
  const span = accounts.includes(reader)
    ? part?.target.accounts.at(accounts.lastIndexOf(reader) - accounts.length)
    : undefined;
  const message =
    `${nameOf(place.address)} stores ${describeValue(handle, recording.values.get(handle))}${part ? ` in \`${part.text}\`` : ""}, ` +
    `and ${shortAddress(reader)}, whose entry that is, could read the value before and cannot read this one. ` +
    "Each result is a new handle, and needs a grant of its own.";
  const statement = statementAt(site);
  const index = span && site!.source.excerpt(span);
  const isWritable =
    part && span && statement && !hasEffect(part.text) && !part.path.includes("[") && staysTheSame(part.text, site!);
  const fix = isWritable ? `FHE.allow(${part.text}, ${span.isContract ? `address(${index})` : index});` : "";
  const advice = isWritable ? "The line below goes after this statement." : "Grant it to that account with FHE.allow.";
  return { rule: "lost-reader", site, handle, message: `${message} ${advice}`, fix };
}
