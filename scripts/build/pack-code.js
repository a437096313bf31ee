// The format is that of contracts/foundry/PackedCode.sol: one that Solidity unpacks in a few lines.
const [SHORTEST_MATCH, LONGEST_MATCH, LONGEST_RUN, FARTHEST, MOST_TRIED] = [4, 131, 128, 65_535, 256];

function packCode(code) {
  const starts = new Map();
  const keyAt = (at) => code.toString("latin1", at, at + SHORTEST_MATCH);

  /** The longest earlier copy of what stands at `at` that ends before it. */
  function matchAt(at) {
    let best = { length: 0 };
    for (const from of starts.get(keyAt(at))?.slice(-MOST_TRIED) ?? []) {
      const limit = at - from > FARTHEST ? 0 : Math.min(LONGEST_MATCH, at - from, code.length - at);
      let length = 0;
      while (length < limit && code[from + length] === code[at + length]) length++;
      if (length > best.length) best = { length, distance: at - from };
    }
    return best;
  }

  const packed = [];
  const run = [];
  const endRun = () => run.length > 0 && packed.push(run.length - 1, ...run.splice(0));
  for (let at = 0; at < code.length;) {
    const { length, distance } = matchAt(at);
    const isMatch = length >= SHORTEST_MATCH;
    if (isMatch || run.length === LONGEST_RUN) endRun();
    if (isMatch) packed.push(128 + length - SHORTEST_MATCH, distance >> 8, distance & 0xff);
    else run.push(code[at]);
    for (const end = at + (isMatch ? length : 1); at < end; at++) {
      if (!starts.has(keyAt(at))) starts.set(keyAt(at), []);
      starts.get(keyAt(at)).push(at);
    }
  }
  endRun();
  return Buffer.from(packed);
}

module.exports = { packCode };
