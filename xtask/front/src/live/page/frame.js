// One frame from the inside, pass by pass.

import { changed, count, only } from "./address.js";
import { fill, make, on, part, showPicture, typed } from "./dom.js";
import { go, state } from "./state.js";
import { enlarge } from "./zoom.js";

/** @import { Request } from "./answer.js" */
/** @import { Pass, Summary } from "./messages.js" */

/** Below this width in pixels the panels stand one under the other. */
const NARROW = 600;

/**
 * The request for the frame of `query`. One answer has all its passes and panels.
 * @param {URLSearchParams} query
 * @returns {Request}
 */
export const request = (query) => ({
  query: only(query, ["link", "command", "at", "frame"]),
  more: () => ({ narrow: String(part("stage").clientWidth < NARROW) }),
});

/**
 * The frame as far as it has come, at the pass that `query` names.
 * @param {URLSearchParams} query
 */
export function shown(query) {
  const [summary, ...passes] = /** @type {[Summary?, ...Pass[]]} */ (state.frame.messages);
  const number = count(query, "pass", 1, summary?.rows.length ?? 1);
  return { summary, number, pass: passes[number - 1] };
}

/**
 * Moves on by `steps` passes from that of `query`, and tells whether there is such a pass.
 * @param {URLSearchParams} query
 * @param {number} steps
 */
export function step(query, steps) {
  const { summary, number } = shown(query);
  if (!summary?.rows[number + steps - 1]) return false;
  const { before, zoom } = state.moment;
  go(changed(state.place, { pass: String(number + steps) }), { before, zoom }, "pass");
  return true;
}

/**
 * Shows the panels whose titles begin as one in the list under `panel` does, or else all.
 * @param {URLSearchParams} query
 */
export function draw(query) {
  const { summary, number, pass } = shown(query);
  const rows = summary?.rows ?? [];
  fill("passes", rows, () =>
    rows.map(([pass, errors]) =>
      make(
        "button",
        { type: "button" },
        make("small", {}, `Pass ${pass} `),
        make("b", {}, `${errors} wrong`),
      ),
    ),
  );
  part("passes")
    .querySelectorAll("button")
    .forEach((button, index) => {
      button.ariaCurrent = String(index + 1 === number);
      button.onclick = () => step(query, index + 1 - number);
    });
  part("back").onclick = () => step(query, -1);
  part("forward").onclick = () => step(query, 1);
  part("back").hidden = part("forward").hidden = rows.length < 2;

  // Until this pass has come, the panels of the last one stay, faded.
  if (summary && !pass) return;
  const all = (pass?.panels ?? []).map((panel, index) => ({ ...panel, index }));
  const named = (query.get("panel")?.split(",") ?? []).flatMap((start) =>
    all.filter(({ title }) => title.toLowerCase().startsWith(start.toLowerCase())),
  );
  const panels = named.length > 0 ? named : all;
  part("frame-view").dataset.panels = named.length > 0 ? "some" : "all";
  const columns = named.reduce((sum, { span }) => sum + (span < 3 ? span : 0), 0);
  part("panels").style.setProperty("--columns", String(columns || 1));
  typed("all-panels", HTMLInputElement).checked = query.get("panel") === "all";
  // The buttons stay from pass to pass, so that the keyboard keeps its place.
  const places = panels.map(({ index, span }) => ({ index, span }));
  fill("panels", places, () =>
    places.map(({ index, span }) => {
      const onclick = () => enlarge(index);
      return make(
        "button",
        { type: "button", className: `figure span-${span}`, onclick },
        new Image(),
      );
    }),
  );
  part("panels")
    .querySelectorAll("img")
    .forEach((image, index) => {
      showPicture(image, panels[index]?.svg ?? "", panels[index]?.title ?? "");
    });
}

/**
 * The panel `index` of the pass that is shown, for the whole window.
 * @param {URLSearchParams} query
 * @param {number} index
 */
export function enlarged(query, index) {
  const { summary, number, pass } = shown(query);
  const errors = summary?.rows[number - 1]?.[1];
  const title = `Pass ${number}: ${errors} wrong ${errors === "1" ? "bit" : "bits"}`;
  return { svg: pass?.panels[index]?.svg ?? "", title };
}

on("all-panels", "change", () => {
  go(changed(state.place, { panel: state.place.has("panel") ? "" : "all" }));
});
