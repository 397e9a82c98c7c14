"""What a group of fibres is made from.

All the fibres of a member that share a law and a history form one group, held in flat arrays, so that one call of the
law serves them all. `fem/fibre_layout.py` makes these records from a member.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.materials.context import Exposure, Tie
from fibrebeam.materials.material import Material
from fibrebeam.materials.specification import LawSpec

# The role of a fibre. Those at the top and bottom of a part have no area, and only read strain and stress.
# A hole has a negative area: the concrete that a bar or a duct displaces.
INSIDE, TOP, BOTTOM, BAR, HOLE = range(5)


@dataclass(frozen=True)
class Layout:
    """Where the fibres of a group lie. Arrays are (fibre,), in the order of station and then of layer.

    Attributes
    ----------
    station, layer : ndarray of int
        The section that a fibre is in, and the axial layer that it moves with.
    owner : ndarray of int
        Its part, or its tendon; tendons are numbered on from the last part.
    role : ndarray of int
        INSIDE, TOP, BOTTOM, BAR or HOLE.
    depth : ndarray
        In mm, downward.
    area : ndarray
        In mm2, times `bonded`.
    bonded : ndarray
        The share of a strand that has taken hold, within its transfer length; 1 for all else.
    """

    station: Array
    layer: Array
    owner: Array
    role: Array
    depth: Array
    area: Array
    bonded: Array

    @cached_property
    def starts(self) -> Array:
        """The index of the first fibre at each of `stations`."""
        return np.flatnonzero(np.diff(self.station, prepend=-1))

    @cached_property
    def stations(self) -> Array:
        """The stations at which the group has fibres."""
        return self.station[self.starts]

    @cached_property
    def owners(self) -> list[int]:
        """The parts, or the tendon, that make up the group."""
        return np.unique(self.owner).tolist()


@dataclass(frozen=True)
class GroupSpec:
    """What every group of fibres needs.

    Attributes
    ----------
    layout : Layout
    axis : float
        The depth in mm at which axial strains are measured, and about which moments are taken.
    material : Material
    expansion : float
        The thermal strain for each K.
    during : range
        The stages in which the group acts.
    """

    layout: Layout
    axis: float
    material: Material
    expansion: float
    during: range


@dataclass(frozen=True)
class LawGroupSpec(GroupSpec):
    """Fibres that follow one stress-strain law: bars, strands, steel sections and FRP.

    Attributes
    ----------
    prestress : ndarray, (fibre,)
        The stress in the bed, in MPa.
    stressed : bool
        Whether they are pretensioned or a tendon, and so may relax.
    debonding_strain : float or None
        That at which a glued strip comes off, before it would break.
    """

    prestress: Array
    stressed: bool
    debonding_strain: float | None = None


@dataclass(frozen=True)
class ConcreteGroupSpec(GroupSpec):
    """Fibres of one body, which crack, age, creep and shrink together.

    Attributes
    ----------
    name : str
        Of its first part, for warnings.
    layer : int
        The layer whose axial strain cracks it.
    tension : LawSpec
        The tension law in use, which may differ from the material's default.
    cast : float
        The day from which its age counts.
    first_loaded : float
        The age in days at which it starts to act.
    exposures : list of (float, Exposure)
        How it dries, from each of these ages on.
    size_factor : ndarray, (station of the group,), or None
        The flexural over the axial tensile strength; None where there is no size effect.
    centroid : ndarray, (station of the group,), or None
        The depth in mm of the whole body's centroid, where the group is only a part of it.
    tie : callable
        Returns the bars that cross the cracks at each face. It is called only if they are needed.
    along_member : bool
        Whether its stations are those of beam elements, and not one section in several states of strain.
    """

    name: str
    layer: int
    tension: LawSpec
    cast: float
    first_loaded: float
    exposures: list[tuple[float, Exposure]]
    size_factor: Array | None
    centroid: Array | None
    tie: Callable[[], Tie]
    along_member: bool
