const ms = (value) => `${value.toFixed(value < 1 ? 2 : value < 100 ? 1 : 0)} ms`;
const times = (ratio) => `${ratio.toFixed(2)}×`;
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

function header(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

/** A table's last cell. */
const target = (text, isMet) => `${text}, ${isMet ? "met" : "MISSED"}`;

/** The two cells of a ratio that has a limit. */
const ratioCells = (ratio, limit) => [times(ratio), target(`≤ ${limit}×`, ratio <= limit)];

module.exports = { header, ms, ratioCells, row, target, times };
