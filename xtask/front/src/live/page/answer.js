// The answer to one kind of request, which belongs to the last request of that kind alone.

import { lines, renew } from "./transport.js";

/**
 * How far an answer has come. It is `loading` until its first message. `refused` says that the
 * request is at fault, and `lost` that the server, the network or the browser is.
 * @typedef {"loading" | "running" | "done" | "out-of-time" | "stopped" | "refused" | "lost"} Phase
 */
/**
 * @typedef {object} Request
 * @property {URLSearchParams} query
 * @property {() => Record<string, string>} [more] Keys that are added when it is sent. A change
 *   in those alone does not ask again.
 * @property {string} [subject] An old answer is kept, to be shown faded, while this stays the same.
 * @property {number} [delayMs] How long to wait for more typing.
 */

/** After so many milliseconds without a message, the page says that it is waiting. */
const PATIENCE_MS = 5000;

/** @template Message */
export class Answer {
  /** @type {Phase} */
  phase = "loading";
  /** What it is waiting for, or why it has failed. */
  words = "";
  isSlow = false;
  /** @type {Message[]} Those so far, which may still be those of an earlier request. */
  messages = [];
  /** @type {Message[]} The last answer on this subject that was whole. */
  lastWhole = [];
  /** Whether `messages` answer the request that is wanted now. */
  isCurrent = false;

  /** @type {Request | undefined} */
  #request;
  /** @type {string | undefined} */
  #subject;
  /** The query that `messages` answer in full. */
  #answered = "";
  #running = new AbortController();
  #path;
  #onNews;
  #endOf;

  /**
   * @param {string} path
   * @param {() => void} onNews
   * @param {(messages: Message[]) => Phase} endOf The phase that these messages amount to.
   */
  constructor(path, onNews, endOf = () => "done") {
    this.#path = path;
    this.#onNews = onNews;
    this.#endOf = endOf;
  }

  /** The last message, if it answers the request that is wanted now. */
  get value() {
    return this.isCurrent ? this.messages.at(-1) : undefined;
  }

  /**
   * Says what is wanted now, if anything. An earlier request that differs is cancelled.
   * @param {Request | false | undefined} wanted
   */
  want(wanted) {
    const [earlier, request] = [this.#request, wanted || undefined];
    this.#request = request;
    if (String(earlier?.query) === String(request?.query) && earlier?.subject === request?.subject)
      return;
    if (request && request.subject !== this.#subject) {
      [this.#subject, this.#answered, this.messages, this.lastWhole] = [
        request.subject,
        "",
        [],
        [],
      ];
    }
    this.isCurrent = this.#answered === `?${request?.query}`;
    this.#enter(this.isCurrent ? "done" : "loading");
    if (request && !this.isCurrent) void this.#follow(request);
  }

  /**
   * Takes the answer for that of `query` too, which spells out what the request had left open.
   * @param {URLSearchParams} query
   */
  rename(query) {
    if (this.#request) this.#request = { ...this.#request, query };
    if (this.phase === "done") this.#answered = `?${query}`;
  }

  stop() {
    this.#enter("stopped");
  }

  /** Sends the request again. */
  again() {
    if (!this.#request) return;
    if (this.isSlow) renew();
    this.#enter("loading");
    void this.#follow({ ...this.#request, delayMs: 0 });
  }

  /**
   * Drops whatever is still to come.
   * @param {Phase} phase
   */
  #enter(phase, words = "") {
    this.#running.abort();
    this.#running = new AbortController();
    [this.phase, this.words, this.isSlow] = [phase, words, false];
  }

  /** @param {Request} request */
  async #follow({ query, more, delayMs }) {
    const { signal } = this.#running;
    // Even with no delay this lets the page be drawn first, as `more` may measure it.
    await (delayMs && new Promise((resume) => setTimeout(resume, delayMs)));
    if (signal.aborted) return;
    const asked = new URLSearchParams([...query, ...Object.entries(more?.() ?? {})]);
    const grumble = () => {
      this.isSlow = true;
      this.#onNews();
    };
    let timer = setTimeout(grumble, PATIENCE_MS);
    signal.addEventListener("abort", () => clearTimeout(timer));
    /** @type {Message[]} */
    const messages = [];
    for await (const message of parsed(lines(this.#path, asked, signal))) {
      if (signal.aborted) return;
      if (message.error) this.#enter("refused", message.error);
      else if (message.lost) this.#enter("lost", message.lost);
      else if (message.waiting) this.words = message.waiting;
      else {
        clearTimeout(timer);
        timer = setTimeout(grumble, PATIENCE_MS);
        // Each message on a chart replaces the one before.
        messages.splice(message.state ? 0 : messages.length, 1, message);
        Object.assign(this, { messages, isCurrent: true, isSlow: false, words: "" });
        this.phase = this.#endOf(messages);
        if (this.phase !== "running") this.#enter(this.phase);
        if (this.phase === "done") this.lastWhole = messages;
        this.#answered = this.phase === "done" ? `?${this.#request?.query}` : "";
      }
      this.#onNews();
      if (signal.aborted) return;
    }
  }
}

/**
 * The messages in `stream`. An answer that is whole has been left before the last one, which says
 * that it has broken off.
 * @param {AsyncGenerator<string, void>} stream
 */
async function* parsed(stream) {
  let lost = "The answer has broken off. Check the connection and the server, and try again.";
  try {
    for await (const line of stream) yield JSON.parse(line);
  } catch (error) {
    if (error instanceof SyntaxError) lost = "What came back is not the lab's answer. Try again.";
  }
  yield { lost };
}
