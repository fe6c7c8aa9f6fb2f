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
    if (record?.version > VERSION)
      return "Your progress was saved by a newer edition of the book. It is left as it is.";
    return record?.version === VERSION && isTable(record.pages) ? record : { version: VERSION, pages: {} };
  }

  function entry(page, record = read()) {
    const kept = record.pages?.[page];
    return { finished: kept?.finished === true, answers: isTable(kept?.answers) ? kept.answers : {} };
  }

  // Returns whether the change could be kept.
  function write(edit) {
    const record = read();
    if (typeof record === "string") return false;
    edit(record);
    try {
      localStorage.setItem(NAME, JSON.stringify(record));
    } catch {
      return false;
    }
    return true;
  }

  function change(page, edit) {
    const kept = write((record) => {
      record.pages[page] = entry(page, record);
      edit(record.pages[page]);
      record.last = page;
    });
    navigator.storage?.persist?.(); // Unless it agrees, a browser may erase what a site has stored.
    if (kept) dispatchEvent(new Event("ssd-progress"));
    return kept;
  }

  // Adds a record from a file to this browser's. Nothing that is finished or right here is lost.
  function bringBack(saved) {
    if (saved?.version > VERSION) throw new Error("It was saved by a newer edition of the book.");
    if (saved?.version !== VERSION || !isTable(saved.pages)) throw new Error("It is not a file of progress.");
    const kept = write((record) => {
      for (const page of Object.keys(saved.pages).filter((name) => name !== "__proto__")) {
        const [mine, theirs] = [entry(page, record), entry(page, saved)];
        for (const [key, answer] of Object.entries(theirs.answers)) {
          const better = !mine.answers[key] || (answer?.right === true && !mine.answers[key].right);
          if (better && isTable(answer) && key !== "__proto__") mine.answers[key] = answer;
        }
        record.pages[page] = { ...mine, finished: mine.finished || theirs.finished };
      }
      record.last ??= saved.last;
      record.place = saved.place ?? record.place;
    });
    if (!kept) throw new Error("This browser cannot keep it.");
    dispatchEvent(new Event("ssd-progress"));
  }

  // Going back to a finished chapter, or to one of its questions, does not move the reader's place.
  function keepPlace({ page }) {
    const sections = [...document.querySelectorAll("article section[id]:has(> h2)")];
    let timer;
    function note() {
      if (entry(page).finished || location.hash.startsWith("#question-")) return;
      const section = sections.findLast((one) => one.getBoundingClientRect().top < innerHeight / 2);
      const title = section?.querySelector("h2").textContent.replace(/^[\d.\s]+|\s*#$/g, "");
      write((record) => (record.place = { page, section: section?.id, title }));
    }
    addEventListener(
      "scroll",
      () => {
        clearTimeout(timer);
        timer = setTimeout(note, 200);
      },
      { passive: true },
    );
    addEventListener("pagehide", () => timer && note());
    if (read().place?.page !== page) note();
  }

  // The browser edition lists the notebooks that have changed since they were last downloaded.
  function remindToDownload() {
    let paths = [];
    try {
      paths = Object.keys(JSON.parse(localStorage.getItem(`ssdlib-undownloaded:${root.pathname}lite/`)) ?? {});
    } catch {
      // Nothing can be stored here, so there is nothing to lose.
    }
    if (!paths.length) return;
    const reminder = make("p", { className: "ssd-unsaved" });
    const linkTo = (path) =>
      make("a", {
        href: new URL(`lite/notebooks/index.html?path=${encodeURIComponent(path)}`, root),
        textContent: path,
      });
    reminder.append(
      "You have work that is only in this browser, which may erase it after a week away. Open and download it:",
      ...paths.flatMap((path) => [" ", linkTo(path)]),
    );
    document.querySelector(".ssd-ways, #ssd-progress .ssd-reminders")?.append(reminder);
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
    change(form.dataset.page ?? pageOf(location), ({ answers }) => {
      // Once it has been right, trying another choice to read its reply costs nothing.
      const before = answers[form.dataset.key];
      if (!detail.right && !(before?.right && !before.missed)) missedNow.add(form);
      if (detail.right || !before?.right) answers[form.dataset.key] = { ...detail, missed: missedNow.has(form) };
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
      const mark = make("span", {
        className: "ssd-mark",
        role: "img",
        title: [finished && "Finished", count].filter(Boolean).join(", "),
      });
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
  document
    .querySelector("nav.bd-links")
    ?.prepend(
      make("a", { className: "ssd-to-progress", href: new URL("progress.html", root), textContent: "Your progress" }),
    );
  markContents();
  const here = ssdCourse.find(({ page }) => page === pageOf(location));
  if (here) {
    offerToFinish(here);
    if (!here.lab) keepPlace(here);
    addEventListener("load", () => recallAnswers(here.page));
  }
  remindToDownload();
  return { read, entry, score, erase, bringBack, make };
})();
