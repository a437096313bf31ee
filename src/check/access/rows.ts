import type { RecentGrantees } from "../recent-grantees";
import type { Scene } from "../scene";
import type { AccessRow } from "./access-file";
import { Roles, SENDER } from "./roles";
import { type NamedValue, valuesIn } from "./values";

/** Who may read each value that a transaction stored, returned, emitted or granted. */
export async function accessRows(scene: Scene, grantees: RecentGrantees): Promise<AccessRow[]> {
  const roles = new Roles(scene);
  const title = scene.title.replace(/^0x[^.]*/, "(no source)");
  const [entry] = title.replace(/^new /, "").split(".");
  const rows: AccessRow[] = [];
  for (const value of await valuesIn(scene)) {
    const holder = await roles.contractAt(value.address);
    const name = holder === entry ? value.name : `${holder}: ${value.name}`;
    rows.push({ function: title, value: name, readers: await readersOf(value, scene, roles, grantees) });
  }
  return rows;
}

/**
 * Equal computations give one handle, so another test may have granted this one too. That is none of this function's
 * doing, and would make the row depend on which tests ran, so only these contracts' grants of the very value count.
 */
async function readersOf(value: NamedValue, scene: Scene, roles: Roles, grantees: RecentGrantees) {
  const [{ handle, address }, { recording, recorder, actors }] = [value, scene];
  const grants = recording.grants.filter((grant) => grant.handle === handle && grant.kind !== "transient");
  if (grants.some(({ account }) => account === undefined)) return ["everyone"];
  const readers = new Set<string>();
  for (const grant of grants) readers.add(await roles.of(grant.account!, value, grant));

  const isEarlier = !recording.operations.some((operation) => operation.handle === handle);
  for (const account of isEarlier ? new Set([address, ...grantees.of(handle, actors)]) : []) {
    const access = await recorder.taskManager.access(handle, account);
    if (access.public) return ["everyone"];
    if (access.persisted && !grants.some((grant) => grant.account === account))
      readers.add(await roles.of(account, value));
  }
  const rank = (role: string): string =>
    `${role === "others" ? 3 : role.startsWith("`") ? 2 : role === SENDER ? 1 : 0}${role}`;
  return readers.size === 0 ? ["nobody"] : [...readers].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
}
