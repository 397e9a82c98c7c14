"""Checks that the member stands in every stage."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fibrebeam.errors import ModelError, Problem

if TYPE_CHECKING:
    from fibrebeam.model.geometry import Geometry


def check(member: Geometry) -> None:
    for stage in range(len(member.timeline.stages)):
        problems = list(_gaps(member, stage)) or [*_bending(member, stage), *_sliding(member, stage)]
        if problems := problems + list(_point_loads(member, stage)):
            raise ModelError(problems)


def _in_stage(member: Geometry, stage: int) -> str:
    return f" in stage '{member.timeline.stages[stage].name}'" if len(member.timeline.stages) > 1 else ""


def _gaps(member: Geometry, stage: int) -> Iterator[Problem]:
    for segment in member.segments:
        if not any(member.acts(solid.part, stage) for solid in segment.section.solids):
            yield Problem(
                ("parts",),
                f"no solid part lies between x = {segment.start:g} and {segment.end:g} mm"
                f"{_in_stage(member, stage)}; check `from`, `to` and `stage`",
            )
            return


def loose_length(member: Geometry, stage: int, props: list[float]) -> tuple[float, float] | None:
    """A length between hinges that can move without bending, if there is one."""
    during = member.timeline.during
    supports = [(x, own) for x, own in member.supports if stage in during(own)]
    hinges = {member.place(hinge.at) for hinge in member.model.hinges if stage in during(hinge)}
    held = {x for x, own in supports if own.bears} | set(props)
    clamped = {x for x, own in supports if own.clamps or own.rotational_spring} - hinges
    loose = list(itertools.pairwise(sorted({0.0, member.length, *hinges})))
    while loose:
        firm = [
            (start, end)
            for start, end in loose
            if sum(start <= x <= end for x in held) + any(start <= x <= end for x in clamped) >= 2
        ]
        if not firm:
            return loose[0]
        held |= set(itertools.chain(*firm))
        loose = [length for length in loose if length not in firm]
    return None


def _bending(member: Geometry, stage: int) -> Iterator[Problem]:
    model, during = member.model, member.timeline.during
    loose = loose_length(member, stage, [member.place(prop.at) for prop in model.props if stage in during(prop)])
    if loose is None:
        return
    struck = [number for number, prop in enumerate(model.props) if during(prop).stop == stage]
    if struck:
        place, cure = ("props", struck[0], "until"), "the member needs this prop to stand, so strike it later"
    else:
        place, cure = ("hinges" if model.hinges else "supports",), "add a support or a clamp, or remove a hinge"  # type: ignore[assignment]
    yield Problem(
        place,
        f"the member is a mechanism{_in_stage(member, stage)}: the length from x = {loose[0]:g} to "
        f"{loose[1]:g} mm can move without bending; {cure}",
    )


def _sliding(member: Geometry, stage: int) -> Iterator[Problem]:
    """Each unbroken length of a layer needs a chain of joints to a support that holds along x."""
    model, during = member.model, member.timeline.during
    runs: list[tuple[int, float, float, set[int]]] = []  # layer, start, end, parts
    for segment in member.segments:
        for piece in segment.section.pieces:
            if member.acts(piece.part, stage) and piece.layer != member.layers.outer:
                index = next(
                    (i for i, run in enumerate(runs) if run[0] == piece.layer and run[2] >= segment.start), None
                )
                if index is None:
                    runs.append((piece.layer, segment.start, segment.end, {piece.part}))
                else:
                    runs[index] = (piece.layer, runs[index][1], segment.end, runs[index][3] | {piece.part})
    anchors = [(x, own) for x, own in member.supports if own.anchors and stage in during(own)]
    held = {
        index
        for index, (layer, start, end, _) in enumerate(runs)
        if any(start <= x <= end and (layer == 0 or own.clamps) for x, own in anchors)
    }
    links = []
    for joint, layer, parent in zip(model.joints, member.layers.of_joint, member.joint_parents, strict=True):
        for (i, one), (j, other) in itertools.permutations(enumerate(runs), 2) if stage in during(joint) else ():
            (start, end) = member.extent(joint)
            start, end = max(start, one[1], other[1]), min(end, one[2], other[2])
            touches = any(start <= member.place(x) <= end for x in joint.positions) if joint.positions else start < end
            if (one[0], other[0]) == (layer, parent) and touches:
                links.append({i, j})
    while grown := {index for link in links if link & held for index in link} - held:
        held |= grown
    for index, (layer, _, _, parts) in enumerate(runs):
        if index not in held and (anchors or layer == 0):
            names = ", ".join(f"'{model.parts[part].name}'" for part in sorted(parts))
            cure = "let a joint act on it" if layer else 'make one support a "pin"'
            yield Problem(
                ("joints" if layer else "supports",),
                f"nothing holds {names} along x{_in_stage(member, stage)}, so the member is a mechanism; {cure}",
            )


def _point_loads(member: Geometry, stage: int) -> Iterator[Problem]:
    model, during = member.model, member.timeline.during
    for number, load in enumerate(model.loads):
        if load.at is None or stage not in during(load):
            continue
        x, place = member.place(load.at), ("loads", number, "at")
        if load.kind == "settlement" and stage == during(load).start:
            holding = {at for at, own in member.supports if own.bears and stage in during(own)}
            holding |= {member.place(prop.at) for prop in model.props if stage in during(prop)}
            if x not in holding:
                yield Problem(
                    place,
                    f"no support is at x = {x:g} mm{_in_stage(member, stage)}; supports are at "
                    f"{', '.join(f'{at:g}' for at in sorted(holding))}",
                )
        if load.kind == "moment" and any(member.place(h.at) == x and stage in during(h) for h in model.hinges):
            yield Problem(place, "a hinge cannot take a moment; move the load to the side that it acts on")
        if load.kind == "axial":
            sections = [segment.section for segment in member.segments if segment.start <= x <= segment.end]
            pieces = [piece for section in sections for piece in section.pieces]
            if not any(piece.layer == 0 and member.acts(piece.part, stage) for piece in pieces):
                yield Problem(place, "an axial load acts on the parts that do not slide, and none is here; move it")
