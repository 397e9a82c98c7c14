"""A law on its way to being called, and the errors that name it.

A law passes through three forms: a `Law` is the registered class or function, a `LawSpec` adds the parameters that
were typed, and `LawSpec.build` adds what the analysis knows and returns the object that is called.
"""

from __future__ import annotations

import functools
import inspect
import numbers
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import PydanticUserError, ValidationError

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.reading import problems_of, unknown_keys
from fibrebeam.materials.kinds import CONTEXT, KINDS
from fibrebeam.materials.parameters import Parameter, parameter_of
from fibrebeam.materials.traits import AS_PARAMETERS, LIMITS, LawFlags, declared

# What numpy says when code that was written for one number is given an array.
_SCALAR_ONLY = ("truth value of an array", "arrays can be converted to Python scalars")


@dataclass(frozen=True)
class Law:
    """A registered law.

    Attributes
    ----------
    kind, name, source, implied_by
        As given to the decorator `law`.
    maker : callable
        A class whose instances are called, or a function of the kind's arguments and then its parameters.
    """

    kind: str
    name: str
    maker: Callable[..., Any]
    source: str = ""
    implied_by: str | None = None

    @property
    def title(self) -> str:
        """How messages name it: "the creep law 'EC2'"."""
        return f"the {self.kind} law '{self.name}'"

    @functools.cached_property
    def module(self) -> str:
        """The name of the module that defines it."""
        return str(getattr(self.maker, "__module__", ""))

    @functools.cached_property
    def is_built_in(self) -> bool:
        """Whether it is part of fibrebeam, and so is called without the guards on a user's law."""
        return self.module.startswith("fibrebeam.")

    @functools.cached_property
    def flags(self) -> LawFlags:
        """What is known of the law before it is built."""
        return LawFlags.of(self.kind, self.name, self.maker)

    @functools.cached_property
    def _arguments(self) -> list[inspect.Parameter]:
        """What it is built with: typed parameters and context."""
        arguments = list(inspect.signature(self.maker).parameters.values())
        if not inspect.isclass(self.maker):
            arguments = arguments[len(KINDS[self.kind]) :]
        starred = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
        return [argument for argument in arguments if argument.kind not in starred]

    @functools.cached_property
    def _defaults(self) -> dict[str, Any]:
        optional = (argument for argument in self._arguments if argument.default is not argument.empty)
        return {argument.name: argument.default for argument in optional}

    @functools.cached_property
    def needs(self) -> tuple[str, ...]:
        """The names of the arguments that the analysis fills in, such as `concrete`."""
        return tuple(argument.name for argument in self._arguments if argument.name in CONTEXT[self.kind])

    @functools.cached_property
    def parameters(self) -> dict[str, Parameter]:
        """What a model may type, by key."""
        with attribute_errors_to(self):
            typed = (argument for argument in self._arguments if argument.name not in self.needs)
            parameters = [parameter_of(self.maker, argument) for argument in typed]
        return {parameter.name: parameter for parameter in parameters}

    def read(self, typed: Mapping[str, Any], also: tuple[str, ...] = ()) -> LawSpec:
        """Check typed parameters and resolve their units. `also` names keys that the caller has taken out."""
        typed = {str(key).rstrip("_"): value for key, value in typed.items() if value is not None}
        problems = unknown_keys(typed, [*self.parameters, *also])
        values = {}
        for name, parameter in self.parameters.items():
            if name in typed:
                try:
                    values[name] = parameter.read(typed[name])
                except ValidationError as error:
                    problems += ModelError(problems_of(error)).inside(name)
                except PydanticUserError:
                    cure = "annotate it as float, int, bool, str, a quantity or a list of them"
                    problems.append(Problem((name,), f"{self.title} gives this key a type that cannot be read; {cure}"))
            elif parameter.required:
                problems.append(Problem((name,), f"this key is missing; the law '{self.name}' needs it"))
        if problems:
            raise ModelError(problems)
        return LawSpec(law=self, values=values)


@dataclass(frozen=True)
class LawSpec:
    """A law with the parameters that were typed.

    Attributes
    ----------
    law : Law
        The registered law.
    values : mapping
        The typed parameters, in N, mm, MPa and days.
    final : float or None
        A measured final creep coefficient or shrinkage strain, to which the law is scaled.
    """

    law: Law
    values: Mapping[str, Any]
    final: float | None = None

    def build(self, **context: Any) -> Any:
        """The law, ready to be called. Of the `context` (see `kinds.CONTEXT`) it gets what it names."""
        law = self.law
        arguments = {law.parameters[name].argument: value for name, value in self.values.items()}
        arguments |= _needed_context(law, context)
        if inspect.isclass(law.maker):
            with attribute_errors_to(law):
                built = law.maker(**arguments)
        else:
            built = _bound_function(law, arguments)
        if not law.is_built_in:
            _check_limits(law, built)
        return built

    def to_dict(self) -> dict[str, Any]:
        """The spec as it would be typed, in bare units."""
        naming_key = "law" if self.law.kind == "material" else "model"
        values = {name: value.to_dict() if isinstance(value, LawSpec) else value for name, value in self.values.items()}
        final = {} if self.final is None else {"final": self.final}
        return {naming_key: self.law.name, **values, **final}


def _needed_context(law: Law, context: Mapping[str, Any]) -> dict[str, Any]:
    """The part of the context that a law names. The modulus defaults to that of the concrete."""
    needed = {}
    for name in law.needs:
        value = context.get(name)
        if value is None and name == "modulus" and context.get("concrete") is not None:
            value = context["concrete"].E
        if value is not None:
            needed[name] = value
        elif name not in law._defaults:
            raise ModelError(f"{law.title} needs a {name}, and there is none here; choose another law")
    return needed


def _bound_function(law: Law, arguments: Mapping[str, Any]) -> Callable[..., Any]:
    """A function with its parameters filled in, and with the attributes that a class would have."""
    bound = functools.partial(law.maker, **arguments)
    if not law.is_built_in:
        given = {**law._defaults, **arguments}
        vars(bound).update(getattr(law.maker, "__dict__", {}))
        vars(bound).update({name: given[name] for name in AS_PARAMETERS if name in given})
    return bound


def _check_limits(law: Law, built: Any) -> None:
    """Refuse a limit that is not a positive number."""
    for name, value in declared(built, LIMITS).items():
        if not (isinstance(value, numbers.Real) and float(value) > 0):
            raise ModelError(f"{law.title} has {name} = {str(value)[:40]}; give a positive number, also in compression")


class attribute_errors_to:
    """A context that turns a fault inside a law into a ModelError that names the law, and its line if a user's."""

    def __init__(self, law: Law) -> None:
        self.law = law

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, Exception) and not isinstance(error, ModelError):
            raise ModelError(f"{self.law.title}{_line_of(error, self.law)}: {_cause_of(error)}") from error


def _line_of(error: Exception, law: Law) -> str:
    """The last line of a user's module that the error passed through, as part of a message."""
    if law.is_built_in:
        return ""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_globals.get("__name__") == law.module]
    return f", line {lines[-1]}" if lines else ""


def _cause_of(error: Exception) -> str:
    """A plain ValueError is the law's refusal of a value, and speaks for itself."""
    cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
    if any(words in cause for words in _SCALAR_ONLY):
        return "it is called with arrays; use np.where in place of `if`, and numpy's functions in place of math's"
    return cause
