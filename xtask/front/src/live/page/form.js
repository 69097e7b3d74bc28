// The full form: its menus and buttons, and what they do to the address.

import { changed, flags, only, SETTING } from "./address.js";
import * as controls from "./controls.js";
import { code, fill, fillMenu, make, on, part, rich, save, typed } from "./dom.js";
import * as frame from "./frame.js";
import { go, state, update } from "./state.js";

/** @import { Changes, Flags } from "./address.js" */
/** @import { Request } from "./answer.js" */
/** @import { Remark } from "./controls.js" */

/** How long to wait for more typing, or for a slider to move on, in milliseconds. */
const [TYPING_MS, SLIDING_MS] = [300, 40];
const COMMANDS = [
  { value: "", text: "Error rates" },
  { value: "exit", text: "EXIT chart" },
];

const setting = () => only(state.place, SETTING);
const isFrame = () => state.place.get("view") === "frame";
const isExit = () => state.place.get("command") === "exit";
/** Names a link with a measure, which between them decide what controls there are. */
const subject = () => `${state.place.get("link")} ${isExit()}`;

/** The last form that came, if it is one of the link that the address names. */
function ofThisLink() {
  const form = state.form.messages.at(-1);
  return form?.link === state.place.get("link") ? form : undefined;
}

const figure = () => ofThisLink()?.figures.find(({ name }) => name === state.place.get("figure"));

/**
 * The request for the form, which makes the flags fit what has changed.
 * @returns {Request}
 */
export function request() {
  const { before, delayMs } = state.moment;
  const earlier = state.settings.get(subject());
  const more = () => ({
    ...(before && { before: String(before) }),
    ...(before && earlier && { earlier: String(earlier) }),
  });
  return { query: setting(), more, delayMs };
}

/**
 * The request for what each control can do.
 * @returns {Request}
 */
export const offersRequest = () => ({ query: setting(), subject: subject() });

/** Puts into the address what the form's answer has settled: the link, and flags that fit. */
export function settle() {
  const { form, moment } = state;
  if (!form.value) return;
  const { link, is_exit, flags: fitted, refusal } = form.value;
  const [command, defaults] = [is_exit ? "exit" : "", fitted.length > 0 ? "" : "yes"];
  state.place = changed(state.place, { link, command, defaults }, fitted);
  form.rename(setting());
  if (!refusal) state.settings.set(subject(), setting());
  if (!refusal || (moment.before?.get("command") === "exit") !== isExit())
    moment.before = undefined;
}

/** Likewise for the frame that was left to the program to choose. */
export function settleFrame() {
  const { summary, number } = frame.shown(state.place);
  if (!state.frame.isCurrent || !summary) return;
  const pass = state.place.has("pass") ? String(number) : "";
  state.place = changed(state.place, { at: String(summary.x), frame: summary.frame, pass });
  state.frame.rename(frame.request(state.place).query);
}

/** Draws the form, and gives the notes that belong to no control. */
export function draw() {
  const { place, form, offers, curves, course } = state;
  const own = ofThisLink();
  document.title = [place.get("link") || "The full form", course.value?.program ?? []]
    .flat()
    .join(" · ");
  fillMenu("link", form.messages.at(-1)?.links ?? [], place.get("link") ?? "");
  fillMenu("command", COMMANDS.slice(0, own?.has_exit || isExit() ? 2 : 1), isExit() ? "exit" : "");
  const starts = (own?.figures ?? []).map(({ name, caption }) => ({ value: name, text: caption }));
  fillMenu("figure", [{ value: "", text: "No figure" }, ...starts], figure()?.name ?? "");
  const varied = figure()?.curves ?? [];
  const labels = varied.map(({ label }, index) => ({ value: String(index), text: label }));
  const same = varied.findIndex((curve) => String(curve.flags) === String(flags(place)));
  fillMenu("curve", labels, String(same));
  part("choices").dataset.figures = varied.length > 0 ? "chosen" : String(starts.length > 0);
  part("about").textContent = own?.about ?? "";
  part("caveats").textContent = own?.caveats ?? "";
  fill("pins", place.getAll("pin"), (pins) => pins.map(pinEntry));

  // Controls of another link or measure, or of flags that are yet to come, would not be true.
  const isOpening = flags(place).length === 0 && !place.has("defaults");
  const declared = own?.is_exit === isExit() ? own.controls : [];
  typed("controls", HTMLFieldSetElement).disabled = isOpening;
  const remarks = (isFrame() ? [] : (curves.value?.notes ?? [])).map((text) =>
    remark(text, "note"),
  );
  if (form.value?.refusal) remarks.unshift(remark(form.value.refusal, "error"));
  // The last setting's offers stand in until the new ones are whole, so that nothing flickers.
  const hasFailed = form.value?.refusal || [form, offers].some(({ phase }) => phase === "lost");
  const known = [...(offers.isCurrent ? offers.messages : []), ...offers.lastWhole];
  controls.draw(declared, hasFailed ? [] : known, remarks, edit);
  document.body.dataset.offers = offers.phase === "done" ? "known" : "pending";

  drawBar();
  const loose = remarks.filter(({ flag, kind }) => !flag && kind === "note");
  return [...(form.value?.dropped ?? []), ...loose.map(({ text }) => text)];
}

/**
 * A message of the command line, for the control that it names. Of several, that is the one that
 * is being changed.
 * @param {string} text
 * @param {Remark["kind"]} kind
 * @returns {Remark}
 */
function remark(text, kind) {
  const named = [...text.matchAll(/--([\w-]+)/g)].map((match) => match[1] ?? "");
  const { place, moment } = state;
  const own =
    flags(place).findLast(([flag, text]) => moment.before?.has(`--${flag}`, text) === false)?.[0] ??
    "";
  const isBlamed = kind === "error" && (named.length === 0 || named.includes(own));
  const known = named.find((flag) => ofThisLink()?.controls.some((one) => one.flag === flag));
  return { flag: isBlamed ? own : (known ?? ""), text, kind };
}

/** The bar above the picture. What it saves or pins is what is shown, so that must be current. */
function drawBar() {
  const { place, moment, curves } = state;
  const { summary, pass } = frame.shown(place);
  typed(isFrame() ? "view-frame" : "view-curves", HTMLInputElement).checked = true;
  typed("theory", HTMLInputElement).checked = place.has("theory");
  part("theory-switch").hidden = isExit();
  fill("at-name", summary?.x_name ?? "Point", (name) => [rich(name)]);
  const points = (summary?.xs ?? []).map(String).map((value) => ({ value, text: value }));
  fillMenu("at", points, place.get("at") ?? "");
  const number = moment.draft?.key === "frame" ? moment.draft.text : (place.get("frame") ?? "0");
  if (typed("frame", HTMLInputElement).value !== number)
    typed("frame", HTMLInputElement).value = number;

  const svg = isFrame() ? state.frame.isCurrent && pass?.svg : curves.value?.svg;
  const name = `${place.get("link")}${isFrame() ? "-frame" : ""}`;
  for (const [kind, text] of Object.entries({ csv: curves.value?.csv, svg })) {
    const onclick = () => save(`${name}.${kind}`, text || "");
    Object.assign(part(`save-${kind}`), { disabled: !text, onclick });
  }
  const refusal = curves.value?.pin_refusal ?? "";
  // A disabled button would lose the keyboard's place.
  part("pin").ariaDisabled = String(!curves.value || refusal !== "");
  fill("pin-refusal", refusal, () => (refusal ? [refusal] : []));
}

/**
 * Changes the setting, whose other flags are then made to fit.
 * @param {Changes} changes
 * @param {import("./state.js").Moment} moment
 * @param {string} cause
 */
function adjust(changes, moment = {}, cause = "") {
  const before = state.moment.before ?? setting();
  const place = changed(state.place, changes);
  const defaults = flags(place).length > 0 ? "" : "yes";
  go(changed(place, { defaults }), { ...moment, before, isEdited: true }, cause);
}

/** @type {import("./controls.js").OnEdit} */
function edit(flag, typed, text, isTyping) {
  const key = `--${flag}`;
  adjust(
    { [key]: text },
    isTyping ? { draft: { key, text: typed }, delayMs: TYPING_MS } : { delayMs: SLIDING_MS },
    key,
  );
}

/** What belongs to one setting alone. A frame is then chosen anew. */
const afresh = () => ({ at: "", pass: "", hide: "", frame: isFrame() ? "auto" : "" });

/**
 * Starts on another setting.
 * @param {Changes} changes
 * @param {Flags} [next] Its flags, if they are not the opening ones.
 */
function start(changes, next) {
  const defaults = next?.length === 0 ? "yes" : "";
  go(changed(state.place, { ...afresh(), ...changes, defaults }, next ?? []));
}

/** @param {Changes} changes Of what is shown beside or in place of the form's curves. */
const show = (changes) => go(changed(state.place, changes), { before: state.moment.before });

/**
 * @param {string} name
 * @param {number} index
 */
function vary(name, index) {
  const curve = ofThisLink()?.figures.find((one) => one.name === name)?.curves[index];
  start({ figure: name, command: curve?.is_exit ? "exit" : "" }, curve?.flags);
}

/** @param {string} pin */
function pinEntry(pin) {
  const kept = new URLSearchParams(pin);
  const [link, command] = [kept.get("link") || "baseline", kept.get("command") ?? ""];
  const words = [command || "sim", link, ...flags(kept).map(([flag, text]) => `--${flag} ${text}`)];
  const load = () =>
    start({ link, command, ...(state.place.has("link", link) ? {} : { figure: "" }) }, flags(kept));
  const remove = () => {
    show({ pin: state.place.getAll("pin").filter((other) => other !== pin) });
    part("pin").focus();
  };
  return make(
    "li",
    {},
    "Pinned",
    code(words.join(" ")),
    make("button", { type: "button", onclick: load }, "Load"),
    make("button", { type: "button", onclick: remove }, "Remove"),
  );
}

/** Pins the form's curves, in the first colour that no other pin has. */
function pin() {
  if (!state.curves.value || state.curves.value.pin_refusal) return;
  const pins = state.place.getAll("pin");
  const taken = pins.map(
    (other, index) => new URLSearchParams(other).get("colour") ?? String(index),
  );
  let colour = 0;
  while (taken.includes(String(colour))) colour += 1;
  show({ pin: [...pins, `${only(state.place, ["link", "command"])}&colour=${colour}`] });
}

on("link", "change", (link) => start({ link, command: "", figure: "" }));
on("command", "change", (command) =>
  ofThisLink() ? adjust({ ...afresh(), command, figure: "" }) : start({ command, figure: "" }),
);
on("figure", "change", (name) => (name ? vary(name, 0) : show({ figure: "" })));
on("curve", "change", (index) => vary(state.place.get("figure") ?? "", Number(index)));
on("reset", "click", () => start({ figure: "" }));
on("view-curves", "change", () => show({ view: "", at: "", frame: "", pass: "" }));
on("view-frame", "change", () => show({ view: "frame", frame: "auto" }));
on("theory", "change", () => {
  // Where a setting has no formula, these notes are all that the switch brings.
  part("theory-field").setAttribute("open", "");
  show({ theory: state.place.has("theory") ? "" : "yes" });
});
on("at", "change", (at) => show({ at }));
on("frame", "input", (text) => {
  const moment = { before: state.moment.before, draft: { key: "frame", text }, delayMs: TYPING_MS };
  go(changed(state.place, { frame: text.trim() }), moment, "frame");
});
on("pin", "click", pin);
// A field that is left shows its flag as it is in force: an emptied one, its default.
addEventListener("change", () => update(() => Object.assign(state.moment, { draft: undefined })));
