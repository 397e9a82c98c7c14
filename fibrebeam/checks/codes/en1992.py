"""EN 1992-1-1:2004 with its recommended values. The interface says what each rule takes and gives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.checks.codes import interface, records
from fibrebeam.checks.codes.en1990 import EN1990Combinations
from fibrebeam.checks.codes.records import LASTING, RARE, CitedValue
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.steel.grades import Grade
from fibrebeam.model.schema.criteria import Criteria
from fibrebeam.standards import en1992_2004

if TYPE_CHECKING:
    from fibrebeam.checks.design_sections import SteelLayer
    from fibrebeam.checks.outline import Outline
    from fibrebeam.checks.strengths import DesignConcrete
    from fibrebeam.checks.web import Web

CANTILEVER_FACTOR = 2.0  # assumed: a cantilever is half of a simple span
COMPRESSED_COVER = 25.0  # mm around a tendon, 7.3.1 (5)
K_T = 0.4  # of (7.9), for lasting load
LONGEST_SPAN_RATIO = 2  # of neighbouring spans, 5.5 (4)
STRUT_ANGLES = 301  # tuned: steps of 0.005 in cot theta between 1 and 2.5
USUAL_FYK = 500.0  # MPa, assumed where there is no steel to take it from


class PartialFactors(interface.StrengthRules):
    """Design strength by gamma_c and gamma_s on the materials.

    Parameters
    ----------
    material_code : str
        The `code` of the materials' laws, which brings its curves and its alpha_cc.
    """

    def __init__(self, material_code: str) -> None:
        self.material_code = material_code

    def concrete_keys(self, criteria: Criteria) -> dict[str, Any]:
        """The parabola-rectangle diagram with fcd."""
        keys = {"values": "design", "code": self.material_code, "gamma": criteria.gamma_c}
        return (keys | {"alpha_cc": criteria.alpha_cc}) if criteria.alpha_cc else keys

    def steel_keys(self, criteria: Criteria, *, structural: bool) -> dict[str, Any]:
        """A level branch at fyd. Steel sections take a partial factor of 1."""
        return {"values": "design", "code": self.material_code, "gamma": 1.0 if structural else criteria.gamma_s}

    def describe(self, criteria: Criteria) -> str:
        """gamma_c, gamma_s and alpha_cc."""
        alpha_cc = f"alpha_cc = {criteria.alpha_cc:g}" if criteria.alpha_cc else "the code's alpha_cc"
        return f"gamma_c = {criteria.gamma_c:g}, gamma_s = {criteria.gamma_s:g} and {alpha_cc}"


class Deflection(interface.DeflectionRules):
    """7.4.1."""

    def sag(self) -> records.DeflectionLimit:
        """7.4.1 (4)."""
        return records.DeflectionLimit("EN 1992-1-1 7.4.1(4)", "L/250", LASTING, CANTILEVER_FACTOR)

    def after_partitions(self, finishes: str) -> records.DeflectionLimit:
        """7.4.1 (5), whatever the finishes."""
        return records.DeflectionLimit("EN 1992-1-1 7.4.1(5)", "L/500", LASTING, CANTILEVER_FACTOR)

    def precamber(self) -> records.DeflectionLimit:
        """7.4.1 (4)."""
        return records.DeflectionLimit("EN 1992-1-1 7.4.1(4)", "L/250", LASTING, CANTILEVER_FACTOR)


def crack_strain(zone: records.TensionZone) -> float:
    """The mean strain of the bars less that of the concrete, (7.9), and any plastic strain in full."""
    strain = en1992_2004.crack_strain(
        np.array(zone.stress),
        fct=zone.concrete.fctm,
        ratio=np.array(zone.ratio),
        Es=np.array(zone.modulus),
        Ec=zone.concrete.Ecm,
        k_t=K_T,
    )
    return float(strain) + zone.plastic_strain


class Cracks(interface.CrackRules):
    """7.3."""

    def width_limit(self, exposure: str, prestress: str | None) -> records.CrackLimit:
        """Table 7.1N."""
        width, combination, _ = en1992_2004.crack_rule(exposure, bonded_prestress=prestress is not None)
        return records.CrackLimit(clause="EN 1992-1-1 7.3.4", width=width, combination=combination)

    def decompression(self, exposure: str, prestress: str | None) -> records.Decompression | None:
        """Table 7.1N and 7.3.1 (5)."""
        _, _, combination = en1992_2004.crack_rule(exposure, bonded_prestress=prestress is not None)
        if combination is None:
            return None
        return records.Decompression(clause="EN 1992-1-1 7.3.1(5)", combination=combination, cover=COMPRESSED_COVER)

    def deepest_tension_area(self, *, crack_depth: float, uncracked_depth: float) -> float:
        """(h - x) / 3."""
        return crack_depth / 3

    def width(self, zone: records.TensionZone) -> float:
        """(7.8). Bars that lie far apart take the larger spacing of (7.11) and (7.14)."""
        spacing = en1992_2004.largest_crack_spacing(
            cover=np.array(zone.cover),
            diameter=np.array(zone.diameter),
            ratio=np.array(zone.ratio),
            plain=np.array(zone.plain_share),
            evenness=zone.evenness,
            crack_depth=np.array(zone.crack_depth),
            bar_spacing=np.array(zone.bar_spacing),
        )
        return float(spacing) * crack_strain(zone)


def concrete_stress_limits(
    exposure: str, *, prestressed: bool, lasting_clause: str, rare_clause: str
) -> list[records.ConcreteStressLimit]:
    """7.2 (3) for linear creep, 7.2 (2) against cracks along the member, and 5.10.2.2 (5) under prestress."""
    limits = [records.ConcreteStressLimit(lasting_clause, 0.45, LASTING, "0.45 fck, lasting")]
    if exposure[:2] in ("XD", "XF", "XS"):
        limits.append(records.ConcreteStressLimit(rare_clause, 0.6, RARE, f"0.6 fck, {RARE}"))
    if prestressed:
        clause = "EN 1992-1-1 5.10.2.2(5)"
        limits.append(records.ConcreteStressLimit(clause, 0.6, LASTING, "0.6 fck(t)", from_casting=True))
    return limits


class Stresses(interface.StressRules):
    """7.2 and 5.10.2."""

    def concrete(self, exposure: str, *, prestressed: bool) -> list[records.ConcreteStressLimit]:
        """See `concrete_stress_limits`."""
        return concrete_stress_limits(
            exposure, prestressed=prestressed, lasting_clause="EN 1992-1-1 7.2(3)", rare_clause="EN 1992-1-1 7.2(2)"
        )

    def bars(self, grade: Grade) -> records.SteelStressLimit:
        """7.2 (5)."""
        return records.SteelStressLimit("EN 1992-1-1 7.2(5)", 0.8 * grade.fy, RARE, f"0.8 fyk, {RARE}")

    def at_jack(self, *, fpk: float, fp01k: float) -> CitedValue:
        """5.10.2.1."""
        return CitedValue("EN 1992-1-1 5.10.2.1", min(0.8 * fpk, 0.9 * fp01k))

    def prestressing_steel(self, *, fpk: float, fp01k: float) -> list[records.SteelStressLimit]:
        """7.2 (5)."""
        return [records.SteelStressLimit("EN 1992-1-1 7.2(5)", 0.75 * fpk, RARE, f"0.75 fpk, {RARE}")]

    def steel_section(self, grade: Grade) -> records.SteelStressLimit:
        """Borrowed from EN 1993-2 7.3: no yielding."""
        return records.SteelStressLimit("EN 1993-2 7.3", grade.fy, RARE, f"fy, {RARE}")


def mean_yield_strength(steel: Sequence[SteelLayer]) -> float:
    """fyk, as the mean over the layers' areas."""
    area = sum(layer.area for layer in steel)
    if not area:
        return USUAL_FYK
    return sum(layer.area * layer.grade.fy for layer in steel if layer.grade) / area


def mean_tension_width(outline: Outline, face: int) -> float:
    """b_t of 9.2.1.1 (1) before cracking, without the overhangs of a flange that is mainly in compression."""
    edge = outline.edge(face)
    halfway = (outline.centroid + edge) / 2
    whole_zone = outline.moments(outline.centroid, edge).area / abs(edge - outline.centroid)
    outer_half = outline.moments(halfway, edge).area / abs(edge - halfway)
    return min(whole_zone, outer_half)


def tension_area_at_cracking(outline: Outline, face: int) -> float:
    """k_c A_ct of (7.1) to (7.3) in pure bending: the web, and what a flange adds to it."""
    edge = outline.edge(face)
    zone = outline.moments(outline.centroid, edge)
    height = abs(edge - outline.centroid)
    web_area = outline.narrowest(outline.centroid, edge) * height
    flange_area = zone.area - web_area
    flange_force = abs(zone.first) / height - web_area / 2  # F_cr over fct
    return 0.4 * web_area + max(0.9 * flange_force, 0.5 * flange_area)


class MinimumSteel(interface.MinimumSteelRules):
    """9.2.1.1 and 7.3.2."""

    def against_rupture(self, section: records.CrackingSection) -> records.LeastArea | records.LeastMoment:
        """(9.1N); with prestress, 1.15 times the cracking moment."""
        if section.prestressed:
            cracking_moment = section.fctm * section.outline.modulus(section.face) + section.decompression_moment
            return records.LeastMoment(clause="EN 1992-1-1 9.2.1.1(4)", required=1.15 * cracking_moment)
        bars = [layer for layer in section.steel if not layer.prestressed]
        ratio = en1992_2004.minimum_ratio(fctm=section.fctm, fyk=mean_yield_strength(bars))
        return records.LeastArea(
            clause="EN 1992-1-1 9.2.1.1(1)",
            required=ratio * mean_tension_width(section.outline, section.face) * section.depth,
            provided=sum(layer.area for layer in bars),
        )

    def for_crack_control(self, section: records.CrackingSection, width_limit: float | None) -> records.LeastArea:
        """(7.1), with the bars at their yield strength."""
        strength = en1992_2004.self_stress_factor(height=section.outline.height) * section.fctm
        cracking_force = tension_area_at_cracking(section.outline, section.face) * strength
        return records.LeastArea(
            clause="EN 1992-1-1 7.3.2",
            required=cracking_force / mean_yield_strength(section.steel),
            provided=sum(layer.area for layer in section.steel),
        )


class Bending(interface.BendingRules):
    """6.1, and the shift rule of 9.2.1.3.

    Parameters
    ----------
    concrete_clause : str
        The clause for a member of concrete and bars.
    flattest_strut : float
        The greatest cot theta, for which the moment line is shifted.
    """

    def __init__(self, *, concrete_clause: str, flattest_strut: float) -> None:
        self.concrete_clause = concrete_clause
        self.flattest_strut = flattest_strut

    def clause(self, *, steel_section: bool, concrete: bool) -> str:
        """Members with a steel section borrow from EN 1994-1-1 or EN 1993-1-1."""
        if not steel_section:
            return self.concrete_clause
        return "EN 1994-1-1 6.2.1.4" if concrete else "EN 1993-1-1 6.2.5"

    def shift(self, *, depth: float, stirrups: Sequence[records.TransverseSteel]) -> float:
        """9.2.1.3 (2): d without stirrups, and z (cot theta - cot alpha) / 2 with them, for z = 0.9 d."""
        if not stirrups:
            return depth
        cot_alpha = min(1 / math.tan(math.radians(steel.angle)) for steel in stirrups)
        return 0.45 * depth * (self.flattest_strut - cot_alpha)

    def cracking_stress(self, concrete: DesignConcrete) -> float:
        """fctk,0.05, of 8.10.2.3 (1)."""
        return en1992_2004.fctk_05(fctm=concrete.fctm)


def deepest_compression_ratio(concrete: DesignConcrete) -> float:
    """The greatest x / d at a plastic hinge, 5.6.3 (2)."""
    return 0.35 if concrete.brittle else 0.45


def redistribution_limits(
    criteria: Criteria, hinge: records.HingeSection, span_ratio: float, least_ratio: CitedValue
) -> list[records.RatioLimit]:
    """The conditions of 5.5 (4), for a code's least delta; none if [checks] gives a rotation capacity."""
    if criteria.rotation_capacity is not None:
        return []
    clause = least_ratio.clause
    note = f"least ratio for x/d = {hinge.depth_ratio:.2f}"
    limits = [records.RatioLimit(clause, criteria.redistribution, least_ratio.value, is_minimum=True, note=note)]
    if exceeds(span_ratio, LONGEST_SPAN_RATIO):
        note = "ratio of the two spans"
        limits.append(records.RatioLimit(clause, span_ratio, LONGEST_SPAN_RATIO, is_minimum=False, note=note))
    return limits


class Ductility(interface.DuctilityRules):
    """5.5 and 5.6.3."""

    def deepest_compression(self, hinge: records.HingeSection, *, continuous: bool) -> CitedValue | None:
        """5.6.3 (2), in a continuous member."""
        return CitedValue("EN 1992-1-1 5.6.3(2)", deepest_compression_ratio(hinge.concrete)) if continuous else None

    def redistribution(
        self, criteria: Criteria, hinge: records.HingeSection, span_ratio: float
    ) -> list[records.RatioLimit]:
        """(5.10)."""
        least_ratio = en1992_2004.least_redistribution_ratio(
            depth_ratio=hinge.depth_ratio,
            fck=hinge.concrete.fck,
            eps_cu2=hinge.concrete.crushing_strain,
            ductile=hinge.ductile,
        )
        return redistribution_limits(criteria, hinge, span_ratio, CitedValue("EN 1992-1-1 5.5(4)", least_ratio))

    def rotation_capacity(
        self, criteria: Criteria, hinge: records.HingeSection, shear_slenderness: float
    ) -> CitedValue:
        """The user's value from figure 5.6N, times (5.11N)."""
        if criteria.rotation_capacity is None:
            raise interface.CannotCheck("the limit on redistribution stands in for it; or give `rotation_capacity`")
        factor = en1992_2004.slenderness_factor(shear_slenderness=shear_slenderness)
        return CitedValue("EN 1992-1-1 5.6.3", factor * criteria.rotation_capacity)


def strut_strength(concrete: DesignConcrete, compression: float) -> float:
    """alpha_cw nu fcd, of (6.14)."""
    efficiency = en1992_2004.strut_efficiency(fck=concrete.fck, eta_1=concrete.eta_1)
    return en1992_2004.chord_factor(compression=compression, fcd=concrete.fcd) * efficiency * concrete.fcd


def crushing_shear(web: Web, net_width: float) -> float:
    """The greatest shear in a web without stirrups, (6.5)."""
    return 0.5 * net_width * web.depth * strut_strength(web.concrete, 0)


def variable_angle_truss(
    stirrups: Sequence[records.TransverseSteel],
    *,
    clause: str,
    gamma_s: float,
    lever: float,
    width: float,
    strength: float,
    flattest: float,
) -> records.Truss:
    """(6.13) and (6.14), for struts of a `strength` in MPa, from 45 degrees to a cot theta of `flattest`."""
    cot_theta = np.linspace(min(en1992_2004.STEEPEST_STRUT, flattest), flattest, STRUT_ANGLES)
    ties = np.zeros_like(cot_theta)
    for steel in stirrups:
        force = steel.area_per_length * steel.fy / gamma_s
        ties += en1992_2004.stirrup_resistance(cot_theta, force_per_length=force, lever=lever, angle=steel.angle)
    steepest = max(steel.angle for steel in stirrups)
    struts = en1992_2004.strut_resistance(cot_theta, strength=strength, width=width, lever=lever, angle=steepest)
    return records.Truss(clause=clause, cot_theta=cot_theta, ties=ties, struts=struts)


class Shear(interface.ShearRules):
    """6.2 and 9.2.2."""

    def lever_arm(self, web: Web) -> float:
        """0.9 d."""
        return 0.9 * web.depth

    def net_width(self, web: Web) -> float:
        """(6.16) and (6.17)."""
        loss = en1992_2004.duct_loss(grouted=web.grouted_ducts, open_=web.open_ducts, width=web.width)
        return max(web.width - loss, 0)

    def direct_support_length(self, web: Web) -> float:
        """d, 6.2.1 (8)."""
        return web.depth

    def without_stirrups(self, web: Web, compression: float) -> CitedValue:
        """(6.2)."""
        stress = en1992_2004.concrete_shear_stress(
            fck=web.concrete.fck,
            fcd=web.concrete.fcd,
            depth=web.depth,
            ratio=web.steel_ratio,
            compression=compression,
            gamma=web.concrete.gamma,
            eta_1=web.concrete.eta_1,
        )
        return CitedValue("EN 1992-1-1 6.2.2", stress * web.width * web.depth)

    def struts_without_stirrups(self, web: Web) -> float:
        """(6.5)."""
        return crushing_shear(web, self.net_width(web))

    def tensile_strength(self, concrete: DesignConcrete) -> float:
        """fctd = fctk,0.05 / gamma_c."""
        return en1992_2004.fctk_05(fctm=concrete.fctm) / concrete.gamma

    def uncracked_stress(self, concrete: DesignConcrete, compression: float) -> float:
        """(6.4)."""
        return en1992_2004.web_shear_stress(fctd=self.tensile_strength(concrete), compression=compression)

    def with_stirrups(
        self, criteria: Criteria, web: Web, stirrups: Sequence[records.TransverseSteel], demand: records.ShearDemand
    ) -> records.Truss:
        """6.2.3, within the angles of (6.7N)."""
        return variable_angle_truss(
            stirrups,
            clause="EN 1992-1-1 6.2.3",
            gamma_s=criteria.gamma_s,
            lever=self.lever_arm(web),
            width=self.net_width(web),
            strength=strut_strength(web.concrete, demand.compression),
            flattest=en1992_2004.FLATTEST_STRUT,
        )

    def least_stirrup_ratio(self, concrete: DesignConcrete, fyk: float) -> CitedValue:
        """(9.5N)."""
        return CitedValue("EN 1992-1-1 9.2.2(5)", en1992_2004.minimum_stirrup_ratio(fck=concrete.fck, fyk=fyk))

    def largest_stirrup_spacing(self, web: Web, angle: float) -> CitedValue:
        """(9.6N)."""
        return CitedValue("EN 1992-1-1 9.2.2(6)", en1992_2004.largest_stirrup_spacing(depth=web.depth, angle=angle))


def clamping_stresses(
    steel: Sequence[records.TransverseSteel], *, width: float, gamma_s: float
) -> list[tuple[float, float]]:
    """rho f_yd of (6.25) and the angle in degrees, for each set of bars across a joint."""
    return [(bars.area_per_length / width * bars.fy / gamma_s, bars.angle) for bars in steel]


class Joint(interface.JointRules):
    """6.2.5."""

    def resistance(
        self, criteria: Criteria, concrete: DesignConcrete, steel: Sequence[records.TransverseSteel], width: float
    ) -> CitedValue:
        """(6.25)."""
        stress = en1992_2004.joint_resistance(
            criteria.joint_surface,
            fck=concrete.fck,
            fcd=concrete.fcd,
            fctd=en1992_2004.fctk_05(fctm=concrete.fctm) / concrete.gamma,
            steel=clamping_stresses(steel, width=width, gamma_s=criteria.gamma_s),
            eta_1=concrete.eta_1,
        )
        return CitedValue("EN 1992-1-1 6.2.5", stress)


class EN1992(interface.DesignCode):
    """EN 1992-1-1:2004, with the combinations of EN 1990."""

    statement = "EN 1992-1-1:2004 with its recommended values, and no national annex."
    defaults: Mapping[str, Any] = {"gamma_G": 1.35, "gamma_Q": 1.5, "gamma_c": 1.5, "gamma_s": 1.15}

    combinations = EN1990Combinations()
    strengths = PartialFactors("EC2")
    deflection = Deflection()
    cracks = Cracks()
    stresses = Stresses()
    minimum_steel = MinimumSteel()
    bending = Bending(concrete_clause="EN 1992-1-1 6.1", flattest_strut=en1992_2004.FLATTEST_STRUT)
    ductility = Ductility()
    shear = Shear()
    joint = Joint()
