"""The bars that cross the cracks at each face of a body of concrete, and the concrete that works with them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.crack_geometry import area_between, bar_spacing, effective_tension_area, equivalent_diameter
from fibrebeam.elements.layout import Layout
from fibrebeam.fem.stations import Stations
from fibrebeam.materials.context import Tie
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import BarLayer, CrossSection

TOP_FACE, BOTTOM_FACE = FACES = range(2)
AT_MID_DEPTH = 1e-6  # mm: bars this near to the middle count for both faces
LEAST_COVER = 1e-3  # of the height: keeps the cover of bars at the very surface above zero
FAR_SHARE = 0.1  # of the height, assumed: the compression zone is taken as wide as this part at the far face


class _FaceTie(NamedTuple):
    """The fields of `Tie` at one face. The defaults are those of a face with no bars."""

    area: float = 0.0
    diameter: float = np.nan
    modulus: float = 200000.0
    cover: float = 0.0
    concrete_area: float = 0.0
    plain: float = 0.0
    spacing: float = 0.0
    whole_area: float = 0.0


def face_bars(section: CrossSection, parts: list[int], face: int) -> list[BarLayer]:
    """The bonded bars in the half of these parts that is nearer to TOP_FACE or BOTTOM_FACE."""
    solids = [solid for solid in section.solids if solid.part in parts]
    top = min(solid.shape.bounds[1] for solid in solids)
    bottom = max(solid.shape.bounds[3] for solid in solids)
    outward = 1 if face == BOTTOM_FACE else -1
    bonded = [bar for bar in section.bars if bar.host in solids and bar.host and bar.layer == bar.host.layer]
    return [bar for bar in bonded if (bar.depth - (top + bottom) / 2) * outward >= -AT_MID_DEPTH]


def _face_tie(member: Member, section: CrossSection, parts: list[int], edges: Array, face: int) -> _FaceTie:
    bars = face_bars(section, parts, face)
    if not bars:
        return _FaceTie()
    typed = [member.model.parts[bar.part].bars for bar in bars]
    areas = np.array([bar.area for bar in bars])
    depths = np.array([bar.depth for bar in bars])
    diameters = np.array([entry and (entry.diameter or np.nan) for entry in typed])
    area = areas.sum()
    shares = areas / area
    modulus = shares @ [member.material_of(bar.part).E for bar in bars]

    top = edges[:, 1].min()
    bottom = edges[:, 1].max()
    height = bottom - top
    at_bottom = face == BOTTOM_FACE
    cover = max(abs(shares @ depths - (bottom if at_bottom else top)), LEAST_COVER * height)

    # No crack is known yet, so the compression zone is that of a rectangle: x = d (sqrt((n rho)^2 + 2 n rho) - n rho).
    far_depth = FAR_SHARE * height
    far_strip = (top, top + far_depth) if at_bottom else (bottom - far_depth, bottom)
    width = area_between(edges, *far_strip) / far_depth
    effective_depth = height - cover
    n_rho = modulus / member.material_of(parts[0]).E * area / (width * effective_depth)
    compression_depth = effective_depth * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    crack_depth = height - compression_depth
    return _FaceTie(
        area=area,
        diameter=equivalent_diameter(areas, diameters),
        modulus=modulus,
        cover=cover,
        concrete_area=effective_tension_area(edges, at_bottom=at_bottom, cover=cover, deepest=crack_depth / 3),
        plain=shares @ [bool(entry and entry.surface != "ribbed") for entry in typed],
        spacing=bar_spacing(edges, at_bottom=at_bottom, areas=areas, depths=depths, diameters=diameters),
        whole_area=effective_tension_area(edges, at_bottom=at_bottom, cover=cover, deepest=height / 2),
    )


def ties_of(member: Member, stations: Stations, layout: Layout) -> Tie:
    """The ties of a group of concrete fibres, as arrays of (2, station of the group): the top face, then the bottom."""
    values = np.zeros((len(_FaceTie._fields), len(FACES), len(stations.x)))
    for section, alike in stations.alike.items():
        outlines = [edges_of(solid.shape) for solid in section.solids if solid.part in layout.owners]
        if outlines:
            ties = [_face_tie(member, section, layout.owners, np.vstack(outlines), face) for face in FACES]
            values[:, :, alike] = np.array(ties).T[:, :, None]
    return Tie(*values[:, :, layout.stations])
