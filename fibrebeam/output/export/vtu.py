"""The member as a deformed solid for ParaView: a VTU file for each stage, and a PVD file that orders them in time.

The axes are x along the member, y across it, and z = -depth upward, in mm.
"""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.arrays import Array
from fibrebeam.common.files import PathLike, whole_file
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.model import member_of
from fibrebeam.output.bar_places import bar_places
from fibrebeam.output.destinations import file_set, vtu_files
from fibrebeam.output.edge_matched import profile
from fibrebeam.results import PartResult, Result, StageResult
from fibrebeam.results.writer import named_files

SLICES = 16  # through the depth of a part, beside those that its corners ask for
SAME_DAY = 0.001  # days between stages that share a day, as a time series needs distinct times
_LEAST_SLICE = 0.1  # of an even slice: a level nearer than this to a corner is left out; tuned
_SAME_DEPTH = 1e-6  # mm
_POINT_DECIMALS = 7  # of a mm: corners that agree to this are one point
_UNIT_SQUARE = np.array([[-0.5, 0.5], [0.5, 0.5], [0.5, -0.5], [-0.5, -0.5]])

PointData = dict[str, Array]  # the coordinates under "points", and each field, with a row for each point


class _Face(NamedTuple):
    """The cross-section of one part or tendon, as quadrilaterals."""

    points: Array  # (point, y and depth)
    quads: Array  # (quadrilateral, 4): indices into the points


def write_vtu(result: Result, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> list[Path]:
    """Write the deformed member for ParaView, as a VTU file for each stage and their PVD index: all, or none.

    The solid is made of hexahedra, in mm, with x along the member, y across it and z = -depth. Its points have
    "displacement", "deflection" and "crack_width" in mm, "stress" in MPa, "strain" and "cracked"; its cells, "part".

    Parameters
    ----------
    result : Result
        What `fibrebeam.run` or `fibrebeam.load_result` gave.
    path : str or path
        A folder, which is made if need be. Or the name of the index (.pvd) or of the last stage (.vtu), with the
        other files beside it.
    inputs : iterable of str or path
        Files that must not be overwritten, beside those that the model names.

    Returns
    -------
    list of Path
        The files of the stages, and last the index.

    Raises
    ------
    ModelError
        If a file cannot be written, or is an input.
    """
    files = vtu_files(path, len(result.stages))
    index = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    series = ElementTree.SubElement(index, "Collection")
    time = -np.inf
    with file_set(path, files, [*inputs, *named_files(result.model)]):
        for stage, solid, file in zip(result.stages, _solids(result), files, strict=False):
            with whole_file(file) as scratch:
                solid.write(scratch, file_format="vtu")
            time = max(stage.day, time + SAME_DAY)
            ElementTree.SubElement(series, "DataSet", timestep=f"{time:.12g}", part="0", file=file.name)
        ElementTree.indent(index)
        with whole_file(files[-1]) as scratch:
            ElementTree.ElementTree(index).write(scratch, encoding="utf-8", xml_declaration=True)
    return files


def _solids(result: Result) -> Iterator[Any]:
    """A meshio mesh for each stage. An `owner` is the index of a part, or after the parts, of a tendon."""
    import meshio

    member = member_of(result.model)
    face_of = functools.cache(functools.partial(_face, member))
    for stage in result.stages:
        planes: list[PointData] = []
        cells = []
        part_numbers = []
        for owner, entry in enumerate(member.owners):
            if entry.name not in stage.parts:
                continue
            first_point = sum(len(plane["points"]) for plane in planes)
            part_planes, hexahedra = _extrude(member, stage, owner, face_of)
            planes += part_planes
            cells += [first_point + block for block in hexahedra]
            part_numbers += [np.full(len(block), owner + 1, dtype=np.int32) for block in hexahedra]
        fields = {name: np.concatenate([plane[name] for plane in planes]) for name in planes[0]}
        points = fields.pop("points")
        yield meshio.Mesh(
            points,
            [("hexahedron", np.vstack(cells))],
            point_data=fields,
            cell_data={"part": [np.concatenate(part_numbers)]},
        )


def _extrude(
    member: Member, stage: StageResult, owner: int, face_of: Callable[[CrossSection | None, int], _Face]
) -> tuple[list[PointData], list[Array]]:
    """A part's planes of points along x, and the hexahedra (cell, 8) from each station to the next."""
    part = stage.parts[member.owners[owner].name]
    slip_in = functools.cache(functools.partial(_slip, member, stage, owner))
    has_length = np.diff(stage.x) > 0
    is_present = np.isfinite(part.area[:-1] + part.area[1:])
    planes = []
    hexahedra = []
    point_count = 0
    last_plane = None
    for left in np.flatnonzero(has_length & is_present).tolist():
        right = left + 1
        section = None if part.kind == "tendon" else member.section_at(stage.x[left : right + 1].mean())
        face = face_of(section, owner)
        shares_left_plane = last_plane == (left, section)
        for station in [right] if shares_left_plane else [left, right]:
            planes.append(_plane(member, stage, part, station, face.points, slip_in(section)[station]))
            point_count += len(face.points)
        right_corners = face.quads + point_count - len(face.points)
        left_corners = right_corners - len(face.points)
        hexahedra.append(np.hstack([left_corners, right_corners]))
        last_plane = (right, section)
    return planes, hexahedra


def _face(member: Member, section: CrossSection | None, owner: int) -> _Face:
    """The face of a part, or with no section, of a tendon. Bars and tendons are squares of their area at depth 0."""
    parts = member.model.parts
    if section is None:
        tendon = member.model.tendons[owner - len(parts)]
        pieces = [_UNIT_SQUARE[None] * np.sqrt(tendon.area)]
    else:
        outer = member.layers.outer  # the width of a flange that carries no axial force
        pieces = [_trapezia(solid.shape) for solid in section.solids if solid.part == owner and solid.layer != outer]
        bars = parts[owner].bars
        for bar_layer in section.bars:
            if bars and bar_layer.part == owner and bar_layer.layer != outer:
                across, _ = bar_places(section, bar_layer, bars)
                side = np.sqrt(bar_layer.area / len(across))
                centres = np.c_[across, 0 * across]
                pieces.append(_UNIT_SQUARE * side + centres[:, None])
    corners = np.concatenate(pieces).reshape(-1, 2).round(_POINT_DECIMALS) + 0.0  # never -0.0
    points, point_of_corner = np.unique(corners, axis=0, return_inverse=True)
    return _Face(points=points, quads=point_of_corner.reshape(-1, 4))


def _trapezia(shape: BaseGeometry) -> Array:
    """The shape in level slices: (piece, corner, y and depth), from the lower left and anticlockwise."""
    edges = edges_of(shape)
    _, start_depth, _, end_depth = edges.T
    corner_levels = np.unique(start_depth)
    even_levels = np.linspace(start_depth.min(), start_depth.max(), SLICES + 1)
    to_nearest_corner = np.abs(even_levels[:, None] - corner_levels).min(axis=1)
    is_clear = to_nearest_corner > _LEAST_SLICE * (even_levels[1] - even_levels[0])
    pieces = []
    for top, bottom in itertools.pairwise(np.union1d(corner_levels, even_levels[is_clear])):
        if bottom - top <= _SAME_DEPTH:
            continue
        middle = (top + bottom) / 2
        crossing = edges[(start_depth < middle) != (end_depth < middle)]
        upper = _y_at(top, crossing)
        lower = _y_at(bottom, crossing)
        for left, right in np.argsort(upper + lower).reshape(-1, 2):  # each pair of edges bounds solid material
            pieces.append([(lower[left], bottom), (lower[right], bottom), (upper[right], top), (upper[left], top)])
    return np.array(pieces)


def _y_at(depth: float, edges: Array) -> Array:
    """Where edges that are not level pass a depth."""
    start_y, start_depth, end_y, end_depth = edges.T
    return start_y + (end_y - start_y) * (depth - start_depth) / (end_depth - start_depth)


def _slip(member: Member, stage: StageResult, owner: int, section: CrossSection | None) -> Array:
    """How far a part has slid on the rest. Bars that do not slide themselves go with the part that they lie in."""
    hosts = [bar.host.part for bar in section.bars if bar.part == owner and bar.host] if section else []
    names = {member.owners[index].name for index in (owner, *hosts)}
    # Joints that let the same parts slide have one slip between them, each where it is present.
    slips_of: dict[frozenset[str], list[Array]] = defaultdict(list)
    for joint in member.model.joints:
        if names & set(joint.sliding):
            slips = slips_of[frozenset(joint.sliding)]
            if joint.name in stage.joints:
                slips.append(stage.joints[joint.name].slip)
    return sum((np.nan_to_num(np.fmax.reduce(slips)) for slips in slips_of.values() if slips), np.zeros_like(stage.x))


def _plane(
    member: Member, stage: StageResult, part: PartResult, station: int, face_points: Array, slip: float
) -> PointData:
    """Where the points of a face are at a station, and the values there."""
    fibre_depth, strain, stress = profile(part, station)
    y, face_depth = face_points.T
    depth = face_depth + (fibre_depth[0] if part.kind in ("bars", "tendon") else 0)
    ones = np.ones(len(face_points))
    along_x = slip - (depth - member.axis) * stage.rotation[station]
    displacement = np.c_[along_x, 0 * ones, -stage.deflection[station] * ones]
    cracked = np.interp(depth, fibre_depth, _cracked_fibres(part, station, stress)) > 0.5
    return {
        "points": np.c_[stage.x[station] * ones, y, -depth] + displacement,
        "displacement": displacement,
        "deflection": stage.deflection[station] * ones,
        "stress": np.interp(depth, fibre_depth, stress),
        "strain": np.interp(depth, fibre_depth, strain),
        "cracked": cracked.astype(np.uint8),
        "crack_width": np.where(cracked, stage.crack_width[station], 0.0),
    }


def _cracked_fibres(part: PartResult, station: int, stress: Array) -> Array:
    """The fibres that a crack has reached: from a cracked face to where the part is compressed."""
    uncompressed = stress >= 0
    from_top = np.logical_and.accumulate(uncompressed)
    from_bottom = np.logical_and.accumulate(uncompressed[::-1])[::-1]
    return (from_top & part.top_cracked[station]) | (from_bottom & part.bottom_cracked[station])
