"""The linear analysis with uncracked sections: it gives the ultimate forces, and tells which spans to load."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fibrebeam.checks.combinations.actions import IMPOSED, Actions, TableDict
from fibrebeam.checks.combinations.variant import Variant, scaled
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import collect_warnings
from fibrebeam.common.parabola import MIDDLES, at_stations
from fibrebeam.common.rounding import first_greatest, without_noise
from fibrebeam.materials.material import Material
from fibrebeam.model.member.widths import Bay
from fibrebeam.model.schema.entries import Load
from fibrebeam.results import StageResult

NEGLIGIBLE = 0.005  # of an effect, tuned: a pattern load that adds less may be there or not
LEAST_AXIAL_FORCE = 1  # N: below it, no pattern is sought for the axial force
RELIEF_WEIGHT = 1e-3  # tuned: relief counts so little that it decides only where no load adds to an effect


def stations_in(x: Array, start: float, end: float) -> Array:
    """A mask of the stations, three to an element, whose elements lie between two places."""
    middles = x[MIDDLES]
    return at_stations((middles > start) & (middles < end))


def difference(after: Array, before: Array) -> Array:
    """What a result has gained along the member, with exact zeros where the two are equal but for rounding."""
    size = max(np.abs(after).max(initial=0), np.abs(before).max(initial=0))
    return without_noise(after - before, size)


@dataclass(frozen=True)
class Instant:
    """A time in the model's history at which the ultimate state is checked."""

    stage: int  # of the model
    day: float
    wet: bool = False  # whether it lies after the stage, when more concrete has been cast


class LinearAnalysis:
    """The model's history with linear materials, rigid joints, and neither creep nor shrinkage.

    A `field` is "reactions", which is (support,), or an array of a `StageResult` like "moment", which is (station,).
    An `instant` is an index into `instants`. Each analysis runs when it is first needed.
    """

    def __init__(self, actions: Actions) -> None:
        self.actions = actions
        self.instants = _instants(actions)
        self._pattern_effects: dict[str, Array] = {}

    @property
    def x(self) -> Array:
        """The stations, in mm."""
        return self._permanent_once[0].x

    def permanent(self, field: str, instant: int) -> tuple[Array, Array]:
        """The effect of all that is permanent, prestress included, and of the permanent forces alone."""
        once = _read(self._permanent_once[instant], field)
        twice = _read(self._permanent_forces_twice[instant], field)
        return once, difference(twice, once)

    def variable(self, field: str, instant: int) -> Array:
        """The effect of all variable loads together, as they were typed."""
        permanent = _read(self._permanent_once[instant], field)
        return difference(_read(self._as_typed[instant], field), permanent)

    def pattern_effects(self, field: str) -> Array:
        """The effect of each pattern load on the finished member: (pattern load, station or support)."""
        if field not in self._pattern_effects:
            stages = self._permanent_once[-1 - len(self.actions.pattern_loads) :]
            unloaded, *loaded = (_read(stage, field) for stage in stages)
            self._pattern_effects[field] = difference(np.array(loaded).reshape(-1, len(unloaded)), unloaded)
        return self._pattern_effects[field]

    def patterns(self) -> list[Array]:
        """Few load patterns that between them give the worst deflections and moments of every span and support.

        Each is (pattern load,), with 1 for a load that is there and 0 for one that is not. Extremes whose influence
        signs do not conflict share a pattern; those that depend on the most loads are placed first.
        """
        count = len(self.actions.pattern_loads)
        if count == 0:
            return [np.zeros(0)]
        if count == 1:
            return [np.ones(1), np.zeros(1)]
        extremes = [signs for bay in self.actions.member.bays for signs in self._influence_signs(bay)]
        patterns: list[Array] = []
        for signs in sorted(extremes, key=lambda signs: -np.count_nonzero(signs)):
            compatible = next((pattern for pattern in patterns if (pattern * signs >= 0).all()), None)
            if compatible is None:
                patterns.append(signs)
            else:
                compatible[:] = np.sign(compatible + signs)
        return [(pattern > 0).astype(float) for pattern in patterns]

    def _influence_signs(self, bay: Bay) -> list[Array]:
        """For each of a span's extremes: 1 for a pattern load that worsens it, -1 for one that eases it, else 0."""
        in_span = stations_in(self.x, bay.start, bay.end)
        sag = self.pattern_effects("sag")[:, in_span]
        moment = self.pattern_effects("moment")[:, in_span]
        axial = self.pattern_effects("axial")[:, in_span]
        effects = [_where_greatest(sag), _where_greatest(-sag), _where_greatest(moment)]
        effects += [-moment[:, end] for end, continuous in zip((0, -1), bay.continuous, strict=True) if continuous]
        if np.abs(axial).max() > LEAST_AXIAL_FORCE:
            effects += [_where_greatest(axial), _where_greatest(-axial)]
        return [_significant_signs(effect) for effect in effects]

    @cached_property
    def _permanent_once(self) -> list[StageResult]:
        """Each instant under the permanent loads, and then a stage for each pattern load."""
        return self._run(self.actions.permanent, with_pattern_loads=True)

    @cached_property
    def _permanent_forces_twice(self) -> list[StageResult]:
        """Doubling the forces sets their effect apart from that of prestress and imposed deformations."""
        permanent = self.actions.permanent
        return self._run(permanent + [load for load in permanent if load.kind not in IMPOSED])

    @cached_property
    def _as_typed(self) -> list[StageResult]:
        """Each instant under all loads."""
        if not self.actions.variable:
            return self._permanent_once
        return self._run(self.actions.permanent + self.actions.variable)

    def _run(self, loads: list[Load], *, with_pattern_loads: bool = False) -> list[StageResult]:
        """Every run has all variable loads at a factor of 0, so that all have the same mesh."""
        actions = self.actions
        variant = Variant(actions, loads)
        for instant in self.instants:
            if instant.wet:
                variant.add_stage("wet concrete", instant.day)
            else:
                variant.add_model_stage(instant.stage)
        variant.add_loads((pattern_load, 0) for pattern_load in actions.pattern_loads)
        variant.loads += [scaled(load.to_dict(), 0) for load in actions.passing]
        if with_pattern_loads:
            for factors in np.eye(len(actions.pattern_loads)):
                variant.add_stage("variable load", brief=factors)
        materials = _linear_materials(actions)
        analysis = actions.model.analysis.to_dict() | {"second_order": False, "bow": 0.0}
        probes = _stirrup_ends(actions)
        abridged = dict.fromkeys(variant.names, _without_parts)
        with collect_warnings():
            return variant.run(abridged, materials=materials, joints=(), analysis=analysis, probes=probes).stages


def _without_parts(stage: StageResult) -> StageResult:
    """Only the member's own forces and deflections are read."""
    return replace(stage, parts={})


def _instants(actions: Actions) -> list[Instant]:
    """Each stage, and the last casting between two stages."""
    casts = [part.cast for part in actions.model.parts if part.cast is not None]
    instants = [Instant(stage=0, day=actions.stages[0].day)]
    for number, stage in enumerate(actions.stages[1:], 1):
        between = [cast for cast in casts if instants[-1].day < cast < stage.day]
        if between:
            instants.append(Instant(stage=number - 1, day=max(between), wet=True))
        instants.append(Instant(stage=number, day=stage.day))
    return instants


def _linear_materials(actions: Actions) -> dict[str, TableDict]:
    """The model's materials without those of joints, each made linear."""
    parts = actions.model.parts
    of_bars = {part.material for part in parts if part.bars}
    of_solids = {part.material for part in parts if not part.bars}
    return {
        name: _linear(material, embedded=name in of_bars - of_solids)
        for name, material in actions.member.materials.items()
        if not material.is_joint
    }


def _linear(material: Material, *, embedded: bool) -> TableDict:
    """Embedded bars add no weight unless their density was typed, so it must not be typed here."""
    if material.is_concrete:
        laws = {"compression": "linear", "tension": "linear", "creep": "none", "shrinkage": "none"}
        return material.to_dict() | laws | {"E": material.E, "ageing": False}
    density = material.typed.get("density") if embedded else material.density
    optional = {"density": density, "expansion": material.expansion, "poisson": material.poisson}
    return {"law": "elastic", "E": material.E} | {key: value for key, value in optional.items() if value is not None}


def _stirrup_ends(actions: Actions) -> dict[str, float]:
    """Probes that put a node wherever stirrups or joint steel begin or end."""
    sets = (*actions.criteria.stirrups, *actions.criteria.joint_steel)
    ends = [x for stirrups in sets for x in (stirrups.from_, stirrups.to) if x is not None]
    return {str(x): min(max(x, 0), actions.member.length) for x in ends}


def _where_greatest(effects: Array) -> Array:
    """Each load's effect at the station where they can add up to most; if all ease it, where they ease it most."""
    potential = (np.maximum(effects, 0) + RELIEF_WEIGHT * np.abs(effects)).sum(axis=0)
    return effects[:, first_greatest(potential)]


def _significant_signs(effect: Array) -> Array:
    """The sign of each load's effect, or 0 where it is negligible beside the others."""
    size = np.abs(effect)
    return np.sign(effect) * (size > NEGLIGIBLE * size.sum())


def _read(stage: StageResult, field: str) -> Array:
    """A field of a stage; reactions are the vertical ones."""
    if field == "reactions":
        return np.array([reaction.vertical for reaction in stage.reactions])
    return getattr(stage, field)
