// Each demo's script of frames calls this once. A frame is its readout, then a list of pieces for each panel.
function ssdDemo(name, { pieces, frames, handles }) {
  const demo = document.querySelector(`.ssd-demo[data-name="${name}"]`);
  const controls = [...demo.querySelectorAll("input, select")];
  const panels = [...demo.querySelectorAll(".ssd-frame")];
  const texts = controls.map((control) =>
    control.options ? [...control.options].map((option) => option.text) : JSON.parse(control.dataset.texts),
  );

  const positions = () => controls.map((control) => Number(control.value));
  const indexOf = (setting) => setting.reduce((index, position, i) => index * texts[i].length + position, 0);

  // A handle stands for one or two of the sliders, and leaves the others as they are.
  const grips = handles.map(({ panel, controls: own, places }) => {
    const grip = ssdHandle(panels[panel].ownerSVGElement, (chosen) => {
      own.forEach((i, k) => (controls[i].value = chosen[k]));
      controls[own[0]].dispatchEvent(new Event("input"));
    });
    return () =>
      grip.offer({
        label: own.map((i) => controls[i].labels[0].textContent).join(" and "),
        texts: own.map((i) => texts[i]),
        chosen: own.map((i) => positions()[i]),
        placeOf: (chosen) => places[indexOf(positions().map((position, i) => chosen[own.indexOf(i)] ?? position))],
      });
  });
  if (grips.length) demo.querySelector(".ssd-panels").setAttribute("role", "group");

  function show() {
    const settings = controls.map((control, i) => {
      const text = texts[i][control.value];
      if (control.type === "range") {
        control.setAttribute("aria-valuetext", text);
        control.previousElementSibling.textContent = text;
      }
      return `${control.labels[0].textContent}: ${text}.`;
    });
    const [readout, ...drawn] = frames[indexOf(positions())];
    panels.forEach((panel, i) => (panel.innerHTML = drawn[i].map((piece) => pieces[piece]).join("")));
    demo.querySelector(".ssd-readout").textContent = readout;
    demo.querySelector(".ssd-settings").textContent = settings.join(" ");
    grips.forEach((offer) => offer());
  }

  const [play, reset, expand] = ["play", "reset", "expand"].map((name) => demo.querySelector(`.ssd-${name}`));
  const clock = controls.find((control) => "plays" in control.dataset);
  let timer = null;

  function pause() {
    clearInterval(timer);
    timer = null;
    if (play) play.textContent = "Play";
    demo.querySelector(".ssd-readout").setAttribute("aria-live", "polite");
  }

  // A run takes about eight seconds, however many frames it has, and is not read out frame by frame.
  function start() {
    if (clock.value === clock.max) clock.value = 0;
    play.textContent = "Pause";
    demo.querySelector(".ssd-readout").setAttribute("aria-live", "off");
    show();
    timer = setInterval(
      () => {
        clock.stepUp();
        if (clock.value === clock.max) pause();
        show();
      },
      Math.min(8000 / clock.max, 700),
    );
  }

  // The figure keeps its height meanwhile, so that the page behind does not move.
  function fill(on) {
    const figure = demo.parentElement;
    figure.style.height = on ? `${figure.getBoundingClientRect().height}px` : "";
    demo.classList.toggle("ssd-expanded", on);
    expand.textContent = on ? "Close" : "Expand";
    // A phone may have no full screen to offer, and the class alone then covers its window.
    if (on) demo.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  for (const control of controls) {
    control.addEventListener("input", () => {
      if (control === clock) pause();
      show();
    });
    // The theme would otherwise take the arrow keys to mean "turn the page".
    control.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
    control.disabled = false;
  }
  play?.addEventListener("click", () => (timer ? pause() : start()));
  reset.addEventListener("click", () => {
    pause();
    controls.forEach((control) => (control.value = control.dataset.default));
    show();
  });
  expand.addEventListener("click", () => fill(!demo.classList.contains("ssd-expanded")));
  demo.addEventListener("fullscreenchange", () => document.fullscreenElement || fill(false));
  demo.addEventListener("keydown", (event) => event.key === "Escape" && fill(false));
  demo.style.setProperty("--ssd-controls", controls.length);
  demo.style.setProperty("--ssd-panels", panels.length);
  demo.style.setProperty(
    "--ssd-aspect",
    panels[0].ownerSVGElement.viewBox.baseVal.width / panels[0].ownerSVGElement.viewBox.baseVal.height,
  );
  demo.classList.add("ssd-ready");
  grips.forEach((offer) => offer());

  if (demo.closest(".tag_autoplay") && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
    new IntersectionObserver(
      ([entry], watcher) => {
        if (!entry.isIntersecting) return;
        watcher.disconnect();
        if (!timer) start();
      },
      { threshold: 0.4 },
    ).observe(panels[0].ownerSVGElement);
  }
}
