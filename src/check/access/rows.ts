import { isSameValue } from "../../replay/recording/recording";
import { isOfTests } from "../../sources/compiled-code";
import type { Facts } from "../facts/facts";
import type { RecentGrantees, Variable } from "../facts/recent-grantees";
import type { AccessRow } from "../model/results";
import { ReaderNames, SENDER } from "./reader-names";
import { type NamedValue, valuesIn } from "./values";

const EVERYONE = "everyone";

/** Who may read each value that a transaction stored, returned, emitted or granted. */
export async function accessRows(facts: Facts, grantees: RecentGrantees): Promise<AccessRow[]> {
  const names = new ReaderNames(facts);
  const title = facts.title.replace(/^0x[^.]*/, "(no source)");
  const [entry] = title.replace(/^new /, "").split(".");
  const rows: AccessRow[] = [];
  for (const value of await valuesIn(facts)) {
    const contract = facts.contractsAt(value.address).at(-1);
    if (contract !== undefined && isOfTests(contract)) continue;
    const holder = await names.contractAt(value.address);
    const name = holder === entry ? value.name : `${holder}: ${value.name}`;
    const readers = await readersOf(value, facts, names, grantees);
    rows.push({ function: title, value: name, readers, ...(value.isMinor && { isMinor: true }) });
  }
  return rows;
}

/**
 * Equal computations give one handle, so a grant of one variable may open another, and the row says so. Another test
 * may have granted the handle too. That is none of this function's doing, and would make the row depend on which tests
 * ran, so it does not count.
 */
async function readersOf(value: NamedValue, facts: Facts, names: ReaderNames, grantees: RecentGrantees) {
  const { handle, origin, address } = value;
  const { recording, recorder, actors } = facts;
  const own = grantees.variableOf(value, recording);
  const viaOf = (other?: Variable): string =>
    own && other && (other.slot === undefined || other.slot !== own.slot) ? ` (via ${other.name})` : "";
  /** Each role, with nothing after it if a grant of this very value gave it. */
  const readers = new Map<string, string>();
  const add = (role: string, via: string) => readers.set(role, [via, readers.get(role) ?? via].sort()[0]);

  const named = new Map<string | undefined, string>();
  for (const grant of recording.grants.filter((each) => each.handle === handle && each.kind !== "transient")) {
    const role = grant.account === undefined ? EVERYONE : await names.of(grant.account, value, grant);
    named.set(grant.account, role);
    add(role, isSameValue(grant, value) ? "" : viaOf(grantees.variableOf(grant, recording)));
  }

  if (origin ? origin.slot !== undefined : !recording.operations.some((operation) => operation.handle === handle)) {
    const past = grantees.grantsOf(handle, actors);
    const counted = past.filter(
      ({ account, granter, variable }) =>
        actors.includes(granter) ||
        (account === undefined ? !viaOf(variable) : own?.slot && own.slot === variable?.slot),
    );
    // These two may have been granted where the checker did not see it.
    const unseen = [address, undefined].filter((each) => !past.some(({ account }) => account === each));
    for (const { account, variable } of [...counted, ...unseen.map((account) => ({ account, variable: undefined }))]) {
      const access = await recorder.taskManager.access(handle, account ?? address);
      if (account === undefined ? access.public : access.persisted)
        add(named.get(account) ?? (account === undefined ? EVERYONE : await names.of(account, value)), viaOf(variable));
    }
  }
  if (readers.get(EVERYONE) === "") return [EVERYONE];

  const rank = ([role, via]: [string, string]): string =>
    `${Number(via !== "")}${role === "others" ? 3 : role.startsWith("`") ? 2 : role === SENDER ? 1 : 0}${role}`;
  const sorted = [...readers].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  return readers.size === 0 ? ["nobody"] : sorted.map(([role, via]) => role + via);
}
