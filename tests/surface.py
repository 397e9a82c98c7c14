"""The public surface of fibrebeam, found by inspection and written as lines of text."""

import ast
import dataclasses
import functools
import inspect
import textwrap
import typing

import pydantic
import typer.main

import fibrebeam
from fibrebeam.cli import app

MODULES = ["", ".results", ".checks", ".checks.hand", ".studies", ".verification", ".output", ".plots"]
MODULES += [".materials", ".units"]
PROPERTIES = (property, functools.cached_property)
OPERATORS = ("__getitem__", "__iter__", "__len__", "__bool__", "__call__")


def public(path):
    """The names that one of `MODULES` promises, with their values."""
    module = functools.reduce(getattr, path.split(".")[1:], fibrebeam)
    return {name: getattr(module, name) for name in module.__all__ if not inspect.ismodule(getattr(module, name))}


def promised():
    """Each promised name in full, with its value. A problem is reached through `ModelError.problems`."""
    for path in MODULES:
        yield from ((f"fibrebeam{path}.{name}", value) for name, value in sorted(public(path).items()))
    yield "fibrebeam.ModelError.problems[]", type(fibrebeam.ModelError("").problems[0])


def is_ours(value):
    return getattr(value, "__module__", "").startswith("fibrebeam")


def members(cls):
    """The methods and properties of a class that fibrebeam defines."""
    owners = [owner for owner in reversed(cls.__mro__) if is_ours(owner)]
    found = {name: value for owner in owners for name, value in vars(owner).items()}
    return {
        name: value if isinstance(value, PROPERTIES) else getattr(cls, name)
        for name, value in sorted(found.items())
        if name in OPERATORS or not name.startswith(("_", "model_"))
        if isinstance(value, (*PROPERTIES, classmethod, staticmethod)) or inspect.isfunction(value)
    }


def attributes(cls):
    """The fields of a class in their order, or else what its constructor sets."""
    if dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    elif issubclass(cls, pydantic.BaseModel):
        names = list(cls.model_fields)
    elif hasattr(cls, "_fields"):
        names = list(cls._fields)
    elif is_ours(cls.__init__):
        nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(cls.__init__))))
        names = sorted({n.attr for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)})
    else:
        names = []
    return [name for name in names if not name.startswith("_")]


def parameters(function):
    return [entry for entry in inspect.signature(function).parameters.values() if entry.name != "self"]


def arguments(function):
    """With their defaults, and a star on those that can only be given by name."""
    for entry in parameters(function):
        default = "" if entry.default is entry.empty else "=" + repr(entry.default).replace(" ", "")
        yield entry.name + "*" * (entry.kind >= entry.KEYWORD_ONLY) + default
        if str(entry.annotation).startswith("Unpack["):
            (keys,) = typing.get_args(eval(entry.annotation, function.__globals__))
            yield from (f"{key}*" for key in keys.__annotations__)


def python_lines():
    for name, value in promised():
        called = inspect.isfunction(value) or value is fibrebeam.Section
        yield [name, *(arguments(value) if called else ())]
        if inspect.isclass(value) and is_ours(value):
            if attributes(value):
                yield [f"{name} has", *attributes(value)]
            for key, member in members(value).items():
                yield [f"{name}.{key}", *(["(property)"] if isinstance(member, PROPERTIES) else arguments(member))]


def command_lines(command, name):
    def written(option):
        default = "" if option.default in (None, False) else f"={option.default}"
        return "/".join((*option.opts, *option.secondary_opts)) + default

    yield [name, *map(written, command.params)]
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from command_lines(subcommand, f"{name} {word}")


def surface():
    return [" ".join(line) for line in (*command_lines(typer.main.get_command(app), "$ fibrebeam"), *python_lines())]
