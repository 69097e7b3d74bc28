// The two views, each of which follows one answer of the server: the curves, and one frame.

import { publish, set, settings } from "./address.js";
import { fillMenu, make, part, typed } from "./dom.js";
import { clearMessages, tell } from "./form.js";
import { ask, Refusal } from "./server.js";

/** @typedef {"running" | "done" | "out-of-time" | "refused" | "lost"} State */
/** @typedef {{state: State, command: string, notes: string[], svg: string, table: string, csv: string}} Update */
/** @typedef {{command: string, x_flag: string, xs: number[], x: number, header: string[], rows: string[][]}} Summary */

/** @type {Record<State, string>} */
const STATUS = {
  running: "Simulating…",
  done: "Done",
  "out-of-time": "Paused at the time limit",
  refused: "Nothing runs",
  lost: "The server does not answer",
};

/** What the buttons save. */
export const shown = { svg: "", csv: "" };
/** Below this width the pictures are laid out for a narrow window. */
export const narrow = matchMedia("(max-width: 600px)");

/** @type {string[]} */
let passPictures = [];
let running = new AbortController();

/** @param {State} state */
function enter(state) {
  const status = part("status");
  document.body.dataset.state = state;
  // A screen reader would announce even the same words again.
  if (status.textContent !== STATUS[state]) status.textContent = STATUS[state];
  part("continue").hidden = state !== "out-of-time" && state !== "lost";
  for (const id of ["pin", "save-csv", "save-svg", "copy"]) {
    typed(id, HTMLButtonElement).disabled = state === "refused";
  }
}

/** Cancels the run under way. */
export function cancel() {
  running.abort();
  enter("running");
}

/**
 * Cancels the run under way, and does `work` in its place. What goes wrong is shown on the page.
 * @param {(messages: <Message>(path: string) => AsyncGenerator<Message, void>) => Promise<void>} work
 */
export async function attempt(work) {
  cancel();
  running = new AbortController();
  const { signal } = running;
  const query = new URLSearchParams(settings);
  if (narrow.matches) query.set("narrow", "");
  try {
    await work((path) =>
      ask(path, query, signal, (cause) => part("status").replaceChildren(cause)),
    );
  } catch (error) {
    if (signal.aborted) return;
    enter(error instanceof Refusal ? "refused" : "lost");
    // A connection that fails is a TypeError; anything else is a fault of this page.
    if (error instanceof TypeError) return;
    if (!(error instanceof Refusal)) throw error;
    showCommand("");
    tell(error.message, "error");
  }
}

/**
 * A new answer has begun, so the messages on the last one are void.
 * @param {string} command
 */
function showCommand(command) {
  clearMessages();
  part("problem").replaceChildren();
  part("command-line").textContent = command;
}

/**
 * As an image, an SVG can run nothing and load nothing.
 * @param {string} svg
 * @param {string} description
 */
function showPicture(svg, description) {
  const picture = typed("picture", HTMLImageElement);
  const earlier = picture.src;
  setTimeout(() => URL.revokeObjectURL(earlier), 5000);
  picture.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  Object.assign(picture, { alt: description, hidden: false });
  shown.svg = svg;
}

export function runCurves() {
  return attempt(async (messages) => {
    /** @type {State | undefined} */
    let state;
    for await (const update of /** @type {AsyncGenerator<Update, void>} */ (messages("curves"))) {
      if (!state) {
        showCommand(update.command);
        for (const note of update.notes) tell(note, "note");
      }
      showPicture(update.svg, "A chart of the curves. Their numbers follow.");
      part("numbers").textContent = update.table;
      shown.csv = update.csv;
      state = update.state;
      enter(state);
    }
    if (!state || state === "running") enter("lost");
  });
}

export function runFrame() {
  return attempt(async (messages) => {
    const answer = /** @type {AsyncGenerator<Summary | {svg: string}, void>} */ (messages("frame"));
    let passes = Number.NaN;
    for await (const message of answer) {
      if ("svg" in message) passPictures.push(message.svg);
      else passes = showSummary(message);
      if (passPictures.length === typed("pass", HTMLInputElement).valueAsNumber) showPass();
    }
    enter(passPictures.length === passes ? "done" : "lost");
  });
}

/**
 * @param {Summary} summary
 * @returns {number} The number of passes.
 */
function showSummary({ command, x_flag, xs, x, header, rows }) {
  passPictures = [];
  showCommand(command);
  part("at-name").textContent = `--${x_flag}`;
  fillMenu(
    "at",
    xs.map(String).map((value) => ({ value, text: value })),
    String(x),
  );
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const line = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const body = make("tbody", {}, ...rows.map((row) => line("td", row)));
  part("passes").replaceChildren(make("thead", {}, line("th", header)), body);
  Object.assign(typed("pass", HTMLInputElement), {
    max: rows.length,
    value: settings.get("pass") ?? "1",
  });
  return rows.length;
}

/**
 * Moves the frame view on by `passes`, as far as there are any.
 * @param {number} passes
 */
export function step(passes) {
  const slider = typed("pass", HTMLInputElement);
  slider.valueAsNumber += passes;
  set("pass", slider.value);
  publish("replaceState");
  showPass();
}

function showPass() {
  const { valueAsNumber: pass, max } = typed("pass", HTMLInputElement);
  part("pass-name").textContent = `Pass ${pass} of ${max}`;
  part("passes")
    .querySelectorAll("tbody tr")
    .forEach((row, index) => {
      row.ariaCurrent = String(index + 1 === pass);
    });
  const svg = passPictures[pass - 1];
  if (svg) showPicture(svg, `The frame's signals in pass ${pass}. A table of the passes follows.`);
}
