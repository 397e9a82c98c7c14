"""The size of each kind of result in a member, beside which a value may be only rounding."""

from __future__ import annotations

from typing import NamedTuple

from fibrebeam.fem.structure import Structure


class Sizes(NamedTuple):
    """All follow from one strain, in N and mm. A stress has the size of that strain times its modulus."""

    strain: float
    curvature: float
    moment: float
    force: float
    rotation: float
    deflection: float
    slip: float

    @classmethod
    def of(cls, structure: Structure, *, moment: float, curvature: float) -> Sizes:
        """From the largest moment and curvature that the member has had.

        Either may be nil, as under free shrinkage or full restraint, so each also stands for the other.
        """
        height = structure.height
        span = max(bay.length for bay in structure.member.bays)
        curvature = max(curvature, moment / structure.bending_stiffness)
        moment = curvature * structure.bending_stiffness
        return cls(
            strain=curvature * height,
            curvature=curvature,
            moment=moment,
            force=moment / height,
            rotation=curvature * span,
            deflection=curvature * span**2,
            slip=curvature * height * span,
        )
