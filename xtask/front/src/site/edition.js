// Says so when the site has been published again since this page was made. The page may have come
// from the browser's cache, or have been open for hours; then the files it asks for may be gone.
{
  const own = document.currentScript?.dataset.edition;
  const [navigation] = performance.getEntriesByType("navigation");
  const isReloaded = navigation && "type" in navigation && navigation.type === "reload";
  const bar = document.createElement("div");
  let isTouched = false;

  /** Whether the server has another edition. If it does not answer, nothing is known. */
  const isOutdated = async () => {
    try {
      const response = await fetch(location.pathname, { cache: "no-cache" });
      const edition = (await response.text()).match(/ data-edition="(\w+)"/)?.[1];
      return edition !== undefined && edition !== own;
    } catch {
      return false;
    }
  };

  const offerReload = () => {
    if (bar.isConnected) return;
    const button = (/** @type {string} */ name, /** @type {() => void} */ onclick) => {
      const made = Object.assign(document.createElement("button"), { textContent: name, onclick });
      made.style.cssText = "margin-left: 0.6em; font: inherit";
      return made;
    };
    bar.id = "outdated";
    bar.role = "alert";
    // The style sheets may be among the files that have gone.
    bar.style.cssText =
      "position: fixed; inset: auto 0 0; z-index: 99; padding: 0.5em; text-align: center;" +
      "color: #1f2328; background: #ffe9a8; color-scheme: light";
    bar.replaceChildren(
      "The site has been published again, and this page is the old one. Parts of it may not load.",
      button("Reload", () => location.reload()),
      button("Later", () => bar.remove()),
    );
    document.body.append(bar);
  };

  /** @param {boolean} isStarting */
  const check = async (isStarting) => {
    if (!location.protocol.startsWith("http") || !(await isOutdated())) return;
    // A page that has only just opened has nothing to lose. It tries once: a cache on the way may
    // go on giving the old page.
    if (isStarting && !isTouched && !isReloaded) location.reload();
    else if (document.body) offerReload();
    else addEventListener("DOMContentLoaded", offerReload);
  };

  for (const type of ["pointerdown", "keydown"]) {
    addEventListener(type, () => (isTouched = true), { capture: true, once: true });
  }
  void check(true);
  document.addEventListener("visibilitychange", () => document.hidden || check(false));
  // This hears of each file that the page has asked for. Not every browser tells the status, and
  // there any file may be the one that has gone.
  new PerformanceObserver((list) => {
    const entries = /** @type {PerformanceResourceTiming[]} */ (list.getEntries());
    const failed = entries.filter(({ responseStatus }) => ![200, 304].includes(responseStatus));
    if (failed.some(({ name }) => /\/files\/\w{16}\//.test(name))) void check(false);
  }).observe({ type: "resource" });
  // Chromium tells that observer nothing of a worker whose script is missing.
  globalThis.Worker &&= class extends Worker {
    constructor(/** @type {ConstructorParameters<typeof Worker>} */ ...given) {
      super(...given);
      this.addEventListener("error", () => check(false));
    }
  };
}
