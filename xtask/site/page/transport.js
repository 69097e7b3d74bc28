// The static site's transport: what `serve` would answer comes from files and from workers.

import {
  borrow,
  Engine,
  fetchOwn,
  giveBack,
  HELPERS,
  isLoaded,
  load,
  startNext,
  Unable,
} from "./workers.js";

export { renew } from "./workers.js";

/** How long a run may go on, and the least time between two pictures, in milliseconds. */
const [TIME_LIMIT, PACE] = [60_000, 150];

/** This worker holds the runs and all points so far. It draws, and leaves simulating to the others. */
const keeper = new Engine();
let lastId = 0;

// The engine loads while the visitor reads. If it cannot, the first run says so.
load().catch(() => {});

/**
 * The messages of an answer, as they come. Aborting `signal` ends the run.
 * @param {string} path
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<string, void>}
 */
export async function* lines(path, query, signal) {
  try {
    if (path === "course" || path === "lesson") return yield await stored(path, query, signal);
    if (!isLoaded()) yield JSON.stringify({ waiting: "Loading the simulator…" });
    startNext(await load());
    yield JSON.stringify({ waiting: "Starting the simulator…" });
    yield* path === "curves"
      ? curves(String(query), signal)
      : messages(path, String(query), signal);
  } catch (error) {
    if (signal.aborted || !(error instanceof Error)) throw error;
    yield JSON.stringify({ [error instanceof Unable ? "lost" : "error"]: error.message });
  }
}

/**
 * The texts are files, so that they need no engine.
 * @param {string} path
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
async function stored(path, query, signal) {
  const name = query.get("lesson") ?? "";
  const file = path === "course" ? "course" : `lesson-${encodeURIComponent(name)}`;
  const text = async (/** @type {string} */ file) =>
    (await fetchOwn(`${file}.json`, `The ${path}`, signal)).text();
  try {
    return await text(file);
  } catch (error) {
    // Only the course can tell a wrong name from a file that does not come.
    /** @type {{lessons?: {name: string}[]}} */
    const { lessons } = path === "lesson" ? await text("course").then(JSON.parse, () => ({})) : {};
    if (lessons?.every((one) => one.name !== name))
      throw new Error(`There is no lesson '${name}'.`);
    throw error instanceof Unable ? error : new Unable(`The ${path} has broken off. Try again.`);
  }
}

/**
 * Gives `reply`, unless it is the message of an error.
 * @param {string} reply
 */
function accepted(reply) {
  if (reply.startsWith('{"error":')) throw new Error(JSON.parse(reply).error);
  return reply;
}

/**
 * @param {string} path
 * @param {string} query
 * @param {AbortSignal} signal
 */
async function* messages(path, query, signal) {
  const id = ++lastId;
  // Only a frame can take long, and the keeper must never be stopped.
  const engine = path === "frame" ? await borrow() : keeper;
  const call = async (/** @type {string[]} */ ...parts) => {
    signal.throwIfAborted();
    return accepted(
      await (engine === keeper ? engine.call(...parts) : engine.callUntil(signal, ...parts)),
    );
  };
  try {
    await call("open", String(id), path, query);
    for (let next = await call("next", String(id)); next; next = await call("next", String(id))) {
      yield next;
    }
  } finally {
    engine.call("close", id).catch(() => {});
    if (engine !== keeper) giveBack(engine);
  }
}

/**
 * Lets all workers take turns at the points of a run, and gives a picture now and then.
 * @param {string} query
 * @param {AbortSignal} signal
 */
async function* curves(query, signal) {
  const [id, begun, own] = [++lastId, performance.now(), new AbortController()];
  const end = () => own.abort();
  /** Settles when the next turn ends, or a worker has found the run done or has failed. */
  let news = Promise.resolve();
  let tell = () => {};
  const renew = () => {
    tell();
    news = new Promise((resolve) => {
      tell = resolve;
    });
  };
  let [isDone, turns] = [false, 0];
  /** @type {unknown} */
  let failure;

  /** Runs one turn, and tells whether there was one. */
  const takeTurn = async (/** @type {Engine} */ engine) => {
    const turn = await keeper.call("turn", id);
    isDone ||= turn === "done";
    if (isDone || !accepted(turn)) return false;
    const start = performance.now();
    const reached = accepted(await engine.callUntil(own.signal, "run", query, turn));
    void keeper.call("take", id, turn, reached, (performance.now() - start) / 1000).catch(() => {});
    turns += 1;
    return true;
  };
  const help = async () => {
    while (!isDone && !own.signal.aborted) {
      const [engine, earlier] = [await borrow(), news];
      const hadTurn = await takeTurn(engine).finally(() => giveBack(engine));
      if (hadTurn || isDone) renew();
      else await earlier;
    }
  };

  signal.addEventListener("abort", end);
  own.signal.addEventListener("abort", renew);
  try {
    signal.throwIfAborted();
    accepted(await keeper.call("open", id, "curves", query));
    renew();
    for (let count = 0; count < HELPERS; count += 1) {
      help().catch((error) => {
        failure ??= error;
        end();
      });
    }
    let [nextPicture, turnsDrawn] = [0, 0];
    for (;;) {
      signal.throwIfAborted();
      if (failure) throw failure;
      const now = performance.now();
      const state = isDone ? "done" : now - begun > TIME_LIMIT ? "out-of-time" : "running";
      if (state === "running" && (now < nextPicture || turns === turnsDrawn)) {
        await news;
        continue;
      }
      turnsDrawn = turns;
      yield accepted(await keeper.call("update", id, state));
      if (state !== "running") return;
      // However large the picture, simulating gets most of the time.
      nextPicture = performance.now() + Math.max(PACE, 4 * (performance.now() - now));
    }
  } finally {
    end();
    signal.removeEventListener("abort", end);
    keeper.call("close", id).catch(() => {});
  }
}
