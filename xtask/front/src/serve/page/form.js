// A control for each flag, made from its declaration.

import { set, settings } from "./address.js";
import { make, part } from "./dom.js";

/**
 * @typedef {object} Declared
 * @property {string} flag
 * @property {string} help
 * @property {string} allowed
 * @property {string} default
 * @property {string[]} choices
 * @property {number[]} stops Where its slider rests; empty if it has none.
 * @property {string} sweep What to type in when it becomes the x axis.
 */

/** @typedef {{show: () => void, tell: (text: string, kind: "error" | "note") => void}} Control */
/** @typedef {(flag: string, isTyping: boolean) => void} OnChange */

/** @type {Map<string, Control>} */
const controls = new Map();
let lastChanged = "";

/**
 * @param {{parameters: Declared[], run_flags: Declared[], x: string}} form
 * @param {OnChange} onChange
 */
export function build({ parameters, run_flags, x }, onChange) {
  controls.clear();
  lastChanged = "";
  /** @param {Declared[]} all */
  const made = (all) => all.map((declared) => control(declared, onChange));
  const isAxis = (/** @type {Declared} */ { flag }) => flag === x || flag === "x";
  const all = [...parameters, ...run_flags];
  part("parameters").replaceChildren(
    ...made([...all.filter(isAxis), ...parameters.filter((one) => !isAxis(one))]),
  );
  part("run-flags").replaceChildren(...made(run_flags.filter((one) => !isAxis(one))));
  show();
}

/** Makes every control show what the settings hold. */
export function show() {
  for (const one of controls.values()) one.show();
}

export function clearMessages() {
  for (const one of controls.values()) one.tell("", "note");
}

/**
 * Puts a message of the command line beside the control that it names. Of several, that is the
 * one changed last. A message that names none stands above the picture.
 * @param {string} text
 * @param {"error" | "note"} kind
 */
export function tell(text, kind) {
  const named = [...text.matchAll(/--([\w-]+)/g)].map((match) => match[1] ?? "");
  const blamed = kind === "error" && (named.length === 0 || named.includes(lastChanged));
  const flag = blamed ? lastChanged : named.find((one) => controls.has(one));
  const beside = controls.get(flag ?? "");
  beside?.tell(text, kind);
  // The control may be scrolled out of sight, so an error is always shown above the picture too.
  if (kind === "error" || !beside)
    Object.assign(part("problem"), { textContent: text, className: kind });
}

/**
 * @param {Declared} declared
 * @param {OnChange} onChange
 */
function control(declared, onChange) {
  const { flag, help, allowed, choices, stops } = declared;
  const [key, id] = [`--${flag}`, `flag-${flag}`];
  const options = [...new Set([declared.default, ...choices])].sort(
    (a, b) => choices.indexOf(a) - choices.indexOf(b),
  );
  const field =
    choices.length > 0
      ? make("select", { id }, ...options.map((choice) => new Option(choice || "default", choice)))
      : make("input", {
          id,
          placeholder: declared.default,
          autocomplete: "off",
          spellcheck: false,
        });
  const slider = make("input", {
    type: "range",
    id: `slider-${flag}`,
    max: String(stops.length - 1),
    ariaLabel: key,
  });
  const message = make("p", { id: `message-${flag}` });
  const range =
    allowed && ` [${choices.length > 0 ? "" : `${allowed}; `}default: ${declared.default}]`;
  const hint = make("p", { id: `hint-${flag}`, className: "hint" }, help + range);
  field.setAttribute("aria-describedby", `${message.id} ${hint.id}`);
  const row = make(
    "div",
    { className: "control" },
    make("label", { htmlFor: id }, key),
    field,
    slider,
    message,
    hint,
  );

  const text = () => settings.get(key) ?? declared.default;
  const follow = () => {
    const value = Number(text());
    const distances = stops.map((stop) => Math.abs(stop - (Number.isNaN(value) ? 0 : value)));
    slider.value = String(distances.indexOf(Math.min(...distances)));
    slider.ariaValueText = text();
    slider.hidden = stops.length < 2 || /[,:]/.test(text());
    row.classList.toggle("changed", settings.has(key));
  };
  /** @param {boolean} isTyping */
  const changed = (isTyping) => {
    set(key, field.value === declared.default ? "" : field.value.trim());
    lastChanged = flag;
    follow();
    onChange(flag, isTyping);
  };
  field.addEventListener("input", () => changed(field instanceof HTMLInputElement));
  slider.addEventListener("input", () => {
    field.value = String(stops[slider.valueAsNumber]);
    changed(false);
  });

  controls.set(flag, {
    show() {
      // An address may hold what no menu offers: a list, or a slip.
      if (field instanceof HTMLSelectElement && !options.includes(text())) {
        options.push(text());
        field.append(new Option(text(), text()));
      }
      field.value = text();
      follow();
    },
    tell(words, kind) {
      Object.assign(message, { textContent: words, className: kind });
      field.ariaInvalid = String(kind === "error");
    },
  });
  return row;
}
