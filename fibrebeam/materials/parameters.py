"""A law's parameters, found from its signature."""

from __future__ import annotations

import functools
import inspect
import sys
import types
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter

from fibrebeam.units import Kind, bare

# A plain float takes a unit of any dimension, as nothing says which it should have.
AnyQuantity = Annotated[float, Kind("number"), BeforeValidator(bare)]


@dataclass(frozen=True)
class Parameter:
    """One key of a law.

    Attributes
    ----------
    name : str
        As typed in a model file: `class`.
    argument : str
        As spelt in Python: `class_`.
    annotation : type
        What pydantic reads the typed value as.
    default : object
        `inspect.Parameter.empty` if there is none.
    """

    name: str
    argument: str
    annotation: Any
    default: Any

    @property
    def required(self) -> bool:
        """Whether it must be typed."""
        return self.default is inspect.Parameter.empty

    @functools.cached_property
    def read(self) -> Callable[[Any], Any]:
        """The function that checks a typed value and resolves its unit, or raises ValidationError."""
        return TypeAdapter(self.annotation).validate_python


def parameter_of(maker: Callable[..., Any], argument: inspect.Parameter) -> Parameter:
    """The parameter that an argument of the class or function `maker` stands for."""
    hint = argument.annotation
    if hint is argument.empty:
        hint = _type_from_default(argument.default)
    elif isinstance(hint, str):
        # Only this one annotation is resolved: the others may name what is imported for type checkers alone.
        holder = types.SimpleNamespace(__annotations__={"hint": hint})
        hint = typing.get_type_hints(holder, _names_around(maker, argument.name), include_extras=True)["hint"]
    return Parameter(
        name=argument.name.rstrip("_"),
        argument=argument.name,
        annotation=_with_units(hint),
        default=argument.default,
    )


def _type_from_default(default: Any) -> Any:
    """An argument with no annotation is of the type of its default, or else a number."""
    if isinstance(default, bool):
        return bool
    if isinstance(default, str):
        return str
    if isinstance(default, list | tuple | dict):
        return Any
    return float


def _names_around(maker: Any, argument: str) -> dict[str, Any]:
    """The globals of the module in which an argument was annotated."""
    if inspect.isclass(maker):
        for owner in maker.__mro__:
            if argument in inspect.get_annotations(owner) and owner.__module__ in sys.modules:
                return vars(sys.modules[owner.__module__])
        maker = maker.__init__
    return getattr(inspect.unwrap(maker), "__globals__", {})


def _with_units(hint: Any) -> Any:
    """The annotation with each plain float made to take units, and to refuse NaN."""
    if hint is float:
        return AnyQuantity
    origin = typing.get_origin(hint)
    inner = typing.get_args(hint)
    if origin in (types.UnionType, typing.Union) and float in inner:
        return typing.Union[*map(_with_units, inner)]
    return origin[*map(_with_units, inner)] if origin in (list, tuple) else hint
