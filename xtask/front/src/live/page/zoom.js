// One picture that fills the window.

import { on, part, showPicture, typed } from "./dom.js";
import { state, update } from "./state.js";

const dialog = typed("zoom", HTMLDialogElement);

/** @param {import("./state.js").Moment["zoom"]} zoom What to show; nothing closes it. */
export const enlarge = (zoom) => update(() => Object.assign(state.moment, { zoom }));

/** @param {{svg: string, title: string} | undefined} picture */
export function draw(picture) {
  if (!picture) return dialog.close();
  showPicture(typed("zoom-picture", HTMLImageElement), picture.svg, picture.title);
  part("zoom-title").textContent = picture.title;
  if (dialog.open) return;
  dialog.classList.remove("whole");
  dialog.showModal();
}

// The event comes late, when another picture may have been opened.
dialog.addEventListener("close", () => dialog.open || enlarge(undefined));
on("zoom-close", "click", () => enlarge(undefined));
// On a phone the picture is larger than the window, and a tap shows it whole.
on("zoom-picture", "click", () => dialog.classList.toggle("whole"));
