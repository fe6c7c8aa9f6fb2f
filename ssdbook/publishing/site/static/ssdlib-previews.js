// Pointing at a link to an equation, a figure, a theorem or a term shows it. Each page's script of previews calls this.
const ssdPreviews = (() => {
  const root = new URL(document.documentElement.dataset.content_root, location);
  const pages = new Map();
  const arrivals = new Map();
  const card = Object.assign(document.createElement("div"), {
    id: "ssd-preview",
    role: "tooltip",
    className: "bd-article",
  });
  let current = null;
  let timer;

  function previewsOf(page) {
    if (!pages.has(page)) {
      pages.set(page, new Promise((resolve) => arrivals.set(page, resolve)));
      document.head.append(
        Object.assign(document.createElement("script"), { src: new URL(`_previews/${page}.js`, root) }),
      );
    }
    return pages.get(page);
  }

  function hide() {
    current?.removeAttribute("aria-describedby");
    current = null;
    card.remove();
  }

  async function show(link) {
    hide();
    current = link;
    const page = decodeURI(link.pathname.slice(root.pathname.length)).replace(/(\.html)?$/, "");
    const html = (await previewsOf(page))[decodeURIComponent(link.hash.slice(1))];
    if (!html || current !== link) return;
    card.innerHTML = html;
    card.style.left = card.style.top = 0;
    document.body.append(card);
    await window.MathJax?.typesetPromise?.([card]);
    card.querySelectorAll("div.math").forEach(ssdFitEquation);
    link.setAttribute("aria-describedby", card.id);
    const at = link.getBoundingClientRect();
    const above = at.bottom + card.offsetHeight + 8 > innerHeight && at.top > innerHeight - at.bottom;
    card.style.top = `${scrollY + (above ? Math.max(at.top - card.offsetHeight - 6, 0) : at.bottom + 6)}px`;
    card.style.left = `${Math.max(8, Math.min(at.left - 24, document.documentElement.clientWidth - card.offsetWidth - 8))}px`;
  }

  function soon(action) {
    clearTimeout(timer);
    timer = setTimeout(action, 200);
  }

  for (const link of document.querySelectorAll("article a.reference")) {
    if (!/^#(equation|fig|thm|term)-/.test(link.hash)) continue;
    link.removeAttribute("title");
    link.addEventListener("pointerenter", (event) => event.pointerType === "mouse" && soon(() => show(link)));
    link.addEventListener("focus", () => link.matches(":focus-visible") && soon(() => show(link)));
    for (const name of ["pointerleave", "blur", "click"]) link.addEventListener(name, () => soon(hide));
  }
  card.addEventListener("pointerenter", () => clearTimeout(timer));
  card.addEventListener("pointerleave", () => soon(hide));
  document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
  return (page, found) => arrivals.get(page)(found);
})();
