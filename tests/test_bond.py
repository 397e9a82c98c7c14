"""Bond laws, alone and as joints, against printed values and the closed forms of a power law."""

import re
import tomllib
from pathlib import Path

import members
import numpy as np
import pytest
from pytest import approx

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.materials.context import Bar
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.joints.bond import bond_creep
from fibrebeam.materials.material import read_material
from fibrebeam.materials.registry import read_law_spec

C30 = {"law": "concrete", "class": "C30/37", "creep": "none", "shrinkage": "none"}
ES, EC, D = 200000.0, 35000.0, 12.0
AS = np.pi * D**2 / 4
FLEXIBILITY = 1 / (ES * AS) + 1 / (EC * (200**2 - AS))


def curve(typed, ribbed=True):
    return Curve(read_law_spec("bond", typed), concrete=read_material(C30).behaviour.properties, bar=Bar(16, ribbed))


ROOT = 30**0.5
LAWS = [  # Strohbusch 2010, section 4.3, with fck = 30 and fcm = 38; Model Code 2010 table 6.1-1
    ("MC90", {0.1: 2.5 * ROOT * 0.1**0.4, 2.9: 2.5 * ROOT, 20: ROOT}),
    ({"model": "MC90", "condition": "moderate", "confinement": "none"}, {0.6: ROOT, 3: 0.15 * ROOT}),
    ({"model": "MC2010", "rib_spacing": 10}, {1.9: 15.411, 6: 0.7 * 15.411, 11: 0.4 * 15.411}),
    ({"model": "MC2010", "confinement": "none"}, {0.1: 15.411 * 0.1**0.4, 0.18064: 7.7725, 0.22: 0}),
    ({"model": "Kreller", "cover": 32}, {0.025: 2 * ROOT * 0.1**0.2525, 0.3: 2 * ROOT, 1.5: 0.3 * ROOT}),
    ("Koenig-Tue", {0.1: 0.37 * 38 * 0.1**0.3}),
    ("Noakowski", {0.1: 0.95 * 38 ** (2 / 3) * 0.1**0.12}),
    ({"table": [[0.1, 4], [1, 10]]}, {0.05: 2, 0.55: 7, 3: 10}),
]


@pytest.mark.parametrize(("typed", "points"), LAWS)
def test_values_and_tangents(typed, points):
    law = curve(typed)
    assert law.update(np.array(list(points), dtype=float))[0] == approx(list(points.values()), rel=1e-3, abs=1e-9)
    slips = np.geomspace(1.3e-3, 17, 60)
    values, tangents, _ = law.update(slips)
    assert tangents == approx((law.update(slips + 1e-8)[0] - values) / 1e-8, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize(("condition", "theirs"), [("good", "good"), ("moderate", "other")])
def test_model_code_2010_agrees_with_structuralcodes(condition, theirs):
    code = pytest.importorskip("structuralcodes.codes.mc2010")
    slips = np.array([code.s_1(theirs) / 2, code.s_1(theirs), code.s_2(theirs)])
    found = curve({"model": "MC2010", "condition": condition}).update(slips)[0]
    assert found == approx(code.tau_bmax(theirs, 38) * np.array([0.5**0.4, 1, 1]))


def test_plain_bars():
    assert curve("MC2010", ribbed=False).update(np.array([0.025, 5]))[0] == approx(np.array([0.15, 0.3]) * 38**0.5)
    with pytest.warns(fibrebeam.FibrebeamWarning, match="for ribbed bars"):
        curve("Noakowski", ribbed=False)


def test_bond_creep_as_printed():
    assert [round(bond_creep(years * 365.25), 1) for years in (1, 30)] == [1.5, 2.3]  # Strohbusch 2010 (4.29)


def prism(bond, bar, block=None, concrete=None, **changes):
    typed = {
        "spans": [3000],
        "probes": {"end": 0, "near": 100, "mid": 1500},
        "materials": {
            "concrete": concrete or {"law": "elastic", "E": EC},
            "steel": {"law": "elastic", "E": ES},
            "bond": {"law": "bond"} | bond,
        },
        "parts": [
            {"name": "block", "material": "concrete", "rectangle": {"width": 200, "height": 200}} | (block or {}),
            {"name": "bar", "material": "steel", "bars": {"diameter": D, "count": 1, "depth": 100}} | bar,
        ],
        "joints": [{"name": "bond", "sliding": ["bar"], "material": "bond"}],
    }
    return Model(**typed | changes)


def power_law(force, strength, exponent):
    """End slip and length over which a long bar passes on a force, for a stress of strength * slip^exponent."""
    slip = ((1 + exponent) * force**2 * FLEXIBILITY / (2 * np.pi * D * strength)) ** (1 / (1 + exponent))
    return slip, 2 * slip / ((1 - exponent) * force * FLEXIBILITY)


@pytest.mark.parametrize("exponent", [0.12, 0.4])
def test_transfer_of_prestress(exponent):
    stage = fibrebeam.run(prism({"strength": 12, "exponent": exponent}, {"prestress": 900}))[-1]
    force = 900 * AS / (ES * AS * FLEXIBILITY)
    slip, length = power_law(force, 12, exponent)
    assert stage.probes["end"]["slip"]["bond"] == approx(slip, rel=0.01)
    assert stage.probes["mid"]["parts"]["bar"]["force"] == approx(force, rel=0.002)
    built_up = 1 - (1 - 100 / length) ** ((1 + exponent) / (1 - exponent))
    assert stage.probes["near"]["parts"]["bar"]["force"] == approx(force * built_up, rel=0.01)


PULLED = 5e4 / (ES * AS * FLEXIBILITY)  # the part of 50 kN that bond passes on to the block


def pull_out(bond, force, length=3000, **changes):
    """The bar is pulled at x = 0, and the block is clamped at its far end."""
    parts = [
        {"name": "block", "material": "concrete", "rectangle": {"width": 200, "height": 200}},
        {"name": "bar", "material": "steel", "bars": {"diameter": D, "count": 1, "depth": 100}, "to": length},
    ]
    typed = {
        "supports": ["free", "fixed"],
        "parts": parts,
        "joints": [{"name": "bond", "sliding": ["block"], "material": "bond"}],
        "loads": [{"axial": -force, "at": 0}],
    }
    return prism(bond, {}, **typed | changes)


@pytest.mark.parametrize("exponent", [0.12, 0.4])
def test_pull_out(exponent):
    slip = fibrebeam.run(pull_out({"strength": 12, "exponent": exponent}, 5e4))[-1].probes["end"]["slip"]["bond"]
    assert abs(slip) == approx(power_law(PULLED, 12, exponent)[0], rel=0.01)


@pytest.mark.parametrize("loaded", [28, 1000])
def test_bond_creep_stretches_the_law_from_the_day_of_loading(loaded):
    stages = [{"name": "cast", "day": 7}, {"name": "on", "day": loaded}, {"name": "later", "day": loaded + 365.25}]
    loads = [{"axial": -5e4, "at": 0, "stage": "on"}]
    result = fibrebeam.run(pull_out({"strength": 12, "exponent": 0.3}, 0, stages=stages, loads=loads))
    expected = power_law(PULLED, 12 / (1 + bond_creep(365.25)) ** 0.3, 0.3)[0]
    assert abs(result["later"].probes["end"]["slip"]["bond"]) == approx(expected, rel=0.015)


def test_a_short_anchorage_pulls_out_at_the_bond_strength():
    stages = [{"name": "test", "day": 28, "to_failure": True}]
    model = pull_out({"model": "MC2010"}, 1e4, length=60, stages=stages, concrete=C30 | {"tension": "linear"})
    assert fibrebeam.run(model).failure.peak * 1e4 == approx(2.5 * 38**0.5 * np.pi * D * 60, rel=0.01)


def test_the_pull_out_test_of_the_manual():
    page = (Path(__file__).parents[1] / "docs" / "bond-and-cracking.md").read_text(encoding="utf-8")
    (recipe,) = (block for block in re.findall(r"```toml\n(.*?)```", page, re.DOTALL) if "axial" in block)
    assert fibrebeam.run(tomllib.loads(recipe)).failure.peak * 1e3 == approx(2.5 * 38**0.5 * np.pi * 16 * 80, rel=0.005)


@pytest.mark.parametrize(("length", "warned"), [(60, False), (3000, True)])
def test_a_clamp_that_holds_the_pulled_bar_is_warned_of(length, warned):
    warnings = fibrebeam.run(pull_out({"stiffness": 100}, 1e4, length=length)).warnings
    assert any("holds 'bar' as well as the concrete" in warning for warning in warnings) == warned


def test_strands_have_the_transmission_length_of_the_code():
    """EN 1992-1-1 (8.16): l_pt = 0.19 diameter stress / f_bpt, with the concrete's strength at release."""
    bars = {"diameter": 12.5, "area": 93, "depth": 100, "surface": "strand"}
    concrete = C30 | {"code": "EC2", "tension": "linear"}
    model = prism(
        {"model": "strand"}, {"bars": bars, "prestress": 1300}, None, concrete, stages=[{"name": "a", "day": 3}]
    )
    near, mid = (fibrebeam.run(model)[-1].probes[name]["parts"]["bar"]["force"] for name in ("near", "mid"))
    fctm = 0.3 * 30 ** (2 / 3) * np.exp(0.25 * (1 - (28 / 3) ** 0.5))
    assert 100 * mid / near == approx(0.19 * 12.5 * mid / 93 / (3.2 * 0.7 * fctm / 1.5), rel=0.03)


def test_bars_of_two_sizes_need_a_joint_each():
    parts = prism({"stiffness": 1}, {}).to_dict()["parts"]
    parts.append({"name": "thick", "material": "steel", "bars": {"diameter": 20, "count": 1, "depth": 50}})
    joints = [{"name": "bond", "sliding": ["bar", "thick"], "material": "bond"}]
    with pytest.raises(ModelError, match=r"joints\[1\].sliding.*its own joint"):
        fibrebeam.run(prism({"model": "MC90"}, {}, None, C30, parts=parts, joints=joints))


def test_bars_that_slip_in_cracking_concrete_reach_the_strength_of_bonded_bars():
    """Each crack makes the load drop, and none of those drops is the peak."""
    bonded = members.reinforced(
        spans=[4000], bottom=600, top=0, stages=members.stages(failure=28), loads=[{"uniform": 10}]
    )
    slipping = bonded.replace(
        materials=bonded.materials | {"bond": {"law": "bond", "stiffness": 100}},
        joints=[{"name": "bond", "sliding": ["bottom"], "material": "bond"}],
    )
    assert fibrebeam.run(slipping).failure.peak == approx(fibrebeam.run(bonded).failure.peak, rel=0.05)
