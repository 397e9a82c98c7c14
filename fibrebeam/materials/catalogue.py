"""The registered laws in words: what each takes, and where it comes from."""

from __future__ import annotations

import inspect
import json
import re
import typing
from typing import Any

from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.reading import squeezed
from fibrebeam.materials.kinds import KINDS
from fibrebeam.materials.parameters import AnyQuantity, Parameter
from fibrebeam.materials.registry import registered, unknown_law
from fibrebeam.materials.specification import Law
from fibrebeam.units import Kind

_TYPE_WORDS = {bool: "true or false", int: "whole number", str: "text", list: "list", tuple: "list", dict: "table"}
_SECTION_HEADING = re.compile(r"\n\n\w[\w ]*\n-{3,}\n")  # of numpydoc


def select(kind_or_name: str | None = None, name: str | None = None) -> list[Law]:
    """All laws, those of a kind, those of a name, or the one of a kind and a name."""
    laws = sorted(registered(), key=lambda law: (list(KINDS).index(law.kind), law.name.casefold()))
    kind = squeezed(kind_or_name or "")
    if kind in KINDS:
        laws = [law for law in laws if law.kind == kind]
    elif name is not None:
        raise ModelError(f"'{kind_or_name}' is not a kind of law; {suggest(kind_or_name, KINDS)}")
    else:
        name = kind_or_name
    named = [law for law in laws if name is None or squeezed(law.name) == squeezed(name)]
    if not named:
        known = [law.name for law in laws]
        if kind not in KINDS:
            known += KINDS
        raise unknown_law(name, "law", known)
    return named


def describe(law: Law) -> dict[str, Any]:
    """A law and its parameters, as `fibrebeam laws --json` prints them."""
    return {
        "kind": law.kind,
        "name": law.name,
        "description": _description(law),
        "source": law.source,
        "built_in": law.is_built_in,
        "parameters": [
            {
                "name": parameter.name,
                "takes": _type_in_words(parameter.annotation),
                "required": parameter.required,
                "default": _default(parameter),
            }
            for parameter in law.parameters.values()
        ],
    }


def _description(law: Law) -> str:
    """The law's docstring. That of a built-in law ends at its first section, which is for readers of the code."""
    text = inspect.cleandoc(law.maker.__doc__ or "")
    if law.is_built_in:
        return _SECTION_HEADING.split(text)[0]
    written_by_dataclass = text.startswith(f"{getattr(law.maker, '__name__', '')}(")
    return "" if written_by_dataclass else text


def _type_in_words(hint: Any) -> str:
    """What may be typed for an annotation."""
    if hint == AnyQuantity:
        return "number, with any unit"
    origin = typing.get_origin(hint) or hint
    inner = typing.get_args(hint)
    if origin is typing.Annotated:
        dimensions = [mark.name for mark in inner[1:] if isinstance(mark, Kind)]
        return dimensions[0] if dimensions else _type_in_words(inner[0])
    if origin is typing.Literal:
        return " or ".join(map(str, inner))
    if origin in _TYPE_WORDS:
        return _TYPE_WORDS[origin]
    return _type_in_words(inner[0]) if inner else "name or table"


def _default(parameter: Parameter) -> Any:
    """As JSON can hold it."""
    if parameter.required:
        return None
    try:
        return json.loads(json.dumps(parameter.default, allow_nan=False))
    except (TypeError, ValueError):
        return str(parameter.default)
