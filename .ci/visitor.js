// What the browser tests of the live page share, whether `serve` or the static site gives it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

export const LINKS = ["baseline", "lp-ofdm", "mliqsft", "ofdm-cdm", "osfbc-mti", "cascade-decoder"];
export const PHONE = { viewport: { width: 380, height: 800 }, isMobile: true, hasTouch: true };
/** The page's body, once it waits for nothing. */
export const AT_REST = "body[data-state]:not([data-state=loading], [data-state=running])";
/** The folder for screenshots, if any are wanted. */
const SCREENSHOTS = process.env.SCREENSHOTS;

/**
 * Gives a way to declare tests on fresh pages under `url`. A page must log no error, and ask
 * nothing of another server.
 * @param {Browser} browser
 * @param {string} url
 */
export function visitor(browser, url) {
  /**
   * @param {string} name
   * @param {string} query
   * @param {(page: Page) => Promise<void>} use
   * @param {BrowserContextOptions} options
   */
  return (name, query, use, options = {}) =>
    test(name, async () => {
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
      page.setDefaultTimeout(120_000);
      /** @type {string[]} */
      const faults = [];
      page.on("console", (line) => {
        // A test may make its server fail on purpose.
        if (line.type() === "error" && !/net::ERR_|status of (503|404)/.test(line.text()))
          faults.push(line.text());
      });
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("request", (request) => {
        const asked = request.url().replace(/^blob:/, "");
        if (!asked.startsWith(url) && !asked.startsWith("data:")) faults.push(asked);
      });
      try {
        await page.goto(`${url}?${query}`);
        await use(page);
      } catch (error) {
        console.error(`The page was at ${page.url()}`);
        throw error;
      } finally {
        await page.close();
        assert.deepEqual(faults, []);
      }
    });
}

/**
 * Waits until the page has finished, and checks how.
 * @param {Page} page
 */
export async function settled(page, expected = "done") {
  const body = await page.waitForSelector(AT_REST);
  assert.equal(await body.getAttribute("data-state"), expected, await page.innerText("#problem"));
}

/**
 * Waits for the first picture of the present settings, and fails if they are refused.
 * @param {Page} page
 */
export async function drawn(page) {
  await page.waitForSelector(`${AT_REST}, body[data-state=running][data-stale=false]`);
  const [problem] = await page.locator("#problem.error").allTextContents();
  assert.equal(problem, undefined, page.url());
}

/**
 * @param {Page} page
 * @param {"csv" | "svg"} kind
 */
export async function saved(page, kind) {
  // Playwright does not hear of Firefox's downloads, so there the file is taken on its way out.
  if (process.env.FIREFOX) {
    return page.evaluate((id) => {
      const { createObjectURL } = URL;
      let file = new Blob();
      URL.createObjectURL = (/** @type {Blob} */ blob) => {
        file = blob;
        return createObjectURL(blob);
      };
      document.getElementById(id)?.click();
      URL.createObjectURL = createObjectURL;
      return file.text();
    }, `save-${kind}`);
  }
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click(`#save-${kind}`),
  ]);
  return readFileSync(await download.path(), "utf8");
}

/** @param {Page} page */
export const commandOf = async (page) => (await page.textContent("#command-line")) ?? "";

/**
 * What `program` prints for the command on the page.
 * @param {string} program
 * @param {Page} page
 * @param {string[]} more
 */
export async function printed(program, page, ...more) {
  const words = (await commandOf(page)).split(" ").slice(1);
  return execFileSync(program, [...words, ...more], { encoding: "utf8", stdio: "pipe" });
}

/**
 * Fails on a serious finding of axe-core, or if the page must be scrolled sideways.
 * @param {Page} page
 */
export async function accessible(page) {
  if (await page.evaluate(() => !("axe" in window))) await page.evaluate(axe.source);
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const found = serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`);
  assert.deepEqual(found, [], page.url());
  assert.ok(
    await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    page.url(),
  );
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function photograph(page, name) {
  if (!SCREENSHOTS) return;
  await page.waitForSelector(AT_REST);
  await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
}

/**
 * A saved file has the lines of its command, and others only beyond the command's last point.
 * @param {string} csv
 * @param {string} ofCommand
 */
export function assertSaves(csv, ofCommand) {
  // The program adds a fingerprint of its file to the name of its release.
  const lines = (/** @type {string} */ text) => text.replace(/\+[0-9a-f]{16}/g, "").split("\n");
  const x = (/** @type {string} */ line) => Number(/,(-?[\d.]+),\d+,[a-z]/.exec(line)?.[1]);
  const last = Math.max(...lines(ofCommand).map(x).filter(Number.isFinite));
  assert.deepEqual(
    lines(csv).filter((line) => !(x(line) > last)),
    lines(ofCommand),
  );
}
