// After every change of the state: asks for what its address needs, and draws the whole page.

import { href, pageOf, read } from "./address.js";
import * as chart from "./chart.js";
import * as course from "./course.js";
import { fill, part } from "./dom.js";
import * as form from "./form.js";
import * as frame from "./frame.js";
import * as lesson from "./lesson.js";
import { locate, memoryOf, placeOf } from "./slides.js";
import { go, publish, remember, state, update, watch } from "./state.js";
import * as status from "./status.js";
import * as zoom from "./zoom.js";

/** How long the window must keep its size before the picture is drawn for it, in milliseconds. */
const RESIZING_MS = 200;
/** The keys of a presenter's clicker, and the way in which each leads. */
const DIRECTIONS = new Map([
  ["ArrowRight", 1],
  ["PageDown", 1],
  ["ArrowLeft", -1],
  ["PageUp", -1],
]);

/** What the state amounts to: the part of the page, the slide, and the picture's own address. */
function scene() {
  const { place } = state;
  const page = pageOf(place);
  const position = state.lesson.value && locate(state.lesson.value, place);
  const query = page === "form" ? place : position?.picture;
  const isFrame = query?.get("view") === "frame";
  const picture = isFrame ? state.frame : state.curves;
  return { page, position, query, isFrame, picture };
}

/** Cancels the requests that the address no longer needs, and makes those that it lacks. */
function ask() {
  state.course.want({ query: new URLSearchParams() });
  if (pageOf(state.place) === "course" && state.course.value?.opens_on_form)
    state.place = read("link=");
  const [page, name] = [pageOf(state.place), state.place.get("lesson") ?? ""];
  state.lesson.want(page === "lesson" && { query: placeOf(name) });
  state.form.want(page === "form" && form.request());
  form.settle();

  const { position, query, isFrame, picture } = scene();
  if (position) state.place = position.place;
  if (position && position.stepNumber > 0)
    remember(memoryOf(name), href(placeOf(name, position.stepNumber, position.number)));
  const canRun = query && (page === "lesson" || state.form.value?.refusal === "");
  const subject = position ? `${name} ${position.stepNumber}` : page;
  const delayMs = state.moment.draft?.key === "frame" ? state.moment.delayMs : 0;
  state.curves.want(canRun && !isFrame && { ...chart.request(query), subject });
  state.frame.want(canRun && isFrame && { ...frame.request(query), subject, delayMs });
  if (page === "form") form.settleFrame();
  chart.settle();
  // The first picture goes before the search for what each control can do.
  const hasBegun = picture.phase !== "loading" || state.offers.isCurrent;
  state.offers.want(page === "form" && canRun && hasBegun && form.offersRequest());
}

function draw() {
  const { page, position, query, isFrame, picture } = scene();
  const text = state[page];
  const still = position && lesson.still(position);
  const isAsking = position?.slide.kind === "question";
  const isVeiled =
    position?.slide.kind === "question" && !position.slide.experiment.asks_with_picture;
  const isBlank = page === "form" ? state.form.messages.length === 0 : !text.value;
  const view = query ? (isFrame ? "frame" : "curves") : still ? "still" : "words";
  const { summary, pass } = frame.shown(query ?? state.place);
  Object.assign(document.body.dataset, {
    page: isBlank ? "blank" : page,
    view: isBlank ? "blank" : view,
    slide: position?.slide.kind ?? "",
    veiled: isVeiled,
    stale: query !== undefined && !(picture.isCurrent && (!isFrame || pass)),
  });

  const { program, opens_on_form } = state.course.value ?? {};
  if (program) fill("program", program, () => [program]);
  part("to-course").hidden = opens_on_form === true;
  part("to-course").ariaCurrent = page === "course" ? "page" : "false";
  part("to-form").ariaCurrent = page === "form" ? "page" : "false";
  if (isBlank) document.title = program ?? "OFDM receivers, live";
  if (page === "course" && state.course.value) course.draw(state.course.value);
  if (position) lesson.draw(position);
  const notes = page === "form" ? form.draw() : [];
  if (query && isFrame) frame.draw(query);
  else chart.draw();
  part("legend").inert = isAsking;

  const refusal = state.form.value?.refusal ?? "";
  status.draw(query && text.phase === "done" && !refusal ? picture : text, refusal, notes);
  status.drawNumbers(picture.isCurrent ? (isFrame ? summary : state.curves.value) : undefined);
  const [enlarged, curves] = [state.moment.zoom, state.curves.messages.at(-1)];
  if (typeof enlarged === "number") zoom.draw(query && frame.enlarged(query, enlarged));
  else if (enlarged === "chart") zoom.draw(curves && { svg: curves.svg, title: "The chart" });
  else zoom.draw(enlarged && still);
}

// A link within the page keeps the points that have been computed.
addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || link?.download);
  if (!link || !isPlain || link.origin + link.pathname !== location.origin + location.pathname)
    return;
  event.preventDefault();
  go(read(link.search));
});

addEventListener("keydown", (event) => {
  const direction = DIRECTIONS.get(event.key);
  if (!direction || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (turn(direction, event)) event.preventDefault();
});

/**
 * Does what a clicker asks for, and tells whether there was anything to do.
 * @param {number} direction
 * @param {KeyboardEvent} event
 */
function turn(direction, { key, target }) {
  const { page, position, query, isFrame } = scene();
  const first = state.course.value?.lessons[0];
  if (position) {
    const isPanel = typeof state.moment.zoom === "number" && position.slide.kind !== "question";
    if (!(isPanel && query && frame.step(query, direction)))
      go(direction > 0 ? position.next : position.previous);
    return true;
  }
  if (page === "course" && first && direction > 0) {
    // Page Down first shows the rest of the list.
    const end = part("course").lastElementChild?.getBoundingClientRect().bottom ?? 0;
    if (key === "PageDown" && end > innerHeight) return false;
    go(placeOf(first.name));
    return true;
  }
  const isInField = target instanceof Element && target.matches("input, select");
  const isOwn =
    !isInField || key.startsWith("Page") || target.matches("[type=checkbox], #view-frame");
  return query !== undefined && isFrame && isOwn && frame.step(query, direction);
}

let [resizing, width] = [0, innerWidth];
addEventListener("resize", () => {
  // A phone's height changes with its keyboard and as it scrolls, which should restart nothing.
  if (innerWidth === width && matchMedia("(pointer: coarse)").matches) return;
  width = innerWidth;
  lesson.fit();
  clearTimeout(resizing);
  const { picture } = scene();
  const redraw = () => ["running", "done"].includes(picture.phase) && picture.again();
  resizing = window.setTimeout(() => update(redraw), RESIZING_MS);
});

part("unstarted").remove();
watch(() => {
  // What an answer settles may change the address, and so what is needed.
  for (let settled = ""; settled !== `?${state.place}`; ) {
    settled = `?${state.place}`;
    ask();
  }
  publish();
  draw();
});
