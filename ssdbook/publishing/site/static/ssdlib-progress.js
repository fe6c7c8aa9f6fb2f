// A reader's answers and finished pages, kept in their browser. docs/hosting.md describes the format.
const ssdProgress = (() => {
  const VERSION = 1;
  const root = new URL(document.documentElement.dataset.content_root, location);
  const NAME = `ssdlib-progress:${root.pathname}`;
  const pageOf = (address) => decodeURI(address.pathname.slice(root.pathname.length)).replace(/\.html$/, "");
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const isTable = (value) => value?.constructor === Object;

  // The record, or a string that says why there can be none. It is read afresh each time, since other tabs write it.
  function read() {
    let text, record;
    try {
      text = localStorage.getItem(NAME);
    } catch {
      return "This browser does not let the site store anything, so your progress cannot be kept.";
    }
    try {
      record = JSON.parse(text);
    } catch {
      record = null;
    }
    if (record?.version > VERSION) return "Your progress was saved by a newer edition of the book. It is left as it is.";
    return record?.version === VERSION && isTable(record.pages) ? record : { version: VERSION, pages: {} };
  }

  function entry(page, record = read()) {
    const kept = record.pages?.[page];
    return { finished: kept?.finished === true, answers: isTable(kept?.answers) ? kept.answers : {} };
  }

  // Returns whether the change could be kept.
  function change(page, edit) {
    const record = read();
    if (typeof record === "string") return false;
    edit((record.pages[page] = entry(page, record)));
    record.last = page;
    try {
      localStorage.setItem(NAME, JSON.stringify(record));
    } catch {
      return false;
    }
    dispatchEvent(new Event("ssd-progress"));
    return true;
  }

  function erase() {
    localStorage.removeItem(NAME);
    dispatchEvent(new Event("ssd-progress"));
  }

  // Only today's questions count. An answer to one that has since changed is kept under another key.
  function score({ page, questions }) {
    const { finished, answers } = entry(page);
    const given = questions.map((key) => answers[key]).filter(Boolean);
    return { finished, tried: given.length, right: given.filter((answer) => answer.right === true).length };
  }

  // A question stays missed until it is right at the first try of a visit, so clicking through the choices does not clear it.
  const missedNow = new WeakSet();
  document.addEventListener("ssd-answered", ({ target: form, detail }) => {
    if (!detail.right) missedNow.add(form);
    change(form.dataset.page ?? pageOf(location), ({ answers }) => {
      answers[form.dataset.key] = { ...detail, missed: missedNow.has(form) };
    });
  });

  async function recallAnswers(page) {
    await window.MathJax?.startup?.promise;
    const { answers } = entry(page);
    for (const form of document.querySelectorAll("form.ssd-question")) {
      if (!answers[form.dataset.key] || form.classList.contains("ssd-tried") || form.matches(":focus-within")) continue;
      form.elements.answer.value = answers[form.dataset.key].given;
      form.dispatchEvent(new Event("ssd-recalled"));
    }
  }

  function markContents() {
    document.querySelectorAll(".ssd-mark").forEach((mark) => mark.remove());
    for (const link of document.querySelectorAll("nav.bd-links a.reference")) {
      const listed = ssdCourse.find(({ page }) => page === pageOf(link));
      const { finished, tried, right } = listed ? score(listed) : {};
      if (!finished && !tried) continue;
      const count = tried ? `${right} of ${listed.questions.length} right` : "";
      const mark = make("span", { className: "ssd-mark", role: "img", title: [finished && "Finished", count].filter(Boolean).join(", ") });
      mark.ariaLabel = mark.title;
      mark.textContent = `${finished ? "✓ " : ""}${tried ? `${right}/${listed.questions.length}` : ""}`;
      link.append(mark);
    }
  }

  function offerToFinish({ page, lab }) {
    const box = make("p", { className: "ssd-finish" });
    const [label, tick, note] = [make("label"), make("input", { type: "checkbox" }), make("span", { role: "status" })];
    label.append(tick, ` I have finished this ${lab ? "lab" : "chapter"}`);
    box.append(label, make("a", { href: new URL("progress.html", root), textContent: "Your progress" }), note);
    document.querySelector("article.bd-article").append(box);
    const show = () => (tick.checked = entry(page).finished);
    tick.addEventListener("change", () => {
      const kept = change(page, (mine) => (mine.finished = tick.checked));
      note.textContent = kept ? "" : "This browser cannot keep that.";
    });
    addEventListener("ssd-progress", show);
    show();
  }

  addEventListener("storage", ({ key }) => [NAME, null].includes(key) && dispatchEvent(new Event("ssd-progress")));
  addEventListener("ssd-progress", markContents);
  document.querySelector("nav.bd-links")?.prepend(make("a", { className: "ssd-to-progress", href: new URL("progress.html", root), textContent: "Your progress" }));
  markContents();
  const here = ssdCourse.find(({ page }) => page === pageOf(location));
  if (here) {
    offerToFinish(here);
    addEventListener("load", () => recallAnswers(here.page));
  }
  return { read, entry, score, erase, make };
})();
