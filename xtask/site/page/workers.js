// The workers in which the engine runs, so that the page never waits for it.

/** How long a cancelled order may go on before its worker is replaced, in milliseconds. */
const GRACE = 500;
/** Each worker has a memory of its own, so their number is limited. */
const MOST_HELPERS = 8;
const OUT_OF_MEMORY =
  "The simulation has stopped, most probably because this setting needs more memory than the " +
  "browser gives. Choose a smaller size, or run the command on your own computer.";

/** Why nothing can be simulated, in words for the visitor. */
export class Unable extends Error {}

/**
 * Fetches a file of the site.
 * @param {string} name
 * @param {string} what What to call it if it does not come.
 * @param {AbortSignal} signal
 */
export async function fetchOwn(name, what, signal) {
  const response = await fetch(new URL(name, import.meta.url), { signal }).catch(() => undefined);
  if (response?.ok) return response;
  const cause = response ? `has answered with error ${response.status}` : "does not answer";
  throw new Unable(`${what} could not be loaded: the site ${cause}. Try again in a moment.`);
}

/** @param {AbortSignal} signal */
async function compile(signal) {
  // The smallest module with a vector instruction: a function that gives i8x16.splat(0).
  const simd = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15,
    11,
  ];
  if (!globalThis.Worker || !globalThis.WebAssembly?.validate(new Uint8Array(simd))) {
    throw new Unable(
      "This browser cannot simulate: that needs workers and WebAssembly with SIMD, as a current " +
        "Chrome, Edge, Firefox or Safari has. The texts, the papers' figures and the manual work without.",
    );
  }
  const { body } = await fetchOwn("engine.wasm", "The simulator", signal);
  // Compiling while it loads needs the right media type, which not every server gives.
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(body, { headers })).catch(() => {
    throw new Unable("The simulator has not arrived whole. Check the connection, and try again.");
  });
}

/** @type {{module: Promise<WebAssembly.Module>, fetching: AbortController, isDone: boolean} | undefined} */
let download;

/** The engine's code, which is fetched and compiled once, unless that fails. */
export function load() {
  if (download) return download.module;
  const fetching = new AbortController();
  const own = { module: compile(fetching.signal), fetching, isDone: false };
  download = own;
  own.module.then(
    () => Object.assign(own, { isDone: true }),
    () => {
      if (download === own) download = undefined;
    },
  );
  return own.module;
}

export const isLoaded = () => download?.isDone === true;

/** @type {Set<Engine>} Those that owe a reply. */
const busy = new Set();

/** Gives up what has stalled: a download of the engine, and workers that do not reply. */
export function renew() {
  if (!isLoaded()) {
    download?.fetching.abort();
    download = undefined;
  }
  for (const engine of busy) engine.stop(new Unable("The simulator was stopped. Try again."));
}

/** A worker with the engine. One that has failed or been stopped starts again when it is called. */
export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {{resolve: (reply: string) => void, reject: (error: Error) => void}[]} */
  #waiting = [];

  /**
   * Its worker, which is started if there is none.
   * @param {WebAssembly.Module} module
   */
  start(module) {
    if (!this.#worker) {
      this.#worker = new Worker(new URL("worker.js", import.meta.url));
      this.#worker.onmessage = ({ data }) => {
        this.#waiting.shift()?.resolve(data);
        if (this.#waiting.length === 0) busy.delete(this);
      };
      this.#worker.onerror = (event) => {
        event.preventDefault();
        // A script that could not be fetched gives a plain event.
        this.stop(
          event instanceof ErrorEvent
            ? new Error(OUT_OF_MEMORY)
            : new Unable("A worker could not be started. Check the connection, and try again."),
        );
      };
      this.#worker.postMessage(module);
    }
    return this.#worker;
  }

  /**
   * The reply to an order.
   * @param {(string | number)[]} parts
   * @returns {Promise<string>}
   */
  async call(...parts) {
    const worker = this.start(await load());
    busy.add(this);
    worker.postMessage(parts.join("\n"));
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /**
   * The same, but the worker is stopped if it is still at work some time after `signal` aborts.
   * @param {AbortSignal} signal
   * @param {(string | number)[]} parts
   */
  async callUntil(signal, ...parts) {
    let timer = 0;
    const stopSoon = () => {
      timer = window.setTimeout(() => this.stop(signal.reason), GRACE);
    };
    signal.throwIfAborted();
    signal.addEventListener("abort", stopSoon);
    try {
      return await this.call(...parts);
    } finally {
      signal.removeEventListener("abort", stopSoon);
      clearTimeout(timer);
    }
  }

  /** @param {Error} cause */
  stop(cause) {
    this.#worker?.terminate();
    this.#worker = undefined;
    busy.delete(this);
    for (const { reject } of this.#waiting.splice(0)) reject(cause);
  }
}

/** How many workers simulate at once. */
export const HELPERS = Math.min(navigator.hardwareConcurrency || 2, MOST_HELPERS);
const idle = Array.from({ length: HELPERS }, () => new Engine());
/** @type {((engine: Engine) => void)[]} */
const queue = [];

/**
 * Starts the worker that is borrowed next, so that the first points need not wait for it.
 * @param {WebAssembly.Module} module
 */
export const startNext = (module) => idle.at(-1)?.start(module);

/**
 * A worker to simulate with, as soon as one is free. It must be given back.
 * @returns {Promise<Engine>}
 */
export const borrow = async () => idle.pop() ?? new Promise((resolve) => queue.push(resolve));

/** @param {Engine} engine */
export function giveBack(engine) {
  const next = queue.shift();
  if (next) next(engine);
  else idle.push(engine);
}
