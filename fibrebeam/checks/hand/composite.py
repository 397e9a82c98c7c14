"""Estimates for steel and concrete acting together: EN 1994-1-1, and the methods of Hauf 2010 for slim floors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.checks.hand.calculation import Answer, Calculation, finite_sag, reasons
from fibrebeam.checks.hand.effective_modulus import Curvatures, interpolated
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.elements.layout import BAR, BOTTOM, TOP
from fibrebeam.errors import collect_warnings
from fibrebeam.model.member import Member
from fibrebeam.model.schema import Model, member_of
from fibrebeam.solvers.section import Section
from fibrebeam.solvers.section.elastic import Transformed
from fibrebeam.solvers.section.roots import find_roots
from fibrebeam.standards import en1994


def _with_width(member: Member, width: str | float, **concrete: Any) -> Model:
    """The model with this effective width for all concrete, and with some keys of the concrete changed."""
    typed = member.model.to_dict()
    for index, part in enumerate(typed["parts"]):
        if member.material_of(index).is_concrete:
            part["effective_width"] = width
            typed["materials"][part["material"]] |= concrete
    return Model.from_dict(typed | {"joints": [], "checks": None, "measured": []})


def _code_sags(calculation: Calculation) -> Array:
    beam, moments, ageing = calculation.beam, calculation.moments, calculation.ageing
    curvatures = Curvatures(member_of(_with_width(calculation.member, "EC4")), beam)
    factors = curvatures.factors(ageing.times(en1994.CREEP_MULTIPLIER_PERMANENT, 0), moments)
    factors[:, -1] = curvatures.factors(ageing.times(en1994.CREEP_MULTIPLIER_SHRINKAGE, 1), moments)[:, -1]

    def curvature(added: Array) -> Array:
        lasting = np.concatenate([moments.lasting[:-1], moments.lasting[-1:] + added])
        return np.add(*interpolated(factors, lasting, curvatures.stress_ratio(moments, added), beta=1.0))

    return beam.sags(curvature(beam.compatible(curvature, moments.curvature, np.abs(moments.rare).max())))


def _slips(calculation: Calculation) -> list[str]:
    return reasons((calculation.member.model.joints, "leaves out slip"))


def _code(calculation: Calculation, span: int) -> Answer:
    return Answer(finite_sag(calculation.once(_code_sags), span), _slips(calculation))


@dataclass(frozen=True, eq=False)
class Polygon:
    """A moment-curvature line, in magnitudes: the origin, cracking, and then yield, 2 per mille and failure."""

    moment: Array
    curvature: Array

    def __call__(self, moment: Array) -> Array:
        """Beyond failure the last chord goes on, so that an iteration can come back from there."""
        beyond = np.maximum(moment - self.moment[-1], 0) * np.diff(self.curvature)[-1] / np.diff(self.moment)[-1]
        return np.interp(moment, self.moment, self.curvature) + beyond


def _widths(member: Member, x: float) -> tuple[float, float]:
    """The membrane and the bending width of the slab."""
    slabs = [solid for solid in member.section_at(x).solids if member.material_of(solid.part).is_concrete]
    widths = [(solid.shape.bounds[2] - solid.shape.bounds[0], solid.layer != member.layers.outer) for solid in slabs]
    return max(width for width, inner in widths if inner), max(widths)[0]


def hauf_polygon(member: Member, x: float, section: Transformed, hogging: bool = False) -> Polygon:
    """Hauf, section 6.2.3 and table 6.1, for a member that has his widths.

    After cracking there is one plane of strain. The steel is balanced over the membrane width, and the bars beyond
    that width by the concrete around them.
    """
    edges = section.concrete & ((section.role == TOP) | (section.role == BOTTOM))
    concretes = [member.material_of(own).behaviour for own in section.owner[edges]]
    strengths = np.array([own.properties.fctm for own in concretes if own and own.properties])
    growth = (-1 if hogging else 1) * (section.modulus * section.lever)[edges] / strengths
    points = [(0.0, 0.0)]
    if growth.max() > 0:
        points.append((section.stiffness.bending / growth.max(), 1 / growth.max()))
    membrane, names = _widths(member, x)[0], [own.name for own in member.model.parts]
    with collect_warnings():
        law = {"model": "parabola-rectangle", "peak_strain": 0.002, "exponent": 2}
        variants = (
            Section(_with_width(member, membrane, tension="none", compression=law | {"strain_limit": limit}), x=x)
            for limit in (0.002, 0.0035)
        )
        curve = next(variants).moment_curvature(hogging=hogging, points=5)
        failing = next(variants).moment_curvature(hogging=hogging, points=5)
    for state in sorted(
        filter(None, (failing.first_yield, curve.end, failing.end)), key=lambda own: abs(own.curvature)
    ):
        slabs = [state.parts[names[own]] for own in np.unique(section.owner[section.concrete])]
        pressed = sum(own.force for own in slabs)
        centre = sum(own.force * (own.resultant or 0) for own in slabs) / pressed if pressed else 0.0
        bars = np.flatnonzero(section.outer & ~section.concrete & (section.role != BAR) & bool(pressed))
        beyond = [state.parts[names[section.owner[own]]].top_stress * (section.depth[own] - centre) for own in bars]
        moment = abs(state.moment + float(section.area[bars] @ np.array(beyond)))
        if moment > points[-1][0] and abs(state.curvature) > points[-1][1]:
            points.append((moment, abs(state.curvature)))
    if len(points) < 3:
        raise NotApplicable("the section fails as it cracks")
    return Polygon(*np.array(points).T)


def _follow(calculation: Calculation, lines: list[tuple[Array, Polygon, Polygon | None]]) -> tuple[Array, Array]:
    """The sags from the polygons at these points, and whether each span is loaded beyond them.

    The rare moment sets the secant. What the first parts carried alone is elastic, and is not on the polygon.
    """
    beam, moments = calculation.beam, calculation.moments
    before = moments.lasting[-2] if len(moments.lasting) > 1 else np.zeros_like(beam.x)
    factors = calculation.curvatures.factors(calculation.ageing.times(0, 0), moments)[0, :-1]
    erected = (factors * np.concatenate([moments.lasting[:-1], before[None]])).sum(axis=0)
    failed = np.zeros(beam.x.shape, dtype=bool)

    def curvature(added: Array) -> Array:
        moment, found = moments.lasting[-1] + added - before, erected.copy()
        sign = np.where(moment < 0, -1, 1)
        peak = np.maximum(np.maximum(sign * (moments.rare + added - before), sign * moment), 1)
        for points, sagging, hogging in lines:
            for line, own in ((sagging, points & (sign > 0)), (hogging or sagging, points & (sign < 0))):
                found[own] += moment[own] * line(peak[own]) / peak[own]
                failed[own] = peak[own] > line.moment[-1]
        return found

    sags = beam.sags(curvature(beam.compatible(curvature, moments.curvature, np.abs(moments.rare).max())))
    return sags, np.count_nonzero(failed, axis=1) > 0


def _two_widths(calculation: Calculation) -> Curvatures:
    return Curvatures(member_of(_with_width(calculation.member, "Hauf")), calculation.beam)


def _polygon_sags(calculation: Calculation) -> tuple[Array, Array]:
    sections, hogs = calculation.once(_two_widths), calculation.moments.lasting.min() < -1e3
    lines = [
        (points, hauf_polygon(sections.member, x, own), hauf_polygon(sections.member, x, own, True) if hogs else None)
        for x, own, points in sections.alike
    ]
    return _follow(calculation, lines)


def _short_term(calculation: Calculation, span: int, found: tuple[Array, Array], doubts: list[str]) -> Answer:
    if found[1][span]:
        raise NotApplicable("by this method the section fails")
    lasts = calculation.ageing.creep.max() > 0.05 or calculation.ageing.shrinkage.min() < -1e-5
    general = reasons((lasts, "leaves out creep and shrinkage"), (calculation.is_unpropped(span), "unpropped"))
    return Answer(float(found[0][span]), general + _slips(calculation) + doubts)


def _polygon(calculation: Calculation, span: int) -> Answer:
    return _short_term(calculation, span, calculation.once(_polygon_sags), [])


def uncracked_width(section: Transformed, *, membrane: float, bending: float) -> float:
    """b_V0: the one width that gives the uncracked section the stiffness of the two."""
    if not section.outer.any():
        return membrane

    def excess(share: Array) -> tuple[Array, None]:
        joined = replace(section.only(np.where(section.outer, share, 1)), outer=np.zeros_like(section.outer))
        return np.array([joined.stiffness.bending / section.stiffness.bending - 1]), None

    return membrane + (bending - membrane) * float(find_roots(excess, np.zeros(1), np.ones(1), np.ones(1), 1e-9)[0][0])


def deformation_width(*, membrane: float, uncracked: float, moment: float, cracking: float, ultimate: float) -> float:
    """b_V of level 2: Hauf (7.1), (7.3) and (7.4)."""
    share = min(max((moment - cracking) / (ultimate - cracking), 0), 1)
    return membrane + (uncracked - membrane) * (1 - share) ** 2


def _one_width(calculation: Calculation, span: int) -> Answer:
    beam, sections = calculation.beam, calculation.once(_two_widths)
    if len(beam.bays) > 1 or beam.system(span) != "simple span":
        raise NotApplicable(
            "for a single simple span only; the factor for two spans builds on level 1, which is left out"
        )
    point = int(calculation.moments.rare[span].argmax())
    x, moment = float(beam.near[span, point]), float(calculation.moments.rare[span, point])
    section = next(own for _, own, points in sections.alike if points[span, point])
    line, (membrane, bending) = hauf_polygon(sections.member, x, section), _widths(sections.member, x)
    uncracked, ultimate = uncracked_width(section, membrane=membrane, bending=bending), float(line.moment[-1])
    width = deformation_width(
        membrane=membrane, uncracked=uncracked, moment=moment, cracking=line.moment[1], ultimate=ultimate
    )
    single = Curvatures(member_of(_with_width(calculation.member, width)), beam)
    lines = [(points, hauf_polygon(single.member, at, own), None) for at, own, points in single.alike]
    slabs = [own for part, own in calculation.member.section_at(x).gross.items() if part in calculation.member.bodies]
    full, height = max(own.bounds[2] - own.bounds[0] for own in slabs), np.ptp(section.depth[section.concrete])
    doubts = reasons(
        (not 4000 <= beam.bays[span].length <= 9000, "span outside 4 to 9 m"),
        (not 160 <= height <= 340, "depth outside 160 to 340 mm"),
        (not 2000 <= full <= 8000, "width outside 2 to 8 m"),
        (moment > 0.6 * ultimate, "above 60 % of the ultimate moment"),
    )
    return _short_term(calculation, span, _follow(calculation, list(lines)), doubts)


COMPOSITE: dict[str, Callable[[Calculation, int], Answer]] = {"EN 1994-1-1": _code}
SLIM_FLOOR: dict[str, Callable[[Calculation, int], Answer]] = {
    "Hauf's polygon": _polygon,
    "Hauf's width b_V": _one_width,
}
