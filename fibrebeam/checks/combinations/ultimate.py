"""The situations of the ultimate state: design forces beside the sections that resist them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.codes.records import LASTING
from fibrebeam.checks.combinations.elastic import LinearAnalysis
from fibrebeam.checks.combinations.forces import Forces, design_forces, redistributed, yielding_supports
from fibrebeam.checks.combinations.prestress import GREATEST_LOSS, Prestress
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.design_sections import DesignSection, DesignSections
from fibrebeam.checks.report import Check, Finding, worst
from fibrebeam.checks.strengths import TrialAreas, has_strength, with_bar_areas
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, collect_warnings
from fibrebeam.common.rounding import exceeds, ranks, rounded, without_noise
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model
from fibrebeam.results.section import SectionState
from fibrebeam.solvers.section import Section

FIRST_ORDER = "the design forces come from a first-order analysis; load the member `to_failure` with design values"
# Stations share a resistance if their sections are alike, and their axial forces and losses round to the same.
AXIAL_DIGITS = -2  # tuned: to 100 N
LOSS_STEPS = 50  # tuned: up to the next 2 %
INSIDE_ELEMENT = 0.2  # mm from a node at which a section is cut, to be on the station's side of any jump


@dataclass(frozen=True, eq=False)
class Situation:
    """The finished member, or a time during its construction."""

    stage: str | None  # None for the finished member
    label: str
    forces: Forces
    sections: list[DesignSection]  # at each station
    prestress: Prestress
    supported: bool  # whether it stands on its final supports alone


class LoadedZone(NamedTuple):
    """A zone whose face is in tension."""

    name: str
    face: int
    stations: Array  # those with at least half the zone's greatest moment, from the greatest down
    peaks: Array  # those with the greatest, like both sides of a support, whose sections may differ

    @property
    def peak(self) -> int:
        """The first station with the greatest moment."""
        return self.peaks[0]


class Ultimate:
    """The design forces of every situation, and the bending resistance of its sections.

    Parameters
    ----------
    linear : LinearAnalysis
        It gives the forces.
    design : Member
        That of `design_model`.
    service : callable
        Gives the service states. It is called only for a prestressed member, for its losses.

    Attributes
    ----------
    sections : DesignSections
        At the stations of the linear analysis.
    unredistributed, forces : Forces
        Of the finished member, before and after redistribution.
    yielding : list of YieldingSupport
        The supports whose moments were lowered.
    """

    def __init__(self, linear: LinearAnalysis, design: Member, service: Callable[[], Service]) -> None:
        self.actions = linear.actions
        self.criteria = linear.actions.criteria
        self.code = linear.actions.code
        self.sections = DesignSections(design, self.actions, linear.x)
        self._linear = linear
        self._service = service
        self._failure_states: dict[object, SectionState | None] = {}
        self._final_prestress = self._prestress(None)
        self.unredistributed = design_forces(linear, len(linear.instants) - 1, self._final_prestress.usual_loss)
        ratio = self.criteria.redistribution
        self.yielding = yielding_supports(design, self.unredistributed) if ratio < 1 else []
        self.forces = redistributed(self.unredistributed, self.yielding, ratio)

    def _prestress(self, stage: int | None) -> Prestress:
        """In a stage, or for None at the end of the design life."""
        if not self.actions.prestressed:
            return Prestress.none(len(self.sections.x))
        states = self._service().under(LASTING)
        if stage is None:
            results = [state.result for state in states if state.final]
        else:
            results = [state.result for state in states if state.stage == stage and not state.final]
        return Prestress.least_of(self.sections, results)

    @cached_property
    def finished(self) -> Situation:
        """The finished member, with mature concrete and all losses."""
        return Situation(
            stage=None,
            label="",
            forces=self.forces,
            sections=self.sections.at_stations(),
            prestress=self._final_prestress,
            supported=True,
        )

    @cached_property
    def construction(self) -> list[Situation]:
        """The earlier times, without those at which the same sections carry less than they do in the end."""
        situations = []
        for index, instant in enumerate(self._linear.instants):
            prestress = self._prestress(instant.stage)
            sections = self.sections.at_stations(instant.stage, instant.day)
            is_last = index == len(self._linear.instants) - 1
            as_finished = is_last and prestress.usual_loss == self._final_prestress.usual_loss
            forces = self.unredistributed if as_finished else design_forces(self._linear, index, prestress.usual_loss)
            if sections == self.finished.sections and _within(forces, self.unredistributed):
                continue
            supported = instant.stage >= self.actions.finished
            if as_finished:
                forces = self.forces
            elif supported:
                forces = redistributed(forces, self.yielding, self.criteria.redistribution)
            name = self.actions.stages[instant.stage].name
            label = f"wet concrete on day {instant.day:g}" if instant.wet else f"stage '{name}'"
            situations.append(
                Situation(
                    stage=name, label=label, forces=forces, sections=sections, prestress=prestress, supported=supported
                )
            )
        return situations

    def in_every_situation(self, check: Callable[[Ultimate, Situation], Iterable[Finding]]) -> Iterator[Finding]:
        """All findings of the finished member, and the worst check of its construction."""
        yield from check(self, self.finished)
        earlier = []
        for situation in self.construction:
            for finding in check(self, situation):
                if isinstance(finding, Check):
                    earlier.append(replace(finding, where="construction", note=f"{situation.label}, {finding.note}"))
                else:
                    yield finding
        yield from worst(earlier)

    def loaded_zones(self) -> Iterator[LoadedZone]:
        """The zones of the finished member that a moment puts in tension."""
        negligible = self.forces.negligible_moment
        for zone in self.sections.zones():
            moment = self.forces.tension(zone.face)[zone.stations]
            if moment.max() > negligible:
                rank = ranks(moment)
                order = np.argsort(rank, kind="stable")
                heavily_loaded = ~exceeds(moment.max() / 2, moment[order])
                stations = zone.stations[order][heavily_loaded]
                yield LoadedZone(name=zone.name, face=zone.face, stations=stations, peaks=zone.stations[rank == 0])

    def why_no_resistance(self) -> str | None:
        """Why no section has a design resistance, if that is so."""
        member = self.sections.member
        for owner in member.owners:
            if not has_strength(member.materials[owner.material]):
                return f"the material '{owner.material}' has no design strength; only concrete and steel have one"
        if member.model.analysis.second_order:
            return FIRST_ORDER
        return None

    def solver(self, situation: Situation, station: int, model: Model | None = None) -> Section:
        """The section solver at a station, with the losses of the situation; by default for the design model."""
        if model is None:
            model = self.sections.member.model
        losses = _loss_steps(situation, station) / LOSS_STEPS
        x = self.sections.x[station]
        x = x + INSIDE_ELEMENT * np.sign(self.sections.near[station] - x)
        return Section(model, x=float(x), stage=situation.stage, losses=min(losses, GREATEST_LOSS))

    def failure_state(
        self, situation: Situation, station: int, face: int, axial: float = 0.0, trial_areas: TrialAreas | None = None
    ) -> SectionState | None:
        """The section at its greatest moment; None if it cannot even carry the axial force.

        Parameters
        ----------
        situation : Situation
            It gives the parts, their strengths and the prestress.
        station : int
            An index into `sections.x`.
        face : int
            BOTTOM or TOP: the face in tension.
        axial : float
            In N, tension positive.
        trial_areas : mapping of str to float, optional
            Areas in mm² that stand in for those of the named layers of bars.
        """
        section = situation.sections[station].with_areas(trial_areas)  # refuses a name that is no layer here
        axial = float(rounded(axial, AXIAL_DIGITS))
        key = (situation.sections[station], section.steel, face, axial, _loss_steps(situation, station))
        if key not in self._failure_states:
            with collect_warnings():
                model = with_bar_areas(self.sections.member.model, trial_areas) if trial_areas else None
                try:
                    state = self.solver(situation, station, model).resistance(axial, hogging=face < 0)
                except ModelError:
                    state = None
            self._failure_states[key] = state
        return self._failure_states[key]

    def moment_resistance(
        self, situation: Situation, station: int, face: int, axial: float = 0.0, trial_areas: TrialAreas | None = None
    ) -> float | None:
        """M_Rd in N mm: the moment of `failure_state` times the code's phi, positive if it puts `face` in tension."""
        state = self.failure_state(situation, station, face, axial, trial_areas)
        if state is None:
            return None
        phi = self.code.strengths.bending_phi(situation.sections[station].with_areas(trial_areas), face, state)
        return float(without_noise(np.array(phi * face * state.moment), situation.forces.moment_size))


def _loss_steps(situation: Situation, station: int) -> int:
    """The loss of prestress, in whole steps of 1 / LOSS_STEPS."""
    return math.ceil(LOSS_STEPS * situation.prestress.losses[station])


def _within(forces: Forces, bounds: Forces) -> bool:
    """Whether no force is greater in size than the bound of the same sign, but for rounding."""
    pairs = ((forces.moment, bounds.moment), (forces.shear, bounds.shear), (forces.axial, bounds.axial))
    for cases, bounding_cases in pairs:
        for sign in (1, -1):
            size = (sign * cases).max(axis=0, initial=0)
            bound = (sign * bounding_cases).max(axis=0, initial=0)
            if (size > bound + 1e-6 * bound.max() + 1).any():
                return False
    return True
