// Finding and making elements. Text only ever goes in as text, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function typed(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/** @param {string} id */
export const part = (id) => typed(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Calls `act` with the element's value on each such event.
 * @param {string} id
 * @param {"click" | "change" | "input"} event
 * @param {(value: string) => void} act
 */
export function on(id, event, act) {
  const element = part(id);
  element.addEventListener(event, () => act("value" in element ? String(element.value) : ""));
}

/** @type {WeakMap<Element, string>} What each element was last filled from. */
const sources = new WeakMap();

/**
 * Gives an element the children that are `made` from `source`, unless it has those already, and
 * tells whether they are new. The keyboard keeps its place, if that has an id.
 * @template Source
 * @param {string} id
 * @param {Source} source
 * @param {(source: Source) => (Node | string)[]} made
 */
export function fill(id, source, made) {
  const [element, text, focused] = [part(id), JSON.stringify(source), document.activeElement];
  if (sources.get(element) === text) return false;
  sources.set(element, text);
  element.replaceChildren(...made(source));
  if (focused?.id && !focused.isConnected) document.getElementById(focused.id)?.focus();
  return true;
}

/**
 * `text` as it is, but no line breaks within a flag.
 * @param {string} text
 */
export const unbroken = (text) =>
  text
    .split(/(--[\w-]+)/)
    .map((one, index) => (index % 2 ? make("span", { className: "flag" }, one) : one))
    .filter((one) => one !== "");

/**
 * What would be typed.
 * @param {string} text
 */
export const code = (text) => make("code", {}, ...unbroken(text));

/**
 * Text in which `_{..}` lowers, `^{..}` raises, and backticks enclose what would be typed.
 * @param {string} text
 */
export function rich(text) {
  const pieces = text.split(/([_^]\{[^}]*\}|`[^`]*`)/).flatMap((piece, index) => {
    if (index % 2 === 0) return unbroken(piece);
    if (piece.startsWith("`")) return code(piece.slice(1, -1));
    return make(piece.startsWith("_") ? "sub" : "sup", {}, piece.slice(2, -1));
  });
  return make("span", {}, ...pieces);
}

/**
 * The same where there can only be plain text, as in a menu.
 * @param {string} text
 */
export const flat = (text) => text.replace(/_\{([^}]*)\}/g, "$1").replace(/\^\{([^}]*)\}/g, "^$1");

/**
 * A lesson's text. No line breaks between a number and its unit, or within a short equation.
 * @param {string} text
 */
export const prose = (text) =>
  rich(text.replace(/(\d) (dB|%|bit)/g, "$1\u00a0$2").replace(/ ([=×±]) /g, "\u00a0$1\u00a0"));

/**
 * A paragraph for each part of `text` between empty lines.
 * @param {string} text
 */
export const paragraphs = (text) => text.split(/\n\s*\n/).map((one) => make("p", {}, prose(one)));

/**
 * @param {string[]} header
 * @param {string[][]} rows
 */
export function table(header, rows) {
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const line = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, rich(cell))));
  const body = make("tbody", {}, ...rows.map((row) => line("td", row)));
  return make("table", {}, make("thead", {}, line("th", header)), body);
}

/**
 * Gives a menu its entries, and chooses one.
 * @param {string} id
 * @param {{value: string, text: string}[]} entries
 * @param {string} chosen
 */
export function fillMenu(id, entries, chosen) {
  fill(id, entries, () => entries.map(({ value, text }) => new Option(flat(text), value)));
  const menu = typed(id, HTMLSelectElement);
  if (menu.value !== chosen) menu.value = chosen;
}

/**
 * Shows `svg` in `image`, or with none, hides it. As an image, an SVG can run and load nothing.
 * @param {HTMLImageElement} image
 * @param {string} svg
 * @param {string} alt
 */
export function showPicture(image, svg, alt) {
  if (svg && sources.get(image) !== svg)
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  sources.set(image, svg);
  return Object.assign(image, { alt, hidden: svg === "" });
}

/** @type {(svg: string, alt: string) => HTMLImageElement} */
export const picture = (svg, alt) => showPicture(new Image(), svg, alt);

/**
 * Hands `text` to the browser as a file to save.
 * @param {string} name
 * @param {string} text
 */
export function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
