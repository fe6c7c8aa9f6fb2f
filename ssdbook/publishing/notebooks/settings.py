"""How a page is to be run, from MyST-NB's settings for the book and for that page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import yaml
from nbformat import NotebookNode
from sphinx.application import Sphinx

# Each setting, with its name under `execute` in `_config.yml`.
NAMES = {
    "mode": "execute_notebooks",
    "timeout": "timeout",
    "allow_errors": "allow_errors",
    "in_temp": "run_in_temp",
    "excludepatterns": "exclude_patterns",
}
FRONT_MATTER = re.compile(r"\A---\n.*?\n---\n", re.DOTALL)
BARE_OFF = re.compile(r"(?<=\bexecution_mode:) +(?:off|false)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Settings:
    """Each is MyST-NB's setting of the same name, after `execution_`."""

    mode: str = "cache"
    timeout: int | None = 600  # Seconds, for each cell.
    allow_errors: bool = False
    in_temp: bool = False
    excludepatterns: tuple[str, ...] = ()

    @classmethod
    def of_build(cls, app: Sphinx) -> "Settings":
        return cls(**{name: app.config[f"nb_execution_{name}"] for name in NAMES})

    @classmethod
    def of_source(cls, root: Path) -> "Settings":
        """Those that a build of the folder would have."""
        path = root / "_config.yml"
        config = yaml.safe_load(path.read_text("utf-8")) if path.is_file() else {}
        execute = config.get("execute") or {}
        chosen = {name: execute[key] for name, key in NAMES.items() if key in execute}
        for_sphinx = (config.get("sphinx") or {}).get("config") or {}
        return cls(**chosen | _named(for_sphinx, "nb_execution_"))

    def for_page(self, path: Path, notebook: NotebookNode) -> "Settings":
        chosen = vars(self) | _named(notebook.metadata.get("mystnb") or {}, "execution_")
        older = notebook.metadata.get("execution") or {}  # Jupyter Book's way, which prevails.
        chosen |= {name: older[name] for name in ("timeout", "allow_errors") if name in older}
        excluded = any(map(PurePosixPath(path.as_posix()).match, chosen["excludepatterns"]))
        if excluded or chosen["mode"] is False:
            chosen["mode"] = "off"
        return Settings(**chosen)


def quote_off(app: Sphinx, page: str, source: list[str]) -> None:
    """YAML reads a bare `off` as false, which MyST-NB would reject, and then run the page."""
    source[0] = FRONT_MATTER.sub(lambda found: BARE_OFF.sub(' "off"', found[0]), source[0])


def _named(given: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    return {name: given[prefix + name] for name in NAMES if prefix + name in given}
