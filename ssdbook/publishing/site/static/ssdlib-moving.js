// Getting to a place: inside a folded section, on a page of the reference, or from a phone's drawer of contents.
(() => {
  function reachTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (target?.dataset.moved) location.replace(target.dataset.moved);
    const fold = target?.closest("details.ssd-optional");
    if (fold) {
      fold.open = true;
      target.scrollIntoView();
    }
  }
  addEventListener("DOMContentLoaded", reachTarget);
  addEventListener("hashchange", reachTarget);
  addEventListener("beforeprint", () => {
    document.querySelectorAll("details.ssd-optional").forEach((fold) => (fold.open = true));
  });

  document.addEventListener("click", ({ target }) => target.closest("dialog[open] a[href]")?.closest("dialog").close());

  // Code that is wider than the screen says so. A folded cell is measured when it opens.
  const watcher = new ResizeObserver((entries) => {
    for (const { target } of entries)
      target.parentElement.classList.toggle("ssd-wide", target.scrollWidth > target.clientWidth + 1);
  });
  document.querySelectorAll("article .highlight > pre").forEach((code) => watcher.observe(code));
})();
