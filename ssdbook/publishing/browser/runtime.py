"""A site's own copy of Pyodide: the packages that the book needs, with their bytecode.

Pyodide ships only source, which every reader's browser would otherwise compile at every start.
The source stays too, so that tracebacks can quote it.
"""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from platformdirs import user_cache_path
from sphinx.errors import SphinxError
from sphinx.util import logging

from ..project import digest

PYODIDE_VERSION = "314.0.3"
PYODIDE_ABI = "2026_0"  # Of that release, and of the one for which the pinned kernel was made.
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
PYODIDE_VARIABLE = "SSDLIB_PYODIDE"
# What the book and the kernel take from Pyodide. Their dependencies follow.
FROM_PYODIDE = "numpy scipy matplotlib pandas sympy tqdm charset-normalizer micropip ipython jedi"
CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")
STANDARD_LIBRARY = "python_stdlib.zip"
LOCK = "pyodide-lock.json"
COMPILER = Path(__file__).with_name("static") / "compile.mjs"
logger = logging.getLogger(__name__)


class BrowserEditionError(SphinxError):
    category = "The browser edition could not be built"


def local_pyodide() -> Path | None:
    """The unpacked release that the site is to carry, if one is named."""
    if not os.environ.get(PYODIDE_VARIABLE):
        return None
    folder = Path(os.environ[PYODIDE_VARIABLE]).resolve()
    try:
        abi = _lock(folder)["info"]["abi_version"]
    except (OSError, ValueError, KeyError, TypeError):
        abi = None
    if abi not in (None, PYODIDE_ABI):
        raise BrowserEditionError(
            f"{PYODIDE_VARIABLE} is {folder}, whose Pyodide has the ABI {abi}, but the kernel "
            f"needs {PYODIDE_ABI}. Use a release with that ABI, such as {PYODIDE_VERSION}."
        )
    if abi is None or not (folder / "pyodide.mjs").is_file():
        raise BrowserEditionError(
            f"{PYODIDE_VARIABLE} is {folder}, which does not hold Pyodide. Name the folder of a "
            f"release, such as {PYODIDE_VERSION}, that has pyodide.mjs and pyodide-lock.json in it."
        )
    return folder


def copy_pyodide(release: Path, folder: Path) -> None:
    """Compiling takes a while, so its result is kept for every later build on this computer."""
    inputs = [(release / LOCK).read_bytes(), COMPILER.read_bytes(), Path(__file__).read_bytes()]
    kept = user_cache_path("ssdlib") / f"pyodide-{digest(b''.join(inputs))[:16]}"
    if kept.exists():
        shutil.copytree(kept, folder)
        return
    lock = _lock(release)
    lock["packages"] = _needed(lock["packages"])
    wheels = [package["file_name"] for package in lock["packages"].values()]
    folder.mkdir(parents=True)
    for file in [*CORE, STANDARD_LIBRARY, *wheels]:
        shutil.copyfile(release / file, folder / file)
    compiled = _add_bytecode(release, folder, wheels)
    for package in lock["packages"].values():
        package["sha256"] = digest((folder / package["file_name"]).read_bytes())
    (folder / LOCK).write_text(json.dumps(lock), "utf-8")
    if compiled:
        _keep(folder, kept)


def _lock(release: Path) -> Any:
    return json.loads((release / LOCK).read_text("utf-8"))


def _needed(packages: dict[str, Any]) -> dict[str, Any]:
    needed, waiting = {}, FROM_PYODIDE.split()
    while waiting:
        name = re.sub(r"[-_.]+", "-", waiting.pop()).lower()
        if name not in needed:
            needed[name] = packages[name]
            waiting += needed[name]["depends"]
    return needed


def _add_bytecode(release: Path, folder: Path, wheels: list[str]) -> bool:
    """Only Pyodide's own Python can make it, and that runs under Node."""
    with TemporaryDirectory() as scratch:
        try:
            command = ["node", str(COMPILER), str(release), scratch]
            subprocess.run(command, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            logger.info("Python will start more slowly in browsers, since Node failed: %s", error)
            return False
        _add_to(folder / STANDARD_LIBRARY, Path(scratch, "standard"))
        for wheel in wheels:
            if wheel.endswith(".whl"):
                _add_to(folder / wheel, Path(scratch, "packages"))
    return True


def _add_to(archive: Path, compiled: Path) -> None:
    """The compiler wrote `x.py.pyc` for `x.py`. A zip wants it beside, and a folder in a cache."""
    tag = (compiled.parent / "tag").read_text("utf-8")
    with ZipFile(archive, "a", ZIP_DEFLATED, compresslevel=9) as files:
        for source in map(Path, files.namelist()):
            bytecode = compiled / f"{source}.pyc"
            cached = source.parent / "__pycache__" / f"{source.stem}.{tag}.pyc"
            if bytecode.is_file():
                place = cached if archive.suffix == ".whl" else source.with_suffix(".pyc")
                files.write(bytecode, place.as_posix())


def _keep(folder: Path, kept: Path) -> None:
    """All at once, since another build may be doing the same."""
    try:
        kept.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=kept.parent) as scratch:
            shutil.copytree(folder, Path(scratch, "copy")).rename(kept)
    except OSError as error:
        logger.info("The compiled Pyodide was not kept for the next build: %s", error)
