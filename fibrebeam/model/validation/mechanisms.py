"""Checks that the member stands in every stage, and that it can take each load where that acts."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from fibrebeam.common.errors import ModelError, Place, Problem
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.schema.entries import Support


def check_stability(geometry: Geometry) -> None:
    """Raise a ModelError with the faults of the first stage that has any."""
    for stage in range(len(geometry.timeline.stages)):
        problems = list(_gaps(geometry, stage))
        if not problems:
            problems += _bending_mechanisms(geometry, stage)
            problems += _sliding_mechanisms(geometry, stage)
            problems += _on_nothing(geometry, stage)
        problems += _point_load_faults(geometry, stage)
        if problems:
            raise ModelError(problems)


def loose_length(member: Geometry, stage: int, props: list[float]) -> tuple[float, float] | None:
    """The first length between hinges that can move without bending, as its two x; None if all is held.

    `props` has the x of the props that bear. A length is firm if it is held at two points, or at one and by a clamp.
    Its ends then hold its neighbours.
    """
    supports = _supports_in(member, stage)
    hinges = _hinges_in(member, stage)
    held = {x for x, support in supports if support.bears} | set(props)
    clamped = {x for x, support in supports if support.clamps or support.rotational_spring} - hinges

    def is_firm(start: float, end: float) -> bool:
        held_points = sum(start <= x <= end for x in held)
        is_clamped = any(start <= x <= end for x in clamped)
        return held_points >= (1 if is_clamped else 2)

    loose = [
        ends
        for start, end in member.built_lengths(stage)
        for ends in itertools.pairwise(sorted({start, end, *(x for x in hinges if start < x < end)}))
    ]
    while loose:
        firm = [ends for ends in loose if is_firm(*ends)]
        if not firm:
            return loose[0]
        held.update(*firm)
        loose = [ends for ends in loose if ends not in firm]
    return None


def _supports_in(geometry: Geometry, stage: int) -> list[tuple[float, Support]]:
    return [(x, support) for x, support in geometry.supports if stage in geometry.timeline.during(support)]


def _hinges_in(geometry: Geometry, stage: int) -> set[float]:
    return {geometry.place(hinge.at) for hinge in geometry.model.hinges if stage in geometry.timeline.during(hinge)}


def _props_in(geometry: Geometry, stage: int) -> list[float]:
    return [geometry.place(prop.at) for prop in geometry.model.props if stage in geometry.timeline.during(prop)]


def _in_stage(geometry: Geometry, stage: int) -> str:
    """The words that name a stage, unless it is the only one."""
    stages = geometry.timeline.stages
    return f" in stage '{stages[stage].name}'" if len(stages) > 1 else ""


def _gaps(geometry: Geometry, stage: int) -> Iterator[Problem]:
    """The first segment with no solid part, unless it is yet to be built on to what stands."""
    anything_stands = bool(geometry.built_lengths(stage))
    for segment in geometry.segments:
        section = segment.section
        if geometry.is_built(section, stage):
            continue
        was_built = stage > 0 and geometry.is_built(section, stage - 1)
        if was_built or not anything_stands or not section.gross:
            yield Problem(
                ("parts",),
                f"no solid part lies between x = {segment.start:g} and {segment.end:g} mm"
                f"{_in_stage(geometry, stage)}; check `from`, `to` and `stage`",
            )
            return


def _forces(geometry: Geometry, stage: int) -> Iterator[tuple[Place, tuple[float, float]]]:
    """The key and the extent of each load and prestress of a stage. Self-weight waits for its length by itself."""
    model = geometry.model
    for number, load in enumerate(model.loads):
        if stage in geometry.timeline.during(load) and load.kind not in ("self_weight", "settlement", "temperature"):
            yield ("loads", number), geometry.extent(load) if load.at is None else (load.at, load.at)
    for number, part in enumerate(model.parts):
        if part.prestress and geometry.acts(number, stage):
            yield ("parts", number), geometry.extent(part)
    for number, profile in enumerate(geometry.tendon_profiles):
        if stage in geometry.timeline.during(profile.tendon):
            yield ("tendons", number), (profile.start, profile.end)


def _on_nothing(geometry: Geometry, stage: int) -> Iterator[Problem]:
    """Forces that reach a length with no part yet."""
    built = geometry.built_lengths(stage)
    if built == [(0, geometry.length)]:
        return
    for place, (first, last) in _forces(geometry, stage):
        if not any(start - SAME_PLACE <= first and last <= end + SAME_PLACE for start, end in built):
            standing = " and ".join(f"from {start:g} to {end:g}" for start, end in built)
            yield Problem(
                place,
                f"acts where no solid part lies{_in_stage(geometry, stage)}, when the member runs {standing} mm; "
                "keep it within that, or give it a later `stage`",
            )


def _bending_mechanisms(geometry: Geometry, stage: int) -> Iterator[Problem]:
    """A length that can move up and down. A prop that is struck in this stage takes the blame."""
    model = geometry.model
    loose = loose_length(geometry, stage, _props_in(geometry, stage))
    if loose is None:
        return
    start, end = loose
    struck = [number for number, prop in enumerate(model.props) if geometry.timeline.during(prop).stop == stage]
    if struck:
        place: Place = ("props", struck[0], "until")
        cure = "the member needs this prop to stand, so strike it later"
    else:
        place = ("hinges",) if model.hinges else ("supports",)
        cure = "add a support or a clamp, or remove a hinge"
    yield Problem(
        place,
        f"the member is a mechanism{_in_stage(geometry, stage)}: the length from x = {start:g} to {end:g} mm "
        f"can move without bending; {cure}",
    )


@dataclass(eq=False)
class _Run:
    """An unbroken length of one layer, with the parts that make it up."""

    layer: int
    start: float
    end: float
    parts: set[int]


def adrift(geometry: Geometry, stage: int) -> list[tuple[float, int]]:
    """An x and a layer of each built length that no support holds along x. Holding it there takes no force."""
    runs = _runs(geometry, stage)
    return [(run.start, run.layer) for run in _datum_runs(geometry, stage, runs, _anchored_runs(geometry, stage, runs))]


def _anchored_runs(geometry: Geometry, stage: int, runs: list[_Run]) -> set[_Run]:
    """Those that a support holds along x. A pin holds layer 0, and a clamp all."""
    anchors = [(x, support) for x, support in _supports_in(geometry, stage) if support.anchors]
    return {
        run
        for run in runs
        if any(run.start <= x <= run.end and (run.layer == 0 or support.clamps) for x, support in anchors)
    }


def _datum_runs(geometry: Geometry, stage: int, runs: list[_Run], anchored: set[_Run]) -> Iterator[_Run]:
    """One run of each built length that is neither held nor loaded along x."""
    loads = [load for load in geometry.model.loads if stage in geometry.timeline.during(load)]
    pushed_at = [geometry.place(load.at) for load in loads if load.axial and load.at is not None]
    for start, end in geometry.built_lengths(stage):
        within = [run for run in runs if start <= run.start < end]
        if anchored.isdisjoint(within) and not any(start <= x <= end for x in pushed_at):
            yield min(within, key=lambda run: run.layer)


def _sliding_mechanisms(geometry: Geometry, stage: int) -> Iterator[Problem]:
    """Each run needs a chain of joints to a support that holds along x; or to the rest, if nothing acts along x."""
    runs = _runs(geometry, stage)
    held = _anchored_runs(geometry, stage, runs)
    held |= set(_datum_runs(geometry, stage, runs, held))
    links = list(_joined_runs(geometry, stage, runs))
    while True:
        reached = {run for link in links if link & held for run in link}
        if reached <= held:
            break
        held |= reached
    for run in runs:
        if run not in held and (held or run.layer == 0):  # with nothing held at all, one message is enough
            names = ", ".join(f"'{geometry.model.parts[part].name}'" for part in sorted(run.parts))
            cure = "let a joint act on it" if run.layer else 'make one support a "pin"'
            yield Problem(
                ("joints",) if run.layer else ("supports",),
                f"nothing holds {names} along x{_in_stage(geometry, stage)}, so the member is a mechanism; {cure}",
            )


def _runs(geometry: Geometry, stage: int) -> list[_Run]:
    """The runs of all layers that take an axial force, in the order in which they start."""
    runs: list[_Run] = []
    latest: dict[int, _Run] = {}  # by layer
    for segment in geometry.segments:
        if not geometry.is_built(segment.section, stage):
            continue
        for piece in segment.section.pieces:
            if not geometry.acts(piece.part, stage) or piece.layer == geometry.layers.outer:
                continue
            run = latest.get(piece.layer)
            if run is None or run.end < segment.start:
                run = _Run(layer=piece.layer, start=segment.start, end=segment.end, parts=set())
                runs.append(run)
                latest[piece.layer] = run
            run.end = segment.end
            run.parts.add(piece.part)
    return runs


def _joined_runs(geometry: Geometry, stage: int, runs: list[_Run]) -> Iterator[set[_Run]]:
    """Each pair of runs that a joint ties together."""
    joints = zip(geometry.model.joints, geometry.layers.of_joint, geometry.joint_parents, strict=True)
    for joint, layer, parent in joints:
        if stage not in geometry.timeline.during(joint):
            continue
        joint_start, joint_end = geometry.extent(joint)
        for sliding, base in itertools.permutations(runs, 2):
            if sliding.layer != layer or base.layer != parent:
                continue
            start = max(joint_start, sliding.start, base.start)
            end = min(joint_end, sliding.end, base.end)
            if joint.positions:
                is_joined = any(start <= geometry.place(x) <= end for x in joint.positions)
            else:
                is_joined = start < end
            if is_joined:
                yield {sliding, base}


def _point_load_faults(geometry: Geometry, stage: int) -> Iterator[Problem]:
    """A settlement with no support, a moment on a hinge, and an axial load with nothing to act on."""
    for number, load in enumerate(geometry.model.loads):
        stages = geometry.timeline.during(load)
        if load.at is None or stage not in stages:
            continue
        x = geometry.place(load.at)
        place = ("loads", number, "at")
        if load.kind == "settlement" and stage == stages.start:
            bearings = {at for at, support in _supports_in(geometry, stage) if support.bears}
            bearings.update(_props_in(geometry, stage))
            if x not in bearings:
                listed = ", ".join(f"{at:g}" for at in sorted(bearings))
                yield Problem(
                    place, f"no support is at x = {x:g} mm{_in_stage(geometry, stage)}; supports are at {listed}"
                )
        if load.kind == "moment" and x in _hinges_in(geometry, stage):
            yield Problem(place, "a hinge cannot take a moment; move the load to the side that it acts on")
        if load.kind == "axial":
            sections = [segment.section for segment in geometry.segments if segment.start <= x <= segment.end]
            pieces = [piece for section in sections for piece in section.pieces]
            if not any(piece.layer == 0 and geometry.acts(piece.part, stage) for piece in pieces):
                yield Problem(place, "an axial load acts on the parts that do not slide, and none is here; move it")
