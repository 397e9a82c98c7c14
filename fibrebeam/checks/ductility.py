"""The depth of the compression zone, and what it allows: redistribution and plastic rotation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fibrebeam.checks.bending import without_strength
from fibrebeam.checks.cuts import BOTTOM, TOP, Cut, Steel, support_name
from fibrebeam.checks.forces import YieldingSupport
from fibrebeam.checks.report import Finding, NotChecked, at_least, at_most, worst
from fibrebeam.checks.strengths import Concrete
from fibrebeam.checks.ultimate import Ultimate
from fibrebeam.standards import din1045_1, en1992_2004, sia262
from fibrebeam.standards.sia262 import STEEL_STRAIN_LIMIT


@dataclass(frozen=True)
class _Hinge:
    """A section at its resistance."""

    station: int
    compressed: float
    depth: float
    concrete: Concrete
    steel: Steel  # the outermost
    ductile: bool

    @property
    def depth_ratio(self) -> float:
        return self.compressed / self.depth


def _is_ductile(steel: Steel, tendons: set[str]) -> bool:
    """Class B or C, or post-tensioned. Steel with no class counts as class A."""
    return steel.name in tendons or (steel.grade is not None and steel.grade.kind in ("B", "C"))


def _hinge(ultimate: Ultimate, station: int, face: int) -> _Hinge | None:
    cut: Cut = ultimate.finished.cuts[station]
    state = ultimate.resistance(ultimate.finished, station, face, ultimate.forces.axial[:, station].min())
    depth, steel = cut.effective_depth(face), cut.tension_steel(face)
    if state is None or state.compression_depth is None or depth is None:
        return None
    tendons = {tendon.name for tendon in ultimate.actions.model.tendons}
    return _Hinge(
        station,
        max(state.compression_depth, 1e-3),
        depth,
        cut.concretes[cut.concrete_at(-face)],
        max(steel, key=lambda own: face * own.depth),
        all(_is_ductile(own, tendons) for own in steel),
    )


def _unfit(ultimate: Ultimate) -> str | None:
    if any(cut.other_solids for cut in ultimate.finished.cuts):
        return without_strength(ultimate) or "the rules are for concrete members; classify the steel section"
    return without_strength(ultimate)


def _deepest(code: str, hinge: _Hinge, continuous: bool) -> tuple[str, float, str]:
    """Clause, greatest x / d and its reason."""
    if code == "SIA":
        return "SIA 262 4.1.4.2", sia262.DEEPEST_COMPRESSION, ""
    if continuous:
        clause = "DIN 1045-1 8.2(3)" if code == "DIN" else "EN 1992-1-1 5.6.3(2)"
        return clause, 0.35 if hinge.concrete.brittle else 0.45, ""
    assert hinge.steel.grade is not None
    strain, crushing = hinge.steel.grade.fy / hinge.steel.modulus, hinge.concrete.crushing_strain
    return (
        "good practice",
        crushing / (crushing + (0.002 if hinge.steel.prestressed else strain / 1.15)),
        ", steel yields",
    )


def ductility(ultimate: Ultimate) -> Iterator[Finding]:
    name, bays = "ductility", ultimate.survey.member.bays
    if reason := _unfit(ultimate):
        yield NotChecked(name, reason)
        return
    inner = [bay for bay in bays if not bay.cantilever]
    clamped = any(own.clamps for _, own in ultimate.survey.member.supports)
    continuous = any(any(bay.continuous) for bay in inner) and (len(inner) > 1 or clamped)
    for where, face, (*_, peak) in ultimate.loaded_zones(ultimate.finished):
        if (hinge := _hinge(ultimate, peak, face)) is None:
            yield NotChecked(name, f"{where} has no bars at the face in tension, or no bending resistance")
        else:
            clause, limit, why = _deepest(ultimate.criteria.code, hinge, continuous)
            note = f"x/d at {ultimate.survey.x[peak] / 1e3:.2f} m{why}"
            yield at_most(name, clause, where, hinge.depth_ratio, limit, "", note)


def _hinges(ultimate: Ultimate, name: str) -> Iterator[tuple[YieldingSupport, str, _Hinge] | NotChecked]:
    if ultimate.criteria.redistribution == 1:
        return
    if not ultimate.yielding:
        yield NotChecked(name, "no support's moment can be lowered, so none was redistributed")
    elif reason := _unfit(ultimate):
        yield NotChecked(name, reason)
    else:
        for support in ultimate.yielding:
            where = support_name(ultimate.survey.member, support.end)
            hinges = [own for station in support.stations if (own := _hinge(ultimate, station, TOP))]
            if hinges:
                yield support, where, max(hinges, key=lambda own: own.depth_ratio)
            else:
                yield NotChecked(name, f"{where} has no top bars")


def _by_rotation(ultimate: Ultimate, hinge: _Hinge) -> bool:
    """Whether a check of the rotation takes the place of the limit on the redistribution."""
    if ultimate.criteria.code == "SIA":
        return hinge.depth_ratio > sia262.FREE_REDISTRIBUTION or not hinge.ductile
    return ultimate.criteria.rotation_capacity is not None


def redistribution(ultimate: Ultimate) -> Iterator[Finding]:
    name, criteria, bays = "redistribution", ultimate.criteria, ultimate.survey.member.bays
    for found in _hinges(ultimate, name):
        if isinstance(found, NotChecked):
            yield found
            continue
        support, where, hinge = found
        ratio, concrete = hinge.depth_ratio, hinge.concrete
        if _by_rotation(ultimate, hinge):
            continue
        if criteria.code == "SIA":
            yield at_most(name, "SIA 262 4.1.4.2", where, ratio, sia262.FREE_REDISTRIBUTION, "", "x/d")
            continue
        if criteria.code == "DIN":
            clause = "DIN 1045-1 8.3(3)"
            least = din1045_1.least_redistribution_ratio(
                depth_ratio=ratio, brittle_concrete=concrete.brittle, ductile=hinge.ductile
            )
        else:
            clause = "EN 1992-1-1 5.5(4)"
            least = en1992_2004.least_redistribution_ratio(
                depth_ratio=ratio, fck=concrete.fck, eps_cu2=concrete.crushing_strain, ductile=hinge.ductile
            )
        checks = [
            at_least(name, clause, where, criteria.redistribution, least, "", f"least ratio for x/d = {ratio:.2f}")
        ]
        lengths = [bay.length for bay in bays[max(support.end - 1, 0) : support.end + 1]]
        if max(lengths) > 2 * min(lengths):
            checks.append(at_most(name, clause, where, max(lengths) / min(lengths), 2, "", "ratio of the two spans"))
        yield from worst(checks)


def _demand(ultimate: Ultimate, support: YieldingSupport) -> float:
    """The kink that sheds the moment, by virtual work with the cracked stiffness of each station."""
    forces, x, finished = ultimate.forces, ultimate.survey.x, ultimate.finished
    assert forces.shed is not None
    weights = np.outer(x[2::3] - x[::3], [1 / 6, 4 / 6, 1 / 6]).ravel()
    row = int(forces.shed[:, support.stations[0]].argmax())
    stiffness: dict[Cut, tuple[float, float]] = {}
    flexibility = np.zeros_like(x)
    for at in np.flatnonzero(support.hat > 0).tolist():
        if (cut := finished.cuts[at]) not in stiffness:
            own = ultimate.section(finished, at).properties()
            cracked = (own.cracked_sagging or own.uncracked, own.cracked_hogging or own.uncracked)
            stiffness[cut] = cracked[0].bending_stiffness, cracked[1].bending_stiffness
        face = BOTTOM if forces.moment[row, at] > 0 else TOP
        flexibility[at] = 1 / stiffness[cut][(face if cut.tension_steel(face) else -face) == TOP]
    return float((forces.shed @ (weights * support.hat * flexibility)).max())


def _capacity(ultimate: Ultimate, support: YieldingSupport, hinge: _Hinge) -> tuple[str, float]:
    criteria, forces, steel = ultimate.criteria, ultimate.forces, hinge.steel
    assert steel.grade is not None
    if criteria.rotation_capacity is None:
        return "SIA 262 4.1.4.2, after Kaufmann", sia262.rotation_capacity(
            depth=hinge.depth,
            compressed=hinge.compressed,
            yield_curvature=steel.grade.fy / criteria.gamma_s / steel.modulus / max(hinge.depth - hinge.compressed, 1),
            crushing_strain=hinge.concrete.crushing_strain,
            rupture_strain=STEEL_STRAIN_LIMIT.get(steel.grade.kind, STEEL_STRAIN_LIMIT["A"]),
        )
    moment, shear = (np.abs(own[:, support.stations]).max() for own in (forces.moment, forces.shear))
    factor = en1992_2004.slenderness_factor(shear_slenderness=moment / (max(shear, 1) * hinge.depth))
    return "DIN 1045-1 8.4.2" if criteria.code == "DIN" else "EN 1992-1-1 5.6.3", factor * criteria.rotation_capacity


def rotation_capacity(ultimate: Ultimate) -> Iterator[Finding]:
    name, criteria = "rotation capacity", ultimate.criteria
    for found in _hinges(ultimate, name):
        if isinstance(found, NotChecked):
            yield found
        elif criteria.rotation_capacity is None and criteria.code != "SIA":
            yield NotChecked(name, "the limit on redistribution stands in for it; or give `rotation_capacity`")
        else:
            support, where, hinge = found
            clause, capacity = _capacity(ultimate, support, hinge)
            note = f"x/d = {hinge.depth_ratio:.2f}"
            yield at_most(name, clause, where, 1e3 * _demand(ultimate, support), 1e3 * capacity, "mrad", note)
