"""Where the chapters and the built pages are."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"
PAGES = sorted(
    path for path in (ROOT / "book").rglob("*.md") if ".ipynb_checkpoints" not in path.parts
)
LABS = sorted((ROOT / "exercises").glob("*-*.md"))
NOTEBOOKS = [path for path in PAGES if path.read_text("utf-8").startswith("---\njupytext")]
OPTIONAL = re.compile(r"^```\{optional\}.*?(?=^##+ [A-Z]|\Z)", re.DOTALL | re.MULTILINE)


def address(page, site=SITE):
    return (site / page.relative_to(ROOT).with_suffix(".html")).as_uri()


def main_path(text):
    """A chapter without its exercises and its optional sections."""
    return OPTIONAL.sub("", text.partition("\n## Exercises")[0])
