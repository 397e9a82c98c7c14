"""Checks on a law: finite values, its tangent against finite differences, purity and signs.

Each check returns a note on what holds, or raises `_Fault`.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import first_greatest
from fibrebeam.materials.curves import require_finite
from fibrebeam.materials.kinds import KINDS
from fibrebeam.materials.specification import Law, attribute_errors_to
from fibrebeam.materials.specimen import Specimen, specimens

_TANGENT_TOLERANCE = 1e-3  # relative
_ROUNDING = 1e-9  # relative: what two ways to the same value may differ by
_OVERSHOOT = 1.5  # times a limit: the iterations of a step may pass it before they find it
_LARGEST_SHRINKAGE = 0.01


@dataclass(frozen=True)
class Finding:
    """The outcome of one check on one law.

    Attributes
    ----------
    kind : str
        The kind of the law, such as "creep".
    law : str
        Its name.
    check : str
        "finite values", "purity", "signs" or "tangent"; "first use" if the law could not be built.
    passed : bool
        Whether the law passed.
    note : str
        What holds, or what is wrong and where.
    """

    kind: str
    law: str
    check: str
    passed: bool
    note: str


class _Fault(Exception):
    """A check has failed, for the reason given."""


def check_law(kind: str, name: str, parameters: Mapping[str, Any] | None = None) -> list[Finding]:
    """Try a law in standard surroundings, for slips of the pen.

    The surroundings are C30/37 at 28 days, 50 % humidity, 20 °C, a notional size of 200 mm, and ribbed 16 mm bars at
    an effective ratio of 2 %.

    Parameters
    ----------
    kind : str
        "material", "compression", "tension", "creep", "shrinkage", "connector" or "bond".
    name : str
        The name under which the law is registered.
    parameters : mapping, optional
        Its keys as a model would type them: numbers in N, mm, MPa and days, or texts with units.

    Returns
    -------
    list of Finding
        One for each check; for a material that cracks, creeps or shrinks, on each of its four laws. A law whose
        values are not finite is checked no further.

    Raises
    ------
    ModelError
        If the law is unknown, or cannot be built with these parameters.
    """
    with np.errstate(all="ignore"):
        return [finding for specimen in specimens(kind, name, parameters or {}) for finding in _findings(specimen)]


def check_laws(laws: Iterable[Law]) -> tuple[list[Finding], list[str]]:
    """The findings on each law with its default parameters, and the names of the laws that need some to be given."""
    findings = []
    untried = []
    for law in laws:
        try:
            findings += check_law(law.kind, law.name)
        except ModelError as error:
            if law.is_built_in or any(parameter.required for parameter in law.parameters.values()):
                untried.append(f"{law.kind} {law.name}")
            else:
                findings.append(Finding(kind=law.kind, law=law.name, check="first use", passed=False, note=str(error)))
    return findings, untried


def _findings(specimen: Specimen) -> Iterator[Finding]:
    """Run the checks that apply to a law."""
    checks: dict[str, Callable[[Specimen], str]] = {
        "finite values": _check_finite,
        "purity": _check_purity,
        "signs": _check_signs,
    }
    if specimen.curve is not None or specimen.softens:
        checks["tangent"] = _check_tangent
    for name, check in checks.items():
        try:
            note = check(specimen)
            passed = True
        except (_Fault, ModelError) as fault:
            note = str(fault)
            passed = False
        yield Finding(kind=specimen.law.kind, law=specimen.law.name, check=name, passed=passed, note=note)
        if not passed and check is _check_finite:
            return


def _states(specimen: Specimen, x: Array) -> list[Any]:
    """The first state, and for a law with memory that after a load half way to its limit."""
    curve = specimen.curve
    if curve is None or not curve.has_memory:
        return [None]
    unloaded = curve.initial_state(x)
    _, _, loaded = curve.update(np.full_like(x, 0.5 * x.max()), unloaded)
    return [unloaded, loaded]


def _as_written(specimen: Specimen, arguments: tuple[Array, ...], state: Any) -> tuple[Any, ...]:
    """Values, tangent and state, from the law itself and with nothing copied."""
    with attribute_errors_to(specimen.law):
        if specimen.curve is not None:
            return specimen.curve.as_written(arguments[0], state)
        if specimen.softens:
            return *specimen.built.fibre_stress(arguments[0]), None
        return specimen.built(*arguments), None, None


def _argument_name(specimen: Specimen) -> str:
    """What messages call the law's first argument."""
    return "strain" if specimen.softens else KINDS[specimen.law.kind][0]


def _check_finite(specimen: Specimen) -> str:
    """Each entry gets a finite value, and a curve also beyond its limits."""
    for sample in specimen.samples():
        x = sample.arguments[0]
        if specimen.curve is None:
            require_finite(specimen.law, specimen.values(*sample.arguments), x)
            continue
        x = np.concatenate([x, _OVERSHOOT * x[[0, -1]]])
        for state in _states(specimen, x):
            specimen.curve.check_finite(x, state)
    return "one for each entry"


def _same(first: Any, second: Any) -> bool:
    """Whether two states are equal, whatever containers or objects a user's law keeps its arrays in."""
    if isinstance(first, dict):
        return first.keys() == second.keys() and _same(list(first.values()), list(second.values()))
    if isinstance(first, tuple | list):
        return len(first) == len(second) and all(map(_same, first, second))
    if hasattr(first, "__dict__") and not isinstance(first, np.ndarray):
        return _same(vars(first), vars(second))
    return bool(np.array_equal(first, second))


def _check_purity(specimen: Specimen) -> str:
    """The law changes nothing, remembers nothing, and treats each entry on its own."""
    arguments = specimen.samples()[0].arguments
    for state in _states(specimen, arguments[0]):
        given = copy.deepcopy((arguments, state))
        answer = copy.deepcopy(_as_written(specimen, *given))
        if not _same(given, (arguments, state)):
            raise _Fault("it changes its arguments or its state in place; return new arrays")
        reversed_arguments = tuple(argument[::-1].copy() for argument in arguments)
        reversed_values = _as_written(specimen, reversed_arguments, copy.deepcopy(state))[0]
        if not _same(answer, _as_written(specimen, *copy.deepcopy(given))):
            raise _Fault("it answers the same call differently the second time; keep all memory in the state")
        values = answer[0]
        if np.ndim(values) and not np.allclose(values, reversed_values[::-1], rtol=_ROUNDING, atol=0):
            raise _Fault("an entry's value depends on its place in the array; treat each entry on its own")

    count = len(arguments[0])
    part = slice(count // 3, count // 2)
    among_all = specimen.values(*arguments)[part]
    alone = specimen.values(*(argument[part] for argument in arguments))
    if not np.allclose(among_all, alone, rtol=_ROUNDING, atol=0):
        raise _Fault("an entry's value depends on the other entries; treat each entry on its own")
    return "the same answer each time, and no argument changed"


def _check_signs(specimen: Specimen) -> str:
    """The values keep the rule of their kind."""
    for sample in specimen.samples():
        x = sample.arguments[0]
        values = specimen.values(*sample.arguments)
        rule, broken = _sign_rule(specimen, x, values)
        if broken.any():
            place = f"{_argument_name(specimen)} = {x[broken].flat[0]:.4g}"
            raise _Fault(f"{values[broken].flat[0]:.4g} at {place}, but {rule}")
    return rule


def _sign_rule(specimen: Specimen, x: Array, values: Array) -> tuple[str, Array]:
    """The rule in words, and a mask of the values that break it."""
    kind = specimen.law.kind
    noise = _ROUNDING * np.abs(values).max()
    if kind == "creep":
        falls = np.diff(values, prepend=values[0]) < -noise
        return "the compliance is positive and never falls", (values <= 0) | falls
    if kind == "shrinkage":
        too_large = np.abs(values) > _LARGEST_SHRINKAGE
        ends_swelling = (values > 0) & (x == x[-1])
        return "shrinkage ends negative, and stays within 1 %", too_large | ends_swelling
    if kind == "tension" and not specimen.softens:
        return "zeta lies between 0 and 1", (values < -_ROUNDING) | (values > 1 + _ROUNDING)
    not_zero = np.abs(values) > 1e3 * noise  # a millionth of the largest value
    opposed = values * np.sign(x) < -noise
    return f"the value has the sign of the {_argument_name(specimen)}", np.where(x == 0, not_zero, opposed)


def _check_tangent(specimen: Specimen) -> str:
    """The tangent agrees with finite differences. At a kink it may be that of either side, or lie between them."""
    x = specimen.samples()[0].arguments[0][1:-1]
    x = x[x != 0]
    step = 1e-6 * np.abs(x) + 1e-10 * np.abs(x).max()  # tuned
    for state in _states(specimen, x):
        below = _as_written(specimen, (x - step,), copy.deepcopy(state))[0]
        values, tangent = _as_written(specimen, (x.copy(),), copy.deepcopy(state))[:2]
        above = _as_written(specimen, (x + step,), copy.deepcopy(state))[0]
        if tangent is None:
            return "none is given, so finite differences are used"
        tangent = tangent + np.zeros_like(x)
        left_slope = np.subtract(values, below) / step
        right_slope = np.subtract(above, values) / step
        nearest = np.clip(tangent, np.minimum(left_slope, right_slope), np.maximum(left_slope, right_slope))
        # Where the curve is level, the error is measured against a thousandth of its overall slope.
        least_slope = 1e-3 * np.abs(values).max() / np.abs(x).max()
        error = np.abs(tangent - nearest) / (np.abs(right_slope) + least_slope + 1e-300)
        worst = first_greatest(error)
        if not error[worst] <= _TANGENT_TOLERANCE:  # NaN fails too
            place = f"{_argument_name(specimen)} = {x[worst]:.4g}"
            raise _Fault(f"{tangent[worst]:.6g} at {place}, but finite differences give {right_slope[worst]:.6g}")
    return f"within {_TANGENT_TOLERANCE:.1%} of finite differences"
