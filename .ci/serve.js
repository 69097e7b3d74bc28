// Uses the page of `serve` in Chromium as a person would, on a server that it starts.
//
//     node .ci/serve.js target/debug/ofdm-lab [FOLDER FOR SCREENSHOTS]

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { launch } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

const [program = "target/debug/ofdm-lab", screenshots] = process.argv.slice(2);
const server = spawn(program, ["serve", "--port", "0", "--no-open"]);
after(() => server.kill());
/** @type {string[]} */
const [url = ""] = await once(createInterface(server.stdout), "line");
const browser = await launch();
after(() => browser.close());

const QUICK = "link=lp-ofdm&--ebn0=1:1:3&--max-trials=1e5";

/**
 * A test on a fresh page, which must log no error and ask nothing of another server.
 * @param {string} name
 * @param {string} query
 * @param {(page: Page) => Promise<void>} use
 */
function onPage(name, query, use) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    page.setDefaultTimeout(120_000);
    /** @type {string[]} */
    const faults = [];
    page.on("console", (line) => line.type() === "error" && faults.push(line.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:/, "")
          .startsWith(url)
      )
        faults.push(request.url());
    });
    try {
      await page.goto(`${url}?${query}`);
      await use(page);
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
async function settled(page, expected = "done") {
  const body = await page.waitForSelector("body[data-state]:not([data-state=running])");
  assert.equal(await body.getAttribute("data-state"), expected, await page.innerText("#problem"));
}

/**
 * Waits for the first picture of the command that holds `words`.
 * @param {Page} page
 * @param {string} words
 */
async function drawn(page, words) {
  await page.locator("#command-line", { hasText: words }).waitFor();
}

/**
 * @param {Page} page
 * @param {"csv" | "svg"} kind
 */
async function saved(page, kind) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click(`#save-${kind}`),
  ]);
  return readFileSync(await download.path(), "utf8");
}

/**
 * What the command on the page prints.
 * @param {Page} page
 * @param {string[]} more
 */
async function printed(page, ...more) {
  const words = (await page.innerText("#command-line")).split(" ").slice(1);
  return execFileSync(program, [...words, ...more], { encoding: "utf8", stdio: "pipe" });
}

/**
 * @param {Page} page
 * @param {string} name
 */
async function photograph(page, name) {
  if (!screenshots) return;
  await page.waitForSelector("body:not([data-state=running])");
  await page.$eval("img", (picture) => picture.decode());
  await page.screenshot({ path: join(screenshots, `${name}.png`) });
}

onPage("a slider moved by keyboard changes the curves to those of sim", QUICK, async (page) => {
  await settled(page);
  const before = await saved(page, "svg");
  await page.getByRole("slider", { name: "--iterations" }).press("ArrowLeft");
  await settled(page);
  assert.match(await page.innerText("#command-line"), /^ofdm-lab sim lp-ofdm .*--iterations 3/);
  const after = await saved(page, "svg");
  assert.ok(before.includes("pass 4") && after.includes("pass 3") && !after.includes("pass 4"));
  assert.equal(await page.textContent("#numbers"), await printed(page));
  const csv = await saved(page, "csv");
  assert.equal(csv, await printed(page, "--format", "csv"));

  await page.reload();
  await settled(page);
  assert.equal(await page.inputValue("#flag-iterations"), "3");
  assert.equal(await saved(page, "csv"), csv);
});

onPage(
  "curves sharpen, and a change cancels the run",
  "--ebn0=30&--max-trials=1e9&--form=literal",
  async (page) => {
    const first = await (
      await page.waitForSelector("#numbers:not(:empty)", { state: "attached" })
    ).textContent();
    await page.waitForFunction(
      (old) => document.querySelector("#numbers")?.textContent !== old,
      first,
    );
    // More runs than the server allows at once: a run that lived on would make it refuse.
    for (const ebn0 of [31, 32, 33, 34, 35]) {
      await page.fill("#flag-ebn0", String(ebn0));
      await page.getByText(`--ebn0 ${ebn0}`).waitFor();
    }
    await page.fill("#flag-ebn0", "0");
    await settled(page);
  },
);

onPage("a pinned curve stays beside the next", QUICK, async (page) => {
  await page.getByRole("button", { name: "Pin curve" }).click();
  await page.selectOption("#flag-receiver", "mmse");
  await page.waitForURL(/pin=.*mmse/);
  await page.reload();
  await settled(page);
  const curves = async () =>
    (await saved(page, "svg")).match(/<text[^>]*"14"[^>]*>lp-ofdm/g)?.length;
  assert.equal(await curves(), 2);
  await page.getByRole("button", { name: "Remove" }).click();
  await settled(page);
  assert.equal(await curves(), 1);
});

onPage("a bad value gets the command line's message, as text", QUICK, async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  await page.fill("#flag-precoder-size", markup);
  await settled(page, "refused");
  const { stderr } = spawnSync(program, ["sim", "lp-ofdm", "--precoder-size", markup]);
  assert.equal(`error: ${await page.innerText("#message-precoder-size")}\n`, String(stderr));
  assert.equal(await page.getAttribute("#flag-precoder-size", "aria-invalid"), "true");
  assert.equal(await page.locator("img").count(), 1);
  await photograph(page, "refused");
  await page.fill("#flag-precoder-size", "4");
  await settled(page);
  assert.equal(await page.innerText("#message-precoder-size"), "");
});

onPage("a figure is a start, and Back leaves it", QUICK, async (page) => {
  await page.selectOption("#figure", "fig03");
  await drawn(page, "--receiver mmse");
  assert.match(await saved(page, "svg"), /Fig\. 3.*>no LP</s);
  assert.equal(await page.inputValue("#flag-receiver"), "mmse");
  await photograph(page, "figure");
  await page.goBack();
  await page.getByText("--ebn0 1:1:3").waitFor();
});

onPage("another x axis, and an EXIT curve, are those of the command line", QUICK, async (page) => {
  await page.selectOption("#flag-x", "precoder-size");
  await settled(page);
  assert.match(await printed(page, "--format", "csv"), /,precoder-size,16\./);
  assert.equal(await saved(page, "csv"), await printed(page, "--format", "csv"));
  await page.selectOption("#command", "exit");
  await settled(page);
  assert.match(await page.innerText("#command-line"), /^ofdm-lab exit lp-ofdm/);
  assert.equal(await saved(page, "csv"), await printed(page, "--format", "csv"));
});

onPage("the frame view steps through the passes of inspect", QUICK, async (page) => {
  await page.getByRole("radio", { name: "Curves" }).press("ArrowRight");
  await page.fill("#frame", "5");
  await settled(page);
  assert.match(await page.innerText("#command-line"), /inspect lp-ofdm .*--frame 5/);
  const lines = (await printed(page)).split("\n").map((line) => line.trim().split(/\s+/).join(" "));
  const pictures = new Set();
  for (const pass of [1, 2, 3, 4]) {
    assert.equal(await page.innerText("#pass-name"), `Pass ${pass} of 4`);
    const cells = await page.locator("[aria-current=true] td").allInnerTexts();
    assert.ok(cells[0] === String(pass) && lines.includes(cells.join(" ")), String(cells));
    pictures.add(await saved(page, "svg"));
    await page.getByRole("button", { name: "Next pass" }).press("Enter");
  }
  assert.equal(pictures.size, 4);
});

onPage("a narrow window needs no sideways scrolling and no tiny type", QUICK, async (page) => {
  await page.setViewportSize({ width: 380, height: 800 });
  for (const view of ["curves", "frame"]) {
    await page.goto(`${url}?${QUICK}&view=${view}`);
    await settled(page);
    await photograph(page, `narrow-${view}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await page.$eval("img", (picture) => picture.decode());
    assert.ok(await page.$eval("img", (picture) => picture.width > 0.75 * picture.naturalWidth));
  }
});

onPage(
  "every link opens, with a control for each parameter, and shows a frame",
  "",
  async (page) => {
    await drawn(page, "sim baseline");
    const links = await page.locator("#link option").allInnerTexts();
    assert.equal(links.length, 6);
    for (const link of links) {
      await page.selectOption("#link", link);
      await drawn(page, `sim ${link}`);
      await photograph(page, link);
      const help = execFileSync(program, ["sim", link, "--help"], { encoding: "utf8" });
      const declared = help
        .split(/^Parameters:$/m)[1]
        ?.split(/^\S/m)[0]
        ?.match(/(?<=^ +)--\S+(?= <)/gm);
      const offered = await page.locator("#parameters label").allInnerTexts();
      assert.deepEqual(offered.sort(), [...(declared ?? []), "--x"].sort());
      await page.check("#view-frame");
      await settled(page);
      await photograph(page, `${link}-frame`);
      await page.check("#view-curves");
    }
  },
);
