"""Whole members through `check`, against closed forms, printed examples and hand calculations."""

import itertools
import json
import math
import sys
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from rich.console import Console
from structuralcodes.codes import ec2_2004 as peer

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.checks import CHECKS, check
from fibrebeam.cli import main
from fibrebeam.output.terminal.checks import print_checks

EXAMPLE = Path(__file__).parents[1] / "examples" / "office-slab-checked.toml"
EI = 30000 * 300 * 500**3 / 12
WEIGHT = {"self_weight": True}
TIMELESS = {"code": "EC2", "creep": "none", "shrinkage": "none", "ageing": False, "compression": "linear"}
FCTM, ECM, FYD = 0.3 * 30 ** (2 / 3), 22000 * 3.8**0.3, 500 / 1.15


def rectangle(name, width, height, top=0, material="concrete", **keys):
    return {"name": name, "material": material, "rectangle": {"width": width, "height": height, "top": top}, **keys}


def bars(name, count, diameter, depth, **keys):
    return {"name": name, "material": "rebar", "bars": {"count": count, "diameter": diameter, "depth": depth}, **keys}


def by_area(name, area, depth, material="rebar", **keys):
    return {"name": name, "material": material, "bars": {"area": area, "depth": depth}, **keys}


def stages(**days):
    return [{"name": name, "day": day} for name, day in days.items()]


def office(load, **keys):
    return {"uniform": load, "variable": "office", **keys}


def elastic(spans, loads, **keys):
    materials = {"concrete": {"law": "elastic", "E": 30000}}
    return Model(spans=spans, materials=materials, parts=[rectangle("beam", 300, 500)], loads=loads, **keys)


def reinforced(spans, parts, loads, concrete=TIMELESS, grade="C30/37", **keys):
    materials = {
        "concrete": {"law": "concrete", "class": grade, **concrete},
        "rebar": {"law": "steel", "class": "B500B"},
        "strand": {"law": "steel", "class": "Y1860", "relaxation": 0},
        "steel": {"law": "steel", "class": "S355"},
    }
    return Model(spans=spans, materials=materials | keys.pop("materials", {}), parts=parts, loads=loads, **keys)


def beam(loads, concrete=TIMELESS, **keys):
    """6 m, 300 x 600, four bars of 20 at a depth of 550."""
    return reinforced([6000], [rectangle("beam", 300, 600), bars("main", 4, 20, 550)], loads, concrete, **keys)


def two_spans(**criteria):
    """Equal bars at both faces keep the stiffness constant, so that the moments are the textbook's."""
    parts = [rectangle("beam", 300, 600), bars("bottom", 4, 20, 550), bars("top", 4, 20, 50)]
    return reinforced([6000, 6000], parts, [{"uniform": 20}, office(10)], checks=criteria)


def rows(report, name, where=None, clause=""):
    named = [entry for entry in report.checks if entry.name == name]
    return [entry for entry in named if where in (None, entry.where) and clause in entry.clause]


def row(report, name, where=None, clause=""):
    (found,) = rows(report, name, where, clause)
    return found


def reasons(report, name):
    return " ".join(omission.reason for omission in report.not_checked if name in omission.name)


def block_resistance(force, width, depth, fcd=20):
    """Parabola-rectangle at 3.5 per mille: filling 17/21, centre at 99/238 of x. Gives kNm and x."""
    x = force / (17 / 21 * width * fcd)
    return force * (depth - 99 / 238 * x) / 1e6, x


def support_moments(spans, loads):
    """Clapeyron's three-moment equation."""
    spans, loads = np.array(spans, dtype=float), np.array(loads, dtype=float)
    matrix = np.diag(2 * (spans[:-1] + spans[1:])) + np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)
    terms = loads * spans**3 / 4
    return np.concatenate([[0], np.linalg.solve(matrix, -terms[:-1] - terms[1:]), [0]])


def moment_line(spans, loads, x):
    ends = np.concatenate([[0], np.cumsum(spans)])
    span = np.minimum(np.searchsorted(ends, x, "right") - 1, len(spans) - 1)
    simple = np.array(loads)[span] * (x - ends[span]) * (ends[span + 1] - x) / 2
    return simple + np.interp(x, ends, support_moments(spans, loads))


class TestCombinations:
    def test_two_spans_give_the_textbook_coefficients(self):
        report = check(elastic([6000, 6000], [office(10)]))
        for name, share in (("quasi-permanent", 0.3), ("frequent", 0.5), ("rare", 1), ("ultimate", 1.5)):
            envelope, load = report.envelopes[name], 10 * share
            assert envelope.least_moment.min() == approx(-load * 6000**2 / 8, rel=1e-6)
            assert envelope.greatest_moment.max() == approx(49 / 512 * load * 6000**2, rel=3e-3)
            assert envelope.greatest_shear[0] == approx(7 / 16 * load * 6000, rel=1e-6)
            assert envelope.least_shear.min() == approx(-5 / 8 * load * 6000, rel=1e-6)
        x = np.linspace(0, 1, 999)
        one_span_loaded = (x - 2 * x**3 + x**4) / 24 - (x - x**3) / 96
        assert row(report, "sag", "span 2").value == approx(one_span_loaded.max() * 3 * 6000**4 / EI, rel=1e-3)

    def test_envelope_is_that_of_all_patterns(self):
        spans = [4000, 7000, 3000, 6500, 5000]
        report = check(elastic(spans, [{"uniform": 5}, office(8)]))
        ultimate, rare = report.envelopes["ultimate"], report.envelopes["rare"]
        patterns = np.array(list(itertools.product((0, 1), repeat=5)))
        lines = [
            moment_line(spans, gamma * 5 + 12 * pattern, ultimate.x) for pattern in patterns for gamma in (1, 1.35)
        ]
        assert ultimate.greatest_moment == approx(np.max(lines, axis=0), abs=2e3)
        assert ultimate.least_moment == approx(np.min(lines, axis=0), abs=2e3)
        worst = np.min([support_moments(spans, 5 + 8 * pattern) for pattern in patterns], axis=0)[1:-1]
        assert np.interp(np.cumsum(spans)[:-1], rare.x, rare.least_moment) == approx(worst, rel=3e-3)

    def test_many_spans_need_few_patterns(self):
        spans = [5000] * 16
        report = check(elastic(spans, [office(10)]), only=["sag", "bending"])
        by_span = np.array([support_moments(spans, 10 * pattern) for pattern in np.eye(16)])
        worst, places = np.minimum(by_span, 0).sum(axis=0)[1:-1], np.cumsum(spans)[:-1]
        for name, factor, tolerance in (("rare", 1, 0.01), ("ultimate", 1.5, 0.002)):
            envelope = report.envelopes[name]
            assert np.interp(places, envelope.x, envelope.least_moment) == approx(factor * worst, rel=tolerance)
        assert any("Service: 9 load patterns" in line for line in report.assumptions)

    def test_each_action_leads_in_turn(self):
        snow, wind = {"uniform": 9, "variable": "snow"}, {"uniform": -4, "variable": "wind"}
        envelopes = check(elastic([8000], [{"uniform": 2}, office(5), snow, wind])).envelopes
        found = {name: envelope.greatest_moment.max() / 8e6 for name, envelope in envelopes.items()}
        rare = 9 + 0.7 * 5
        assert found == approx(
            {"quasi-permanent": 3.5, "frequent": 5.3, "rare": 2 + rare, "ultimate": 2.7 + 1.5 * rare}
        )
        assert envelopes["ultimate"].least_moment.min() / 8e6 == approx(2 - 1.5 * 4)

    def test_a_load_can_be_kept_whole_and_take_its_own_factors(self):
        load = {"linear": [0, 20], "psi": [0.9, 0.8, 0.7]}
        split = check(elastic([5000] * 2, [load | {"pattern": True}])).envelopes
        whole = check(elastic([5000] * 2, [load | {"pattern": False}])).envelopes
        for envelopes in (split, whole):
            assert envelopes["frequent"].least_moment.min() == approx(-0.8 * 10 * 5000**2 / 8)
        assert whole["rare"].greatest_shear[0] == approx(5 * 5000 / 3 - 10 * 5000 / 8, rel=1e-5)
        assert split["rare"].greatest_shear[0] == approx(5 * 5000 / 3 - 10 * 5000 / 30, rel=1e-5)

    @pytest.mark.parametrize(("code", "limit"), [("EC2", 16), ("DIN", 20), ("SIA", 4000 / 300)])
    def test_overhang(self, code, limit):
        model = elastic([4000, 2000], [office(10)], supports=["pin", "roller", "free"], checks={"code": code})
        report = check(model)
        tip = row(report, "sag", "span 2")
        assert (tip.value, tip.limit) == approx((3 * 2000**3 * (4 * 4000 + 3 * 2000) / (24 * EI), limit), rel=1e-4)
        assert report.envelopes["ultimate"].greatest_moment.max() == approx(15 * 4000**2 / 8, rel=2e-3)
        assert any("hold the member down with 7.5 kN" in warning for warning in report.warnings)

    def test_run_applies_variable_loads_as_typed(self):
        result = fibrebeam.run(elastic([6000], [office(10)]))
        assert result[-1].spans[0].deflection == approx(5 / 384 * 10 * 6000**4 / EI, rel=1e-4)


class TestDeflection:
    def test_the_rare_loads_cracks_are_remembered(self):
        """EN 1992-1-1 (7.18) along the span, with zeta from the rare moment and curvature from the lasting one."""
        concrete = TIMELESS | {"fct": 2.9, "tension": {"model": "EC2", "beta": 1.0}}
        report = check(beam([{"uniform": 5}, office(20)], concrete), only="sag")
        steel, x = 200000 / ECM * 400 * math.pi, np.linspace(1, 3000, 3000)
        added = steel - 400 * math.pi
        centroid = (180000 * 300 + added * 550) / (180000 + added)
        whole = 300 * 600**3 / 12 + 180000 * (centroid - 300) ** 2 + added * (550 - centroid) ** 2
        depth = (math.sqrt(steel**2 + 600 * steel * 550) - steel) / 300
        cracked, unit = 100 * depth**3 + steel * (550 - depth) ** 2, x * (6000 - x) / 2
        zeta = np.maximum(1 - (2.9 * whole / (600 - centroid) / (25 * unit)) ** 2, 0)
        assert 11 * unit.max() < 2.9 * whole / (600 - centroid) < 25 * unit.max()
        expected = np.trapezoid(11 * unit / ECM * (zeta / cracked + (1 - zeta) / whole) * x, x)
        assert row(report, "sag").value == approx(expected, rel=0.01)

    @pytest.mark.parametrize(
        ("criteria", "variable", "limit"),
        [
            ({}, 3, 12),
            ({"code": "SIA"}, 10, 12),
            ({"code": "SIA", "finishes": "ductile"}, 5, 6000 / 350),
            ({"deflection_code": "EN 13747", "finishes": "roof"}, 3, 24),
            ({"partition_limit": "1 cm"}, 3, 10),
            ({"partition_limit": "l / 600"}, 3, 10),
        ],
    )
    def test_partitions_feel_creep_and_the_variable_load(self, criteria, variable, limit):
        """With phi = 2 and tau = 100 days, up to a design life that the model's own stages do not reach."""
        creeping = {"concrete": {"law": "elastic", "E": 30000, "creep": {"kelvin": [{"phi": 2, "tau": 100}]}}}
        loads, criteria = [{"uniform": 8}, office(10, stage="fitted")], criteria | {"partitions": "fitted"}
        model = elastic([6000], loads, stages=stages(struck=28, fitted=128), checks=criteria)
        found = row(check(model.replace(materials=creeping)), "deflection after partitions")
        expected = 5 / 384 * 6000**4 / EI * (8 * 2 / math.e + 2 * 3 + variable)
        assert (found.value, found.limit) == approx((expected, limit), rel=2e-3)

    def test_precamber_counts_against_sag_and_has_its_own_limit(self):
        report = check(elastic([6000], [{"uniform": 200}], precamber=[30]))
        assert row(report, "sag").value == approx(5 / 384 * 200 * 6000**4 / EI - 30, rel=0.01)
        assert row(report, "precamber").utilisation == approx(30 / 24)
        assert not report.passed


def cracked_beam(moment, width, height, depth, area):
    """The bars' stress, the concrete's and x, for the linear cracked rectangle."""
    steel = 200000 / ECM * area
    x = (math.sqrt(steel**2 + 2 * width * steel * depth) - steel) / width
    force = moment / (depth - x / 3)
    return force / area, 2 * force / (width * x), x


def peer_crack_width(moment, width, height, depth, count, diameter, k_t=0.4):
    area = count * math.pi * diameter**2 / 4
    stress, _, x = cracked_beam(moment, width, height, depth, area)
    ratio, cover = area / (width * peer.hc_eff(height, depth, x)), height - depth - diameter / 2
    close = width / count <= peer.w_spacing(cover, diameter)
    # Bars that lie far apart are never credited with narrower cracks than close ones.
    spacing = max(peer.sr_max_close(cover, diameter, ratio, 0.8, 0.5), 0 if close else peer.sr_max_far(height, x))
    return peer.wk(spacing, peer.eps_sm_eps_cm(stress, 200000 / ECM, ratio, k_t, FCTM, 200000))


class TestCracksAndStresses:
    @pytest.mark.parametrize(
        ("section", "load"),
        [
            ((300, 600, 550, 4, 20), 30),
            ((1000, 240, 210, 8, 12), 11),
            ((1000, 240, 210, 4, 16), 11),
            ((1000, 400, 370, 5, 20), 30),
        ],
    )
    def test_crack_width_agrees_with_structuralcodes(self, section, load):
        width, height, depth, count, diameter = section
        parts = [rectangle("slab", width, height), bars("main", count, diameter, depth)]
        report = check(reinforced([6000], parts, [{"uniform": load - 0.6}, office(2)]), only="crack width")
        found = row(report, "crack width")
        assert (found.value, found.limit) == approx((peer_crack_width(load * 4.5e6, *section), 0.3), rel=0.01)
        analysed = fibrebeam.run(reinforced([6000], parts, [{"uniform": load}]))[0].crack_width.max()
        assert analysed == approx(peer_crack_width(load * 4.5e6, *section, k_t=0.6), rel=0.01)

    def test_the_results_own_crack_width_agrees_with_structuralcodes(self):
        result = fibrebeam.run(beam([{"uniform": 30}], stages=stages(loaded=28, later=20000)))
        for stage, k_t in zip(result.stages, (0.6, 0.4), strict=True):
            assert stage.crack_width.max() == approx(peer_crack_width(135e6, 300, 600, 550, 4, 20, k_t), rel=0.01)

    def test_crack_width_of_a_tie(self):
        """In pure tension k_2 is 1, and the bars at each face take half the force."""
        parts = [rectangle("tie", 300, 300), bars("bottom", 3, 20, 260), bars("top", 3, 20, 40)]
        model = reinforced([3000], parts, [{"axial": 500e3, "at": 3000}], stages=stages(loaded=28, later=20000))
        report = check(model, only="crack width")
        ratio = 300 * math.pi / (300 * 100)
        strain = peer.eps_sm_eps_cm(250e3 / (300 * math.pi), 200000 / ECM, ratio, 0.4, FCTM, 200000)
        expected = peer.sr_max_close(30, 20, ratio, 0.8, 1.0) * strain
        assert [entry.value for entry in report.checks] == approx([expected] * 2, rel=0.005)
        assert fibrebeam.run(model)[-1].crack_width == approx(expected, rel=0.005)

    def test_din_crack_width(self):
        """DIN 1045-1 (135) to (137) by hand, with h_eff = 125 and that code's Ecm of 28300."""
        stress, ratio = cracked_beam(135e6, 300, 600, 550, 400 * math.pi)[0], 400 * math.pi / 37500
        expected = 20 / (3.6 * ratio) * (stress - 0.4 * FCTM / ratio * (1 + ratio * 200 / 28.3)) / 200000
        report = check(beam([{"uniform": 30}], checks={"code": "DIN", "crack_limit": 0.15}), only="crack width")
        found = row(report, "crack width")
        assert (found.value, found.limit) == approx((expected, 0.15), rel=0.005)

    def test_stresses_are_those_of_the_cracked_section(self):
        report = check(beam([{"uniform": 20}, office(20)], checks={"exposure": "XD1"}))
        steel, concrete, _ = cracked_beam(4.5e6, 300, 600, 550, 400 * math.pi)
        found = [*rows(report, "concrete stress"), row(report, "steel stress")]
        assert [entry.value for entry in found] == approx([26 * concrete, 40 * concrete, 40 * steel], rel=0.005)
        assert [entry.limit for entry in found] == approx([13.5, 18, 400])


class TestResistance:
    def test_a_beam_worked_by_hand(self):
        links = {"diameter": 8, "spacing": 200}
        report = check(beam([WEIGHT, {"uniform": 15.5}, office(12)], checks={"stirrups": links}))
        load, area = 1.35 * 20 + 1.5 * 12, 400 * math.pi
        resistance, x = block_resistance(area * FYD, 300, 550)
        expected = {
            ("bending", ""): (load * 4.5, resistance),
            ("ductility", ""): (x / 550, 3.5 / (3.5 + FYD / 200)),
            ("shear", ""): (load * 2.45, 32 * math.pi / 200 * FYD * 0.495 * 2.5),
            ("minimum reinforcement", "9.2.1.1"): (area, 0.26 * FCTM / 500 * 300 * 550),
            ("minimum reinforcement", "7.3.2"): (area, peer.As_min(90000, 500, FCTM, peer.k(600), 0.4)),
            ("stirrups", "(5)"): (160 * math.pi, 0.08 * math.sqrt(30) / 500 * 300e3),
            ("stirrups", "(6)"): (200, 412.5),
        }
        for (name, clause), values in expected.items():
            found = row(report, name, "span 1", clause)
            assert (found.value, found.limit) == approx(values, rel=2e-3), name

    def test_shear_without_stirrups_and_a_point_load_near_the_support(self):
        found = row(check(beam([{"uniform": 10}, {"point": 60e3, "at": 300}]), only="shear"), "shear")
        assert found.value == approx(1.35 * (30 + 57))
        assert found.limit == approx(peer.VRdc(30, 550, 400 * math.pi, 300, 0, 180000, 20) / 1e3)
        assert not found.passed

    def test_shear_is_checked_where_the_stirrups_end(self):
        links = [{"diameter": 8, "spacing": 200, "to": 1111}, {"diameter": 8, "spacing": 200, "from": 4000}]
        found = row(check(beam([{"uniform": 40}], checks={"stirrups": links}), only="shear"), "shear")
        assert found.value == approx(54 * (3 - 1.111), rel=1e-4)
        assert "no stirrups" in found.note

    def test_struts_limit_many_stirrups(self):
        links = {"diameter": 16, "spacing": 50}
        found = row(check(beam([{"uniform": 40}], checks={"stirrups": links}), only="shear"), "shear")
        assert (found.value, found.limit) == approx((162, peer.VRdmax(300, 495, 30, 45, 0, 180000, 20) / 1e3))

    def test_curtailed_bars_are_checked_under_the_shifted_moment(self):
        parts = [rectangle("beam", 300, 600), bars("main", 2, 20, 550), bars("extra", 2, 20, 550, from_=1500, to=4500)]
        found = row(check(reinforced([6000], parts, [{"uniform": 20}]), only="bending"), "bending")
        assert found.value == approx(27 * 2.05 * 3.95 / 2)
        assert found.limit == approx(block_resistance(200 * math.pi * FYD, 300, 550)[0], rel=1e-3)

    def test_hogging_with_no_top_bars_fails(self):
        parts = [rectangle("beam", 300, 600), bars("bottom", 4, 20, 550)]
        report = check(reinforced([6000] * 2, parts, [{"uniform": 10}]))
        assert "no bars at that face" in row(report, "bending", "support 2").note
        assert not row(report, "bending", "support 2").passed
        assert report.to_dict()["passed"] is False
        json.dumps(report.to_dict(), allow_nan=False)

    def test_axial_tension_lowers_the_resistance(self):
        model = beam([{"uniform": 10}, {"axial": 100e3, "at": 6000}], axis=550)
        found = row(check(model, only="bending"), "bending")
        assert found.limit == approx(block_resistance(400 * math.pi * FYD - 135e3, 300, 550)[0], rel=2e-3)

    def test_kaufmanns_slab_carries_its_printed_load(self):
        """Stahlbeton I: 7.5 m, h = 300, 1696 mm² at 261; m_Rd = 176.1 kNm, x = 53, imposed load 9.9 kN/m²."""
        parts = [rectangle("slab", 1000, 300), by_area("main", 1696, 261)]
        model = reinforced([7500], parts, [WEIGHT, office(9.9)], grade="C25/30", checks={"code": "SIA"})
        report = check(model, only=["bending", "ductility"])
        assert row(report, "bending").limit == approx(176.1, abs=0.2)
        assert row(report, "bending").utilisation == approx(1, abs=0.005)
        assert row(report, "ductility").value * 261 == approx(53, abs=1)

    def test_kaufmanns_t_beam(self):
        """Stahlbeton I: M_d = 2349 kNm, V_d = 587 kN and M_Rd = 2398 kNm."""
        tee = {"width": 5000, "height": 1200, "web": 400, "flange": 180}
        parts = [
            {"name": "tee", "material": "concrete", "tee": tee, "effective_width": "EC2"},
            by_area("a", 4950, 1128),
        ]
        loads = [WEIGHT, {"uniform": 5}, office(15)]
        report = check(reinforced([16000], parts, loads, grade="C25/30", checks={"code": "SIA"}), only="bending")
        assert (row(report, "bending").value, row(report, "bending").limit) == approx((2349, 2398), abs=2)
        assert report.envelopes["ultimate"].greatest_shear.max() == approx(587e3, abs=500)


class TestRedistribution:
    def test_the_span_takes_what_the_support_sheds(self):
        report = check(two_spans(redistribution=0.75), only=["bending", "redistribution"])
        support = 0.75 * 42 * 36 / 8
        reaction = 42 * 3 - support / 6
        assert row(report, "bending", "support 2").value == approx(support)
        assert row(report, "bending", "span 1").value == approx(reaction**2 / 84, rel=1e-4)
        assert report.envelopes["ultimate"].greatest_shear[0] == approx(1e3 * reaction)
        assert row(report, "redistribution").limit == 0.7
        assert not row(check(two_spans(redistribution=0.6), only="redistribution"), "redistribution").passed

    def test_rotation_demand_is_kaufmanns(self):
        """(q - q_y) l³ / (12 EI) with the cracked stiffness; the limit is scaled by EN 1992-1-1 (5.11N)."""
        report = check(two_spans(redistribution=0.6, rotation_capacity=0.01), only=["rotation capacity"])
        steel = 200000 / ECM * 400 * math.pi
        pressed = steel - 400 * math.pi
        x = max(np.roots([150, steel + pressed, -550 * steel - 50 * pressed]))
        stiffness = ECM * (100 * x**3 + steel * (550 - x) ** 2 + pressed * (x - 50) ** 2)
        slenderness = 0.6 * 42 * 4.5 / (42 * (3 + 0.6 * 0.75) * 0.55)
        found = row(report, "rotation capacity")
        assert found.value == approx(1e3 * 0.4 * 42 * 6000**3 / (12 * stiffness), rel=0.005)
        assert found.limit == approx(10 * math.sqrt(slenderness / 3))

    def test_a_determinate_moment_is_not_lowered(self):
        model = two_spans(redistribution=0.7).replace(spans=[6000, 2000], supports=["pin", "roller", "free"])
        report = check(model, only=["bending", "redistribution"])
        assert row(report, "bending", "support 2").value == approx(42 * 2)
        assert "no support" in reasons(report, "redistribution")


def topped_plank(props, **criteria):
    parts = [
        rectangle("plank", 1000, 120, 80),
        bars("main", 10, 12, 170),
        rectangle("topping", 1000, 80, cast=30, stage="hard"),
    ]
    loads = [WEIGHT, {"uniform": 1, "variable": "construction", "until": "hard"}, office(3, stage="used")]
    props = [{"at": at, "until": "struck"} for at in props]
    timeline = stages(laid=28, hard=37, struck=58, used=90)
    return reinforced([4000], parts, loads, stages=timeline, props=props, checks=criteria)


class TestStagedMembers:
    def test_the_plank_alone_carries_the_wet_topping(self):
        report = check(topped_plank([]), only="bending")
        wet, finished = row(report, "bending", "construction"), row(report, "bending", "span 1")
        force = 360 * math.pi * FYD
        assert "wet concrete" in wet.note
        assert (wet.value, wet.limit) == approx((8.25 * 2, block_resistance(force, 1000, 90)[0]), rel=2e-3)
        assert (finished.value, finished.limit) == approx((11.25 * 2, block_resistance(force, 1000, 170)[0]), rel=2e-3)

    def test_a_prop_puts_the_planks_top_in_tension(self):
        wet = row(check(topped_plank([2000]), only="bending"), "bending", "construction")
        assert wet.value == approx(8.25 * 2**2 / 8, rel=2e-3)

    def test_joint_shear_by_hand(self):
        girder = {"diameter": 6, "spacing": 200, "legs": 4, "angle": 60}
        stress, fctd, steel = 11.25 * 2000 / (0.9 * 170 * 1000), 0.7 * FCTM / 1.5, 0.18 * math.pi / 1000 * FYD
        for criteria, limit in (
            ({}, 0.2 * fctd),
            ({"joint_surface": "rough", "joint_steel": girder}, 0.4 * fctd + steel * (0.7 * math.sqrt(0.75) + 0.5)),
        ):
            found = row(check(topped_plank([2000], **criteria), only="joint shear"), "joint shear")
            assert (found.value, found.limit) == approx((stress, limit), rel=1e-4)

    def test_the_results_shear_flow_is_v_s_over_i(self):
        parts = [rectangle("plank", 300, 300, 200), rectangle("topping", 300, 200, stage="hard")]
        model = elastic([6000], [{"uniform": 10, "stage": "used"}], stages=stages(laid=1, hard=2, used=3))
        flow = fibrebeam.run(model.replace(parts=parts))[-1].shear_flow["topping"]
        assert abs(flow[0]) == approx(30000 * 300 * 200 * 150 * 30000 / EI, rel=1e-6)

    def test_a_pretensioned_beam_by_hand(self):
        parts = [rectangle("beam", 300, 700), by_area("strands", 700, 460, "strand", prestress=1300)]
        report = check(reinforced([10000], parts, [WEIGHT, {"uniform": 3}, office(3)]))
        added = (195000 / ECM - 1) * 700
        area, shift = 210000 + added, added * 110 / (210000 + added)
        inertia, lever = 300 * 700**3 / 12 + 210000 * shift**2 + added * (110 - shift) ** 2, 110 - shift
        stress = -910e3 / area + (9.15 * 12.5e6 - 910e3 * lever) * (lever + 25) / inertia
        assert row(report, "decompression").value == approx(stress, rel=0.005)
        assert row(report, "decompression").passed
        resistance = block_resistance(700 * 0.86 * 1860 / 1.15, 300, 460)[0]
        assert row(report, "bending", "span 1").limit == approx(resistance, rel=0.005)
        jack = row(report, "steel stress", clause="5.10.2.1")
        assert (jack.value, jack.limit) == approx((1300, 0.9 * 0.86 * 1860))

    def test_an_uncracked_web_is_limited_by_its_principal_stress(self):
        """EN 1992-1-1 (6.4) at the centroid, under centric strands less their elastic loss."""
        parts = [rectangle("beam", 300, 700), by_area("strands", 700, 350, "strand", prestress=1300)]
        found = row(check(reinforced([6000], parts, [{"uniform": 2}]), only="shear"), "shear")
        force = 910e3 / (1 + 195000 / ECM * 700 / 209300)
        expected = peer.VRdc_prin_stress(300 * 700**3 / 12, 300, 300 * 700**2 / 8, 0.7 * FCTM / 1.5, force, 210000)
        assert found.limit == approx(expected / 1e3, rel=0.002)

    def test_strands_that_build_up_their_force_do_not_fail_at_the_ends(self):
        """They are also jacked beyond their design strength of 1391 MPa, as the code allows."""
        strands = by_area("strands", 700, 460, "strand", prestress=1420, transfer_length=800)
        model = reinforced([10000], [rectangle("beam", 300, 700), strands], [WEIGHT, office(5)])
        found = row(check(model, only="bending"), "bending", "span 1")
        assert found.value == approx((1.35 * 5.25 + 7.5) * 12.5, rel=1e-3)

    def test_a_tendons_secondary_moment_and_inclination_count(self):
        """Parabolas that are centric at the supports: the secondary moment is P f, and the slope there 4 f / L."""
        profile = [{"from": x, "to": x + 10000, "depths": [300, 450, 300]} for x in (0, 10000)]
        tendon = {"name": "cable", "material": "strand", "area": 100, "force": 100e3, "profile": profile}
        model = two_spans().replace(spans=[10000] * 2, tendons=[tendon], loads=[{"uniform": 3}])
        report = check(model, only=["bending", "shear"])
        assert row(report, "bending", "support 2").value == approx(1.35 * 3 * 12.5 - 15, rel=0.01)
        shear = 4.05 * (6.25 - 0.55) - 1.5 - 100 * 0.06 * (1 - 0.11)
        assert row(report, "shear", "span 1").value == approx(shear, rel=0.01)


def slim_floor(**keys):
    profile = {"name": "profile", "material": "steel", "i_section": {"width": 200, "height": 200, "web": 9}}
    profile["i_section"] |= {"flange": 15, "top": 60}
    return reinforced([6000], [rectangle("slab", 1500, 260), profile], [WEIGHT, office(10)], **keys)


class TestNothingPassesSilently:
    def test_every_check_is_made_or_excused_without_a_checks_table(self):
        report = check(beam([WEIGHT, {"uniform": 5}], {}))
        told = {finding.name for finding in (*report.checks, *report.not_checked)}
        without_subject = {"precamber", "decompression", "redistribution", "rotation capacity", "joint shear"}
        assert set(CHECKS) - told == without_subject
        assert report.passed
        assert any("No load is marked" in line for line in report.assumptions)

    def test_missing_diameters_and_strengths(self):
        parts = [rectangle("beam", 300, 600), by_area("main", 1257, 550)]
        model = reinforced([6000], parts, [{"uniform": 30}], materials={"rebar": {"law": "elastic", "E": 200000}})
        report = check(model)
        assert {entry.name for entry in report.checks} == {"sag", "concrete stress"}
        assert "no `diameter`" in reasons(report, "crack width")
        for name in ("bending", "steel stress", "ductility", "minimum reinforcement"):
            assert "'rebar'" in reasons(report, name)

    def test_concrete_that_cannot_crack_has_no_crack_width(self):
        report = check(beam([{"uniform": 30}], TIMELESS | {"tension": "linear"}), only="crack width")
        assert not report.checks and not report.passed

    def test_a_slim_floor(self):
        report = check(slim_floor())
        assert "EN 1994" in row(report, "bending").clause
        assert row(report, "bending").value == approx(4.5 * (1.35 * (9.75 + 0.00753 * 52) + 15), rel=2e-3)
        assert all(reasons(report, name) for name in ("shear", "ductility", "shear connection", "steel section"))
        joint = {"name": "studs", "sliding": ["slab"], "material": "stud", "spacing": 200}
        slipping = check(slim_floor(materials={"stud": {"law": "connector", "stiffness": 1e5}}, joints=[joint]))
        assert not rows(slipping, "bending")
        assert f"{row(report, 'bending').utilisation:.2f}" in reasons(slipping, "bending")

    def test_a_member_that_breaks_in_service_is_a_failed_report(self):
        report = check(beam([{"uniform": 20}, office(90)], {}))
        assert (report.status, report.passed) == ("capacity-reached", False)
        assert not row(report, "equilibrium").passed and not row(report, "bending").passed
        assert reasons(report, "sag")

    def test_only_and_skip(self):
        report = check(beam([WEIGHT], checks={"skip": ["shear"]}), only=["Shear", "bending"])
        assert {entry.name for entry in report.checks} == {"bending"}
        assert list(report.envelopes) == ["ultimate"]
        assert reasons(report, "shear").startswith("left out")

    @pytest.mark.parametrize(
        ("keys", "told"),
        [
            (
                {"checks": {"partitions": "loded"}},
                "checks.partitions: there is no stage 'loded'; did you mean 'loaded'",
            ),
            ({"checks": {"partition_limit": "L/500"}}, "give `partitions`"),
            ({"checks": {"sag_limit": 250}}, "write it like 'L/250'"),
            ({"checks": {"sag_limit": "L/0"}}, "no limit of deflection"),
            ({"checks": {"exposure": "XC9"}}, "not a known exposure class"),
            ({"checks": {"redistribution": 15}}, "must be at most 1"),
            ({"checks": {"skip": ["sagg"]}}, "did you mean 'sag'"),
            ({"checks": {"stirrups": {"diameter": 8, "spacing": 0.2}}}, "check its unit"),
            ({"checks": {"stirrups": [{"diameter": 8, "spacing": 200, "to": 7000}]}}, "within 0 to 6000"),
            ({"loads": [{"uniform": 1, "variable": "ofice"}]}, "did you mean 'office'"),
            ({"loads": [{"uniform": 1, "psi": [0.3, 0.5, 0.7]}]}, "psi_2 above"),
            ({"loads": [{"uniform": 1, "pattern": False}]}, "belongs to a variable load"),
            ({"loads": [WEIGHT | {"variable": "office"}]}, "self-weight is permanent"),
        ],
    )
    def test_bad_input_is_refused(self, keys, told):
        with pytest.raises(ModelError) as refusal:
            check(beam([WEIGHT]).replace(**keys))
        assert told in str(refusal.value)

    def test_an_unknown_check_is_refused(self):
        with pytest.raises(ModelError, match="did you mean 'bending'"):
            check(beam([WEIGHT]), only=["bendin"])


class TestCommand:
    def test_the_example_passes_and_fits_the_terminal(self):
        report = check(fibrebeam.read_model(EXAMPLE).replace(title="[red]x[/]\x1b[2J"))
        assert report.passed
        # (1.35 x 8 + 1.5 x 3) x 6² / 8, and a little more because the top bars stiffen the slab there.
        assert 68.85 < row(report, "bending", "support 2").value < 1.02 * 68.85
        console = Console(file=StringIO(), width=80)
        print_checks(report, console)
        lines = console.file.getvalue().splitlines()
        assert lines[0].startswith("[red]x[/]") and "\x1b" not in lines[0] and lines[1].startswith("PASSED")
        assert sum(" ok " in line for line in lines) == len(report.checks)

    @pytest.mark.parametrize(
        ("load", "extra", "flags", "code"),
        [(9, "", [], 0), (9, "", ["--strict"], 1), (9, "partitions = 'x'", [], 2), (90, "", ["--strict"], 3)],
    )
    def test_exit_codes(self, tmp_path, monkeypatch, capsys, load, extra, flags, code):
        path = tmp_path / "slab.toml"
        path.write_text(
            f"""spans = [6000]
            materials.c = {{ law = "concrete", class = "C30/37" }}
            materials.s = {{ law = "steel", class = "B500B" }}
            parts = [{{ name = "slab", material = "c", rectangle = {{ width = 1000, height = 200 }} }},
                     {{ name = "bars", material = "s", bars = {{ area = 900, depth = 170 }} }}]
            loads = [{{ uniform = {load} }}]
            [checks]
            {extra}"""
        )
        monkeypatch.setattr(sys, "argv", ["fibrebeam", "check", str(path), "--json", *flags])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert (stop.value.code or 0) == code
        if code == 2:
            assert "slab.toml" in printed.err and "checks.partitions" in printed.err
        else:
            assert json.loads(printed.out)["passed"] is False
