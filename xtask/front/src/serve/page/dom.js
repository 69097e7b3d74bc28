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
 * Gives a menu its entries, and chooses one.
 * @param {string} id
 * @param {{value: string, text: string}[]} entries
 * @param {string} chosen
 */
export function fillMenu(id, entries, chosen) {
  const menu = typed(id, HTMLSelectElement);
  // A menu cannot lower or raise text, as the figures' labels do.
  const flat = (/** @type {string} */ text) => text.replace(/[_^]\{([^}]*)\}/g, "$1");
  menu.replaceChildren(...entries.map(({ value, text }) => new Option(flat(text), value)));
  menu.value = chosen;
}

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
