"""Every public name explains itself in numpydoc form, and no variable is called `own`.

Ruff asks for a docstring on every name without an underscore. Here, those of docs/python.md must also describe exactly
the arguments, the result and the attributes that they have.
"""

import ast
import inspect
from pathlib import Path

import pytest
from docstring_parser import numpydoc
from surface import PROPERTIES, attributes, is_ours, members, parameters, promised

import fibrebeam

ROOT = Path(__file__).parents[1]
NAMES = {name: value for name, value in promised() if is_ours(value) and callable(value)}
CLASSES = {name: value for name, value in NAMES.items() if inspect.isclass(value)}
FUNCTIONS = {name: value for name, value in NAMES.items() if inspect.isfunction(value)}
FUNCTIONS |= {f"{name}.{key}": member for name, cls in CLASSES.items() for key, member in members(cls).items()}


def parsed(value):
    assert value.__doc__, "it has no docstring"
    docstring = numpydoc.parse(value.__doc__)
    assert docstring.short_description.endswith((".", "?")), "its first line is no sentence"
    return docstring


def described(docstring, section):
    """The names in a section, each of which must have a type and a text."""
    entries = [entry for entry in docstring.params if entry.args[0] == section]
    assert [entry.arg_name for entry in entries if not (entry.type_name and entry.description)] == []
    return [name.strip(" *\\") for entry in entries for name in entry.arg_name.split(",")]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_arguments_and_its_result(name):
    function = FUNCTIONS[name]
    docstring = parsed(function)
    if not isinstance(function, PROPERTIES):
        assert described(docstring, "param") == [entry.name for entry in parameters(function)]
        assert (docstring.returns is None) == (inspect.signature(function).return_annotation in (None, "None"))


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_attributes(name):
    cls = CLASSES[name]
    docstring = parsed(cls)
    told = {*described(docstring, "attribute"), *described(docstring, "param")}
    taken = {entry.name for entry in parameters(cls.__init__)} if is_ours(cls.__init__) else set()
    assert set(attributes(cls)) <= told <= {*attributes(cls), *members(cls), *taken}


def test_the_page_describes_each_public_constant_and_type():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md") if page.stem != "python")
    others = [name.rpartition(".")[2] for name, _ in promised() if name not in NAMES]
    assert others
    assert [name for name in others if f"{name}`" not in manual] == []


def test_no_variable_is_called_own():
    package = Path(fibrebeam.__file__).parent
    folders = (package, ROOT / "tests", ROOT / "benchmarks", ROOT / "examples")
    found = {
        str(path)
        for folder in folders
        for path in folder.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any(getattr(node, key, None) in ("own", "_own") for key in ("id", "arg", "attr", "name"))
    }
    assert sorted(found) == []
