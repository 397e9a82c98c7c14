"""Rotation capacity: whether the hinge over a support can turn far enough to shed its moment."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import CannotCheck
from fibrebeam.checks.codes.records import CitedValue, HingeSection
from fibrebeam.checks.combinations.forces import YieldingSupport
from fibrebeam.checks.combinations.ultimate import Ultimate
from fibrebeam.checks.design_sections import DesignSection
from fibrebeam.checks.outline import BOTTOM, TOP
from fibrebeam.checks.report import Finding, NotChecked, at_most
from fibrebeam.checks.rules.plastic_hinges import support_hinges
from fibrebeam.common.parabola import element_lengths
from fibrebeam.common.rounding import first_greatest
from fibrebeam.elements.beam import LOBATTO_WEIGHTS

NAME = "rotation capacity"


def demand(ultimate: Ultimate, support: YieldingSupport) -> float:
    """The kink in rad that sheds the moment: the integral of M_shed M_unit / EI, with the cracked stiffness."""
    forces = ultimate.forces
    assert forces.shed is not None
    x = ultimate.sections.x
    weights = np.outer(element_lengths(x), LOBATTO_WEIGHTS).ravel()
    governing_case = first_greatest(forces.shed[:, support.stations[0]])
    stiffness: dict[DesignSection, dict[int, float]] = {}
    flexibility = np.zeros_like(x)
    for station in np.flatnonzero(support.unit_moment > 0).tolist():
        section = ultimate.finished.sections[station]
        if section not in stiffness:
            stiffness[section] = _cracked_stiffness(ultimate, station)
        face = BOTTOM if forces.moment[governing_case, station] > 0 else TOP
        reinforced_face = face if section.tension_steel(face) else -face
        flexibility[station] = 1 / stiffness[section][reinforced_face]
    return float((forces.shed @ (weights * support.unit_moment * flexibility)).max())


def _cracked_stiffness(ultimate: Ultimate, station: int) -> dict[int, float]:
    """EI by the face in tension; the uncracked one where a crack would leave none."""
    properties = ultimate.solver(ultimate.finished, station).properties()
    return {
        BOTTOM: (properties.cracked_sagging or properties.uncracked).bending_stiffness,
        TOP: (properties.cracked_hogging or properties.uncracked).bending_stiffness,
    }


def resistance(ultimate: Ultimate, support: YieldingSupport, hinge: HingeSection) -> CitedValue:
    """The rotation in rad that the code allows a hinge, which `plastic_hinge` gives for any trial areas."""
    moment = np.abs(ultimate.forces.moment[:, support.stations]).max()
    shear = np.abs(ultimate.forces.shear[:, support.stations]).max()
    shear_slenderness = moment / (max(shear, 1) * hinge.depth)
    return ultimate.code.ductility.rotation_capacity(ultimate.criteria, hinge, shear_slenderness)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each support that sheds moment."""
    ultimate = analyses.ultimate
    for place in support_hinges(ultimate, NAME):
        if isinstance(place, NotChecked):
            yield place
            continue
        try:
            capacity = resistance(ultimate, place.support, place.hinge)
        except CannotCheck as reason:
            yield NotChecked(NAME, str(reason))
            continue
        yield at_most(
            NAME,
            clause=capacity.clause,
            where=place.name,
            value=1e3 * demand(ultimate, place.support),
            limit=1e3 * capacity.value,
            unit="mrad",
            note=f"x/d = {place.hinge.depth_ratio:.2f}",
        )
