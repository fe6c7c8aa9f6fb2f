// The reader's files: putting them in, listing them, and taking them out.
const ssdFiles = (() => {
  const contents = () => window.jupyterapp.serviceManager.contents;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const linkTo = (path) =>
    make("a", { href: `?path=${encodeURIComponent(path)}`, textContent: path, target: "_blank" });

  function offer(path, data) {
    make("a", {
      href: URL.createObjectURL(new Blob([data], { type: "application/octet-stream" })),
      download: path.split("/").pop(),
    }).click();
  }

  // With the kernel that a Jupyter on the reader's computer will have.
  function offerNotebook(path, notebook) {
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    offer(path, JSON.stringify({ ...notebook, metadata: { ...notebook.metadata, kernelspec } }, null, 1));
    ssdKeeping.undownloaded(path, false);
  }

  async function bytesOf(path) {
    const { content, format } = await contents().get(path, { content: true });
    if (format === "base64") return Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
    return format === "json" ? JSON.stringify(content, null, 1) : content;
  }

  async function download({ path, type }) {
    if (type === "notebook") offerNotebook(path, (await contents().get(path, { content: true })).content);
    else offer(path, await bytesOf(path));
  }

  // Returns the name that it was given.
  async function upload(file) {
    const model = file.name.endsWith(".ipynb") ? await asNotebook(file) : await asFile(file);
    return ssdKeeping.alone(async () => {
      const name = await ssdKeeping.freeName(file.name);
      await contents().save(name, { ...model, name });
      return name;
    });
  }

  async function asNotebook(file) {
    const content = await file
      .text()
      .then(JSON.parse)
      .catch(() => null);
    if (!Array.isArray(content?.cells)) throw new Error(`${file.name} is not a notebook.`);
    content.metadata = {
      ...content.metadata,
      kernelspec: { name: "python", display_name: "Python (Pyodide)", language: "python" },
    };
    return { type: "notebook", format: "json", content };
  }

  function asFile(file) {
    return new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve({ type: "file", format: "base64", content: reader.result.split(",")[1] ?? "" });
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(file);
    });
  }

  // Fetched at the start, so that the reader's files can still be listed if the network goes.
  const listing = fetch("../api/contents/all.json")
    .then((response) => response.json())
    .then(
      ({ content }) => content,
      () => [],
    );
  const booksOwn = () => listing;

  async function remove(file, item) {
    if (!confirm(`Delete ${file.path}? This cannot be undone.`)) return;
    await ssdKeeping.alone(() => contents().delete(file.path));
    ssdKeeping.undownloaded(file.path, false);
    item.remove();
  }

  // All but those of the book's notebooks that the reader has never changed, newest first.
  async function readersOwn(folder = "") {
    const untouched = new Set((await booksOwn()).map((file) => `${file.path} ${file.last_modified}`));
    const found = [];
    for (const file of (await contents().get(folder, { content: true })).content) {
      if (file.type === "directory") found.push(...(await readersOwn(file.path)));
      else if (!untouched.has(`${file.path} ${file.last_modified}`)) found.push(file);
    }
    return found.sort((a, b) => b.last_modified.localeCompare(a.last_modified));
  }

  async function list() {
    const [dialog, form, items] = [
      make("dialog", { id: "ssd-files", ariaLabel: "Your files" }),
      make("form", { method: "dialog" }),
      make("ul"),
    ];
    for (const file of await readersOwn()) {
      const button = make("button", {
        type: "button",
        textContent: "Download",
        ariaLabel: `Download ${file.path}`,
        onclick: () => download(file),
      });
      const item = items.appendChild(make("li"));
      const disabled = file.path === window.jupyterapp.shell.currentWidget?.context?.path; // It would only be saved again.
      const bin = make("button", {
        type: "button",
        textContent: "Delete",
        ariaLabel: `Delete ${file.path}`,
        disabled,
        onclick: () => remove(file, item),
      });
      item.append(file.type === "notebook" ? linkTo(file.path) : make("span", { textContent: file.path }), button, bin);
    }
    const about = items.children.length
      ? "They are in this browser alone, which may erase them after a week away. Download any that matter."
      : "None yet. What you change or upload, and what your code writes, will be here.";
    form.append(
      make("h2", { textContent: "Your files" }),
      make("p", { textContent: about }),
      items,
      make("button", { textContent: "Close" }),
    );
    dialog.append(form);
    dialog.addEventListener("close", () => dialog.remove());
    document.body.appendChild(dialog).showModal();
  }

  return { linkTo, offerNotebook, upload, booksOwn, readersOwn, list };
})();
