// The chart: its picture, the values under the pointer, its legend and its gains.

import { changed, only } from "./address.js";
import {
  fill,
  fillMenu,
  flat,
  make,
  on,
  part,
  picture,
  rich,
  showPicture,
  table,
  typed,
} from "./dom.js";
import { go, state } from "./state.js";
import { enlarge } from "./zoom.js";

/** @import { Request } from "./answer.js" */

const RATES = ["1e-1", "3e-2", "1e-2", "3e-3", "1e-3", "3e-4", "1e-4", "1e-5"];
/** The size of a picture's tick labels, in its own pixels. They are shown as large as the text. */
const TICK_FONT = 14;
/** A point answers to a pointer within this many pixels. */
const REACH = 40;

/**
 * The request for the curves of `query`, drawn for the room that the picture has.
 * @param {URLSearchParams} query
 * @returns {Request}
 */
export function request(query) {
  const more = () => {
    const plot = part("plot");
    const zoom = Number.parseFloat(getComputedStyle(plot).fontSize) / TICK_FONT;
    const side = (/** @type {number} */ pixels) => String(Math.round(pixels / zoom));
    return { width: side(plot.clientWidth), height: side(plot.clientHeight) };
  };
  const keys = ["link", "command", "figure", "pin", "hide", "rate", "theory"];
  return { query: only(query, keys), more };
}

/** Forgets hidden curves that are gone, and shows all again if a change has left none to see. */
export function settle() {
  const { curves, place, moment } = state;
  if (curves.value?.state !== "done" || !place.has("hide")) return;
  const labels = curves.value.screen.legend.filter((it) => it.is_curve).map((it) => it.label);
  const hidden = place.getAll("hide").filter((label) => labels.includes(label));
  const isEmpty = labels.every((label) => hidden.includes(label) || label.startsWith("pinned"));
  const hide = isEmpty && moment.isEdited ? [] : hidden;
  if (hide.length < place.getAll("hide").length) state.place = changed(place, { hide });
}

export function draw() {
  const { curves, place } = state;
  const shown = curves.messages.at(-1);
  const { title = "", gains = null, screen } = shown ?? {};
  fill("chart-title", title, () => [rich(title)]);
  part("enlarge").hidden = !shown;
  const alt = `${flat(title)}. Its numbers follow.`;
  showPicture(typed("picture", HTMLImageElement), screen?.svg ?? "", alt);
  if (!curves.isCurrent) part("tip").hidden = true;

  fill("legend", screen?.legend ?? [], (legend) =>
    legend.map(({ label, sample, is_curve }) => {
      const sign = [picture(sample, ""), rich(label)];
      if (!is_curve) return make("span", { className: "hint" }, ...sign);
      const box = make("input", { type: "checkbox", id: `show-${encodeURI(label)}`, name: label });
      box.onchange = () => {
        const others = state.place.getAll("hide").filter((other) => other !== label);
        choose({ hide: box.checked ? others : [...others, label] });
      };
      return make("label", {}, box, ...sign);
    }),
  );
  for (const box of part("legend").querySelectorAll("input")) {
    box.checked = !place.has("hide", box.name);
  }

  const rate = place.get("rate") ?? "1e-3";
  const rates = [...new Set([...RATES, rate])].map((value) => ({ value, text: value }));
  fillMenu("rate", rates, rate);
  const notes = shown?.theory_notes ?? [];
  part("theory-field").hidden = notes.length === 0;
  fill("theory-notes", notes, () => notes.map((note) => make("li", {}, rich(note))));
  part("gains-field").hidden = !gains;
  fill("gains", gains, () =>
    gains ? [make("p", {}, rich(gains.caption)), table(gains.header, gains.rows)] : [],
  );
}

/** @param {import("./address.js").Changes} changes Of how the curves are shown, and no more. */
const choose = (changes) => go(changed(state.place, changes), { before: state.moment.before });

/** @param {PointerEvent} event */
function point({ clientX, clientY }) {
  const [picture, tip] = [typed("picture", HTMLImageElement), part("tip")];
  const box = picture.getBoundingClientRect();
  // The picture keeps its shape, so it may not fill its box.
  const zoom = Math.min(box.width / picture.naturalWidth, box.height / picture.naturalHeight);
  const [width, height] = [zoom * picture.naturalWidth, zoom * picture.naturalHeight];
  const placed = (state.curves.value?.screen.spots ?? []).map(({ x, y, text }) => {
    const [left, top] = [(box.width - width) / 2 + x * width, y * height];
    return { left, top, text, distance: Math.hypot(box.x + left - clientX, box.y + top - clientY) };
  });
  const [nearest] = placed.sort((a, b) => a.distance - b.distance);
  tip.hidden = !nearest || nearest.distance > REACH;
  if (!nearest) return;
  tip.replaceChildren(rich(nearest.text));
  const left = Math.min(nearest.left - tip.offsetWidth / 2, box.width - tip.offsetWidth);
  const above = nearest.top - tip.offsetHeight - 10;
  tip.style.translate = `${Math.max(left, 0)}px ${above < 0 ? nearest.top + 14 : above}px`;
}

on("rate", "change", (rate) => choose({ rate }));
on("enlarge", "click", () => enlarge("chart"));
part("plot").addEventListener("pointermove", point);
part("plot").addEventListener("pointerdown", point);
part("plot").addEventListener("pointerleave", ({ pointerType }) => {
  // A finger leaves as soon as it is lifted, and its value should stay.
  if (pointerType === "mouse") part("tip").hidden = true;
});
