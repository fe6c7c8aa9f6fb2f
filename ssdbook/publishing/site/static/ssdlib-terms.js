// In a walk-through, a term and its marks light each other up, and the numbers in the words follow the picture.
function ssdTerms(walk) {
  const frame = walk.querySelector(".ssd-frame");
  const nameOf = (element, kind) => element.getAttribute("class").match(`ssd-${kind}-([\\w-]+)`)[1];
  const inWords = (part) => part.replaceAll("-", " ");
  const quoted = new Map(); // The text of each number.
  let lit = null;

  // MathJax has only given each mark a class, both in what is seen and in the copy that is read aloud.
  function claimFormulas() {
    for (const number of walk.querySelectorAll("mjx-container [class*=ssd-value-]")) {
      number.dataset.value = nameOf(number, "value");
      if (number.closest("mjx-math")) number.classList.add("ssd-value");
    }
    for (const term of walk.querySelectorAll("mjx-math [class*=ssd-part-]")) {
      const part = nameOf(term, "part");
      Object.assign(term, { tabIndex: 0, role: "img", ariaLabel: `Term for ${inWords(part)}` }).dataset.part = part;
      // The keyboard may not enter what is hidden from a screen reader, so hide only the letters.
      const formula = term.closest("mjx-math");
      formula.removeAttribute("aria-hidden");
      formula.querySelectorAll("mjx-c, mjx-utext, .ssd-value").forEach((letter) => (letter.ariaHidden = "true"));
    }
  }

  function light(part = lit) {
    const both = [".ssd-frame", ".ssd-step"].every((side) => walk.querySelector(`${side} [data-part="${part}"]`));
    lit = both ? part : null;
    for (const element of walk.querySelectorAll("[data-part]"))
      element.classList.toggle("ssd-lit", element.dataset.part === lit);
    frame.classList.toggle("ssd-lighting", both);
  }

  const follow = ({ target }) => light(target.closest("[data-part]")?.dataset.part ?? null);
  walk.addEventListener("pointerover", (event) => event.pointerType !== "touch" && follow(event));
  walk.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && light(null));
  walk.addEventListener("click", follow);
  walk.addEventListener("focusin", follow);
  walk.addEventListener("focusout", () => light(null));

  // The keyboard can reach one mark of each part that the step speaks of.
  function offerMarks(step) {
    const wanted = new Set([...step.querySelectorAll("[data-part]")].map((term) => term.dataset.part));
    for (const mark of frame.querySelectorAll("[data-part]")) {
      const offered = wanted.delete(mark.dataset.part);
      if (offered === mark.hasAttribute("tabindex")) continue;
      mark.setAttribute("aria-hidden", !offered);
      for (const [name, value] of Object.entries({
        tabindex: 0,
        role: "img",
        "aria-label": inWords(mark.dataset.part),
      })) {
        if (offered) mark.setAttribute(name, value);
        else mark.removeAttribute(name);
      }
    }
  }

  // In a hurry, the copy of a formula that is read aloud can wait.
  function quote(step, numbers, hurried) {
    for (const place of step.querySelectorAll(hurried ? ".ssd-value" : "[data-value]")) {
      const text = numbers[place.dataset.value];
      if (quoted.has(place)) {
        if (quoted.get(place).data !== text) quoted.get(place).data = text;
        continue;
      }
      if (place.matches("mjx-math *")) place.innerHTML = '<span class="ssd-digits"></span>';
      // In the copy that is read aloud, a number with a sign is a row, which cannot hold text itself.
      else if (place.matches("math mrow")) place.innerHTML = "<mn></mn>";
      quoted.set(place, new Text(text));
      (place.firstElementChild ?? place).replaceChildren(quoted.get(place));
    }
  }

  return { claimFormulas, light, offerMarks, quote };
}
