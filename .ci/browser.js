// Starts the Chromium that is on PATH, or the one that CHROMIUM names. If FIREFOX names a Firefox,
// that is started instead, and driven through WebDriver BiDi.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "playwright-core";

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
  const { CHROMIUM, FIREFOX, PATH = "" } = process.env;
  if (FIREFOX) return firefox.launch({ executablePath: FIREFOX, channel: "moz-firefox" });
  const onPath = PATH.split(delimiter).map((dir) => join(dir, "chromium"));
  const executablePath = CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("no chromium on PATH: install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
