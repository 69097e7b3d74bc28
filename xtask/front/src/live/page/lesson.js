// One slide of a lesson: its words, its controls, and the ways to the other slides.

import { changed, href } from "./address.js";
import { code, fill, flat, make, paragraphs, part, picture, prose, rich } from "./dom.js";
import { memoryOf, placeOf } from "./slides.js";
import { go, remember, state } from "./state.js";
import { enlarge } from "./zoom.js";

/** @import { Claim, Experiment, Passage, Term } from "./messages.js" */
/** @import { Position } from "./slides.js" */

/** Words that do not fit their slide shrink, by so many percent at a time and down to so many. */
const [SHRINK, SMALLEST] = [3, 76];

/**
 * The picture of a slide that simulates nothing, if it has one.
 * @param {Position} position
 */
export function still({ lesson: { diagram, figure }, slide }) {
  if (slide.kind === "idea") return { svg: diagram, title: "The link as a block diagram" };
  if (slide.kind === "conclusion" && figure)
    return { svg: figure.svg, title: flat(figure.caption) };
}

/** @param {Position} position */
export function draw(position) {
  const { lesson, steps, step, stepNumber, slide, number, picture: query } = position;
  document.title = [...new Set([step.title, lesson.title])].map(flat).join(" · ");
  const guesses = steps.map(({ title }) => state.memory.get(memoryOf(lesson.name, title)));
  fill("steps", [lesson.name, stepNumber, guesses], () =>
    steps.map(({ title, sign }, index) => {
      const link = make(
        "a",
        { id: `step-${index}`, href: href(placeOf(lesson.name, index)) },
        sign,
      );
      link.classList.toggle("guessed", guesses[index] !== undefined);
      return Object.assign(link, {
        title: flat(title),
        ariaCurrent: index === stepNumber ? "step" : "false",
      });
    }),
  );
  const onward = position.next.get("lesson");
  const leaving = onward ? "Next lesson" : "Back to the course";
  const label =
    slide.kind === "question" ? "Just show me" : onward === lesson.name ? "Next" : leaving;
  Object.assign(part("next"), { href: href(position.next), textContent: label });
  part("previous").setAttribute("href", href(position.previous));
  part("count").textContent =
    step.slides.length > 1 ? `${number + 1} of ${step.slides.length}` : "";

  const isNew = fill("words", [lesson.name, stepNumber, number, guesses[stepNumber]], () => [
    make("p", { className: "hint" }, rich(stepNumber === 0 ? lesson.citation : lesson.title)),
    ...linkTerms(words(position, guesses[stepNumber]), lesson.terms),
  ]);
  const shown = still(position);
  fill("still", [lesson.name, shown?.title], () => {
    const button = make("button", {
      type: "button",
      className: "figure",
      onclick: () => enlarge("still"),
    });
    if (shown) button.append(picture(shown.svg, shown.title));
    return shown ? [button] : [];
  });
  const controls = slide.kind === "notice" || slide.kind === "why" ? slide.experiment.controls : [];
  fill("lesson-controls", [controls, String(query)], () =>
    controls.map((one) => control(one, query)),
  );
  part("in-form").setAttribute("href", query ? href(changed(query, { panel: "" })) : "?link=");
  if (!isNew) return;
  fit();
  for (const box of [part("words"), part("stage"), window]) box.scrollTo(0, 0);
  for (const folded of part("details").querySelectorAll("details")) folded.open = false;
  // The keyboard stays on Next or Back, and otherwise starts again at the top.
  if (document.activeElement === document.body) part("heading").focus({ preventScroll: true });
}

/** Makes the words fit their column, as nobody scrolls in a lecture. */
export function fit() {
  const box = part("words");
  for (let size = 100; size >= SMALLEST; size -= SHRINK) {
    box.style.fontSize = `${size}%`;
    if (box.scrollHeight <= box.clientHeight) return;
  }
  box.style.fontSize = "";
}

/**
 * @param {Position} position
 * @param {string | undefined} guess
 * @returns {HTMLElement[]}
 */
function words(position, guess) {
  const { lesson, step, slide } = position;
  const heading = (title = step.title) => make("h1", { id: "heading", tabIndex: -1 }, rich(title));
  const link = (/** @type {string | null | undefined} */ href, /** @type {string} */ text) =>
    href ? [make("p", {}, make("a", { href }, text))] : [];
  const derivation = link(lesson.derivation, "The manual derives the equations");
  switch (slide.kind) {
    case "idea":
      return [heading(), ...paragraphs(lesson.idea), ...derivation];
    case "question":
      return [heading(), ...question(position, slide.experiment, guess)];
    case "notice":
    case "why":
      return [heading(), ...answer(slide.experiment, slide.kind, slide.passage, guess)];
    case "conclusion": {
      const own = link(
        lesson.figure && `?${lesson.figure.query}`,
        "Lay your own curves over this figure",
      );
      return [heading(), ...paragraphs(lesson.conclusion), ...own, ...derivation];
    }
    case "claims":
      return [heading("What the paper claims, and what we find"), ...slide.claims.map(claim)];
    default: {
      const { task = "", command, query, answer = "" } = lesson.exercises[slide.number] ?? {};
      const start = query ? [make("a", { href: `?${query}` }, "Open it in the full form")] : [];
      return [
        heading(`Exercise ${slide.number + 1}`),
        ...paragraphs(task),
        ...(command ? [make("div", { className: "command" }, code(command), ...start)] : []),
        ...(slide.kind === "solution" ? [make("h2", {}, "Answer"), ...paragraphs(answer)] : []),
      ];
    }
  }
}

/**
 * @param {Position} position
 * @param {Experiment} experiment
 * @param {string | undefined} guess
 */
function question({ lesson, next }, { title, setup, question, guesses }, guess) {
  const choice = (/** @type {string} */ text) => {
    const onclick = () => {
      remember(memoryOf(lesson.name, title), text);
      go(next);
    };
    const ariaPressed = String(text === guess);
    return make("button", { type: "button", className: "guess", ariaPressed, onclick }, rich(text));
  };
  return [
    ...paragraphs(setup.map(({ text }) => text).join("")),
    make("p", { className: "question" }, prose(question)),
    make("div", { id: "guesses" }, ...guesses.map(choice)),
  ];
}

/**
 * The question, its answer, and the text of which the picture shows the `current` passage.
 * @param {Experiment} experiment
 * @param {"notice" | "why"} kind
 * @param {Passage} current
 * @param {string | undefined} guess
 */
function answer(experiment, kind, current, guess) {
  const { question, guesses, right_guess } = experiment;
  const right = guesses[right_guess];
  const missed = guess && guesses.includes(guess) ? `Not quite. You guessed “${guess}”. ` : "";
  const start = guess === right ? "Right: " : `${missed}The answer: `;
  const className = guess === right ? "right" : "";
  const isWhole = experiment[kind].length === 1;
  const passage = (/** @type {Passage} */ one) =>
    make(one === current && !isWhole ? "mark" : "span", {}, prose(one.text));
  return [
    make("p", { className: "question" }, prose(question)),
    make("p", { id: "verdict", className }, prose(`${start}${right}.`)),
    make("h2", {}, kind === "why" ? "Why" : "What to notice"),
    make("p", { id: "answer" }, ...experiment[kind].map(passage)),
  ];
}

/** @param {Claim} claim */
function claim({ statement, ours, verdict, mark, why }) {
  const judged = make("b", { className: `verdict ${verdict.replace(" ", "-")}` }, verdict);
  const found = make(
    "div",
    {},
    make("ul", {}, ...ours.map((line) => make("li", {}, prose(line)))),
    make("p", {}, judged, " ", prose(why)),
    ...(mark ? [make("p", { className: "hint" }, prose(mark))] : []),
  );
  return make("div", { className: "claim" }, make("blockquote", {}, prose(statement)), found);
}

/**
 * Links the first mention of each of the glossary's terms in the paragraphs among `parts`.
 * @param {HTMLElement[]} parts
 * @param {Term[]} terms
 */
function linkTerms(parts, terms) {
  const all = terms.flatMap((term) => term.names.map((name) => ({ name, term })));
  const linked = new Set();
  for (const { name, term } of all.sort((a, b) => b.name.length - a.name.length)) {
    // An abbreviation is spelt in capitals alone, and other words as a sentence has them.
    const isShort = /^.\P{Ll}/u.test(name);
    const escaped = name.replace(/[^\w ]/g, "\\$&");
    const pattern = new RegExp(`(?<![\\w-])${escaped}(?:e?s)?(?![\\w-])`, isShort ? "" : "i");
    for (const paragraph of parts.filter((one) => one.tagName === "P")) {
      const walker = document.createTreeWalker(paragraph, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node && !linked.has(term); node = walker.nextNode()) {
        const match = pattern.exec(node.textContent ?? "");
        if (!match || node.parentElement?.closest("a, code")) continue;
        const range = new Range();
        range.setStart(node, match.index);
        range.setEnd(node, match.index + match[0].length);
        range.surroundContents(
          make("a", { className: "term", href: term.address, title: term.meaning }),
        );
        linked.add(term);
      }
    }
  }
  return parts;
}

/**
 * A row of buttons. They are no radio buttons, which would keep the arrow keys for themselves.
 * @param {Experiment["controls"][number]} declared
 * @param {URLSearchParams | undefined} query
 */
function control({ flag, label, values }, query) {
  const now = query?.get(`--${flag}`) ?? "";
  const chosen = values.some(([value]) => value === now) ? [now] : now.split(",");
  const option = (/** @type {[string, string]} */ [value, text]) => {
    const onclick = () => go(changed(state.place, { [`--${flag}`]: value, hide: "" }));
    const [id, ariaPressed] = [`set-${flag}-${value}`, String(chosen.includes(value))];
    return make(
      "button",
      { type: "button", id, name: flag, value, ariaPressed, onclick },
      rich(text),
    );
  };
  return make(
    "fieldset",
    { className: "options" },
    make("legend", {}, rich(label)),
    ...values.map(option),
  );
}
