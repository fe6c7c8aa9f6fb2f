// Does some work for each item, and lets the browser answer the reader every few milliseconds.
async function ssdInSlices(items, work) {
  const SLICE_MS = 12;
  let start = performance.now();
  for (const item of items) {
    await work(item);
    if (performance.now() - start < SLICE_MS) continue;
    // A message, since a timer in a hidden tab waits for a second.
    await new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    start = performance.now();
  }
}

// MathJax would draw a chapter's hundreds of formulas all at once, and a phone would freeze meanwhile.
// So those near the screen are drawn first, and then the rest, a few at a time, since a screen reader may go anywhere.
// The function that this gives draws those within one element at once.
const ssdDraw = (() => {
  const BLOCKS = ".ssd-walk, .ssd-question, .admonition, details, p, li, div.math";
  const LETTERS_TO_A_FRAME = 60; // Of TeX. The browser's laying out of a formula costs more than MathJax's work.
  const waiting = new Map(); // The formulas of each block that are not yet on the page.
  let page, found;
  const ready = new Promise((resolve) => (found = resolve));

  async function prepare(formula) {
    const { STATE } = MathJax._.core.MathItem;
    await MathJax._.mathjax.mathjax.handleRetriesFor(() => formula.convert(page, STATE.TYPESET));
  }

  // New letters need new styles, which is slow. So a batch is prepared whole before any of it is shown.
  async function draw(blocks) {
    const formulas = blocks.flatMap((block) => waiting.get(block) ?? []);
    if (!formulas.length) return;
    await ssdInSlices(formulas, prepare);
    page.addStyleSheet();
    let letters = 0;
    for (const formula of formulas) {
      if (letters + formula.math.length > LETTERS_TO_A_FRAME && !document.hidden) {
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        letters = 0;
      }
      if (formula.typesetRoot.isConnected) continue; // Another batch has drawn it meanwhile.
      letters += formula.math.length;
      formula.render(page);
      formula.typesetRoot.dispatchEvent(new Event("ssd-drawn", { bubbles: true }));
    }
    for (const block of blocks) waiting.delete(block);
  }

  function outermost(element) {
    const block = element.closest(BLOCKS);
    return block?.parentElement.closest(BLOCKS) ? outermost(block.parentElement) : (block ?? element);
  }

  async function pageReady() {
    page = MathJax.startup.document;
    const { em, ex, containerWidth, lineWidth, scale } = MathJax.getMetricsFor(
      document.querySelector("article") ?? document.body,
      false,
    );
    page.findMath({ elements: [...document.querySelectorAll(".math")] });
    page.addPageElements();
    for (const formula of page.math) {
      formula.setMetrics(em, ex, containerWidth, lineWidth, scale);
      const block = outermost(formula.start.node.parentElement);
      waiting.set(block, [...(waiting.get(block) ?? []), formula]);
    }
    found();
    if (!waiting.size) return;
    let watcher;
    await new Promise((resolve) => {
      watcher = new IntersectionObserver(
        (entries) => resolve(draw(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target))),
        { rootMargin: "150% 0px" },
      );
      for (const block of waiting.keys()) watcher.observe(block);
      if (document.hidden) resolve();
    });
    await draw([...waiting.keys()]);
    watcher.disconnect();
    await ssdFitted();
  }

  window.MathJax = { ...window.MathJax, startup: { pageReady } };
  return (element) => ready.then(() => draw([...waiting.keys()].filter((block) => element.contains(block))));
})();
