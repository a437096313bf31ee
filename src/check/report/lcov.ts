import { printable } from "../../protocol/text";
import { armsTried, type Report } from "./report";

/** Each select is a block of two branches: its true arm, and then its false one. */
export function lcov({ selects }: Report): string {
  const lines = [...new Set(selects.map(({ file }) => file))].flatMap((file) => {
    const own = selects.filter((select) => select.file === file);
    const runs = new Map<number, number>();
    for (const select of own) runs.set(select.line, Math.max(runs.get(select.line) ?? 0, select.true + select.false));
    const branches = own.flatMap((select, block) =>
      [select.true, select.false].map(
        (taken, arm) => `BRDA:${select.line},${block},${arm},${select.true + select.false === 0 ? "-" : taken}`,
      ),
    );
    return [
      "TN:cofhe_selects",
      `SF:${printable(file)}`,
      ...branches,
      `BRF:${branches.length}`,
      `BRH:${armsTried(own)}`,
      // Tools drop a branch whose line has no record.
      ...[...runs].map(([line, count]) => `DA:${line},${count}`),
      `LF:${runs.size}`,
      `LH:${[...runs.values()].filter(Boolean).length}`,
      "end_of_record",
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}
