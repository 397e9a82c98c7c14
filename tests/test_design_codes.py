"""The seams of the checks: a design code is one class, and a resistance takes trial steel. Values are by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from fibrebeam import Model, ModelError
from fibrebeam.checks import CHECKS, check
from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes import en1992, interface, records
from fibrebeam.checks.codes.en1992 import EN1992
from fibrebeam.checks.codes.table import DESIGN_CODES
from fibrebeam.checks.outline import BOTTOM
from fibrebeam.checks.rules import bending, crack_width, minimum_reinforcement, shear
from fibrebeam.checks.rules.plastic_hinges import plastic_hinge
from fibrebeam.checks.rules.table import FINDINGS
from fibrebeam.checks.web import Web
from fibrebeam.model.schema.criteria import CODES, Criteria

AREA = 400 * math.pi
FCTM = 0.3 * 30 ** (2 / 3)
FYD = 500 / 1.15


def beam(**criteria):
    """6 m, 300 x 600, C30/37, four bars of 20 at a depth of 550; 20 kN/m permanent and 10 kN/m variable."""
    concrete = {"law": "concrete", "class": "C30/37", "code": "EC2", "creep": "none", "shrinkage": "none"}
    return Model(
        spans=[6000],
        materials={"concrete": concrete, "rebar": {"law": "steel", "class": "B500B"}},
        parts=[
            {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 600}},
            {"name": "main", "material": "rebar", "bars": {"count": 4, "diameter": 20, "depth": 550}},
        ],
        loads=[{"uniform": 20}, {"uniform": 10, "variable": "office"}],
        checks=criteria,
    )


def by_hand(area, fyd=FYD, fcd=20):
    """M_Rd in N mm and x in mm, for the parabola-rectangle diagram and steel that yields."""
    x = area * fyd / (17 / 21 * 300 * fcd)
    return area * fyd * (550 - 99 / 238 * x), x


@pytest.fixture(scope="module")
def ultimate():
    return Analyses(beam()).ultimate


@pytest.fixture
def zone(ultimate):
    (sagging,) = ultimate.loaded_zones()
    return sagging


class TestTrialSteel:
    def test_bending(self, ultimate, zone):
        assert max(bending.demand(ultimate, ultimate.finished, zone).values()) == approx(42 * 6000**2 / 8)
        for trial, area in (({"main": 600}, 600), (None, AREA), ({"main": 2000}, 2000)):
            moment, x = by_hand(area)
            resistance = ultimate.moment_resistance(ultimate.finished, zone.peak, BOTTOM, trial_areas=trial)
            assert resistance == approx(moment, rel=1e-3)
            assert plastic_hinge(ultimate, zone.peak, BOTTOM, trial).depth_ratio == approx(x / 550, rel=2e-3)

    def test_shear(self, ultimate):
        """EN 1992-1-1 (6.2) with trial bars, and (6.8) with trial stirrups, at d from the support."""
        situation = ultimate.finished
        web = Web.of(situation.sections[0].with_areas({"main": 2000}), BOTTOM)
        every_case = np.ones(len(situation.forces.shear), bool)
        critical = shear.demand(ultimate, situation, ultimate.sections.member.bays[0], 0, web, every_case)
        assert (critical.x, critical.demand.shear) == approx((550, 42 * 2450), rel=1e-3)

        stress = 0.12 * (1 + math.sqrt(200 / 550)) * (100 * 2000 / (300 * 550) * 30) ** (1 / 3)
        assert shear.resistance(ultimate, situation, web, critical, []).resistance == approx(stress * 300 * 550)
        stirrups = [records.TransverseSteel(area_per_length=0.4, fy=500, angle=90, spacing=200)]
        assert shear.resistance(ultimate, situation, web, critical, stirrups).resistance == approx(
            0.4 * FYD * 495 * 2.5
        )

    def test_crack_width(self, ultimate, zone):
        """EN 1992-1-1 (7.8) at 250 MPa, with h_c,ef = 2.5 (h - d) = 125 mm."""
        section = ultimate.finished.sections[zone.peak].with_areas({"main": 1500})
        ratio = 1500 / (300 * 125)
        spacing = 3.4 * 40 + 0.8 * 0.5 * 0.425 * 20 / ratio
        strain = (250 - 0.4 * FCTM / ratio * (1 + 200000 / (22000 * 3.8**0.3) * ratio)) / 200000
        demand = crack_width.CrackDemand(stress=250, crack_depth=450)
        assert crack_width.width(EN1992.cracks, section, BOTTOM, demand) == approx(spacing * strain)

    def test_minimum_reinforcement(self, ultimate, zone):
        row = minimum_reinforcement.against_rupture(ultimate, zone, zone.peak, {"main": 200})
        assert (row.value, row.limit) == approx((200, 0.26 * FCTM / 500 * 300 * 550))
        assert not row.passed

    @pytest.mark.parametrize(
        ("trial", "error", "words"),
        [
            ({"mian": 600}, ValueError, "no unstressed bars 'mian'"),
            ({"main": 0}, ValueError, "must be positive"),
            ({"main": 1e6}, ModelError, "more than half"),
        ],
    )
    def test_a_wrong_trial_is_refused(self, ultimate, zone, trial, error, words):
        with pytest.raises(error, match=words):
            ultimate.moment_resistance(ultimate.finished, zone.peak, BOTTOM, trial_areas=trial)


class TwoCombinations(interface.CombinationRules):
    """1.4 on permanent loads alone, or 1.2 on them and 1.6 on those of offices."""

    def ultimate(self, actions):
        offices = np.array([load.kind == "office" for load in actions.pattern_loads])
        return [records.LoadFactors(1.4, [], 0.0), records.LoadFactors(1.2, [1.6 * offices], 1.6)]


class PhiOnSections(en1992.PartialFactors):
    def bending_phi(self, section, face, state):
        return 0.9


class PhiCode(interface.DesignCode):
    """A made-up code with no partial factors on materials, and no rules but for bending."""

    statement = "A code of phi factors."
    defaults = {"gamma_c": 1.0, "gamma_s": 1.0}  # noqa: RUF012
    combinations = TwoCombinations()
    strengths = PhiOnSections("EC2")
    bending = en1992.Bending(concrete_clause="Phi 1", flattest_strut=1.0)


class StiffFloors(en1992.Deflection):
    def sag(self):
        return records.DeflectionLimit("Annex 7", "L/400", records.LASTING, 2.0)


class WithAnnex(EN1992):
    statement = "EN 1992-1-1 with an annex."
    deflection = StiffFloors()


class TestANewCode:
    """Each stands in the table under a name that a model may already give."""

    def test_a_subclass_changes_a_limit_and_its_clause_and_nothing_else(self, monkeypatch):
        monkeypatch.setitem(DESIGN_CODES, "SIA", WithAnnex())
        old_sag, *old_others = check(beam()).checks
        sag, *others = check(beam(code="SIA")).checks
        assert (sag.clause, sag.limit, sag.value) == ("Annex 7", 15, old_sag.value)
        assert others == old_others

    def test_combinations_defaults_and_phi_come_from_the_code(self, monkeypatch):
        monkeypatch.setitem(DESIGN_CODES, "SIA", PhiCode())
        report = check(beam(code="SIA"), only="bending")
        (row,) = report.checks
        assert (row.clause, report.assumptions[0]) == ("Phi 1", "A code of phi factors.")
        assert row.value == approx((1.2 * 20 + 1.6 * 10) * 4.5)
        assert report.envelopes["ultimate"].least_moment.max() == approx(1.2 * 20 * 4.5e6)
        assert row.limit == approx(0.9 * by_hand(AREA, fyd=500, fcd=30)[0] / 1e6, rel=1e-3)

    def test_a_typed_value_overrules_the_codes_default(self, monkeypatch):
        monkeypatch.setitem(DESIGN_CODES, "SIA", PhiCode())
        (row,) = check(beam(code="SIA", gamma_s=1.15), only="bending").checks
        assert row.limit == approx(0.9 * by_hand(AREA, fcd=30)[0] / 1e6, rel=1e-3)

    def test_a_rule_that_it_lacks_is_not_checked(self, monkeypatch):
        monkeypatch.setitem(DESIGN_CODES, "SIA", PhiCode())
        report = check(beam(code="SIA"))
        assert [row.name for row in report.checks] == ["bending"]
        lacking = {omission.name for omission in report.not_checked if "the code has no rule" in omission.reason}
        assert {"sag", "crack width", "minimum reinforcement", "ductility", "shear"} <= lacking


def test_a_derived_code_cannot_keep_the_name_of_its_parent():
    with pytest.raises(TypeError, match="statement"):
        type("Nameless", (EN1992,), {"deflection": StiffFloors()})


def test_a_limit_on_sag_leaves_that_on_precamber_alone():
    assert StiffFloors().precamber() == EN1992.deflection.precamber()


def test_the_tables_hold_what_a_model_may_name():
    assert tuple(FINDINGS) == CHECKS
    assert set(DESIGN_CODES) == {*CODES, "EN 13747"}


@pytest.mark.parametrize("name", CODES)
def test_each_codes_defaults_are_those_that_the_schema_shows(name):
    assert DESIGN_CODES[name].with_defaults(Criteria()).model_dump() == Criteria().model_dump()
