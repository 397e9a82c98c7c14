"""What the rules of a design code are given, and what they answer. Units: N, mm, MPa."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from fibrebeam.common.arrays import Array

if TYPE_CHECKING:
    from fibrebeam.checks.design_sections import SteelLayer
    from fibrebeam.checks.outline import Outline
    from fibrebeam.checks.strengths import DesignConcrete

LASTING = "quasi-permanent"
FREQUENT = "frequent"
RARE = "rare"
SERVICE_COMBINATIONS = (LASTING, FREQUENT, RARE)  # from the lightest to the heaviest


# What a rule is given.


class TransverseSteel(NamedTuple):
    """One set of stirrups, or of bars across a joint."""

    area_per_length: float  # A_sw / s, in mm²/mm
    fy: float  # characteristic
    angle: float  # to the member's axis, in degrees
    spacing: float


class ShearDemand(NamedTuple):
    """The design forces on a web."""

    shear: float  # V_Ed less what inclined tendons carry, and without the loads that go straight into a support
    full_shear: float  # the same with those loads, which the struts must carry
    compression: float  # the mean stress from prestress and axial force


class TensionZone(NamedTuple):
    """The bars at a crack, and the concrete around them."""

    concrete: DesignConcrete
    stress: float  # in the bars
    modulus: float  # of the bars
    ratio: float  # their area over the effective tension area
    diameter: float  # the equivalent one, where they differ
    cover: float  # to the surface of the outermost bars
    bar_spacing: float
    plain_share: float  # of their area
    crack_depth: float  # h - x
    evenness: float  # the lesser tensile strain of the two faces over the greater; 0 in bending
    plastic_strain: float = 0.0  # of the bars


class CrackingSection(NamedTuple):
    """A section as its first crack opens at `face`."""

    outline: Outline
    face: int
    fctm: float  # of the concrete at that face
    steel: list[SteelLayer]  # in the half of the depth at that face
    depth: float  # d
    decompression_moment: float  # its size; 0 without prestress
    prestressed: bool  # whether the rule for prestressed members applies


class HingeSection(NamedTuple):
    """A section at its bending resistance."""

    compression_depth: float  # x
    depth: float  # d
    concrete: DesignConcrete  # at the compressed face
    steel: SteelLayer  # the outermost in tension
    ductile: bool  # whether all steel in tension is of class B or C, or post-tensioned

    @property
    def depth_ratio(self) -> float:
        """x / d."""
        return self.compression_depth / self.depth


# What a rule answers.


class CitedValue(NamedTuple):
    """A limit or a resistance, with the clause that gives it."""

    clause: str
    value: float


class LoadFactors(NamedTuple):
    """One combination of the ultimate state. Prestress, and permanent settlements and temperatures, take 1."""

    permanent: float  # on all permanent forces
    variable: list[Array]  # alternatives, as a rule one for each leading action; each is (pattern load,)
    construction: float  # on all variable loads while the member is being built


class DeflectionLimit(NamedTuple):
    """The greatest deflection of a span."""

    clause: str
    limit: str  # like "L/250" or "20 mm"
    combination: str
    cantilever_factor: float  # a cantilever counts as a span of so many times its length


class CrackLimit(NamedTuple):
    """The widest crack."""

    clause: str
    width: float | None  # None where decompression takes its place
    combination: str


class Decompression(NamedTuple):
    """Which concrete must stay in compression around bonded prestress."""

    clause: str
    combination: str
    cover: float  # beyond the surface of the steel or its duct; infinite for the whole part


class ConcreteStressLimit(NamedTuple):
    """The greatest compression in service."""

    clause: str
    share: float  # of fck
    combination: str
    note: str
    from_casting: bool = False  # in every stage, with the fck of the day; otherwise once the member is finished


class SteelStressLimit(NamedTuple):
    """The greatest stress of a steel in service."""

    clause: str
    stress: float
    combination: str
    note: str
    after_losses: bool = False  # at the end of the design life alone; otherwise at any time


class LeastArea(NamedTuple):
    """Minimum reinforcement as an area."""

    clause: str
    required: float
    provided: float  # what the clause counts of the section's steel


class LeastMoment(NamedTuple):
    """Minimum reinforcement as a bending resistance, in N mm."""

    clause: str
    required: float


class RatioLimit(NamedTuple):
    """A pure number and its bound."""

    clause: str
    value: float
    limit: float
    is_minimum: bool
    note: str


class Truss(NamedTuple):
    """The shear resistances of a web with stirrups. Arrays are (angle,), for the strut angles that are allowed."""

    clause: str
    cot_theta: Array
    ties: Array  # V_Rd,s
    struts: Array  # V_Rd,max
