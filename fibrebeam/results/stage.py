"""The state of the member in one stage, in N, mm, MPa and days.

Arrays run along the stations `x`: the start, middle and end of each element. So a node between two elements comes
twice, and a jump shows. They are NaN where a part or joint is absent. Depths run downward from the model's datum.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.parabola import values_at
from fibrebeam.common.rounding import first_least, largest_in_size, size_of, without_noise
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.results.tables import stage_html
from fibrebeam.units import quantity

# What a probe reads of the member and of each part. The parabolic ones are not interpolated in a straight line.
_PROBED = ("deflection", "curvature", "moment", "shear", "axial", "rotation", "sag", "zeta", "crack_width")
_PARABOLIC = ("deflection", "sag", "rotation", "moment", "shear")
_PROBED_OF_PART = ("force", "top_stress", "bottom_stress", "moment")


def place_on_member(x: float | str, stations: Array) -> float:
    """A place in mm, which is refused if it lies beyond the stations."""
    place = quantity(x, "length")
    if not -SAME_PLACE <= place <= stations[-1] + SAME_PLACE:
        raise ModelError(f"x = {place:g} mm is off the member, which runs from 0 to {stations[-1]:g} mm")
    return place


@dataclass(frozen=True)
class Reaction:
    """What a support or a prop exerts on the member.

    Attributes
    ----------
    at : float
        Its place, in mm from the left end.
    vertical : float
        In N, upward positive.
    horizontal : float
        In N, positive along +x.
    moment : float
        In N mm, clockwise positive.
    """

    at: float
    vertical: float
    horizontal: float
    moment: float


@dataclass(frozen=True, eq=False)
class PartResult:
    """A part or tendon along the member. Tension is positive, and numbers are NaN where it is absent.

    Where the section is cracked, forces, stresses and strains are those at a crack.

    Attributes
    ----------
    kind : str
        "concrete", "steel" (a solid metal), "solid" (any other), "bars" or "tendon".
    force : ndarray, shape (station,)
        Its axial force, in N.
    moment : ndarray, shape (station,)
        About its own centroid, in N mm, sagging positive.
    area : ndarray, shape (station,)
        In mm2.
    centroid : ndarray, shape (station,)
        The depth of its centroid, in mm.
    top_stress, bottom_stress : ndarray, shape (station,)
        At its upper and lower edge, in MPa. They are equal for bars and tendons.
    top_strain, bottom_strain : ndarray, shape (station,)
        At the same edges, as plain ratios. They count from when the part joined the member, and include creep,
        shrinkage and temperature.
    top_cracked, bottom_cracked : ndarray of bool, shape (station,)
        Whether that edge has cracked.
    fibres : ndarray, shape (fibre, 4)
        Rows of station index, depth (mm), strain and stress (MPa), sorted by station and depth. See `profile`.
    plastic_strain : ndarray, shape (station,), or None
        Of bars and tendons: the strain that their law sees, less the stress over E. None for other parts.
    """

    kind: str
    force: Array
    moment: Array
    area: Array
    centroid: Array
    top_stress: Array
    bottom_stress: Array
    top_strain: Array
    bottom_strain: Array
    top_cracked: Array
    bottom_cracked: Array
    fibres: Array
    plastic_strain: Array | None = None

    def profile(self, station: int) -> tuple[Array, Array, Array]:
        """The strains and stresses through the depth of the part at one station.

        Parameters
        ----------
        station : int
            An index into `StageResult.x`, from 0, as `StageResult.station` gives it.

        Returns
        -------
        depth, strain, stress : ndarray, shape (fibre,)
            From the top down, in mm, as plain ratios and in MPa. They are empty where the part is absent.
        """
        start, stop = np.searchsorted(self.fibres[:, 0], [station, station + 1])
        _, depth, strain, stress = self.fibres[start:stop].T
        return depth, strain, stress


@dataclass(frozen=True, eq=False)
class JointResult:
    """A joint along the member. Forces have the sign of the slip, and numbers are NaN where it is absent.

    Attributes
    ----------
    slip : ndarray, shape (station,)
        The movement along +x of the sliding parts less that of the rest, in mm.
    shear_flow : ndarray, shape (station,)
        The force that the joint passes on for each length of the member, in N/mm.
    connector_force : ndarray, shape (station,)
        The force on one connector, in N; between single connectors, on the nearest. For bond, and for concrete on
        concrete, it is the shear stress in MPa.
    """

    slip: Array
    shear_flow: Array
    connector_force: Array


@dataclass(frozen=True)
class SpanResult:
    """The extremes between two supports, or of a cantilever.

    Attributes
    ----------
    start, end : float
        In mm from the left end of the member.
    cantilever : bool
        Whether an end is free.
    deflection : float
        The largest in size, in mm from the unloaded shape, downward positive.
    deflection_at : float
        Its place, in mm from the left end of the member.
    sag : float
        The largest in size of `StageResult.sag`, in mm, downward positive.
    largest_moment, smallest_moment : float
        The greatest and the least moment, in N mm, sagging positive.
    steel_stress : float or None
        The largest in size in steel sections, bars and tendons, in MPa, tension positive. None if there are none.
    concrete_stress : float or None
        The largest compression in concrete and other solids that are no metal, in MPa, so negative or 0. None if there
        are none. Cracks that have only just formed, at the flanks of a cracked zone, are left out.
    cracked_length : float
        The total length that has cracked, in mm.
    crack_width : float or None
        That of the widest crack, in mm; 0 if uncracked. None if any crack's width is unknown.
    """

    start: float
    end: float
    cantilever: bool
    deflection: float
    deflection_at: float
    sag: float
    largest_moment: float
    smallest_moment: float
    steel_stress: float | None
    concrete_stress: float | None
    cracked_length: float
    crack_width: float | None


@dataclass(frozen=True, eq=False)
class StageResult:
    """The member just after the changes of a stage; at the peak, if the stage went to failure.

    Attributes
    ----------
    name : str
        That of the stage.
    day : float
        The day of this state.
    load_factor : float
        The share of the stage's changes that acts: 1, unless the stage went to failure or was not carried.
    x : ndarray, shape (station,)
        The start, middle and end of each element, in mm from the left end. An inner node comes twice, so that a jump
        shows.
    deflection : ndarray, shape (station,)
        In mm from the unloaded shape, downward positive.
    sag : ndarray, shape (station,)
        The deflection from the chord between the supports, less the precamber, in mm, downward positive. On a
        cantilever it counts from the level of the support.
    rotation : ndarray, shape (station,)
        Of the cross-section, in rad, clockwise positive.
    curvature : ndarray, shape (station,)
        The mean over the cracks and the concrete between them, in 1/mm, sagging positive.
    moment : ndarray, shape (station,)
        Of the whole section, tendons included, in N mm about the model's `axis`, sagging positive.
    shear : ndarray, shape (station,)
        Of the whole section, in N, positive where the moment grows with x.
    axial : ndarray, shape (station,)
        Of the whole section, in N, tension positive.
    zeta : ndarray, shape (station,)
        The share of the length that deforms like the section at a crack, from 0 to 1.
    crack_width : ndarray, shape (station,)
        Of the widest crack, in mm. It is 0 if there is no open one, and NaN where no bars of known diameter control it.
    crack_spacing : ndarray, shape (station,)
        The spacing that goes with that width, in mm; NaN if uncracked or unknown.
    parts : dict of str to PartResult
        Each part and tendon that acts in this stage, by name.
    joints : dict of str to JointResult
        Each joint that acts in this stage, by name.
    shear_flow : dict of str to ndarray, shape (station,)
        Into each solid part that joined later and cannot slip, such as a topping, in N/mm: the growth along x of the
        tension in the part and in what it carries.
    reactions : list of Reaction
        Of supports and props, from left to right.
    spans : list of SpanResult
        From left to right.
    probe_places : dict of str to float
        The x of each of the model's probes, in mm.
    """

    name: str
    day: float
    load_factor: float
    x: Array
    deflection: Array
    sag: Array
    rotation: Array
    curvature: Array
    moment: Array
    shear: Array
    axial: Array
    zeta: Array
    crack_width: Array
    crack_spacing: Array
    parts: dict[str, PartResult]
    joints: dict[str, JointResult]
    shear_flow: dict[str, Array]
    reactions: list[Reaction]
    spans: list[SpanResult]
    probe_places: dict[str, float]

    @cached_property
    def built(self) -> Array:
        """Whether a solid part is there in this stage, as an array of bool along `x`."""
        solids = [part for part in self.parts.values() if part.kind not in ("bars", "tendon")]
        return np.any([np.zeros(len(self.x), dtype=bool), *(np.isfinite(part.area) for part in solids)], axis=0)

    @property
    def cracked(self) -> Array:
        """Whether an edge of any part has cracked, as an array of bool along `x`."""
        return np.any([part.top_cracked | part.bottom_cracked for part in self.parts.values()], axis=0)

    @cached_property
    def probes(self) -> dict[str, dict[str, Any]]:
        """What `at` gives at each of the model's probes, by name."""
        return {name: self.at(x) for name, x in self.probe_places.items()}

    def station(self, x: float | str) -> int:
        """The station nearest to a place; of two equally near, the left; of the two at a node, the right.

        At the end of a length that is built, it is the one within that length.

        Parameters
        ----------
        x : float or str
            In mm from the left end, or a text like "2.5 m".

        Returns
        -------
        int
            An index into `x`, and into every array along it.

        Raises
        ------
        ModelError
            If the place is off the member.
        """
        nearest = self.x[first_least(np.abs(self.x - place_on_member(x, self.x)))]
        left = int(np.searchsorted(self.x, nearest, "left"))
        right = int(np.searchsorted(self.x, nearest, "right")) - 1
        return left if self.built[left] and not self.built[right] else right

    def at(self, x: float | str) -> dict[str, Any]:
        """The values at any place, as for a probe.

        Between stations they are interpolated, so a probe is more exact. At a jump they are those to its right.

        Parameters
        ----------
        x : float or str
            In mm from the left end, or a text like "2.5 m".

        Returns
        -------
        dict
            The numbers "deflection", "curvature", "moment", "shear", "axial", "rotation", "sag", "zeta" and
            "crack_width". By name, "parts" (each with "force", "top_stress", "bottom_stress" and "moment"), "slip",
            "connector_force" and "shear_flow". Units and signs are those of the arrays; what is NaN is left out.

        Raises
        ------
        ModelError
            If the place is off the member.
        """
        place = place_on_member(x, self.x)
        station = self.station(place)
        is_at_station = abs(self.x[station] - place) <= SAME_PLACE

        def read(arrays: Mapping[str, Array], parabolic: tuple[str, ...] = ()) -> dict[str, float]:
            values = {}
            for name, array in arrays.items():
                if is_at_station:
                    values[name] = float(array[station])
                    continue
                if name in parabolic:
                    interpolated = values_at(self.x, array, np.array(place))
                else:
                    interpolated = np.interp(np.array(place), self.x, array)
                values[name] = float(without_noise(interpolated, size_of(array)))
            return {name: value for name, value in values.items() if np.isfinite(value)}

        parts = {name: read({key: getattr(part, key) for key in _PROBED_OF_PART}) for name, part in self.parts.items()}
        joints = self.joints.items()
        return {
            **read({key: getattr(self, key) for key in _PROBED}, _PARABOLIC),
            "parts": {name: values for name, values in parts.items() if values},
            "slip": read({name: joint.slip for name, joint in joints}),
            "connector_force": read({name: joint.connector_force for name, joint in joints}),
            "shear_flow": read(self.shear_flow | {name: joint.shear_flow for name, joint in joints}),
        }

    def moment_shares(self) -> dict[str, Array]:
        """A composite member's moment, divided as M = M_steel + M_slab + N z.

        Returns
        -------
        dict of str to ndarray, shape (station,)
            In N mm, sagging positive. "steel" is the bending of the steel sections about their centroid. "slab" is
            that of all other parts and tendons about the centroid of their solids. "couple" is the rest of `moment`.
        """
        steel = self._bending_of(solid_kinds=("steel",))
        slab = self._bending_of(solid_kinds=("concrete", "solid"), embedded_kinds=("bars", "tendon"))
        shares = {"steel": steel, "slab": slab, "couple": self.moment - steel - slab}
        parts = self.parts.values()
        height = np.ptp(np.concatenate([part.fibres[:, 1] for part in parts]))
        size = size_of(self.moment, *(part.force * height for part in parts))
        return {name: without_noise(share, size) for name, share in shares.items()}

    def _bending_of(self, solid_kinds: tuple[str, ...], embedded_kinds: tuple[str, ...] = ()) -> Array:
        """The moment of some kinds of part about the centroid of the solid ones; 0 where there are none."""
        parts = [part for part in self.parts.values() if part.kind in solid_kinds + embedded_kinds]
        solids = [part for part in parts if part.kind in solid_kinds]
        zero = np.zeros_like(self.x)
        with np.errstate(invalid="ignore"):
            area = sum((np.nan_to_num(part.area) for part in solids), zero)
            centroid = sum(np.nan_to_num(part.area * part.centroid) for part in solids) / area
        moments = (part.moment + part.force * (part.centroid - centroid) for part in parts)
        return sum((np.nan_to_num(moment) for moment in moments), zero)

    def to_dict(self) -> dict[str, Any]:
        """The stage as `fibrebeam run --json` prints it.

        Returns
        -------
        dict
            "name", "day", "load_factor", "reactions", "spans" and "probes", with no arrays.
        """
        return {
            "name": self.name,
            "day": self.day,
            "load_factor": self.load_factor,
            "reactions": [asdict(reaction) for reaction in self.reactions],
            "spans": [asdict(span) for span in self.spans],
            "probes": {name: self.at(x) for name, x in self.probe_places.items()},
        }

    def __repr__(self) -> str:
        largest = largest_in_size([span.deflection for span in self.spans])
        return f"<StageResult {self.name!r}: day {self.day:g}, largest deflection {largest:.3g} mm>"

    def _repr_html_(self) -> str:
        return stage_html(self)
