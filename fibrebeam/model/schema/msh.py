"""Gmsh's MSH files of versions 2, 4.0 and 4.1, as text or binary: their nodes, surface cells and physical surfaces.

meshio does not serve here. It keeps only one physical group of a surface, loses a reversed surface, and fails on
version 4.0, incomplete cells and parametric nodes.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import decoded

SURFACE = 2  # the dimension


class CellKind(NamedTuple):
    """The nodes of a cell are its corners, then order - 1 inside each edge in turn, and then any inside the cell."""

    corners: int
    order: int
    nodes: int


# Gmsh's numbers for the kinds of cell of order 1 to 10. An incomplete cell has no nodes inside.
_POINT = 15
_LINES = (1, 8, 26, 27, 28, 62, 63, 64, 65, 66)
_TRIANGLES = (2, 9, 21, 23, 25, 42, 43, 44, 45, 46)
_QUADRILATERALS = (3, 10, 36, 37, 38, 47, 48, 49, 50, 51)
_INCOMPLETE_TRIANGLES = (2, 9, 20, 22, 24, 52, 53, 54, 55, 56)
_INCOMPLETE_QUADRILATERALS = (3, 16, 39, 40, 41, 57, 58, 59, 60, 61)
_KINDS = {
    _POINT: CellKind(1, 0, 1),
    **{code: CellKind(2, order, order + 1) for order, code in enumerate(_LINES, 1)},
    **{code: CellKind(3, order, (order + 1) * (order + 2) // 2) for order, code in enumerate(_TRIANGLES, 1)},
    **{code: CellKind(4, order, (order + 1) ** 2) for order, code in enumerate(_QUADRILATERALS, 1)},
    **{code: CellKind(3, order, 3 * order) for order, code in enumerate(_INCOMPLETE_TRIANGLES, 1)},
    **{code: CellKind(4, order, 4 * order) for order, code in enumerate(_INCOMPLETE_QUADRILATERALS, 1)},
}

_FORMAT = re.compile(rb"\$MeshFormat\s+(\d+(?:\.\d+)?)[ \t]+([01])[ \t]+([48])[ \t\r]*\n")
_SECTION = re.compile(rb"\$(\w+)[ \t\r]*\n")
_PHYSICAL_SURFACE = re.compile(r'^[ \t]*2[ \t]+-?(\d+)[ \t]+"(.*)"', re.MULTILINE)
_EXPORT = "export it from Gmsh as .msh, version 2 or 4"
_NO_SECTION = "is no mesh of a section; mesh its surfaces in 2D, as physical groups"


class Block(NamedTuple):
    """Cells of one kind that belong to the same physical groups. `nodes` is (cell, node)."""

    kind: CellKind
    groups: frozenset[int]
    nodes: Array


class Mesh(NamedTuple):
    """The points as (point, 3), the surface cells by the indices of their points, and the names of the groups."""

    points: Array
    blocks: list[Block]
    names: dict[int, str]


class _Format(NamedTuple):
    version: float
    is_binary: bool
    size_bytes: int  # of a count in version 4
    byte_order: str  # "<" or ">"


class _Numbers:
    """The numbers of one section, taken in turn. Raises ValueError if they run out."""

    def __init__(self, content: bytes, form: _Format) -> None:
        self.form = form
        self._content = content
        self._values = np.array([] if form.is_binary else content.split(), dtype=float)
        self._position = 0

    def rows(self, count: int, *layout: tuple[str, int]) -> Array:
        """(count, column) as floats. The layout gives the C type of the columns, as in ("int", 1), ("double", 3)."""
        start = self._position
        if count < 0:
            raise ValueError("a count is negative")
        if not self.form.is_binary:
            width = sum(repeat for _, repeat in layout)
            self._position += count * width
            return self._values[start : self._position].reshape(count, width)
        codes = {"int": "i4", "size": f"u{self.form.size_bytes}", "double": "f8"}
        row = np.dtype([("", self.form.byte_order + codes[c_type], (repeat,)) for c_type, repeat in layout])
        self._position += count * row.itemsize
        table = np.frombuffer(self._content, row, count, start)
        return np.hstack([table[name] for name in row.names or ()], dtype=float)

    def whole(self, c_type: str, count: int) -> list[int]:
        """So many whole numbers."""
        return [int(value) for value in self.rows(count, (c_type, 1)).ravel().tolist()]

    def counted(self) -> list[int]:
        """A list of tags that follows its length."""
        return self.whole("int", *self.whole("size", 1))

    def count_as_text(self) -> int:
        """The first number of a section of version 2, which is a line of text even in a binary file."""
        if not self.form.is_binary:
            return self.whole("int", 1)[0]
        self._position = self._content.index(b"\n") + 1
        return int(self._content[: self._position])

    def require_end(self) -> None:
        """Numbers that are left over show that a count was wrong."""
        left = self._content[self._position :].strip() if self.form.is_binary else self._values[self._position :]
        if len(left):
            raise ValueError("a section holds more than it counts")


def read_msh(data: bytes, source: str) -> Mesh:
    """The mesh in the bytes of the file `source`. Raises ModelError at the key `file`."""
    try:
        header = _FORMAT.search(data)
        if not (header and header[2] == b"1"):  # a text, perhaps saved again by an editor
            data = decoded(data, source).encode()
        return _mesh(data, _format(data, source))
    except (ValueError, KeyError, OverflowError, TypeError) as error:
        if isinstance(error, ModelError) and not error.source:
            raise
        raise ModelError.at(("file",), f"'{source}' is not a whole Gmsh mesh; {_EXPORT}") from None


def _format(data: bytes, source: str) -> _Format:
    """A binary file shows its byte order by the number 1 after its header."""
    header = _FORMAT.search(data)
    if header is None and not data.startswith(b"$NOD"):
        raise ValueError("there is no header")
    version = float(header[1]) if header else 1
    if header is None or not (2 <= version < 3 or version in (4, 4.1)):
        raise ModelError.at(("file",), f"'{source}' is a mesh of version {version:g}; {_EXPORT}")
    byte_order = ">" if data.startswith(b"\0\0\0\1", header.end()) else "<"
    return _Format(version, is_binary=header[2] == b"1", size_bytes=int(header[3]), byte_order=byte_order)


def _sections(data: bytes) -> Iterator[tuple[str, bytes]]:
    """The name of each section, and what stands between $Name and $EndName."""
    position = 0
    while heading := _SECTION.search(data, position):
        closing = b"$End" + heading[1]
        end = data.index(closing, heading.end())
        yield heading[1].decode(), data[heading.end() : end]
        position = end + len(closing)


def _mesh(data: bytes, form: _Format) -> Mesh:
    """Sections that say nothing of the outline are passed over."""
    names: dict[int, str] = {}
    groups_of: dict[int, frozenset[int]] = {}  # by the tag of the surface
    nodes: list[Array] = []
    blocks: list[Block] = []
    for section, content in _sections(data):
        if section == "PhysicalNames":
            text = unicodedata.normalize("NFC", decoded(content, section))
            names |= {int(tag): name for tag, name in _PHYSICAL_SURFACE.findall(text)}
        elif section in ("Entities", "PartitionedEntities"):
            groups_of |= _surface_groups(_Numbers(content, form), partitioned=section != "Entities")
        elif section in ("Nodes", "ParametricNodes"):
            numbers = _Numbers(content, form)
            nodes += _nodes_4(numbers) if form.version >= 4 else _nodes_2(numbers, parametric=section != "Nodes")
            numbers.require_end()
        elif section == "Elements":
            numbers = _Numbers(content, form)
            blocks += _cells_4(numbers, groups_of) if form.version >= 4 else _cells_2(numbers)
            numbers.require_end()
    if not nodes or not blocks:
        raise ValueError("the file ends before its cells")
    surfaces = [block for block in blocks if block.kind.corners > 2 and len(block.nodes)]
    if not surfaces:
        raise ModelError.at(("file",), _NO_SECTION)
    return _indexed(np.concatenate(nodes), surfaces, names)


def _indexed(nodes: Array, blocks: list[Block], names: dict[int, str]) -> Mesh:
    """The mesh with indices in place of the tags of its nodes. A row of `nodes` is a tag, x, y and z."""
    nodes = nodes[nodes[:, 0].argsort()]
    tags = nodes[:, 0]
    named = np.concatenate([block.nodes.ravel() for block in blocks])
    if not (np.isfinite(nodes).all() and np.diff(tags).all() and np.isin(named, tags).all()):
        raise ValueError("a node is missing, or is there twice")
    return Mesh(nodes[:, 1:], [block._replace(nodes=np.searchsorted(tags, block.nodes)) for block in blocks], names)


def _kind(code: int) -> CellKind:
    """All kinds that are not listed are solids."""
    if code not in _KINDS:
        raise ModelError.at(("file",), _NO_SECTION)
    return _KINDS[code]


def _groups(tags: list[int]) -> frozenset[int]:
    """A negative tag only says that the surface is reversed in its group, and 0 that it has none."""
    return frozenset(abs(tag) for tag in tags if tag)


# Version 2


def _nodes_2(numbers: _Numbers, *, parametric: bool) -> Iterator[Array]:
    """A parametric node goes on with the dimension and tag of its entity, and its place on that curve or surface."""
    count = numbers.count_as_text()
    if not parametric:
        yield numbers.rows(count, ("int", 1), ("double", 3))
        return
    for _ in range(count):
        yield numbers.rows(1, ("int", 1), ("double", 3))
        dimension, _ = numbers.whole("int", 2)
        numbers.rows(dimension if dimension <= SURFACE else 0, ("double", 1))


def _cells_2(numbers: _Numbers) -> Iterator[Block]:
    """A cell's first tag is its group. One that belongs to several groups is there once for each."""
    left = numbers.count_as_text()
    cells = defaultdict(list)
    while left > 0:
        if numbers.form.is_binary:
            code, count, tag_count = numbers.whole("int", 3)
            rows = numbers.rows(count, ("int", 1 + tag_count + _kind(code).nodes))[:, 1:]
        else:
            _, code, tag_count = numbers.whole("int", 3)
            rows = numbers.rows(1, ("int", tag_count + _kind(code).nodes))
        for row in rows.tolist():
            cells[code, int(row[0]) if tag_count else 0].append(row[tag_count:])
        left -= len(rows)
    for (code, group), nodes in cells.items():
        yield Block(_kind(code), _groups([group]), np.array(nodes))


# Version 4


def _surface_groups(numbers: _Numbers, *, partitioned: bool) -> dict[int, frozenset[int]]:
    """The physical groups of each surface. The points and curves before them are read only to get past them."""
    if partitioned:
        _, ghost_count = numbers.whole("size", 2)
        numbers.rows(ghost_count, ("int", 2))
    groups_of = {}
    for dimension, count in enumerate(numbers.whole("size", 4)[: SURFACE + 1]):
        for _ in range(count):
            [tag] = numbers.whole("int", 1)
            if partitioned:
                numbers.whole("int", 2)  # the entity that it was cut from
                numbers.counted()  # its partitions
            has_box = dimension > 0 or numbers.form.version == 4
            numbers.rows(1, ("double", 6 if has_box else 3))
            groups = _groups(numbers.counted())
            if dimension > 0:
                numbers.counted()  # its boundary
            if dimension == SURFACE:
                groups_of[tag] = groups
    return groups_of


def _block_heads(numbers: _Numbers) -> Iterator[tuple[int, int, int, int]]:
    """Of each block of nodes or cells: the dimension and tag of its entity, its flag or kind, and its length."""
    is_first_edition = numbers.form.version == 4
    block_count, *_ = numbers.whole("size", 2 if is_first_edition else 4)
    for _ in range(block_count):
        dimension, tag, code = numbers.whole("int", 3)
        if is_first_edition:
            dimension, tag = tag, dimension
        [count] = numbers.whole("size", 1)
        yield dimension, tag, code, count


def _nodes_4(numbers: _Numbers) -> Iterator[Array]:
    """Version 4.1 lists a block's tags before its coordinates."""
    for dimension, _, is_parametric, count in _block_heads(numbers):
        coordinates = ("double", 3 + (dimension if is_parametric else 0))
        if numbers.form.version == 4:
            nodes = numbers.rows(count, ("int", 1), coordinates)
        else:
            nodes = np.hstack([numbers.rows(count, ("size", 1)), numbers.rows(count, coordinates)])
        yield nodes[:, :4]


def _cells_4(numbers: _Numbers, groups_of: dict[int, frozenset[int]]) -> Iterator[Block]:
    """Each cell is its own tag, and then those of its nodes."""
    c_type = "int" if numbers.form.version == 4 else "size"
    for _, surface, code, count in _block_heads(numbers):
        kind = _kind(code)
        cells = numbers.rows(count, (c_type, 1 + kind.nodes))
        yield Block(kind, groups_of.get(surface, frozenset()), cells[:, 1:])
