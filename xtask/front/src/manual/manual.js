// A tap on a figure fills the window with it, at no less than its own size. This is no module, so
// that it also runs in a page opened as a plain file.

addEventListener("click", (event) => {
  const dialog = document.querySelector("dialog");
  const box = dialog?.querySelector("div");
  const image = event.target instanceof Element && event.target.closest(".figure, dialog img");
  // With one of these keys the visitor asks for the file, in another tab.
  if (!dialog || !box || !image || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const small = image.querySelector("img");
  if (!small) return dialog.close();

  event.preventDefault();
  const large = Object.assign(new Image(), { src: small.src, alt: small.alt });
  large.style.minWidth = `${small.naturalWidth}px`;
  large.style.minHeight = `${small.naturalHeight}px`;
  box.replaceChildren(large);
  dialog.showModal();

  // What was under the finger comes to the middle.
  const { left, top, width, height } = small.getBoundingClientRect();
  box.scrollTo(
    ((event.clientX - left) / width) * box.scrollWidth - box.clientWidth / 2,
    ((event.clientY - top) / height) * box.scrollHeight - box.clientHeight / 2,
  );
});
