// The page's address, which says all that is shown. Keys that begin with -- are flags.

/** @typedef {[flag: string, text: string][]} Flags */
/** @typedef {Record<string, string | string[]>} Changes An empty text or list removes its key. */

/** The keys that say which curves the form's command gives, besides its flags. */
export const SETTING = ["link", "command", "figure", "defaults"];
/** The keys that each part of the page knows, besides flags. */
const KEYS = {
  lesson: ["lesson", "step", "slide", "pass", "panel", "hide", "rate"],
  form: [...SETTING, "pin", "view", "at", "frame", "pass", "hide", "rate", "theory"],
  course: [],
};

/** @param {string} key */
export const isFlag = (key) => key.startsWith("--");

/**
 * The part of the page that `place` names.
 * @param {URLSearchParams} place
 * @returns {keyof KEYS}
 */
export function pageOf(place) {
  if (place.has("lesson")) return "lesson";
  const opensForm = ["link", "command", "figure", "pin"].some((key) => place.has(key));
  return opensForm || place.get("view") === "frame" || flags(place).length > 0 ? "form" : "course";
}

/**
 * The flags of `place`, and those of its other keys that are among `keys`.
 * @param {URLSearchParams} place
 * @param {string[]} keys
 */
export const only = (place, keys) =>
  new URLSearchParams([...place].filter(([key]) => isFlag(key) || keys.includes(key)));

/**
 * Reads an address, without the keys that others have added to it, as a mail program does.
 * @param {string} search
 */
export function read(search) {
  const place = new URLSearchParams(search);
  return only(place, KEYS[pageOf(place)]);
}

/**
 * The flags of `place`, without their dashes.
 * @param {URLSearchParams} place
 * @returns {Flags}
 */
export const flags = (place) =>
  [...place].filter(([key]) => isFlag(key)).map(([key, text]) => [key.slice(2), text]);

/**
 * A copy of `place` with `changes`, and with `next` in place of its flags.
 * @param {URLSearchParams} place
 * @param {Changes} changes
 * @param {Flags} [next]
 */
export function changed(place, changes, next) {
  const copy = new URLSearchParams([...place].filter(([key]) => !(next && isFlag(key))));
  for (const [flag, text] of next ?? []) copy.append(`--${flag}`, text);
  for (const [key, value] of Object.entries(changes)) {
    const [first, ...more] = [value].flat();
    if (first) copy.set(key, first);
    else copy.delete(key);
    for (const text of more) copy.append(key, text);
  }
  return copy;
}

/**
 * The whole number under `key`, brought within `least` and `most`. `last` stands for `most`.
 * @param {URLSearchParams} place
 * @param {string} key
 * @param {number} least
 * @param {number} most
 */
export function count(place, key, least, most) {
  const number = place.get(key) === "last" ? most : Math.round(Number(place.get(key))) || 0;
  return Math.max(Math.min(number, most), least);
}

/**
 * The address of `place`, with the marks of lists and ranges left readable.
 * @param {URLSearchParams | Record<string, string>} place
 */
export const href = (place) =>
  `?${new URLSearchParams(place).toString().replace(/%3A|%2C|%2F/g, decodeURIComponent)}`;
