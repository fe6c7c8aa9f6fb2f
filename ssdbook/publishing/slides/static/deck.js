// Text that is too long for its slide is made smaller, but not below what the back row can read.
const SMALLEST = 24;

function fit(slide) {
  const widest = (holder) => holder.querySelector("mjx-math")?.offsetWidth || 1;
  for (let size = 36; size >= SMALLEST; size -= 2) {
    slide.style.fontSize = `${size}px`;
    for (const holder of slide.querySelectorAll("div.math")) {
      holder.style.fontSize = "";
      const share = holder.clientWidth / widest(holder);
      if (share < 1) holder.style.fontSize = `${Math.floor(parseFloat(getComputedStyle(holder).fontSize) * share)}px`;
    }
    if (slide.scrollHeight <= slide.clientHeight) break;
  }
}

const fitCurrent = () => fit(Reveal.getCurrentSlide());

// Each step of a walk-through after the first is a fragment, and the picture follows the last that has been shown.
function turned() {
  for (const walk of Reveal.getCurrentSlide().querySelectorAll(".ssd-walk")) {
    walk.dispatchEvent(new CustomEvent("ssd-turn", { detail: walk.querySelectorAll(".ssd-step.visible").length }));
  }
  fitCurrent();
}

Reveal.initialize({
  width: 1280, height: 720, margin: 0.03, maxScale: 4, display: "flex", center: false, hash: true,
  controlsLayout: "edges", transition: "none", slideNumber: "c/t", scrollActivationWidth: null, plugins: [RevealNotes],
}).then(async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  for (const event of ["slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(event, turned);
  turned();
  document.body.classList.add("ssd-deck-ready");
});

// The speaker's window has no MathJax, so the notes are best kept to words.
for (const form of document.querySelectorAll("form.ssd-question")) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Show the answer" });
  form.querySelector("button").after(button);
  button.addEventListener("click", () => {
    const right = form.querySelector(".ssd-reply[data-right='1']");
    form.elements.answer.value = right.dataset.number || [...form.querySelectorAll(".ssd-replies .ssd-reply")].indexOf(right);
    form.requestSubmit();
  });
}
document.addEventListener("submit", () => {
  document.activeElement.blur();
  fitCurrent();
});

// Left and right turn the slide, except in a number that is being typed, or a slider that the keyboard has reached.
document.addEventListener("keydown", (event) => {
  const step = { PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1 }[event.key];
  const inUse = event.key.startsWith("Arrow") && event.target.matches("[type=range], [type=text], .ssd-handle");
  if (!step || inUse || event.altKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  document.activeElement.blur();
  if (step > 0) Reveal.next();
  else Reveal.prev();
}, true);
// What was clicked gives the keys back to the deck.
document.addEventListener("pointerup", ({ target }) => target.closest("[type=range], .ssd-handle")?.blur());
document.addEventListener("click", ({ detail, target }) => {
  if (detail && target.closest("button, label:has([type=radio])")) setTimeout(() => document.activeElement.blur());
});
document.querySelectorAll(".ssd-controls, .ssd-panels").forEach((controls) => (controls.dataset.preventSwipe = ""));
