"""The registry through which every law, built in or a user's, becomes usable by name.

A law passes through three forms: a `Law` is the registered class or function, a `Recipe` adds the parameters that
were typed, and `Recipe.build` adds what the analysis knows and returns the object that is called.
"""

from __future__ import annotations

import functools
import importlib
import inspect
import numbers
import traceback
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pydantic import PydanticUserError, TypeAdapter, ValidationError

from fibrebeam.common.errors import ModelError, Problem, suggest, warn
from fibrebeam.common.reading import problems_of, squeezed, unknown_keys
from fibrebeam.materials.kinds import CONTEXT, JOINT_KINDS, KINDS
from fibrebeam.materials.parameters import Parameter, parameter_of
from fibrebeam.materials.traits import AS_PARAMETERS, LIMITS, LawFlags, declared
from fibrebeam.units import Number

# The modules of this package that register laws.
_BUILT_IN = (
    "concrete.material",
    "elastic",
    "steel.material",
    "frp",
    "tabulated",
    "formula",
    "concrete.compression",
    "concrete.tension",
    "concrete.creep",
    "concrete.shrinkage",
    "joints.connectors",
    "joints.interface",
    "joints.bond",
    "concrete.stiffening",
    "concrete.bond_stiffening",
)
# What numpy says when code that was written for one number is given an array.
_SCALAR_ONLY = ("truth value of an array", "arrays can be converted to Python scalars")

Maker = TypeVar("Maker", bound=Callable[..., Any])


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
        with blame(self):
            typed = (argument for argument in self._arguments if argument.name not in self.needs)
            parameters = [parameter_of(self.maker, argument) for argument in typed]
        return {parameter.name: parameter for parameter in parameters}

    def read(self, typed: Mapping[str, Any], also: tuple[str, ...] = ()) -> Recipe:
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
        return Recipe(law=self, values=values)


@dataclass(frozen=True)
class Recipe:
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
            with blame(law):
                built = law.maker(**arguments)
        else:
            built = _bound_function(law, arguments)
        if not law.is_built_in:
            _check_limits(law, built)
        return built

    def to_dict(self) -> dict[str, Any]:
        """The recipe as it would be typed, in bare units."""
        naming_key = "law" if self.law.kind == "material" else "model"
        values = {name: value.to_dict() if isinstance(value, Recipe) else value for name, value in self.values.items()}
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


class blame:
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


_laws: dict[str, dict[str, Law]] = {kind: {} for kind in KINDS}  # by kind, and then by squeezed name


def law(
    kind: str, name: str | None = None, *, source: str = "", implied_by: str | None = None
) -> Callable[[Maker], Maker]:
    """Register a class or function as a law, so that a model can name it.

    A law works on numpy arrays, in N, mm, MPa and days, with tension positive. A function takes the arguments of its
    kind first and its parameters after them; a class takes its parameters in the constructor, and those arguments in
    `__call__`.

    Parameters
    ----------
    kind : str
        "material" or "compression" (stress of `strain`), "tension" (zeta of `ratio, sustained`), "creep" (compliance
        of `t, t0`), "shrinkage" (strain of `age`), "connector" (force of `slip`) or "bond" (stress of `slip`).
    name : str, optional
        What models call it; by default the name of the class or function. Letter case, blanks, hyphens and
        underscores do not matter.
    source : str
        Credits the method, in reports and in the list of laws.
    implied_by : str, optional
        A table that holds this key selects the law without naming it.

    Returns
    -------
    callable
        A decorator, which returns the class or function unchanged.

    Raises
    ------
    ModelError
        If the kind is unknown, the arguments are not those of the kind, or the name is that of a built-in law.
    """
    if not isinstance(kind, str):
        raise ModelError(f'a law needs its kind; write @law("material"), or one of {", ".join(list(KINDS)[1:])}')
    if kind not in KINDS:
        raise ModelError(f"'{kind}' is not a kind of law; {suggest(kind, KINDS)}")

    def register(maker: Maker) -> Maker:
        entry = Law(kind=kind, name=name or maker.__name__, maker=maker, source=source, implied_by=implied_by)
        if not entry.is_built_in:
            _check_signature(entry)
            _check_name(entry)
        _laws[kind][squeezed(entry.name)] = entry
        return maker

    return register


def _check_signature(entry: Law) -> None:
    """Refuse a law that cannot be called with the arguments of its kind."""
    wanted = KINDS[entry.kind]
    if inspect.isclass(entry.maker):
        methods = {name for owner in entry.maker.__mro__ for name in vars(owner)}
        if not methods & {"__call__", "update", "fibre_stress", "__post_init__"}:
            raise ModelError(f"{entry.title} needs the method __call__(self, {', '.join(wanted)})")
        return
    given = list(inspect.signature(entry.maker).parameters)
    reserved = (*wanted, *CONTEXT[entry.kind])
    misplaced = any(name in reserved and name != due for name, due in zip(given, wanted, strict=False))
    if len(given) < len(wanted) or misplaced:
        raise ModelError(f"{entry.title} must start with the arguments ({', '.join(wanted)}); its parameters follow")


def _check_name(entry: Law) -> None:
    """Refuse a built-in name, and warn of one that another module has taken."""
    _load_built_in()
    key = squeezed(entry.name)
    namesake = _laws[entry.kind].get(key)
    hides_a_kind = entry.kind == "material" and key in JOINT_KINDS  # as in law = "bond"
    if hides_a_kind or (namesake and namesake.is_built_in):
        raise ModelError(f"'{entry.name}' is the name of a built-in {entry.kind} law; choose another name")
    if namesake and namesake.module != entry.module:
        warn(f"{entry.title} is defined in two places; rename one of them")


@functools.cache
def _load_built_in() -> None:
    for module in _BUILT_IN:
        importlib.import_module(f"fibrebeam.materials.{module}")


@functools.cache
def _load_installed() -> tuple[str, ...]:
    """Import the laws of installed packages, and say which could not be. They never replace the user's own."""
    from importlib.metadata import entry_points

    laws_before = {kind: dict(entries) for kind, entries in _laws.items()}
    faults = []
    for point in entry_points(group="fibrebeam.laws"):
        try:
            point.load()
        except Exception as error:
            faults.append(f"the installed laws '{point.value}' cannot be loaded ({error}); mend or uninstall them")
    for kind, entries in laws_before.items():
        _laws[kind].update(entries)
    return tuple(faults)


def registered(kind: str | None = None) -> list[Law]:
    """All laws, or those of one kind, with those of installed packages."""
    _load_built_in()
    for fault in _load_installed():
        warn(fault)
    return [entry for entries in _laws.values() for entry in entries.values() if kind in (None, entry.kind)]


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
    """The error for a name that is none of the `known` ones; `what` is such as "creep law"."""
    cure = suggest(name, known)
    if not cure.endswith("?"):
        cure += ", or load your own with --laws"
    return ModelError("; ".join([f"'{str(name)[:40]}' is not a known {what}", cure, *_load_installed()]))


def read_recipe(kind: str, typed: object, default: str | None = None) -> Recipe:
    """A law of one kind from its name, or from a table with `model` and parameters.

    A table without `model` means the law that one of its keys implies, or else the law named `default`.
    """
    if isinstance(typed, Recipe):
        return typed
    if isinstance(typed, str):
        typed = {"model": typed}
    if not isinstance(typed, Mapping):
        raise ModelError(f'must be the name of a {kind} law, or a table like {{ model = "name", ... }}')
    values = dict(typed)
    name = values.pop("model", None)
    if name is None:
        name = _implied_name(kind, values, default)
    if name is None:
        keys = ["model", *(entry.implied_by for entry in _laws[kind].values() if entry.implied_by)]
        raise ModelError(unknown_keys(values, keys) or f"names no {kind} law; give one of {', '.join(keys)}")

    entry = find(name, kind)
    scalable = kind in ("creep", "shrinkage") and "final" not in entry.parameters
    if not scalable:
        return entry.read(values, also=("model",))
    final = values.pop("final", None)
    recipe = entry.read(values, also=("model", "final"))
    return recipe if final is None else replace(recipe, final=_read_final(kind, final))


def _implied_name(kind: str, keys: Collection[str], default: str | None) -> str | None:
    """The law that a table means when it names none. Installed packages are not searched if the default fits."""
    for load in (_load_built_in, _load_installed):
        load()
        for entry in _laws[kind].values():
            if entry.implied_by in keys:
                return entry.name
        if default is not None and {*keys} <= {"final", *find(default, kind).parameters}:
            break
    return default


def _read_final(kind: str, typed: object) -> float:
    """A final creep coefficient or shrinkage strain, within bounds that catch a wrong sign or unit."""
    try:
        final = TypeAdapter(Number).validate_python(typed)
    except ValidationError as error:
        raise ModelError(ModelError(problems_of(error)).inside("final")) from None
    if kind == "creep":
        plausible = 0 <= final <= 20
        example = "a creep coefficient, like 2.5"
    else:
        plausible = -0.01 <= final <= 0
        example = "a negative strain, like -0.0006"
    if not plausible:
        raise ModelError.at(("final",), f"{final:g} is out of range; give {example}")
    return final
