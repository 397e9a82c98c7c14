"""What a section on its own gives, in N, mm and MPa.

Tension and sagging are positive. Depths run downward from the model's datum, and moments are about the depth `axis`.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array


def _plain(value: Any) -> Any:
    """A copy made of dictionaries, lists and Python's numbers."""
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list):
        return list(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return value


class _Record:
    """Gives a data class its `to_dict`."""

    def to_dict(self) -> dict[str, Any]:
        """The record as plain data, ready for JSON.

        Returns
        -------
        dict
            A key for each attribute, with arrays as lists and inner records as dictionaries.
        """
        return _plain(self)


@dataclass(frozen=True)
class ElasticProperties(_Record):
    """The properties of a linear section, transformed to the modulus `SectionProperties.modulus`.

    Attributes
    ----------
    area : float
        The transformed area, in mm2.
    centroid : float
        The depth of its centroid, in mm. That is the neutral axis in pure bending.
    inertia : float
        The transformed second moment of area about the centroid, in mm4.
    axial_stiffness : float
        EA, in N.
    bending_stiffness : float
        EI about the centroid, in N mm2.
    """

    area: float
    centroid: float
    inertia: float
    axial_stiffness: float
    bending_stiffness: float


@dataclass(frozen=True)
class SectionProperties(_Record):
    """The linear section, uncracked and fully cracked.

    Attributes
    ----------
    modulus : float
        The modulus to which areas and inertias are transformed, in MPa: that of the largest concrete part, or of the
        largest part if there is no concrete.
    top, bottom : float
        The depths of the two faces, in mm.
    uncracked : ElasticProperties
        With all the concrete at work (state I).
    cracked_sagging, cracked_hogging : ElasticProperties or None
        With no concrete in tension (state II), in pure bending. None if the cracked section has no stiffness.
    """

    modulus: float
    top: float
    bottom: float
    uncracked: ElasticProperties
    cracked_sagging: ElasticProperties | None
    cracked_hogging: ElasticProperties | None


@dataclass(frozen=True)
class PartStresses(_Record):
    """A part or tendon in one state of a section. Tension is positive.

    Attributes
    ----------
    force : float
        Its axial force, in N.
    top_stress, bottom_stress : float
        At its upper and lower edge, in MPa. They are equal for bars and tendons.
    top_strain, bottom_strain : float
        At the same edges, as plain ratios, without any prestrain. They are 0 for an unbonded tendon.
    resultant : float or None
        The depth at which the force acts, in mm. None if there is next to no force.
    """

    force: float
    top_stress: float
    bottom_stress: float
    top_strain: float
    bottom_strain: float
    resultant: float | None


@dataclass(frozen=True)
class SectionState(_Record):
    """A plane of strain in equilibrium with a moment and an axial force.

    Attributes
    ----------
    moment : float
        In N mm about the section's `axis`, sagging positive.
    axial : float
        In N, tension positive.
    curvature : float
        In 1/mm, sagging positive.
    top_strain, bottom_strain : float
        At the faces of the section, as plain ratios, tension positive.
    neutral_axis : float or None
        The depth of zero strain, in mm, which may lie outside the section. None if there is no curvature.
    compression_depth : float or None
        x, from the more compressed face to the neutral axis, in mm. None if there is no curvature.
    effective_depth : float or None
        d, from the more compressed face to the resultant of the tension that is not the concrete's, in mm. None if
        there is no such tension.
    lever_arm : float or None
        z, between the resultants of all tension and all compression, in mm. None if either is missing.
    cracked : bool
        Whether this is a state at a crack: some stretched concrete has less than half of its linear stress.
    parts : dict of str to PartStresses
        Each part and tendon, by name.
    cause : str or None
        Of a resistance or a marked point of a curve, what sets it, such as "crushing", "rupture" or "softening";
        docs/sections.md lists all.
    part : str or None
        The name of the part in which `cause` arises.
    """

    moment: float
    axial: float
    curvature: float
    top_strain: float
    bottom_strain: float
    neutral_axis: float | None
    compression_depth: float | None
    effective_depth: float | None
    lever_arm: float | None
    cracked: bool
    parts: dict[str, PartStresses]
    cause: str | None = None
    part: str | None = None


@dataclass(frozen=True, eq=False)
class MomentCurvature(_Record):
    """The moment-curvature curve under a constant axial force, from no moment to the first strain limit.

    Attributes
    ----------
    axial : float
        In N, tension positive.
    moment : ndarray, shape (point,)
        In N mm about the section's `axis`, sagging positive.
    curvature : ndarray, shape (point,)
        At a crack, in 1/mm, sagging positive.
    mean_curvature : ndarray, shape (point,)
        The same with the tension stiffening of a first loading.
    top_strain, bottom_strain : ndarray, shape (point,)
        At the faces of the section at a crack, as plain ratios, tension positive.
    cracking_moment : float or None
        In N mm, sagging positive. None if the section never cracks.
    first_yield : SectionState or None
        Where steel first yields. None if none does before the end.
    peak : SectionState
        At the moment that is largest in size.
    end : SectionState
        At the last point.
    """

    axial: float
    moment: Array
    curvature: Array
    mean_curvature: Array
    top_strain: Array
    bottom_strain: Array
    cracking_moment: float | None
    first_yield: SectionState | None
    peak: SectionState
    end: SectionState


@dataclass(frozen=True, eq=False)
class Interaction(_Record):
    """The interaction diagram of axial force and moment.

    Attributes
    ----------
    axial : ndarray, shape (point,)
        In N, tension positive, evenly spaced from the greatest compression to the greatest tension.
    sagging, hogging : ndarray, shape (point,)
        The greatest and the least moment that go with each axial force, in N mm about the section's `axis`.
        Sagging is positive in both.
    """

    axial: Array
    sagging: Array
    hogging: Array


@dataclass(frozen=True, eq=False)
class SectionSummary(_Record):
    """What `fibrebeam section` reports. What the section cannot give is None or left out, and `message` says why.

    Attributes
    ----------
    title : str
        That of the model.
    x : float or None
        The place of the section, in mm from the left end. None if the model has no spans.
    axis : float
        The depth about which moments are taken, in mm.
    axial : float
        The axial force that was given, in N, tension positive.
    status : str
        "capacity-reached" if the section does not carry the forces that were given, and else "completed".
    message : str
        Why something is missing; else empty.
    properties : SectionProperties
        Of the linear section.
    cracking_moments : dict of str to float or None
        Under "sagging" and "hogging", in N mm, sagging positive. None where the section never cracks.
    resistances : dict of str to SectionState
        Under "sagging" and "hogging".
    curves : dict of str to MomentCurvature
        Under "sagging" and "hogging". Empty with a stress block, which holds only at the resistance.
    interaction : Interaction or None
        None if a linear law leaves the section without a strength.
    stresses : SectionState or None
        Under the moment that was given, if there was one and it is carried.
    assumptions : list of str
        Sentences on what the numbers rest on.
    warnings : list of str
        Doubts about the input and the results.
    """

    title: str
    x: float | None
    axis: float
    axial: float
    status: str
    message: str
    properties: SectionProperties
    cracking_moments: dict[str, float | None]
    resistances: dict[str, SectionState]
    curves: dict[str, MomentCurvature]
    interaction: Interaction | None
    stresses: SectionState | None
    assumptions: list[str]
    warnings: list[str]
