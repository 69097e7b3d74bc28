// A benchmark, which `.ci/run` does not run: the page's numbers in docs/performance.md.
//
//     node .ci/page-speed.js target/debug/ofdm-lab target/site

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launch } from "./browser.js";
import { host, serve } from "./host.js";
import { LINKS } from "./visitor.js";

const [program = "target/debug/ofdm-lab", folder = "target/site"] = process.argv.slice(2);
const ROUNDS = 3;
const [site, browser] = [await host(folder), await launch()];

/** @param {() => Promise<number> | number} measure */
async function best(measure) {
  const times = [];
  for (let round = 0; round < ROUNDS; round += 1) times.push(await measure());
  return Math.min(...times);
}

/**
 * The seconds from the start of loading, with nothing cached, to a chart with a point in it.
 * @param {string} address
 */
async function firstPoints(address) {
  const page = await browser.newPage();
  await page.goto(address, { waitUntil: "commit" });
  const drawn = () => document.getElementById("numbers")?.textContent && performance.now();
  const time = await (await page.waitForFunction(drawn, null, { polling: 10 })).jsonValue();
  await page.close();
  return Number(time) / 1000;
}

/**
 * The time that one worker takes for a second's worth of frames, over that of one thread with AVX2.
 * @param {string} link
 * @param {string} workers The address of the script that starts the workers.
 */
async function slowdown(link, workers) {
  const page = await browser.newPage();
  await page.goto(`${site.url}README.html`);
  const env = { ...process.env, OFDM_LAB_SIMD: "avx2" };
  const native = (/** @type {number} */ frames) => {
    const start = performance.now();
    execFileSync(program, ["sim", link, "--frames", String(frames), "--threads", "1"], {
      env,
      stdio: "pipe",
    });
    return performance.now() - start;
  };
  let frames = 16;
  while (native(frames) < 500) frames *= 2;
  const run = async (/** @type {string[]} */ [script = "", query]) => {
    const engine = new (await import(script)).Engine();
    const turn = JSON.stringify({ place: [0, 0], progress: null, last_batch: 1e9 });
    const times = [];
    for (const _ of [1, 2]) {
      const start = performance.now();
      await engine.call("run", query, turn);
      times.push(performance.now() - start);
    }
    engine.stop();
    return Math.min(...times);
  };
  const order = [workers, `link=${link}&--frames=${frames}`];
  const ratio = (await best(() => page.evaluate(run, order))) / (await best(() => native(frames)));
  await page.close();
  return ratio;
}

const page = await browser.newPage();
/** @type {Set<string>} */
const fetched = new Set();
page.context().on("request", (request) => fetched.add(request.url()));
await page.goto(`${site.url}?lesson=primer&step=1`);
await page.waitForSelector("body[data-state=done]");
await page.close();
const names = [...fetched]
  .filter((address) => address.startsWith(site.url))
  .map((address) => address.slice(site.url.length).replace(/\?.*/, "") || "index.html");
const workers = site.url + names.find((name) => name.endsWith("workers.js"));
const sizes = [...new Set(names)].map((name) => gzipSync(readFileSync(join(folder, name))).length);
console.log(`The first lesson: ${(sizes.reduce((a, b) => a + b) / 1e6).toFixed(2)} MB gzipped\n`);

console.log("| Link | First points, `serve` | First points, site | A worker's time over AVX2's |");
for (const link of LINKS) {
  const served = await best(async () => {
    const server = await serve(program);
    return firstPoints(`${server.url}?link=${link}`).finally(server.stop);
  });
  const hosted = await best(() => firstPoints(`${site.url}?link=${link}`));
  const ratio = await slowdown(link, workers);
  console.log(
    `| ${link} | ${served.toFixed(2)} s | ${hosted.toFixed(2)} s | ${ratio.toFixed(1)} |`,
  );
}
site.stop();
await browser.close();
