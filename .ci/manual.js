// How the manual's pages look, on a phone and on a laptop.

import assert from "node:assert/strict";
import { accessible, drawn, PHONE } from "./visitor.js";

/** @import { Page } from "playwright-core" */

/**
 * What is wrong with the layout of the page.
 * @param {Page} page
 */
const faults = (page) =>
  page.evaluate(() => {
    const { clientWidth, scrollWidth } = document.documentElement;
    const found = scrollWidth > clientWidth ? ["the page"] : [];
    for (const table of document.querySelectorAll("table")) {
      if (table.getBoundingClientRect().right > clientWidth) {
        found.push(`too wide: ${table.rows[0]?.textContent}`);
      }
    }
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let text = texts.nextNode(); text; text = texts.nextNode()) {
      for (const { 0: flag, index } of text.textContent?.matchAll(/--[a-z][\w-]*/g) ?? []) {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + flag.length);
        const lines = new Set([...range.getClientRects()].map(({ top }) => top));
        if (lines.size > 1) found.push(`broken: ${flag}`);
      }
    }
    // Large brackets come in pairs, and the two of a pair have one top.
    for (const formula of document.querySelectorAll("math")) {
      const tops = [];
      for (const bracket of formula.querySelectorAll("mo[minsize]")) {
        const { top } = bracket.getBoundingClientRect();
        if ("([{".includes(bracket.textContent)) tops.push(top);
        else if (Math.abs(top - (tops.pop() ?? top)) > 1) found.push(formula.textContent);
      }
    }
    return found;
  });

/**
 * @param {ReturnType<import("./visitor.js").visitor>} onPage
 * @param {string} url
 */
export function testManual(onPage, url) {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    onPage(
      `the manual has its formulas, and a command opens in the lab (${colorScheme})`,
      "",
      async (page) => {
        await page.goto(`${url}docs/lp-ofdm.html`);
        assert.ok((await page.locator("math").count()) > 50);
        assert.ok(!(await page.innerText("main")).includes("$"));
        await accessible(page);
        await page.getByText("Open in the lab").first().click();
        await drawn(page);
        assert.match((await page.textContent("#command-line")) ?? "", /sim lp-ofdm --/);
      },
      { colorScheme, ...(colorScheme === "dark" ? PHONE : {}) },
    );
  }

  onPage(
    "on a phone, tables fit, flags stay whole and brackets sit on the line",
    "",
    async (page) => {
      await page.goto(`${url}README.html`);
      const start = await page.innerText("main");
      assert.ok(start.search(/\bcourse\b/) < start.indexOf("Rust"));
      const chapters = await page
        .locator("#pages > ul > li > a")
        .evaluateAll((all) => all.map(String));
      assert.ok(chapters.length > 20);
      for (const chapter of chapters) {
        await page.goto(chapter);
        await page.evaluate(() => {
          for (const answer of document.querySelectorAll("details")) answer.open = true;
        });
        assert.deepEqual(await faults(page), [], chapter);
      }
    },
    PHONE,
  );

  onPage(
    "a tap opens a figure at its full size, around the finger",
    "",
    async (page) => {
      await page.goto(`${url}docs/lp-ofdm.html`);
      await page.locator("main img").first().tap();
      const large = page.locator("dialog img");
      const { x, width } = (await large.boundingBox()) ?? assert.fail("it is not shown");
      const own = await large.evaluate((/** @type {HTMLImageElement} */ it) => it.naturalWidth);
      assert.ok(own > 600 && width >= own && Math.abs(x + width / 2 - 190) < 5, `${x} ${width}`);
      await page.getByRole("button", { name: "Close" }).tap();
      assert.ok(await large.isHidden());
    },
    PHONE,
  );
}
