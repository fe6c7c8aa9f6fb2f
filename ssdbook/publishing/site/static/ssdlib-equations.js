// MathJax 3 cannot break a line. So let a long equation wrap between its parts, and shrink one that still does not fit.
const ssdFitEquation = (() => {
  const SMALLEST = 0.72;
  const MARK_AFTER = 8; // Room for a full stop, in pixels.
  const lineOf = (span) => span.closest("p, li, dd, div");
  const width = (element) => element.getBoundingClientRect().width;
  // The places to break, from the best to the worst: a wide space, a relation, and a plus or minus.
  const BREAKS = [
    (part) =>
      part.previousElementSibling?.matches("mjx-mspace, mjx-mstyle:has(> mjx-mspace:only-child)") &&
      width(part.previousElementSibling) > 12,
    (part) => part.matches("mjx-mo[space='4']"),
    (part) => part.matches("mjx-mo[space='3']"),
  ];

  // Nested inline blocks: a block breaks inside only when it is too wide for a line of its own.
  function group(parts, starts, level) {
    if (level === BREAKS.length) return parts;
    const blocks = [];
    for (const part of parts) {
      if (!blocks.length || starts.get(part) === level) blocks.push([]);
      blocks.at(-1).push(part);
    }
    return blocks.map((members) => {
      const block = document.createElement("span");
      block.className = level === BREAKS.length - 1 ? "ssd-part ssd-whole" : "ssd-part";
      block.append(...group(members, starts, level + 1));
      return block;
    });
  }

  function allowBreaks(math) {
    if (math.querySelector(":scope > .ssd-part")) return;
    const parts = [...math.children];
    let depth = 0;
    const starts = new Map(
      parts.map((part) => {
        const level = depth > 0 ? -1 : BREAKS.findIndex((test) => test(part));
        if (part.matches("mjx-mo:has(> .mjx-c28, > .mjx-c5B)")) depth++;
        if (part.matches("mjx-mo:has(> .mjx-c29, > .mjx-c5D)")) depth--;
        return [part, level];
      }),
    );
    math.append(...group(parts, starts, 0));
  }

  // In a line of text, the parts wrap like words.
  function fitInLine(span) {
    const math = span.querySelector("mjx-math");
    const room = lineOf(span).clientWidth - MARK_AFTER;
    if (!math || room <= 0) return;
    math.classList.remove("ssd-broken");
    math.style.fontSize = "";
    if (width(math) <= room) return;
    allowBreaks(math);
    math.classList.add("ssd-broken");
    const widest = Math.max(...[...math.querySelectorAll(".ssd-whole")].map(width));
    if (widest > room) math.style.fontSize = `${(100 * room) / widest}%`;
  }

  return (box) => {
    if (box.matches("span")) return fitInLine(box);
    const holder = box.querySelector("mjx-container");
    const math = holder?.querySelector("mjx-math");
    if (!math || !holder.clientWidth) return;
    const over = () => holder.scrollWidth > holder.clientWidth;
    box.classList.remove("ssd-tight", "ssd-scrolls");
    math.classList.remove("ssd-broken");
    math.style.fontSize = "";
    holder.removeAttribute("tabindex");
    if (over()) box.classList.add("ssd-tight"); // The number moves to a line of its own.
    if (over()) {
      allowBreaks(math);
      math.classList.add("ssd-broken");
    }
    // Each try is laid out afresh, which is slow, so it goes straight to the size that should fit.
    for (let scale = 1; over() && scale > SMALLEST; ) {
      scale = Math.max(SMALLEST, (scale * holder.clientWidth) / holder.scrollWidth - 0.01);
      math.style.fontSize = `${100 * scale}%`;
    }
    if (over()) {
      box.classList.add("ssd-scrolls");
      holder.tabIndex = 0;
    }
  };
})();

// The theme lets the keyboard into a block of code that scrolls, but looks for such blocks only when the window is resized.
document.addEventListener(
  "click",
  (event) => event.target.closest(".admonition-title, summary") && dispatchEvent(new Event("resize")),
);

// A formula is fitted when its width changes, which also catches one that was folded away. This waits for all that are due.
const ssdFitted = (() => {
  const LONG = 16; // In letters of MathJax's. A shorter formula fits any line.
  const [boxesIn, widths, due] = [new Map(), new WeakMap(), new Set()];
  let fitting = null;

  function fitSoon(boxes) {
    for (const box of boxes) due.add(box);
    fitting ??= new Promise((resolve) => setTimeout(resolve))
      .then(() => ssdInSlices(due, (box) => due.delete(box) && ssdFitEquation(box)))
      .then(() => (fitting = null));
    return fitting;
  }

  const watcher = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (widths.get(target) !== contentRect.width) fitSoon(boxesIn.get(target));
      widths.set(target, contentRect.width);
    }
  });
  document.addEventListener("ssd-drawn", ({ target }) => {
    const box = target.closest("article .math");
    if (!box || (box.matches("span") && box.querySelectorAll("mjx-c").length < LONG)) return;
    const room = box.closest("p, li, dd, div");
    boxesIn.set(room, [...(boxesIn.get(room) ?? []), box]);
    if (widths.has(room)) fitSoon([box]);
    watcher.observe(room);
  });
  return async () => {
    await document.fonts.ready;
    await fitSoon([...boxesIn.values()].flat());
  };
})();
