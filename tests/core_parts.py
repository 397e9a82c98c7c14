"""Outlines, groups of fibres and sections made by hand, for the tests of the core. No model is involved."""

import dataclasses

import numpy as np

from fibrebeam.elements.layout import BAR, BOTTOM, INSIDE, TOP, ConcreteGroupSpec, LawGroupSpec, Layout
from fibrebeam.elements.quadrature import fibres_of
from fibrebeam.elements.sections import Sections
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.material import read_material

WIDTH = 300.0
HEIGHT = 500.0
AXIS = 200.0  # off the centroid, so that axial force and bending are coupled
EC = 30000.0
FCT = 3.0
ES = 200000.0
FY = 500.0
FIRST_DAY = 28.0
EXPOSURE = Exposure()
LINEAR = {"law": "concrete", "class": "C30/37", "E": EC, "fct": FCT, "ageing": False}
LINEAR |= {"compression": "linear", "tension": "linear", "creep": "none", "shrinkage": "none"}
STEEL = {"law": "steel", "E": ES, "fy": FY, "ft": 600, "strain_limit": 0.05}


def outline(*corners):
    """The edges of a polygon, from its corners (y, z)."""
    corners = np.array(corners, dtype=float)
    return np.hstack([corners, np.roll(corners, -1, axis=0)])


def rectangle(top=0.0, bottom=HEIGHT):
    return outline((0, top), (WIDTH, top), (WIDTH, bottom), (0, bottom))


def _group(entry, role, depth, area, layer):
    """What every group needs, for the same fibres at a single station."""
    zeros = np.zeros(len(depth), dtype=int)
    layout = Layout(zeros, zeros + layer, zeros, np.array(role), np.array(depth), np.array(area), zeros + 1.0)
    return {"layout": layout, "axis": AXIS, "material": read_material(entry), "expansion": 1e-5, "during": range(1)}


def concrete(top=0.0, bottom=HEIGHT, *, cuts=(), layer=0, size_factor=None, **changes):
    """A rectangle that is cast on day 0. It is linear and timeless but for the `changes` to its material."""
    depth, area = fibres_of(rectangle(top, bottom), np.array(cuts))
    role = [INSIDE] * len(depth) + [TOP, BOTTOM]
    group = _group(LINEAR | changes, role, [*depth, top, bottom], [*area, 0.0, 0.0], layer)
    return ConcreteGroupSpec(
        **group,
        name="concrete",
        layer=layer,
        tension=group["material"].behaviour.tension,
        cast=0.0,
        first_loaded=FIRST_DAY,
        exposures=[(0.0, EXPOSURE)],
        size_factor=None if size_factor is None else np.array([size_factor]),
        centroid=None,
        tie=None,
        along_member=False,
    )


def bars(area, depth, layer=0):
    """One layer of bars, which displace no concrete."""
    return LawGroupSpec(**_group(STEEL, [BAR], [depth], [area], layer), prestress=np.zeros(1), stressed=False)


def section(*specs):
    """`Sections` of a single station, whose groups all join free of strain on the first day."""
    layers = 1 + max(int(spec.layout.layer.max()) for spec in specs)
    sections = Sections(specs, np.zeros(1, dtype=int), layers)
    sections.activate(sections.groups, np.zeros(sections.shape), FIRST_DAY)
    return sections


def numbers_in(value):
    """All the numbers in nested records, in one flat array, so that two states can be compared bit for bit."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, tuple | list):
        return np.concatenate([[], *map(numbers_in, value)])
    return np.array([] if value is None else value, dtype=float).ravel()
