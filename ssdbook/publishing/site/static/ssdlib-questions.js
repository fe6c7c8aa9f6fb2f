// A question shows the reply to the answer that was given. Without this script, the replies are one fold away.
function ssdQuestion(form) {
  const replies = [...form.querySelectorAll(".ssd-reply")];
  const verdict = form.querySelector(".ssd-verdict");
  const NUMBER = String.raw`[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?`;
  // A number or a fraction, perhaps per cent, and then any words, such as its unit.
  const ANSWER = new RegExp(`^(${NUMBER})(?:/(${NUMBER}))?(%|percent|pct)?(.*)$`);
  const HEDGE =
    /^(about|around|roughly|nearly|approx(imately|\.)?|circa|c\.|it is|it's|[~≈=]|[\p{L}\d_]{1,6} ?[=≈])\s*/u;
  const POWER_OF_A_UNIT = /(?<=\p{L})(\^?-[123]|\^[23]|⁻?[¹²³]|(?<=m)[23])(?!\d)/gu;
  // Words that would change the number, and so may not be passed over.
  const NOT_A_UNIT =
    /^[^\p{L}]|[\p{N}%]|^(tenth|hundred|thousand|million|billion|in(a|ten)|lower|less|fewer|negative)|^(k|pi|e)$/u;
  // The book works in cm and years. Any of these is right only if the question itself speaks of it.
  const OTHER_UNITS = [
    /\b(inch(es)?|in$)|["″]/,
    /\b(f(ee|oo)t|ft|yards?|miles?)\b/,
    /\b(mm|millimet(re|er)s?)\b/,
    /\b(m|met(re|er)s?)\b/,
    /\b(km|kilomet(re|er)s?)\b/,
    /\bacres?\b/,
    /\b(hours?|days?)\b/,
    /\bweeks?\b/,
    /\bmonths?\b/,
    /\b(decades?|centur(y|ies))\b/,
  ];
  const spaced = (text) =>
    text
      .toLowerCase()
      .replace(/\bm\^?[2²]|square met\w+/g, "")
      .replace(/[^\p{L}"″]+/gu, " ")
      .trim();
  const asked = spaced(form.querySelector("fieldset > div").textContent);

  // A comma may mark thousands or decimals, so a number such as 1,050 is tried both ways.
  function values(number) {
    const ways = [number.replace(",", ".")];
    if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(number)) ways.push(number.replaceAll(",", ""));
    return ways.map(Number);
  }

  function readings(text) {
    const signed = text
      .toLowerCase()
      .trim()
      .replace(HEDGE, "")
      .replace(/[\u2010-\u2015\u2212]/g, "-");
    const tidy = signed.replace(/(\d)\s(?=\d{3}\b)/g, "$1");
    const bare = tidy
      .replace(/\s/g, "")
      .replace(/\.$/, "")
      .replace(/\/(?=\p{L})/gu, "per");
    if (/\d\s+\d/.test(tidy)) return []; // Two numbers, or a mixed fraction.
    const [, top, bottom = "1", percent, words] = bare.match(ANSWER) ?? [];
    if (!top || NOT_A_UNIT.test(words.replace(POWER_OF_A_UNIT, ""))) return [];
    const scale = percent && !("percent" in form.dataset) ? 0.01 : 1;
    return values(top)
      .flatMap((a) => values(bottom).map((b) => (scale * a) / b))
      .filter(Number.isFinite);
  }

  function replyTo(answer) {
    if (!form.dataset.within) return replies[answer] ?? "Choose an answer first.";
    const found = readings(answer);
    if (!found.length) return "Type a number, such as 0.25.";
    if (OTHER_UNITS.some((unit) => unit.test(spaced(answer)) && !unit.test(asked)))
      return "No. The question asks for another unit.";
    const near = (reply) =>
      reply.dataset.number && found.some((x) => Math.abs(x - reply.dataset.number) <= form.dataset.within * (1 + 1e-9));
    return replies.find(near) ?? replies.at(-1);
  }

  // Show the reply to the answer in the form. It returns that reply, or nothing if there is no answer.
  function judge() {
    const reply = replyTo(form.elements.answer.value);
    const answered = typeof reply !== "string";
    verdict.replaceChildren(
      answered ? reply.cloneNode(true) : Object.assign(document.createElement("p"), { textContent: reply }),
    );
    if (answered) form.classList.add("ssd-tried");
    return answered && reply;
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const reply = judge();
    const detail = { given: form.elements.answer.value, right: reply && reply.dataset.right === "1" };
    if (reply) form.dispatchEvent(new CustomEvent("ssd-answered", { detail, bubbles: true }));
  });
  form.addEventListener("ssd-recalled", judge);
  form.addEventListener("input", () => verdict.replaceChildren());
  // The theme would otherwise take the arrow keys to mean "turn the page".
  form.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
  form.classList.add("ssd-ready");
}

document.querySelectorAll("form.ssd-question").forEach(ssdQuestion);
