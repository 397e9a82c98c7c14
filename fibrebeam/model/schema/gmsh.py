"""Reading the outline of a section from the surface cells of a Gmsh mesh. Faults name the keys of `Meshed`."""

from __future__ import annotations

import contextlib
import functools
import io
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.units import quantity

# These are assumed.
SMALLEST_SECTION = 5.0  # mm across: a section outside these two was drawn in another unit
LARGEST_SECTION = 100_000.0
FLAT = 1e-6  # the most that a mesh may leave its plane, as a share of its size
GAP = 1e-4  # mm: surfaces that were meshed apart and come this close are one
DECIMALS = 7  # of a mm, to which corners are rounded, so that closing the gaps leaves no noise
CHORDS = 16  # that stand for a curved edge

# Corners and order of each kind of cell. Its nodes are the corners, and then those inside each edge in turn.
_CELLS = {
    "triangle": (3, 1),
    "triangle6": (3, 2),
    "triangle10": (3, 3),
    "triangle15": (3, 4),
    "quad": (4, 1),
    "quad8": (4, 2),
    "quad9": (4, 2),
    "quad16": (4, 3),
    "quad25": (4, 4),
}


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
    cells = np.concatenate([_polygons(points, kind, nodes) for kind, nodes in _cells_of(mesh, group)])
    closed = shapely.union_all(cells).buffer(GAP, join_style="mitre").buffer(-GAP, join_style="mitre")
    simplified = closed.simplify(GAP / 10)
    outline = shapely.transform(simplified, lambda corners: corners.round(DECIMALS) + 0.0)  # with no -0.0
    if outline.area <= 0 or not outline.is_valid:
        raise ModelError.at(("group",), "its cells enclose no area; check the mesh in Gmsh")
    return outline


@functools.lru_cache(maxsize=4)
def _read_mesh(file: FileVersion) -> Any:
    """meshio's general reader prints and exits on a bad file; its Gmsh reader only prints, and raises anything."""
    import meshio

    try:
        with contextlib.redirect_stderr(io.StringIO()) as printed, np.errstate(all="ignore"):
            mesh = meshio.gmsh.read(file.path)
        complaints = " ".join(printed.getvalue().split())
        if "not closed" in complaints or not np.isfinite(mesh.points).all():
            raise ValueError("the file is cut short")
        for block in mesh.cells:
            if block.data.size and (block.data.min() < 0 or block.data.max() >= len(mesh.points)):
                raise ValueError("a cell names a node that is not there")
    except Exception:
        raise ModelError.at(
            ("file",),
            f"'{file.path}' is not a whole Gmsh mesh; export it from Gmsh as .msh, version 2 or 4, "
            "with 'Save all elements' off",
        ) from None
    return mesh


def _upright_points(mesh: Any, unit: str) -> Array:
    """All points as (y, depth) in mm. Up is Gmsh's y in the x-y plane, and its z in the other two."""
    surfaces = [block for block in mesh.cells if block.dim == 2]
    if not surfaces or any(block.dim == 3 for block in mesh.cells):
        raise ModelError.at(("file",), "is no mesh of a section; mesh its surfaces in 2D, as physical groups")
    points = mesh.points * quantity(f"1 {unit}", "length")
    used = points[np.concatenate([block.data.ravel() for block in surfaces])]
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


def _cells_of(mesh: Any, group: str | int | None) -> list[tuple[str, Array]]:
    """Each block of a group's cells: their kind, and their nodes as (cell, node)."""
    tag_of = {name: int(tag) for name, (tag, dimension) in mesh.field_data.items() if dimension == 2}
    cell_tags = mesh.cell_data.get("gmsh:physical") or [np.zeros(len(block)) for block in mesh.cells]
    group_name = next((name for name, tag in tag_of.items() if group in (name, tag)), None)
    group_tag = tag_of.get(str(group), group if isinstance(group, int) else -1)
    blocks = []
    unnamed_tags = set()
    for index, block in enumerate(mesh.cells):
        if block.dim != 2:
            continue
        unnamed_tags |= {int(tag) for tag in np.unique(cell_tags[index]) if tag and tag not in tag_of.values()}
        if group is None:
            nodes = block.data
        elif group_name in mesh.cell_sets:  # version 4, where a surface may belong to several groups
            nodes = block.data[mesh.cell_sets[group_name][index].astype(int)]
        else:
            nodes = block.data[cell_tags[index] == group_tag]
        if len(nodes):
            blocks.append((block.type, nodes))
    if not blocks:
        known = [*tag_of, *map(str, sorted(unnamed_tags))]
        raise ModelError.at(("group",), f"the mesh has no physical surface {group!r}; {suggest(group, known)}")
    return blocks


def _polygons(points: Array, kind: str, cells: Array) -> Array:
    """A polygon for each cell. Edges of higher order follow the Lagrange polynomial through their nodes."""
    if kind not in _CELLS:
        raise ModelError.at(("file",), f"cells of the kind '{kind}' are not read; mesh with an order of 1 to 4")
    corners, order = _CELLS[kind]
    first_nodes = np.arange(corners)
    inner_nodes = corners + np.arange(corners * (order - 1)).reshape(corners, order - 1)
    last_nodes = np.roll(first_nodes, -1)
    nodes = points[cells[:, np.c_[first_nodes, inner_nodes, last_nodes]]]  # (cell, edge, node, 2)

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
