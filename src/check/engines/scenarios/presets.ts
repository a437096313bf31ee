import type { Transaction } from "../../../mocks/blocks/mined";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import type { Preset } from "../../model/scenario";
import type { LoggedBlock } from "../../model/test-end";
import { MOCK_PLACES, SETTINGS_KEYS } from "../calls/block-log";
import type { World } from "../calls/world/world";

/** For the first transaction of each block: what it found on the chain that no earlier one had put there, as `deal` does. */
export async function presetsOf(blocks: LoggedBlock[], world: World): Promise<Map<Transaction, Preset>> {
  const { state, sources } = world;
  const presets = new Map<Transaction, Preset>();
  const left = new Set(MOCK_PLACES);
  for (const [index, { codes, storage, balances, transactions, placed }] of blocks.entries()) {
    await world.goTo(blocks.slice(0, index));
    const preset: Preset = { codes: new Map(), storage: new Map(), balances: new Map() };
    for (const [address, { hex }] of codes) {
      if (left.has(address) || (await state.code(address)) === hex) continue;
      // A test can name the code of a contract with no immutables. A copy would stay as it is when that is mended.
      const code = sources.recognise(hex);
      if (code === undefined || (code.immutables.length === 0 && placed?.includes(address)))
        preset.codes.set(address, hex);
      else left.add(address);
    }
    // In the task manager, those are the values and the grants of what the test has computed by itself.
    const isSet = (key: string): boolean =>
      key.startsWith(TASK_MANAGER) ? !SETTINGS_KEYS.includes(key) : !left.has(key.slice(0, 42));
    for (const [key, word] of storage)
      if (isSet(key) && (state.peek(key) ?? 0n) !== word) preset.storage.set(key, word);
    for (const [address, balance] of balances) {
      const given = balance - (await state.balance(address));
      if (given > 0n && codes.has(address) && !left.has(address)) preset.balances.set(address, given);
    }
    if (transactions.length > 0) presets.set(transactions[0].transaction, preset);
  }
  return presets;
}
