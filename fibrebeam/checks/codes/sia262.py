"""SIA 262 as Kaufmann (2023) gives it, and the limits of SIA 260 as Strohbusch (2010) lists them.

The rest is borrowed from EN 1992-1-1 by name.
"""

from __future__ import annotations

from typing import Any

from fibrebeam.checks.codes import en1992, interface, records
from fibrebeam.checks.codes.en1990 import EN1990Combinations
from fibrebeam.checks.codes.en1992 import CANTILEVER_FACTOR, EN1992
from fibrebeam.checks.codes.records import FREQUENT, LASTING, RARE, CitedValue
from fibrebeam.model.schema.criteria import Criteria
from fibrebeam.standards import en1992_2004, sia262


class Strengths(en1992.PartialFactors):
    """Partial factors."""

    def concrete_keys(self, criteria: Criteria) -> dict[str, Any]:
        """The stress block with fcd."""
        return super().concrete_keys(criteria) | {"compression": "stress-block"}


class Deflection(interface.DeflectionRules):
    """SIA 260 annex A."""

    def sag(self) -> records.DeflectionLimit:
        """L/300."""
        return records.DeflectionLimit("SIA 260 annex A", "L/300", LASTING, CANTILEVER_FACTOR)

    def after_partitions(self, finishes: str) -> records.DeflectionLimit:
        """L/500 under the rare load for brittle finishes; otherwise L/350 under the frequent load."""
        if finishes == "brittle":
            return records.DeflectionLimit("SIA 260 annex A", "L/500", RARE, CANTILEVER_FACTOR)
        return records.DeflectionLimit("SIA 260 annex A", "L/350", FREQUENT, CANTILEVER_FACTOR)

    def precamber(self) -> records.DeflectionLimit:
        """Borrowed."""
        return EN1992.deflection.precamber()


class MinimumSteel(interface.MinimumSteelRules):
    """4.4.2."""

    def against_rupture(self, section: records.CrackingSection) -> records.LeastMoment:
        """The section resists its cracking moment, with the upper tensile strength."""
        plain = sia262.least_resistance(fctm=section.fctm, modulus=section.outline.modulus(section.face))
        return records.LeastMoment(clause="SIA 262 4.4.2", required=plain + section.decompression_moment)

    def for_crack_control(self, section: records.CrackingSection, width_limit: float | None) -> records.LeastArea:
        """Borrowed."""
        return EN1992.minimum_steel.for_crack_control(section, width_limit)


class Ductility(interface.DuctilityRules):
    """4.1.4.2."""

    def deepest_compression(self, hinge: records.HingeSection, *, continuous: bool) -> CitedValue:
        """The same in every member."""
        return CitedValue("SIA 262 4.1.4.2", sia262.DEEPEST_COMPRESSION)

    def redistribution(
        self, criteria: Criteria, hinge: records.HingeSection, span_ratio: float
    ) -> list[records.RatioLimit]:
        """A shallow compression zone and ductile steel allow any; otherwise the rotation decides."""
        limit = sia262.FREE_REDISTRIBUTION
        if hinge.depth_ratio > limit or not hinge.ductile:
            return []
        return [records.RatioLimit("SIA 262 4.1.4.2", hinge.depth_ratio, limit, is_minimum=False, note="x/d")]

    def rotation_capacity(
        self, criteria: Criteria, hinge: records.HingeSection, shear_slenderness: float
    ) -> CitedValue:
        """Kaufmann's estimate, in which steel with no class counts as class A. A user's value borrows its rule."""
        if criteria.rotation_capacity is not None:
            return EN1992.ductility.rotation_capacity(criteria, hinge, shear_slenderness)
        grade = hinge.steel.grade
        assert grade is not None
        yield_strain = grade.fy / criteria.gamma_s / hinge.steel.modulus
        capacity = sia262.rotation_capacity(
            depth=hinge.depth,
            compressed=hinge.compression_depth,
            yield_curvature=yield_strain / max(hinge.depth - hinge.compression_depth, 1),
            crushing_strain=hinge.concrete.crushing_strain,
            rupture_strain=sia262.STEEL_STRAIN_LIMIT.get(grade.kind, sia262.STEEL_STRAIN_LIMIT["A"]),
        )
        return CitedValue("SIA 262 4.1.4.2, after Kaufmann", capacity)


class SIA262(interface.DesignCode):
    """SIA 260 and SIA 262, with the combinations of EN 1990 and the shift rule of EN 1992-1-1."""

    statement = "SIA 260 and SIA 262; where a clause names EN 1992-1-1, that rule stands in."
    defaults = EN1992.defaults

    combinations = EN1990Combinations()
    strengths = Strengths("SIA")
    deflection = Deflection()
    cracks = EN1992.cracks
    stresses = EN1992.stresses
    minimum_steel = MinimumSteel()
    bending = en1992.Bending(concrete_clause="SIA 262 4.3.2", flattest_strut=en1992_2004.FLATTEST_STRUT)
    ductility = Ductility()
    shear = EN1992.shear
    joint = EN1992.joint
