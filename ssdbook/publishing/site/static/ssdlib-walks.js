// A walk-through's picture follows the step that is being read. Its script of frames, fetched when it is near, calls ssdWalk.
const ssdWalk = (() => {
  const LIVE = matchMedia("screen and (scripting: enabled)"); // Otherwise the style sheet shows a picture with each step.
  const CALM = matchMedia("(prefers-reduced-motion: reduce)");
  const TURN = { duration: 750, ease: (share) => share * share * (3 - 2 * share), fades: true };
  const TICK = { duration: 350, ease: (share) => share };
  const READING_LINE = 0.5; // How far down the room that the picture leaves a step must come, to be the current one.
  const starters = new Map();
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // A chapter's formulas are slow to paint. While a walk-through is being read, the browser may skip the other sections.
  function restOthers() {
    const reading = document.querySelector(".ssd-near");
    document.body.classList.toggle("ssd-walking", Boolean(reading));
    for (const section of document.querySelectorAll("article section section")) {
      section.classList.toggle("ssd-resting", Boolean(reading) && !section.querySelector(".ssd-near"));
    }
  }

  function start(walk, terms, { pieces, numbers, steps }) {
    const [demo, holder] = [".ssd-demo", ".ssd-frame"].map((part) => walk.querySelector(part));
    const texts = [...walk.querySelectorAll(".ssd-step")];
    const stage = ssdStage(holder, pieces);
    const chosen = new Map(); // Where the reader has left each thing that can be dragged.
    let [current, time, playing, inView, clock, settling] = [null, 0, !CALM.matches, false];

    const positionIn = (step) => chosen.get(step.drag?.name) ?? step.start;
    const frameOf = (k) => steps[k].frames[positionIn(steps[k])][k === current ? time : steps[k].time];
    const sentenceOf = (k) => steps[k].alt.replace(/\{(\w+)\}/g, (_, name) => numbers[frameOf(k)[2]][name]);

    function quoteAll() {
      texts.forEach((text, k) => {
        terms.quote(text, numbers[frameOf(k)[2]]);
        text.querySelector(".ssd-seen").textContent = `The picture: ${sentenceOf(k)}`;
      });
    }

    function show(motion) {
      const step = steps[current];
      const [drawn, , quoted] = frameOf(current);
      stage.show(drawn, motion);
      for (const mark of holder.querySelectorAll("[data-part]")) {
        mark.classList.toggle("ssd-faint", step.stressed.length > 0 && !step.stressed.includes(mark.dataset.part));
      }
      terms.quote(texts[current], numbers[quoted], handle.isHeld());
      handle.offer(
        step.drag && {
          label: step.drag.label,
          texts: [step.drag.texts],
          chosen: [positionIn(step)],
          placeOf: ([position]) => step.frames[position][time][1],
          words: sentenceOf(current),
        },
      );
    }

    // The last frame of a film leads straight back to its first.
    function tick() {
      if (handle.isHeld()) return;
      const last = steps[current].frames[0].length - 1;
      if (time === last) {
        time = 0;
        stage.show(frameOf(current)[0]);
      }
      time += 1;
      stage.show(frameOf(current)[0], CALM.matches ? null : TICK);
    }

    function wind(delay = 0) {
      clearTimeout(clock);
      const film = steps[current].frames[0].length > 1;
      play.hidden = !film;
      play.textContent = playing ? "Pause" : "Play";
      if (!(film && playing && inView)) return;
      clock = setTimeout(() => {
        tick();
        wind(TICK.duration);
      }, delay);
    }

    function turn(k) {
      if (k === current) return;
      const motion = current === null || CALM.matches ? null : TURN;
      [current, time] = [k, steps[k].time];
      texts.forEach((text, i) => text.classList.toggle("ssd-current", i === k));
      dots.forEach((dot, i) => (dot.ariaCurrent = i === k ? "step" : null));
      walk.dataset.step = k + 1;
      show(motion);
      terms.offerMarks(texts[k]);
      terms.light();
      wind(motion?.duration);
    }

    // The other steps may be out of sight, so their numbers wait until the hand is still.
    const handle = ssdHandle(holder.ownerSVGElement, ([position]) => {
      chosen.set(steps[current].drag.name, position);
      show();
      clearTimeout(settling);
      if (!handle.isHeld()) settling = setTimeout(quoteAll, 200);
    });
    // While its numbers change, the step keeps its size. Otherwise the whole page would be laid out at every move.
    let fixed;
    walk.addEventListener("ssd-taken", () => {
      fixed = texts[current].querySelector(".ssd-words");
      const { width, height } = getComputedStyle(fixed);
      Object.assign(fixed.style, { width, height, contain: "size layout style" });
    });
    walk.addEventListener("ssd-released", () => {
      fixed.removeAttribute("style");
      quoteAll();
    });

    const play = make("button", { type: "button", className: "ssd-play" });
    play.addEventListener("click", () => {
      playing = !playing;
      stage.finish();
      wind();
    });
    const dots = texts.map((text, k) =>
      make("a", { href: `#${text.id}`, className: "ssd-dot", ariaLabel: `Step ${k + 1}`, tabIndex: -1 }),
    );
    const bar = make("div", { className: "ssd-bar" });
    bar.append(...dots, play);
    demo.append(bar);
    holder.ownerSVGElement.removeAttribute("aria-hidden");

    if (walk.closest(".reveal")) {
      walk.addEventListener("ssd-turn", ({ detail }) => turn(detail));
      dots.forEach((dot) => dot.removeAttribute("href"));
      turn(walk.querySelectorAll(".ssd-step.visible").length);
    } else {
      followScrolling();
    }
    new IntersectionObserver((entries) => {
      inView = entries.at(-1).isIntersecting;
      wind();
    }).observe(demo);
    demo.classList.add("ssd-ready");

    function followScrolling() {
      const find = () => {
        if (current !== null && (handle.isHeld() || !LIVE.matches)) return;
        const [picture, first] = [demo, texts[0]].map((part) => part.getBoundingClientRect());
        const above = first.left < picture.right - 20 ? parseFloat(getComputedStyle(demo).top) + picture.height : 0;
        const line = above + READING_LINE * (innerHeight - above);
        turn(
          Math.max(
            0,
            texts.findLastIndex((text) => text.getBoundingClientRect().top <= line),
          ),
        );
      };
      new IntersectionObserver(
        (entries) => {
          const listen = entries.at(-1).isIntersecting ? addEventListener : removeEventListener;
          walk.classList.toggle("ssd-near", entries.at(-1).isIntersecting);
          restOthers();
          for (const event of ["scroll", "resize"]) listen(event, find, { passive: true });
          find();
        },
        { rootMargin: "50%" },
      ).observe(walk);
      // The keyboard may reach a term without scrolling as far as its step.
      texts.forEach((text, k) => text.addEventListener("focusin", () => turn(k)));
      find();
    }
  }

  for (const walk of document.querySelectorAll(".ssd-walk")) {
    const demo = walk.querySelector(".ssd-demo");
    const terms = ssdTerms(walk);
    const loaded = new Promise((resolve) =>
      document.readyState === "complete" ? resolve() : addEventListener("DOMContentLoaded", resolve),
    );
    const typeset = loaded.then(() => window.MathJax?.startup?.promise).then(terms.claimFormulas);
    const drawn = () => (walk.closest(".reveal") ? typeset : ssdDraw(walk).then(terms.claimFormulas));
    starters.set(demo.dataset.name, (frames) => drawn().then(() => start(walk, terms, frames)));
    new IntersectionObserver(
      (entries, watcher) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        watcher.disconnect();
        const script = make("script", { src: demo.dataset.frames, charset: "utf-8" });
        script.addEventListener("error", () => walk.classList.add("ssd-unloaded"));
        document.head.append(script);
      },
      { rootMargin: "1500px" },
    ).observe(demo);
  }
  return (name, frames) => starters.get(name)(frames);
})();
