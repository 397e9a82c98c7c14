"""The elastic shear stiffness of a section, from the energy of its shear stresses."""

from __future__ import annotations

import numpy as np

from fibrebeam.elements.quadrature import strip_moments
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection

CUTS = 400  # tuned: evenly over the depth, beside one at each corner
CUT_DECIMALS = 6  # of a mm: closer cuts are one
GAP = 1e-9  # of the largest G b: a strip with less lies between two parts, and something rigid bridges it


def shear_stiffness(member: Member, section: CrossSection, stage: int) -> float:
    """GA = (EI)^2 / integral((ES)^2 / (G b) dz) in N, for the solid parts of a stage, uncracked and fully joined.

    ES is the first moment of the stiffness above a depth z, and b the width there.
    """
    acting = [solid for solid in section.solids if member.acts(solid.part, stage)]
    solids = [solid for solid in acting if solid.layer != member.layers.outer]
    outlines = [edges_of(solid.shape) for solid in solids]
    corners = np.concatenate([edges[:, 1] for edges in outlines])
    even = np.linspace(corners.min(), corners.max(), CUTS)
    cuts = np.unique(np.round(np.concatenate([even, corners]), CUT_DECIMALS))
    thickness = np.diff(cuts)
    depth = (cuts[1:] + cuts[:-1]) / 2
    EA = np.zeros_like(depth)
    Gb = np.zeros_like(depth)
    for solid, edges in zip(solids, outlines, strict=True):
        material = member.material_of(solid.part)
        G = material.E / (2 * (1 + material.poisson))
        area = strip_moments(edges, cuts)[0]
        EA += material.E * area
        Gb += G * area / thickness
    lever = depth - EA @ depth / EA.sum()
    EI = EA @ lever**2
    ES = np.cumsum(EA * lever) - EA * lever / 2  # at the middle of each strip
    solid_there = Gb > GAP * Gb.max()
    integral = (ES**2 * thickness)[solid_there] @ (1 / Gb[solid_there])
    return float(EI**2 / integral)
