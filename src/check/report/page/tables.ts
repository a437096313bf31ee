import { COST_COLUMNS, costRows, type Costs } from "../../../mocks/events/costs";
import { byFunction, splitReader } from "../../access/access-file";
import type { AccessRow } from "../../model/results";
import { foldedIfLong, type Markup, markup } from "./markup";

export function costTable(costs: Costs): Markup {
  const rows = costRows(costs).map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  if (rows.length === 0) return markup`<p class="quiet">No transaction ran an FHE operation.</p>`;
  const table = markup`<div class="card table" tabindex="0"><table class="costs"><thead><tr>${COST_COLUMNS.map((name) => markup`<th>${name}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>`;
  return markup`<p class="quiet">A slow operation is a multiplication or division of 64 bits or more. On the network these are reported to take far longer than the rest.</p>
${foldedIfLong(table, rows.length, "function")}`;
}

/** Only the outer backticks set off code. Any others belong to a string in it. */
function roleOf(reader: string): Markup | string {
  const [role, via] = splitReader(reader);
  return role.startsWith("`") ? markup`<code>${role.slice(1, -1)}</code>${via}` : reader;
}

export function accessTable(rows: AccessRow[]): Markup {
  const readersOf = ({ readers }: AccessRow): Markup =>
    /^(everyone|nobody)$/.test(readers[0])
      ? markup`<span class="tag warn">${readers[0]}</span>`
      : markup`${readers.map((reader, index) => [index > 0 && ", ", roleOf(reader)])}`;
  const groups = [...byFunction(rows)].map(
    ([name, own]) =>
      markup`<tbody><tr><th colspan="2">${name}</th></tr>${own.map((row) => markup`<tr><td><code>${row.value}</code></td><td>${readersOf(row)}</td></tr>`)}</tbody>`,
  );
  if (groups.length === 0) return markup`<p class="quiet">No transaction stored or granted an encrypted value.</p>`;
  return markup`<p class="quiet">Who may read each value after each function. A value stands twice where calls differed.</p>
${foldedIfLong(markup`<div class="card table"><table class="access">${groups}</table></div>`, groups.length, "function")}`;
}
