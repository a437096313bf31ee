const { expect } = require("chai");
const path = require("node:path");
const { LONG } = require("../behaviour/conditions");
const { launchBrowser } = require("../support/browser");
const { freePort, Project } = require("../support/project");

const MARKUP = "<img src=x onerror=a()>";

describe("the counter dApp in Chromium", () => {
  let project, env, chain, server, browser, page, dashboard;
  const [hosts, pageErrors] = [new Set(), []];

  const button = (name, within = page) => within.getByRole("button", { name });
  const valueIs = (state) => page.locator(`.value[data-state="${state}"]`).waitFor();
  const waitsFor = (obstacle) => page.locator(`.value[data-obstacle="${obstacle}"]`).waitFor();
  const dashboardShows = (part, text) => dashboard.locator(`#${part}`).filter({ hasText: text }).waitFor();
  const permit = (name) => page.getByRole("listitem").filter({ hasText: name });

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

  async function sign(name, lifetime) {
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
    [page, dashboard] = [await browser.newPage(), await browser.newPage()];
    for (const each of [page, dashboard]) {
      each.on("request", (request) => request.url().startsWith("http") && hosts.add(new URL(request.url()).hostname));
      each.on("pageerror", (error) => pageErrors.push(error.message));
    }
    await dashboard.goto(/dashboard at (\S+)/.exec(chain.output)[1]);
    await dashboard.evaluate("window.isFirstLoad = true");
    await page.goto(`http://127.0.0.1:${pagePort}`);
  });

  after(() => Promise.all([browser?.close(), server?.stop(), chain?.stop()]));

  it("asks for a deployment, then shows no data", async () => {
    await page.getByRole("alert").filter({ hasText: "yarn deploy" }).waitFor();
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
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(env.VITE_RPC_URL, async (route) => {
      if (route.request().postData()?.includes("0000005002")) await held;
      await route.continue();
    });
    await sign("This laptop", "A week");
    await valueIs("pending");
    await look("4-pending");
    release();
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
    expect(await page.locator("li strong").allTextContents()).to.deep.equal([MARKUP]);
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

  it("says so when the chain stops", async () => {
    await chain.stop();
    await page.getByRole("alert").filter({ hasText: "Cannot reach the chain" }).waitFor();
    await page.getByText("Offline").waitFor();
    await dashboard.getByText("The node is not answering").waitFor();
    await look("10-offline");
  });

  it("asked no other host, and threw nothing", () => {
    expect([[...hosts], pageErrors]).to.deep.equal([["127.0.0.1"], []]);
  });

  it("type-checks and builds", () => project.run("npm", ["run", "build"]));
});
