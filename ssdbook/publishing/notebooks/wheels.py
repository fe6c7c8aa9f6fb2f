"""Wheels made from what is installed, so that building the site needs no network."""

import re
from base64 import urlsafe_b64encode
from hashlib import sha256
from importlib.metadata import Distribution, distribution
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ..project import CARRIED_BOOK, HOME, LEFT_OUT, PACKAGES, PROJECT, SOURCES

# What an installer adds to a package's own description.
INSTALLERS = {"RECORD", "INSTALLER", "REQUESTED", "direct_url.json", "WHEEL"}
PURE = b"Wheel-Version: 1.0\nGenerator: ssdlib\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name(name: str) -> str:
    return f"{_stem(distribution(name))}-py3-none-any.whl"


def write_wheel(name: str, folder: Path) -> Path:
    """The wheel of a package that is pure Python. The same files always give the same bytes."""
    installed = distribution(name)
    description = f"{_stem(installed)}.dist-info"
    files = _own_files() if name == "ssdlib" else {}
    for file in installed.files or []:
        top, *rest = file.parts
        if top.endswith(".dist-info"):
            if file.name not in INSTALLERS:
                files["/".join([description, *rest])] = Path(file.locate())
        elif name != "ssdlib" and top != ".." and not LEFT_OUT & set(file.parts):
            files[file.as_posix()] = Path(file.locate())

    path = folder / wheel_name(name)
    folder.mkdir(parents=True, exist_ok=True)
    contents = {inside: files[inside].read_bytes() for inside in sorted(files)}
    contents[f"{description}/WHEEL"] = PURE
    record = [f"{inside},sha256={_hash(data)},{len(data)}" for inside, data in contents.items()]
    contents[f"{description}/RECORD"] = "\n".join([*record, f"{description}/RECORD,,\n"]).encode()
    with ZipFile(path, "w") as wheel:
        for inside, data in contents.items():
            wheel.writestr(ZipInfo(inside), data, ZIP_DEFLATED)
    return path


def _hash(data: bytes) -> str:
    return urlsafe_b64encode(sha256(data).digest()).decode().rstrip("=")


def _stem(installed: Distribution) -> str:
    return f"{re.sub(r'[-_.]+', '_', installed.name).lower()}-{installed.version}"


def _own_files() -> dict[str, Path]:
    """Both packages as they are now, even in a checkout, and the book's sources within them."""
    trees = [(HOME / name, HOME / name, name) for name in PACKAGES]
    trees += [(PROJECT / name, PROJECT, CARRIED_BOOK) for name in SOURCES]
    return {
        f"{inside}/{path.relative_to(root).as_posix()}": path
        for top, root, inside in trees
        for path in (top, *top.rglob("*"))
        if path.is_file() and not LEFT_OUT & set(path.relative_to(root).parts)
    }
