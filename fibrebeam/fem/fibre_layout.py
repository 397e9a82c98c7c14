"""Cutting a member's parts and tendons into fibres, and gathering these into groups that share a law and a history."""

from __future__ import annotations

import functools
from collections import defaultdict
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import STATIONS_PER_ELEMENT
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.layout import BAR, BOTTOM, HOLE, INSIDE, TOP, ConcreteGroupSpec, LawGroupSpec, Layout
from fibrebeam.elements.quadrature import fibres_of, graded_cuts
from fibrebeam.elements.sections import Sections
from fibrebeam.fem.stations import Stations
from fibrebeam.fem.ties import ties_of
from fibrebeam.materials.material import DEFAULT_EXPANSION
from fibrebeam.model.member.bodies import edges_of, exposures_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection, Solid, depth_range_of
from fibrebeam.standards.en1992_2004 import flexural_factor

STRIPS = 10  # tuned: over the depth of a section
LEAST_STRIP_SHARE = 0.5  # tuned: a shallower body has its share of them, but no less than this
THIN_ZONE = 0.12  # tuned: a compression zone below this share of that depth needs twice as many
BLOCK_DEPTH = 0.8  # of the compression zone, for a first estimate of it: EN 1992-1-1 (3.19)
YOUNGEST_LOADING = 0.1  # days: the least age for which a creep law's chain is fitted
LEAST_BONDED = 1e-6  # the share of a strand that acts at its very end, so that it keeps a stiffness
_STATION, _LAYER, _OWNER, _ROLE, _DEPTH, _AREA = _COLUMNS = range(6)  # of a table of fibres


def sections_of(member: Member, stations: Stations) -> Sections:
    """The fibre sections of a member at some stations. Its groups are those of the parts, and then of each tendon."""
    specs = [_group_spec(member, stations, layout) for layout in _layouts(member, stations)]
    return Sections(specs, stations.kinds, member.layers.count)


def body_range(member: Member, section: CrossSection, part: int) -> tuple[float, float]:
    """The depths in mm of the top and the bottom of the body that a part belongs to."""
    parts = member.bodies[part].parts if part in member.bodies else {part}
    bounds = [shape.bounds for index, shape in section.gross.items() if index in parts]
    return min(top for _, top, _, _ in bounds), max(bottom for _, _, _, bottom in bounds)


def _group_spec(member: Member, stations: Stations, layout: Layout) -> LawGroupSpec | ConcreteGroupSpec:
    first = layout.owners[0]
    entry = member.owners[first]
    material = member.materials[entry.material]
    common: dict[str, Any] = {
        "layout": layout,
        "axis": member.axis,
        "material": material,
        "expansion": DEFAULT_EXPANSION if material.expansion is None else material.expansion,
        "during": member.timeline.during(entry),
    }
    if first not in member.bodies:
        common["debonding_strain"] = member.debonding_strains.get(first)
        parts = member.model.parts
        in_bed = np.array([part.prestress or 0.0 for part in parts] + [0.0] * len(member.model.tendons))
        prestress = in_bed[layout.owner]
        return LawGroupSpec(**common, prestress=prestress, stressed=bool(prestress.any()) or first >= len(parts))
    assert material.behaviour is not None
    return ConcreteGroupSpec(
        **common,
        name=entry.name,
        layer=member.layers.of_part[first],
        tension=material.behaviour.tension,
        cast=member.casting_day(first),
        first_loaded=max(member.timeline.first_day(entry) - member.casting_day(first), YOUNGEST_LOADING),
        exposures=exposures_of(member, first),
        size_factor=_size_factors(member, stations, layout) if material.behaviour.size_effect else None,
        centroid=_body_centroids(member, stations, layout),
        tie=functools.cache(functools.partial(ties_of, member, stations, layout)),
        along_member=len(layout.stations) % STATIONS_PER_ELEMENT == 0 and bool(np.ptp(stations.x) > 0),
    )


def _size_factors(member: Member, stations: Stations, layout: Layout) -> Array:
    """The flexural over the axial tensile strength, for the depth of the body at each of its stations."""
    factors = np.ones(len(stations.x))
    for section, alike in stations.alike.items():
        present = [part for part in layout.owners if part in section.gross]
        if present:
            top, bottom = body_range(member, section, present[0])
            factors[alike] = flexural_factor(bottom - top)
    return factors[layout.stations]


def _body_centroids(member: Member, stations: Stations, layout: Layout) -> Array | None:
    """The depth in mm of the body's centroid at each of the group's stations; None if the group is all of it."""
    parts = member.bodies[layout.owners[0]].parts
    if parts == set(layout.owners):
        return None
    depths = np.zeros(len(stations.x))
    for section, alike in stations.alike.items():
        shapes = [solid.shape for solid in section.solids if solid.part in parts]
        if shapes:
            depths[alike] = np.average([shape.centroid.y for shape in shapes], weights=[shape.area for shape in shapes])
    return depths[layout.stations]


def _strip_count(member: Member, section: CrossSection, solid: Solid) -> int:
    """Twice as many where a peak load depends on the curvature at which a thin compression zone crushes."""
    top, bottom = body_range(member, section, solid.part)
    highest, lowest = depth_range_of(other.shape for other in section.solids)
    share = max((bottom - top) / (lowest - highest), LEAST_STRIP_SHARE)
    count = round(STRIPS * share) * member.model.analysis.refine
    behaviour = member.material_of(solid.part).behaviour
    if not (member.timeline.stages[-1].to_failure and behaviour and behaviour.properties):
        return count
    left, _, right, _ = solid.shape.bounds
    yield_forces = {"top": 0.0, "bottom": 0.0}  # of the bars in each half; those that never yield count as none
    for bar in section.bars:
        steel = member.material_of(bar.part)
        yield_strain = (steel.curve and steel.curve.traits.yield_strain) or 0
        half = "bottom" if bar.depth > (top + bottom) / 2 + SAME_DEPTH else "top"
        yield_forces[half] += bar.area * steel.E * yield_strain
    zone = min(yield_forces.values()) / (BLOCK_DEPTH * behaviour.properties.fc * (right - left))
    return count if zone > THIN_ZONE * (bottom - top) else 2 * count


def _table(layer: int, owner: int, role: int, depth: Array | float, area: Array | float) -> Array:
    """Rows for fibres that differ only in depth and area; their station is yet to be set."""
    table = np.zeros((np.size(depth), len(_COLUMNS)))
    table[:, _LAYER : _ROLE + 1] = layer, owner, role
    table[:, _DEPTH] = depth
    table[:, _AREA] = area
    return table


def _at_each(stations: Array, table: Array) -> Array:
    """The same fibres at each of these stations."""
    tables = np.empty((len(stations), *table.shape))
    tables[:] = table
    tables[..., _STATION] = stations[:, None]
    return tables.reshape(-1, len(_COLUMNS))


def _solid_fibres(member: Member, section: CrossSection, solid: Solid) -> Array:
    """Gauss points, one fibre at each edge, and a hole for each layer of bars. A linear material needs one strip."""
    cuts = np.zeros(0)
    if not member.material_of(solid.part).is_linear:
        cuts = graded_cuts(*body_range(member, section, solid.part), _strip_count(member, section, solid))
    tables = [_table(solid.layer, solid.part, INSIDE, *fibres_of(edges_of(solid.shape), cuts))]
    if solid.layer != member.layers.outer:
        _, top, _, bottom = solid.shape.bounds
        tables += [_table(solid.layer, solid.part, TOP, top, 0.0), _table(solid.layer, solid.part, BOTTOM, bottom, 0.0)]
    tables += [_table(solid.layer, solid.part, HOLE, bar.depth, -bar.area) for bar in section.bars if bar.host is solid]
    return np.concatenate(tables)


def _group_key(member: Member, index: int) -> tuple[object, ...]:
    """Equal for the parts whose fibres can form one group."""
    part = member.model.parts[index]
    key = (part.material, member.timeline.during(part))
    if index in member.bodies:
        return *key, member.bodies[index], member.layers.of_part[index], tuple(exposures_of(member, index))
    return *key, member.debonding_strains.get(index)


def _layouts(member: Member, stations: Stations) -> list[Layout]:
    """The groups of fibres of all parts, and then one for each tendon."""
    keys = [_group_key(member, index) for index in range(len(member.model.parts))]
    of_parts: dict[object, list[Array]] = defaultdict(list)
    for section, alike in stations.alike.items():
        for solid in section.solids:
            of_parts[keys[solid.part]].append(_at_each(alike, _solid_fibres(member, section, solid)))
        for bar in section.bars:
            role = INSIDE if bar.layer == member.layers.outer else BAR  # a part reports the stress of its BAR fibre
            of_parts[keys[bar.part]].append(_at_each(alike, _table(bar.layer, bar.part, role, bar.depth, bar.area)))

    of_tendons = []
    for number, (profile, layer) in enumerate(zip(member.tendon_profiles, member.layers.of_tendon, strict=True)):
        along = np.flatnonzero((stations.near > profile.start) & (stations.near < profile.end))
        depths = profile.depth(stations.x[along], stations.near[along])
        table = _table(layer, len(keys) + number, BAR, depths, profile.tendon.area)
        table[:, _STATION] = along
        of_tendons.append(table)
        if profile.tendon.duct:
            duct_area = np.pi / 4 * profile.tendon.duct**2
            for station, depth in zip(along, depths, strict=True):
                host = stations.sections[station].host(depth, member)
                if host is not None:
                    hole = [station, member.layers.of_part[host], host, HOLE, depth, -duct_area]
                    of_parts[keys[host]].append(np.array([hole]))
    return [_layout(member, stations, table) for table in (*map(np.vstack, of_parts.values()), *of_tendons)]


def _layout(member: Member, stations: Stations, table: Array) -> Layout:
    """Sort a table of fibres, and let strands take hold linearly over their transfer length."""
    table = table[np.lexsort((table[:, _LAYER], table[:, _STATION]))]
    station, layer, owner, role = np.ascontiguousarray(table[:, :_DEPTH].T, dtype=np.intp)
    bonded = np.ones(len(table))
    for part, transfer_length in enumerate(member.transfer_lengths):
        if transfer_length:
            start, end = member.extent(member.model.parts[part])
            x = stations.x[station[owner == part]]
            bonded[owner == part] = np.clip(np.minimum(x - start, end - x) / transfer_length, LEAST_BONDED, 1)
    return Layout(station, layer, owner, role, table[:, _DEPTH].copy(), table[:, _AREA] * bonded, bonded)
