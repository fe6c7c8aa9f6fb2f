// The search page. lunr.js ranks the entries, and finds the word that a misspelling is nearest to.
(() => {
  const GREEK = { α: "alpha", β: "beta", γ: "gamma", δ: "delta", η: "eta", θ: "theta", κ: "kappa", λ: "lambda", μ: "mu", π: "pi",
    ρ: "rho", σ: "sigma", τ: "tau", φ: "phi", χ: "chi", ψ: "psi", ω: "omega", "∞": "infinity" };
  const WEIGHTS = { term: 2, symbol: 1, section: 1, name: 0.4 };
  const MOST = 40;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // So that λ, \lambda and lambda are one word, and so are R₀, R_0 and R0.
  function words(text) {
    const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}|[{}]|_(?=\{?\d)/gu, "");
    return plain.replace(/[α-ω∞]/g, (letter) => ` ${GREEK[letter] ?? letter} `).match(/[\p{L}\p{N}]+/gu) ?? [];
  }
  const stem = (word) => lunr.stemmer(new lunr.Token(word)).toString();
  const initials = (phrase) => (words(phrase).length > 2 ? words(phrase).map((word) => word[0]).join("") : "");

  const counts = new Map();
  function counted(text) {
    const found = words(text);
    for (const word of found) counts.set(word, (counts.get(word) ?? 0) + 1);
    return found;
  }

  function buildIndex() {
    return lunr((builder) => {
      builder.pipeline.reset();
      builder.pipeline.add(lunr.stemmer);
      builder.field("title", { boost: 3 });
      builder.field("defines", { boost: 3 });
      builder.field("text");
      builder.b(0.3);
      ssdEntries.forEach(({ kind, title, defines, text }, id) => {
        const defined = [...defines, ...defines.map(initials)].join(" ");
        builder.add({ id, title: counted(title), defines: counted(defined), text: counted(text) }, { boost: WEIGHTS[kind] });
      });
    });
  }

  // The commonest word of the book that is one slip away, or else two, or else that begins so.
  function corrected(word, index) {
    if (index.invertedIndex[stem(word)] || word.length < 4) return word;
    const known = lunr.TokenSet.fromArray([...counts.keys()].sort());
    const patterns = [1, 2].slice(0, word.length < 6 ? 1 : 2).map((slips) => () => lunr.TokenSet.fromFuzzyString(word, slips));
    for (const pattern of word.length > 24 ? [] : [...patterns, () => lunr.TokenSet.fromString(`${word}*`)]) {
      const near = known.intersect(pattern()).toArray().filter((one) => counts.has(one));
      if (near.length) return near.sort((a, b) => counts.get(b) - counts.get(a))[0];
    }
    return word;
  }

  // Entries with every word, if there are any. Those that define or name the very phrase come first.
  function search(sought, index) {
    const find = (presence) => index.query((query) => query.term(sought, { presence }));
    const withAll = find(lunr.Query.presence.REQUIRED);
    const found = (withAll.length ? withAll : find(lunr.Query.presence.OPTIONAL)).map(({ ref }) => ssdEntries[ref]);
    const phrase = sought.map(stem).join(" ");
    const isPhrase = (text) => meaningful(words(text)).map(stem).join(" ") === phrase;
    const rank = ({ kind, title, defines }) => {
      if (defines.some((text) => isPhrase(text) || initials(text) === sought.join(" "))) return 0;
      return isPhrase(kind === "name" ? title.split(".").pop() : title) ? 1 : 2;
    };
    return [0, 1, 2].flatMap((level) => found.filter((entry) => rank(entry) === level));
  }

  function meaningful(all) {
    const kept = all.filter((word) => lunr.stopWordFilter(word));
    return kept.length ? kept : all;
  }

  // From the first sentence that has the most of the words, with those words marked.
  function preview(text, sought) {
    const stems = new Set(sought.map(stem));
    const matches = (piece) => new Set(words(piece).map(stem).filter((one) => stems.has(one))).size;
    const sentences = text.split(/(?<=[.?!])\s+/);
    const scores = sentences.map(matches);
    const first = scores.indexOf(Math.max(...scores));
    const all = sentences.slice(first, first + 2).join(" ").split(/(\s+)/);
    const from = all.findIndex(matches) > 80 ? all.findIndex(matches) - 20 : 0; // A table has no sentences.
    const pieces = [from ? "… " : "", ...all.slice(from, from + 120), all.length > from + 120 ? "…" : ""];
    const paragraph = make("p", { className: "context" });
    paragraph.append(...pieces.map((piece) => (matches(piece) ? make("span", { className: "highlighted", textContent: piece }) : piece)));
    return paragraph;
  }

  function result({ title, page, address, text }, sought) {
    const item = make("li");
    item.append(make("a", { href: address, textContent: title === page.replace(/^\d+\. /, "") ? page : `${title} — ${page}` }));
    if (text) item.append(preview(text, sought));
    return item;
  }

  const typed = new URLSearchParams(location.search).get("q") ?? "";
  const field = document.querySelector(".bd-search-container input");
  field.value = typed;
  field.focus();
  const asked = meaningful(words(typed)).slice(0, 12);
  if (!asked.length) return;
  const index = buildIndex();
  const sought = asked.map((word) => corrected(word, index));
  const found = search(sought, index);
  const instead = sought.join() === asked.join() ? "" : ` for “${sought.join(" ")}”`;
  const shown = found.length > MOST ? ` Here are the best ${MOST}.` : "";
  document.querySelector(".search-summary").textContent = found.length
    ? `Search finished, with ${found.length} ${found.length > 1 ? "results" : "result"}${instead}.${shown}`
    : `Search finished. Nothing matches “${typed}”. Try another word, or look in the glossary.`;
  document.querySelector("#search-results ul").append(...found.slice(0, MOST).map((entry) => result(entry, sought)));
})();
