// The page of progress: where to go on, the questions that were missed, and a row for each chapter and lab.
(() => {
  const { read, entry, score, erase, make } = ssdProgress;
  const part = (selector) => document.querySelector(`#ssd-progress ${selector}`);
  const linkTo = ({ page, title }, hash = "") => make("a", { href: `${page}.html${hash}`, textContent: title });

  // The first unfinished chapter, from the last one that was worked on.
  function whereNext() {
    const record = read();
    if (typeof record === "string") return [record];
    const chapters = ssdCourse.filter(({ lab }) => !lab);
    const from = Math.max(chapters.findIndex(({ page }) => page === record.last), 0);
    const next = [...chapters.slice(from), ...ssdCourse].find(({ page }) => !entry(page).finished);
    if (!next) return ["You have finished every chapter and lab."];
    return [record.last ? "Go on with " : "Nothing is recorded yet. Start with ", linkTo(next)];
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
    part(".ssd-erase").disabled = !read().last && !String(read()).includes("newer");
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
  addEventListener("ssd-progress", showSummary);
  showSummary();
  showMissed();
  addEventListener("load", () => MathJax.startup.promise.then(() => MathJax.typesetPromise([part(".ssd-missed")])));
})();
