"""DIN 1045-1:2008. What it shares with EN 1992-1-1, or borrows from it, is taken from `en1992` by name."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fibrebeam.checks.codes import en1992, interface, records
from fibrebeam.checks.codes.en1990 import EN1990Combinations
from fibrebeam.checks.codes.en1992 import EN1992
from fibrebeam.checks.codes.records import LASTING, RARE, CitedValue
from fibrebeam.materials.steel.grades import Grade
from fibrebeam.model.schema.criteria import Criteria
from fibrebeam.standards import din1045_1, en1992_2004

if TYPE_CHECKING:
    from fibrebeam.checks.strengths import DesignConcrete
    from fibrebeam.checks.web import Web

CANTILEVER_FACTOR = 2.5  # 11.3.1
FLATTEST_STRUT = 3.0  # cot theta, (73)
TABLED_TENSILE_STRENGTH = 3.0  # MPa: that of table 20, and the least for crack control in 11.2.2
NARROWEST_LIMIT = 0.2  # mm, assumed for crack control where no width is set
GREATEST_WEB_STRENGTH = 2.7  # MPa: the bound on fctk,0.05 in an uncracked web


class Strengths(en1992.PartialFactors):
    """Partial factors, with a further one on high-strength concrete."""

    def concrete_gamma(self, criteria: Criteria, *, fck: float) -> float:
        """gamma_c gamma_c', with (3)."""
        return criteria.gamma_c * din1045_1.brittleness_factor(fck=fck)


class Deflection(interface.DeflectionRules):
    """11.3.1."""

    def sag(self) -> records.DeflectionLimit:
        """L/250."""
        return records.DeflectionLimit("DIN 1045-1 11.3.1", "L/250", LASTING, CANTILEVER_FACTOR)

    def after_partitions(self, finishes: str) -> records.DeflectionLimit:
        """L/500, whatever the finishes."""
        return records.DeflectionLimit("DIN 1045-1 11.3.1", "L/500", LASTING, CANTILEVER_FACTOR)

    def precamber(self) -> records.DeflectionLimit:
        """L/250."""
        return records.DeflectionLimit("DIN 1045-1 11.3.1", "L/250", LASTING, CANTILEVER_FACTOR)


class Cracks(interface.CrackRules):
    """11.2."""

    def width_limit(self, exposure: str, prestress: str | None) -> records.CrackLimit:
        """Tables 18 and 19."""
        width, combination, _ = din1045_1.crack_rule(exposure, prestress=prestress)
        return records.CrackLimit(clause="DIN 1045-1 11.2.4", width=width, combination=combination)

    def decompression(self, exposure: str, prestress: str | None) -> records.Decompression | None:
        """Tables 18 and 19: the whole part stays in compression."""
        _, _, combination = din1045_1.crack_rule(exposure, prestress=prestress)
        if combination is None:
            return None
        return records.Decompression(clause="DIN 1045-1 11.2.1", combination=combination, cover=math.inf)

    def deepest_tension_area(self, *, crack_depth: float, uncracked_depth: float) -> float:
        """Half the depth that is in tension before cracking."""
        return uncracked_depth / 2

    def width(self, zone: records.TensionZone) -> float:
        """(135), with the spacing of (137) and the strain of EN 1992-1-1 (7.9)."""
        stress = math.inf if zone.plastic_strain else zone.stress  # bars that have yielded have formed all their cracks
        spacing = din1045_1.crack_spacing(
            stress=stress, diameter=zone.diameter, ratio=zone.ratio, fct=zone.concrete.fctm
        )
        return spacing * en1992.crack_strain(zone)


class Stresses(interface.StressRules):
    """11.1 and 8.7.2."""

    def concrete(self, exposure: str, *, prestressed: bool) -> list[records.ConcreteStressLimit]:
        """11.1.2, with the values of EN 1992-1-1, whose limit under prestress is borrowed."""
        clause = "DIN 1045-1 11.1.2"
        return en1992.concrete_stress_limits(
            exposure, prestressed=prestressed, lasting_clause=clause, rare_clause=clause
        )

    def bars(self, grade: Grade) -> records.SteelStressLimit:
        """11.1.3, with the value of EN 1992-1-1."""
        return EN1992.stresses.bars(grade)._replace(clause="DIN 1045-1 11.1.3")

    def at_jack(self, *, fpk: float, fp01k: float) -> CitedValue:
        """8.7.2, with the value of EN 1992-1-1."""
        return EN1992.stresses.at_jack(fpk=fpk, fp01k=fp01k)._replace(clause="DIN 1045-1 8.7.2")

    def prestressing_steel(self, *, fpk: float, fp01k: float) -> list[records.SteelStressLimit]:
        """11.1.4: 0.65 fpk after the losses, and under the rare load as much as at the jack."""
        clause = "DIN 1045-1 11.1.4"
        return [
            records.SteelStressLimit(clause, 0.65 * fpk, LASTING, "0.65 fpk, lasting", after_losses=True),
            records.SteelStressLimit(clause, self.at_jack(fpk=fpk, fp01k=fp01k).value, RARE, RARE),
        ]

    def steel_section(self, grade: Grade) -> records.SteelStressLimit:
        """Borrowed."""
        return EN1992.stresses.steel_section(grade)


class MinimumSteel(interface.MinimumSteelRules):
    """13.1.1 and 11.2.2."""

    def against_rupture(self, section: records.CrackingSection) -> records.LeastArea:
        """The bars carry the cracking moment at fyk and z = 0.9 d. A third of the bonded prestress counts."""
        bars = [layer for layer in section.steel if not layer.prestressed]
        bonded_area = sum(layer.area for layer in section.steel if layer.prestressed and layer.bonded)
        cracking_moment = section.fctm * section.outline.modulus(section.face)
        return records.LeastArea(
            clause="DIN 1045-1 13.1.1",
            required=cracking_moment / (0.9 * section.depth * en1992.mean_yield_strength(bars)),
            provided=sum(layer.area for layer in bars) + bonded_area / 3,
        )

    def for_crack_control(self, section: records.CrackingSection, width_limit: float | None) -> records.LeastArea:
        """The bars take the cracking force at the stress that table 20 allows for their diameter."""
        strength = max(section.fctm, TABLED_TENSILE_STRENGTH)
        stress = en1992.mean_yield_strength(section.steel)
        for layer in section.steel:
            if layer.diameter is None:
                raise interface.CannotCheck("that for crack control needs the bars' `diameter`")
            tabled_diameter = layer.diameter * TABLED_TENSILE_STRENGTH / strength
            allowed = din1045_1.allowed_bar_stress(diameter=tabled_diameter, crack_width=width_limit or NARROWEST_LIMIT)
            stress = min(stress, allowed)
        return records.LeastArea(
            clause="DIN 1045-1 11.2.2",
            required=en1992.tension_area_at_cracking(section.outline, section.face) * strength / stress,
            provided=sum(layer.area for layer in section.steel),
        )


class Ductility(interface.DuctilityRules):
    """8.2 to 8.4."""

    def deepest_compression(self, hinge: records.HingeSection, *, continuous: bool) -> CitedValue | None:
        """8.2 (3) in a continuous member, with the values of EN 1992-1-1."""
        if not continuous:
            return None
        return CitedValue("DIN 1045-1 8.2(3)", en1992.deepest_compression_ratio(hinge.concrete))

    def redistribution(
        self, criteria: Criteria, hinge: records.HingeSection, span_ratio: float
    ) -> list[records.RatioLimit]:
        """(12) to (14)."""
        least_ratio = din1045_1.least_redistribution_ratio(
            depth_ratio=hinge.depth_ratio, brittle_concrete=hinge.concrete.brittle, ductile=hinge.ductile
        )
        return en1992.redistribution_limits(criteria, hinge, span_ratio, CitedValue("DIN 1045-1 8.3(3)", least_ratio))

    def rotation_capacity(
        self, criteria: Criteria, hinge: records.HingeSection, shear_slenderness: float
    ) -> CitedValue:
        """The user's value from figure 9, times (16), which is (5.11N) of EN 1992-1-1."""
        capacity = EN1992.ductility.rotation_capacity(criteria, hinge, shear_slenderness)
        return capacity._replace(clause="DIN 1045-1 8.4.2")


class Shear(interface.ShearRules):
    """10.3 and 13.2.3."""

    def lever_arm(self, web: Web) -> float:
        """10.3.4 (2)."""
        return din1045_1.lever_arm(depth=web.depth, cover=web.cover)

    def net_width(self, web: Web) -> float:
        """(79) to (81)."""
        loss = din1045_1.duct_loss(
            grouted=web.grouted_ducts, open_=web.open_ducts, width=web.width, brittle_concrete=web.concrete.brittle
        )
        return max(web.width - loss, 0)

    def direct_support_length(self, web: Web) -> float:
        """Borrowed."""
        return EN1992.shear.direct_support_length(web)

    def without_stirrups(self, web: Web, compression: float) -> CitedValue:
        """(70)."""
        stress = din1045_1.concrete_shear_stress(
            fck=web.concrete.fck,
            depth=web.depth,
            ratio=web.steel_ratio,
            compression=compression,
            gamma=web.concrete.gamma,
            eta_1=web.concrete.eta_1,
        )
        return CitedValue("DIN 1045-1 10.3.3", stress * web.width * web.depth)

    def struts_without_stirrups(self, web: Web) -> float:
        """Borrowed: EN 1992-1-1 (6.5), on the net width of this code."""
        return en1992.crushing_shear(web, self.net_width(web))

    def tensile_strength(self, concrete: DesignConcrete) -> float:
        """That of (72), with the partial factor of plain concrete."""
        return min(en1992_2004.fctk_05(fctm=concrete.fctm), GREATEST_WEB_STRENGTH) / din1045_1.PLAIN_GAMMA

    def uncracked_stress(self, concrete: DesignConcrete, compression: float) -> float:
        """(72), which is (6.4) of EN 1992-1-1."""
        return en1992_2004.web_shear_stress(fctd=self.tensile_strength(concrete), compression=compression)

    def with_stirrups(
        self, criteria: Criteria, web: Web, stirrups: Sequence[records.TransverseSteel], demand: records.ShearDemand
    ) -> records.Truss:
        """(77) and (78), which are those of EN 1992-1-1. The flattest strut depends on the shear, by (73)."""
        concrete = web.concrete
        lever = self.lever_arm(web)
        flattest = din1045_1.flattest_strut(
            stress=demand.shear / max(web.width * lever, 1e-9),
            fck=concrete.fck,
            fcd=concrete.fcd,
            compression=demand.compression,
            eta_1=concrete.eta_1,
        )
        return en1992.variable_angle_truss(
            stirrups,
            clause="DIN 1045-1 10.3.4",
            gamma_s=criteria.gamma_s,
            lever=lever,
            width=self.net_width(web),
            strength=din1045_1.strut_efficiency(eta_1=concrete.eta_1) * concrete.fcd,
            flattest=flattest,
        )

    def least_stirrup_ratio(self, concrete: DesignConcrete, fyk: float) -> CitedValue:
        """13.2.3 (5)."""
        return CitedValue("DIN 1045-1 13.2.3(5)", din1045_1.minimum_stirrup_ratio(fctm=concrete.fctm, fyk=fyk))

    def largest_stirrup_spacing(self, web: Web, angle: float) -> CitedValue:
        """Borrowed."""
        return EN1992.shear.largest_stirrup_spacing(web, angle)


class Joint(interface.JointRules):
    """10.3.6."""

    def resistance(
        self, criteria: Criteria, concrete: DesignConcrete, steel: Sequence[records.TransverseSteel], width: float
    ) -> CitedValue:
        """(84) to (86). The tensile strength takes the factor of plain concrete, times gamma_c'."""
        gamma = din1045_1.PLAIN_GAMMA * concrete.gamma / criteria.gamma_c
        stress = din1045_1.joint_resistance(
            criteria.joint_surface,
            fcd=concrete.fcd,
            fctd=en1992_2004.fctk_05(fctm=concrete.fctm) / gamma,
            steel=en1992.clamping_stresses(steel, width=width, gamma_s=criteria.gamma_s),
            eta_1=concrete.eta_1,
        )
        return CitedValue("DIN 1045-1 10.3.6", stress)


class DIN1045(interface.DesignCode):
    """DIN 1045-1:2008, with the combinations of EN 1990 and the shift rule of EN 1992-1-1."""

    statement = "DIN 1045-1:2008; where a clause names EN 1992-1-1, that rule stands in."
    defaults = EN1992.defaults

    combinations = EN1990Combinations()
    strengths = Strengths("DIN")
    deflection = Deflection()
    cracks = Cracks()
    stresses = Stresses()
    minimum_steel = MinimumSteel()
    bending = en1992.Bending(concrete_clause="DIN 1045-1 10.2", flattest_strut=FLATTEST_STRUT)
    ductility = Ductility()
    shear = Shear()
    joint = Joint()
