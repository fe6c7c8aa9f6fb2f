"""What the reference adds to a docstring: a property's example, and the names of the data.

A property's example carries on from one of the library's own, and is run as the site is built.
"""

import doctest
import inspect
import io
import pkgutil
import warnings
from contextlib import redirect_stdout
from functools import cache
from typing import Any

import numpy as np
from sphinx.application import Sphinx

import ssdlib
from ssdlib.examples import matrix_names

MOST_LINES = 8  # Of a value. A longer one is shown by its shape.


def add_to_docstring(
    app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    if name == "ssdlib.examples.matrix":
        names = ", ".join(f"``{one}``" for one in matrix_names())
        lines[2:2] = [f"The names are {names}.", ""]
    if what == "property" and app.builder.format == "html" and ">>>" not in "".join(lines):
        owner, _, member = name.rpartition(".")
        if example := _example(pkgutil.resolve_name(owner), member):
            lines += ["", "Examples", "--------", *example, ""]


def _example(kind: type, member: str) -> list[str]:
    sources = _public().values()
    makers = [one for one in sources if kind.__name__ in str(getattr(one, "__annotations__", ""))]
    for source in [kind, *makers, *vars(kind).values()]:
        for variable, (thing, code) in _made_by(inspect.getdoc(source) or "").items():
            if isinstance(thing, kind):
                try:
                    return [*code, *_shown(f"{variable}.{member}", getattr(thing, member))]
                except ValueError:  # It is undefined for this example, so try another.
                    continue
    return []


def _public() -> dict[str, Any]:
    return {name: getattr(ssdlib, name) for name in vars(ssdlib)["__all__"]}


@cache
def _made_by(docstring: str) -> dict[str, tuple[object, list[str]]]:
    """The variables that its examples set, each with the lines that lead up to it."""
    scope: dict[str, Any] = {"np": np, **_public()}
    made: dict[str, tuple[object, list[str]]] = {}
    code: list[str] = []
    for example in doctest.DocTestParser().get_examples(docstring):
        if not example.want:
            before = dict(scope)
            with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
                exec(example.source, scope)
            first, *rest = example.source.splitlines()
            code = [*code, f">>> {first}", *(f"... {line}" for line in rest)]
            new = (name for name in scope if scope[name] is not before.get(name))
            made |= {name: (scope[name], code) for name in new}
    return made


def _shown(expression: str, value: Any) -> list[str]:
    if isinstance(value, float):
        return [f'>>> print(f"{{{expression}:.4g}}")', f"{value:.4g}"]
    if isinstance(value, np.ndarray) and value.dtype.kind in "fc":
        expression, value = f"{expression}.round(3)", value.round(3)
    if str(value).count("\n") >= MOST_LINES and hasattr(value, "shape"):
        expression, value = f"{expression}.shape", value.shape
    return [f">>> print({expression})", *filter(str.strip, str(value).splitlines())]
