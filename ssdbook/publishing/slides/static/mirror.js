// What is done to a slide in the speaker's window is done on the projector too, and the other way round.
// reveal.js already keeps the two at the same slide. The speaker's copy is a frame, in a window that the projector opened.
(() => {
  const CONTROLS = "input, select, button, .ssd-handle";
  const isSpeakers = parent !== window && location.search.includes("postMessageEvents=true");
  let other = isSpeakers ? parent.opener : null;
  let copying = false;

  // A deck that was opened from a file has no origin to name, so the other window is known by who opened it.
  const send = (message) => other?.postMessage({ ssdMirror: message }, "*");
  const isOurs = (source) => (isSpeakers ? source === other : source?.parent.opener === window);
  const controlsOf = (slide) => [...slide.querySelectorAll(CONTROLS)];

  function tell(target, deed) {
    const slide = target.closest(".slides > section");
    if (slide && !copying)
      send({ slide: Reveal.getSlides().indexOf(slide), control: controlsOf(slide).indexOf(target), ...deed });
  }

  document.addEventListener("input", ({ target, isTrusted }) => isTrusted && tell(target, { value: target.value }));
  document.addEventListener(
    "change",
    ({ target }) => target.matches("select") && tell(target, { value: target.value }),
  );
  document.addEventListener("ssd-dragged", ({ target, detail }) => tell(target, { chosen: detail }));
  document.addEventListener(
    "click",
    ({ target, isTrusted }) => isTrusted && target.matches("button") && tell(target, {}),
    true,
  );

  addEventListener("message", ({ data, source }) => {
    if (!data?.ssdMirror || !isOurs(source)) return;
    other = source;
    const { slide, control, value, chosen } = data.ssdMirror;
    const target = slide >= 0 && controlsOf(Reveal.getSlides()[slide])[control];
    if (!target) return;
    copying = true;
    if (chosen) target.dispatchEvent(new CustomEvent("ssd-drag", { detail: chosen }));
    else if (value === undefined) target.click();
    else {
      if (target.type === "radio") target.checked = true;
      else target.value = value;
      target.dispatchEvent(new Event("input", { bubbles: true }));
    }
    copying = false;
  });
  send({});
})();
