// Uses the static site in Chromium, from a sub-path of a plain file server.
//
//     node .ci/site.js target/debug/ofdm-lab target/site

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { launch } from "./browser.js";
import { testEditions } from "./editions.js";
import { host } from "./host.js";
import { testLessons } from "./lessons.js";
import { testManual } from "./manual.js";
import { proxy } from "./proxy.js";
import { assertSaves, drawn, LINKS, printed, saved, settled, visitor } from "./visitor.js";
import { testWalk } from "./walk.js";

const [program = "target/debug/ofdm-lab", folder = "target/site"] = process.argv.slice(2);
// WebAssembly has no fused multiply-add, and nor has this level.
process.env.OFDM_LAB_SIMD = "baseline";
const { url, stop } = await host(folder);
const [browser, network] = [await launch(), await proxy(url)];
const scratch = mkdtempSync(join(tmpdir(), "saved-"));
after(() => {
  network.stop();
  stop();
  rmSync(scratch, { recursive: true });
  return browser.close();
});
const onPage = visitor(browser, url);

await testWalk(browser, program, url, 24);
testLessons(onPage);
testManual(onPage, url);
testEditions(browser, program, folder);

for (const link of LINKS) {
  onPage(`the counts of ${link} are those of sim`, `link=${link}`, async (page) => {
    await drawn(page);
    await page.click("#run summary");
    await page.fill("#flag-max-trials", "2e5");
    await settled(page);
    const csv = await saved(page, "csv");
    assertSaves(csv, await printed(program, page, "--format", "csv"));
    const [own, other] = [join(scratch, `${link}.csv`), join(scratch, `${link}-other.csv`)];
    writeFileSync(own, csv);
    await printed(program, page, "--seed", "2", "--out", other);
    execFileSync(program, ["plot", own, "--out", join(scratch, `${link}.svg`)], { stdio: "pipe" });
    const merged = execFileSync(program, ["merge", own, other, "--format", "csv"], {
      stdio: "pipe",
    });
    assert.ok(String(merged).split("\n").length >= csv.split("\n").length);
  });
}

onPage(
  "a change cancels the run, and its points are kept",
  "--ebn0=30&--max-trials=1e9",
  async (page) => {
    const frames = async () => Number((await saved(page, "csv")).split("\n")[1]?.split(",")[14]);
    await drawn(page);
    let reached = 0;
    while (reached < 1000) reached = await frames();
    await page.fill("#flag-ebn0", "0");
    await settled(page);
    await page.goBack();
    await drawn(page);
    assert.ok((await frames()) >= reached);
  },
);

onPage("a setting too large for the memory says so, and the page goes on", "", async (page) => {
  await settled(page);
  await page.goto(`${url}?--code=561,753&--info-bits=990000&--ebn0=4&--frames=16`);
  await settled(page, "refused");
  assert.match(await page.innerText("#problem"), /more memory/);
  await page.click("#reset");
  await drawn(page);
});

visitor(browser, network.url)(
  "what does not come is named, and can be tried again",
  "",
  async (page) => {
    const retry = () => page.getByRole("button", { name: "Try again" }).click();
    await settled(page);
    Object.assign(network, { fault: "503", befalls: /\.wasm$|lesson-/ });
    await page.goto(`${network.url}?lesson=primer&step=1&slide=1`);
    await settled(page, "lost");
    assert.match(await page.innerText("#problem"), /^The lesson could not be loaded.*503/);
    network.befalls = /\.wasm$/;
    await retry();
    await page.getByText(/^The simulator could not be loaded.*503/).waitFor();
    network.fault = "cut";
    await retry();
    await page.getByText(/^The simulator has not arrived whole/).waitFor();
    network.fault = "stalled";
    await retry();
    await page.getByText(/^Loading the simulator.*is slow/).waitFor();
    network.befalls = /worker\.js$/;
    await retry();
    await page.getByText(/^Starting the simulator.*is slow/).waitFor();
    network.fault = "none";
    await retry();
    await drawn(page);
    await page.goto(`${network.url}?lesson=none`);
    await settled(page, "refused");
  },
);

onPage("without WebAssembly the texts and figures stay", "", async (page) => {
  await page.addInitScript("delete globalThis.WebAssembly");
  await page.goto(`${url}?lesson=lp-ofdm&step=1`);
  await settled(page, "lost");
  assert.match(await page.innerText("#problem"), /cannot simulate/);
  await page.click(".guess");
  assert.ok(await page.isVisible("#answer"));
  await page.getByRole("link", { name: "Figure", exact: true }).click();
  await page.locator("#still img").waitFor();
});

onPage("every link leads somewhere, and to its anchor", "", async (page) => {
  await settled(page);
  const wanted = new Set([`${url}index.html`]);
  for (const lesson of await page.locator("#course a").evaluateAll((all) => all.map(String))) {
    await page.goto(lesson);
    wanted.add(await page.getByText("The manual derives").evaluate((link) => String(link)));
  }
  /** @type {Map<string, string[]>} */
  const anchors = new Map();
  // A set's loop also visits what is added on the way.
  for (const link of wanted) {
    const [address = "", anchor] = link.split("#");
    if (!anchors.has(address)) {
      const response = await fetch(address);
      assert.ok(response.ok && address.startsWith(url), link);
      const text = address.endsWith(".html") ? await response.text() : "";
      const values = (/** @type {RegExp} */ pattern) =>
        [...text.matchAll(pattern)].map((match) => match[1]?.replaceAll("&amp;", "&") ?? "");
      anchors.set(address, values(/ id="([^"]*)"/g));
      const own = values(/ (?:href|src)="([^"]*)"/g).filter((one) => !/^https?:/.test(one));
      // Only a page has a fixed address, and no host hides the name of anything that is needed.
      assert.match(new URL(address).pathname, /\.html$|\/$|\/files\/\w{16}\//);
      assert.doesNotMatch(address, /\/[_.]/);
      for (const one of own) wanted.add(new URL(one, address).href);
    }
    assert.ok(!anchor || anchors.get(address)?.includes(decodeURIComponent(anchor)), link);
  }
  assert.ok(anchors.size > 100);
});
