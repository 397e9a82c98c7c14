"""The service states: the member's whole life, once for each pattern of the variable loads."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.codes.interface import CannotCheck
from fibrebeam.checks.codes.records import FREQUENT, LASTING, RARE, SERVICE_COMBINATIONS
from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.combinations.elastic import difference
from fibrebeam.checks.combinations.variant import Variant
from fibrebeam.checks.report import Envelope, envelope_of
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.model.model import member_of
from fibrebeam.results import PartResult, StageResult

_LEFT_OUT = np.zeros(0)  # in place of an array that no check reads


@dataclass(frozen=True, eq=False)
class ServiceState:
    """The member under one combination at one time. The model's stages count as quasi-permanent.

    The result is whole for the finished member, up to the heaviest combination in which the code looks at cracks.
    Of the other states, which are far more, it holds only what `_in_brief` keeps.
    """

    combination: str
    stage: int  # of the model
    final: bool  # whether it is at the end of the design life
    result: StageResult
    at_partitions: StageResult | None  # under the same pattern, if they are fitted by this time

    @property
    def sag_after_partitions(self) -> Array:
        """The sag gained since `at_partitions`, which must be there: (station,) in mm, downward positive."""
        assert self.at_partitions is not None
        return difference(self.result.sag, self.at_partitions.sag)


class Service:
    """The service states under every load pattern. Raises NotCarried if the member does not carry one of them.

    Parameters
    ----------
    actions : Actions
        The loads.
    patterns : list of ndarray
        Those of `LinearAnalysis.patterns`.
    """

    def __init__(self, actions: Actions, patterns: list[Array]) -> None:
        self.actions = actions
        for name, material in actions.member.materials.items():
            if material.to_dict().get("values") in ("design", "nonlinear"):
                warn(f"the service checks use '{name}' as typed, with the values of an ultimate state; remove `values`")
        whole = _up_to(_heaviest_for_cracks(actions))
        histories = (_LoadHistory(actions, pattern, patterns) for pattern in patterns)
        self.states = [state for history in histories for state in history.states(whole)]
        self.x = self.states[0].result.x

    def under(self, combination: str, *, finished: bool = False) -> list[ServiceState]:
        """The states of a combination and of the lighter ones; with `finished`, only once building work is over."""
        included = _up_to(combination)
        first_stage = self.actions.finished if finished else 0
        return [state for state in self.states if state.combination in included and state.stage >= first_stage]

    def results(self, combination: str) -> list[StageResult]:
        """The results of the finished member under a combination and the lighter ones."""
        return [state.result for state in self.under(combination, finished=True)]

    def envelope(self, combination: str) -> Envelope:
        """The extremes of those results."""
        results = self.results(combination)
        return envelope_of(
            self.x,
            moment=np.array([result.moment for result in results]),
            shear=np.array([result.shear for result in results]),
            deflection=np.array([result.deflection for result in results]),
        )


def _up_to(combination: str) -> tuple[str, ...]:
    """A combination and the lighter ones."""
    return SERVICE_COMBINATIONS[: SERVICE_COMBINATIONS.index(combination) + 1]


def _heaviest_for_cracks(actions: Actions) -> str:
    """The heaviest combination in which the code checks crack width or decompression, and so reads single fibres."""
    combinations = [LASTING]
    for rule_for in (actions.code.cracks.width_limit, actions.code.cracks.decompression):
        with contextlib.suppress(CannotCheck):
            rule = rule_for(actions.criteria.exposure, actions.bonded_prestress)
            if rule is not None:
                combinations.append(rule.combination)
    return max(combinations, key=SERVICE_COMBINATIONS.index)


def _in_brief(stage: StageResult) -> StageResult:
    """Only the deflection, sag, moment and shear of a state, and its parts in brief."""
    unread = dict.fromkeys(("rotation", "curvature", "axial", "zeta", "crack_width", "crack_spacing"), _LEFT_OUT)
    parts = {name: _part_in_brief(part) for name, part in stage.parts.items()}
    return replace(stage, **unread, parts=parts, joints={}, shear_flow={}, reactions=[])  # type: ignore[arg-type]


def _part_in_brief(part: PartResult) -> PartResult:
    """The stresses at its edges; also the strains of a steel section, and the force of bars and tendons."""
    unread = ["moment", "top_cracked", "bottom_cracked", "fibres", "plastic_strain"]
    if part.kind != "steel":
        unread += ["top_strain", "bottom_strain"]
    if part.kind not in ("bars", "tendon"):
        unread += ["force", "area", "centroid"]
    return replace(part, **dict.fromkeys(unread, _LEFT_OUT))  # type: ignore[arg-type]


class _Reading(NamedTuple):
    """A stage of the variant that becomes a `ServiceState`."""

    combination: str
    model_stage: int
    final: bool
    variant_stage: int


class _LoadHistory:
    """The member's life with the lasting share of one pattern, and with brief peaks of the variable loads."""

    def __init__(self, actions: Actions, pattern: Array, all_patterns: list[Array]) -> None:
        self.actions = actions
        self.pattern = pattern
        self.lasting = pattern * actions.code.combinations.lasting(actions)
        self.variant = Variant(actions, actions.permanent + actions.passing)
        self.readings: list[_Reading] = []
        self.partitions_stage: int | None = None  # of the variant
        for number, stage in enumerate(actions.stages):
            index = self.variant.add_model_stage(number)
            # Up to the first variable load, all histories are the same.
            if pattern is all_patterns[0] or actions.started_by(number - 1).any():
                self.readings.append(_Reading(LASTING, number, final=False, variant_stage=index))
            if stage.name == actions.criteria.partitions:
                self.partitions_stage = index
            if any(load.stage == number for load in actions.pattern_loads):
                self._start_variable_loads(number, all_patterns)
        self._end_life()

    def _start_variable_loads(self, stage: int, all_patterns: list[Array]) -> None:
        """The lasting share comes on; then every rare pattern cracks the member, and this history's is the last."""
        self.variant.add_stage("lasting load")
        factored = zip(self.actions.pattern_loads, self.lasting, strict=True)
        self.variant.add_loads((load, factor) for load, factor in factored if load.stage == stage)
        for other in all_patterns:
            if other is not self.pattern:
                self._peak(RARE, other, stage, final=False)
        self._peaks_and_relief(stage, final=False)

    def _end_life(self) -> None:
        """Shrinkage has by the end used up some tensile strength, so the rare load may crack more."""
        last_stage = len(self.actions.stages) - 1
        index = self.variant.add_stage("design life", self.actions.end)
        self.readings.append(_Reading(LASTING, last_stage, final=True, variant_stage=index))
        if self.actions.pattern_loads:
            self._peaks_and_relief(last_stage, final=True)

    def _peaks_and_relief(self, stage: int, *, final: bool) -> None:
        """The rare load, the frequent load, and then the lasting load alone."""
        self._peak(RARE, self.pattern, stage, final=final)
        self._peak(FREQUENT, self.pattern, stage, final=final)
        index = self.variant.add_stage("lasting load")
        self.readings.append(_Reading(LASTING, stage, final=final, variant_stage=index))

    def _peak(self, combination: str, pattern: Array, stage: int, *, final: bool) -> None:
        """Apply a pattern for an instant, with each action leading in turn."""
        started = self.actions.started_by(stage)
        alternatives = self.actions.code.combinations.peaks(self.actions, combination)
        increments = [started * (pattern * factors - self.lasting) for factors in alternatives]
        for increment in np.unique(increments, axis=0):
            index = self.variant.add_stage(f"{combination} load", brief=increment)
            self.readings.append(_Reading(combination, stage, final=final, variant_stage=index))

    def states(self, whole: tuple[str, ...]) -> list[ServiceState]:
        """Run the history, and read its states. Those of the finished member in the `whole` combinations stay whole."""
        finished = self.actions.finished
        whole_stages = {
            reading.variant_stage
            for reading in self.readings
            if reading.combination in whole and reading.model_stage >= finished
        }
        abridged = {name: _in_brief for index, name in enumerate(self.variant.names) if index not in whole_stages}
        result = self.variant.run(abridged)
        about_input = member_of(result.model).warnings  # and nobody typed this variant
        for warning in result.warnings:
            if warning not in about_input:
                warn(warning)
        states = []
        for reading in self.readings:
            at_partitions = None
            if self.partitions_stage is not None and reading.variant_stage >= self.partitions_stage:
                at_partitions = result.stages[self.partitions_stage]
            states.append(
                ServiceState(
                    combination=reading.combination,
                    stage=reading.model_stage,
                    final=reading.final,
                    result=result.stages[reading.variant_stage],
                    at_partitions=at_partitions,
                )
            )
        return states
