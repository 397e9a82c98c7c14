"""When a section first cracks, by linear theory."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, without_noise
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.layout import BOTTOM, TOP
from fibrebeam.fem.fibre_layout import body_range
from fibrebeam.solvers.section.planes import FibreSection
from fibrebeam.standards.en1992_2004 import flexural_factor

NO_GROWTH = 1e-9  # of the fastest growth: a face with less lies on the neutral axis, but for rounding
CRACKED_AT_REST = "the axial force and the prestress crack the section with no moment at all"


def cracking_moment(section: FibreSection, axial: float, sign: int) -> float | None:
    """M_cr = min((1 - r_0) / r') over the faces that the moment stretches, in N mm; None if there are none.

    r_0 and r' are the cracking ratios of `_cracking_ratios` under `axial`, in N. A moment against the `sign` means
    that the section has cracked at rest.
    """
    at_rest, growth = _cracking_ratios(section, axial)
    stretched = sign * growth > NO_GROWTH * np.abs(growth).max(initial=0)
    if not stretched.any():
        return None
    reserve = without_noise(1 - at_rest[stretched], size=1.0)
    to_crack = reserve / np.abs(growth[stretched])
    return sign * float(to_crack.min()) + 0.0  # with no -0.0


def cracks_under(section: FibreSection, moment: float, axial: float) -> bool:
    """Whether r_0 + r' M > 1 at any face, under a moment in N mm and an axial force in N."""
    at_rest, growth = _cracking_ratios(section, axial)
    return bool(exceeds(at_rest + growth * moment, 1.0).any())


def _cracking_ratios(section: FibreSection, axial: float) -> tuple[Array, Array]:
    """Stress over strength r = r_0 + r' M at the faces of each concrete: r_0, and r' in 1/(N mm), each (condition,).

    As in the member, an fct that was not typed has a size factor k, from which only the bending part of the stress
    profits. So each face has two conditions, of which the second governs if the concrete's centroid is in tension:
    r = sigma_face / (k fct), and r = (sigma_face + (k - 1) sigma_mean) / (k fct).
    """
    fibres = section.transformed
    member = section.member
    strain_at_rest, _ = section.elastic_strains(moment=0.0, axial=axial)
    strain_per_moment = fibres.lever / fibres.stiffness.bending
    stresses = fibres.modulus * np.array([strain_at_rest, strain_per_moment])  # (2, fibre)
    at_a_face = (fibres.role == TOP) | (fibres.role == BOTTOM)

    ratios = [np.zeros((2, 0))]
    for group in section.groups:
        concrete = section.concrete_of(group)
        if not (isinstance(group, ConcreteFibres) and concrete):
            continue
        in_group = np.isin(fibres.owner, group.layout.owners) & ~fibres.outer
        face_stress = stresses[:, in_group & at_a_face]
        mean_stress = stresses @ (fibres.area * in_group) / (fibres.area @ in_group)
        top, bottom = body_range(member, member.section_at(section.cut.near), group.layout.owners[0])
        size_factor = flexural_factor(bottom - top) if group.behaviour.size_effect else 1.0
        with_mean_stress = face_stress + (size_factor - 1) * mean_stress[:, None]
        ratios.append(np.hstack([face_stress, with_mean_stress]) / (size_factor * concrete.fct))
    at_rest, growth = np.hstack(ratios)
    return at_rest, growth
