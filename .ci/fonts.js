// Measures every text of every SVG under the given folders in Chromium, in each fallback font.
// Fails if one leaves its picture or its box, or runs into another text or box.
//
//     node .ci/fonts.js figures

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { launch } from "./browser.js";

/** Debian has them in fonts-dejavu-core, fonts-liberation and fonts-noto-core. */
const REQUIRED = ["DejaVu Sans", "Liberation Sans", "Noto Sans"];
/** Measured too where they are installed. */
const OPTIONAL = ["Verdana", "Open Sans"];

/**
 * Runs in the page: whether text in `font` differs from that in two unlike fallbacks.
 * @param {string} font
 */
function isInstalled(font) {
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return false;
  const [a, b] = ["serif", "monospace"].map((fallback) => {
    context.font = `40px "${font}", ${fallback}`;
    return context.measureText("Illegible minimum").width;
  });
  return a === b;
}

/**
 * Runs in the page: what is wrong with the texts of `svg` when they are set in `font`.
 * @param {{svg: string, font: string}} picture
 * @returns {{texts: number, faults: string[]}}
 */
function measure({ svg, font }) {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  root.setAttribute("font-family", `"${font}", "DejaVu Sans"`);
  document.body.replaceChildren(root);

  /**
   * A line's box is much taller than its letters: this keeps the middle half of its height.
   * @param {SVGTextElement} text
   */
  const ink = (text) => {
    const { x, y, width, height } = text.getBoundingClientRect();
    return text.getScreenCTM()?.b
      ? new DOMRect(x + width / 4, y, width / 2, height)
      : new DOMRect(x, y + height / 4, width, height / 2);
  };
  /** @type {(a: DOMRect, b: DOMRect) => boolean} */
  const meets = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  /** @type {(a: DOMRect, b: DOMRect) => boolean} */
  const within = (a, b) =>
    a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

  const texts = [...root.querySelectorAll("text")].filter((text) => text.textContent?.trim());
  const lines = texts.map((text) => ({ words: text.textContent, box: ink(text) }));
  // Blocks, frames, bands of tables and the page itself; then level lines, as in a legend.
  const boxes = [...root.querySelectorAll("rect")].map((rect) => rect.getBoundingClientRect());
  const strokes = [...root.querySelectorAll("g > path")]
    .filter((path) => path.getAttribute("d")?.lastIndexOf("M") === 0)
    .map((path) => path.getBoundingClientRect())
    .filter((box) => box.height < 1 && box.width > 20);

  const faults = lines.flatMap(({ words, box }, index) => {
    const rival = lines.slice(0, index).find((other) => meets(box, other.box));
    if (!within(box, root.getBoundingClientRect())) return `'${words}' leaves the picture`;
    if (boxes.some((rect) => meets(box, rect) && !within(box, rect))) {
      return `'${words}' crosses the edge of a box`;
    }
    if (strokes.some((stroke) => meets(box, stroke))) return `'${words}' runs into a line`;
    return rival ? `'${words}' runs into '${rival.words}'` : [];
  });
  return { texts: lines.length, faults };
}

const files = process.argv.slice(2).flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".svg"))
    .map((name) => join(folder, name)),
);
if (files.length === 0) throw new Error("no SVG file: name the folders that hold the pictures");

const browser = await launch();
const page = await browser.newPage();
let [passed, failed] = [0, 0];
for (const font of [...REQUIRED, ...OPTIONAL]) {
  if (!(await page.evaluate(isInstalled, font))) {
    if (REQUIRED.includes(font)) throw new Error(`the font ${font} is not installed`);
    continue;
  }
  let [count, faulty] = [0, 0];
  for (const file of files) {
    const picture = { svg: readFileSync(file, "utf8"), font };
    const { texts, faults } = await page.evaluate(measure, picture);
    for (const fault of faults) console.error(`${file}, ${font}: ${fault}`);
    count += texts;
    faulty += Number(faults.length > 0 || texts === 0);
  }
  console.log(`${font}: ${count} texts, with faults in ${faulty} of ${files.length} pictures`);
  passed += files.length - faulty;
  failed += faulty;
}
await browser.close();
console.log(`fonts: ${passed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
