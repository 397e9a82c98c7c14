"""A member's whole life: its stages, and the time between them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import collect_warnings, warn
from fibrebeam.common.notation import as_typed
from fibrebeam.common.rounding import without_noise
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.fem.part_results import part_results, smoother
from fibrebeam.fem.recovery import deflections, recover
from fibrebeam.fem.structure import Structure
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.schema.entries import Load
from fibrebeam.results import Failure, History, PartResult, Result, StageResult
from fibrebeam.solvers.endings import Ending
from fibrebeam.solvers.law_days import law_days, relaxes_by_own_law
from fibrebeam.solvers.newton import Solver
from fibrebeam.solvers.path import PathFollower
from fibrebeam.solvers.stepping import (
    FIRST_STEP,
    GROWTH,
    SHORT_GROWTH,
    advance_time,
    apply_load_steps,
    time_grid,
    with_days,
)

DRYING_STEP = 2.0  # days, tuned: sets the first time step after drying starts, which is gentler than a load
FIRST_STEP_SHARE = 20  # tuned: it is never more than this fraction of the time to the next change

Abridged = Mapping[str, Callable[[StageResult], StageResult]]  # by a stage's name, what cuts its result down


def analyse(model: Model, abridged: Abridged | None = None) -> Result:
    """Run all the stages of a model, or as many as the member carries.

    The stages in `abridged` get no `spans`, and are cut down at once, which saves time and memory where they are many.
    """
    member = member_of(model)
    with collect_warnings() as warnings, np.errstate(all="ignore"):
        analysis = StagedAnalysis(member, abridged)
        ending, message = analysis.run() or (None, "")
        if analysis.failure is not None:
            warn("the peak load is that in bending; failure in shear, anchorage or sideways buckling is not modelled")
    status = "completed"
    if ending is not None:
        status = "capacity-reached" if ending.physical else "not-converged"
    return Result(
        model=model,
        status=status,
        message=message,
        warnings=list(dict.fromkeys([*member.warnings, *warnings])),
        stages=analysis.stages,
        history=analysis.history(),
        failure=analysis.failure,
        numerics=analysis.numerics(),
    )


def joining_day(member: Member) -> float:
    """The first stage's parts join when the last is cured, or at that stage if it is earlier or any is prestressed."""
    parts = member.model.parts
    first_day = member.timeline.stages[0].day
    acting = [index for index in range(len(parts)) if member.acts(index, 0)]
    cured = [as_typed(member.casting_day(index) + parts[index].cured) for index in acting if index in member.bodies]
    if not cured or any(parts[index].prestress for index in acting):
        return first_day
    cast = [parts[index].cast or -np.inf for index in acting]
    return min(max(cured + cast), first_day)


def _changing_stages(member: Member) -> set[int]:
    """Those in which anything comes, goes or is grouted."""
    model = member.model
    supports = (support for _, support in member.supports)
    entries = (*model.parts, *model.tendons, *model.joints, *model.props, *model.hinges, *model.loads, *supports)
    periods = [member.timeline.during(entry) for entry in entries]
    grouted = {member.timeline.index[tendon.grouted] for tendon in model.tendons if tendon.grouted}
    return {period.start for period in periods} | {period.stop for period in periods} | grouted


def _changes_with_time(member: Member) -> bool:
    """Whether anything may age, creep, shrink or relax."""
    model = member.model
    behaviours = (material.behaviour for material in member.materials.values() if material.behaviour)
    prestressed = bool(model.tendons) or any(part.prestress for part in model.parts)
    return prestressed or bool(model.joints) or any(behaviour.changes_with_time for behaviour in behaviours)


class _Point(NamedTuple):
    """One point of the history."""

    day: float
    stage: int
    nodal_deflection: Array
    curvature: Array
    moment: Array


class StagedAnalysis:
    """Takes a member through its stages.

    Attributes
    ----------
    stages : list of StageResult
        So far.
    failure : Failure or None
        The path to the member's end, if it was followed.
    """

    def __init__(self, member: Member, abridged: Abridged | None = None) -> None:
        self.member = member
        self._abridged = abridged or {}
        self.structure = Structure(member)
        self.solver = Solver(self.structure, joining_day(member))
        self.stages: list[StageResult] = []
        self.failure: Failure | None = None
        self._points: list[_Point] = []
        self._before_bars: dict[int, dict[str, PartResult]] = {}  # by the stage in which bars join
        self._scaling = False  # whether the loads of a stage to failure have begun to come on
        # The nodal loads at the factors 0 and 1, with those that go straight into supports.
        self._nodal_before = self._nodal_after = np.zeros(self.structure.band.size)

        behaviours = [group.behaviour for group in self.structure.sections.groups if isinstance(group, ConcreteFibres)]
        if any(behaviour.compression.law.flags.stress_block for behaviour in behaviours):
            warn("the stress block is for strength only; deflections and stresses computed with it mean nothing")
        creep_laws = [behaviour.creep.law for behaviour in behaviours]
        by_codes = all(law.is_built_in and "concrete" in law.needs for law in creep_laws)
        gradual = by_codes and not relaxes_by_own_law(member)
        self._refine = member.model.analysis.refine
        self._growth = (GROWTH if gradual else SHORT_GROWTH) ** (1 / self._refine)
        self._law_days = law_days(member, self.solver.day, self._growth)
        self._needs_time_steps = _changes_with_time(member)
        self._last_change = self.solver.day
        self._first_step = DRYING_STEP

    def run(self) -> tuple[Ending, str] | None:
        """Run every stage. Returns what stopped the member, and a sentence on it, if anything did."""
        member = self.member
        solver = self.solver
        changing = _changing_stages(member)
        if solver.day < member.timeline.stages[0].day:
            solver.configure(0, loaded=False)
            self._note_point()
        for index, stage in enumerate(member.timeline.stages):
            cast_today = solver.day < stage.day and any(part.cast == stage.day for part in member.model.parts)
            ending = self._advance_to_stage(index)
            if ending:
                self._read_stage(stage.name, 0.0)
                return ending, f"stage '{stage.name}' was not reached: {ending} on day {solver.day:.5g}"
            if index not in changing and not cast_today:
                self.structure.stage = index
                self._note_point()
                self._read_stage(stage.name, 1.0)
                continue

            self._note_cracks_before(index)
            ending = self._make_changes(index, stage.to_failure)
            factor = solver.iterate.factor
            failed_before_scaling = stage.to_failure and not self._scaling
            self._read_stage(stage.name, 0.0 if failed_before_scaling else factor)
            if ending:
                when = f"at {factor:.1%} of its changes"
                if self._scaling:
                    when = f"at a load factor of {factor:.4g}, which may not be the peak"
                return ending, f"stage '{stage.name}' was not carried: {ending} {when}"
            self._anchor_tendons(index)
        return None

    def _advance_to_stage(self, index: int) -> Ending | None:
        """Let the time pass up to a stage. A part that is cast on the way adds its weight on that day."""
        member = self.member
        day = member.timeline.stages[index].day
        casting_days = set()
        if index > 0 and any(load.self_weight for load in self._loads_in(index - 1)):
            casting_days = {part.cast for part in member.model.parts if part.cast is not None}
        for cast in sorted(cast for cast in casting_days if self.solver.day < cast < day):
            ending = self._advance_to_day(cast) or self._make_changes(index - 1, stressing=False)
            if ending:
                return ending
        return self._advance_to_day(day)

    def _advance_to_day(self, end: float) -> Ending | None:
        """Time steps start afresh where a part starts to dry or is covered, and end wherever a law asks for it."""
        solver = self.solver
        if end <= solver.day:
            return None
        concretes = self.structure.sections.concretes
        drying_changes = {day for group in concretes for day in group.drying_changes if solver.day < day <= end}
        for stop in sorted({*drying_changes, end}):
            days = [stop]
            if self._needs_time_steps:
                first = max(min(self._first_step, (stop - self._last_change) / FIRST_STEP_SHARE), FIRST_STEP)
                days = time_grid(solver.day, stop, since=self._last_change, first=first, growth=self._growth)
            corners = {day for group in concretes for day in group.shrinkage_corners if solver.day < day < stop}
            days = with_days(solver.day, sorted({*days, *corners}), self._law_days)
            for group in concretes:
                group.foresee([solver.day, *days])
            ending = advance_time(solver, days, self._note_point)
            if ending:
                return ending
            if stop in drying_changes and stop - self._last_change > DRYING_STEP:
                self._last_change = stop
                self._first_step = DRYING_STEP
        return None

    def _loads_in(self, stage: int) -> list[Load]:
        return [load for load in self.member.model.loads if stage in self.member.timeline.during(load)]

    def _make_changes(self, stage: int, to_failure: bool = False, stressing: bool = True) -> Ending | None:
        """Make the changes of a stage, or add the weight of a part that is cast during it."""
        solver = self.solver
        in_full = []
        scaled = []
        for load in self._loads_in(stage):
            starts = to_failure and self.member.timeline.during(load).start == stage
            imposed = load.kind in ("settlement", "temperature")
            if starts and imposed:
                warn("settlements and temperatures of the stage to failure act in full; only its forces are scaled")
            if starts and not imposed:
                scaled.append(load)
            else:
                in_full.append(load)

        solver.iterate = solver.iterate._replace(unknowns=self.structure.across_gaps(solver.iterate.unknowns))
        solver.configure(stage, stressing=stressing)
        self._last_change = solver.day
        self._first_step = FIRST_STEP
        self._nodal_before = self._nodal_after
        loads, self._nodal_after = self.structure.all_actions(in_full)
        solver.set_load_increment(loads)
        ending, self.failure = apply_load_steps(solver, self._refine) or (None, self.failure)
        if ending is None and to_failure:
            return self._load_to_failure(stage, scaled)
        self._note_point()
        return ending

    def _load_to_failure(self, stage: int, scaled: list[Load]) -> Ending | None:
        """Scale these loads until the member ends. As that is the aim, only an end with no known cause is returned."""
        solver = self.solver
        self._anchor_tendons(stage)
        increment, nodal = self.structure.loads_alone(scaled)
        solver.set_load_increment(solver.loads.plus(increment, 1))
        self._nodal_before = self._nodal_after
        self._nodal_after = self._nodal_before + nodal
        self._scaling = True
        self._note_point()
        ending, self.failure = PathFollower(solver, np.inf).follow() or (None, None)
        self._note_point()
        return None if ending is None or ending.physical else ending

    def _anchor_tendons(self, stage: int) -> None:
        """Lock off the tendons that were stressed in this stage."""
        if any(self.member.timeline.during(tendon).start == stage for tendon in self.member.model.tendons):
            self._nodal_before = self._nodal_after
            self.solver.configure(stage, stressing=False)

    def _note_cracks_before(self, stage: int) -> None:
        """Bars that join in a stage leave the spacing of the cracks that they find."""
        timeline = self.member.timeline
        if stage > 0 and any(part.bars and timeline.during(part).start == stage for part in self.member.model.parts):
            smooth = smoother(self.structure)
            self._before_bars[stage] = part_results(self.structure, self.solver.trial, smooth, self.solver.sizes)

    def _note_point(self) -> None:
        solver = self.solver
        response = solver.trial.response
        self._points.append(
            _Point(
                day=solver.day,
                stage=self.structure.stage,
                nodal_deflection=self.structure.across_gaps(solver.iterate.unknowns)[self.structure.band.deflection],
                curvature=response.mean_curvature.copy(),  # so that the response need not be kept
                moment=response.forces[0, :, -1].copy(),
            )
        )

    def _read_stage(self, name: str, load_factor: float) -> None:
        solver = self.solver
        nodal = self._nodal_before + solver.iterate.factor * (self._nodal_after - self._nodal_before)
        line = solver.loads.line
        abridge = self._abridged.get(name)
        stage = recover(
            self.structure,
            solver.trial,
            nodal,
            line,
            solver.sizes,
            name=name,
            load_factor=load_factor,
            before_bars=self._before_bars,
            with_spans=not abridge,
        )
        self.stages.append(abridge(stage) if abridge else stage)

    def history(self) -> History:
        """Deflection and moment after every step of time and every change."""
        days, stages, nodal, curvature, moment = map(np.array, zip(*self._points, strict=True))
        sizes = self.solver.sizes
        return History(
            days=days,
            stages=stages,
            x=self.structure.mesh.stations.x,
            deflection=without_noise(deflections(self.structure, nodal, curvature), sizes.deflection),
            moment=without_noise(moment, sizes.moment),
        )

    def numerics(self) -> dict[str, float]:
        """The size of the analysis, and the largest error that it accepted."""
        return {
            "elements": len(self.structure.mesh.lengths),
            "fibres": sum(group.count for group in self.structure.sections.groups),
            "steps": len(self._points),
            "iterations": self.solver.iterations,
            "residual": self.solver.worst_error,
        }
