"""The one door through which every law, built in or a user's, becomes usable by name."""

from __future__ import annotations

import functools
import importlib
import inspect
import numbers
import traceback
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import PydanticUserError, TypeAdapter, ValidationError

from fibrebeam.errors import ModelError, Problem, suggest, warn
from fibrebeam.materials.parameters import Parameter, parameter_of
from fibrebeam.materials.traits import LawFlags
from fibrebeam.reading import problems_of, squeezed, unknown_keys
from fibrebeam.units import Number

# Each kind of law, and the arguments that it is called with.
KINDS: dict[str, tuple[str, ...]] = {
    "material": ("strain",),
    "compression": ("strain",),
    "tension": ("ratio", "sustained"),
    "creep": ("t", "t0"),
    "shrinkage": ("age",),
    "connector": ("slip",),
    "bond": ("slip",),
}
JOINT_KINDS = ("connector", "bond")
# A parameter with one of these names is filled in by the analysis and is never typed.
CONTEXT: dict[str, tuple[str, ...]] = {
    "material": (),
    "compression": ("concrete", "modulus"),
    "tension": ("concrete", "tie", "modulus"),
    "creep": ("concrete", "exposure", "modulus"),
    "shrinkage": ("concrete", "exposure", "modulus"),
    "connector": ("concrete",),
    "bond": ("concrete", "bar"),
}
# What the analysis reads from a law. A function gives these as parameters, having no attributes of its own.
_LIMITS = ("strain_limit", "compression_limit", "yield_strain", "slip_limit", "initial_slope")
_ATTRIBUTES = (*_LIMITS, "density", "expansion", "poisson")
_BUILT_IN = (
    "concrete",
    "elastic",
    "steel",
    "frp",
    "tabulated",
    "formula",
    "compression",
    "tension",
    "creep",
    "shrinkage",
    "connectors",
    "bond",
    "stiffening",
)

Maker = TypeVar("Maker", bound=Callable[..., Any])


@dataclass(frozen=True)
class Law:
    """A registered law: a class whose instances are called, or a function of the kind's arguments and parameters."""

    kind: str
    name: str
    maker: Callable[..., Any]
    source: str = ""
    implied_by: str | None = None

    @property
    def title(self) -> str:
        return f"the {self.kind} law '{self.name}'"

    @functools.cached_property
    def is_built_in(self) -> bool:
        return str(getattr(self.maker, "__module__", "")).startswith("fibrebeam.")

    @functools.cached_property
    def flags(self) -> LawFlags:
        """What is known of the law before it is built."""
        return LawFlags.of(self.kind, self.name, self.maker)

    @functools.cached_property
    def _arguments(self) -> list[inspect.Parameter]:
        arguments = list(inspect.signature(self.maker).parameters.values())
        arguments = arguments if inspect.isclass(self.maker) else arguments[len(KINDS[self.kind]) :]
        return [own for own in arguments if own.kind not in (own.VAR_POSITIONAL, own.VAR_KEYWORD)]

    @functools.cached_property
    def _defaults(self) -> dict[str, Any]:
        return {own.name: own.default for own in self._arguments if own.default is not own.empty}

    @functools.cached_property
    def needs(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self._arguments if argument.name in CONTEXT[self.kind])

    @functools.cached_property
    def parameters(self) -> dict[str, Parameter]:
        with blame(self):
            found = [parameter_of(self.maker, own) for own in self._arguments if own.name not in self.needs]
        return {parameter.name: parameter for parameter in found}

    def read(self, typed: Mapping[str, Any], also: tuple[str, ...] = ()) -> Recipe:
        """Check typed parameters and resolve their units. `also` names keys that the caller has taken out."""
        typed = {str(key).rstrip("_"): value for key, value in typed.items() if value is not None}
        problems, values = unknown_keys(typed, [*self.parameters, *also]), {}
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
        return Recipe(self, values)


@dataclass(frozen=True)
class Recipe:
    """A law with the parameters that were typed. `build` adds what the analysis knows."""

    law: Law
    values: Mapping[str, Any]
    final: float | None = None  # a measured final value that scales a creep or shrinkage law

    def build(self, **context: Any) -> Any:
        law = self.law
        arguments = {law.parameters[name].argument: value for name, value in self.values.items()}
        for name in law.needs:
            value = context.get(name)
            if value is None and name == "modulus":
                value = getattr(context.get("concrete"), "E", None)
            if value is not None:
                arguments[name] = value
            elif name not in law._defaults:
                raise ModelError(f"{law.title} needs a {name}, and there is none here; choose another law")
        if inspect.isclass(law.maker):
            with blame(law):
                built = law.maker(**arguments)
        else:
            built = functools.partial(law.maker, **arguments)
            if not law.is_built_in:
                given = {**law._defaults, **arguments}
                vars(built).update(getattr(law.maker, "__dict__", {}))
                vars(built).update({name: given[name] for name in _ATTRIBUTES if name in given})
        if not law.is_built_in:
            _check_limits(law, built)
        return built

    def to_dict(self) -> dict[str, Any]:
        """The recipe as it would be typed, in bare units."""
        values = {name: value.to_dict() if isinstance(value, Recipe) else value for name, value in self.values.items()}
        final = {} if self.final is None else {"final": self.final}
        return {"law" if self.law.kind == "material" else "model": self.law.name, **values, **final}


def _check_limits(law: Law, built: Any) -> None:
    for name in _LIMITS:
        value = getattr(built, name, None)
        if value is not None and not (isinstance(value, numbers.Real) and float(value) > 0):
            raise ModelError(f"{law.title} has {name} = {str(value)[:40]}; give a positive number, also in compression")


class blame:
    """Turns a fault inside a law into an error that names the law."""

    def __init__(self, law: Law) -> None:
        self.law = law

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, Exception) and not isinstance(error, ModelError):
            cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
            if any(words in cause for words in _SCALAR_ONLY):
                cause = (
                    "it is called with arrays; use np.where in place of `if`, and numpy's functions in place of math's"
                )
            module = getattr(self.law.maker, "__module__", None)
            frames = traceback.walk_tb(error.__traceback__) if not self.law.is_built_in else ()
            lines = [line for frame, line in frames if frame.f_globals.get("__name__") == module]
            raise ModelError(f"{self.law.title}{f', line {lines[-1]}' if lines else ''}: {cause}") from error


_SCALAR_ONLY = ("truth value of an array", "arrays can be converted to Python scalars")
_laws: dict[str, dict[str, Law]] = {kind: {} for kind in KINDS}


def law(
    kind: str, name: str | None = None, *, source: str = "", implied_by: str | None = None
) -> Callable[[Maker], Maker]:
    """Register a class or function as a law, so that a model can name it.

    `source` credits the method. A table that holds the key `implied_by` selects this law without naming it.
    """
    if not isinstance(kind, str):
        raise ModelError(f'a law needs its kind; write @law("material"), or one of {", ".join(list(KINDS)[1:])}')
    if kind not in KINDS:
        raise ModelError(f"'{kind}' is not a kind of law; {suggest(kind, KINDS)}")

    def register(maker: Maker) -> Maker:
        entry = Law(kind, name or maker.__name__, maker, source, implied_by)
        if not entry.is_built_in:
            _check_signature(entry)
            _check_name(entry)
        _laws[kind][squeezed(entry.name)] = entry
        return maker

    return register


def _check_signature(entry: Law) -> None:
    wanted = KINDS[entry.kind]
    if inspect.isclass(entry.maker):
        methods = {name for owner in entry.maker.__mro__ for name in vars(owner)}
        if not methods & {"__call__", "update", "fibre_stress", "__post_init__"}:
            raise ModelError(f"{entry.title} needs the method __call__(self, {', '.join(wanted)})")
        return
    given = list(inspect.signature(entry.maker).parameters)
    misplaced = any(
        own in (*wanted, *CONTEXT[entry.kind]) and own != due for own, due in zip(given, wanted, strict=False)
    )
    if len(given) < len(wanted) or misplaced:
        raise ModelError(f"{entry.title} must start with the arguments ({', '.join(wanted)}); its parameters follow")


def _check_name(entry: Law) -> None:
    _load_built_in()
    taken = _laws[entry.kind].get(squeezed(entry.name))
    if (taken and taken.is_built_in) or (entry.kind == "material" and squeezed(entry.name) in JOINT_KINDS):
        raise ModelError(f"'{entry.name}' is the name of a built-in {entry.kind} law; choose another name")
    if taken and taken.maker.__module__ != entry.maker.__module__:
        warn(f"{entry.title} is defined in two places; rename one of them")


@functools.cache
def _load_built_in() -> None:
    for module in _BUILT_IN:
        importlib.import_module(f"fibrebeam.materials.{module}")


@functools.cache
def _load_installed() -> tuple[str, ...]:
    """Import the laws of installed packages, and say which could not be. They never replace the user's own."""
    from importlib.metadata import entry_points

    own, faults = {kind: dict(entries) for kind, entries in _laws.items()}, []
    for point in entry_points(group="fibrebeam.laws"):
        try:
            point.load()
        except Exception as error:
            faults.append(f"the installed laws '{point.value}' cannot be loaded ({error}); mend or uninstall them")
    for kind, entries in own.items():
        _laws[kind].update(entries)
    return tuple(faults)


def registered(kind: str | None = None) -> list[Law]:
    """All laws, or those of one kind, with those of installed packages."""
    _load_built_in()
    for fault in _load_installed():
        warn(fault)
    return [entry for own, entries in _laws.items() if kind in (None, own) for entry in entries.values()]


def find(name: object, *kinds: str) -> Law:
    """The law of that name, in any letter case. Installed packages are searched only if nothing else has it."""
    for load in (_load_built_in, _load_installed):
        load()
        for kind in kinds:
            if isinstance(name, str) and squeezed(name) in _laws[kind]:
                return _laws[kind][squeezed(name)]
    names = [entry.name for kind in kinds for entry in _laws[kind].values()]
    raise unknown_law(name, f"{kinds[0]} law", names)


def unknown_law(name: object, what: str, known: Iterable[str]) -> ModelError:
    cure = suggest(name, known)
    cure += "" if cure.endswith("?") else ", or load your own with --laws"
    return ModelError("; ".join([f"'{str(name)[:40]}' is not a known {what}", cure, *_load_installed()]))


def read_recipe(kind: str, typed: object, default: str | None = None) -> Recipe:
    """A law of one kind from its name, or from a table with `model` and parameters."""
    if isinstance(typed, Recipe):
        return typed
    if isinstance(typed, str):
        typed = {"model": typed}
    if not isinstance(typed, Mapping):
        raise ModelError(f'must be the name of a {kind} law, or a table like {{ model = "name", ... }}')
    values = dict(typed)
    name = values.pop("model", None)
    if name is None:
        name = _implied(kind, values, default)
    if name is None:
        keys = ["model", *(entry.implied_by for entry in _laws[kind].values() if entry.implied_by)]
        raise ModelError(unknown_keys(values, keys) or f"names no {kind} law; give one of {', '.join(keys)}")
    found = find(name, kind)
    scalable = kind in ("creep", "shrinkage") and "final" not in found.parameters
    final = values.pop("final", None) if scalable else None
    recipe = found.read(values, also=("model", "final") if scalable else ("model",))
    return recipe if final is None else Recipe(recipe.law, recipe.values, _final(kind, final))


def _implied(kind: str, keys: Collection[str], default: str | None) -> str | None:
    """The law that a table means when it names none."""
    for load in (_load_built_in, _load_installed):
        load()
        if name := next((entry.name for entry in _laws[kind].values() if entry.implied_by in keys), None):
            return name
        if default is not None and {*keys} <= {"final", *find(default, kind).parameters}:
            break
    return default


def _final(kind: str, typed: object) -> float:
    try:
        final = TypeAdapter(Number).validate_python(typed)
    except ValidationError as error:
        raise ModelError(ModelError(problems_of(error)).inside("final")) from None
    if not (0 <= final <= 20 if kind == "creep" else -0.01 <= final <= 0):
        example = "a creep coefficient, like 2.5" if kind == "creep" else "a negative strain, like -0.0006"
        raise ModelError.at(("final",), f"{final:g} is out of range; give {example}")
    return final
