"""Reading the outline of a section from the surface cells of a Gmsh mesh. Faults name the keys of `Meshed`."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.files import read_bytes
from fibrebeam.model.schema.msh import Block, Mesh, read_msh
from fibrebeam.units import quantity

LARGEST_MESH = 20_000_000  # bytes

# These are assumed.
SMALLEST_SECTION = 5.0  # mm across: a section outside these two was drawn in another unit
LARGEST_SECTION = 100_000.0
FLAT = 1e-6  # the most that a mesh may leave its plane, as a share of its size
GAP = 1e-4  # mm: surfaces that were meshed apart and come this close are one
DECIMALS = 7  # of a mm, to which corners are rounded, so that closing the gaps leaves no noise
CHORDS = 16  # that stand for a curved edge


class FileVersion(NamedTuple):
    """A file with the time of its last change in ns and its size in bytes, so that one that changed is read again."""

    path: str
    changed: int
    size: int


@functools.lru_cache(maxsize=64)
def read_outline(file: FileVersion, group: str | int | None, unit: str) -> BaseGeometry:
    """The union of a physical group's cells, or of all, in (y, depth) and mm.

    The whole mesh is centred on y = 0, with its highest point at depth 0.
    """
    mesh = _read_mesh(file)
    points = _upright_points(mesh, unit)
    cells = np.concatenate([_polygons(points, block) for block in _blocks_of(mesh, group)])
    closed = shapely.union_all(cells).buffer(GAP, join_style="mitre").buffer(-GAP, join_style="mitre")
    simplified = closed.simplify(GAP / 10)
    outline = shapely.transform(simplified, lambda corners: corners.round(DECIMALS) + 0.0)  # with no -0.0
    if outline.area <= 0 or not outline.is_valid:
        raise ModelError.at(("group",), "its cells enclose no area; check the mesh in Gmsh")
    return outline


@functools.lru_cache(maxsize=4)
def _read_mesh(file: FileVersion) -> Mesh:
    return read_msh(read_bytes(file.path, LARGEST_MESH), file.path)


def _upright_points(mesh: Mesh, unit: str) -> Array:
    """All points as (y, depth) in mm. Up is Gmsh's y in the x-y plane, and its z in the other two."""
    points = mesh.points * quantity(f"1 {unit}", "length")
    used = points[np.concatenate([block.nodes.ravel() for block in mesh.blocks])]
    extent = np.ptp(used, axis=0)
    normal = int(extent.argmin())
    if extent[normal] > FLAT * extent.max():
        raise ModelError.at(("file",), "the mesh is not flat; draw the section in the x-y plane, with y upward")
    if not SMALLEST_SECTION <= extent.max() <= LARGEST_SECTION:
        raise ModelError.at(
            ("unit",), f'read in {unit}, the mesh is {extent.max():g} mm across; give its unit, like unit = "m"'
        )
    across, up = (axis for axis in range(3) if axis != normal)
    y = points[:, across] - used[:, across].min() - extent[across] / 2
    depth = used[:, up].max() - points[:, up]
    return np.c_[y, depth]


def _blocks_of(mesh: Mesh, group: str | int | None) -> list[Block]:
    """The cells of a group, which goes by its name or else by its number."""
    if group is None:
        return mesh.blocks
    tags = sorted({tag for block in mesh.blocks for tag in block.groups})
    if not tags:
        raise ModelError.at(
            ("group",),
            "no cell of the mesh is in a physical surface; define one, and save as version 4.1 or with "
            "'Save all elements' off, or else remove this key",
        )
    wanted = {tag for tag in tags if mesh.names.get(tag) == group} or {tag for tag in tags if str(tag) == str(group)}
    if not wanted:
        known = [mesh.names.get(tag, str(tag)) for tag in tags]
        raise ModelError.at(("group",), f"the mesh has no physical surface {group!r}; {suggest(group, known)}")
    return [block for block in mesh.blocks if block.groups & wanted]


def _polygons(points: Array, block: Block) -> Array:
    """A polygon for each cell. Edges of higher order follow the Lagrange polynomial through their nodes."""
    corners, order, _ = block.kind
    first_nodes = np.arange(corners)
    inner_nodes = corners + np.arange(corners * (order - 1)).reshape(corners, order - 1)
    last_nodes = np.roll(first_nodes, -1)
    nodes = points[block.nodes[:, np.c_[first_nodes, inner_nodes, last_nodes]]]  # (cell, edge, node, 2)

    chords = CHORDS if order > 1 else 1
    along = np.linspace(0, 1, chords + 1)[:-1]
    lagrange = np.vander(along, order + 1) @ np.linalg.inv(np.vander(np.linspace(0, 1, order + 1)))
    rings = np.einsum("pn,cend->cepd", lagrange, nodes)  # (cell, edge, point, 2)

    start = nodes[:, :, :1]
    straight = start + along[:, None] * (nodes[:, :, -1:] - start)
    is_curved = np.abs(rings - straight).max(axis=(2, 3)) > GAP
    kept = is_curved[..., None] | (along == 0)  # a straight edge needs no points between its ends
    rings[:, :, :1] = start  # exactly, so that neighbours share their corners
    cell_of_point, _, _ = np.nonzero(kept)
    return shapely.make_valid(shapely.polygons(shapely.linearrings(rings[kept], indices=cell_of_point)))
