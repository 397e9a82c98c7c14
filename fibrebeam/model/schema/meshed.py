"""A shape from the surface cells of a Gmsh mesh."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from typing import Annotated

import numpy as np
import shapely
from pydantic import Field, PrivateAttr
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import one_of
from fibrebeam.model.schema.gmsh import LARGEST_MESH, FileVersion, read_outline
from fibrebeam.model.schema.shapes import Shape
from fibrebeam.units import Length

_outlines_in_use: ContextVar[Mapping[str, str] | None] = ContextVar("outlines", default=None)


@contextlib.contextmanager
def stored_outlines(outlines: Mapping[str, str]) -> Iterator[None]:
    """Inside the block, shapes take the outlines that `Meshed.stored` gave, and read no file."""
    token = _outlines_in_use.set(outlines)
    try:
        yield
    finally:
        _outlines_in_use.reset(token)


class Meshed(Shape):
    """A physical `group` of a Gmsh file, by name or number; without one, all its surfaces.

    The mesh is drawn upright, in `unit`. The whole of it is centred, with its highest point at the depth `top`, so
    that its groups keep their places to each other.
    """

    file: Annotated[str, Field(min_length=1)]
    group: str | int | None = None
    unit: Annotated[str, one_of("unit of length", "mm", "cm", "m", "in", "ft")] = "mm"
    top: Length = 0.0

    _outline: BaseGeometry = PrivateAttr()

    def _check(self) -> None:
        """Read the outline, and keep it."""
        stored = _outlines_in_use.get()
        if stored is not None:
            self._outline = shapely.from_wkb(stored[self._key])
            return
        outline = read_outline(self._file_version(), self.group, self.unit)
        self._outline = shapely.transform(outline, lambda points: points + np.array([0.0, self.top]))

    def _file_version(self) -> FileVersion:
        """Raises ModelError if the file is not there, or too large."""
        try:
            status = os.stat(self.file)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise ModelError.at(("file",), f"'{self.file}' cannot be read ({cause}); check the path") from None
        if not os.path.isfile(self.file) or status.st_size > LARGEST_MESH:
            raise ModelError.at(
                ("file",),
                f"'{self.file}' is not a file of at most {LARGEST_MESH / 1e6:g} MB; only the outline is used, "
                "so a coarse mesh serves",
            )
        return FileVersion(path=os.path.abspath(self.file), changed=status.st_mtime_ns, size=status.st_size)

    @property
    def _key(self) -> str:
        return f"{self.file}|{self.group}|{self.unit}|{self.top!r}"

    def stored(self) -> dict[str, str]:
        """The outline, for a saved result that must open without the mesh file."""
        return {self._key: shapely.to_wkb(self._outline, hex=True)}

    def outline(self) -> BaseGeometry:
        """The union of the group's cells."""
        return self._outline
