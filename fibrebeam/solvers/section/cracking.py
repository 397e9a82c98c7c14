"""When a section first cracks, by linear theory."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.layout import BOTTOM, TOP
from fibrebeam.fem.fibre_layout import body_range
from fibrebeam.solvers.section.planes import FibreSection
from fibrebeam.standards.en1992_2004 import flexural_factor


def cracking_conditions(section: FibreSection, axial: float) -> tuple[Array, Array]:
    """Stress over strength at the faces of each concrete: its value with no moment, and its growth with the moment.

    As in the member, an fct that was not typed has a size factor, from which only the bending part of the stress
    profits. So each face has a second condition, which governs if the concrete's centroid is in tension.
    """
    fibres, member = section.transformed, section.member
    stresses = fibres.modulus * np.array(
        [section.elastic_strains(0, axial)[0], fibres.lever / fibres.stiffness.bending]
    )
    rows = [np.zeros((2, 0))]
    for group in section.groups:
        if isinstance(group, ConcreteFibres) and (concrete := section.concrete_of(group)):
            own = np.isin(fibres.owner, group.layout.owners) & ~fibres.outer
            faces = stresses[:, own & ((fibres.role == TOP) | (fibres.role == BOTTOM))]
            mean = stresses @ (fibres.area * own) / (fibres.area @ own)
            top, bottom = body_range(member, member.section_at(section.cut.near), group.layout.owners[0])
            size = flexural_factor(bottom - top) if group.behaviour.size_effect else 1.0
            rows.append(np.hstack([faces, faces + (size - 1) * mean[:, None]]) / (size * concrete.fct))
    at_rest, growth = np.hstack(rows)
    return at_rest, growth
