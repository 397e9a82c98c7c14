"""Minimum reinforcement: against failure at the first crack, and to keep cracks narrow."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.bending import without_strength
from fibrebeam.checks.cracks import crack_rule
from fibrebeam.checks.cuts import Cut, Outline, Steel
from fibrebeam.checks.report import Check, Finding, NotChecked, at_least, worst
from fibrebeam.checks.ultimate import Ultimate
from fibrebeam.standards import din1045_1, en1992_2004, sia262

NAME = "minimum reinforcement"


def _yield_strength(bars: list[Steel]) -> float:
    """The mean over the bars; 500 MPa where there are none."""
    area = sum(own.area for own in bars)
    return sum(own.area * own.grade.fy for own in bars if own.grade) / area if area else 500.0


def _mean_width(outline: Outline, face: int) -> float:
    """Of the tension zone before cracking, without the overhangs of a flange that is mainly in compression."""
    edge, half = outline.edge(face), (outline.centroid + outline.edge(face)) / 2
    whole = outline.moments(outline.centroid, edge)[0] / abs(edge - outline.centroid)
    return min(whole, outline.moments(half, edge)[0] / abs(edge - half))


def _by_area(code: str, cut: Cut, face: int, where: str, note: str) -> Check:
    assert cut.outline is not None
    steel, fctm = cut.tension_steel(face), cut.concretes[cut.concrete_at(face)].fctm
    bars, depth = [own for own in steel if not own.prestressed], cut.effective_depth(face) or 0.9 * cut.outline.height
    area, fyk = sum(own.area for own in bars), _yield_strength(bars)
    if code == "DIN":
        area += sum(own.area for own in steel if own.prestressed and own.bonded) / 3
        needed = fctm * cut.outline.modulus(face) / (0.9 * depth * fyk)
        return at_least(NAME, "DIN 1045-1 13.1.1", where, area, needed, "mm²", note)
    needed = en1992_2004.minimum_ratio(fctm=fctm, fyk=fyk) * _mean_width(cut.outline, face) * depth
    return at_least(NAME, "EN 1992-1-1 9.2.1.1(1)", where, area, needed, "mm²", note)


def _by_resistance(ultimate: Ultimate, station: int, face: int, where: str, note: str) -> Check:
    cut, prestress = ultimate.finished.cuts[station], ultimate.finished.prestress
    outline = cut.outline
    assert outline is not None
    fctm, modulus = cut.concretes[cut.concrete_at(face)].fctm, outline.modulus(face)
    decompression = prestress.decompression_moment(station, outline, face)
    if ultimate.criteria.code == "SIA":
        clause, needed = "SIA 262 4.4.2", sia262.least_resistance(fctm=fctm, modulus=modulus) + decompression
    else:
        clause, needed = "EN 1992-1-1 9.2.1.1(4)", 1.15 * (fctm * modulus + decompression)
    state = ultimate.resistance(ultimate.finished, station, face)
    resisted = 0.0 if state is None else face * state.moment
    return at_least(NAME, clause, where, resisted / 1e6, max(needed, 0) / 1e6, "kNm", f"M_Rd against cracking, {note}")


def _against_rupture(ultimate: Ultimate, station: int, face: int, where: str, *, by_area: bool) -> Check:
    note = ultimate.survey.place(station)
    if by_area:
        return _by_area(ultimate.criteria.code, ultimate.finished.cuts[station], face, where, note)
    return _by_resistance(ultimate, station, face, where, note)


def _tension_at_cracking(outline: Outline, face: int) -> float:
    """k_c A_ct of EN 1992-1-1 (7.1) to (7.3) in pure bending: the web, and what a flange adds to it."""
    edge, centroid = outline.edge(face), outline.centroid
    area, first, _ = outline.moments(centroid, edge)
    height = abs(edge - centroid)
    web = outline.narrowest(centroid, edge) * height
    flange = area - web
    return 0.4 * web + max(0.9 * (abs(first) / height - web / 2), 0.5 * flange)


def _for_cracks(ultimate: Ultimate, cut: Cut, face: int, where: str, note: str) -> Finding:
    assert cut.outline is not None
    bars, fctm = cut.tension_steel(face), cut.concretes[cut.concrete_at(face)].fctm
    stress, clause = _yield_strength(bars), "EN 1992-1-1 7.3.2"
    strength = en1992_2004.self_stress_factor(height=cut.outline.height) * fctm
    if ultimate.criteria.code == "DIN":
        if any(own.diameter is None for own in bars):
            return NotChecked(NAME, "that for crack control needs the bars' `diameter`")
        clause, strength, width = "DIN 1045-1 11.2.2", max(fctm, 3.0), crack_rule(ultimate.actions)[0]
        for own in bars:
            diameter = (own.diameter or 0) * 3.0 / strength
            stress = min(stress, din1045_1.allowed_bar_stress(diameter=diameter, crack_width=width or 0.2))
    needed = _tension_at_cracking(cut.outline, face) * strength / stress
    return at_least(NAME, clause, where, sum(own.area for own in bars), needed, "mm²", f"crack control, {note}")


def minimum_reinforcement(ultimate: Ultimate) -> Iterator[Finding]:
    code, cuts = ultimate.criteria.code, ultimate.finished.cuts
    if any(cut.other_solids for cut in cuts):
        yield NotChecked(NAME, "the rules are for members of concrete and bars alone")
        return
    if reason := without_strength(ultimate):
        yield NotChecked(NAME, reason)
        return
    for where, face, stations in ultimate.loaded_zones(ultimate.finished):
        peak = stations[-1]
        if any(own.prestressed for own in cuts[peak].steel):
            yield _against_rupture(ultimate, peak, face, where, by_area=code == "DIN")
            yield NotChecked(NAME, "that for crack control is not worked out for prestressed sections")
        else:
            places = [at for at in stations[::-1] if at == peak or cuts[at] is not cuts[peak]]
            yield from worst(_against_rupture(ultimate, at, face, where, by_area=code != "SIA") for at in places)
            yield _for_cracks(ultimate, cuts[peak], face, where, ultimate.survey.place(peak))
