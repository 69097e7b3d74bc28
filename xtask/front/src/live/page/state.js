// All that the page believes. The address and every part of the view are drawn from this alone.

import { href, read } from "./address.js";
import { Answer } from "./answer.js";

/** @import { Course, Form, Lesson, Offer, Pass, Summary, Update } from "./messages.js" */
/**
 * What lasts only until a person's next action, or is of no use in an address.
 * @typedef {object} Moment
 * @property {{key: string, text: string}} [draft] A field as it is being typed, spaces and all.
 * @property {number} [delayMs] How long a request should wait for more typing or sliding.
 * @property {URLSearchParams} [before] The last setting that ran, while changes to it have yet to.
 * @property {boolean} [isEdited] Whether the last action has changed the setting.
 * @property {"still" | "chart" | number} [zoom] What fills the window. A number is a frame's panel.
 */

/** Changes of one control within this many milliseconds are one step of the Back button. */
const ONE_MOVE_MS = 1000;
/** How the names of this page's entries in the browser's storage begin. */
const STORE = `ofdm-lab ${new URL(".", location.href).pathname} `;

let listener = () => {};
const tell = () => listener();

export const state = {
  /** The address. It is replaced, and never changed in place. */
  place: read(location.search),
  /** @type {Moment} */
  moment: {},
  /** @type {Map<string, URLSearchParams>} The last setting that ran, by its link and measure. */
  settings: new Map(),
  /** The guesses, and how far each lesson has come. The browser keeps them. */
  memory: recall(),
  /** @type {Answer<Course>} */
  course: new Answer("course", tell),
  /** @type {Answer<Lesson>} */
  lesson: new Answer("lesson", tell),
  /** @type {Answer<Form>} */
  form: new Answer("form", tell),
  /** @type {Answer<Offer>} */
  offers: new Answer("offers", tell, (all) => (all.at(-1)?.is_last ? "done" : "running")),
  /** @type {Answer<Update>} */
  curves: new Answer("curves", tell, ([update]) => update?.state ?? "running"),
  /** @type {Answer<Summary | Pass>} */
  frame: new Answer("frame", tell, ([summary, ...passes]) =>
    summary && "rows" in summary && summary.rows.length === passes.length ? "done" : "running",
  ),
};

/**
 * Calls `onChange` now, and whenever the state has changed.
 * @param {() => void} onChange
 */
export function watch(onChange) {
  listener = onChange;
  tell();
}

/**
 * Makes a change that leaves the address alone.
 * @param {() => void} change
 */
export function update(change) {
  change();
  tell();
}

let last = { cause: "", timeMs: 0 };
/** Whether the address that is written next is a new step of the Back button. */
let isNewStep = false;
let retry = 0;

/**
 * Moves to `place`, as a person has asked.
 * @param {URLSearchParams} place
 * @param {Moment} moment
 * @param {string} cause The control, if a quick run of its changes should be one step.
 */
export function go(place, moment = {}, cause = "") {
  const timeMs = performance.now();
  isNewStep ||= cause === "" || cause !== last.cause || timeMs - last.timeMs > ONE_MOVE_MS;
  last = { cause, timeMs };
  arrive(place, moment);
}

/**
 * @param {URLSearchParams} place
 * @param {Moment} moment
 */
function arrive(place, moment) {
  Object.assign(state, { place, moment });
  // What was lost is worth another try, in case it is still wanted.
  for (const answer of Object.values(state)) {
    if (answer instanceof Answer && answer.phase === "lost") answer.again();
  }
  tell();
}

/** Writes the place into the browser's address. */
export function publish() {
  const search = () => href(state.place).replace(/^\?$/, "");
  try {
    const write = isNewStep ? "pushState" : "replaceState";
    if (search() !== location.search) history[write](null, "", search() || location.pathname);
  } catch {
    // Browsers allow only so many addresses in a few seconds. Some throw, and some ignore.
  }
  clearTimeout(retry);
  if (search() === location.search) isNewStep = false;
  else retry = window.setTimeout(publish, ONE_MOVE_MS);
}

addEventListener("popstate", () => {
  [isNewStep, last] = [false, { cause: "", timeMs: 0 }];
  arrive(read(location.search), {});
});

/** @returns {Map<string, string>} */
function recall() {
  try {
    const own = Object.entries(localStorage).filter(([name]) => name.startsWith(STORE));
    return new Map(own.map(([name, text]) => [name.slice(STORE.length), text]));
  } catch {
    return new Map();
  }
}

/**
 * Keeps `text` under `name`, or with no text, forgets it.
 * @param {string} name
 * @param {string} [text]
 */
export function remember(name, text) {
  if (state.memory.get(name) === text) return;
  if (text === undefined) state.memory.delete(name);
  else state.memory.set(name, text);
  try {
    if (text === undefined) localStorage.removeItem(STORE + name);
    else localStorage.setItem(STORE + name, text);
  } catch {
    // A browser that stores nothing keeps it until the page is left.
  }
}
