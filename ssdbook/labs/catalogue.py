"""Finding the labs' files. Each is loaded only when it is wanted, since most need SciPy."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

LABS = 12


def lab_module(number: int) -> ModuleType:
    return import_module(f".lab{number}", __package__)


def lab_modules() -> Iterator[ModuleType]:
    """Every file that has tasks."""
    yield import_module(".first_hour", __package__)
    yield from map(lab_module, range(1, LABS + 1))
