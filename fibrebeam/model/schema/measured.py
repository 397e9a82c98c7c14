"""Measurements that a model can be held against."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from fibrebeam import units
from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.reading import one_of
from fibrebeam.common.rounding import NOISE
from fibrebeam.model.schema.entries import Load
from fibrebeam.model.schema.entry import Entry, Name

if TYPE_CHECKING:
    from fibrebeam.model.member.member import Member
    from fibrebeam.model.validation.draft import Draft

MOST_POINTS = 20000
AXES = {"stage": None, "day": "time", "load": "force", "load_factor": "number"}  # with their kinds of quantity
OF_PARTS = {  # the quantities that belong to one part
    "force": "force",
    "top_stress": "stress",
    "bottom_stress": "stress",
    "top_strain": "number",
    "bottom_strain": "number",
}
QUANTITIES = {
    "deflection": "length",
    "rotation": "number",
    "curvature": "quantity per length",
    "moment": "moment",
    "shear": "force",
    "axial": "force",
    "reaction": "force",
    "crack_width": "length",
    "slip": "length",
    **OF_PARTS,
}


def _read_point(typed: Any, against: str, quantity: str) -> tuple[str | float, float]:
    """A pair of where and what was measured, in bare units. Raises ValueError."""
    if not isinstance(typed, list | tuple) or len(typed) != 2:
        raise ValueError(f"a point is a pair; write it like [{against}, {quantity}]")
    at, reading = typed
    kind = AXES[against]
    if kind is None and not isinstance(at, str):
        raise ValueError('the name of a stage belongs here; for other points, give against = "day" or "load"')
    if kind is not None:
        at = units.quantity(at, kind)
    return at, units.quantity(reading, QUANTITIES[quantity])


class Measurement(Entry):
    """An entry of [[measured]]: one quantity at one probe, in stages, over time or against load.

    The load is the sum of the forces that start in `stage` (default: the last). Values count from just after the
    stage `since`, or else from the unloaded shape.
    """

    name: Name | None = None
    probe: Name | None = None
    quantity: Annotated[str, one_of("measured quantity", *QUANTITIES)] = "deflection"
    part: Name | None = None
    joint: Name | None = None
    against: Annotated[str, one_of("axis", *AXES)] = "stage"
    stage: Name | None = None
    since: Name | None = None
    points: Annotated[tuple[tuple[str | float, float | str], ...], Field(min_length=1)] | None = None
    file: str | None = None
    columns: tuple[Name, Name] | None = None
    peak: float | str | None = None
    tolerance: Annotated[units.Positive, Field(le=1)] | None = None

    @field_validator("points", mode="before")
    @classmethod
    def _read_points(cls, typed: Any, info: ValidationInfo) -> Any:
        """From pairs, a table or an array, in the units of `against` and `quantity`, if those could be read."""
        if isinstance(typed, Mapping):
            typed = list(typed.items())
        elif hasattr(typed, "tolist"):
            typed = typed.tolist()
        if not isinstance(typed, list | tuple) or not {"against", "quantity"} <= set(info.data):
            return typed
        if len(typed) > MOST_POINTS:
            raise ValueError(f"takes at most {MOST_POINTS} points, but has {len(typed)}; thin them out")
        points = []
        problems = []
        for number, point in enumerate(typed):
            try:
                points.append(_read_point(point, info.data["against"], info.data["quantity"]))
            except ValueError as error:
                problems.append(Problem((number,), str(error)))
        if problems:
            raise ModelError(problems)
        return points

    @field_validator("peak", mode="before")
    @classmethod
    def _read_peak(cls, typed: Any, info: ValidationInfo) -> float | None:
        if typed is None:
            return None
        kind = "number" if info.data.get("against") == "load_factor" else "force"
        peak = units.quantity(typed, kind)
        if peak == 0:
            raise ValueError("must not be 0; give the highest load of the test")
        return peak

    def _check(self) -> None:
        if self.peak is None or self.points or self.file:
            self._one_of(("points", "file"), "points")
        belongs = {
            "columns": (self.file is not None, "names the columns of a `file`"),
            "part": (self.quantity in OF_PARTS, f"belongs to the quantities {', '.join(OF_PARTS)}"),
            "joint": (self.quantity == "slip", 'belongs to quantity = "slip"'),
            "stage": (self.under_load, 'belongs to against = "load"'),
            "peak": (self.under_load, 'belongs to against = "load"'),
        }
        for key, (fits, cause) in belongs.items():
            if getattr(self, key) is not None and not fits:
                raise ModelError.at((key,), f"{cause}; add that, or remove this key")

    @property
    def under_load(self) -> bool:
        """Whether the points were taken as a load rose, and not in stages or over time."""
        return self.against in ("load", "load_factor")

    def x(self, member: Member) -> float:
        """The x in mm of the probe; that of the model's only one, if none is named."""
        probes = member.model.probes
        return probes[self.probe or next(iter(probes))]

    def loading_stage(self, member: Member | Draft) -> int:
        """The index of the stage in which the load rises."""
        return member.timeline.index[self.stage] if self.stage else len(member.timeline.stages) - 1

    def applied(self, member: Member | Draft) -> list[Load]:
        """The loads that rise during the test."""
        stage = self.loading_stage(member)
        starting = (load for load in member.model.loads if member.timeline.during(load).start == stage)
        return [load for load in starting if load.kind in ("uniform", "linear", "point", "moment", "axial")]

    def unit_load(self, member: Member | Draft) -> float:
        """What this entry calls the load at a load factor of 1: the sum of the downward forces in N, or else 1."""
        if self.against == "load_factor":
            return 1.0
        total = 0.0
        size = 0.0
        for load in self.applied(member):
            start = load.from_ or 0
            end = member.length if load.to is None else load.to
            mean_line_load = (load.uniform or 0) + sum(load.linear or ()) / 2
            total += (load.point or 0) + mean_line_load * (end - start)
            line_loads = (load.uniform or 0, *(load.linear or ()))
            size += abs(load.point or 0) + max(map(abs, line_loads)) * (end - start)
        return total if abs(total) > NOISE * size else 0.0
