"""Which way the imports run. Each part may use only those before it."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

import ssdbook

ROOT = Path(__file__).parents[1]
MATHEMATICS = ["stages", "diffusion", "stands", "forest"]
SHARED = ["_arrays", "_matching", "tables", "_estimates"]
ORDER = [*SHARED, *MATHEMATICS, "fielddata", "forecasting", "examples", "plots"]
FORWARDERS = ("ssdlib.teaching", "ssdlib.publishing")
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("ssdlib", "ssdbook")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    """Every module that this one imports, even inside a function."""
    path = FILES[module]
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{home}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else home for name in names)


IMPORTS = {module: set(imports(module)) for module in FILES}


def part(module):
    package, _, rest = module.partition(".")
    return rest.partition(".")[0] if package == "ssdlib" else None


def test_the_library_never_imports_the_course():
    library = [name for name in FILES if part(name) is not None and not name.startswith(FORWARDERS)]
    used = set().union(*(IMPORTS[name] for name in library))
    assert len(library) > 50
    assert not [name for name in used if name.startswith(("ssdbook", *FORWARDERS))]


def test_the_course_never_uses_its_other_names():
    used = set().union(*(IMPORTS[name] for name in FILES if name.startswith("ssdbook")))
    assert not [name for name in used if name.startswith(FORWARDERS)]


def test_each_part_of_the_library_uses_only_those_before_it():
    for module in (name for name in FILES if part(name) in ORDER):
        later = ORDER[ORDER.index(part(module)) + 1 :]
        assert not [name for name in IMPORTS[module] if part(name) in later], module


@pytest.mark.parametrize(
    ("package", "rooms"),
    [
        ("ssdlib.fielddata", "files matrices records estimates census reading saving transitions"),
        (
            "ssdbook.publishing",
            "project memory order source notebooks pages slides browser site print "
            "extension writing cli",
        ),
    ],
)
def test_each_room_uses_only_those_before_it(package, rooms):
    def place(module):
        return rooms.split().index(module.removeprefix(f"{package}.").partition(".")[0])

    def inside(modules):
        return [name for name in modules if name.startswith(f"{package}.")]

    for module in inside(FILES):
        assert not [name for name in inside(IMPORTS[module]) if place(name) > place(module)], module


def test_the_mathematics_needs_only_numpy_and_scipy():
    allowed = {"numpy", "scipy", "ssdlib", *sys.stdlib_module_names} - {"os", "io", "pathlib"}
    for module in (name for name in FILES if part(name) in MATHEMATICS):
        tree = ast.parse(FILES[module].read_text("utf-8"))
        for_types = {
            alias.name
            for block in tree.body
            if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING"
            for statement in block.body
            for alias in statement.names
        }
        assert {name.partition(".")[0] for name in IMPORTS[module] - for_types} <= allowed, module
        calls = {ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
        assert not calls & {"print", "open"}, module


def test_no_import_runs_in_a_circle():
    graph = {module: used & FILES.keys() - {module} for module, used in IMPORTS.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


@pytest.mark.parametrize("name", ssdbook.__all__)
def test_the_teaching_names_are_forwarded(name):
    assert getattr(import_module("ssdlib.teaching"), name) is getattr(ssdbook, name)
