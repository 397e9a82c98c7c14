"""A model's loads, sorted into permanent ones and variable actions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.checks.codes.table import DESIGN_CODES
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.schema.criteria import Criteria
from fibrebeam.model.schema.entries import LOADS, Load

TableDict = dict[str, Any]  # one table of a model file
IMPOSED = ("settlement", "temperature")  # loads that are deformations
SCALABLE = LOADS[1:]  # all kinds of load but self-weight
REPEAT = 12  # spans this far apart hardly feel each other, so they are loaded together


@dataclass(frozen=True)
class PatternLoad:
    """The share of a variable action that is either there or not: as a rule, what lies on one span."""

    action: int  # the number of its action
    kind: str | None  # like "office"; None if only psi was typed
    psi: tuple[float, float, float]
    stage: int  # in which it starts
    imposed: bool  # a deformation, and no force
    loads: list[TableDict]


class Actions:
    """The loads of a model by their part in the combinations, and the code that combines them.

    Attributes
    ----------
    model, member, stages
        The model, its member, and the member's stages.
    code : DesignCode
        The code that [checks] names.
    deflection_rules : DeflectionRules
        Those of `deflection_code`, or else of the code.
    criteria : Criteria
        The table [checks], with the code's defaults.
    typed_keys : set of str
        The keys of [checks] that the model gives.
    end : float
        The last day of the member's life.
    permanent, variable : list of Load
        All loads of each sort.
    passing : list of Load
        The variable loads with `until`. They act as typed.
    pattern_loads : list of PatternLoad
        The other variable loads, which stay to the end, split span by span.
    psi : ndarray
        (pattern load, 3): psi_0, psi_1 and psi_2.
    """

    def __init__(self, model: Model) -> None:
        self.member = member_of(model)
        self.model = model = self.member.model
        self.stages = self.member.timeline.stages
        if self.stages[-1].to_failure:
            warn(f"the checks take the loads of stage '{self.stages[-1].name}' as typed, and do not raise them")

        typed = model.checks or Criteria()
        self.typed_keys = typed.model_fields_set
        self.code = DESIGN_CODES[typed.code]
        self.criteria = self.code.with_defaults(typed)
        self.deflection_rules = DESIGN_CODES[self.criteria.deflection_code or typed.code].deflection
        self.end = max(self.stages[-1].day, self.criteria.design_life)

        self.permanent = [load for load in model.loads if load.combination_factors is None]
        self.variable = [load for load in model.loads if load.combination_factors is not None]
        self.passing = [load for load in self.variable if load.until is not None]
        self.pattern_loads = self._pattern_loads([load for load in self.variable if load.until is None])
        self.psi = np.array([load.psi for load in self.pattern_loads]).reshape(-1, 3)

    @property
    def finished(self) -> int:
        """The stage from which the member stands in its final form, and no passing load is left."""
        model = self.model
        timeline = self.member.timeline
        supports = [support for _, support in self.member.supports]
        changes = [timeline.during(load).stop for load in self.passing]
        for component in (*model.parts, *model.tendons, *model.props, *model.hinges, *supports):
            stages = timeline.during(component)
            changes += [stages.start, stages.stop]
        return max(stage for stage in changes if stage < len(self.stages))

    @property
    def has_concrete(self) -> bool:
        """Whether any part is of concrete."""
        return any(self.member.materials[part.material].is_concrete for part in self.model.parts)

    @property
    def has_steel_section(self) -> bool:
        """Whether any part but bars is of metal."""
        return any(part.bars is None and self.member.materials[part.material].is_metal for part in self.model.parts)

    @property
    def prestressed(self) -> bool:
        """Whether the member has tendons or pretensioned bars."""
        return bool(self.model.tendons) or any(part.prestress for part in self.model.parts)

    @property
    def bonded_prestress(self) -> str | None:
        """The kind that decides on crack control: "pretensioned", else "grouted", else None."""
        if any(part.prestress for part in self.model.parts):
            return "pretensioned"
        return "grouted" if any(tendon.grouted for tendon in self.model.tendons) else None

    @property
    def partially_connected(self) -> bool:
        """Whether parts are joined by something whose strength no check covers."""
        return any(joint.spacing or joint.positions or self.has_steel_section for joint in self.model.joints)

    def leaders(self) -> list[Array]:
        """For each action in turn, a mask of the pattern loads that belong to it."""
        actions = np.array([load.action for load in self.pattern_loads])
        return [actions == action for action in np.unique(actions)]

    def started_by(self, stage: int) -> Array:
        """A mask of the pattern loads that may be there in a stage."""
        return np.array([load.stage <= stage for load in self.pattern_loads])

    def _pattern_loads(self, loads: list[Load]) -> list[PatternLoad]:
        """Loads of one kind with the same psi form one action; what it puts on a span in one stage acts together."""
        action_numbers: dict[object, int] = {}
        pattern_loads: dict[object, PatternLoad] = {}
        for load in loads:
            psi = load.combination_factors
            assert psi is not None
            action = action_numbers.setdefault((load.variable, psi), len(action_numbers))
            stage = self.member.timeline.during(load).start
            imposed = load.kind in IMPOSED
            for span, table in self._split_by_span(load):
                key = (action, stage, imposed, span)
                if key not in pattern_loads:
                    pattern_loads[key] = PatternLoad(
                        action=action, kind=load.variable, psi=psi, stage=stage, imposed=imposed, loads=[]
                    )
                pattern_loads[key].loads.append(table)
        return list(pattern_loads.values())

    def _split_by_span(self, load: Load) -> Iterator[tuple[int | None, TableDict]]:
        """Each span's number and its share of a load; the number is None for a load that stays whole."""
        table = {key: value for key, value in load.to_dict().items() if key in (*SCALABLE, "at", "from", "to")}
        bays = self.member.bays
        if not load.pattern or load.kind in (*IMPOSED, "axial"):
            yield None, table
        elif load.at is not None:
            spans_to_the_left = sum(bay.end < self.member.place(load.at) for bay in bays[:-1])
            yield spans_to_the_left % REPEAT, table
        else:
            extent = self.member.extent(load)
            for number, bay in enumerate(bays):
                start = max(extent[0], bay.start)
                end = min(extent[1], bay.end)
                if end - start > 2 * SAME_PLACE:
                    share = table | {"from": start, "to": end}
                    if load.linear:
                        share["linear"] = np.interp([start, end], extent, load.linear).tolist()
                    yield number % REPEAT, share
