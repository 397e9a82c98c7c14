"""The shear stress in a joint between two concretes, as a connector law that acts on the joint's area."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import one_of
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.polyline import slip_polyline
from fibrebeam.materials.registry import law
from fibrebeam.standards import din1045_1, en1992_2004
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, BondStiffness, Number, Size, Strength, Stress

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
    surface: Annotated[str, one_of("surface", *en1992_2004.JOINT)]
    code: Annotated[str, one_of("code", "EC2", "DIN")] = "EC2"
    pressure: Annotated[Stress, NOT_NEGATIVE] = 0.0
    ratio: Annotated[Number, Field(ge=0, le=0.05)] = 0.0
    fy: Strength = 500.0
    angle: Annotated[Number, Field(ge=45, le=90)] = 90.0
    stiffness: Annotated[BondStiffness, POSITIVE] | None = None
    slip_limit: Size | None = None

    per_area = True

    def __post_init__(self) -> None:
        bonded = self._strength(adhesion_share=1.0, steel_ratio=0.0)
        clamped = self._strength(adhesion_share=min(self.ratio / TIGHT_RATIO, 1), steel_ratio=self.ratio)
        if bonded == 0:
            cause = "in DIN 1045-1 only friction counts at a very smooth joint; give `pressure`, or a rougher surface"
            raise ModelError.at(("surface",), cause)
        breaking_slip = bonded / self.stiffness if self.stiffness else ADHESION_SLIP
        self._curve = slip_polyline([(breaking_slip, bonded), (breaking_slip + CLAMPING_SLIP - ADHESION_SLIP, clamped)])

    def _strength(self, *, adhesion_share: float, steel_ratio: float) -> float:
        """The code's resistance in MPa, with a share of the adhesion and so much steel yielding across the joint."""
        fc = self.concrete.fc
        fct = adhesion_share * self.concrete.fct
        steel = [(steel_ratio * self.fy, self.angle)]
        if self.code == "DIN":
            return din1045_1.joint_resistance(self.surface, fcd=fc, fctd=fct, steel=steel, pressure=self.pressure)
        return en1992_2004.joint_resistance(
            self.surface, fck=self.concrete.fck, fcd=fc, fctd=fct, steel=steel, pressure=self.pressure
        )

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Stress in MPa and tangent in MPa/mm, at a slip in mm of zero or more."""
        return self._curve(slip)
