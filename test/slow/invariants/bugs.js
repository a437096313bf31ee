// Each bug is one line of a sound contract, and what takes its place. It has the name of the copy that gets it.
const BUGS = {
  Raffle: { Prize: ["pot -= prize;", ""] },
  Votes: { Left: ["_shift(proxy[msg.sender], proxy[to], moved);", ""] },
  Loans: { Earlier: ["FHE.add(debt[msg.sender], amount), most", "amount, most"] },
  Tie: { Cleared: ["taken = FHE.or(taken, wins);", "taken = wins;"] },
  Pool: {
    Earlier: [
      "_covers(collateral[msg.sender], FHE.add(debt[msg.sender], amount))",
      "_covers(collateral[msg.sender], amount)",
    ],
    Overpaid: [
      "FHE.min(FHE.min(wide(asked), balance[msg.sender]), debt[msg.sender])",
      "FHE.min(wide(asked), balance[msg.sender])",
    ],
    Released: ["_covers(FHE.sub(collateral[msg.sender], amount), debt", "_covers(collateral[msg.sender], debt"],
    Asked: ["FHE.add(collateral[msg.sender], got)", "FHE.add(collateral[msg.sender], amount)"],
    Again: ["leaving[msg.sender] = euint64.wrap(0);", ""],
    Boundary: [
      "FHE.not(_covers(collateral[borrower], debt[borrower]))",
      "FHE.gte(FHE.mul(debt[borrower], FHE.asEuint64(MARGIN)), FHE.mul(collateral[borrower], FHE.asEuint64(price)))",
    ],
    Fee: [
      "reserves = mine(FHE.add(reserves, fee));",
      "reserves = mine(FHE.add(reserves, FHE.div(amount, FHE.asEuint64(FEE_DIVISOR))));",
    ],
    Collected: ["reserves = mine(FHE.asEuint64(0));", ""],
  },
};

/** The source with a copy of each of its contracts for each of that one's bugs. */
function withBugs(source) {
  const copies = [...source.matchAll(/^contract (\w+) {$[^]*?^}$/gm)].flatMap(([contract, name]) =>
    Object.entries(BUGS[name] ?? {}).map(([bug, [line, wrong]]) => {
      if (!contract.includes(line)) throw new Error(`${name} has no line ${line}`);
      return contract.replace(name, name + bug).replace(line, wrong);
    }),
  );
  return [source, ...copies].join("\n");
}

module.exports = { BUGS, withBugs };
