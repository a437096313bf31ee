// The limits of trying other inputs, on histories that are built by hand.
const { expect } = require("chai");
const { nested } = require("../../dist/check/engines/inputs/nested-questions");
const { tryOtherInputs } = require("../../dist/check/engines/inputs/other-inputs");
const { prepareQuestion } = require("../../dist/check/engines/inputs/asking");
const { InputHistory } = require("../../dist/check/engines/inputs/history");
const { StoredHandles } = require("../../dist/check/engines/trials/stored-handles");
const { RULES } = require("../../dist/check/rules");
const { Collector } = require("../../dist/check/model/collector");
const { Journal } = require("../../dist/replay/evm/journal");
const { SourceFile } = require("../../dist/sources/source-file");
const { emptyOutline } = require("../../dist/sources/syntax/outline");
const { FheTypes } = require("../../dist/protocol/fhe-types");
const { Sketch } = require("../support/circuits");

const { Uint8, Uint32 } = FheTypes;
const source = new SourceFile("A.sol", "project", "\n".repeat(9), emptyOutline());
const place = { address: "0xa", stack: [] };

/** A chain whose transactions are made by functions. */
class Chain extends Sketch {
  collector = new Collector();
  history = new InputHistory(new Journal());
  stored = new StoredHandles(new Journal());
  #seen = new Set();
  #sent = 0;

  /** `make` gives the handle to store. That one is made on line 1, and all others on line 2. */
  send(make) {
    const stored = make();
    const operations = [...this.steps.values()].slice(this.#sent).map((step) => ({ ...step, place }));
    this.#sent = this.steps.size;
    const siteOf = ({ handle }, offset = handle === stored ? 0 : 1) => ({
      location: source.locate(offset),
      source,
      offset,
      span: { start: offset, end: offset + 1 },
    });
    const none = { grants: [], readings: [], handovers: [], returned: [], payments: [] };
    const facts = {
      title: "A.run",
      kind: "run",
      witness: () => ({}),
      transaction: { from: `0x${"b".repeat(40)}`, to: "0xa" },
      sites: new Map(operations.map((operation) => [operation, siteOf(operation)])),
      recording: {
        ...none,
        operations,
        stores: [{ handle: stored, place }],
        slots: new Map(),
        supplied: new Map(),
        values: { get: (handle) => this.steps.get(handle)?.value },
      },
    };
    this.history.note(facts);
    this.stored.note(facts.recording);
    const admits = (key) => !this.#seen.has(key) && !!this.#seen.add(key);
    prepareQuestion(facts, this.history, { rules: RULES, collector: this.collector, admits })?.();
    return stored;
  }

  /** The same value, behind this many more operations. */
  padded(handle, count) {
    for (let done = 0; done < count; done++) handle = this.op("max", handle, handle);
    return handle;
  }

  /** Wraps for one input in 2³², to which the search cannot work back. */
  locked(code, secret) {
    const constant = (value) => this.constant(Uint32, value);
    const opens = this.op("eq", this.op("xor", code, this.op("shr", code, constant(11))), constant(secret));
    return this.op("sub", constant(3), this.op("select", opens, constant(9), constant(0)));
  }

  async explore() {
    const { collector } = this;
    await tryOtherInputs(collector.results.questions, {
      rules: RULES,
      collector,
      deadline: Date.now() + 60_000,
    });
    const { findings, notExplored } = collector.results;
    return { found: Object.keys(findings), open: Object.values(notExplored).map(({ reason }) => reason) };
  }
}

const FOUND = { found: ["A.sol:1:wrapped-value"], open: [] };

describe("the limits of trying other inputs", () => {
  let chain;
  beforeEach(() => (chain = new Chain()));

  it("let the search try many cases on a history that is too long for the solver", async () => {
    chain.send(() => {
      const input = chain.padded(chain.input(Uint8, 1), 2100);
      // Only 77 hits. Steering cannot undo the rotation, so the search must get as far as the constants.
      const constant = (value) => chain.constant(Uint8, value);
      const key = chain.op("max", chain.op("min", input, constant(77)), constant(77));
      const hits = chain.op("eq", ...[input, key].map((value) => chain.op("rol", value, constant(3))));
      return chain.op("sub", constant(0), chain.cast(Uint8, hits));
    });
    expect(await chain.explore()).to.deep.equal(FOUND);
  });

  it("list a line that the search leaves open in such a history", async () => {
    chain.send(() => chain.locked(chain.padded(chain.input(Uint32, 1), 2100), 0x5eed1e55));
    const open = ["the search found nothing, and its history is too long for the solver"];
    expect(await chain.explore()).to.deep.equal({ found: [], open });
  });

  it("file that under the comment which silences the line, so that it is not called unused", async () => {
    chain.send(() => chain.locked(chain.padded(chain.input(Uint32, 1), 2100), 0x5eed1e55));
    const { questions, notExplored } = chain.collector.results;
    for (const { candidate } of questions[0].claims) candidate.ignoredBy = { file: "A.sol", line: 5 };
    await chain.explore();
    expect(Object.values(notExplored).map(({ subject }) => subject)).to.deep.equal([
      "The cofhe-ignore comment at A.sol:5",
    ]);
  });

  it("let the solver have a line again in a short history, after it has ruled out a shorter one", async () => {
    const first = chain.send(() => chain.op("sub", chain.constant(Uint32, 2 ** 32 - 1), chain.input(Uint32, 1)));
    chain.send(() => chain.locked(first, 0x5eed1e55));
    expect(await chain.explore()).to.deep.equal(FOUND);
  });

  it("let the solver have a longer history, whatever another test has shown of the line", async () => {
    chain.send(() => chain.op("sub", chain.constant(Uint32, 2 ** 32 - 1), chain.input(Uint32, 1)));
    chain.send(() => chain.locked(chain.padded(chain.input(Uint32, 1), 30), 0x5eed1e55));
    expect(await chain.explore()).to.deep.equal(FOUND);
  });

  it("let the solver find a wrap that only turns a comparison", async () => {
    chain.send(() => chain.op("gt", chain.locked(chain.input(Uint32, 1), 0x5eed1e55), chain.constant(Uint32, 100)));
    expect(await chain.explore()).to.deep.equal({ found: ["A.sol:2:wrapped-value"], open: [] });
  });

  it("remember several of the handles that a contract has stored, however often it stores one", () => {
    const [first, second, own] = [1, 2, 3].map((value) => chain.send(() => chain.input(Uint8, value)));
    for (let call = 0; call < 9; call++) chain.send(() => own);
    expect(chain.stored.othersLike(own, "0xa")).to.deep.equal([second, first]);
  });

  it("ask once about histories that differ only in their inputs, and again where a plain number differs", () => {
    for (const [input, plain] of [
      [1, 9],
      [2, 9],
      [1, 8],
    ])
      chain.send(() => chain.op("add", chain.input(Uint8, input), chain.constant(Uint8, plain)));
    expect(chain.collector.results.questions).to.have.length(2);
  });

  /** Adds up terms of at most 4, of which it takes 64 to wrap. */
  function addUp(calls, padding = 0) {
    const term = () => chain.op("min", chain.padded(chain.input(Uint8, 1), padding), chain.constant(Uint8, 4));
    let sum = chain.send(term);
    for (let call = 1; call < calls; call++) sum = chain.send(() => chain.op("add", sum, term()));
  }

  it("reach the last of many calls", async () => {
    addUp(64);
    expect(await chain.explore()).to.deep.equal(FOUND);
  });

  it("leave nothing open where the terms are too small to wrap, however many", async () => {
    addUp(2, 1100);
    expect(await chain.explore()).to.deep.equal({ found: [], open: [] });
  });

  it("search a long history together with the one that holds it, and a short one alone", () => {
    addUp(40);
    const sizes = nested(chain.collector.results.questions).map(({ length }) => length);
    expect(sizes).to.deep.equal([...Array(24).fill(1), 15]);
  });

  it("list the calls that are left out of a very long history", () => {
    addUp(7, 450);
    const { questions, notExplored } = chain.collector.results;
    expect(questions).to.have.length(3);
    expect(Object.values(notExplored)).to.have.length(1);
    expect(Object.values(notExplored)[0]).to.include({ subject: "A.run", transactions: 3 });
    expect(Object.values(notExplored)[0].reason).to.match(/^its history has over 2,000 operations, and .* doubled$/);
  });

  it("list a history that is too long to gather", () => {
    const deep = chain.send(() => chain.padded(chain.input(Uint8, 1), 100_000));
    chain.send(() => chain.op("add", deep, deep));
    expect(Object.keys(chain.collector.results.notExplored)).to.deep.equal([
      "A.run: its history has over 100,000 operations",
    ]);
  });
});
