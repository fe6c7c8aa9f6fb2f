"""Running the chapters side by side, into the cache from which MyST-NB then takes them."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_client.kernelspec import NoSuchKernel
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging
from traitlets.config import Config

from ...demos import FORM_VARIABLE
from ..memory import has_changed
from .caches import build_cache, fingerprint, form_of
from .labs import page_text
from .settings import Settings

FAULTS: dict[type[Exception], str] = {
    CellExecutionError: "a cell raised an error",
    CellTimeoutError: "a cell timed out. Make it quicker, or raise execution_timeout",
    DeadKernelError: "a cell killed its kernel, perhaps by using too much memory",
    NoSuchKernel: "its kernel is not installed",
}
TAGS_THAT_STEER = {"raises-exception", "skip-execution"}
SHARP = "--InlineBackend.figure_formats=retina"  # A slide enlarges a plain plot.
USUAL = Settings()
logger = logging.getLogger(__name__)


class ChapterError(SphinxError):
    category = "A chapter stopped"


def offer_cache(app: Sphinx) -> None:
    """Name the cache just before MyST-NB reads its settings."""
    os.environ[FORM_VARIABLE] = form_of(app)
    app.config.nb_execution_cache_path = str(build_cache(app))


def withdraw_cache(app: Sphinx, *_: object) -> None:
    """Keep the setting blank at other times, or Sphinx finds it changed and reads every page."""
    app.config.nb_execution_cache_path = ""


def outdated_pages(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """All of them, if the cache, this package or the table of contents is another."""
    listed = Path(app.srcdir, "_toc.yml").read_text("utf-8")  # It decides which links are live.
    made_with = build_cache(app).name, fingerprint(Path(__file__).parents[1]), listed
    return env.found_docs if has_changed(env, "made_with", made_with) else set()


def run_chapters(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Fill the cache, one kernel to a core, where MyST-NB would run one chapter at a time."""
    printed = app.builder.format != "html"
    paths = [Path(env.doc2path(name)) for name in docnames]
    texts = {path: page_text(path, printed) for path in paths}
    for path in fill(build_cache(app), texts, Settings.of_build(app)):
        logger.info("ran %s", path.name)


def fill(
    folder: Path, texts: dict[Path, str], book: Settings, form: str | None = None
) -> list[Path]:
    """Run those of the pages that are to be run and are not yet in the cache, and name them."""
    cache = get_cache(folder)
    waiting = {}
    for path, text in texts.items():
        if page := _to_run(path, text, book):
            notebook, settings = page
            record = _record(cache, notebook)
            if record is None or record.data != _conditions(notebook, settings):
                waiting[path] = page

    failures = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        runs = {
            path: pool.submit(run, notebook, path.parent, settings, form)
            for path, (notebook, settings) in waiting.items()
        }
        for path, result in runs.items():
            try:
                bundle = CacheBundleIn(result.result(), str(path), data=_conditions(*waiting[path]))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
            except tuple(FAULTS) as error:
                failures.append(f"ERROR: {path} stopped, because {FAULTS[type(error)]}.\n{error}")
    if failures:
        raise ChapterError("\n".join(failures))
    return list(waiting)


def outputs_of(
    folder: Path, path: Path, text: str, book: Settings
) -> dict[str, list[NotebookNode]]:
    """What each cell of a page gave, by the cell's code, or nothing if the page is not run."""
    cache = get_cache(folder)
    page = _to_run(path, text, book)
    record = page and _record(cache, page[0])
    if not record:
        return {}
    cells = cache.get_cache_bundle(record.pk).nb.cells
    return {cell.source.strip(): cell.outputs for cell in cells}


def run(
    notebook: NotebookNode, folder: Path, settings: Settings = USUAL, form: str | None = None
) -> NotebookNode:
    # The arrays are small, so more threads in each kernel would only fight for the cores.
    environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    if form:
        environment[FORM_VARIABLE] = form
    with TemporaryDirectory() as sockets, TemporaryDirectory() as scratch:
        # Private sockets, where there are any, so that kernels cannot race for a port.
        transport = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
        client = NotebookClient(
            notebook,
            timeout=settings.timeout,
            allow_errors=settings.allow_errors,
            record_timing=False,
            extra_arguments=[SHARP] if environment.get(FORM_VARIABLE) == "site" else [],
            config=Config(KernelManager=transport),
        )
        return client.execute(cwd=scratch if settings.in_temp else str(folder), env=environment)


def _to_run(path: Path, text: str, book: Settings) -> tuple[NotebookNode, Settings] | None:
    """The page as a notebook, with its own settings, unless it is not for us to run."""
    if is_myst_markdown_notebook(text):
        notebook = read_myst_markdown_notebook(text, path=path)
    elif path.suffix == ".ipynb":
        notebook = nbformat.reads(text, 4)
    else:
        return None
    settings = book.for_page(path, notebook)
    may_keep_its_outputs = path.suffix == ".ipynb" and settings.mode != "cache"
    return None if settings.mode == "off" or may_keep_its_outputs else (notebook, settings)


def _record(cache: Any, notebook: NotebookNode) -> Any:
    try:
        return cache.match_cache_notebook(notebook)
    except KeyError:
        return None


def _conditions(notebook: NotebookNode, settings: Settings) -> dict[str, Any]:
    """What a result depends on besides the code, which is all that the cache itself compares."""
    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    tags = [sorted(TAGS_THAT_STEER.intersection(cell.metadata.get("tags", []))) for cell in cells]
    return {"allow_errors": settings.allow_errors, "in_temp": settings.in_temp, "tags": tags}
