// Each rule's textbook bug. `write` gives a contract's functions, with the bug or else sound.
// `c.fn` writes a function behind the gate, in which `amount` is the encrypted amount and `c.own` the sender's value.
// `c.key` is a hash that stands for that value.
// One with `isOnOther` is about any account's value instead: `c.other`, which is that of `c.holder`.

const fund = (c, amounts = "encrypted") =>
  c.fn("fund", `${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`, { amounts });
const take = (c, grants) =>
  c.fn("take", `euint64 left = FHE.sub(${c.own}, FHE.min(${c.own}, amount));\n${c.own} = left;\n${grants}`);

const PROVED = { amounts: null, parameters: ["uint64 value", "bytes calldata signature"] };

const cashier = (c, verify, reset) => [
  fund(c, c.amounts),
  c.fn("reveal", `FHE.allowPublic(${c.own});`, { amounts: null }),
  "mapping(address => uint256) public credit;",
  c.fn("claim", `${verify}\n${reset}\ncredit[msg.sender] += value;`, PROVED),
];
const verdict = (c) => `FHE.verifyDecryptResultSafe(${c.own}, value, signature)`;
const reset = (c) => `${c.own} = euint64.wrap(0);`;

/** A credit that is not tied to the payment. */
const unpaidCredit = (c, isBug) => [
  c.fn(
    "deposit",
    `usd.transferFrom(msg.sender, address(this), paid * uint256(1e18));
    ${isBug ? "" : "amount = FHE.min(amount, FHE.asEuint64(paid));"}
    ${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`,
    { parameters: ["uint32 paid"] },
  ),
  c.fn("reveal", `FHE.allowPublic(${c.own});`, { amounts: null }),
  c.fn(
    "claim",
    `require(${verdict(c)}, "wrong"); ${reset(c)} usd.transfer(msg.sender, value * uint256(1e18));`,
    PROVED,
  ),
];

/** Anyone may finish a withdrawal, and the sender is paid. */
const paidFinisher = (c, isBug) => [
  c.fn(
    "deposit",
    `usd.transferFrom(msg.sender, address(this), given * uint256(1e18));
    ${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`,
    { amounts: "plain" },
  ),
  c.fn("reveal", `FHE.allowPublic(${c.own});`, { amounts: null }),
  c.fn(
    "finish",
    `require(FHE.verifyDecryptResultSafe(${c.other}, value, signature), "wrong");
    ${c.other} = euint64.wrap(0);
    usd.transfer(${isBug ? "msg.sender" : c.holder}, value * uint256(1e18));`,
    { ...PROVED, isOnOther: true },
  ),
];

const BUGS = {
  "stored-without-access": {
    write: (c, isBug) => [fund(c), take(c, isBug ? "FHE.allowSender(left);" : "keep(left, msg.sender);")],
  },
  "unchecked-handle": {
    write: (c, isBug) => [
      fund(c),
      // A contract that has one user must have something that she may not read.
      c.isProduct ? "euint64 prize; function draw() external { FHE.allowThis(prize = FHE.randomEuint64()); }" : "",
      c.fn(
        "outbid",
        `${isBug ? "" : 'require(FHE.isAllowed(offer, msg.sender), "no access");'}
        ${c.own} = keep(FHE.max(offer, amount), msg.sender);`,
        { parameters: ["euint64 offer"] },
      ),
    ],
  },
  "input-made-public": {
    amounts: "encrypted",
    write: (c, isBug) => [
      c.fn("bid", `${c.own} = keep(amount, msg.sender);\n${isBug ? "FHE.allowPublic(amount);" : ""}`),
    ],
  },
  "wrapped-value": {
    write: (c, isBug) => [
      c.fn(
        "deposit",
        `${isBug ? "" : `amount = orZero(FHE.lte(amount, FHE.not(${c.own})), amount);`}
        ${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`,
        { bits: 64 },
      ),
    ],
  },
  "ignored-outcome": {
    write: (c, isBug) => [
      c.fn(
        "stake",
        `FHE.allowTransient(amount, address(coin));
        ${isBug ? "" : "amount = "}coin.pull(msg.sender, amount);
        ${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`,
      ),
    ],
  },
  "unbacked-credit": {
    write: (c, isBug) => [
      fund(c),
      c.fn(
        "send",
        `euint64 moved = orZero(FHE.lte(amount, ${c.own}), amount);
        ${c.own} = keep(FHE.sub(${c.own}, moved), msg.sender);
        ${c.credit(isBug ? "amount" : "moved")}`,
        { hasOther: true },
      ),
    ],
  },
  "forged-result": {
    write: (c, isBug) => cashier(c, isBug ? `${verdict(c)};` : `require(${verdict(c)}, "wrong");`, reset(c)),
  },
  "replayed-result": { write: (c, isBug) => cashier(c, `require(${verdict(c)}, "wrong");`, isBug ? "" : reset(c)) },
  "unset-flag": {
    type: "ebool",
    write: (c, isBug) => [
      c.fn(
        "report",
        `${isBug ? "" : `if (ebool.unwrap(${c.own}) == 0) ${c.own} = FHE.asEbool(false);`}
        ${c.own} = FHE.or(${c.own}, FHE.gt(amount, FHE.asEuint64(30)));
        FHE.allowThis(${c.own}); FHE.allowSender(${c.own});`,
      ),
    ],
  },
  "unused-comparison": {
    write: (c, isBug) => [
      c.fn(
        "enter",
        `${isBug ? "FHE.gte(amount, FHE.asEuint64(18));" : "amount = orZero(FHE.gte(amount, FHE.asEuint64(18)), amount);"}
        ${c.own} = keep(amount, msg.sender);`,
      ),
    ],
  },
  "lost-reader": {
    write: (c, isBug) => [fund(c), take(c, isBug ? "FHE.allowThis(left);" : "keep(left, msg.sender);")],
  },
  "shared-handle": {
    amounts: "plain",
    shared: (isBug) =>
      isBug
        ? ["mapping(bytes32 => address) payees;", "payees[ticket] = payee;"]
        : ["struct Ticket { bytes32 out; address payee; } Ticket[] tickets;", "tickets.push(Ticket(ticket, payee));"],
    write: (c) => [
      fund(c, "plain"),
      c.fn(
        "leave",
        `euint64 out = keep(FHE.min(amount, ${c.own}), msg.sender);
        ${c.own} = keep(FHE.sub(${c.own}, out), msg.sender);
                ${c.file}(euint64.unwrap(out), msg.sender);`,
      ),
    ],
  },
  "open-secret": {
    severity: "high",
    // A plain amount is no secret.
    amounts: "encrypted",
    write: (c, isBug) => [
      fund(c),
      c.fn("show", `${isBug ? "" : `require(${c.holder} == msg.sender, "not yours");`} FHE.allowSender(${c.other});`, {
        amounts: null,
        isOnOther: true,
      }),
    ],
  },
  "open-spend": {
    severity: "high",
    write(c, isBug) {
      const debit = `${isBug ? "" : `require(trusts[${c.holder}][msg.sender], "not trusted");`}
        euint64 moved = FHE.min(amount, ${c.other});
        ${c.other} = keep(FHE.sub(${c.other}, moved), ${c.holder});`;
      const credit = c.isProduct ? c.credit("moved") : `${c.own} = keep(FHE.add(${c.own}, moved), msg.sender);`;
      return [
        fund(c),
        `mapping(address => mapping(address => bool)) trusts;
        function trust(address spender) external { trusts[msg.sender][spender] = true; }`,
        c.fn("collect", `${debit}\n${credit}`, { hasOther: true, isOnOther: c.isProduct }),
      ];
    },
  },
  "open-payout": {
    severity: "high",
    // A contract that has one user holds no other account's money.
    write: (c, isBug) => (c.isProduct || c.amounts === "plain" ? paidFinisher : unpaidCredit)(c, isBug),
  },
  "stuck-result": {
    write: (c, isBug) => [
      "mapping(bytes32 => bool) isClosing; mapping(address => uint256) public rate;",
      c.fn("join", `require(!isClosing[${c.key}], "closing"); ${c.own} = keep(FHE.add(${c.own}, amount), msg.sender);`),
      c.fn(
        "close",
        `require(!isClosing[${c.key}] && euint64.unwrap(${c.own}) != 0, "nothing to close");
        isClosing[${c.key}] = true; FHE.allowPublic(${c.own});`,
        { amounts: null },
      ),
      c.fn(
        "finish",
        `require(isClosing[${c.key}] && ${verdict(c)}, "wrong");
        rate[msg.sender] = ${isBug ? "" : "value == 0 ? 0 : "}1e18 / uint256(value);
        isClosing[${c.key}] = false; ${reset(c)}`,
        PROVED,
      ),
    ],
  },
};

module.exports = { BUGS };
