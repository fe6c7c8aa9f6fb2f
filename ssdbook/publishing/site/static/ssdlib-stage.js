// The picture of a walk-through. It is given whole frames, changes only the marks that differ, and can glide to them.
function ssdStage(holder, pieces) {
  const NUMBER = /-?\d+(?:\.\d+)?/g;
  const PLACE = / (?:d|transform)="([^"]*)"/g;
  const marks = new Map();
  let gliding = null;
  holder.replaceChildren();

  // For each path and each label, where it is.
  const placesIn = (mark) =>
    [...mark.querySelectorAll("path, text")].map((element) => {
      const name = element.tagName === "path" ? "d" : "transform";
      return { element, name, text: element.getAttribute(name) };
    });

  // Most marks only move, and moving an element costs far less than making it again.
  function redraw(mark, svg) {
    const look = svg.replace(PLACE, "");
    if (look === mark.look) {
      const places = [...svg.matchAll(PLACE)];
      placesIn(mark.element).forEach(
        ({ element, name, text }, k) => text !== places[k][1] && element.setAttribute(name, places[k][1]),
      );
    } else {
      mark.element.innerHTML = svg;
    }
    mark.look = look;
  }

  // A mark glides only if it has the same outline before and after, with other numbers in it.
  function movesBetween(before, after) {
    const outline = (places) => places.map(({ text }) => text.replace(NUMBER, "#")).join();
    if (outline(before) !== outline(after)) return null;
    return after.map((place, k) => ({ ...place, from: before[k].text.match(NUMBER) }));
  }

  function place(moves, share) {
    for (const { element, name, text, from } of moves) {
      let k = 0;
      element.setAttribute(
        name,
        share >= 1 ? text : text.replace(NUMBER, (to) => (from[k++] * (1 - share) + to * share).toFixed(1)),
      );
    }
  }

  function finish() {
    if (!gliding) return;
    cancelAnimationFrame(gliding.request);
    place(gliding.moves, 1);
    gliding = null;
  }

  function glide(moves, { duration, ease }) {
    const start = performance.now();
    const advance = () => {
      const share = (performance.now() - start) / duration;
      if (share >= 1) return finish();
      place(moves, ease(share));
      gliding.request = requestAnimationFrame(advance);
    };
    gliding = { moves };
    advance();
  }

  // Without a `motion` the frame appears at once. With one that `fades`, marks that cannot glide fade in.
  function show(frame, motion) {
    finish();
    const keys = new Set(frame.map((index) => pieces[index][0]));
    for (const [key, { element }] of marks) {
      if (keys.has(key)) continue;
      element.remove();
      marks.delete(key);
    }
    const moves = [];
    let next = holder.firstChild;
    for (const index of frame) {
      const [key, part, svg] = pieces[index];
      if (!marks.has(key)) {
        const element = document.createElementNS(holder.namespaceURI, "g");
        element.setAttribute("aria-hidden", "true");
        if (part) element.dataset.part = part;
        marks.set(key, { element });
      }
      const mark = marks.get(key);
      if (mark.element === next) next = next.nextSibling;
      else holder.insertBefore(mark.element, next);
      if (mark.index === index) continue;
      const before = motion && part ? placesIn(mark.element) : [];
      redraw(mark, svg);
      mark.index = index;
      const own = before.length ? movesBetween(before, placesIn(mark.element)) : null;
      if (own) moves.push(...own);
      else if (motion?.fades) mark.element.animate({ opacity: 0, offset: 0 }, motion.duration * 0.6);
    }
    if (moves.length) glide(moves, motion);
  }

  return { show, finish };
}
