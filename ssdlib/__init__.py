"""The library of *From Stages to Sizes*, a textbook on size-structured populations.

In every matrix the columns are "from" and the rows are "to". Inputs are never changed, and bad
input raises a `ValueError` that says what to do.
"""

import sys
from importlib.util import find_spec

import lazy_loader

__version__ = "0.4.0"

# The names are in `__init__.pyi`. Each waits until it is wanted, since in a browser SciPy and
# pandas are downloads.
__getattr__, _, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not find_spec(f"{__name__}.{name}")]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if sys.platform == "emscripten":
    from ._pyodide import fetch_on_demand

    fetch_on_demand()
