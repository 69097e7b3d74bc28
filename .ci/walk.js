// One long sitting: a seeded random walk through the form and the lessons, behind a proxy that is
// now and then slow or fails. After each step, all that the page shows must agree with its address.
// The variables WALK_SEED and WALK_STEPS give another walk.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { proxy } from "./proxy.js";
import { AT_REST, assertSaves, LINKS, printed, saved, visitor } from "./visitor.js";

/** @import { Browser, Page } from "playwright-core" */

const START = "link=lp-ofdm&--ebn0=1:1:7&--max-trials=2e5";
/** A run with one of these limits is waited for, and any other is stopped. */
const QUICK = ["2e4", "2e5"];
const LESSONS = { primer: "From fading", "lp-ofdm": "Spread the", mliqsft: "Peel off layers" };

/**
 * The address, and what the page shows.
 * @param {Page} page
 */
const read = (page) =>
  page.evaluate(() => {
    const all = (/** @type {string} */ selector) =>
      /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll(selector)]);
    const visible = (/** @type {string} */ selector) =>
      all(selector).filter((one) => one.checkVisibility({ visibilityProperty: true }));
    const text = (/** @type {string} */ selector) => all(selector)[0]?.textContent ?? "";
    const { page, view, state, stale, slide } = document.body.dataset;
    return {
      ...{ search: location.search, page, view, state, stale, slide },
      words: visible("#words")[0]?.textContent ?? "",
      command: text("#command-line"),
      numbers: text("#numbers"),
      problem: text("#problem.error"),
      title: text("#chart-title"),
      menus: all("#link, #command").map(({ value }) => value),
      controls: all(".control > [id^=flag-]").map((field) => ({
        key: field.id.replace("flag-", "--"),
        value: field.value,
        usual: field.placeholder,
        isChanged: field.parentElement?.classList.contains("changed"),
      })),
      pressed: visible(".options [aria-pressed=true]").map(({ name, value }) => ({ name, value })),
      legend: visible("#legend input").map(({ name, checked }) => ({ name, checked })),
      pins: all("#pins li").length,
      pass: text("#passes [aria-current=true] small"),
      panel: visible("#panels img")[0]?.alt ?? "",
      canSave: visible("#save-csv:enabled").length > 0,
      gains: all("#gains-field:not([hidden]) tbody tr").map((row) =>
        [...row.children].map((cell) => cell.textContent ?? ""),
      ),
    };
  });

/** @typedef {Awaited<ReturnType<typeof read>>} Shown */

/**
 * What must hold at any moment, also while an answer is awaited or has failed.
 * @param {Shown} shown
 */
function assertTrue(shown) {
  const place = new URLSearchParams(shown.search);
  const flags = [...place].filter(([key]) => key.startsWith("--"));
  const words = shown.command.split(" ");
  const given = (/** @type {string} */ key) => words[words.indexOf(key) + 1];
  if (shown.page === "blank") return assert.equal(shown.words + shown.command, "");
  if (place.has("lesson")) {
    const [, title = ""] =
      Object.entries(LESSONS).find(([name]) => place.has("lesson", name)) ?? [];
    assert.ok(shown.page === "lesson" && shown.words.includes(title), shown.words);
    for (const { name, value } of shown.command ? shown.pressed : []) {
      // `inspect` leaves out a flag that is at its default.
      if (words[1] !== "inspect" || words.includes(`--${name}`))
        assert.ok(`,${given(`--${name}`)},`.includes(`,${value},`), shown.command);
    }
    for (const [key, value] of flags) {
      assert.ok(shown.pressed.some((one) => `--${one.name}` === key && one.value === value));
    }
    return;
  }
  if (shown.page !== "form") return assert.deepEqual([shown.page, shown.search], ["course", ""]);
  assert.deepEqual(shown.menus, [place.get("link"), place.get("command") ?? ""]);
  assert.equal(shown.pins, place.getAll("pin").length);
  for (const { key, value, usual, isChanged } of shown.controls) {
    assert.equal(isChanged, place.has(key), key);
    if (isChanged) assert.equal(value, place.get(key), key);
    else if (usual !== undefined) assert.ok([usual, ""].includes(value), `${key} ${value}`);
  }
  if (shown.stale === "true") return assert.ok(!shown.canSave);
  if (shown.view === "frame") {
    assert.deepEqual(words.slice(1, 3), ["inspect", place.get("link")]);
    assert.equal(shown.pass, `Pass ${place.get("pass") ?? 1} `);
    assert.match(shown.panel, new RegExp(`after pass ${place.get("pass") ?? 1}$`));
    return;
  }
  const expected = [place.get("command") ?? "sim", place.get("link"), ...flags.flat()];
  assert.deepEqual(words.slice(1), expected);
  for (const { name, checked } of shown.legend) assert.equal(checked, !place.has("hide", name));
}

/**
 * @param {Browser} browser
 * @param {string} program
 * @param {string} url Where the page is served.
 * @param {number} length The number of steps.
 */
export async function testWalk(browser, program, url, length) {
  const { WALK_SEED = 1, WALK_STEPS = length } = process.env;
  const [network, scratch] = [await proxy(url), mkdtempSync(join(tmpdir(), "walk-"))];
  let seed = Number(WALK_SEED);
  /** @type {<T>(list: readonly T[]) => T | undefined} Lehmer's generator picks one. */
  const pick = (list) => {
    seed = (seed * 48271) % 2147483647;
    return list[seed % list.length];
  };
  /** @type {Map<string, string>} The file that was saved for each command. */
  const files = new Map();
  /** @type {Map<string, unknown>} What each address has shown. */
  const seen = new Map();
  const checked = { files: 0, gains: 0, returns: 0, faults: 0 };

  /**
   * The gain over a lone pin is what `compare` reads from the two saved files.
   * @param {Shown} shown
   */
  function assertGain({ search, command, gains }) {
    const place = new URLSearchParams(search);
    const [pin, ...others] = place.getAll("pin").map((one) => new URLSearchParams(one));
    if (!pin || others.length > 0 || place.has("figure") || place.has("hide")) return;
    const flags = [...pin].filter(([key]) => key.startsWith("--")).flat();
    const pinned = ["ofdm-lab sim", pin.get("link"), ...flags].join(" ");
    const paths = [pinned, command].map((one) => files.get(one) ?? "");
    if (paths.includes("") || !gains[0]?.[0]?.startsWith("pinned") || gains.length !== 2) return;
    const asked = ["compare", ...paths, "--at", place.get("rate") ?? "1e-3"];
    const table = execFileSync(program, asked, { encoding: "utf8", stdio: "pipe" });
    const [, needs, gain] = /(-?\d+\.\d\d) +\S+ to \S+ +(-?\d+\.\d\d) .*\n$/.exec(table) ?? [];
    if (!gain) return;
    const numbers = gains[1]?.slice(1).map((cell) => cell.replace("−", "-").split(" ")[0]);
    assert.deepEqual(numbers?.slice(0, 2), [needs, gain], table);
    checked.gains += 1;
  }

  /**
   * Lets the page come to rest, and holds its files to its chart and to the program.
   * @param {Page} page
   */
  async function assertWhole(page) {
    await page.waitForSelector(`${AT_REST}, body[data-state=running][data-stale=false]`);
    const place = new URLSearchParams((await read(page)).search);
    const isQuick = QUICK.includes(place.get("--max-trials") ?? "");
    // By the time of a click with the mouse, the run might have ended and taken its button away.
    if (!isQuick && place.has("link") && !place.has("view"))
      await page.evaluate(() =>
        document.querySelector("#stop:not([hidden])")?.dispatchEvent(new Event("click")),
      );
    if (place.has("link")) await page.waitForSelector(AT_REST);
    const shown = await read(page);
    assertTrue(shown);
    assert.notEqual(shown.state, "lost", shown.problem);
    assert.equal(shown.state === "refused", shown.problem !== "");
    if (!shown.canSave) return;

    const [csv, svg] = [await saved(page, "csv"), await saved(page, "svg")];
    assert.equal(csv.trim().split("\n").length, shown.numbers.trim().split("\n").length);
    for (const { name, checked } of shown.legend.filter(({ name }) => /^pass \d$/.test(name))) {
      if (shown.legend.filter((one) => one.checked).length > 1)
        assert.equal(svg.includes(`>${name}<`), checked, name);
    }
    if (shown.state !== "done") return;
    const view = [shown.title, shown.legend, shown.gains, csv, svg];
    if (seen.has(shown.search)) checked.returns += 1;
    assert.deepEqual(view, seen.get(shown.search) ?? view);
    seen.set(shown.search, view);
    if (!isQuick) return;
    if (!files.has(shown.command)) {
      assertSaves(csv, await printed(program, page, "--format", "csv"));
      files.set(shown.command, join(scratch, `${files.size}.csv`));
      writeFileSync(files.get(shown.command) ?? "", csv);
      checked.files += 1;
    }
    assertGain(shown);
  }

  /**
   * The things that a person may do, of which some stand twice as they are done more often.
   * @param {Page} page
   * @returns {Record<string, (() => Promise<unknown>)[]>} By the part of the page.
   */
  function actions(page) {
    const any = async (/** @type {string} */ selector) =>
      pick(await page.locator(selector).filter({ visible: true }).all());
    const click = (/** @type {string} */ selector) => async () => (await any(selector))?.click();
    const choose = (/** @type {string} */ selector) => async () => {
      const menu = await any(selector);
      const option = pick((await menu?.locator("option:enabled:not(:checked)").all()) ?? []);
      if (option) await menu?.selectOption(await option.getAttribute("value"));
    };
    const type = (/** @type {string} */ selector, /** @type {string[]} */ texts) => async () =>
      (await any(`${selector}:enabled`))?.fill(pick(texts) ?? "");
    const slide = async () =>
      (await any("#main-controls [type=range]:enabled"))?.press(
        pick(["ArrowLeft", "ArrowRight"]) ?? "",
      );
    const key = (/** @type {string} */ name) => () => page.keyboard.press(name);
    const back = () =>
      page.evaluate(() => {
        if (history.state === "first") return;
        return new Promise((resolve) => {
          addEventListener("popstate", () => resolve(undefined), { once: true });
          history.back();
        });
      });
    const reload = () => (network.fault === "none" ? page.reload() : back());
    const relink = async () => {
      await page.selectOption("#link", pick(LINKS) ?? "");
      if (["none", "slow"].includes(network.fault)) await page.fill("#flag-max-trials", "2e4");
    };
    const open = (/** @type {string} */ search) =>
      page.evaluate((href) => {
        const link = Object.assign(document.createElement("a"), { href });
        document.body.append(link);
        link.click();
        link.remove();
      }, `?${search}`);
    const toLesson = () =>
      open(`lesson=${pick(Object.keys(LESSONS))}&step=${pick([0, 1, 2, 4, 6])}`);
    const [menu, pin] = [
      choose("#main-controls select:enabled"),
      click("#pin:not([aria-disabled=true])"),
    ];
    const toForm = () => open(START);
    return {
      form: [
        ...[slide, slide, slide, menu, menu, pin, pin, back, back, back, reload, relink, toLesson],
        ...[choose("#command"), choose("#rate"), choose("#figure"), click("#reset"), toForm],
        ...[click("#pins button"), click("#legend input"), click("[name=view]:not(:checked)")],
        ...[click("#passes button"), type("#flag-seed", ["2", "3", "x", ""])],
        ...[type("#flag-iterations", ["2", "3", "0"]), type("#flag-max-trials", ["2e4"])],
      ],
      lesson: [
        ...[key("PageDown"), key("ArrowRight"), key("PageUp"), click(".guess"), click("#steps a")],
        ...[click(".options button"), click("#in-form"), back, reload, toLesson, toForm, toForm],
      ],
      course: [toForm, toLesson],
    };
  }

  /** @param {Page} page */
  async function walk(page) {
    await assertWhole(page);
    // Back must not leave the page.
    await page.evaluate(() => history.replaceState("first", ""));
    await page.click("#pin");
    await page.selectOption("#flag-receiver", "ic-exact");
    await assertWhole(page);
    assert.equal(checked.gains, 1);
    const all = actions(page);
    const act = async () => {
      await page.evaluate(() => {
        for (const one of document.querySelectorAll("#run, #gains-field"))
          one.setAttribute("open", "");
      });
      const now = await read(page);
      // What a control offers decides what is picked, so the walk is the same only once it is known.
      if (now.page === "form" && now.state === "done" && ["none", "slow"].includes(network.fault))
        await page.waitForSelector("body[data-offers=known]");
      await pick(all[now.page ?? ""] ?? all.course ?? [])?.();
      await page.waitForSelector("body[data-state]");
      assertTrue(await read(page));
    };
    for (let step = 0; step < Number(WALK_STEPS); step += 1) {
      const faults = /** @type {const} */ (["slow", "slow", "cut", "down", "503"]);
      network.fault = (step % 3 === 2 && pick(faults)) || "none";
      await act();
      if (network.fault === "slow") await act();
      else if (network.fault !== "none") {
        // The page has said what is wrong, or else it has needed nothing from the server.
        await page.waitForSelector(`${AT_REST}, [data-state=running], #status:has-text("busy")`);
        const failed = await read(page);
        assertTrue(failed);
        network.fault = "none";
        if (failed.state === "lost") {
          assert.match(failed.problem, /try again/i);
          assert.doesNotMatch(failed.problem, /There is no|<h1>/);
          await page.getByRole("button", { name: "Try again" }).click();
          checked.faults += 1;
        }
      }
      await assertWhole(page);
    }
    console.log("The walk has checked", checked);
    assert.ok(checked.files > 3 && checked.returns > 0);
  }

  visitor(browser, network.url)("in a long sitting, all that is shown agrees", START, (page) =>
    walk(page).finally(() => {
      network.stop();
      rmSync(scratch, { recursive: true });
    }),
  );
}
