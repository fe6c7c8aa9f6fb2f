// The bar above a notebook in the browser edition. JupyterLite runs the code and holds the files.
(async () => {
  const UNANSWERED = "YOUR ANSWER HERE";
  const path = new URLSearchParams(location.search).get("path") ?? "";
  const bar = document.createElement("section");
  bar.id = "ssd-bar";
  bar.setAttribute("aria-label", "From Stages to Sizes");
  bar.innerHTML = `
    <div class="ssd-buttons">
      <a href="../../index.html">← Book</a>
      <button data-do="run" disabled>Run all</button>
      <button data-do="stop" disabled>Stop</button>
      <button data-do="upload" disabled>Upload a file</button>
      <button data-do="download" disabled>Download</button>
      <button data-do="files" disabled>Files</button>
      <button data-do="restore" disabled>Book's copy</button>
      <input type="file" multiple hidden>
    </div>
    <p><progress aria-label="Loading Python"></progress> <span role="status"><span class="ssd-state"></span>
      <span class="ssd-saved"></span>
      <span class="ssd-warning"></span> <span class="ssd-news"></span></span></p>`;
  document.body.prepend(bar);
  const [progress, status, news, picker] = ["progress", ".ssd-state", ".ssd-news", "input"].map((part) =>
    bar.querySelector(part),
  );
  const button = (name) => bar.querySelector(`[data-do=${name}]`);
  const tell = (...parts) => news.replaceChildren(...parts);
  // News that stops being true once the reader goes on.
  function hint(...parts) {
    tell(...parts);
    const said = news.textContent;
    const withdraw = ({ target }) => target.closest(".jp-Notebook") && news.textContent === said && tell();
    addEventListener("keydown", withdraw, { capture: true, once: true });
  }

  new ResizeObserver(() => {
    document.body.style.setProperty("--ssd-bar", `${bar.offsetHeight}px`);
    dispatchEvent(new Event("resize"));
  }).observe(bar);

  function say(state, text) {
    bar.dataset.state = state;
    progress.hidden = !["loading", "busy"].includes(state);
    button("stop").disabled = state !== "busy";
    if (status.textContent !== text) status.textContent = text;
  }

  function offer(actions) {
    for (const [name, action] of Object.entries(actions)) {
      button(name).onclick = () =>
        Promise.resolve(action()).catch((error) => tell(`That did not work: ${error.message}`));
      button(name).disabled = name === "stop";
    }
  }

  if (location.protocol === "file:") {
    return say(
      "failed",
      "Python cannot start from a file. Run “python -m http.server” in the book's folder, and open http://localhost:8000/.",
    );
  }
  if (!window.WebAssembly)
    return say("failed", "Python could not be loaded: this browser has WebAssembly switched off.");
  say("loading", "Loading the notebook…");

  const app = await ssdKeeping.until(() => window.jupyterapp);
  await app.started;
  await app.serviceManager.ready;
  offer({ files: ssdFiles.list, upload: () => picker.click() });
  picker.onchange = async () => {
    const said = [];
    for (const file of picker.files)
      said.push(...(await upload(file).catch((error) => [`The file could not be stored: ${error.message}`])), " ");
    if (!navigator.serviceWorker?.controller)
      said.push("But Python can see files only if the site is served over https, in a window that is not private.");
    tell(...said);
    picker.value = "";
  };

  async function upload(file) {
    const name = await ssdFiles.upload(file);
    if (name.endsWith(".ipynb")) return ["Uploaded. Click to open it: ", ssdFiles.linkTo(name)];
    return [
      name === file.name
        ? `Uploaded. In your code, it is "${name}".`
        : `You already have a ${file.name}, so in your code this one is "${name}".`,
    ];
  }

  // Jupyter knows a notebook only by the ending of its name.
  async function openUnderItsProperName() {
    const { content } = await app.serviceManager.contents.get(path, { content: true });
    const text = typeof content === "string" ? content : JSON.stringify(content);
    const name = await ssdFiles.upload(new File([text], `${path}.ipynb`)).catch(() => null);
    if (name) location.replace(`?path=${encodeURIComponent(name)}`);
    else say("failed", `“${path}” is not a notebook. You can download it, under Files.`);
  }

  if (!path || !(await ssdKeeping.exists(path))) {
    return say("failed", `There is no notebook “${path}” in this browser. Look under Files, or go back to the book.`);
  }
  if (!path.endsWith(".ipynb")) return openUnderItsProperName();
  const panel = await ssdKeeping.until(() => app.shell.currentWidget?.sessionContext && app.shell.currentWidget);
  const { context, content: notebook } = panel;
  const keeper = await ssdKeeping.keeperOf(context);
  keeper.tell = tell;
  keeper.warn = (text) => bar.querySelector(".ssd-warning").replaceChildren(text);
  function sayWhatIsKept() {
    bar.querySelector(".ssd-saved").textContent = ssdKeeping.undownloaded(context.path)
      ? "Your changes are saved in this browser, which may erase them after a week away. Download a copy."
      : "Your changes are saved in this browser. Download a copy when you stop.";
  }
  addEventListener("ssd-kept", sayWhatIsKept);
  sayWhatIsKept();
  const python = ssdPython(panel, say, hint);

  // After a renaming, Jupyter would give the tab an address that only a real server knows.
  const keepAddress = () => history.replaceState(null, "", `?path=${encodeURIComponent(context.path)}`);
  history.pushState = keepAddress;
  context.pathChanged.connect(keepAddress);

  // In a cell that is not being edited, Jupyter takes letters as commands.
  notebook.node.addEventListener("click", ({ target }) => {
    const cell = notebook.widgets.find(({ node }) => node.contains(target));
    const at = cell?.rendered ? cell.model.sharedModel.getSource().indexOf(UNANSWERED) : -1;
    if (at < 0) return;
    notebook.activeCellIndex = notebook.widgets.indexOf(cell);
    notebook.mode = "edit";
    cell.editor.setSelection({
      start: cell.editor.getPositionAt(at),
      end: cell.editor.getPositionAt(at + UNANSWERED.length),
    });
    cell.editor.focus();
  });

  offer({
    run() {
      tell();
      return app.commands.execute("notebook:run-all-cells");
    },
    stop: python.stop,
    async download() {
      await keeper.save().catch(() => {}); // It follows any other tab first. A failed save is all the more reason to download.
      ssdFiles.offerNotebook(context.path, context.model.toJSON());
    },
  });

  // The book's notebook for the same page, whatever this one is now called.
  const mine = context.model.getMetadata("ssdlib");
  const stem = mine?.page?.split("/").pop();
  const listed = (await ssdFiles.booksOwn()).find(({ name }) =>
    [name, name.replace(/^\d+-/, "")].includes(`${stem}.ipynb`),
  );
  if (!listed) return;
  const original = await fetch(`../files/${encodeURIComponent(listed.name)}`, { cache: "no-cache" }).then((response) =>
    response.json(),
  );
  bar.querySelector("a").href = `../../${original.metadata.ssdlib.page}.html`;
  offer({
    async restore() {
      if (!confirm("Go back to the book's copy? Any changes of yours are kept in a file of their own.")) return;
      const kept = await keeper.replaceWith(original);
      hint("This is the book's copy.", ...(kept ? [" Yours is ", ssdFiles.linkTo(kept), ", under Files."] : []));
    },
  });
  if (news.textContent) return;
  if (mine.edition !== original.metadata.ssdlib.edition) {
    return tell(
      "This is your own copy, and the book has changed since. “Book's copy” opens the new one, and keeps yours.",
    );
  }

  // A reader who renamed this notebook, or whose edition numbered it otherwise, would think their work gone.
  const own = (await ssdFiles.readersOwn()).filter((file) => file.type === "notebook");
  for (const file of own.some((one) => one.path === context.path) ? [] : own) {
    const { content } = await app.serviceManager.contents.get(file.path, { content: true });
    if (content.metadata?.ssdlib?.page === mine.page)
      return hint("This is the book's copy. You have worked on it as ", ssdFiles.linkTo(file.path));
  }
})();
