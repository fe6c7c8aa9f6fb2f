// The search page. It ranks by BM25, with Sphinx's stemmer, and puts first whatever defines a phrase of the question.
(() => {
  const GREEK = {
    α: "alpha",
    β: "beta",
    γ: "gamma",
    δ: "delta",
    η: "eta",
    θ: "theta",
    κ: "kappa",
    λ: "lambda",
    μ: "mu",
    π: "pi",
    ρ: "rho",
    σ: "sigma",
    τ: "tau",
    φ: "phi",
    χ: "chi",
    ψ: "psi",
    ω: "omega",
    "∞": "infinity",
  };
  // Words that make a sentence a question, and say nothing of its subject.
  const ASKING = `what whats why how when where which who does do did can could should would i my me we you from about between
    calculate compute find work out get explain explained explanation define definition meaning formula vs versus use using`;
  const IGNORED = new Set([...stopwords, ...ASKING.split(/\s+/)]);
  const KINDS = { section: 1, term: 0.55, symbol: 0.55, name: 0.4, aside: 0.6 };
  const FIELDS = { title: 3, defines: 3, page: 1, text: 1 };
  const [SATURATION, LENGTH] = [1.2, 0.4]; // BM25's k₁ and b.
  // An entry earns more if the question holds a term that it explains or sets in bold, or words of its own title or its page's,
  // or two words that stand together in its text.
  const BONUS = { explains: 2.2, defines: 1.2, title: 1.2, page: 0.7, text: 0.4 };
  const MOST = 40;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

  // So that λ, \lambda and lambda are one word, and so are R₀, R_0 and R0.
  function words(text) {
    const plain = text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}|[{}]|_(?=\{?\d)|['’]s\b/gu, "");
    return plain.replace(/[α-ω∞]/g, (letter) => ` ${GREEK[letter] ?? letter} `).match(/[\p{L}\p{N}]+/gu) ?? [];
  }
  const [stemmer, stemmed] = [new Stemmer(), new Map()];
  function stem(word) {
    if (!stemmed.has(word)) stemmed.set(word, stemmer.stemWord(word.replace(/(?<=\w{3})is(?=e|ing|ation)/, "iz")));
    return stemmed.get(word);
  }
  function meaningful(all) {
    const kept = all.filter((word) => !IGNORED.has(word));
    return kept.length ? kept : all;
  }
  const stems = (text) => meaningful(words(text)).map(stem);
  const initials = (phrase) =>
    words(phrase).length > 2
      ? [
          words(phrase)
            .map((word) => word[0])
            .join(""),
        ]
      : [];

  function indexed(entry) {
    const phrases = (terms = []) => [...terms, ...terms.flatMap(initials)].map(stems);
    const [bold, explains] = [phrases(entry.defines), phrases(entry.explains)];
    const title = stems(entry.kind === "name" ? entry.title.split(".").pop() : entry.title);
    return {
      entry,
      bold,
      explains,
      title,
      defines: [...bold, ...explains].flat(),
      page: stems(entry.page),
      text: stems(entry.text),
    };
  }

  // How many letters must be added, dropped, changed or swapped to make one word into the other.
  function slips(a, b) {
    const table = [...Array(a.length + 1)].map((_, i) => [...Array(b.length + 1)].map((_, j) => i + j));
    for (let i = 1; i <= a.length; i++) {
      for (let j = 1; j <= b.length; j++) {
        const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? table[i - 2][j - 2] + 1 : Infinity;
        table[i][j] = Math.min(
          table[i - 1][j] + 1,
          table[i][j - 1] + 1,
          table[i - 1][j - 1] + (a[i - 1] !== b[j - 1]),
          swapped,
        );
      }
    }
    return table[a.length][b.length];
  }

  // The commonest word of the book that is one slip away, or else two, or else that begins so.
  function corrected(word, known, holders) {
    if (holders.has(stem(word)) || word.length < 4 || word.length > 24) return word;
    const within = (most) => (other) => Math.abs(other.length - word.length) <= most && slips(word, other) <= most;
    for (const isNear of [within(1), within(word.length < 6 ? 1 : 2), (other) => other.startsWith(word)]) {
      const near = known.filter(isNear).sort((a, b) => holders.get(stem(b)) - holders.get(stem(a)));
      if (near.length) return near[0];
    }
    return word;
  }

  function ranked(sought, index, holders) {
    const rarity = (word) => (holders.has(word) ? Math.log(1 + index.length / holders.get(word)) : 0);
    const worth = (phrase) => sum(phrase.map(rarity));
    const holds = (all, phrase) => phrase.length > 0 && ` ${all.join(" ")} `.includes(` ${phrase.join(" ")} `);
    const usual = sum(index.map(({ text }) => text.length)) / index.length;
    const pairs = sought.slice(1).map((word, k) => [sought[k], word]);

    function score(item) {
      const diluted = 1 - LENGTH + (LENGTH * item.text.length) / usual;
      const uses = (word) =>
        sum(
          Object.keys(FIELDS).map(
            (field) =>
              (FIELDS[field] * item[field].filter((one) => one === word).length) / (field === "text" ? diluted : 1),
          ),
        );
      const counts = sought.map(uses);
      const plain = sum(
        counts.map((count, k) => (rarity(sought[k]) * count * (1 + SATURATION)) / (count + SATURATION)),
      );
      const shared = (all) => worth(sought.filter((word) => all.includes(word)));
      const best = (terms) =>
        Math.max(0, ...terms.filter((term) => term.every((word) => sought.includes(word))).map(shared));
      const bonuses = {
        explains: best(item.explains),
        defines: best(item.bold),
        title: shared(item.title) ** 2 / worth(sought),
        page: shared(item.page),
        text: sum(pairs.filter((pair) => holds(item.text, pair)).map(worth)),
      };
      const covered = worth(sought.filter((_, k) => counts[k])) / worth(sought);
      return (
        KINDS[item.entry.kind] *
        Math.sqrt(covered) *
        (plain + sum(Object.keys(BONUS).map((name) => BONUS[name] * bonuses[name])))
      );
    }
    return index
      .map((item) => [score(item), item.entry])
      .filter(([points]) => points > 0)
      .sort((a, b) => b[0] - a[0])
      .map(([, entry]) => entry);
  }

  // From the first sentence that has the most of the words, with those words marked.
  function preview(text, sought) {
    const matches = (piece) =>
      new Set(
        words(piece)
          .map(stem)
          .filter((one) => sought.includes(one)),
      ).size;
    const sentences = text.split(/(?<=[.?!])\s+/);
    const scores = sentences.map(matches);
    const first = scores.indexOf(Math.max(...scores));
    const all = sentences
      .slice(first, first + 2)
      .join(" ")
      .split(/(\s+)/);
    const from = all.findIndex(matches) > 80 ? all.findIndex(matches) - 20 : 0; // A table has no sentences.
    const pieces = [from ? "… " : "", ...all.slice(from, from + 120), all.length > from + 120 ? "…" : ""];
    const paragraph = make("p", { className: "context" });
    paragraph.append(
      ...pieces.map((piece) =>
        matches(piece) ? make("span", { className: "highlighted", textContent: piece }) : piece,
      ),
    );
    return paragraph;
  }

  function result({ title, page, address, text }, sought) {
    const item = make("li");
    item.append(
      make("a", { href: address, textContent: title === page.replace(/^\d+\. /, "") ? page : `${title} — ${page}` }),
    );
    if (text) item.append(preview(text, sought));
    return item;
  }

  const typed = new URLSearchParams(location.search).get("q") ?? "";
  const field = document.querySelector(".bd-search-container input");
  field.value = typed;
  field.focus();
  if (!words(typed).length) return;
  const index = ssdEntries.map(indexed);
  const holders = new Map(); // How many entries hold each stem.
  for (const item of index) {
    for (const word of new Set(Object.keys(FIELDS).flatMap((name) => item[name])))
      holders.set(word, (holders.get(word) ?? 0) + 1);
  }
  const known = [...stemmed.keys()];
  const asked = meaningful(words(typed.replace(/^(what do.*) mean\b/i, "$1"))).slice(0, 12);
  const spelt = asked.map((word) => corrected(word, known, holders));
  const sought = spelt.map(stem);
  const found = ranked(sought, index, holders);
  // A name that is typed as code is wanted as code.
  const isTyped = ({ kind, title }) =>
    kind === "name" && /[_.]|.[A-Z][a-z]/.test(typed) && `.${title}`.endsWith(`.${typed.trim()}`);
  const best = [...ssdEntries.filter(isTyped), ...found.filter((entry) => !isTyped(entry))];
  const instead = spelt.join() === asked.join() ? "" : ` for “${spelt.join(" ")}”`;
  const shown = best.length > MOST ? ` Here are the best ${MOST}.` : "";
  document.querySelector(".search-summary").textContent = best.length
    ? `Search finished, with ${best.length} ${best.length > 1 ? "results" : "result"}${instead}.${shown}`
    : `Search finished. Nothing matches “${typed}”. Try another word, or look in the glossary.`;
  document.querySelector("#search-results ul").append(...best.slice(0, MOST).map((entry) => result(entry, sought)));
})();
