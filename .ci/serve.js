// Uses the page of `serve` in Chromium as a person would, on a server that it starts.
//
//     node .ci/serve.js target/debug/ofdm-lab

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { after, test } from "node:test";
import { launch } from "./browser.js";
import { serve } from "./host.js";
import { testLessons } from "./lessons.js";
import { proxy } from "./proxy.js";
import {
  accessible,
  commandOf,
  drawn,
  LINKS,
  photograph,
  printed,
  saved,
  settled,
  visitor,
} from "./visitor.js";
import { testWalk } from "./walk.js";

/** @import { Page } from "playwright-core" */

const [program = "target/debug/ofdm-lab"] = process.argv.slice(2);
const QUICK = "link=lp-ofdm&--ebn0=1:1:3&--max-trials=1e5";
const ENDLESS = "--ebn0=30&--max-trials=1e9&--form=literal";

const { url, stop } = await serve(program);
const [browser, stalling] = [await launch(), await proxy(url)];
after(() => {
  stalling.stop();
  stop();
  return browser.close();
});
const onPage = visitor(browser, url);

/** @param {Page} page */
const legend = (page) => page.locator("#legend label").allTextContents();

await testWalk(browser, program, url, 90);
testLessons(onPage);

for (const link of LINKS) {
  onPage(
    `${link} has a control for each flag, and a frame with errors`,
    `link=${link}`,
    async (page) => {
      await drawn(page);
      await photograph(page, link);
      await accessible(page);
      const help = execFileSync(program, ["sim", link, "--help"], { encoding: "utf8" });
      const parameters = help.split(/^Parameters:$/m)[1]?.split(/^\S/m)[0];
      const flags = parameters?.match(/(?<=^ +--)\S+(?= <)/gm) ?? [];
      assert.ok(flags.length > 5);
      for (const flag of flags) assert.equal(await page.locator(`#flag-${flag}`).count(), 1, flag);
      await page.check("#view-frame");
      await settled(page);
      await photograph(page, `${link}-frame`);
      assert.match(await page.innerText("#passes button"), /[1-9]\d* wrong/);
    },
  );
}

onPage(
  "the chart gives values, and a change brings hidden curves back if none is left",
  QUICK,
  async (page) => {
    await page.fill("#flag-ebn0", "0:1:7");
    await settled(page);
    const box = await page.locator("#plot").boundingBox();
    assert.ok(box);
    for (let y = box.y; y < box.y + box.height && !(await page.isVisible("#tip")); y += 20) {
      await page.mouse.move(box.x + box.width / 2, y);
    }
    assert.match(await page.innerText("#tip"), /^pass \d\n.*: \d\n\d\.\d\de-\d \(.* to .*\)$/);
    for (const name of ["pass 1", "pass 2"]) await page.getByRole("checkbox", { name }).uncheck();
    await page.fill("#flag-iterations", "2");
    await settled(page);
    assert.equal(await page.locator("#legend :checked").count(), 2);
  },
);

onPage("a run can be stopped, and a change cancels it", ENDLESS, async (page) => {
  await drawn(page);
  const first = await page.textContent("#numbers");
  await page.waitForFunction(
    (old) => document.querySelector("#numbers")?.textContent !== old,
    first,
  );
  await page.click("#stop");
  await settled(page, "stopped");
  await page.click("#continue");
  // More runs than the server allows at once: a run that lived on would make it refuse.
  for (const ebn0 of [31, 32, 33, 34, 35]) {
    await page.fill("#flag-ebn0", String(ebn0));
    await drawn(page);
    assert.ok((await commandOf(page)).includes(`--ebn0 ${ebn0}`));
  }
});

onPage(
  "a form at its defaults stays so, and takes eight pins",
  "link=lp-ofdm&--frames=16",
  async (page) => {
    await page.click("#run summary");
    for (let seed = 2; seed <= 10; seed += 1) {
      await page.fill("#flag-seed", String(seed));
      await settled(page);
      await page.click("#pin", { force: true });
    }
    assert.equal(await page.locator("#pins li").count(), 8);
    assert.match(await page.innerText("#pin-refusal"), /8|eight/);
    await page.fill("#flag-seed", "");
    await page.fill("#flag-frames", "");
    await page.getByRole("button", { name: "Remove" }).first().click();
    await page.reload();
    await drawn(page);
    assert.equal(await commandOf(page), "ofdm-lab sim lp-ofdm");
  },
);

onPage("a bad value gets the command line's message, as text", QUICK, async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  await page.fill("#flag-precoder-size", markup);
  await settled(page, "refused");
  const { stderr } = spawnSync(program, ["sim", "lp-ofdm", "--precoder-size", markup]);
  assert.equal(`error: ${await page.innerText("#message-precoder-size")}\n`, String(stderr));
  assert.equal(await page.getAttribute("body", "data-stale"), "true");
  assert.equal(await page.locator("img[src=x]").count(), 0);
  await page.fill("#flag-iterations", "2");
  await settled(page, "refused");
  assert.equal(await page.inputValue("#flag-precoder-size"), markup);
  await page.fill("#flag-precoder-size", "4");
  await settled(page);
  assert.equal(await page.innerText("#message-precoder-size"), "");
});

onPage("a figure is a start, and the picture says what is changed", QUICK, async (page) => {
  await page.selectOption("#figure", "fig05");
  await drawn(page);
  await page.fill("#flag-precoder-size", "4");
  await drawn(page);
  assert.match(await saved(page, "svg"), /beside Fig\. 5.*yours: Precoder size L = 4/s);
  await photograph(page, "figure");
});

onPage(
  "the formulas are those of the command, and their notes stand apart",
  QUICK,
  async (page) => {
    await page.check("#theory");
    await page.waitForSelector("#theory-notes li");
    await settled(page);
    assert.ok((await legend(page)).includes("prediction: variance evolution, pass 1"));
    assert.equal(await saved(page, "csv"), await printed(program, page, "--format", "csv"));
    assert.equal(await page.textContent("#problem"), "");
    await accessible(page);
    await page.goBack();
    await page.waitForSelector("#theory-field", { state: "hidden" });
    await settled(page);
    assert.doesNotMatch(await saved(page, "csv"), /formula/);
  },
);

onPage(
  "another x axis, and a whole EXIT chart, are those of the command line",
  QUICK,
  async (page) => {
    await page.selectOption("#flag-x", "precoder-size");
    await settled(page);
    assert.match(await saved(page, "csv"), /,precoder-size,16\./);
    assert.equal(await saved(page, "csv"), await printed(program, page, "--format", "csv"));
    await page.selectOption("#command", "exit");
    await settled(page);
    assert.deepEqual(await legend(page), ["detector", "decoder", "the loop's steps"]);
    assert.equal(await saved(page, "csv"), await printed(program, page, "--format", "csv"));
    await photograph(page, "exit");
    await page.click("#more summary");
    await page.selectOption("#flag-side", "trajectory");
    await settled(page);
  },
);

onPage(
  "the keys step through the passes of inspect",
  `${QUICK}&view=frame&frame=5`,
  async (page) => {
    await settled(page);
    await accessible(page);
    const lines = (await printed(program, page))
      .split("\n")
      .map((line) => line.trim().split(/\s+/));
    await page.locator("#panels button").last().click();
    const pictures = new Set();
    for (const pass of ["1", "2", "3", "4"]) {
      const errors = lines.find(([first]) => first === pass)?.[1];
      assert.ok((await page.innerText("#zoom-title")).startsWith(`Pass ${pass}: ${errors} wrong`));
      pictures.add(await page.getAttribute("#panels img", "src"));
      await page.keyboard.press(pass === "1" ? "ArrowRight" : "PageDown");
    }
    assert.ok(pictures.size > 1);
  },
);

for (const [address, expected] of Object.entries({
  "--ebn0=0:2:4&--max-trials=1e5": /sim baseline --ebn0 0:2:4 --max-trials 1e5$/,
  "link=ofdm-cdm&figure=fig07/1": /exit ofdm-cdm /,
  "link=lp-ofdm&command=exit&--side=decoder&--ia=0,1": /exit lp-ofdm --side decoder --ia 0,1$/,
  [`${QUICK}&view=frame&at=3&frame=7&pass=2`]: /inspect lp-ofdm .*--ebn0 3 .*--frame 7/,
  [`${QUICK}&figure=fig03&pin=link%3Dbaseline%26--ebn0%3D1`]: /sim lp-ofdm --ebn0 1:1:3/,
})) {
  onPage(`a saved address keeps its meaning: ${address}`, address, async (page) => {
    await drawn(page);
    assert.match(await commandOf(page), expected);
  });
}

onPage("a parameter of another's changes nothing", "utm_source=mail", async (page) => {
  await settled(page);
  assert.ok(await page.isVisible("#course"));
});

test("what is shown can be saved when the server has gone", async () => {
  const [own, page] = [await serve(program), await browser.newPage()];
  await page.goto(`${own.url}?${QUICK}`);
  await settled(page);
  own.stop();
  assert.equal(await saved(page, "csv"), await printed(program, page, "--format", "csv"));
  await page.close();
});

visitor(browser, stalling.url)(
  "an answer that does not come is asked for again",
  "lesson=primer",
  async (page) => {
    await settled(page);
    stalling.fault = "stalled";
    await page.click("#to-form");
    await page.getByText("the connection is slow").waitFor();
    assert.ok(await page.locator("#words").isHidden());
    stalling.fault = "none";
    await page.getByRole("button", { name: "Try again" }).click();
    await drawn(page);
  },
);

test("behind a proxy that rewrites Host the page works if allowed, or else says why not", async () => {
  const hub = await proxy(url, true);
  const allowing = await serve(program, "--allow-host", new URL(hub.url).host);
  const page = await browser.newPage();
  try {
    await page.goto(`${hub.url}?${QUICK}`);
    await page.getByText("serve --allow-host NAME").waitFor();
    hub.target = allowing.url;
    await page.reload();
    await settled(page);
  } finally {
    await page.close();
    allowing.stop();
    hub.stop();
  }
});
