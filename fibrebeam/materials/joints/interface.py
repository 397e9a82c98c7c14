"""The shear stress in a joint between two concretes, as a connector law that acts on the joint's area."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import one_of
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.polyline import slip_polyline
from fibrebeam.materials.registry import law
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, BondStiffness, Number, Size, Strength, Stress


class _Surface(NamedTuple):
    """The factors of a joint's roughness."""

    adhesion: float  # c
    friction: float  # mu
    strut: float  # nu, of DIN 1045-1 table 13; for a very smooth joint, that of a smooth one


_SURFACES = {  # EN 1992-1-1 6.2.5 (2)
    "very smooth": _Surface(adhesion=0.025, friction=0.5, strut=0.2),
    "smooth": _Surface(adhesion=0.2, friction=0.6, strut=0.2),
    "rough": _Surface(adhesion=0.4, friction=0.7, strut=0.5),
    "indented": _Surface(adhesion=0.5, friction=0.9, strut=0.7),
}
_HIGHEST_PRESSURE = 0.6  # of fc, as in EN 1992-1-1 (6.25)
_DIN_CLAMPING_FACTOR = 1.2  # on mu, for the steel across the joint
ADHESION_SLIP = 0.05  # mm, assumed: the adhesion breaks
CLAMPING_SLIP = 0.5  # mm, assumed: the steel across the joint has yielded
TIGHT_RATIO = 0.0005  # assumed: with so much steel across it, a joint stays tight enough to keep its interlock


@law("connector", "interface", source="strength: EN 1992-1-1 (6.25) or DIN 1045-1 (84) to (86); slips: assumed")
@dataclass
class Interface:
    """Concrete cast against concrete: adhesion, friction under `pressure`, and the `ratio` of steel across the joint.

    The codes give the strength only, here with the fct and fc that the analysis uses. The slips are assumed:
    adhesion and friction are reached at 0.05 mm, or along `stiffness`. Over the next 0.45 mm the steel comes to act,
    and the adhesion is lost unless there is 0.05 % of steel.

    Notes
    -----
    strength = c fct + mu pressure + ratio fy (mu sin(angle) + cos(angle)), and at most 0.5 nu fc. Stresses are in
    MPa, with `pressure` positive in compression; `stiffness` is in MPa/mm, and `angle` in degrees from the joint.
    """

    concrete: ConcreteProperties
    surface: Annotated[str, one_of("surface", *_SURFACES)]
    code: Annotated[str, one_of("code", "EC2", "DIN")] = "EC2"
    pressure: Annotated[Stress, NOT_NEGATIVE] = 0.0
    ratio: Annotated[Number, Field(ge=0, le=0.05)] = 0.0
    fy: Strength = 500.0
    angle: Annotated[Number, Field(ge=45, le=90)] = 90.0
    stiffness: Annotated[BondStiffness, POSITIVE] | None = None
    slip_limit: Size | None = None

    per_area = True

    def __post_init__(self) -> None:
        bonded, clamped = self._strengths()
        if bonded == clamped == 0:
            raise ModelError.at(("surface",), "a very smooth joint has no adhesion; give `pressure` or `ratio`")
        breaking_slip = bonded / self.stiffness if self.stiffness and bonded else ADHESION_SLIP
        points = [(breaking_slip + CLAMPING_SLIP - ADHESION_SLIP, clamped)]
        if bonded:
            points.insert(0, (breaking_slip, bonded))
        self._curve = slip_polyline(points)

    def _strengths(self) -> tuple[float, float]:
        """The stress in MPa at which the adhesion breaks, and that once the steel across the joint has yielded."""
        concrete = self.concrete
        surface = _SURFACES[self.surface]
        if self.code == "DIN":
            c = 0.0 if self.surface == "very smooth" else surface.adhesion
            clamping_mu = _DIN_CLAMPING_FACTOR * surface.friction
            nu = surface.strut
        else:
            c = surface.adhesion
            clamping_mu = surface.friction
            nu = 0.6 * (1 - concrete.fck / 250)  # EN 1992-1-1 (6.6N)
        angle = np.radians(self.angle)
        adhesion = c * concrete.fct
        kept_adhesion = adhesion * min(self.ratio / TIGHT_RATIO, 1)
        friction = surface.friction * min(self.pressure, _HIGHEST_PRESSURE * concrete.fc)
        clamping = self.ratio * self.fy * (clamping_mu * np.sin(angle) + np.cos(angle))
        strut_strength = 0.5 * nu * concrete.fc
        return min(adhesion + friction, strut_strength), min(kept_adhesion + friction + clamping, strut_strength)

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Stress in MPa and tangent in MPa/mm, at a slip in mm of zero or more."""
        return self._curve(slip)
