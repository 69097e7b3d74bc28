// Publishes a site over another, and visits it with a browser whose cache holds the first.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, describe, test } from "node:test";
import { hostCaching } from "./host.js";
import { drawn, settled } from "./visitor.js";

/** @import { Browser, Page } from "playwright-core" */

const ENGINE = "target/site-build/wasm32-unknown-unknown/release/ofdm_lab_engine.wasm";
/** A section of WebAssembly that has only a name, and so changes nothing but the file. */
const EMPTY_SECTION = new Uint8Array([0, 2, 1, 120]);
const [LESSON, PAPER] = ["?lesson=lp-ofdm&step=1", "docs/lp-ofdm.html"];
const CORRECTION = "This sentence has been corrected.";

/**
 * Lets `program` write over a copy of the `first` site, from a copy of the checkout in which a
 * text, a picture, a script and the engine have changed. Gives that site's folder.
 * @param {string} program
 * @param {string} first
 * @param {string} scratch
 */
function secondEdition(program, first, scratch) {
  const [checkout, second] = [join(scratch, "checkout"), join(scratch, "second")];
  const sources = execFileSync("git", ["ls-files", "-co", "--exclude-standard"]);
  for (const file of [...String(sources).trim().split("\n").filter(existsSync), ENGINE]) {
    cpSync(file, join(checkout, file));
  }
  appendFileSync(join(checkout, "docs/lp-ofdm.md"), `\n${CORRECTION}\n`);
  appendFileSync(join(checkout, "figures/lp-ofdm/fig05.svg"), "\n");
  appendFileSync(join(checkout, "xtask/site/page/worker.js"), "\n");
  appendFileSync(join(checkout, ENGINE), EMPTY_SECTION);
  cpSync(first, second, { recursive: true });
  writeFileSync(join(second, "CNAME"), "lab.example.org\n");
  // With `true` in the place of cargo, the engine that is there counts as built.
  const env = { ...process.env, CARGO: "true" };
  execFileSync(resolve(program), ["site", "--out", second], { cwd: checkout, env, stdio: "pipe" });
  return second;
}

/**
 * The hashed folder of the lab's files in a site.
 * @param {string} site
 */
function labFolder(site) {
  const names = readdirSync(site, { recursive: true, encoding: "utf8" });
  const engines = names.filter((name) => name.endsWith("engine.wasm"));
  assert.equal(engines.length, 1);
  return String(engines[0]).replace("engine.wasm", "");
}

/**
 * Follows a link to `url`, which unlike a reload may be answered by the cache.
 * @param {Page} page
 * @param {string} url
 */
async function visit(page, url) {
  await page.goto("about:blank");
  // The page may replace itself before it has loaded.
  await page.evaluate((to) => void setTimeout(() => location.assign(to)), url);
  await page.waitForFunction(() => location.protocol === "http:" && document.body);
}

/**
 * Waits until the page runs the scripts of `site`, and has drawn with nothing but its files.
 * @param {Page} page
 * @param {string} site
 */
async function assertWholly(page, site) {
  const folder = labFolder(site);
  await page.waitForSelector(`script[src^="${folder}"]`, { state: "attached" });
  await drawn(page);
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType("resource").map(({ name }) => name),
  );
  const files = loaded.filter((name) => /\.(js|css|json|wasm)$/.test(name));
  assert.ok(files.some((name) => name.endsWith(".wasm")));
  assert.deepEqual(
    files.filter((name) => !name.includes(folder)),
    [],
  );
}

/**
 * @param {Browser} browser
 * @param {string} program
 * @param {string} first the site that `program` has built in this checkout
 */
export function testEditions(browser, program, first) {
  describe("a site that is published over another", () => {
    const scratch = mkdtempSync(join(tmpdir(), "editions-"));
    let second = "";
    before(() => {
      second = secondEdition(program, first, scratch);
    });
    after(() => rmSync(scratch, { recursive: true }));

    /**
     * @param {string} name
     * @param {(page: Page, server: Awaited<ReturnType<typeof hostCaching>>) => Promise<void>} use
     */
    const onServer = (name, use) =>
      test(name, async () => {
        const [server, page] = await Promise.all([hostCaching(first), browser.newPage()]);
        page.setDefaultTimeout(120_000);
        await use(page, server).finally(() => page.close().then(server.stop));
      });

    onServer("replaces the pages in a warm cache when they are opened", async (page, server) => {
      assert.notEqual(labFolder(first), labFolder(second));
      await visit(page, server.url + LESSON);
      await assertWholly(page, first);
      await page.goto(server.url + PAPER);
      const picture = await page.locator("main img").first().getAttribute("src");
      server.asked.length = 0;
      await visit(page, server.url + LESSON);
      await assertWholly(page, first);
      const isCached = (/** @type {string} */ end) => !server.asked.some((it) => it.endsWith(end));
      assert.ok(isCached(LESSON) && isCached(".css") && !(await page.isVisible("#outdated")));

      server.publish(second);
      await visit(page, server.url + LESSON);
      await assertWholly(page, second);
      await visit(page, server.url + PAPER);
      await page.getByText(CORRECTION).waitFor();
      assert.notEqual(await page.locator("main img").first().getAttribute("src"), picture);
    });

    onServer("is offered to an open tab whose files have gone", async (page, server) => {
      await page.goto(server.url);
      await settled(page);
      server.publish(second);
      await page.evaluate((gone) => void new Worker(gone), `${labFolder(first)}worker.js?anew`);
      await page.locator("#outdated").getByRole("button", { name: "Later" }).click();
      await page.locator("a[href*='lesson=lp-ofdm']").first().click();
      await page.getByRole("alert").getByText("published again").waitFor();
      await page.locator("#outdated").getByRole("button", { name: "Reload" }).click();
      await page.waitForSelector(`script[src^="${labFolder(second)}"]`, { state: "attached" });
      await settled(page);
      assert.match(await page.innerText("main"), /precoder/);
    });

    onServer("comes with Reload, while the open tab stays wholly old", async (page, server) => {
      await page.goto(server.url + LESSON);
      await assertWholly(page, first);
      await page.keyboard.press("Shift");
      server.publish(second);
      await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
      await page.waitForSelector("#outdated");
      await assertWholly(page, first);
      await page.reload();
      await assertWholly(page, second);
    });
  });
}
