// The ordinary forms in which a bug is written.

const SENDER = "msg.sender";
const record = (type) => `struct Account { address owner; ${type} value; }`;
const byAddress = (state, entry) => ({
  state,
  own: { value: entry(SENDER) },
  other: { parameters: ["address to"], value: entry("to"), account: "to" },
});
const byNumber = (state, open, [own, other]) => ({
  state: `${state} function open() external { ${open} }`,
  own: {
    parameters: [`uint256 ${own}`],
    check: `require(accounts[${own}].owner == msg.sender, "not yours");`,
    value: `accounts[${own}].value`,
  },
  other: {
    parameters: [`uint256 ${other}`],
    check: `require(accounts[${other}].owner != address(0), "no account");`,
    value: `accounts[${other}].value`,
    account: `accounts[${other}].owner`,
  },
});

/**
 * Ways to keep a value of a type. Each gives its state, and for the sender's value and for another account's, the
 * parameters that choose it, a check of those, and the place that holds it. `both` has what chooses either.
 */
const STORAGE = {
  flat: (type) => byAddress(`mapping(address => ${type}) held;`, (who) => `held[${who}]`),
  nested(type) {
    const form = byAddress(`mapping(uint256 => mapping(address => ${type})) held;`, (who) => `held[pool][${who}]`);
    return { ...form, both: { parameters: ["uint256 pool"], check: 'require(pool < 3, "no pool");' } };
  },
  struct: (type) =>
    byAddress(
      `struct Account { uint64 since; ${type} value; } mapping(address => Account) accounts;`,
      (who) => `accounts[${who}].value`,
    ),
  "by id": (type) =>
    byNumber(
      `${record(type)} mapping(uint256 => Account) accounts; uint256 count;`,
      "accounts[++count].owner = msg.sender;",
      ["id", "toId"],
    ),
  array: (type) =>
    byNumber(`${record(type)} Account[] accounts;`, "accounts.push().owner = msg.sender;", ["seat", "target"]),
  "list for each user": (type) => ({
    state: `mapping(address => ${type}[]) lots; function open() external { lots[msg.sender].push(); }`,
    own: { parameters: ["uint256 index"], value: "lots[msg.sender][index]" },
    other: { parameters: ["address to", "uint256 lot"], value: "lots[to][lot]", account: "to" },
  }),
  "hashed key": (type) =>
    byAddress(`mapping(bytes32 => ${type}) held;`, (who) => `held[keccak256(abi.encode("held", ${who}))]`),
  "ERC-7201": (type) =>
    byAddress(
      `/// @custom:storage-location erc7201:recall.held
      struct Space { mapping(address => ${type}) held; }
      bytes32 constant SPACE = keccak256(abi.encode(uint256(keccak256("recall.held")) - 1)) & ~bytes32(uint256(255));
      function _space() private pure returns (Space storage space) { bytes32 slot = SPACE; assembly { space.slot := slot } }`,
      (who) => `_space().held[${who}]`,
    ),
  "contract for each user": (type, name) => ({
    state: `${type} held;`,
    isProduct: true,
    own: { check: 'require(msg.sender == user, "not yours");', value: "held" },
    other: { parameters: [`${name}Wallet to`], check: 'require(factory.isWallet(address(to)), "no wallet");' },
  }),
};

/** What a call must get past. `admin` is the deployer, and `usd` a token. */
const GATES = {
  none: {},
  "allow-list": {
    state: `mapping(address => bool) members;
      function admit(address who) external { require(msg.sender == admin, "not the admin"); members[who] = true; }`,
    check: 'require(members[msg.sender], "not a member");',
  },
  pause: {
    state: `bool isPaused = true;
      function setPaused(bool paused) external { require(msg.sender == admin, "not the admin"); isPaused = paused; }`,
    check: 'require(!isPaused, "paused");',
  },
  time: {
    state: "uint256 opensAt = block.timestamp + 3 days;",
    check: 'require(block.timestamp >= opensAt && block.timestamp < opensAt + 2 hours, "closed");',
  },
  block: { state: "uint256 born = block.number;", check: 'require(block.number - born > 5000, "too early");' },
  fee: { mutability: "payable", check: 'require(msg.value == 0.0137 ether, "wrong fee");' },
  "ERC-20 approval": { check: 'require(usd.transferFrom(msg.sender, admin, 25e17), "not paid");' },
};

/** How an amount of so many bits comes in. */
const AMOUNTS = {
  encrypted: (bits) => ({
    parameter: `InEuint${bits} calldata given`,
    value: bits === 64 ? "FHE.asEuint64(given)" : `FHE.asEuint64(FHE.asEuint${bits}(given))`,
  }),
  plain: (bits) => ({ parameter: `uint${bits} given`, value: "FHE.asEuint64(given)" }),
};

module.exports = { AMOUNTS, GATES, STORAGE };
