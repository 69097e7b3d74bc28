// What the page says of the answer that it is waiting for, and the way on from there.

import { fill, make, on, part, rich, typed, unbroken } from "./dom.js";
import { state, update } from "./state.js";

/** @import { Answer, Phase } from "./answer.js" */

/** @type {Record<Phase, string>} */
const STATUS = {
  loading: "Loading…",
  running: "Simulating…",
  done: "Done",
  "out-of-time": "Paused at the time limit",
  stopped: "Stopped",
  refused: "Nothing runs",
  lost: "Nothing runs",
};

/**
 * @param {Pick<Answer<never>, "phase" | "words" | "isSlow" | "stop" | "again">} answer The first of those that the view needs which has not ended well.
 * @param {string} refusal Why the form's flags cannot run, if they cannot.
 * @param {string[]} notes What to say above the picture if nothing has failed.
 */
export function draw(answer, refusal, notes) {
  const phase = refusal ? "refused" : answer.phase;
  const isBusy = phase === "loading" || phase === "running";
  const isPicture = answer === state.curves || answer === state.frame;
  document.body.dataset.state = phase;
  document.body.dataset.slow = String(answer.isSlow);

  const cause = isPicture ? "the frames take long, or the connection" : "the connection";
  const slow = answer.isSlow ? ` Nothing has come for a while: ${cause} is slow.` : "";
  const waiting = isBusy && answer.words;
  // A screen reader would announce even the same words again.
  fill("status", [waiting || STATUS[phase], slow], (words) => words);
  const bar = typed("progress", HTMLProgressElement);
  const progress = answer === state.curves ? state.curves.value?.progress : undefined;
  if (progress === undefined) bar.removeAttribute("value");
  else bar.value = progress;
  bar.hidden = !isBusy;

  const [stop, onward] = [part("stop"), part("continue")];
  const hadFocus = [stop, onward].some((button) => button === document.activeElement);
  const isPaused = phase === "stopped" || phase === "out-of-time";
  stop.hidden = !isBusy || !isPicture;
  stop.onclick = () => update(() => answer.stop());
  onward.hidden = !(isPaused || phase === "lost" || answer.isSlow);
  onward.textContent = isPaused ? "Continue" : "Try again";
  onward.onclick = () => update(() => answer.again());
  if (hadFocus && document.activeElement?.matches("[hidden], body"))
    (stop.hidden ? onward : stop).focus();

  const error = refusal || (isBusy ? "" : answer.words);
  const isAstray = phase === "refused" && !refusal && !isPicture;
  part("problem").className = error ? "error" : "note";
  fill("problem", { error, notes, isAstray }, () => {
    if (!error) return notes.map((note) => rich(`${note} `));
    // An error may quote what was typed, which must stay as it is.
    return [
      ...unbroken(error),
      ...(isAstray ? [make("a", { href: "?" }, "Go to the first page")] : []),
    ];
  });
}

/**
 * Shows the command that gives the picture, and what it prints.
 * @param {{command: string, table: string} | undefined} shown
 */
export function drawNumbers(shown) {
  fill("command-line", shown?.command ?? "", unbroken);
  fill("numbers", shown?.table ?? "", (text) => [text]);
  typed("copy", HTMLButtonElement).disabled = !shown;
}

on("copy", "click", () => {
  const command = part("command-line");
  getSelection()?.selectAllChildren(command);
  // If the browser will not copy, the text is at least selected.
  navigator.clipboard?.writeText(command.textContent ?? "").catch(() => {});
});
