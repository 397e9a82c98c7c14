"""Crack width."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.checks.actions import Actions
from fibrebeam.checks.cuts import BOTTOM, Cut, Steel, Survey, centroid_of
from fibrebeam.checks.report import Finding, NotChecked, at_most
from fibrebeam.checks.service import Service
from fibrebeam.results import StageResult
from fibrebeam.standards import din1045_1, en1992_2004

NAME = "crack width"


def crack_rule(actions: Actions) -> tuple[float | None, str, str | None]:
    """The widest crack, its combination, and the combination for decompression."""
    model, criteria = actions.model, actions.criteria
    bonded = "grouted" if any(tendon.grouted for tendon in model.tendons) else None
    bonded = "pretensioned" if any(part.prestress for part in model.parts) else bonded
    width: float | None
    if criteria.code == "DIN":
        width, combination, closed = din1045_1.crack_rule(criteria.exposure, prestress=bonded)
    else:
        width, combination, closed = en1992_2004.crack_rule(criteria.exposure, bonded_prestress=bonded is not None)
    return criteria.crack_limit or width, combination, closed


def _is_open(survey: Survey, cut: Cut, face: int, result: StageResult) -> Array:
    """Where a face is cracked and not pressed shut."""
    part = result.parts[survey.member.model.parts[cut.concrete_at(face)].name]
    cracked, stress = (
        (part.bottom_cracked, part.bottom_stress) if face == BOTTOM else (part.top_cracked, part.top_stress)
    )
    return cracked & (stress > -1e-6)


def _crack_depth(survey: Survey, cut: Cut, face: int, result: StageResult, station: int) -> float:
    """h - x, from the first two fibres in compression."""
    assert cut.outline is not None
    profiles = [result.parts[survey.member.model.parts[part].name].profile(station) for part in cut.concretes]
    depth, _, stress = (np.concatenate(own) for own in zip(*profiles, strict=True))
    distance = np.abs(depth - cut.outline.edge(face))
    pressed = stress < -1e-6
    if not pressed.any():
        return cut.outline.height
    at, first = np.unique(distance[pressed].round(3), return_index=True)
    own, last_open = stress[pressed][first], distance[distance < at[0] - 1e-3].max(initial=0)
    if len(at) < 2 or own[1] >= own[0]:
        return float(at[0] + last_open) / 2
    return float(max(at[0] - own[0] * (at[1] - at[0]) / (own[1] - own[0]), last_open))


def _controlling_bars(cut: Cut, face: int) -> list[Steel]:
    """The outermost bars, and those within the effective tension area that they give."""
    assert cut.outline is not None
    edge = cut.outline.edge(face)
    bars: list[Steel] = []
    for own in sorted(cut.tension_steel(face), key=lambda own: -face * own.depth):
        inside = face * (edge - own.depth) > 0
        if (
            inside
            and not own.prestressed
            and (not bars or abs(own.depth - edge) <= 2.5 * abs(centroid_of(bars) - edge))
        ):
            bars.append(own)
    return bars


def _width(code: str, cut: Cut, face: int, bars: list[Steel], stress: float, crack_depth: float, even: float) -> float:
    """EN 1992-1-1 (7.8) or DIN 1045-1 (135), for lasting load. `even` is the lesser tensile strain over the greater."""
    outline = cut.outline
    assert outline is not None
    concrete, edge = cut.concretes[cut.concrete_at(face)], outline.edge(face)
    through = crack_depth >= outline.height
    bound = outline.height / 2 if through else abs(edge - outline.centroid) / 2 if code == "DIN" else crack_depth / 3
    effective = max(min(2.5 * abs(centroid_of(bars) - edge), bound), 1.0)
    area = sum(own.area for own in bars)
    ratio = area / outline.moments(edge, edge - face * effective)[0]
    diameter = area / sum(own.area / (own.diameter or math.nan) for own in bars)  # (7.12)
    if code == "DIN":
        spacing = din1045_1.crack_spacing(stress=stress, diameter=diameter, ratio=ratio, fct=concrete.fctm)
    else:
        cover = max(abs(bars[0].depth - edge) - (bars[0].diameter or 0) / 2, 0)
        plain = sum(own.area for own in bars if own.plain) / area
        outer = [own for own in bars if abs(own.depth - bars[0].depth) <= diameter]
        count = sum(own.area / (math.pi / 4 * (own.diameter or math.nan) ** 2) for own in outer)
        sizes = {"cover": np.array(cover), "diameter": np.array(diameter)}
        close = en1992_2004.crack_spacing(
            ratio=np.array(ratio), plain=np.array(plain), evenness=through * even, **sizes
        )
        apart = np.array(outline.width(bars[0].depth) / count)
        far = en1992_2004.far_crack_spacing(crack_depth=np.array(crack_depth), bar_spacing=apart, **sizes)
        spacing = float(np.maximum(close, far))
    strain = en1992_2004.crack_strain(
        np.array(stress),
        fct=concrete.fctm,
        ratio=np.array(ratio),
        Es=np.array(bars[0].modulus),
        Ec=concrete.Ecm,
        k_t=0.4,
    )
    return spacing * float(strain)


def _widest(
    survey: Survey, cut: Cut, face: int, stations: Array, results: list[StageResult]
) -> tuple[float, str] | NotChecked:
    """Among stations with one section: the widest crack and a note on it."""
    opened = np.array([_is_open(survey, cut, face, result)[stations] for result in results])
    if not opened.any():
        return 0.0, "no open crack"
    bars, side = _controlling_bars(cut, face), "bottom" if face == BOTTOM else "top"
    strands = [own for own in cut.tension_steel(face) if own.prestressed and own.diameter]
    if strands and not bars:  # only the analysis knows the stress that strands have gained at a crack
        widths = np.where(opened, [result.crack_width[stations] for result in results], 0)
        if np.isfinite(widths).all():
            return float(widths.max()), f"{survey.place(stations[widths.max(axis=0).argmax()])}, strands alone"
    if not bars:
        return NotChecked(NAME, f"the {side} face cracks where it has no bonded bars of known diameter")
    if missing := [own.name for own in bars if own.diameter is None]:
        return NotChecked(NAME, f"the bars '{missing[0]}' have no `diameter`")
    stresses = [np.max([result.parts[own.name].top_stress[stations] for own in bars], axis=0) for result in results]
    pulls = np.where(opened, np.maximum(stresses, 0), -1)
    state, index = np.unravel_index(pulls.argmax(), pulls.shape)
    stress, at = float(pulls[state, index]), int(stations[index])
    result = results[state]
    far = [result.parts[own.name].top_stress[at] for own in _controlling_bars(cut, -face)]
    even = float(np.clip(max(far, default=stress) / max(stress, 1e-9), 0, 1))
    width = _width(survey.criteria.code, cut, face, bars, stress, _crack_depth(survey, cut, face, result, at), even)
    return width, f"{survey.place(at)}, {stress:.0f} MPa"


def _without_cracks(actions: Actions) -> str | None:
    for name, material in actions.member.materials.items():
        law = material.behaviour.tension.law if material.behaviour and material.is_concrete else None
        used = any(part.material == name for part in actions.model.parts)
        if used and law and (law.name == "linear" or hasattr(law.maker, "fibre_stress")):
            return f"the tension law of '{name}' gives no section at a crack; remove its `tension`"
    if any(actions.member.materials[joint.material].recipe.law.kind == "bond" for joint in actions.model.joints):
        return "bars that slide in a bond joint give no stress at a crack"
    return None if actions.has_concrete else 'no part has law = "concrete"'


def crack_width(service: Service, survey: Survey) -> Iterator[Finding]:
    criteria, (limit, combination, _) = survey.criteria, crack_rule(service.actions)
    if reason := _without_cracks(service.actions):
        yield NotChecked(NAME, reason)
        return
    if limit is None:
        yield NotChecked(NAME, f"in {criteria.exposure} decompression takes its place; or give `crack_limit`")
        return
    clause = "DIN 1045-1 11.2.4" if criteria.code == "DIN" else "EN 1992-1-1 7.3.4"
    cuts, results = survey.cuts(), [state.result for state in service.under(combination, finished=True)]
    least = 1e-3 * max(np.abs(result.moment).max() for result in results)
    for where, face, stations in survey.zones():
        alike: dict[Cut, list[int]] = {}
        for at in (at for at in stations if cuts[at].outline):
            alike.setdefault(cuts[at], []).append(at)
        found = [_widest(survey, cut, face, np.array(own), results) for cut, own in alike.items()]
        missing = [own for own in found if isinstance(own, NotChecked)]
        yield from missing
        width, note = max((own for own in found if isinstance(own, tuple)), default=(0.0, ""))
        pulled = max((face * result.moment[stations]).max() for result in results) > least
        if width or (note and pulled and not missing):
            yield at_most(NAME, clause, where, width, limit, "mm", f"{combination}, {note}")
