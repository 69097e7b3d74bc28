// Works through the course: as a lecturer with a clicker, and as a student with a phone.

import assert from "node:assert/strict";
import { accessible, commandOf, drawn, PHONE, photograph, settled } from "./visitor.js";

/** @import { Page } from "playwright-core" */

/**
 * Words of an answer, and what must be shown while they are marked. This is not read from the
 * lessons' own flags, and so judges them.
 * @type {[words: RegExp, shown: RegExp][]}
 */
const CITED = [
  [/switch on the 16-state code/, /--code 23,35/],
  [/Without fading the peak/, /^(?!.*rayleigh).*Detector, pass 1/],
  [/rises from 0.63 to 0.83/, /EXIT chart/],
  [/At 1\sdB the curves meet early/, /--ebn0 1 /],
  [/Switch to the genie/, /--receiver genie/],
  [/the residual interference sinks/, /Residual interference/],
  [/Yet the clouds never part/, /Equalised, pass 4/],
  [/Set one pass/, /--iterations 1 /],
  [/Set 6\sdB/, /--ebn0 6 /],
  [/With BPSK, SIC works/, /--receiver sic --modulation bpsk/],
  [/A fifth receive antenna/, /--rx 5/],
  [/the lone ones go at once/, /Wrong bits: 3 after pass 2/],
  [/Let all stages keep/, /--pe-estimate frozen/],
];

/**
 * What a slide has, and those of its parts that cannot be seen whole without scrolling.
 * @param {Page} page
 */
const look = (page) =>
  page.evaluate(() => {
    const all = (/** @type {string} */ selector) =>
      [...document.querySelectorAll(selector)].filter((one) =>
        one.checkVisibility({ visibilityProperty: true }),
      );
    const isCut = (/** @type {Element} */ one) => {
      const box = one.getBoundingClientRect();
      const room = one.closest("#legend, section, body")?.getBoundingClientRect() ?? box;
      const bottom = Math.min(room.bottom, innerHeight);
      return box.top < room.top - 1 || box.bottom > bottom + 1 || box.right > room.right + 1;
    };
    const parts = "#words > *, #turner a, #stage img, #legend > *, #passes button, .options button";
    const figures = all("#stage .figure img");
    const small = figures.filter((one) => one.clientWidth < 200 || one.clientHeight < 60);
    const words = document.getElementById("words");
    return {
      kind: document.body.dataset.slide ?? "",
      unseen: [...all(parts).filter(isCut), ...small].map((one) => one.outerHTML.slice(0, 200)),
      fontSize: words ? Number.parseFloat(getComputedStyle(words).fontSize) : 0,
      marked: document.querySelector("#words mark")?.textContent ?? "",
      pictures: figures.map((one) => one.getAttribute("alt")),
      claims: all(".claim:has(blockquote):has(li):has(.verdict)").length,
    };
  });

/** @param {ReturnType<typeof import("./visitor.js").visitor>} onPage */
export function testLessons(onPage) {
  onPage("with a clicker alone, a class sees all that the course speaks of", "", async (page) => {
    await settled(page);
    await accessible(page);
    const [path, kinds, cited, claims] = [[page.url()], new Set(), new Set(), new Set()];
    const faults = [];
    let questions = 0;
    for (;;) {
      await page.keyboard.press(path.length % 2 ? "ArrowRight" : "PageDown");
      const where = await page.evaluate(() => location.href);
      const lesson = new URL(where).searchParams.get("lesson");
      if (!lesson) break;
      assert.ok(!path.includes(where), where);
      path.push(where);
      await drawn(page);
      await photograph(page, new URL(where).search.replace(/\W+/g, "-").slice(8));
      const slide = await look(page);
      if (slide.unseen.length > 0 || slide.fontSize < 15)
        faults.push([where, slide.fontSize, slide.unseen]);
      const command = await commandOf(page);
      assert.ok(
        slide.pictures.length > 0 || !["idea", "notice", "why"].includes(slide.kind),
        where,
      );
      for (const [words, shown] of CITED.filter(([words]) => words.test(slide.marked))) {
        assert.match(`${command} ${slide.pictures}`, shown, where);
        cited.add(words);
      }
      if (slide.claims > 0) claims.add(lesson);
      if (slide.kind === "question") questions += 1;
      if (!kinds.has(slide.kind + slide.pictures.length)) await accessible(page);
      kinds.add(slide.kind + slide.pictures.length);
      // A click on a control changes the picture, and leaves the keys to the slides.
      if (slide.kind === "why" && questions % 4 === 1) {
        await page.locator(".options [aria-pressed=false]").first().click();
        await drawn(page);
        assert.notEqual(await commandOf(page), command, where);
      }
    }
    assert.deepEqual(faults, []);
    assert.deepEqual([questions, claims.size, cited.size], [33, 5, CITED.length]);

    // Back leads through the same slides, also from one lesson into the one before.
    const second = path.findIndex((one) => !one.includes("primer") && one.includes("lesson"));
    await page.goto(String(path[second]));
    for (const expected of path.slice(second - 12, second).reverse()) {
      await page.waitForSelector("body[data-page=lesson]");
      await page.keyboard.press("PageUp");
      await page.waitForFunction((href) => location.href === href, expected);
    }
  });

  onPage(
    "on a phone a guess is kept, a figure opens large, and terms are explained",
    "lesson=lp-ofdm",
    async (page) => {
      const enlarge = async () => {
        await drawn(page);
        await accessible(page);
        await page.locator("#stage .figure:visible").first().tap();
        const large = page.locator("#zoom-picture");
        const own = await large.evaluate((/** @type {HTMLImageElement} */ it) =>
          it.decode().then(() => it.naturalWidth),
        );
        assert.ok(((await large.boundingBox())?.width ?? 0) >= Math.max(own, 500));
        await page.tap("#zoom-close");
      };
      await enlarge();
      for (const step of [1, 2]) {
        await page.tap(`#step-${step}`);
        await page.locator(".guess").first().tap();
        await enlarge();
      }
      await page.reload();
      assert.match(await page.innerText("#verdict"), /^Not quite. You guessed “Four sharp points”/);
      await page.tap("#step-7");
      await enlarge();
      await page.tap("#next");
      await accessible(page);
      await page.tap("#to-course");
      assert.match(await page.innerText(".reached"), /2 of 6 guessed/);
      await page.tap(".reached a");
      await page.locator(".claim").first().waitFor();

      await page.tap("#step-1");
      await page.locator(".term").first().tap();
      await page.locator(":target").waitFor();
      await page.goBack();
      await page.tap("#step-0");
      await page.getByText("The manual derives").tap();
      assert.match(await page.innerText(":target"), /step by step/);
      await page.goBack();
      await page.tap("#to-course");
      await page.tap("#forget");
      assert.equal(await page.locator(".reached").count(), 0);
    },
    { ...PHONE, colorScheme: "dark" },
  );

  for (const [address, expected] of Object.entries({
    "lesson=primer&step=1&--code=7,5&utm_source=mail": /sim baseline .*--code 7,5/,
    "lesson=lp-ofdm&step=2&pass=3": /inspect lp-ofdm.*Wrong bits: 1 after pass 3/,
  })) {
    onPage(`an address of a picture opens shown: ${address}`, address, async (page) => {
      await drawn(page);
      const { pictures } = await look(page);
      assert.ok(pictures.length > 0);
      assert.match(`${await commandOf(page)} ${pictures}`, expected);
    });
  }
}
