"""Imports point down the map of the code in docs/contributing.md."""

import ast
from pathlib import Path

import fibrebeam

PACKAGE = Path(fibrebeam.__file__).parent
LAYERS = [
    *("__main__", "cli", "plots", "output", "verification", "studies", "checks", "prediction", "analysis"),
    *("solvers", "fem", "results", "elements", "model", "materials"),
    *("standards", "tables", "cells", "files", "reading", "units", "notation", "errors", "wording", "arrays", "common"),
]


def imported(path):
    """The packages and modules of fibrebeam that a file imports, also inside its functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((start + alias.name).split(".") for alias in node.names)
            yield from (name[1] for name in names if name[0] == "fibrebeam" and len(name) > 1)


def test_imports_point_down():
    upward = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        own = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        upward += [f"{path} imports {name}" for name in imported(path) if name not in LAYERS[own:]]
    assert upward == []
