"""Rounding decides nothing in `check` and `compare`: members that sit on ties and limits keep the exact answer."""

import math

import last_bits
import numpy as np
import pytest
import shapely
from pytest import approx

from fibrebeam import Model
from fibrebeam.checks import check
from fibrebeam.checks.combinations import elastic
from fibrebeam.checks.hand import compare
from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.outline import Outline
from fibrebeam.checks.report import at_least, at_most, worst
from fibrebeam.checks.web import transverse_steel_at
from fibrebeam.common.rounding import ranks, rounded
from fibrebeam.model.model import member_of
from fibrebeam.standards import aci209, din1045_1, en1992_2004, en1992_2023, mc2010, sia262

TIMELESS = {"creep": "none", "shrinkage": "none", "ageing": False}
STIRRUPS = {"diameter": 8, "spacing": 200, "legs": 2}
PULL = {"axial": 100e3, "at": 6000}


def member(spans, loads, *, width=300, height=600, depths=(50, 550), concrete=None, **keys):
    """A rectangle with four bars of 20 at each depth."""
    materials = {
        "concrete": {"law": "concrete", **TIMELESS, **(concrete or {"class": "C30/37"})},
        "rebar": {"law": "steel", "class": "B500B"},
    }
    parts = [{"name": "beam", "material": "concrete", "rectangle": {"width": width, "height": height}}]
    for depth in depths:
        parts.append({"name": f"at {depth}", "material": "rebar", "bars": {"count": 4, "diameter": 20, "depth": depth}})
    return Model(spans=spans, materials=materials, parts=parts, loads=loads, **keys)


def office(load):
    return {"uniform": load, "variable": "office"}


def beside(value):
    """The value and its two neighbours."""
    return [np.nextafter(value, -math.inf), value, np.nextafter(value, math.inf)]


MEMBERS = {
    "a plateau between two loads": member([6000], [{"point": 60e3, "at": 2000}, {"point": 60e3, "at": 4000}]),
    "antisymmetric": member([6000], [{"point": 60e3, "at": 1500}, {"point": -60e3, "at": 4500}]),
    "spans of 1 to 2, square, of C50": member(
        [3000, 6000],
        [{"uniform": 10}, office(5)],
        width=600,
        concrete={"fcm": 58},
        checks={"redistribution": 0.85, "stirrups": [STIRRUPS | {"from": 550, "to": 2450}]},
    ),
    "a slab on the limits of the depth rules": member(
        [7000], [{"uniform": 5}, office(5)], width=1000, height=400, depths=(200,), concrete={"fcm": 38}
    ),
}


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("a plateau between two loads", "check"),
        ("antisymmetric", "check"),
        ("antisymmetric", "compare"),
        ("spans of 1 to 2, square, of C50", "check"),
        ("a slab on the limits of the depth rules", "compare"),
    ],
)
def test_the_last_bits_of_the_input_change_nothing(name, command):
    assert last_bits.rounding_effects(MEMBERS[name], command, 2) == []


@pytest.mark.parametrize("code", ["EC2", "DIN", "SIA"])
@pytest.mark.parametrize(("loads", "rows"), [([PULL], []), ([{"uniform": 10}, PULL], ["span 1"])])
@pytest.mark.parametrize("noise", [3e-8, -3e-8])
def test_noise_in_the_moments_of_a_tie_makes_no_row(monkeypatch, code, loads, rows, noise):
    read = elastic._read
    monkeypatch.setattr(elastic, "_read", lambda stage, field: read(stage, field) + noise)
    report = check(member([6000], loads, depths=(550,), axis=550, checks={"code": code}), only="bending")
    assert [row.where for row in report.checks] == rows
    assert not report.envelopes["ultimate"].least_moment[[0, -1]].any()


@pytest.mark.parametrize("stretch", [{"to": 5000}, {"from": 5000}])
def test_the_worse_side_of_a_support_counts_though_both_have_one_moment(stretch):
    plain = member([5000, 5000], [{"uniform": 20}])
    more = {"name": "more", "material": "rebar", "bars": {"count": 4, "diameter": 20, "depth": 90}, **stretch}
    one_sided = plain.replace(parts=[*plain.to_dict()["parts"], more])

    def at_support(model, name):
        return [row.value for row in check(model, only=name).checks if row.where == "support 2"]

    assert at_support(one_sided, "ductility")[0] > 1.1 * at_support(plain, "ductility")[0]
    assert at_support(one_sided, "minimum reinforcement") == approx(at_support(plain, "minimum reinforcement"))


@pytest.mark.parametrize(("wind", "rare"), [(-3, 5), (3, 8)])
def test_of_patterns_with_one_final_sag_the_hand_methods_take_the_heaviest(wind, rare):
    """Wind does not last. Krüger and Mertzsch's factor applies to the sag under the rare load."""

    def estimate(loads):
        (span,) = compare(member([6000], loads)).spans
        return next(estimate.sag for estimate in span.estimates if estimate.method == "Krüger/Mertzsch factor")

    assert estimate([{"uniform": 5}, {"uniform": wind, "variable": "wind"}]) == approx(estimate([{"uniform": rare}]))


def test_a_span_that_does_not_move_does_not_rise():
    (row,) = check(member([6000], [PULL]), only="sag").checks
    assert "upward" not in row.note
    assert str(row.value) == "0.0"


def test_the_hand_methods_see_a_clamp_at_the_end_of_a_span_that_is_one_bit_off():
    beam = Beam(member_of(member([6000], [], supports=["fixed", "fixed"])))
    assert all(beam._clamped(x) for x in beside(6000.0))


def test_of_equal_sags_up_and_down_the_first_counts():
    beam = Beam(member_of(member([6000], [])))
    wave = 1e-6 * np.sin(2 * np.pi * beam.x / 6000)
    for offset in (1e-20, -1e-20):
        assert beam.sags(wave + offset)[0] > 0
        assert str(beam.sags(0 * wave + offset)[0]) == "0.0"


def row(value, where="", kind=at_most):
    return kind("sag", clause="", where=where, value=value, limit=1, unit="")


def test_a_utilisation_of_one_passes_and_no_more():
    assert row(1 + 1e-8).passed and row(1 - 1e-8, kind=at_least).passed
    assert not (row(1 + 2e-6).passed or row(1 - 2e-6, kind=at_least).passed or row(math.nan).passed)


def test_the_first_of_equal_checks_governs_unless_another_fails():
    assert next(worst([row(0.5000005 - 1e-15, "left"), row(0.5000005 + 1e-15, "right")])).where == "left"
    assert next(worst([row(1 + 0.9e-6, "left"), row(1 + 1.1e-6, "right")])).where == "right"


def test_equal_values_share_a_rank_and_round_alike():
    assert ranks(np.array([0.0, *beside(5.0), 7.0, -0.0, -1.0])).tolist() == [2, 1, 1, 1, 0, 2, 3]
    assert set(rounded(np.array(beside(33750.0)), -2)) == {33800}
    assert str(rounded(-1e-9, -2)) == "0.0"


def test_stirrups_reach_their_ends():
    sets = member([6000], [], checks={"stirrups": [STIRRUPS | {"from": 550, "to": 900}]}).checks.stirrups
    assert all(transverse_steel_at(sets, x) for x in beside(550.0) + beside(900.0))
    assert not transverse_steel_at(sets, 900.001)


def test_a_chord_at_a_corner_of_the_outline():
    outline = Outline(shapely.union(shapely.box(-100, 0, 100, 500), shapely.box(-300, 500, 300, 600)))
    assert {outline.narrowest(depth, 550) for depth in beside(500.0)} == {600}


JUMPS = [
    (en1992_2004.fctm, "fck", 50, {}),
    (en1992_2004.eps_cu1, "fck", 50, {}),
    (en1992_2004.eps_cu2, "fck", 50, {}),
    (en1992_2004.parabola_exponent, "fck", 50, {}),
    (en1992_2004.least_redistribution_ratio, "fck", 50, {"depth_ratio": 0.3, "eps_cu2": 0.0035, "ductile": True}),
    (en1992_2004.duct_loss, "width", 400, {"grouted": 50, "open_": 0}),
    (din1045_1.duct_loss, "width", 400, {"grouted": 50, "open_": 0, "brittle_concrete": False}),
    (en1992_2023.fctm, "fck", 50, {}),
    (en1992_2023.hardening, "fck", 35, {"cement": "N"}),
    (en1992_2023.hardening, "fck", 60, {"cement": "N"}),
    (en1992_2023.beta_RH, "humidity", 100, {"fcm": 38}),
    (mc2010.hardening, "fcm", 60, {"cement": "N"}),
    (mc2010.beta_RH, "humidity", 99, {"fcm": 33}),
    (aci209.ultimate_shrinkage, "humidity", 80, {"cured": 7, "volume_to_surface": 38}),
    (aci209.ultimate_shrinkage, "humidity", 100, {"cured": 7, "volume_to_surface": 38}),
    (sia262.fcd, "fck", 25, {}),
]


@pytest.mark.parametrize(("formula", "key", "limit", "others"), JUMPS)
def test_a_formula_does_not_jump_one_bit_from_its_limit(formula, key, limit, others):
    below, exact, above = (formula(**{key: value}, **others) for value in beside(float(limit)))
    assert (below, above) == approx((exact, exact), rel=1e-12)
