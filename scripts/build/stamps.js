const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../root");

/** A hash of these files and folders of the project, less what `skip` matches. */
function fingerprint(inputs, skip = /^$/) {
  const hash = createHash("sha256");
  const add = (name) => {
    const file = path.join(ROOT, name);
    if (skip.test(name)) return;
    if (!fs.statSync(file).isDirectory()) hash.update(name).update(fs.readFileSync(file));
    else for (const entry of fs.readdirSync(file).sort()) add(`${name}/${entry}`);
  };
  inputs.forEach(add);
  return hash.digest("hex");
}

/** Runs `step` unless `stamp`, a file among its outputs, says that it has run on the same inputs. */
function unlessCurrent(stamp, current, step) {
  const file = path.join(ROOT, stamp);
  if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === current) return;
  fs.rmSync(file, { force: true });
  step();
  fs.writeFileSync(file, current);
}

module.exports = { fingerprint, unlessCurrent };
