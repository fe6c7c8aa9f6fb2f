// Keeps a reader's notebooks, in every Jupyter page of the site, so that no tab ever overwrites another's work.
// It replaces a notebook's `save` and `saveAs`, and the file manager's `rename`. tests/release/test_keeping.py guards them.
const ssdKeeping = (() => {
  const SAVE_AFTER_MS = 400;
  const site = new URL("..", location).pathname;
  const DRAFT = `ssdlib-draft:${site}:`;
  const UNDOWNLOADED = `ssdlib-undownloaded:${site}`;
  const tabs = new BroadcastChannel(`ssdlib-notebooks:${site}`);
  let lasting;
  const keepers = new WeakMap();
  const contents = () => window.jupyterapp.serviceManager.contents;

  async function until(found) {
    while (!found()) await new Promise((resolve) => setTimeout(resolve, 30));
    return found();
  }

  // One piece of work at a time: among all tabs, or within this one where the browser has no locks.
  let queue = Promise.resolve();
  function alone(work) {
    if (navigator.locks) return navigator.locks.request(`ssdlib-files:${site}`, work);
    const done = queue.then(work);
    queue = done.catch(() => {});
    return done;
  }

  const typed = (notebook) => JSON.stringify(notebook.cells.map((cell) => [cell.source].flat().join("")));
  const exists = (path) =>
    contents()
      .get(path, { content: false })
      .then(
        () => true,
        () => false,
      );
  const stored = (path) =>
    contents()
      .get(path, { content: true })
      .then(
        (file) => file.content,
        () => null,
      );
  const store = (path, content) => contents().save(path, { type: "notebook", format: "json", content });

  // The notebooks that have changed since they were last downloaded. The book's pages remind the reader of them.
  function undownloaded(path, is) {
    try {
      const paths = JSON.parse(localStorage.getItem(UNDOWNLOADED)) ?? {};
      if (is === undefined) return Object.hasOwn(paths, path);
      localStorage.setItem(UNDOWNLOADED, JSON.stringify({ ...paths, [path]: is || undefined }));
      dispatchEvent(new Event("ssd-kept"));
    } catch {
      // Storage is blocked, which the failure to save will report.
    }
    return is;
  }

  const asNotebook = (name) => (name.endsWith(".ipynb") ? name : `${name}.ipynb`);

  function checkName(name) {
    if (name.includes("%")) throw new Error("JupyterLite cannot open a file with % in its name. Choose another name.");
  }

  // A name that no file has yet, so that nothing of the reader's is ever replaced.
  async function freeName(wanted) {
    checkName(wanted);
    let name = wanted;
    for (let k = 2; await exists(name); k++) name = wanted.replace(/(\.[^./]*)?$/, `-${k}$1`);
    return name;
  }

  async function setAside(path, ending, notebook) {
    const name = await freeName(`${path.replace(/\.ipynb$/, "")}-${ending}.ipynb`);
    await store(name, notebook);
    undownloaded(name, true);
    return name;
  }

  function keep(context) {
    const { model } = context;
    const notify = (message) => message && window.jupyterapp.commands.execute("apputils:notify", { message });
    const keeper = { save, replaceWith, tell: notify, warn: notify }; // A warning of "" withdraws the last.
    let known; // What the stored notebook said when this tab last read or wrote it.
    let edits = 0;
    let waiting = false;

    function show(notebook) {
      const language = model.getMetadata("language_info"); // It colours the code.
      model.fromJSON({
        ...notebook,
        metadata: { language_info: language ?? { name: "python" }, ...notebook.metadata },
      });
      model.dirty = false;
    }

    // Only the cells that differ are touched, so that this tab keeps its cursor, its place and any cell that is running.
    function follow({ cells }) {
      const [shared, wasDirty] = [model.sharedModel, model.dirty];
      cells.forEach((cell, k) => {
        const at = shared.cells.findIndex((own) => own.id === cell.id && own.cell_type === cell.cell_type);
        if (at < k) return void shared.insertCell(k, cell);
        if (at > k) shared.deleteCellRange(k, at);
        const source = [cell.source].flat().join("");
        if (shared.cells[k].getSource() !== source) shared.cells[k].setSource(source);
      });
      if (shared.cells.length > cells.length) shared.deleteCellRange(cells.length, shared.cells.length);
      model.dirty = wasDirty;
    }

    // Follow another tab if nothing was typed here. If both have typed, keep both.
    async function reconcile(evenIfUnchanged) {
      const theirs = await stored(context.path);
      const [mine, seen] = [model.toJSON(), edits];
      const changedElsewhere = theirs?.cells && ![known, typed(mine)].includes(typed(theirs));
      let copy;
      if (changedElsewhere && typed(mine) === known) {
        follow(theirs);
        known = typed(theirs);
        return;
      }
      if (changedElsewhere) copy = await setAside(context.path, "other-tab", theirs);
      else if (!model.dirty && !evenIfUnchanged && typed(mine) === known) return;
      await store(context.path, mine);
      if (known !== typed(mine)) {
        tabs.postMessage({ path: context.path, copy });
        undownloaded(context.path, true);
        lasting ??= navigator.storage?.persist?.(); // Unless it agrees, a browser may erase what a site has stored.
      }
      known = typed(mine);
      if (seen === edits) model.dirty = false;
      if (copy) keeper.tell(`Another tab changed this notebook at the same time. Its version is ${copy}, under Files.`);
    }

    function save(evenIfUnchanged = false) {
      return alone(() => reconcile(evenIfUnchanged)).then(
        () => keeper.warn(""),
        (error) => {
          keeper.warn(`Your changes could NOT be saved: ${error.message}. Download the notebook now.`);
          throw error;
        },
      );
    }

    // Returns the name under which the reader's version was kept, if it differs.
    function replaceWith(notebook) {
      return alone(async () => {
        await reconcile(false);
        let name;
        for (let kept = typed(notebook); kept !== typed(model.toJSON()); ) {
          const mine = model.toJSON();
          name = await setAside(context.path, "mine", mine);
          kept = typed(mine);
        }
        show(notebook);
        await reconcile(true);
        undownloaded(context.path, false);
        return name;
      });
    }

    async function saveCopy() {
      const wanted = prompt("Keep a copy of this notebook as", context.path.replace(/\.ipynb$/, "-copy.ipynb"))?.trim();
      if (!wanted) return;
      await alone(async () => {
        const name = await freeName(asNotebook(wanted.replaceAll("/", "-")));
        await store(name, model.toJSON());
        keeper.tell(`The copy is ${name}, under Files. This is still ${context.path}.`);
      });
    }

    // A closing tab has no time for a save, so it leaves what was typed where the next one will look.
    const draftName = () => `${DRAFT}${context.path}:`;
    const thisTab = Math.random();
    function leaveDraft() {
      const notebook = model.toJSON();
      for (const cell of notebook.cells) cell.outputs &&= [];
      try {
        if (typed(notebook) !== known) localStorage.setItem(draftName() + thisTab, JSON.stringify({ known, notebook }));
      } catch {
        // Storage is blocked or full. Jupyter has already asked whether to leave.
      }
    }

    async function takeUpDrafts() {
      for (const name of Object.keys(localStorage).filter((key) => key.startsWith(draftName()))) {
        const draft = JSON.parse(localStorage.getItem(name));
        const now = model.toJSON();
        if (draft.known === typed(now)) {
          for (const cell of draft.notebook.cells)
            cell.outputs &&= now.cells.find(({ id }) => id === cell.id)?.outputs ?? [];
          show(draft.notebook);
          await reconcile(true);
        } else if (typed(draft.notebook) !== typed(now)) {
          keeper.tell(
            `A tab was closed with changes of its own. They are in ${await setAside(context.path, "other-tab", draft.notebook)}, under Files.`,
          );
        }
        localStorage.removeItem(name);
      }
    }

    alone(async () => {
      known = typed((model.dirty && (await stored(context.path))) || model.toJSON());
      await takeUpDrafts().catch(console.warn);
    });
    context.save = () => save(true);
    // Jupyter closes this notebook if a copy is written before `saveAs` has returned, and leaves the tab blank.
    context.saveAs = async () => void setTimeout(() => saveCopy().catch((error) => keeper.tell(error.message)));
    model.contentChanged.connect(() => {
      edits++;
      if (waiting) return;
      waiting = true;
      setTimeout(() => {
        waiting = false;
        if (!context.isDisposed) save();
      }, SAVE_AFTER_MS);
    });
    tabs.addEventListener("message", async ({ data: { path, copy, renamed } }) => {
      if (path !== context.path || context.isDisposed) return;
      await save();
      if (copy)
        keeper.tell(
          `Another tab changed this notebook at the same time. The version from here is ${copy}, under Files.`,
        );
      if (renamed) keeper.tell(`Another tab has renamed this notebook. Your work is in ${renamed}, under Files.`);
    });
    addEventListener("pagehide", () => context.isDisposed || leaveDraft());
    return keeper;
  }

  async function keeperOf(context) {
    await context.ready;
    if (!keepers.has(context)) keepers.set(context, keep(context));
    return keepers.get(context);
  }

  until(() => window.jupyterapp).then((app) => {
    // JupyterLite would replace a file of the same name, without a word.
    const rename = contents().rename.bind(contents());
    contents().rename = (path, wanted) =>
      alone(async () => {
        const newPath = path.endsWith(".ipynb") ? asNotebook(wanted) : wanted; // Or it would no longer open as a notebook.
        checkName(newPath);
        if (path !== newPath && (await exists(newPath)))
          throw new Error(`There is already a ${newPath}. Choose another name.`);
        const file = await rename(path, newPath);
        if (undownloaded(path)) {
          undownloaded(path, false);
          undownloaded(newPath, true);
        }
        tabs.postMessage({ path, renamed: newPath });
        return file;
      });
    const watch = () => app.shell.currentWidget?.content?.model?.cells && keeperOf(app.shell.currentWidget.context);
    app.shell.currentChanged?.connect(watch);
    watch();
  });

  return { until, alone, exists, freeName, keeperOf, undownloaded };
})();
