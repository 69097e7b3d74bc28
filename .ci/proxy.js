// A proxy on loopback in front of a test's own server, which can be told to be slow or to fail.

import { once } from "node:events";
import { createServer, request } from "node:http";
import { setTimeout as pause } from "node:timers/promises";

/**
 * `slow` holds each answer back for a time of its own, so that later ones overtake earlier ones.
 * `stalled` never answers, `down` drops the connection, and `cut` ends an answer early.
 * @typedef {"none" | "slow" | "stalled" | "down" | "cut" | "503"} Fault
 */

/**
 * @param {string} target The address that it passes requests on to.
 * @param {boolean} keepsOrigin Whether the server sees the proxy as the page's origin.
 */
export async function proxy(target, keepsOrigin = false) {
  const own = {
    url: "",
    target,
    /** @type {Fault} */
    fault: "none",
    /** The requests that the fault befalls. */
    befalls: /./,
    stop: () => server.close().closeAllConnections(),
  };
  let count = 0;
  const server = createServer(async (asked, answer) => {
    const address = new URL(asked.url?.replace("/user/a/", "") ?? "", own.target);
    const fault = own.befalls.test(address.pathname) ? own.fault : "none";
    if (fault === "stalled") return;
    if (fault === "down") return void answer.destroy();
    if (fault === "503") return void answer.writeHead(503).end("<h1>Service Unavailable</h1>");
    if (fault === "slow") await pause([300, 0, 120][count++ % 3]);
    const origin = asked.headers.origin && !keepsOrigin ? { origin: address.origin } : {};
    const headers = { ...asked.headers, host: address.host, ...origin };
    const onward = request(address, { headers }, (reply) => {
      // No fault could befall a file that comes from the browser's cache.
      answer.writeHead(reply.statusCode ?? 502, { ...reply.headers, "cache-control": "no-store" });
      if (fault !== "cut") return void reply.pipe(answer);
      reply.once("data", (bytes) => answer.write(bytes.subarray(0, 40), () => answer.destroy()));
    });
    onward.on("error", () => answer.destroy()).end();
    if (answer.closed) onward.destroy();
    answer.on("close", () => onward.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  own.url = `http://127.0.0.1:${port}/user/a/`;
  return own;
}
