"""What the checks found."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.model.model import FORMAT

GREATEST_RANKED = 1e9  # all utilisations above this are equal


@dataclass(frozen=True)
class Check:
    """One requirement at one place.

    Attributes
    ----------
    name : str
        One of `CHECKS`, or "equilibrium" if a service load was not carried.
    clause : str
        The standard and its clause; "own limit" for a limit of deflection under [checks].
    where : str
        A span, a support, a part, or "construction" for the worst of the earlier stages.
    value : float
        What the member has, or must carry, in `unit`.
    limit : float
        What is allowed, required or resisted, in `unit`.
    unit : str
        Like "mm", "kNm" or "MPa"; empty for a ratio.
    utilisation : float
        The value over the limit; for a minimum, the limit over the value; for decompression, 1 + stress / fctm.
        Above 1 it fails. It is infinite where there is no resistance at all.
    passed : bool
        Whether the requirement holds.
    note : str
        The place along the member, the combination, and what governs.
    """

    name: str
    clause: str
    where: str
    value: float
    limit: float
    unit: str
    utilisation: float
    passed: bool
    note: str = ""


@dataclass(frozen=True)
class NotChecked:
    """Something on which the report gives no verdict.

    Attributes
    ----------
    name : str
        A check, several of them joined by commas, or a subject that no check covers.
    reason : str
        Why, and where possible what to give so that it is checked.
    """

    name: str
    reason: str


Finding = Check | NotChecked


def _holds(utilisation: float) -> bool:
    """Whether it is at most 1, but for rounding. NaN is not."""
    return not (math.isnan(utilisation) or exceeds(utilisation, 1))


def at_most(name: str, *, clause: str, where: str, value: float, limit: float, unit: str, note: str = "") -> Check:
    """The check that a value does not exceed its limit."""
    if limit > 0:
        utilisation = float(value / limit)
    elif value == 0 and limit == 0:
        utilisation = 0.0
    else:
        utilisation = math.inf
    return Check(name, clause, where, float(value), float(limit), unit, utilisation, _holds(utilisation), note)


def at_least(name: str, *, clause: str, where: str, value: float, limit: float, unit: str, note: str = "") -> Check:
    """The check that a value reaches its limit."""
    utilisation = float(limit / value) if value > 0 else math.inf
    return Check(name, clause, where, float(value), float(limit), unit, utilisation, _holds(utilisation), note)


def worst(checks: Iterable[Check]) -> Iterator[Check]:
    """The first check with the greatest utilisation, if there is any check. A failure ranks above any pass."""
    checks = list(checks)
    candidates = [check for check in checks if not check.passed] or checks
    if candidates:
        yield candidates[first_greatest([min(check.utilisation, GREATEST_RANKED) for check in candidates])]


@dataclass(frozen=True, eq=False)
class Envelope:
    """The extremes of one combination along the member.

    Attributes
    ----------
    x : ndarray
        The stations, in mm. All other arrays have a value for each.
    least_moment, greatest_moment : ndarray
        In N mm, sagging positive. In the ultimate state they hold only the secondary part of the prestress.
    least_shear, greatest_shear : ndarray
        In N, with the sign of dM/dx.
    least_deflection, greatest_deflection : ndarray or None
        In mm, downward positive; None for the ultimate combination.
    """

    x: Array
    least_moment: Array
    greatest_moment: Array
    least_shear: Array
    greatest_shear: Array
    least_deflection: Array | None = None
    greatest_deflection: Array | None = None

    def to_dict(self) -> dict[str, Any]:
        """The envelope as JSON holds it.

        Returns
        -------
        dict
            Each attribute as a list of numbers, or None.
        """
        return {key: None if values is None else values.tolist() for key, values in vars(self).items()}


def envelope_of(x: Array, *, moment: Array, shear: Array, deflection: Array | None = None) -> Envelope:
    """The extremes of arrays that are (load case, station)."""
    return Envelope(
        x=x,
        least_moment=moment.min(axis=0),
        greatest_moment=moment.max(axis=0),
        least_shear=shear.min(axis=0),
        greatest_shear=shear.max(axis=0),
        least_deflection=None if deflection is None else deflection.min(axis=0),
        greatest_deflection=None if deflection is None else deflection.max(axis=0),
    )


@dataclass(frozen=True, eq=False)
class CheckReport:
    """The verdict on a member: each check, what was not checked, and what was assumed.

    Attributes
    ----------
    title : str
        That of the model.
    checks : list of Check
        In the order of `CHECKS`.
    not_checked : list of NotChecked
        What could not be checked, was left out on request, or lies outside every check.
    envelopes : dict of str to Envelope
        For "quasi-permanent", "frequent", "rare" and "ultimate", as far as the checks needed them.
    warnings : list of str
        Those of the model and of its analyses.
    assumptions : list of str
        Sentences on the code, the loads and the analyses.
    status : str
        As that of a `Result`: "completed" if every service load was carried.
    message : str
        Where the status is another, which load was not carried.
    """

    title: str
    checks: list[Check]
    not_checked: list[NotChecked]
    envelopes: dict[str, Envelope]
    warnings: list[str]
    assumptions: list[str]
    status: str = "completed"
    message: str = ""

    @property
    def passed(self) -> bool:
        """Whether checks were made and all of them hold. It says nothing on `not_checked`."""
        return self.status == "completed" and bool(self.checks) and all(check.passed for check in self.checks)

    @property
    def governing(self) -> Check | None:
        """The check with the greatest utilisation; None if no check was made."""
        return next(worst(self.checks), None)

    def to_dict(self) -> dict[str, Any]:
        """What `fibrebeam check --json` prints.

        Returns
        -------
        dict
            The attributes, `passed` and the number of the format. An infinite utilisation becomes None.
        """
        return {
            "format": FORMAT,
            "title": self.title,
            "status": self.status,
            "message": self.message,
            "passed": self.passed,
            "checks": [_as_json(check) for check in self.checks],
            "not_checked": [asdict(omission) for omission in self.not_checked],
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
            "envelopes": {name: envelope.to_dict() for name, envelope in self.envelopes.items()},
        }


def _as_json(check: Check) -> dict[str, Any]:
    """JSON has no infinity."""
    fields = asdict(check)
    if not math.isfinite(check.utilisation):
        fields["utilisation"] = None
    return fields
