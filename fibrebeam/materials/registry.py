"""The registry through which every law, built in or a user's, becomes usable by name."""

from __future__ import annotations

import functools
import importlib
import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from fibrebeam.common.errors import ModelError, suggest, warn
from fibrebeam.common.reading import problems_of, squeezed, unknown_keys
from fibrebeam.materials.kinds import CONTEXT, JOINT_KINDS, KINDS
from fibrebeam.materials.specification import Law, LawSpec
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

Maker = TypeVar("Maker", bound=Callable[..., Any])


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


def read_law_spec(kind: str, typed: object, default: str | None = None) -> LawSpec:
    """A law of one kind from its name, or from a table with `model` and parameters.

    A table without `model` means the law that one of its keys implies, or else the law named `default`.
    """
    if isinstance(typed, LawSpec):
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
    spec = entry.read(values, also=("model", "final"))
    return spec if final is None else replace(spec, final=_read_final(kind, final))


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
