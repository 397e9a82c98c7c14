"""What a design code gives to the checks.

A `DesignCode` holds one group of rules for each subject. The classes here have no rule at all: each method raises
`CannotCheck`, which the report lists as not checked. A code subclasses the groups for which it has rules. Where it
borrows a group or a rule from another code, it names that code; it never falls back on one.

Units are N, mm and MPa. Compressive stresses are positive.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fibrebeam.checks.codes.records import (
        CitedValue,
        ConcreteStressLimit,
        CrackingSection,
        CrackLimit,
        Decompression,
        DeflectionLimit,
        HingeSection,
        LeastArea,
        LeastMoment,
        LoadFactors,
        RatioLimit,
        ShearDemand,
        SteelStressLimit,
        TensionZone,
        TransverseSteel,
        Truss,
    )
    from fibrebeam.checks.combinations.actions import Actions
    from fibrebeam.checks.design_sections import DesignSection
    from fibrebeam.checks.strengths import DesignConcrete
    from fibrebeam.checks.web import Web
    from fibrebeam.common.arrays import Array
    from fibrebeam.materials.steel.grades import Grade
    from fibrebeam.model.schema.criteria import Criteria
    from fibrebeam.results.section import SectionState


class CannotCheck(Exception):
    """A code has no rule for a case, or lacks the input for it. The message is the reason in the report."""


def _no_rule(subject: str) -> CannotCheck:
    """The exception of a rule that a code neither has nor borrows."""
    return CannotCheck(f"the code has no rule for {subject}")


class CombinationRules:
    """The factors on the loads. Arrays are (pattern load,), in the order of `actions.pattern_loads`."""

    def ultimate(self, actions: Actions) -> list[LoadFactors]:
        """The combinations of the ultimate state."""
        raise _no_rule("the combinations of the ultimate state")

    def lasting(self, actions: Actions) -> Array:
        """The share of each variable load that stays, and makes the concrete creep."""
        raise _no_rule("the lasting share of variable loads")

    def peaks(self, actions: Actions, combination: str) -> list[Array]:
        """The factors of the frequent or the rare combination: one array for each leading action."""
        raise _no_rule(f"the {combination} combination")

    def describe(self, criteria: Criteria) -> str:
        """The factors of the ultimate state, as a phrase for the report's assumptions."""
        return "the code's load factors"


class StrengthRules:
    """How design strength is reached: by factors on the materials, by phi on a section's resistance, or by both.

    Stirrups and joint steel yield at fy / gamma_s, so a code of phi factors sets gamma_s to 1 in its `defaults`. Its
    phi on shear belongs in its `ShearRules`.
    """

    def concrete_keys(self, criteria: Criteria) -> dict[str, Any]:
        """The keys of a model file that turn a class of concrete into the law for the resistance of sections."""
        raise _no_rule("the design strength of concrete")

    def steel_keys(self, criteria: Criteria, *, structural: bool) -> dict[str, Any]:
        """The same for a steel; `structural` is a steel section, and not bars or tendons."""
        raise _no_rule("the design strength of steel")

    def concrete_gamma(self, criteria: Criteria, *, fck: float) -> float:
        """The whole partial factor on concrete, for the formulas of shear."""
        return criteria.gamma_c

    def bending_phi(self, section: DesignSection, face: int, state: SectionState) -> float:
        """The factor on the moment of `state`: the resistance with `face` in tension, under the design axial force."""
        return 1.0

    def describe(self, criteria: Criteria) -> str:
        """The factors, as a phrase for the report's assumptions."""
        return "the code's factors"


class DeflectionRules:
    """Limits on deflections."""

    def sag(self) -> DeflectionLimit:
        """From the chord of the supports, less the precamber."""
        raise _no_rule("sag")

    def after_partitions(self, finishes: str) -> DeflectionLimit:
        """On what follows the fitting of "brittle" or "ductile" finishes, or those of a "roof"."""
        raise _no_rule("the deflection after partitions")

    def precamber(self) -> DeflectionLimit:
        """On the rise that is built into a span."""
        raise _no_rule("precamber")


class CrackRules:
    """Crack control. `prestress` is "pretensioned", "grouted", or None without bonded prestress."""

    def width_limit(self, exposure: str, prestress: str | None) -> CrackLimit:
        """The widest crack in an exposure class."""
        raise _no_rule("the width of cracks")

    def decompression(self, exposure: str, prestress: str | None) -> Decompression | None:
        """What must stay in compression; None where the code asks for nothing."""
        raise _no_rule("decompression")

    def deepest_tension_area(self, *, crack_depth: float, uncracked_depth: float) -> float:
        """The bound on h_c,ef in bending, from the depth in tension after cracking, h - x, or before it."""
        raise _no_rule("the effective tension area")

    def width(self, zone: TensionZone) -> float:
        """The characteristic width of a crack under lasting load."""
        raise _no_rule("the width of cracks")


class StressRules:
    """Limits on the stresses in service."""

    def concrete(self, exposure: str, *, prestressed: bool) -> list[ConcreteStressLimit]:
        """On the compression of concrete."""
        raise _no_rule("the stress of concrete")

    def bars(self, grade: Grade) -> SteelStressLimit:
        """On the tension of bars that are not prestressed."""
        raise _no_rule("the stress of bars")

    def at_jack(self, *, fpk: float, fp01k: float) -> CitedValue:
        """On the stress to which steel of this tensile strength and proof stress is jacked."""
        raise _no_rule("the stress at the jack")

    def prestressing_steel(self, *, fpk: float, fp01k: float) -> list[SteelStressLimit]:
        """On its tension in the member."""
        raise _no_rule("the stress of prestressing steel")

    def steel_section(self, grade: Grade) -> SteelStressLimit:
        """On the stress of either sign in a steel section."""
        raise _no_rule("the stress of a steel section")


class MinimumSteelRules:
    """Minimum reinforcement."""

    def against_rupture(self, section: CrackingSection) -> LeastArea | LeastMoment:
        """What keeps the section from breaking as it cracks."""
        raise _no_rule("minimum reinforcement")

    def for_crack_control(self, section: CrackingSection, width_limit: float | None) -> LeastArea:
        """What keeps the first crack narrow."""
        raise _no_rule("the minimum reinforcement for crack control")


class BendingRules:
    """Bending. The resistance itself comes from the section solver, with the laws and the phi of `StrengthRules`."""

    def clause(self, *, steel_section: bool, concrete: bool) -> str:
        """The clause for a member of concrete, of steel, or of both."""
        raise _no_rule("bending")

    def shift(self, *, depth: float, stirrups: Sequence[TransverseSteel]) -> float:
        """a_l: how far inclined cracks move the line of the tensile force along the member."""
        raise _no_rule("the shift of the moment line")

    def cracking_stress(self, concrete: DesignConcrete) -> float:
        """The tension below which a prestressed section counts as uncracked, and its moment is not shifted."""
        raise _no_rule("the shift of the moment line in prestressed members")


class DuctilityRules:
    """The depth of the compression zone, and what it allows."""

    def deepest_compression(self, hinge: HingeSection, *, continuous: bool) -> CitedValue | None:
        """The greatest x / d in a continuous or a determinate member; None where the code sets none."""
        raise _no_rule("the depth of the compression zone")

    def redistribution(self, criteria: Criteria, hinge: HingeSection, span_ratio: float) -> list[RatioLimit]:
        """The conditions for lowering a support's moment; none where a check of the rotation takes their place.

        `span_ratio` is the longer of the spans beside the support over the shorter.
        """
        raise _no_rule("redistribution")

    def rotation_capacity(self, criteria: Criteria, hinge: HingeSection, shear_slenderness: float) -> CitedValue:
        """The plastic rotation that is allowed, in rad. `shear_slenderness` is M_Ed / (V_Ed d)."""
        raise _no_rule("the rotation capacity")


class ShearRules:
    """Shear in a concrete web. Resistances are design forces."""

    def lever_arm(self, web: Web) -> float:
        """z."""
        raise _no_rule("the lever arm")

    def net_width(self, web: Web) -> float:
        """b_w less what its ducts take."""
        raise _no_rule("the width of a web")

    def direct_support_length(self, web: Web) -> float:
        """The distance from a support within which distributed loads go straight into it."""
        raise _no_rule("shear near a support")

    def without_stirrups(self, web: Web, compression: float) -> CitedValue:
        """V_Rd,c of a web that is cracked in bending, under a mean compressive stress."""
        raise _no_rule("shear without stirrups")

    def struts_without_stirrups(self, web: Web) -> float:
        """The shear that crushes such a web."""
        raise _no_rule("shear without stirrups")

    def tensile_strength(self, concrete: DesignConcrete) -> float:
        """The design tension up to which a prestressed web counts as uncracked."""
        raise _no_rule("shear in an uncracked web")

    def uncracked_stress(self, concrete: DesignConcrete, compression: float) -> float:
        """The shear stress that an uncracked web resists at a depth with this compressive stress."""
        raise _no_rule("shear in an uncracked web")

    def with_stirrups(
        self, criteria: Criteria, web: Web, stirrups: Sequence[TransverseSteel], demand: ShearDemand
    ) -> Truss:
        """The resistances of stirrups and struts; the check picks the best angle."""
        raise _no_rule("shear with stirrups")

    def least_stirrup_ratio(self, concrete: DesignConcrete, fyk: float) -> CitedValue:
        """The least A_sw / (s b_w sin alpha)."""
        raise _no_rule("the least area of stirrups")

    def largest_stirrup_spacing(self, web: Web, angle: float) -> CitedValue:
        """Along the member, for stirrups at an angle in degrees."""
        raise _no_rule("the spacing of stirrups")


class JointRules:
    """Shear between concretes that were cast at different times."""

    def resistance(
        self, criteria: Criteria, concrete: DesignConcrete, steel: Sequence[TransverseSteel], width: float
    ) -> CitedValue:
        """The design shear stress of a joint of this width and of `criteria.joint_surface`, crossed by `steel`."""
        raise _no_rule("shear in a joint")


class DesignCode:
    """A design code: its groups of rules, and its defaults for [checks].

    Attributes
    ----------
    statement : str
        The first of the report's assumptions: the edition, and what is borrowed.
    defaults : mapping
        Values for the keys of [checks] that the model leaves out.
    """

    statement: str = ""
    defaults: Mapping[str, Any] = {}

    combinations: CombinationRules = CombinationRules()
    strengths: StrengthRules = StrengthRules()
    deflection: DeflectionRules = DeflectionRules()
    cracks: CrackRules = CrackRules()
    stresses: StressRules = StressRules()
    minimum_steel: MinimumSteelRules = MinimumSteelRules()
    bending: BendingRules = BendingRules()
    ductility: DuctilityRules = DuctilityRules()
    shear: ShearRules = ShearRules()
    joint: JointRules = JointRules()

    def __init_subclass__(cls) -> None:
        if "statement" not in vars(cls):  # or the report would name the code that it was derived from
            raise TypeError(f"the design code {cls.__name__} needs a `statement` of its own")

    def with_defaults(self, typed: Criteria) -> Criteria:
        """The table [checks], with this code's values for what was left out."""
        left_out = {key: value for key, value in self.defaults.items() if key not in typed.model_fields_set}
        return typed.model_copy(update=left_out)
