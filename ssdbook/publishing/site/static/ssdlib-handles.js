// A point of a picture that can be dragged. It knows no model: it goes to the nearest place that some frame has for it.
// `choose` is told the position of each control that the handle sets, and should then `offer` the handle again.
function ssdHandle(svg, choose) {
  const { width, height } = svg.viewBox.baseVal;
  const layer = Object.assign(document.createElement("div"), { className: "ssd-grips" });
  const handle = Object.assign(document.createElement("span"), { className: "ssd-handle ssd-untried", tabIndex: 0 });
  handle.setAttribute("role", "slider");
  handle.innerHTML = `<svg viewBox="-22 -22 44 44" aria-hidden="true"><circle class="ssd-halo" r="13"/><circle r="12"/>
    <path class="ssd-across" d="M-8.5 0l5-4v8zM8.5 0l-5-4v8z"/><path class="ssd-upright" d="M0-8.5l-4 5h8zM0 8.5l-4-5h8z"/></svg>`;
  layer.style.setProperty("--ssd-unit", `min(100cqw / ${width}, 100cqh / ${height})`);
  layer.append(handle);
  svg.parentNode.append(layer);
  let offered, held;

  const settings = () =>
    offered.texts.reduce((found, texts) => found.flatMap((start) => texts.map((_, k) => [...start, k])), [[]]);
  const moveOf = (from, to) => offered.placeOf(to).map((end, axis) => end - offered.placeOf(from)[axis]);
  const endsOf = (i) => [0, offered.texts[i].length - 1].map((end) => offered.chosen.with(i, end));
  // 0 if a control moves the handle mainly across, and 1 if mainly up and down.
  const axisOf = (i) =>
    Number(
      moveOf(...endsOf(i))
        .map(Math.abs)
        .reduce((across, down) => down > across),
    );

  function pick(chosen) {
    handle.classList.remove("ssd-untried");
    if (String(chosen) === String(offered.chosen)) return;
    choose(chosen);
    handle.dispatchEvent(new CustomEvent("ssd-dragged", { detail: chosen, bubbles: true }));
  }
  handle.addEventListener("ssd-drag", ({ detail }) => pick(detail)); // As from the speaker's window.

  function pointOf({ clientX, clientY }, box) {
    const unit = Math.min(box.width / width, box.height / height);
    return [
      (clientX - box.x - box.width / 2) / unit + width / 2,
      (clientY - box.y - box.height / 2) / unit + height / 2,
    ];
  }

  handle.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
    handle.focus({ preventScroll: true, focusVisible: false });
    // The handle keeps its distance from the finger, so that it does not jump when it is first touched.
    const box = svg.getBoundingClientRect();
    const offset = pointOf(event, box).map((at, axis) => at - offered.placeOf(offered.chosen)[axis]);
    held = { box, offset, settings: settings() };
    handle.classList.add("ssd-held");
    handle.dispatchEvent(new Event("ssd-taken", { bubbles: true }));
  });
  handle.addEventListener("pointermove", (event) => {
    if (!held) return;
    const [x, y] = pointOf(event, held.box).map((at, axis) => at - held.offset[axis]);
    const distance = (setting) => Math.hypot(offered.placeOf(setting)[0] - x, offered.placeOf(setting)[1] - y);
    pick(
      held.settings.reduce((best, setting) => (distance(setting) < distance(best) ? setting : best), offered.chosen),
    );
  });
  handle.addEventListener("lostpointercapture", () => {
    held = null;
    handle.classList.remove("ssd-held");
    handle.dispatchEvent(new Event("ssd-released", { bubbles: true }));
  });

  // An arrow moves the handle its own way. With one control, the two arrows across its path work too.
  handle.addEventListener("keydown", (event) => {
    const arrow = { ArrowRight: [0, 1], ArrowLeft: [0, -1], ArrowUp: [1, -1], ArrowDown: [1, 1] }[event.key];
    const end = { Home: 0, End: 1 }[event.key];
    if ((!arrow && end === undefined) || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // The theme would take an arrow to mean "turn the page".
    if (!arrow) return pick(offered.texts.map((texts) => end * (texts.length - 1)));
    const [axis, sign] = arrow;
    const along = offered.chosen.findIndex((_, i) => axisOf(i) === axis);
    const i = Math.max(along, 0);
    const move = along < 0 ? (axis ? -sign : sign) : sign * Math.sign(moveOf(...endsOf(i))[axis]);
    pick(offered.chosen.with(i, Math.max(0, Math.min(offered.chosen[i] + move, offered.texts[i].length - 1))));
  });

  return {
    isHeld: () => Boolean(held),
    // `texts` has the values of each control in words, and `chosen` their positions. With nothing to offer, it hides.
    offer(now) {
      handle.hidden = !now;
      if (!now) return;
      offered = now;
      const [x, y] = now.placeOf(now.chosen);
      handle.style.translate = `calc(${x - width / 2} * var(--ssd-unit)) calc(${y - height / 2} * var(--ssd-unit))`;
      const attributes = {
        "aria-label": now.label,
        "aria-valuemin": 0,
        "aria-valuemax": now.texts[0].length - 1,
        "aria-valuenow": now.chosen[0],
        "aria-valuetext": [...now.chosen.map((position, i) => now.texts[i][position]), now.words]
          .filter(Boolean)
          .join(". "),
        "data-way": now.chosen.length > 1 ? "both" : ["across", "upright"][axisOf(0)],
      };
      for (const [name, value] of Object.entries(attributes)) {
        if (handle.getAttribute(name) !== String(value)) handle.setAttribute(name, value);
      }
    },
  };
}
