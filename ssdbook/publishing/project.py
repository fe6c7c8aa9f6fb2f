"""Where the packages and the book's sources are, in a checkout or once installed."""

from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

HOME = Path(__file__).resolve().parents[2]  # The checkout, or the folder of installed packages.
PACKAGES = ("ssdlib", "ssdbook")
CARRIED_BOOK = "ssdbook/_project"
PROJECT = HOME / CARRIED_BOOK if (HOME / CARRIED_BOOK).is_dir() else HOME
SOURCES = ("_config.yml", "_toc.yml", "book", "exercises")
LEFT_OUT = {"__pycache__", ".ipynb_checkpoints"}


def digest(data: bytes, letters: int = 64) -> str:
    """A name for some contents, which changes whenever they do."""
    return sha256(data).hexdigest()[:letters]


def folder_of(package: str) -> Path:
    """Where a package is installed, for the files that it carries. It is not imported."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ImportError(f'The book needs {package}. Install again: pip install ".[book]"')
    return Path(spec.origin).parent
