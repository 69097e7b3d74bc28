// Starts the servers of the browser tests, on free ports of loopback.

import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { createInterface } from "node:readline";

/**
 * The program's own server.
 * @param {string} program
 * @param {string[]} flags
 */
export async function serve(program, ...flags) {
  const server = spawn(program, ["serve", "--port", "0", "--no-open", ...flags]);
  const stop = () => {
    server.kill();
    process.off("exit", stop);
  };
  process.on("exit", stop);
  /** @type {string[]} */
  const [url = ""] = await once(createInterface(server.stdout), "line");
  return { url, stop };
}

/**
 * Hosts a folder under a sub-path with Python's plain file server, which adds no header.
 * @param {string} folder
 */
export async function host(folder) {
  const root = mkdtempSync(join(tmpdir(), "site-"));
  mkdirSync(join(root, "course"));
  symlinkSync(resolve(folder), join(root, "course", "lab"));
  const flags = ["-u", "-m", "http.server", "0", "--bind", "127.0.0.1", "--directory", root];
  const server = spawn("python3", flags, { stdio: ["ignore", "pipe", "ignore"] });
  const stop = () => {
    server.kill();
    rmSync(root, { recursive: true, force: true });
  };
  process.on("exit", stop);
  /** @type {string[]} */
  const [line = ""] = await once(createInterface(server.stdout), "line");
  return { url: `${line.match(/http:[^)]*/)?.[0]}course/lab/`, stop };
}

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

/**
 * Hosts a folder as GitHub Pages does, where a browser may keep any file for ten minutes. `publish`
 * puts another folder in its place, and `asked` has the requests that have reached the server.
 * @param {string} folder
 */
export async function hostCaching(folder) {
  let published = folder;
  /** @type {string[]} */
  const asked = [];
  const server = createServer(async ({ url = "", headers }, response) => {
    asked.push(url);
    const path = new URL(url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const bytes = await readFile(join(published, path)).catch(() => undefined);
    if (!bytes) return void response.writeHead(404).end("There is no such file.");
    const ETag = `"${createHash("sha1").update(bytes).digest("hex")}"`;
    const type = MEDIA_TYPES[extname(path)] ?? "application/octet-stream";
    const status = headers["if-none-match"] === ETag ? 304 : 200;
    response.writeHead(status, { ETag, "Cache-Control": "max-age=600", "Content-Type": type });
    response.end(bytes);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${port}/`,
    asked,
    publish(/** @type {string} */ other) {
      published = other;
    },
    stop: () => server.close().closeAllConnections(),
  };
}
