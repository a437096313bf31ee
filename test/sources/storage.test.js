const { expect } = require("chai");
const hre = require("hardhat");
const { Draws } = require("../../dist/circuit/draws");
const { blockAt, receiptOf } = require("../../dist/mocks/blocks/mined");
const { BlockReplay } = require("../../dist/replay/evm/block-replay");
const { Chain } = require("../../dist/replay/evm/chain");
const { Recorder } = require("../../dist/replay/recording/recorder");
const { pathText } = require("../../dist/sources/storage/path-text");
const { build } = require("../support/builds");

const SEED = Number(process.env.LAYOUT_SEED ?? 1);
const CONTRACTS = 60;

const KEYS = ["uint8", "int40", "uint256", "address", "bool", "bytes3", "bytes32", "Side", "Tiny", "Wide_", "I$Token"];
const VALUES = [
  ...KEYS,
  "uint128",
  "address payable",
  "Who",
  "function(uint256, Side[2] memory) external returns (uint8[3] memory)",
  "function() internal",
];
const SHARED = `enum Side { Buy, Sell } interface I$Token {} type Tiny is uint24; type Wide_ is bytes32; type Who is address;
  uint256 constant BASE = 2 ** 70;`;
const BASE_SLOTS = ["7", "0x1234 + 2 ** 200", "BASE", "(BASE << 3) - 1", 'erc7201("a.namespace")'];

/** Structs, and contracts that inherit from each other, with members of any type. */
function randomSource(draws, hasLayoutAt) {
  const structs = [];
  const typeOf = (depth) => {
    const kind = draws.below(depth === 0 ? 5 : 10);
    if (kind < 4) return draws.pick(VALUES);
    if (kind === 4) return draws.pick([...structs, "string", "bytes"]);
    if (kind < 7) return `${typeOf(depth - 1)}[${1 + draws.below(draws.pick([3, 40, 2 ** 20]))}]`;
    return kind === 7
      ? `${typeOf(depth - 1)}[]`
      : `mapping(${draws.pick([...KEYS, "string", "bytes"])} => ${typeOf(depth - 1)})`;
  };
  const some = (make) => Array.from({ length: 1 + draws.below(7) }, (_, index) => make(index)).join(" ");
  const lines = [SHARED];
  for (let at = 0; at < CONTRACTS / 3; at++) {
    const itself = draws.pick(["", `S${at}[] children;`, `mapping(uint256 => S${at}[2]) linked;`]);
    lines.push(`struct S${at} { ${some((index) => `${typeOf(1)} m${index};`)} ${itself} }`);
    structs.push(`S${at}`);
  }
  for (let at = 0; at < CONTRACTS; at++) {
    const elsewhere = ["", `uint8 constant c${at} = 1;`, `uint8 immutable i${at} = 1;`, `uint8 transient t${at};`];
    const variables = some((index) => `${typeOf(3)} private v${index}; ${index === 0 ? draws.pick(elsewhere) : ""}`);
    const bases = at % 3 === 2 ? `is C${at - 1}, C${at - 2}` : "";
    lines.push(
      `contract C${at} ${bases} ${bases && hasLayoutAt ? `layout at ${draws.pick(BASE_SLOTS)}` : ""} { ${variables} }`,
    );
  }
  return lines.join("\n");
}

describe("the layout of storage", () => {
  for (const [compiler, hasLayoutAt] of [
    ["solc", false],
    ["solc-0.8.39", true],
  ]) {
    it(`is that of ${compiler} on random declarations, with seed ${SEED}`, () => {
      const { contracts, sources } = build(require(compiler), randomSource(new Draws(SEED), hasLayoutAt));
      const codes = sources.deployable();
      expect(codes).to.have.length(CONTRACTS);
      for (const { contract } of codes) {
        const { storage, types } = contracts[contract.name].storageLayout;
        const compared = new Set();
        const compareMembers = (ours, theirs, base = 0n) => {
          expect(ours.map(({ name, slot, offset }) => `${name} ${base + slot} ${offset}`)).to.deep.equal(
            theirs.map(({ label, slot, offset }) => `${label} ${slot} ${offset}`),
          );
          theirs.forEach(({ type }, index) => compare(ours[index].type, type));
        };
        const compare = (ours, name) => {
          const { numberOfBytes, encoding, members, base, key, value } = types[name];
          const kind = members ? "struct" : base ? "array" : encoding.replace("inplace", "value");
          expect([ours.kind, String(BigInt(ours.bytes) * ours.slots)], name).to.deep.equal([kind, numberOfBytes]);
          if (compared.has(name)) return;
          compared.add(name);
          if (members) compareMembers(ours.members, members);
          if (base) compare(ours.element, base);
          if (key) compare(ours.key, key);
          if (value) compare(ours.value, value);
        };
        const [own] = contract.storage.roots;
        compareMembers(own.type.members, storage, own.slot);
      }
    });
  }
});

const WHO = "0x7099…79C8";
/** Each line stores its own number. A name stands after the line if it is not the one that the line writes. */
const WRITES = [
  ["afterSmall"],
  ['byName["alice"]'],
  ["byName[name]", 'byName["a name of exactly 32 characters."]'],
  ['byName[""]'],
  ["byBytes[abi.encodePacked(uint16(id))]", "byBytes[0x004d]"],
  ["books[2][who]", `books[2][${WHO}]`],
  ["books[id - 77][who]", `books[0][${WHO}]`],
  ["orders[1].amount"],
  ["orders[id].pair[1]", "orders[77].pair[1]"],
  ["orders[id].fills.push()", "orders[77].fills[0]"],
  ["list[1].fills.push()", "list[1].fills[0]"],
  ["list[id - 76].votes[true]", "list[1].votes[true]"],
  ["byRole[ADMIN][who]", `byRole[0xdf8b4c52…ec42][${WHO}]`],
  ["bySide[Side.Sell][-2]", "bySide[1][-2]"],
  ["byId[uint160(who)]", "byId[0x00000000…79c8]"],
  ["byOwner[Who.wrap(who)]", `byOwner[${WHO}]`],
  ["_annotated().order.amount", "order.amount"],
  ["_annotated().history.push().pair[1]", "history[0].pair[1]"],
  ["_annotated().byHolder[who].amount", `byHolder[${WHO}].amount`],
  ["Diamond.layout().totals[1]", "totals[1]"],
  ["_computed().tallies.push()", "tallies[0]"],
  ["_anywhere(id).held[who]", `slot 7700[${WHO}]`],
];

const FORMS = `type Small is uint8; type Who is address;
  enum Side { Buy, Sell }
  struct Order { bool isOpen; uint256 amount; uint256[2] pair; uint256[] fills; mapping(bool => uint256) votes; }
  library Diamond {
    struct Layout { address owner; uint256[3] totals; }
    bytes32 constant POSITION = keccak256("diamond.standard.storage.of.a.test");
    function layout() internal pure returns (Layout storage l) { bytes32 at = POSITION; assembly { l.slot := at } }
  }
  contract Forms {
    /// @custom:storage-location erc7201:forms.main
    struct Main { Order order; Order[] history; mapping(address => Order) byHolder; }
    struct Other { uint256 unused; uint256[] tallies; }
    struct Loose { mapping(address => uint256) held; }
    bytes32 constant ADMIN = keccak256("ADMIN");
    bytes32 constant OTHER = keccak256(abi.encode(uint256(keccak256("forms.other")) - 1)) & ~bytes32(uint256(0xff));
    Small a; Small b; function() external hook; uint256 afterSmall;
    mapping(address => uint256)[3] books;
    mapping(string => uint256) byName;
    mapping(bytes => uint256) byBytes;
    mapping(uint256 => Order) orders;
    Order[] list;
    mapping(bytes32 => mapping(address => uint256)) byRole;
    mapping(Side => mapping(int8 => uint256)) bySide;
    mapping(uint256 => uint256) byId;
    mapping(Who => uint256) byOwner;
    constructor() { list.push(); list.push(); }
    ${WRITES.map(([target], at) => `function w${at}(address who, uint256 id, string calldata name) external { ${target} = ${1000 + at}; }`).join("\n")}
    function _annotated() private pure returns (Main storage $) { bytes32 at = _slotOf("forms.main"); assembly { $.slot := at } }
    function _computed() private pure returns (Other storage $) { bytes32 at = OTHER; assembly { $.slot := at } }
    function _anywhere(uint256 id) private pure returns (Loose storage $) { assembly { $.slot := mul(id, 100) } }
    function _slotOf(string memory id) private pure returns (bytes32) {
      return keccak256(abi.encode(uint256(keccak256(bytes(id))) - 1)) & ~bytes32(uint256(0xff));
    }
  }`;

describe("the variable that a slot is", () => {
  for (const [how, settings] of [
    ["without the optimizer", {}],
    ["with the optimizer", { optimizer: { enabled: true } }],
    ["via IR", { optimizer: { enabled: true }, viaIR: true }],
  ]) {
    it(`goes by declared types, ${how}`, async () => {
      const { contracts, sources } = build(require("solc"), FORMS, settings);
      const { provider } = hre.network;
      const [signer, who] = await hre.ethers.getSigners();
      const forms = await new hre.ethers.ContractFactory(
        contracts.Forms.abi,
        contracts.Forms.evm.bytecode,
        signer,
      ).deploy();
      const found = [];
      for (const at of WRITES.keys()) {
        const { hash, blockNumber } = await forms[`w${at}`](who, 77, "a name of exactly 32 characters.");
        const block = await blockAt(provider, blockNumber);
        const observe = (machine) => new Recorder(machine, sources);
        const replay = new BlockReplay(new Chain(provider), block);
        const recorder = await replay.run(block.transactions[0], await receiptOf(provider, hash), observe);
        const { slots, paths } = await recorder.finish();
        found.push(paths.of([...slots.values()].find(({ word }) => word === BigInt(1000 + at))));
      }
      const names = WRITES.map(([target, name = target]) => name);
      expect(found.map(({ steps }) => pathText(steps))).to.deep.equal(names);
      expect(found.map(({ accounts }) => accounts)).to.deep.equal(
        names.map((name) => (name.includes(WHO) ? [who.address.toLowerCase()] : [])),
      );
      expect(names.filter((_, at) => found[at].isInList)).to.deep.equal([
        "orders[77].fills[0]",
        "list[1].fills[0]",
        "history[0].pair[1]",
        "tallies[0]",
      ]);
    });
  }
});
