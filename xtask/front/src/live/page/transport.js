// Asking the program that serves this page. An answer is a stream of lines of JSON. The static
// site has another file under this name, which asks workers in the browser instead.

/** How long to wait when the server is busy, in milliseconds. */
const RETRY_MS = 500;
const BUSY = "The server is busy, and the page keeps asking…";
const LOST = "The server does not answer. If it has been stopped, start it and try again.";

/**
 * The messages of an answer, as they come. Aborting `signal` ends the run on the server.
 * @param {string} path
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<string, void>}
 */
export async function* lines(path, query, signal) {
  const ask = () => fetch(`${path}?${query}`, { signal }).catch(() => undefined);
  let response = await ask();
  while (response?.status === 503) {
    yield JSON.stringify({ waiting: BUSY });
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
    response = await ask();
  }
  if (!response?.ok || !response.body) {
    // The program gives its reason as plain text, and a proxy may give a whole page.
    const isPlain = response?.headers.get("Content-Type")?.startsWith("text/plain");
    const cause = isPlain ? `: ${await response?.text()}` : ".";
    const lost = response ? `The server has answered with error ${response.status}${cause}` : LOST;
    yield JSON.stringify({ lost });
    return;
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const whole = (rest + chunk.value).split("\n");
    rest = whole.pop() ?? "";
    yield* whole;
  }
}

/** Gives up what has stalled. Here that is a request, which its own signal ends. */
export function renew() {}
