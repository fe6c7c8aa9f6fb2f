// The page of progress: where to go on, the questions that were missed, and a row for each chapter and lab.
(() => {
  const { read, entry, score, erase, bringBack, make } = ssdProgress;
  const part = (selector) => document.querySelector(`#ssd-progress ${selector}`);
  const linkTo = ({ page, title }, hash = "") => make("a", { href: `${page}.html${hash}`, textContent: title });

  const drawFormulas = () => MathJax.startup.promise.then(() => MathJax.typesetPromise([part(".ssd-missed")]));

  // The section that was last read, or else the first unfinished chapter from there.
  function whereNext() {
    const record = read();
    if (typeof record === "string") return [record];
    const chapters = ssdCourse.filter(({ lab }) => !lab);
    const from = Math.max(
      chapters.findIndex(({ page }) => page === (record.place?.page ?? record.last)),
      0,
    );
    const next = [...chapters.slice(from), ...ssdCourse].find(({ page }) => !entry(page).finished);
    if (!next) return ["You have finished every chapter and lab."];
    const { page, section, title } = record.place ?? {};
    if (page === next.page && section)
      return ["Go on with ", linkTo({ page, title: `${next.title}: ${title}` }, `#${section}`)];
    return [record.last || page ? "Go on with " : "Nothing is recorded yet. Start with ", linkTo(next)];
  }

  function row(listed) {
    const { finished, tried, right } = score(listed);
    const cells = [linkTo(listed), tried ? `${right} of ${listed.questions.length}` : "", finished ? "✓ Yes" : ""];
    const line = make("tr");
    for (const content of cells) line.appendChild(make("td")).append(content);
    return line;
  }

  function showSummary() {
    part(".ssd-next").replaceChildren(...whereNext());
    part("tbody").replaceChildren(...ssdCourse.map(row));
    const empty = !read().last && !read().place;
    part(".ssd-save").disabled = empty;
    part(".ssd-erase").disabled = empty && !String(read()).includes("newer");
  }

  function showMissed() {
    const forms = [];
    for (const template of document.querySelectorAll("#ssd-progress template")) {
      const { page } = template.dataset;
      const question = template.content.firstElementChild;
      if (!entry(page).answers[question.dataset.key]?.missed) continue;
      const form = document.importNode(question, true);
      const home = ssdCourse.find((listed) => listed.page === page);
      form.dataset.page = page;
      form.querySelector("legend").append(" of ", linkTo(home, `#${form.id.replace(/^page-\d+-/, "")}`));
      forms.push(form);
    }
    part(".ssd-missed").replaceChildren(...forms);
    forms.forEach(ssdQuestion);
    part(".ssd-to-try").textContent = forms.length
      ? "A question leaves this list once you get it right at the first try. Its link leads to the text around it."
      : "None. A question that you miss will come back here.";
  }

  part(".ssd-erase").addEventListener("click", () => {
    if (!confirm("Erase your answers, and which pages you have finished?")) return;
    erase();
    showMissed();
  });
  part(".ssd-save").addEventListener("click", () => {
    const file = new Blob([JSON.stringify(read(), null, 1)], { type: "application/json" });
    make("a", { href: URL.createObjectURL(file), download: "stages-to-sizes-progress.json" }).click();
  });
  const picker = part("input[type=file]");
  part(".ssd-load").addEventListener("click", () => picker.click());
  picker.addEventListener("change", async () => {
    try {
      bringBack(
        await picker.files[0]
          .text()
          .then(JSON.parse)
          .catch(() => null),
      );
      showMissed();
      drawFormulas();
      part(".ssd-loaded").textContent = "It has been added to what was here.";
    } catch (error) {
      part(".ssd-loaded").textContent = `Nothing was changed. ${error.message}`;
    }
    picker.value = "";
  });
  addEventListener("ssd-progress", showSummary);
  showSummary();
  showMissed();
  addEventListener("load", drawFormulas);
})();
