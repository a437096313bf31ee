const fs = require("node:fs");
const path = require("node:path");

/** `file:line rule` for each `// finds <rules>` comment in a folder of contracts. */
function markedFindings(root, folder) {
  return fs
    .readdirSync(path.join(root, folder))
    .flatMap((name) =>
      fs
        .readFileSync(path.join(root, folder, name), "utf8")
        .split("\n")
        .flatMap((text, index) =>
          (/\/\/ finds (.*)/.exec(text)?.[1].split(" ") ?? []).map((rule) => `${folder}/${name}:${index + 1} ${rule}`),
        ),
    )
    .sort();
}

/** The same, for what findings.json holds. */
const reportedFindings = ({ findings }) => findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`).sort();

module.exports = { markedFindings, reportedFindings };
