const { expect } = require("chai");
const path = require("node:path");
const { SET_CONDITIONS_METHOD } = require("../../dist/protocol/conditions");
const { seal } = require("../../dist/protocol/sealing");
const { LONG } = require("../behaviour/conditions");
const { launchBrowser } = require("../support/browser");
const { freePort, httpProvider, Project } = require("../support/project");

const MARKUP = "<img src=x onerror=a()>";
const DAY = 86_400;
/** A part of the mock threshold network's address, which each read on the local chain names. */
const READ = "0000005002";

describe("the counter dApp in Chromium", () => {
  let project, env, chain, server, browser, pageUrl, page, dashboard;
  const [hosts, pageErrors] = [new Set(), []];

  const button = (name, within = page) => within.getByRole("button", { name });
  const valueIs = (state) => page.locator(`.value[data-state="${state}"]`).waitFor();
  const waitsFor = (obstacle) => page.locator(`.value[data-obstacle="${obstacle}"]`).waitFor();
  const dashboardShows = (part, text) => dashboard.locator(`#${part}`).filter({ hasText: text }).waitFor();
  const permit = (name, tab = page) => tab.getByRole("listitem").filter({ hasText: name });
  const permitNames = (tab = page) => tab.locator("li strong").allTextContents();
  const alertSays = (text) => page.getByRole("alert").filter({ hasText: text }).waitFor();
  const rpc = (method, ...params) => httpProvider(env.VITE_RPC_URL).request({ method, params });

  async function newTab(owner) {
    const tab = await owner.newPage();
    tab.on("request", (request) => request.url().startsWith("http") && hosts.add(new URL(request.url()).hostname));
    tab.on("pageerror", (error) => pageErrors.push(error.message));
    return tab;
  }

  /** Gives the page's requests to the chain that contain `text` to `answer`, until the function it returns is called. */
  async function intercept(text, answer) {
    let isLifted = false;
    await page.route(env.VITE_RPC_URL, (route) =>
      !isLifted && route.request().postData()?.includes(text) ? answer(route) : route.fallback(),
    );
    return () => void (isLifted = true);
  }

  const cut = (text = "") => intercept(text, (route) => route.abort());

  /** Holds those requests instead. `reached` resolves at the first. */
  async function hold(text) {
    const held = {};
    const released = new Promise((resolve) => (held.release = resolve));
    held.reached = new Promise((resolve) => (held.onRequest = resolve));
    await intercept(text, async (route) => {
      held.onRequest();
      await released;
      await route.fallback();
    });
    return held;
  }

  /** Checks the layout at both widths. SCREENSHOTS names a folder to keep pictures in. */
  async function look(name) {
    for (const [device, width, height] of [
      ["phone", 375, 900],
      ["desktop", 1000, 640],
    ]) {
      await page.setViewportSize({ width, height });
      expect(await page.evaluate("document.documentElement.scrollWidth"), `${name} on a ${device}`).to.be.at.most(
        width,
      );
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${device}-${name}.png`) });
    }
  }

  async function sign(name, lifetime = "A day") {
    await page.getByLabel("Name").pressSequentially(name);
    await page.getByLabel(lifetime).check();
    await button("Sign").click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
  }

  async function reveals(value) {
    await valueIs("encrypted");
    await button("Reveal").click();
    await valueIs("success");
    expect(await page.locator("output").textContent()).to.equal(value);
  }

  async function incrementAndReveal() {
    await button("Increment").click();
    await valueIs("encrypted");
    await button("Reveal").click();
  }

  before(async () => {
    project = Project.installed("counter-dapp");
    const [chainPort, pagePort] = [await freePort(), await freePort()];
    const dashboardFlags = ["--dashboard-port", `${await freePort()}`];
    env = { VITE_RPC_URL: `http://127.0.0.1:${chainPort}` };
    chain = await project
      .start("npm", ["run", "chain", "--", "--hostname", "127.0.0.1", "--port", `${chainPort}`, ...dashboardFlags])
      .waitFor(/dashboard at/);
    server = await project.start("npm", ["start", "--", "--port", `${pagePort}`], env).waitFor(/Local:/);
    browser = await launchBrowser();
    page = await newTab(await browser.newContext());
    dashboard = await newTab(browser);
    await dashboard.goto(/dashboard at (\S+)/.exec(chain.output)[1]);
    await dashboard.evaluate("window.isFirstLoad = true");
    pageUrl = `http://127.0.0.1:${pagePort}`;
    await page.goto(pageUrl);
  });

  after(() => Promise.all([browser?.close(), server?.stop(), chain?.stop()]));

  it("asks for a deployment, then shows no data", async () => {
    await alertSays("yarn deploy");
    await project.run("npm", ["run", "deploy"], env);
    await page.getByRole("alert").waitFor({ state: "detached" });
    await valueIs("no-data");
    await look("1-no-data");
  });

  it("sets a value, signs a permit when the reveal needs one, and reveals it", async () => {
    await page.getByLabel("New value").fill("41");
    await button("Encrypt and set").click();
    await valueIs("encrypted");
    await look("2-encrypted");

    await button("Reveal").click();
    await page.getByRole("dialog").waitFor();
    await look("3-dialog");
    const read = await hold(READ);
    await sign("This laptop", "A week");
    await valueIs("pending");
    await look("4-pending");
    read.release();
    await valueIs("success");
    expect(await page.locator("output").textContent()).to.equal("41");
  });

  it("increments and decrements", async () => {
    for (const [name, value] of [
      ["Decrement", "40"],
      ["Increment", "41"],
      ["Increment", "42"],
    ]) {
      await button(name).click();
      await reveals(value);
    }
    await look("5-success");
  });

  it("refuses another account, and shows a permit's name as text", async () => {
    await page.getByLabel("Burner wallet").selectOption("Bob");
    await valueIs("encrypted");
    await button("Reveal").click();
    await sign(MARKUP, "A day");
    await valueIs("error");
    expect(await page.locator(".value p").textContent()).to.include("may not read");
    expect(await permitNames()).to.deep.equal([MARKUP]);
    expect(await page.locator("img").count()).to.equal(0);
    await look("6-error");
  });

  it("keeps permits over a reload, and switches and removes them", async () => {
    await page.getByLabel("Burner wallet").selectOption("Alice");
    await page.reload();
    await permit("This laptop").getByText("Active").waitFor();
    await reveals("42");

    await button("New permit").click();
    await sign("W".repeat(30), "A month");
    await permit("WWW").getByText("Active").waitFor();
    expect(await permit("WWW").locator("strong").textContent()).to.have.length(24);
    await button("Use", permit("This laptop")).click();
    await permit("This laptop").getByText("Active").waitFor();
    await look("7-permits");
    await button("Remove", permit("WWW")).click();
    await permit("WWW").waitFor({ state: "detached" });
  });

  it('gets its value under "slow"', async () => {
    await button("Slow", dashboard).click();
    await dashboard.getByText("readDelay 5, grantLag 2").waitFor();
    const start = Date.now();
    await incrementAndReveal();
    await valueIs("success");
    expect(await page.locator("output").textContent()).to.equal("43");
    expect(Date.now() - start).to.be.at.least(5_000);
  });

  it("says what it waits for, and tries again when its own grant is not seen yet", async () => {
    // Each obstacle stays until the test lifts it, so a busy machine cannot miss one.
    const applyLag = async (seconds) => {
      await dashboard.getByLabel("readDelay").fill(`${LONG}`);
      await dashboard.getByLabel("grantLag").fill(`${seconds}`);
      await button("Apply", dashboard).click();
      await dashboard.getByText(`readDelay ${LONG}, grantLag ${seconds}`).waitFor();
    };
    await applyLag(LONG);
    await incrementAndReveal();
    await waitsFor("refused");
    await applyLag(0.1);
    await waitsFor("slow");
    await look("8-waiting");
    await button("None", dashboard).click();
    await valueIs("success");
    expect(await page.locator("output").textContent()).to.equal("44");

    await dashboardShows("values", /count\s+44 euint32\s+Counter, Account #0/);
    await dashboardShows("reads", /Account #0\s+Counter.count\s+44 euint32 after [\d.]+ s[^]*grant too new/);
    await dashboardShows("reads", /Account #1\s+Counter.count\s+NotAllowed/);
    await dashboardShows("transactions", "Counter.increment");
  });

  it("says that the service is down, and recovers by itself", async () => {
    await dashboard.getByLabel("outage").check();
    await dashboard.getByText("Outage", { exact: true }).waitFor();
    await incrementAndReveal();
    await waitsFor("down");
    await look("9-outage");
    await dashboardShows("reads", "ServiceUnavailable");
    await dashboard.getByLabel("outage").uncheck();
    await valueIs("success");
    expect(await page.locator("output").textContent()).to.equal("45");
    await dashboardShows("reads", /Counter.count\s+45/);
    expect(await dashboard.evaluate("window.isFirstLoad")).to.equal(true);
  });

  describe("starting with no permit", () => {
    let secondTab;
    const setConditions = (conditions) => rpc(SET_CONDITIONS_METHOD, conditions);
    const alerts = () => page.getByRole("alert").allTextContents();
    const shownValue = async () => (await valueIs("success"), page.locator("output").textContent());
    const sentByAlice = async () =>
      Number(await rpc("eth_getTransactionCount", (await rpc("eth_accounts"))[0], "pending"));

    async function addPermits(...names) {
      for (const name of names) {
        await button("New permit").click();
        await sign(name);
      }
    }

    async function submit(value) {
      await page.getByLabel("New value").fill(value);
      await button("Encrypt and set").click();
    }

    const controlsAreReady = () => page.locator(".controls:enabled").waitFor();

    async function save(value) {
      await submit(value);
      await controlsAreReady();
    }

    /** Mines a block, and waits until the page shows it. */
    async function nextBlock() {
      await rpc("evm_mine");
      const number = Number(await rpc("eth_blockNumber"));
      await page.getByRole("definition").getByText(`${number}`, { exact: true }).waitFor();
    }

    /** Clicks twice at one point, and lets the page react in between, as it can for a person. */
    async function doubleClick(target, reacted) {
      await target.hover();
      for (const clickCount of [1, 2]) {
        await page.mouse.down({ clickCount });
        await page.mouse.up({ clickCount });
        if (clickCount === 1) await reacted();
      }
    }

    /** Changes the SDK's store as another tab would. */
    const storePermits = (text) =>
      page.evaluate((value) => {
        globalThis.localStorage.setItem("cofhesdk-permits", value);
        globalThis.dispatchEvent(new Event("storage"));
      }, text);

    before(() => page.clock.install());

    beforeEach(async () => {
      await storePermits("null");
      await page.getByText("None yet").waitFor();
      await controlsAreReady();
    });

    afterEach(async () => {
      await secondTab?.close();
      await page.unrouteAll({ behavior: "ignoreErrors" });
      await page.clock.setSystemTime(new Date());
      await setConditions({});
    });

    it("keeps permits that are made in one second, or with the chain's clock ahead", async () => {
      await rpc("evm_increaseTime", DAY);
      await rpc("evm_mine");
      await addPermits("a", "b");
      await page.clock.setFixedTime(new Date("2100-01-01"));
      await addPermits("c", "d");
      expect(await permitNames()).to.deep.equal(["a", "b", "c", "d"]);
    });

    it("shares its permits with a second tab", async () => {
      await addPermits("a", "b");
      secondTab = await newTab(page.context());
      await secondTab.goto(pageUrl);
      await permit(/^b/, secondTab).waitFor();
      await button("Remove", permit(/^a/)).click();
      await addPermits("c");
      await permit(/^c/, secondTab).getByText("Active").waitFor();
      expect(await permitNames(secondTab)).to.deep.equal(["b", "c"]);
      await secondTab.evaluate("localStorage.clear()");
      await page.getByText("None yet").waitFor();
    });

    it("undoes nothing from a tab that missed a change", async () => {
      await addPermits("a", "b", "c");
      secondTab = await newTab(page.context());
      // A tab in the back/forward cache gets no storage events.
      await secondTab.addInitScript('addEventListener("storage", (event) => event.stopImmediatePropagation())');
      await secondTab.goto(pageUrl);
      await permit(/^c/, secondTab).waitFor();
      await button("Remove", permit(/^a/)).click();
      await addPermits("d");
      await secondTab.waitForFunction(`localStorage.getItem("cofhesdk-permits").includes('"name":"d"')`);
      await button("Use", permit(/^a/, secondTab)).click();
      await permit(/^d/, secondTab).getByText("Active").waitFor();
      expect(await permitNames(secondTab)).to.deep.equal(["b", "c", "d"]);
    });

    it("takes a double click, or a held Enter, as one press", async () => {
      await addPermits("a", "b", "c");
      await doubleClick(button("Remove", permit(/^a/)), () => permit(/^a/).waitFor({ state: "detached" }));
      expect(await permitNames()).to.deep.equal(["b", "c"]);

      const sent = await sentByAlice();
      await doubleClick(button("Increment"), controlsAreReady);
      await controlsAreReady();
      expect(await sentByAlice()).to.equal(sent + 1);

      await button("New permit").focus();
      await page.keyboard.down("Enter");
      await page.getByRole("dialog").waitFor();
      const signing = await hold("eth_call");
      await page.keyboard.down("Enter");
      await page.keyboard.up("Enter");
      expect(await button("Sign").isEnabled()).to.equal(true);
      signing.release();
      await button("Cancel").click();
    });

    it("makes no permit after Cancel or Escape, and reveals nothing", async () => {
      await save("1");
      for (const cancel of [() => button("Cancel").click(), () => page.keyboard.press("Escape")]) {
        // The selector of eip712Domain(), which is the last request before the signature.
        const signing = await hold("0x84b0196e");
        await button("Reveal").click();
        await button("Sign").click();
        await signing.reached;
        await cancel();
        await page.getByRole("dialog").waitFor({ state: "detached" });
        const answered = page.waitForResponse((response) => response.request().postData()?.includes("0x84b0196e"));
        signing.release();
        await answered;
        await nextBlock();
        expect(await permitNames()).to.deep.equal([]);
        await valueIs("encrypted");
      }
    });

    it("lists a permit as expired by the chain's clock, and asks for another", async () => {
      await save("2");
      await addPermits("old");
      await rpc("evm_increaseTime", 2 * DAY);
      await nextBlock();
      expect(await permit("old").textContent())
        .to.include("Expired")
        .and.not.to.include("Active");
      expect(await button("Use", permit("old")).isDisabled()).to.equal(true);
      await button("Reveal").click();
      await sign("new");
      expect(await shownValue()).to.equal("2");
    });

    it("ends a waiting reveal when the active permit is removed, and asks for another", async () => {
      await save("3");
      await addPermits("only");
      await setConditions({ outage: true });
      await button("Reveal").click();
      await waitsFor("down");
      await button("Remove").click();
      await page.locator('.value:not([data-state="pending"])').waitFor();
      expect(await page.locator(".value p").textContent()).to.match(/^Handle/);
      await setConditions({});
      await button("Reveal").click();
      await sign("next");
      expect(await shownValue()).to.equal("3");
    });

    it("waits for a grant after a reload or a change of account, and refuses a stranger at once", async () => {
      const revealIs = async (outcome) => {
        await button("Reveal").click();
        if (outcome === "error") await sign("Bob's");
        await page.locator('.value[data-obstacle="refused"], .value[data-state="error"]').waitFor();
        expect(await page.locator(".value").getAttribute("data-state")).to.equal(outcome);
      };
      await addPermits("Alice's");
      await setConditions({ grantLag: LONG });
      await save("4");
      await page.getByLabel("Burner wallet").selectOption("Bob");
      await revealIs("error");
      await page.getByLabel("Burner wallet").selectOption("Alice");
      await permit("Alice's").waitFor();
      await revealIs("pending");
      await page.reload();
      await permit("Alice's").waitFor();
      await revealIs("pending");
      await setConditions({});
      expect(await shownValue()).to.equal("4");
    });

    it("keeps a waiting reveal, and then the value, through each kind of cut of the chain", async () => {
      await save("5");
      await addPermits("mine");
      await setConditions({ outage: true });
      await button("Reveal").click();
      await waitsFor("down");

      async function survives(state, answer) {
        const lift = await intercept("", answer);
        await page.getByText("Offline").waitFor();
        await alertSays("Cannot reach the chain");
        expect(await page.locator(".value").getAttribute("data-state")).to.equal(state);
        lift();
        const text = await page.waitForFunction("/Connected/.test(document.body.innerText) && document.body.innerText");
        expect(await text.jsonValue()).not.to.include("Cannot reach");
      }
      await survives("pending", (route) => route.abort());
      await setConditions({});
      expect(await shownValue()).to.equal("5");
      await survives("success", (route) => route.fulfill({ status: 502, body: "Bad gateway" }));
      await survives("success", (route) => route.fulfill({ contentType: "application/json", body: '{"jsonrpc":' }));
      // No answer at all, until viem's time for one has run out.
      await survives("success", () => page.clock.fastForward(10_000));
    });

    it("does not say that there is no count before it has read one", async () => {
      const lift = await cut();
      await page.reload();
      await page.getByText("Offline").waitFor();
      expect(await page.locator(".value p").textContent()).to.equal("The count has not been read yet.");
      lift();
      await controlsAreReady();
    });

    it("does not blame the chain when the page's own server is cut", async () => {
      await page.route("**/localhost.json", (route) => route.abort());
      await alertSays("Cannot load localhost.json from this page's server.");
      expect(await page.locator("h2 .badge").textContent()).to.equal("Connected");
    });

    it("says that a change was not saved, or that it cannot tell, and keeps what was typed", async () => {
      const restore = await cut("eth_getBlockByNumber");
      await button("New permit").click();
      await button("Sign").click();
      await alertSays("No permit was made. The network did not answer.");
      restore();
      await sign("mine");

      const failureAfter = async (obstacle, action) => {
        const lift = await obstacle;
        await action();
        await controlsAreReady();
        lift();
        await nextBlock();
        await page.getByText("Connected").waitFor();
        return (await alerts()).join();
      };
      const notSaved = "Your change was not saved. The network did not answer.";
      expect(await failureAfter(cut("eth_estimateGas"), () => submit("6"))).to.equal(notSaved);
      expect(await page.getByLabel("New value").inputValue()).to.equal("6");
      await look("10-not-saved");
      await save("6");
      expect([await alerts(), await page.getByLabel("New value").inputValue()]).to.deep.equal([[], ""]);

      const increment = () => button("Increment").click();
      const loseAnswer = async (route) => (await route.fetch(), route.abort());
      expect(await failureAfter(cut("eth_estimateGas"), increment)).to.equal(notSaved);
      for (const method of ["eth_sendRawTransaction", "eth_getTransactionReceipt"])
        expect(await failureAfter(intercept(method, loseAnswer), increment)).to.include("may or may not be saved");
      await reveals("8");
    });

    describe("where reads go to the network's gateway", () => {
      const pending = { json: { request_id: "1" } };

      /** Answers the gateway's requests in turn. Each answer is a response, or a function of the route. */
      async function revealThroughGateway(answers, changes) {
        await save("9");
        await addPermits("mine");
        // The SDK asks the gateway when a permit was signed for another chain than Hardhat's.
        const stored = await page.evaluate('localStorage.getItem("cofhesdk-permits")');
        const edited = JSON.parse(stored, (_key, value) =>
          value?._signedDomain
            ? { ...value, ...changes, _signedDomain: { ...value._signedDomain, chainId: 1 } }
            : value,
        );
        await storePermits(JSON.stringify(edited));
        await page.route("**/v2/sealoutput{,/*}", (route) => {
          const answer = answers.shift() ?? ((unexpected) => unexpected.abort());
          return typeof answer === "function" ? answer(route) : route.fulfill(answer);
        });
        await button("Reveal").click();
        // Skips the pauses between tries.
        while (await page.locator('.value[data-state="pending"]').isVisible()) {
          if (answers.length === 0) await page.waitForTimeout(20);
          else await page.clock.fastForward(1_000);
        }
        return page.locator(".value").innerText();
      }

      it("tries again after each kind of cut", async () => {
        const drop = (route) => route.abort();
        const half = { contentType: "application/json", body: '{"request_id":' };
        const sealed = (route) => {
          const parts = Object.entries(seal(9n, route.request().postDataJSON().permit.sealingKey));
          return route.fulfill({
            json: { sealed: Object.fromEntries(parts.map(([key, bytes]) => [key, [...bytes]])) },
          });
        };
        const cutPolls = [drop, half, { status: 404 }, { status: 502 }].flatMap((answer) => [pending, answer]);
        const shown = await revealThroughGateway([drop, half, { status: 401 }, ...cutPolls, sealed]);
        expect(shown).to.match(/^Revealed to you\s+9\s/);
      });

      it("gives up on a request that the gateway calls bad", async () => {
        const bad = { status: 400, json: { error_message: "unknown chain" } };
        expect(await revealThroughGateway([bad])).to.include("unknown chain");
      });

      it("gives up on a permit that the chain refuses too", async () => {
        const shown = await revealThroughGateway([{ status: 401 }], { expiration: 2 ** 40 });
        expect(shown).to.include("The active permit is not valid on this chain");
      });
    });
  });

  describe("in the end", () => {
    it("says so when the chain stops", async () => {
      await chain.stop();
      await alertSays("Cannot reach the chain");
      await page.getByText("Offline").waitFor();
      await dashboard.getByText("The node is not answering").waitFor();
      await look("11-offline");
    });

    it("asked no other host, and threw nothing", () => {
      expect([[...hosts], pageErrors]).to.deep.equal([["127.0.0.1"], []]);
    });

    it("type-checks and builds", () => project.run("npm", ["run", "build"]));
  });
});
