"""Imports point down the map of the code in docs/contributing.md, and no files import each other in a circle."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import fibrebeam

PACKAGE = Path(fibrebeam.__file__).parent
# From the top down. Within each folder that is named here, a module that is not listed lies below those that are.
LAYERS = {
    "": [
        *("__main__", "cli", "plots", "output", "verification", "studies", "checks", "prediction", "analysis"),
        "confirmation",
        *("solvers", "fem", "results", "elements", "model", "materials", "standards", "spreadsheets", "units"),
        "common",
    ],
    "model": ["reader", "model", "validation", "member", "schema"],
    "output": ["run_files", "report", "terminal", "export", "figures"],
}


def name_of(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix("__init__").rstrip(".")


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def imports(node, annotations):
    """The import statements under a node, also inside functions; with `annotations`, also those for types alone."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif annotations or not (isinstance(child, ast.If) and getattr(child.test, "id", "") == "TYPE_CHECKING"):
            yield from imports(child, annotations)


def imported(module, annotations=False):
    """The modules of fibrebeam that one imports. The package's own names load on first use, and do not count."""
    for node in imports(ast.parse(MODULES[module].read_text(encoding="utf-8")), annotations):
        assert not getattr(node, "level", 0), f"{module} has a relative import"
        start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for name in (start + alias.name for alias in node.names):
            if name.startswith("fibrebeam."):
                name = name.removeprefix("fibrebeam.")
                name = name if name in MODULES else name.rpartition(".")[0]
                yield from [name] if name else []


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_point_down(folder):
    """Between the top folders, not even an annotation may point up."""
    prefix = f"{folder}." if folder else ""
    layers = LAYERS[folder]

    def level(module):
        layer = module.removeprefix(prefix).partition(".")[0]
        return layers.index(layer) if layer in layers or not folder else len(layers)

    upward = [
        f"{module} imports {other}"
        for module in MODULES
        if module.startswith(prefix) and module
        for other in imported(module, annotations=not folder)
        if other.startswith(prefix) and level(other) < level(module)
    ]
    assert upward == []


def test_no_files_import_each_other_in_a_circle():
    graph = {module: set(imported(module)) - {module} for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_elements_know_nothing_of_the_model():
    used = {other for module in MODULES if module.startswith("elements") for other in imported(module, True)}
    assert {other.partition(".")[0] for other in used} == {"elements", "materials", "common"}


def test_the_map_lists_the_layers_in_their_order():
    page = (Path(__file__).parents[1] / "docs" / "contributing.md").read_text(encoding="utf-8")
    first_cells = "".join(re.findall(r"^\| (`.*?) \|", page.partition("## A map")[2].partition("\n## ")[0], re.M))
    listed = re.findall(r"`(\w+)(?:/|\.py)`", first_cells)
    assert [name for name in listed if name != "templates"] == LAYERS[""][1:]
