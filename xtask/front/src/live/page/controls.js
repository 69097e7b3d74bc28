// A control for each flag of the full form, made from its declaration.

import { code, fill, flat, make, part, rich, unbroken } from "./dom.js";
import { state } from "./state.js";

/** @import { Declared, Offer } from "./messages.js" */
/** @typedef {(flag: string, typed: string, text: string, isTyping: boolean) => void} OnEdit */
/** @typedef {{flag: string, text: string, kind: "error" | "note"}} Remark */

/** @type {WeakMap<Element, (offer?: Offer, remark?: Remark) => void>} How to draw each control. */
const painters = new WeakMap();

/**
 * Shows the flags of the place in the controls that are `declared`.
 * @param {Declared[]} declared
 * @param {Offer[]} offers
 * @param {Remark[]} remarks
 * @param {OnEdit} onEdit Hears what was typed, and the flag's text, which is empty at its default.
 */
export function draw(declared, offers, remarks, onEdit) {
  for (const group of ["main", "more", "run"]) {
    const own = declared.filter((one) => one.group === group);
    fill(`${group}-controls`, own, () => own.map((one) => control(one, onEdit)));
    [...part(`${group}-controls`).children].forEach((row, index) => {
      const isOwn = (/** @type {{flag: string}} */ { flag }) => flag === own[index]?.flag;
      painters.get(row)?.(offers.find(isOwn), remarks.find(isOwn));
    });
  }
}

/**
 * @param {Declared} declared
 * @param {OnEdit} onEdit
 */
function control(declared, onEdit) {
  const { flag, name, help, allowed, choices } = declared;
  const [key, id] = [`--${flag}`, `flag-${flag}`];
  let { stops } = declared;
  const field =
    choices.length > 0
      ? make("select", { id })
      : make("input", {
          id,
          placeholder: declared.default,
          autocomplete: "off",
          spellcheck: false,
        });
  const slider = make("input", { type: "range", id: `slider-${flag}`, ariaLabel: flat(name) });
  const message = make("p", { id: `message-${flag}` });
  const reason = make("p", { id: `reason-${flag}`, className: "hint" });
  const range = allowed && choices.length === 0 ? ` It takes ${allowed}.` : "";
  const hint = make("p", { id: `hint-${flag}`, className: "hint", hidden: true });
  hint.append(code(key), ...unbroken(` ${help}${range}`));
  const explain = make("button", { type: "button", className: "explain" }, "?");
  Object.assign(explain, { ariaLabel: `Explain ${flat(name)}`, ariaExpanded: "false" });
  explain.onclick = () => {
    hint.hidden = !hint.hidden;
    explain.ariaExpanded = String(!hint.hidden);
  };
  field.setAttribute("aria-describedby", `${message.id} ${reason.id} ${hint.id}`);
  const label = make("label", { htmlFor: id, className: "name" }, rich(name));
  const row = make("div", { className: "control" }, label, explain, field, slider);
  row.append(message, reason, hint);

  /** @type {(typed: string, isTyping: boolean) => void} */
  const edit = (typed, isTyping) =>
    onEdit(flag, typed, typed.trim() === declared.default ? "" : typed.trim(), isTyping);
  field.oninput = () => edit(field.value, field instanceof HTMLInputElement);
  slider.oninput = () => edit(String(stops[slider.valueAsNumber]), false);

  painters.set(row, (offer, remark) => {
    const { place, moment } = state;
    const text = place.get(key) ?? declared.default;
    if (field instanceof HTMLSelectElement) {
      // An address may hold what no menu offers: a list, or a slip.
      const all = choices.some(([value]) => value === text) ? choices : [...choices, [text, text]];
      fill(id, all, () => all.map(([value, words = ""]) => new Option(flat(words), value)));
      const refused = new Map(offer?.refused);
      for (const option of field.options) {
        option.disabled = refused.has(option.value);
        option.title = flat(refused.get(option.value) ?? "");
      }
    }
    const value = moment.draft?.key === key ? moment.draft.text : text;
    if (field.value !== value) field.value = value;

    // Moving the stops under a slider that is being dragged would make it jump.
    if (!slider.matches(":active")) stops = offer?.stops ?? declared.stops;
    const distances = stops.map((stop) => Math.abs(stop - (Number(text) || 0)));
    slider.max = String(stops.length - 1);
    slider.value = String(distances.indexOf(Math.min(...distances)));
    slider.ariaValueText = text;
    slider.hidden = stops.length < 2 || /[,:]/.test(text);

    const idle = place.has(key) ? "" : (offer?.reason ?? "");
    field.disabled = slider.disabled = idle !== "";
    row.classList.toggle("idle", idle !== "");
    fill(reason.id, idle, () => (idle ? [rich(idle)] : []));

    // A folded control would change the curves, or say why not, unseen.
    const isNew = place.has(key) && !row.classList.contains("changed");
    const isTold = fill(message.id, remark?.text ?? "", unbroken) && remark;
    if (isTold || (isNew && declared.group === "more"))
      row.closest("details")?.setAttribute("open", "");
    row.classList.toggle("changed", place.has(key));
    message.className = remark?.kind ?? "note";
    field.ariaInvalid = String(remark?.kind === "error");
  });
  return row;
}
