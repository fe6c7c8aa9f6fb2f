"""Where the chapters' results are kept, until anything that they ran on changes."""

import hashlib
import shutil
import sys
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from platformdirs import user_cache_path
from sphinx.application import Sphinx

from ..project import HOME, PACKAGES

NOT_RUN = {"__pycache__", "publishing", "exams", "_project", "static"}  # By any page.


def form_of(app: Sphinx) -> str:
    return "site" if app.builder.format == "html" else "print"


def build_cache(app: Sphinx) -> Path:
    return _only_cache(Path(app.doctreedir).parent / ".jupyter_cache", form_of(app))


def stills_cache() -> Path:
    """Where the chapters' outputs are kept between two exports of the notebooks."""
    return _only_cache(user_cache_path("ssdlib"), "still")


@cache  # A build keeps to one cache, even if the library is edited meanwhile.
def fingerprint(*folders: Path) -> str:
    """A hash of everything outside a chapter that its results depend on."""
    digest = hashlib.sha256(_installed().encode())
    for folder in folders or [HOME / name for name in PACKAGES]:
        for path in sorted(folder.rglob("*")):
            inside = path.relative_to(folder)
            if path.is_file() and not NOT_RUN & set(inside.parts):
                digest.update(inside.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _installed() -> str:
    """Python and every package, since a lecturer's page may import any of them."""
    descriptions = (package.metadata for package in distributions())
    versions = {f"{about['Name']} {about['Version']}" for about in descriptions}
    return "\n".join([sys.version, *sorted(versions)])


def _only_cache(folder: Path, form: str) -> Path:
    current = folder / f"{form}-{fingerprint()}"
    for other in folder.glob(f"{form}-*"):
        if other != current:
            shutil.rmtree(other)
    return current
