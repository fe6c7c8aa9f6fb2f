"""Citations and references as plain text, for the places that Sphinx does not write."""

from pathlib import Path

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.richtext import Text

from .myst import SourceError

DETAILS = ("title", "journal", "volume", "pages", "publisher", "howpublished", "note")


class Works:
    """The entries of a `.bib` file."""

    def __init__(self, path: Path) -> None:
        self._entries = parse_file(path).entries

    def keys(self, cited: str) -> list[str]:
        keys = [key.strip() for key in cited.split(",")]
        if unknown := [key for key in keys if key not in self._entries]:
            raise SourceError(f"A page cites {unknown[0]!r}, which is not in book/references.bib.")
        return keys

    def citation(self, role: str, cited: str) -> str:
        """As the role `cite:t`, `cite:p` or `cite:alp` would have it."""
        form = "{} ({})" if role == "cite:t" else "{}, {}"
        works = "; ".join(
            form.format(self._authors(key), self._entries[key].fields["year"])
            for key in self.keys(cited)
        )
        return works if role in ("cite:t", "cite:alp") else f"({works})"

    def reference(self, key: str) -> str:
        fields = self._entries[key].fields
        details = ". ".join(filter(None, map(fields.get, DETAILS)))
        return _letters(f"{self._authors(key)} ({fields['year']}). {details}.")

    def _authors(self, key: str) -> str:
        names = [
            _letters(" ".join(person.prelast_names + person.last_names))
            for person in self._entries[key].persons["author"]
        ]
        return f"{names[0]} et al." if len(names) > 2 or "others" in names else " and ".join(names)


def _letters(bibtex: str) -> str:
    # render_as("text") would search every package for its backend.
    return str(Text.from_latex(bibtex).render(Backend()))
