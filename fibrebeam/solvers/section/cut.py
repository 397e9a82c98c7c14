"""Which section is meant: the place, the stage and the age, and the member cut down to that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fibrebeam.common.errors import ModelError, Problem, suggest
from fibrebeam.common.files import PathLike
from fibrebeam.common.notation import as_typed
from fibrebeam.common.rounding import first_greatest
from fibrebeam.fem.stations import Stations
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.material import Material
from fibrebeam.materials.registry import read_law_spec
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.reader.reader import read_with
from fibrebeam.units import quantity

Source = Model | PathLike | Mapping[str, Any]

STAND_IN_SPAN = 20_000.0  # mm, assumed for a section that has no span
STANDARD_AGE = 28  # days of maturity, at which a concrete has the values of its class
_ALONG_A_MEMBER = ("supports", "probes", "precamber", "tendons", "joints", "props", "hinges", "loads")


def argument(name: str, value: object, kind: str) -> float:
    """A number or a text with a unit, in N, mm and days. A bad one is refused under the argument's name."""
    try:
        return quantity(value, kind)
    except ValueError as error:
        raise ModelError.at((name,), str(error)) from None


def model_of(source: Source) -> tuple[Model, bool]:
    """The model, and whether it has spans of its own."""
    has_spans = True

    def build(typed: Mapping[str, Any]) -> Model:
        nonlocal has_spans
        has_spans = "spans" in typed
        return Model.from_dict(typed) if has_spans else _without_spans(typed)

    if isinstance(source, Model):
        model = source
    elif isinstance(source, Mapping):
        model = build(source)
    else:
        model = read_with(build, source)
    return model, has_spans


def _without_spans(typed: Mapping[str, Any]) -> Model:
    """The model of a bare section, on a stand-in span. Keys that need a real one are refused."""
    cure = "belongs to a member; give `spans`, or "
    problems = [Problem((key,), cure + "remove it") for key in _ALONG_A_MEMBER if key in typed]
    parts = typed["parts"] if isinstance(typed.get("parts"), list | tuple) else ()
    for number, part in enumerate(parts):
        if not isinstance(part, Mapping):
            continue
        extents = [key for key in ("from", "from_", "to") if key in part]
        problems += [Problem(("parts", number, key), cure + "remove it") for key in extents]
        width_is_a_rule = str(part.get("effective_width", "")).strip()[:1].isalpha()
        if width_is_a_rule:
            problems.append(Problem(("parts", number, "effective_width"), cure + "a width in place of the rule"))
    if problems:
        raise ModelError(problems)
    return Model.from_dict({**typed, "spans": [STAND_IN_SPAN]})


@dataclass(frozen=True)
class Cut:
    """A member's section at one place and time.

    Attributes
    ----------
    x : float
        In mm from the left end.
    stage : int
        The index of the stage whose parts act.
    day, age : float or None
        The day on which each concrete has its own age, or else one age in days for all. With neither, every concrete
        has its values at 28 days.
    losses : float
        The share of the prestress that time has taken.
    """

    member: Member
    x: float
    stage: int
    day: float | None = None
    age: float | None = None
    losses: float = 0.0

    @classmethod
    def of(cls, model: Model, x: object, stage: str | None, age: object, losses: object) -> Cut:
        """From the arguments of `Section`, as they were typed."""
        member = member_of(model)
        timeline = member.timeline
        place = _default_place(member) if x is None else argument("x", x, "length")
        if not -SAME_PLACE <= place <= member.length + SAME_PLACE:
            raise ModelError.at(("x",), f"{place:g} mm is off the member, which runs from 0 to {member.length:g} mm")
        if stage is not None and stage not in timeline.index:
            raise ModelError.at(("stage",), f"there is no stage '{stage}'; {suggest(stage, timeline.index)}")
        days = None if age is None else as_typed(argument("age", age, "time"))
        if days is not None and not 0.1 <= days <= 1e6:
            raise ModelError.at(("age",), f"{days:g} days is no age of hardened concrete; give 0.1 to 1e6 days")
        lost_share = argument("losses", losses, "number")
        if not 0 <= lost_share < 1:
            raise ModelError.at(("losses",), 'is a share of the prestress, below 1; write it like "15 %"')

        index = len(timeline.stages) - 1 if stage is None else timeline.index[stage]
        day = timeline.stages[index].day if stage is not None and days is None else None
        on_member = min(max(place, 0), member.length)
        cut = cls(member=member, x=on_member, stage=index, day=day, age=days, losses=lost_share)
        if not member.is_built(member.section_at(cut.near), index):
            raise ModelError.at(("x",), f"no part lies at {place:g} mm yet in stage '{stage}'; choose a later stage")
        return cut

    @property
    def near(self) -> float:
        """An x that is clear of any change of section: just to the right, or at the right end just to the left."""
        return min(self.x + SAME_PLACE, self.member.length - SAME_PLACE)

    def stations(self, count: int) -> Stations:
        """So many stations at this one place, one for each plane of strain."""
        return Stations.of(self.member, np.full(count, self.x), np.full(count, self.near))

    def day_of(self, cast: float) -> float:
        """The day on which a concrete that was cast on the day `cast` has the age that is meant."""
        if self.day is not None:
            return self.day
        exposure = Exposure(temperature=self.member.model.environment.temperature)
        maturity_per_day = float(exposure.maturity(1.0))
        return cast + (self.age or STANDARD_AGE / maturity_per_day)

    def variant(self, tension: Mapping[str, str], fineness: int) -> Member:
        """The member with `fineness` times the strips, no shrinkage, and only the tendons that pass here.

        `tension` gives the name of another tension law for each concrete that is to have one.
        """
        member = self.member
        passing = [
            number for number, profile in enumerate(member.tendon_profiles) if profile.start < self.near < profile.end
        ]
        tendons = tuple(member.model.tendons[number] for number in passing)
        analysis = member.model.analysis.model_copy(update={"refine": fineness})
        return replace(
            member,
            model=member.model.model_copy(update={"analysis": analysis, "tendons": tendons}),
            materials={name: _with_laws(material, tension.get(name)) for name, material in member.materials.items()},
            owners=(*member.model.parts, *tendons),
            layers=replace(member.layers, of_tendon=[member.layers.of_tendon[number] for number in passing]),
            tendon_profiles=[member.tendon_profiles[number] for number in passing],
        )


def _default_place(member: Member) -> float:
    """The middle of the longest bay, or its root if it is a cantilever. Of equal bays it is the first."""
    bay = member.bays[first_greatest([bay.length for bay in member.bays])]
    if not bay.cantilever:
        return (bay.start + bay.end) / 2
    if bay.free[0]:
        return bay.end - 2 * SAME_PLACE  # so that `Cut.near` is still on the cantilever
    return bay.start


def _with_laws(material: Material, tension: str | None) -> Material:
    """With no shrinkage, and with this tension law if it is concrete."""
    if not material.behaviour:
        return material
    replaced = tension is not None and material.is_concrete
    behaviour = replace(
        material.behaviour,
        tension=read_law_spec("tension", tension) if replaced else material.behaviour.tension,
        shrinkage=read_law_spec("shrinkage", "none"),
    )
    return replace(material, behaviour=behaviour)
