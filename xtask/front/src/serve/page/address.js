// The page's settings, which live in its address. Keys that begin with -- are flags.

/** @typedef {[flag: string, text: string][]} Flags */

export let settings = new URLSearchParams(location.search);

/** Reads the address again, after the browser has gone back or forward. */
export function reload() {
  settings = new URLSearchParams(location.search);
}

/**
 * Sets `key`, or removes it if `text` is empty.
 * @param {string} key
 * @param {string} text
 */
export function set(key, text) {
  if (text === "") settings.delete(key);
  else settings.set(key, text);
}

/**
 * @param {URLSearchParams} from
 * @returns {Flags}
 */
export function flags(from = settings) {
  return [...from]
    .filter(([key]) => key.startsWith("--"))
    .map(([key, text]) => [key.slice(2), text]);
}

/**
 * Replaces all flags.
 * @param {Flags} next
 */
export function setFlags(next) {
  for (const [flag] of flags()) settings.delete(`--${flag}`);
  for (const [flag, text] of next) settings.set(`--${flag}`, text);
}

/** The settings that decide the form's curves, as a pin keeps them. */
export function asPin() {
  const kept = [...settings].filter(([key]) => /^(--|link$|command$)/.test(key));
  return new URLSearchParams(kept).toString();
}

/**
 * Writes the settings into the address.
 * @param {"pushState" | "replaceState"} how
 */
export function publish(how) {
  history[how](null, "", `?${settings.toString().replace(/%3A|%2C|%2F/g, decodeURIComponent)}`);
}
