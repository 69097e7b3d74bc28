// The list of lessons, with how far each has come.

import { href } from "./address.js";
import { fill, make, paragraphs, rich } from "./dom.js";
import { memoryOf, placeOf } from "./slides.js";
import { remember, state, update } from "./state.js";

/** @import { Course } from "./messages.js" */

const TITLE = "OFDM receivers that iterate";
const INTRODUCTION = `An OFDM receiver does better when its detector and its decoder take turns, \
and tell each other what they have learnt. The first lesson shows why, and needs one course in \
digital communications. Each of the others follows one research paper to its result.

Every curve is simulated while you watch. Guess first, then look.`;

/** @param {Course} course */
export function draw({ lessons, program }) {
  document.title = `${TITLE} · ${program}`;
  const onclick = () => update(() => [...state.memory.keys()].map((name) => remember(name)));
  const forget = make(
    "button",
    { type: "button", id: "forget", onclick },
    "Forget my guesses and progress",
  );
  fill("course", [...state.memory], () => [
    make("h1", {}, TITLE),
    ...paragraphs(INTRODUCTION),
    make("ol", {}, ...lessons.map(card)),
    ...(state.memory.size > 0 ? [forget] : []),
  ]);
}

/** @param {Course["lessons"][number]} entry */
function card({ name, title, citation, experiments }) {
  const item = make(
    "li",
    {},
    make("h2", {}, make("a", { href: href(placeOf(name)) }, rich(title))),
    make("p", {}, rich(experiments.join(" · "))),
    make("p", { className: "hint" }, citation),
  );
  const reached = state.memory.get(memoryOf(name));
  if (!reached) return item;
  const guessed = experiments.filter((one) => state.memory.has(memoryOf(name, one))).length;
  const link = make("a", { href: href(new URLSearchParams(reached)) }, "Go on where you left off");
  item.append(
    make("p", { className: "reached" }, link, ` · ${guessed} of ${experiments.length} guessed`),
  );
  return item;
}
