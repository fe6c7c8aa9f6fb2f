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
const PRINTING = location.search.includes("print-pdf");

function showAnswer(form) {
  const right = form.querySelector(".ssd-reply[data-right='1']");
  form.elements.answer.value =
    right.dataset.number || [...form.querySelectorAll(".ssd-replies .ssd-reply")].indexOf(right);
  form.requestSubmit();
}

// A vote ends with an unseen fragment, so that the clicker shows its answer. A handout gives none away.
for (const form of PRINTING ? [] : document.querySelectorAll("form.ssd-question")) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Show the answer" });
  const cue = Object.assign(document.createElement("span"), { className: "fragment ssd-cue" });
  form.querySelector("button").after(button);
  form.append(cue);
  button.addEventListener("click", () => showAnswer(form));
  form.addEventListener("ssd-answered", () => cue.matches(".visible") || Reveal.nextFragment());
}

// Each step of a walk-through after the first is a fragment, and the picture follows the last that has been shown.
function turned() {
  const current = Reveal.getCurrentSlide();
  for (const slide of Reveal.getSlides()) slide.inert = slide !== current; // Or Tab would go to a hidden one.
  for (const walk of current.querySelectorAll(".ssd-walk")) {
    walk.dispatchEvent(new CustomEvent("ssd-turn", { detail: walk.querySelectorAll(".ssd-step.visible").length }));
  }
  for (const form of current.querySelectorAll("form.ssd-question")) {
    const [cued, answered] = [".ssd-cue.visible", ".ssd-verdict .ssd-reply"].map((part) => form.querySelector(part));
    if (cued && !answered) showAnswer(form);
    if (answered && !cued) {
      form.reset();
      form.dispatchEvent(new Event("input"));
    }
  }
  fitCurrent();
}

const laidOut = new Promise((resolve) => (PRINTING ? Reveal.on("pdf-ready", resolve) : resolve()));
Reveal.initialize({
  width: 1280,
  height: 720,
  margin: 0.03,
  maxScale: 4,
  display: "flex",
  center: false,
  hash: true,
  pdfMaxPagesPerSlide: 1,
  controlsLayout: "edges",
  transition: "none",
  slideNumber: "c/t",
  scrollActivationWidth: null,
  plugins: [RevealNotes],
}).then(async () => {
  await Promise.all([laidOut, MathJax.startup.promise]);
  await document.fonts.ready;
  if (PRINTING) {
    document.querySelectorAll(".pdf-page > section").forEach(fit);
  } else {
    for (const event of ["slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(event, turned);
    turned();
  }
  document.body.classList.add("ssd-deck-ready");
});

document.addEventListener("submit", () => {
  document.activeElement.blur();
  fitCurrent();
});

// Left and right turn the slide, except in a number that is being typed, or a slider that the keyboard has reached.
document.addEventListener(
  "keydown",
  (event) => {
    const step = { PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1 }[event.key];
    const typing = event.target.matches("[type=text]") && event.target.value;
    const inUse = event.key.startsWith("Arrow") && (typing || event.target.matches("[type=range], .ssd-handle"));
    if (!step || inUse || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement.blur();
    if (step > 0) Reveal.next();
    else Reveal.prev();
  },
  true,
);
// What was clicked gives the keys back to the deck.
document.addEventListener("pointerup", ({ target }) => target.closest("[type=range], .ssd-handle")?.blur());
document.addEventListener("click", ({ detail, target }) => {
  if (detail && target.closest("button, label:has([type=radio])")) setTimeout(() => document.activeElement.blur());
});
document.querySelectorAll(".ssd-controls, .ssd-panels").forEach((controls) => (controls.dataset.preventSwipe = ""));
