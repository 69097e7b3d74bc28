// Joins the menus and buttons to the settings, and the settings to the views.

import { asPin, flags, publish, reload, set, setFlags, settings } from "./address.js";
import { fillMenu, make, part, save, typed } from "./dom.js";
import { build, show } from "./form.js";
import { attempt, cancel, narrow, runCurves, runFrame, shown, step } from "./views.js";

/** @import { Flags } from "./address.js" */
/** @import { Declared } from "./form.js" */
/** @typedef {{label: string, is_exit: boolean, flags: Flags}} FigureCurve */
/**
 * @typedef {object} Form
 * @property {string} program
 * @property {string[]} links
 * @property {string} link
 * @property {string} about
 * @property {string} caveats
 * @property {boolean} has_exit
 * @property {Declared[]} parameters
 * @property {Declared[]} run_flags
 * @property {Flags} opening
 * @property {string} x
 * @property {{name: string, caption: string, curves: FigureCurve[]}[]} figures
 */

/** How long to wait for more typing, or for a slider to move on, in milliseconds. */
const [TYPING, SLIDING] = [250, 40];

/** @type {Form | undefined} */
let form;
let timer = 0;
/** The flag of the x axis. */
let axis = "";
/** The forms that are being fetched. A run would cancel that, and follows it anyway. */
let fetching = 0;

const isFrame = () => settings.get("view") === "frame";
const figure = () => form?.figures.find(({ name }) => name === settings.get("figure"));

/**
 * Fetches the form of the link that the settings name, and runs it.
 * @param {Flags} carried Flags to keep from an earlier form, if this one has such parameters.
 */
async function open(carried = []) {
  clearTimeout(timer);
  document.body.dataset.view = isFrame() ? "frame" : "curves";
  await attempt(async (messages) => {
    fetching += 1;
    try {
      for await (const message of /** @type {AsyncGenerator<Form, void>} */ (messages("form"))) {
        form = message;
      }
    } finally {
      fetching -= 1;
    }
    if (!form) return;
    set("link", form.link);
    if (flags().length === 0) setFlags(figure()?.curves[0]?.flags ?? form.opening);
    for (const [flag, text] of carried) {
      if (flag !== form.x && form.parameters.some((one) => one.flag === flag))
        set(`--${flag}`, text);
    }
    axis = settings.get("--x") ?? form.x;
    describe(form);
    build(form, onChange);
    run();
  });
}

/** @param {Form} form */
function describe({ program, links, link, about, caveats, has_exit, figures }) {
  document.title = `${link} · ${program}`;
  part("program").textContent = program;
  part("about").textContent = about;
  part("caveats").textContent = caveats;
  part("caveats-field").hidden = !caveats;
  fillMenu(
    "link",
    links.map((value) => ({ value, text: value })),
    link,
  );
  const commands = [
    { value: "", text: "error rates" },
    { value: "exit", text: "EXIT curve" },
  ];
  fillMenu(
    "command",
    commands.slice(0, has_exit ? 2 : 1),
    settings.get("command") === "exit" ? "exit" : "",
  );
  const starts = figures.map(({ name, caption }) => ({ value: name, text: caption }));
  fillMenu("figure", [{ value: "", text: "no figure" }, ...starts], figure()?.name ?? "");
  part("figure-field").hidden = figures.length === 0;
  const curves = figure()?.curves ?? [];
  const same = curves.findIndex((curve) => String(curve.flags) === String(flags()));
  fillMenu(
    "curve",
    curves.map(({ label }, index) => ({ value: String(index), text: label })),
    String(same),
  );
  part("curve-field").hidden = curves.length === 0;
}

function run() {
  if (fetching) return;
  clearTimeout(timer);
  publish("replaceState");
  document.body.dataset.view = isFrame() ? "frame" : "curves";
  typed(isFrame() ? "view-frame" : "view-curves", HTMLInputElement).checked = true;
  typed("frame", HTMLInputElement).value = settings.get("frame") ?? "";
  part("pins").replaceChildren(...settings.getAll("pin").map(pinEntry));
  void (isFrame() ? runFrame() : runCurves());
}

/** @param {number} delay */
function runSoon(delay) {
  if (fetching) return;
  cancel();
  clearTimeout(timer);
  timer = window.setTimeout(run, delay);
}

/**
 * @param {string} flag
 * @param {boolean} isTyping
 */
function onChange(flag, isTyping) {
  if (flag === "x" && form) {
    const next = settings.get("--x") ?? form.x;
    const usual = form.opening.find(([name]) => name === next)?.[1];
    set(`--${axis}`, "");
    set(`--${next}`, usual ?? form.parameters.find((one) => one.flag === next)?.sweep ?? "");
    axis = next;
    show();
  }
  runSoon(isTyping ? TYPING : SLIDING);
}

/**
 * Moves to other settings, as a step that the browser's Back button undoes.
 * @param {Record<string, string>} changes
 * @param {Flags} next No flags stand for the opening ones.
 * @param {Flags} carried
 */
function go(changes, next = [], carried = []) {
  for (const [key, text] of Object.entries({ at: "", pass: "", ...changes })) set(key, text);
  setFlags(next);
  publish("pushState");
  void open(carried);
}

/** @param {number} index */
function vary(index) {
  const curve = figure()?.curves[index];
  go({ command: curve?.is_exit ? "exit" : "" }, curve?.flags);
}

/** @param {string} pin */
function pinEntry(pin) {
  const kept = new URLSearchParams(pin);
  const [link, command] = [kept.get("link") ?? "", kept.get("command") ?? ""];
  const words = [command || "sim", link, ...flags(kept).map(([flag, text]) => `--${flag} ${text}`)];
  const edit = () =>
    go({ link, command, ...(link === form?.link ? {} : { figure: "" }) }, flags(kept));
  const remove = () => {
    settings.delete("pin", pin);
    run();
    part("pin").focus();
  };
  return make(
    "li",
    {},
    "Pinned",
    make("code", {}, words.join(" ")),
    make("button", { type: "button", onclick: edit }, "Load"),
    make("button", { type: "button", onclick: remove }, "Remove"),
  );
}

/**
 * @param {string} id
 * @param {"click" | "change" | "input"} event
 * @param {(value: string) => void} act
 */
function on(id, event, act) {
  const element = part(id);
  element.addEventListener(event, () => act("value" in element ? String(element.value) : ""));
}

/** @param {string} key */
const setting = (key) => (/** @type {string} */ text) => {
  set(key, text);
  run();
};

on("link", "change", (link) => go({ link, command: "", figure: "" }));
on("command", "change", (command) =>
  go(
    { command, figure: "" },
    [],
    flags().filter(([flag]) => flag !== axis && flag !== "x"),
  ),
);
on("figure", "change", (name) => {
  set("figure", name);
  if (name) vary(0);
  else go({}, flags());
});
on("curve", "change", (index) => vary(Number(index)));
on("reset", "click", () => go({ figure: "" }));
on("view-curves", "change", () => setting("view")(""));
on("view-frame", "change", () => setting("view")("frame"));
on("at", "change", setting("at"));
on("frame", "input", (text) => {
  set("frame", text);
  runSoon(TYPING);
});
on("pass", "input", () => step(0));
on("back", "click", () => step(-1));
on("forward", "click", () => step(1));
on("continue", "click", () => open());
on("pin", "click", () => {
  if (!settings.has("pin", asPin())) settings.append("pin", asPin());
  run();
});
on("save-csv", "click", () => save(`${form?.link}.csv`, shown.csv));
on("save-svg", "click", () => save(`${form?.link}${isFrame() ? "-frame" : ""}.svg`, shown.svg));
on("copy", "click", () => {
  const command = part("command-line");
  getSelection()?.selectAllChildren(command);
  // If the browser will not copy, the text is at least selected.
  navigator.clipboard.writeText(command.textContent ?? "").catch(() => {});
});
narrow.addEventListener("change", run);
addEventListener("popstate", () => {
  reload();
  void open();
});
void open();
