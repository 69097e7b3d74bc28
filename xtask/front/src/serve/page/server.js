// Asking the server. An answer is a stream of messages, one line of JSON each.

/** The server's word on what is wrong with the settings. */
export class Refusal extends Error {}

/** How long to wait when the server is busy, in milliseconds. */
const RETRY = 300;

/**
 * The messages of an answer, as they come. Aborting `signal` ends the run on the server.
 * @template Message
 * @param {string} path
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 * @param {(cause: string) => void} onBusy
 * @returns {AsyncGenerator<Message, void>}
 */
export async function* ask(path, query, signal, onBusy) {
  let response = await fetch(`${path}?${query}`, { signal });
  while (response.status === 503) {
    onBusy(await response.text());
    await new Promise((resume) => setTimeout(resume, RETRY));
    response = await fetch(`${path}?${query}`, { signal });
  }
  if (!response.ok || !response.body) throw new Refusal(await response.text());

  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      signal.throwIfAborted();
      const message = JSON.parse(line);
      if (message.error) throw new Refusal(message.error);
      yield message;
    }
  }
}
