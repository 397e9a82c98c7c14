"""The shapes of parts, as outlines in (y, depth), centred on y = 0. All sizes are in mm.

To add a shape, derive a class from `Shape` here, and give it a key in `entries.Part`. The docstring of a shape is its
description in the JSON schema.
"""

from __future__ import annotations

import csv
import functools
import re
import typing
from pathlib import Path
from typing import Annotated

import numpy as np
import shapely
from pydantic import Field
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.reading import one_of
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.schema.entry import Distance, Entry, Share
from fibrebeam.model.schema.outlines import disc, fillet, mirrored, rectangle
from fibrebeam.units import POSITIVE, Area, Length, Positive, Size

Ring = Annotated[tuple[tuple[Length, Length], ...], Field(min_length=3, max_length=5000)]

SLIVER = 1e-6  # mm: the least room that walls must leave between them
CORE_CLEARANCE = 1.01  # the least room for a core, in diameters; its polygon is a little wider than the circle
STRAND_FILL = 7 / 9  # of its circle: seven wires, each of a third of the diameter


class Shape(Entry):
    """The solid shape of a part. Its fields are its keys in the model file.

    A shape gives `outline`, and in `_check` refuses sizes that do not fit together. It should have the key `top`, the
    depth of its highest point, by which studies move it.
    """

    def outline(self) -> BaseGeometry:
        """The area that carries load, as one or more polygons."""
        raise NotImplementedError

    def void(self) -> BaseGeometry | None:
        """A space that the shape keeps free of concrete."""
        return None

    def extra_area(self) -> float:
        """Material that weighs but does not carry, as an area of section in mm2."""
        return 0.0

    def main_sizes(self) -> dict[str, float]:
        """The values of the keys whose type is `Size`, which are searched for a mistaken unit."""
        fields = vars(self)
        return {key: fields[key] for key in _size_keys(type(self)) if fields.get(key)}


@functools.cache
def _size_keys(shape: type) -> list[str]:
    hints = typing.get_type_hints(shape, include_extras=True)
    return [key for key, hint in hints.items() if hint in (Size, Size | None)]


def _require_fit(key: str, size: float, *, room: float, of: str) -> None:
    """Refuse a key whose size is more than the room for it."""
    if size > room + SLIVER / 2:  # so that rounding refuses no exact fit
        raise ModelError.at((key,), f"{size:g} mm does not fit in the {of} of {room:g} mm; check both")


class Rectangle(Shape):
    """A solid rectangle, with its upper edge at the depth `top`."""

    width: Size
    height: Size
    top: Length = 0.0

    def outline(self) -> BaseGeometry:
        """Its four corners."""
        return rectangle(width=self.width, height=self.height, top=self.top)


class Tee(Shape):
    """A web under a flange. `width` and `height` are overall; `web` and `flange` are thicknesses."""

    width: Size
    height: Size
    web: Size
    flange: Size
    top: Length = 0.0

    def _check(self) -> None:
        _require_fit("web", self.web, room=self.width, of="width")
        _require_fit("flange", self.flange, room=self.height, of="height")

    def outline(self) -> BaseGeometry:
        """The flange and the web as one."""
        flange = rectangle(width=self.width, height=self.flange, top=self.top)
        web = rectangle(width=self.web, height=self.height, top=self.top)
        return flange.union(web)


class ISection(Shape):
    """`bottom_width` and `bottom_flange` make it asymmetric; `radius` is that of the roots."""

    width: Size
    height: Size
    web: Size
    flange: Size
    top: Length = 0.0
    bottom_width: Size | None = None
    bottom_flange: Size | None = None
    radius: Distance = 0.0

    def _check(self) -> None:
        narrower_flange = min(self.width, self.bottom_width or self.width)
        both_flanges = self.flange + (self.bottom_flange or self.flange)
        _require_fit("web", self.web + 2 * self.radius, room=narrower_flange, of="width")
        _require_fit("flange", both_flanges + 2 * self.radius, room=self.height - SLIVER, of="height")

    def outline(self) -> BaseGeometry:
        """Two flanges and a web, with four rounded roots."""
        bottom = self.top + self.height
        bottom_width = self.bottom_width or self.width
        web_top = self.top + self.flange
        web_bottom = bottom - (self.bottom_flange or self.flange)
        upper_root = fillet((self.web / 2, web_top), self.radius, right=True, below=True)
        lower_root = fillet((self.web / 2, web_bottom), self.radius, right=True, below=False)
        upper_tip = [(self.width / 2, self.top), (self.width / 2, web_top)]
        lower_tip = [(bottom_width / 2, web_bottom), (bottom_width / 2, bottom)]
        return mirrored([*upper_tip, *upper_root, *reversed(lower_root), *lower_tip])


class Circle(Shape):
    """A disc, or a tube if `wall` is given."""

    diameter: Size
    wall: Size | None = None
    top: Length = 0.0

    def _check(self) -> None:
        _require_fit("wall", self.wall or 0, room=self.diameter / 2 - SLIVER, of="radius")

    def outline(self) -> BaseGeometry:
        """A polygon of the same area."""
        centre = self.top + self.diameter / 2
        whole = disc(diameter=self.diameter, depth=centre)
        if not self.wall:
            return whole
        return whole.difference(disc(diameter=self.diameter - 2 * self.wall, depth=centre))


class Polygon(Shape):
    """Any outline, by the (y, depth) of its corners in order, less its `holes`."""

    points: Ring
    holes: Annotated[tuple[Ring, ...], Field(max_length=200)] = ()

    def _check(self) -> None:
        outline = self.outline()
        if not outline.is_valid or outline.area <= 0:
            raise ModelError(
                f"is not a simple polygon ({shapely.is_valid_reason(outline)}); list the points "
                "in order around the outline, with each hole wholly inside it"
            )

    def outline(self) -> BaseGeometry:
        """As typed: it is not centred."""
        return shapely.Polygon(self.points, self.holes)


class Plate(Entry):
    """A plate welded under a section."""

    width: Size
    thickness: Size


def _with_plate(outline: BaseGeometry, plate: Plate | None) -> BaseGeometry:
    if plate is None:
        return outline
    *_, bottom = outline.bounds
    return outline.union(rectangle(width=plate.width, height=plate.thickness, top=bottom))


class Hat(Shape):
    """Two webs and a top flange, `height` in all, on a wider `plate`. Concrete fills it unless `filled` is false."""

    width: Size
    height: Size
    web: Size
    flange: Size
    plate: Plate | None = None
    top: Length = 0.0
    radius: Distance = 0.0
    filled: bool = True

    def _check(self) -> None:
        _require_fit("web", 2 * (self.web + self.radius), room=self.width - SLIVER, of="width")
        _require_fit("flange", self.flange + self.radius, room=self.height - SLIVER, of="height")
        if self.plate and self.plate.width <= self.width - 2 * self.web + SLIVER:
            raise ModelError.at(("plate", "width"), f"does not reach the webs, {self.width:g} mm apart; widen it")

    def _inside(self) -> BaseGeometry:
        inner_face = self.width / 2 - self.web
        root = fillet((inner_face, self.top + self.flange), self.radius, right=False, below=True)
        return mirrored([*root, (inner_face, self.top + self.height)])

    def outline(self) -> BaseGeometry:
        """The webs, the flange and the plate."""
        outside = rectangle(width=self.width, height=self.height, top=self.top)
        return _with_plate(outside.difference(self._inside()), self.plate)

    def void(self) -> BaseGeometry | None:
        """The space between the webs, unless it is filled."""
        return None if self.filled else self._inside()


class Box(Shape):
    """A rectangular hollow section, empty unless `filled`; a part of concrete then supplies the filling."""

    width: Size
    height: Size
    web: Size
    flange: Size
    plate: Plate | None = None
    top: Length = 0.0
    filled: bool = False

    def _check(self) -> None:
        _require_fit("web", 2 * self.web, room=self.width - SLIVER, of="width")
        _require_fit("flange", 2 * self.flange, room=self.height - SLIVER, of="height")

    def _inside(self) -> BaseGeometry:
        return rectangle(
            width=self.width - 2 * self.web, height=self.height - 2 * self.flange, top=self.top + self.flange
        )

    def outline(self) -> BaseGeometry:
        """The four walls and the plate."""
        outside = rectangle(width=self.width, height=self.height, top=self.top)
        return _with_plate(outside.difference(self._inside()), self.plate)

    def void(self) -> BaseGeometry | None:
        """The space within the walls, unless it is filled."""
        return None if self.filled else self._inside()


@functools.cache
def _rolled_sections() -> dict[str, dict[str, float]]:
    """The height, width, web, flange and radius of each rolled section, by a name like "HEA200"."""
    _source, *lines = Path(__file__).with_name("rolled_sections.csv").read_text(encoding="utf-8").splitlines()
    sections = {}
    for row in csv.DictReader(lines):
        name = row.pop("name")
        sections[name] = {key: float(size) for key, size in row.items()}
    return sections


class Rolled(Shape):
    """An IPE, HEA, HEB or HEM by name. A UPE channel lies toes down, as in a hat section."""

    name: str
    plate: Plate | None = None
    top: Length = 0.0
    filled: bool = True

    @property
    def _listed_name(self) -> str:
        """The name as the table spells it: "HE 200 A" is "HEA200"."""
        compact = re.sub(r"[\s-]", "", self.name.upper())
        return re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", compact)

    def _check(self) -> None:
        if self._listed_name not in _rolled_sections():
            cure = suggest(self._listed_name, _rolled_sections())
            raise ModelError.at(("name",), f"'{self.name}' is not a known rolled section; {cure}")
        if not self.filled and self.void() is None:
            raise ModelError.at(("filled",), "only a channel encloses a space that can stay hollow; remove this key")

    def _shape(self) -> ISection | Hat:
        """An I-section without the plate, or a channel that is turned into a hat with it."""
        sizes = _rolled_sections()[self._listed_name]
        if not self._listed_name.startswith("UPE"):
            return ISection(**sizes, top=self.top)
        return Hat(
            width=sizes["height"],
            height=sizes["width"],
            web=sizes["flange"],
            flange=sizes["web"],
            radius=sizes["radius"],
            plate=self.plate,
            top=self.top,
            filled=self.filled,
        )

    def outline(self) -> BaseGeometry:
        """The section with its roots, and the plate."""
        shape = self._shape()
        return _with_plate(shape.outline(), self.plate) if isinstance(shape, ISection) else shape.outline()

    def void(self) -> BaseGeometry | None:
        """The inside of a channel that is not filled."""
        return self._shape().void()


class RibbedSlab(Shape):
    """A slab on deep decking or hollow-core units that span across the member.

    Along the member only the solid `topping` and the `infill` around the beam carry. Below the topping, the share
    `solid` of the rest is ribs or units, which only weigh.
    """

    width: Size
    height: Size
    topping: Size
    infill: Distance
    solid: Share
    top: Length = 0.0

    def _check(self) -> None:
        _require_fit("infill", self.infill, room=self.width, of="width")
        _require_fit("topping", self.topping, room=self.height, of="height")

    def outline(self) -> BaseGeometry:
        """The topping and the infill."""
        topping = rectangle(width=self.width, height=self.topping, top=self.top)
        if not self.infill:
            return topping
        return topping.union(rectangle(width=self.infill, height=self.height, top=self.top))

    def extra_area(self) -> float:
        """The mean area of the ribs, in mm2."""
        return self.solid * (self.width - self.infill) * (self.height - self.topping)


class HollowCore(Shape):
    """A unit that spans along the member, with round cores evenly spaced at mid-depth."""

    width: Size
    height: Size
    cores: Annotated[int, Field(ge=1, le=100)]
    diameter: Size
    top: Length = 0.0

    def _check(self) -> None:
        room = min(self.height, self.width / self.cores)
        _require_fit("diameter", CORE_CLEARANCE * self.diameter, room=room, of="room for a core")

    def outline(self) -> BaseGeometry:
        """A rectangle with a hole for each core."""
        centres = (np.arange(self.cores) + 0.5) * self.width / self.cores - self.width / 2
        middle = self.top + self.height / 2
        cores = [disc(diameter=self.diameter, depth=middle, y=y).exterior for y in centres]
        outside = rectangle(width=self.width, height=self.height, top=self.top)
        return shapely.Polygon(outside.exterior, cores)


class Bars(Entry):
    """A layer of bars. `external` admits bars that lie outside every other part.

    Seven-wire strands have `surface = "strand"`: their steel is 7/9 of the circle of their nominal diameter.
    """

    depth: Length
    area: Annotated[Area, POSITIVE] | None = None
    diameter: Size | None = None
    count: Positive | None = None
    spacing: Size | None = None
    surface: Annotated[str, one_of("surface", "ribbed", "plain", "strand")] = "ribbed"
    external: bool = False

    def _check(self) -> None:
        amount = self._one_of(("area", "count", "spacing"), "amount of steel")
        if amount != "area" and self.diameter is None:
            raise ModelError.at(("diameter",), f"this key is missing; bars given by {amount} need it")
        if self.spacing is not None and exceeds(self.diameter or 0, self.spacing):
            raise ModelError.at(("spacing",), f"{self.spacing:g} mm is less than the bars' diameter; check its unit")

    @property
    def _area_of_one(self) -> float:
        fill = STRAND_FILL if self.surface == "strand" else 1
        return np.pi / 4 * (self.diameter or 0) ** 2 * fill

    def area_in(self, width: float) -> float:
        """The bars' area in mm2, where the concrete has this width. Only that of spaced bars depends on it."""
        if self.area is not None:
            return self.area
        count = self.count or width / (self.spacing or np.inf)
        return self._area_of_one * count

    def perimeter(self, area: float) -> float:
        """The perimeter in mm of so many mm2 of these bars; 0 if they have no diameter.

        That of a strand is its nominal circle's, on which the codes state its bond.
        """
        return area / self._area_of_one * np.pi * self.diameter if self.diameter else 0.0
