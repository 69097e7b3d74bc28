// A lesson as a sequence of slides, and which of them an address names. Its steps are its idea, its
// experiments, its close with the paper's claims, and its exercises.

import { changed, count, flags } from "./address.js";

/** @import { Claim, Experiment, Lesson, Passage } from "./messages.js" */
/**
 * A slide's `picture` is an address of the full form. One that speaks of a `passage` shows the
 * text that this is a part of.
 * @typedef {{kind: "idea" | "conclusion", picture?: undefined}
 *   | {kind: "question", experiment: Experiment, picture: string}
 *   | {kind: "notice" | "why", experiment: Experiment, picture: string, passage: Passage}
 *   | {kind: "claims", claims: Claim[], picture?: undefined}
 *   | {kind: "task" | "solution", number: number, picture?: undefined}} Slide
 */
/** @typedef {{title: string, sign: string, slides: Slide[]}} Step The bar shows its `sign`. */

/** A slide of claims holds about so many lines, of so many characters. */
const [CLAIM_LINES, CLAIM_WIDTH] = [19, 70];

/** @param {Experiment} experiment */
function slidesOf(experiment) {
  const answer = /** @type {const} */ (["notice", "why"]).flatMap((kind) =>
    experiment[kind].flatMap((passage) =>
      passage.pictures.map((picture) => ({ kind, experiment, picture, passage })),
    ),
  );
  // Behind a question without a picture, that of the answer is worked out meanwhile.
  const own = experiment.asks_with_picture ? experiment.setup[0]?.pictures[0] : answer[0]?.picture;
  return /** @type {Slide[]} */ ([{ kind: "question", experiment, picture: own ?? "" }, ...answer]);
}

/** @param {Claim[]} all */
function claimSlides(all) {
  /** @type {{kind: "claims", claims: Claim[]}[]} */
  const slides = [];
  let room = 0;
  for (const claim of all) {
    const texts = [claim.verdict, claim.why, claim.mark, ...claim.ours];
    const lines = texts.reduce((sum, text) => sum + Math.ceil(text.length / CLAIM_WIDTH), 1);
    if (lines > room) {
      slides.push({ kind: "claims", claims: [] });
      room = CLAIM_LINES;
    }
    slides.at(-1)?.claims.push(claim);
    room -= lines;
  }
  return slides;
}

/**
 * @param {Lesson} lesson
 * @returns {Step[]}
 */
function stepsOf({ title, experiments, figure, claims, exercises }) {
  const tasks = exercises.flatMap((_, number) =>
    /** @type {const} */ (["task", "solution"]).map((kind) => ({ kind, number })),
  );
  /** @type {Step[]} */
  const steps = [
    { title, sign: "Idea", slides: [{ kind: "idea" }] },
    ...experiments.map((one, index) => ({
      title: one.title,
      sign: String(index + 1),
      slides: slidesOf(one),
    })),
    {
      title: figure ? "The paper's figure" : "What you have seen",
      sign: figure ? "Figure" : "Summary",
      slides: [{ kind: "conclusion" }, ...claimSlides(claims)],
    },
    { title: "Exercises", sign: "Exercises", slides: tasks },
  ];
  return steps.filter(({ slides }) => slides.length > 0);
}

/**
 * The address of a slide.
 * @param {string} lesson
 * @param {number | "last"} step
 * @param {number | "last"} slide
 */
export const placeOf = (lesson, step = 0, slide = 0) =>
  changed(new URLSearchParams({ lesson }), {
    step: String(step || ""),
    slide: String(slide || ""),
  });

/**
 * Where `place` stands in `lesson`, what it shows, and where Back and Next lead.
 * @param {Lesson} lesson
 * @param {URLSearchParams} place
 */
export function locate(lesson, place) {
  const { name, previous, next } = lesson;
  const steps = stepsOf(lesson);
  const stepNumber = count(place, "step", 0, steps.length - 1);
  const step = /** @type {Step} */ (steps[stepNumber]);

  // What a person has changed in the picture. With any of that, an address opens on the picture.
  const controls = lesson.experiments[stepNumber - 1]?.controls;
  const isOffered = (/** @type {string[]} */ [flag, text]) =>
    controls?.some((one) => one.flag === flag && one.values.some(([value]) => value === text));
  const keys = controls ? ["pass", "panel", "hide", "rate"].filter((key) => place.has(key)) : [];
  const choices = Object.fromEntries([
    ...flags(place)
      .filter(isOffered)
      .map(([flag, text]) => [`--${flag}`, text]),
    ...keys.map((key) => [key, place.getAll(key)]),
  ]);
  const least = Object.keys(choices).length > 0 ? 1 : 0;
  const number = count(place, "slide", least, step.slides.length - 1);
  const slide = /** @type {Slide} */ (step.slides[number]);

  const course = new URLSearchParams();
  const back = previous ? placeOf(previous, "last", "last") : course;
  const onward = next ? placeOf(next) : course;
  const stepBack = stepNumber > 0 ? placeOf(name, stepNumber - 1, "last") : back;
  const stepOn = steps[stepNumber + 1] ? placeOf(name, stepNumber + 1) : onward;
  return {
    lesson,
    steps,
    step,
    stepNumber,
    slide,
    number,
    /** `place`, as the page writes it. */
    place: changed(placeOf(name, stepNumber, number), choices),
    picture: slide.picture ? changed(new URLSearchParams(slide.picture), choices) : undefined,
    previous: number > 0 ? placeOf(name, stepNumber, number - 1) : stepBack,
    next: step.slides[number + 1] ? placeOf(name, stepNumber, number + 1) : stepOn,
  };
}

/** @typedef {ReturnType<typeof locate>} Position */

/**
 * The names under which the browser keeps a guess, and the slide at which a lesson was left.
 * @type {(lesson: string, experiment?: string) => string}
 */
export const memoryOf = (lesson, experiment) => [lesson, experiment ?? []].flat().join(": ");
