// The reader's files: putting them in, listing them, and taking them out.
const ssdFiles = (() => {
  const contents = () => window.jupyterapp.serviceManager.contents;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const linkTo = (path) => make("a", { href: `?path=${encodeURIComponent(path)}`, textContent: path, target: "_blank" });

  function offer(path, data) {
    make("a", { href: URL.createObjectURL(new Blob([data], { type: "application/octet-stream" })), download: path.split("/").pop() }).click();
  }

  // With the kernel that a Jupyter on the reader's computer will have.
  function offerNotebook(path, notebook) {
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    offer(path, JSON.stringify({ ...notebook, metadata: { ...notebook.metadata, kernelspec } }, null, 1));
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
    const content = await file.text().then(JSON.parse).catch(() => null);
    if (!Array.isArray(content?.cells)) throw new Error(`${file.name} is not a notebook.`);
    content.metadata = { ...content.metadata, kernelspec: { name: "python", display_name: "Python (Pyodide)", language: "python" } };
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

  const booksOwn = () => fetch("../api/contents/all.json").then((response) => response.json()).then(({ content }) => content);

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
    const [dialog, form, items] = [make("dialog", { id: "ssd-files", ariaLabel: "Your files" }), make("form", { method: "dialog" }), make("ul")];
    for (const file of await readersOwn()) {
      const button = make("button", { type: "button", textContent: "Download", ariaLabel: `Download ${file.path}`, onclick: () => download(file) });
      items.appendChild(make("li")).append(file.type === "notebook" ? linkTo(file.path) : make("span", { textContent: file.path }), button);
    }
    const about = items.children.length ? "They are kept in this browser alone." : "None yet. What you change or upload, and what your code writes, will be here.";
    form.append(make("h2", { textContent: "Your files" }), make("p", { textContent: about }), items, make("button", { textContent: "Close" }));
    dialog.append(form);
    dialog.addEventListener("close", () => dialog.remove());
    document.body.appendChild(dialog).showModal();
  }

  // Jupyter's own list of files would give the base64 of some, in place of their bytes.
  ssdKeeping.until(() => window.jupyterapp).then(() => {
    contents().getDownloadUrl = async (path) => URL.createObjectURL(new Blob([await bytesOf(path)]));
  });

  return { linkTo, offerNotebook, upload, booksOwn, readersOwn, list };
})();
