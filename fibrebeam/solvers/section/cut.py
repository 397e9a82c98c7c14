"""Which section is meant: the place, the stage and the age, and the member cut down to that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fibrebeam.common.errors import ModelError, Problem, suggest
from fibrebeam.common.files import PathLike
from fibrebeam.fem.stations import Stations
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.registry import read_law_spec
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.reader.reader import read_with
from fibrebeam.units import quantity

Source = Model | PathLike | Mapping[str, Any]
STAND_IN_SPAN = 20_000.0  # for a section that has none
_ALONG_A_MEMBER = ("supports", "probes", "precamber", "tendons", "joints", "props", "hinges", "loads")


def argument(name: str, value: object, kind: str) -> float:
    """A number or a text with a unit, refused under its own name."""
    try:
        return quantity(value, kind)
    except ValueError as error:
        raise ModelError.at((name,), str(error)) from None


def _without_spans(typed: Mapping[str, Any]) -> Model:
    cure = "belongs to a member; give `spans`, or "
    problems = [Problem((key,), cure + "remove it") for key in _ALONG_A_MEMBER if key in typed]
    for number, part in enumerate(typed["parts"] if isinstance(typed.get("parts"), list | tuple) else ()):
        if isinstance(part, Mapping):
            problems += [
                Problem(("parts", number, key), cure + "remove it") for key in ("from", "from_", "to") if key in part
            ]
            if str(part.get("effective_width", "")).strip()[:1].isalpha():
                problems.append(Problem(("parts", number, "effective_width"), cure + "a width in place of the rule"))
    if problems:
        raise ModelError(problems)
    return Model.from_dict({**typed, "spans": [STAND_IN_SPAN]})


def model_of(source: Source) -> tuple[Model, bool]:
    """The model, and whether it has spans of its own."""
    has_spans = True

    def build(typed: Mapping[str, Any]) -> Model:
        nonlocal has_spans
        has_spans = "spans" in typed
        return Model.from_dict(typed) if has_spans else _without_spans(typed)

    if not isinstance(source, Model):
        source = build(source) if isinstance(source, Mapping) else read_with(build, source)
    return source, has_spans


@dataclass(frozen=True)
class Cut:
    """`day` is None where each concrete has the same `age`, and both are None for the values at 28 days."""

    member: Member
    x: float
    stage: int
    day: float | None = None
    age: float | None = None
    losses: float = 0.0

    @classmethod
    def of(cls, model: Model, x: object, stage: str | None, age: object, losses: object) -> Cut:
        member = member_of(model)
        bay, timeline = max(member.bays, key=lambda own: own.length), member.timeline
        root = bay.end - 2 * SAME_PLACE if bay.free[0] else bay.start
        place = (root if bay.cantilever else (bay.start + bay.end) / 2) if x is None else argument("x", x, "length")
        if not -SAME_PLACE <= place <= member.length + SAME_PLACE:
            raise ModelError.at(("x",), f"{place:g} mm is off the member, which runs from 0 to {member.length:g} mm")
        if stage is not None and stage not in timeline.index:
            raise ModelError.at(("stage",), f"there is no stage '{stage}'; {suggest(stage, timeline.index)}")
        days = None if age is None else argument("age", age, "time")
        if days is not None and not 0.1 <= days <= 1e6:
            raise ModelError.at(("age",), f"{days:g} days is no age of hardened concrete; give 0.1 to 1e6 days")
        if not 0 <= (lost := argument("losses", losses, "number")) < 1:
            raise ModelError.at(("losses",), 'is a share of the prestress, below 1; write it like "15 %"')
        index = len(timeline.stages) - 1 if stage is None else timeline.index[stage]
        day = timeline.stages[index].day if stage is not None and days is None else None
        return cls(member, min(max(place, 0), member.length), index, day, days, lost)

    @property
    def near(self) -> float:
        """Where the section changes, that to the right is meant; at the right end, that to the left."""
        return min(self.x + SAME_PLACE, self.member.length - SAME_PLACE)

    def stations(self, count: int) -> Stations:
        return Stations.of(self.member, np.full(count, self.x), np.full(count, self.near))

    def day_of(self, cast: float) -> float:
        """The day on which a concrete that was cast on another has the age that is meant."""
        if self.day is not None:
            return self.day
        standard = 28 / float(Exposure(temperature=self.member.model.environment.temperature).maturity(1.0))
        return cast + (self.age or standard)

    def variant(self, tension: Mapping[str, str], fineness: int) -> Member:
        """The member with finer strips, no shrinkage, other tension laws, and only the tendons that pass here."""
        member = self.member
        passing = [
            number for number, profile in enumerate(member.tendon_profiles) if profile.start < self.near < profile.end
        ]
        tendons = tuple(member.model.tendons[number] for number in passing)
        analysis = member.model.analysis.model_copy(update={"refine": fineness})
        materials = dict(member.materials)
        for name, material in member.materials.items():
            if material.behaviour:
                changed = name in tension and material.is_concrete
                law = read_law_spec("tension", tension[name]) if changed else material.behaviour.tension
                shrinkage = read_law_spec("shrinkage", "none")
                behaviour = replace(material.behaviour, tension=law, shrinkage=shrinkage, default_tension=False)
                materials[name] = replace(material, behaviour=behaviour)
        return replace(
            member,
            model=member.model.model_copy(update={"analysis": analysis, "tendons": tendons}),
            materials=materials,
            owners=(*member.model.parts, *tendons),
            layers=replace(member.layers, of_tendon=[member.layers.of_tendon[number] for number in passing]),
            tendon_profiles=[member.tendon_profiles[number] for number in passing],
        )
