"""Joints between solid parts, against Newmark's closed form, limits and statics."""

import numpy as np
import pytest
from pytest import approx

import fibrebeam
from fibrebeam import Model, ModelError

L, Q, EC, EA = 8000.0, 20.0, 32000.0, 210000.0
SLAB = {"name": "slab", "material": "concrete", "rectangle": {"width": 1500, "height": 120}}
GIRDER = {
    "name": "girder",
    "material": "steel",
    "i_section": {"width": 180, "height": 400, "web": 8.6, "flange": 13.5, "top": 120},
}
MESH = {"name": "mesh", "material": "rebar", "bars": {"diameter": 10, "spacing": 150, "depth": 40}}
AREA, INERTIA = 180 * 400 - 171.4 * 373, (180 * 400**3 - 171.4 * 373**3) / 12
LEVER, SLAB_EI = 260.0, EC * 1500 * 120**3 / 12
APART = SLAB_EI + EA * INERTIA
SERIES = 1 / (1 / (EC * 180000) + 1 / (EA * AREA))
RIGID = APART + SERIES * LEVER**2
CONCRETE = {"law": "concrete", "class": "C30/37"}
AT_ONCE = CONCRETE | {"creep": "none", "shrinkage": "none", "ageing": False}
S355 = {"law": "steel", "class": "S355"}
STUD = {"law": "stud", "diameter": 19}


def beam(connector, concrete=None, steel=None, joint=None, **changes):
    """A slab on a girder. With no connector they are rigidly joined."""
    materials = {
        "concrete": concrete or {"law": "elastic", "E": EC, "density": 2500},
        "steel": steel or {"law": "elastic", "E": EA, "density": 7850},
        "rebar": {"law": "steel", "class": "B500B"},
    }
    typed = {"spans": [L], "probes": {"end": 0, "mid": L / 2}, "parts": [SLAB, GIRDER], "loads": [{"uniform": Q}]}
    if connector:
        materials["stud"] = {"law": "connector"} | connector
        typed["joints"] = [{"name": "studs", "sliding": ["slab"], "material": "stud"} | (joint or {"spacing": 200})]
    return Model(**typed | {"materials": materials} | changes)


def sag(model, stage=-1):
    return fibrebeam.run(model)[stage].probes["mid"]["deflection"]


def newmark(k, apart=APART, series=SERIES, lever=LEVER):
    """Midspan deflection and force, and end slip, under uniform load (Newmark, Siess and Viest 1951)."""
    rigid = apart + series * lever**2
    w = np.sqrt(k * rigid / (series * apart))
    shape = L**2 / 8 - (1 - 1 / np.cosh(min(w * L / 2, 700))) / w**2
    share = series * lever / rigid
    deflection = 5 * Q * L**4 / (384 * rigid) + Q * (1 / apart - 1 / rigid) * shape / w**2
    return deflection, share * Q * shape, share * Q * (L / 2 - np.tanh(w * L / 2) / w) / k


@pytest.mark.parametrize("stiffness", [1e2, 1e4, 1e5, 1e6, 1e8])
def test_newmark(stiffness):
    stage = fibrebeam.run(beam({"stiffness": stiffness}))[-1]
    deflection, force, slip = newmark(stiffness / 200)
    assert stage.probes["mid"]["deflection"] == approx(deflection, rel=0.005)
    assert stage.probes["mid"]["parts"]["girder"]["force"] == approx(force, rel=0.005)
    assert stage.probes["end"]["slip"]["studs"] == approx(-slip, rel=0.01)
    assert stage.probes["end"]["connector_force"]["studs"] == approx(-slip * stiffness, rel=0.01)


@pytest.mark.parametrize(("stiffness", "bending"), [(1e-6, APART), (1e-2, APART), (1e11, RIGID), (1e14, RIGID)])
def test_limits_of_an_elastic_joint(stiffness, bending):
    assert sag(beam({"stiffness": stiffness})) == approx(5 * Q * L**4 / (384 * bending), rel=0.005)


@pytest.mark.parametrize("stiffness", [1e9, 1e13])
def test_a_stiff_joint_is_rigid_when_the_slab_cracks_and_creeps(stiffness):
    stages = [{"name": "loaded", "day": 28}, {"name": "later", "day": 10000}]
    typed = {"spans": [L, L], "parts": [SLAB, GIRDER, MESH], "loads": [{"uniform": 40}], "stages": stages}
    joined, rigid = (
        fibrebeam.run(beam(connector, CONCRETE, **typed)) for connector in ({"stiffness": stiffness}, None)
    )
    assert rigid[0].cracked.any()
    for one, other in zip(joined.stages, rigid.stages, strict=True):
        assert one.probes["mid"]["deflection"] == approx(other.probes["mid"]["deflection"], rel=0.015)
        assert one.moment.min() == approx(other.moment.min(), rel=0.015)


@pytest.mark.parametrize("bars", [[], [MESH]])
def test_a_soft_joint_leaves_the_girder_alone_with_a_cracking_slab(bars):
    found = sag(beam({"stiffness": 1e-3}, AT_ONCE | {"E": EC}, parts=[SLAB, GIRDER, *bars]))
    alone = 5 * Q * L**4 / (384 * EA * INERTIA)
    assert alone * EA * INERTIA / APART * 0.995 < found < alone


def test_single_connectors_follow_statics():
    """Two connectors at the ends carry one force, which the compatibility of the two lengths gives."""
    k = 5e5
    force = (Q * L**3 / 12 * LEVER / APART) / (L / SERIES + L * LEVER**2 / APART + 2 / k)
    stage = fibrebeam.run(beam({"stiffness": k / 2}, joint={"positions": [0, L], "count": 2}))[-1]
    assert stage.probes["mid"]["parts"]["girder"]["force"] == approx(force, rel=1e-4)
    assert stage.probes["end"]["connector_force"]["studs"] == approx(-force / 2, rel=1e-4)


def test_joints_in_a_row_and_side_by_side_add_up():
    one = {"sliding": ["slab"], "material": "stud"}
    joints = [
        one | {"name": "left", "spacing": 400, "to": 3000},
        one | {"name": "right", "spacing": 400, "from": 3000},
        one | {"name": "all", "spacing": 800, "count": 2},
    ]
    assert sag(beam({"stiffness": 1e5}, joints=joints)) == approx(newmark(500)[0], rel=0.005)


@pytest.mark.parametrize("lists", [(["a"], ["c"]), (["a"], ["a", "b"]), (["b", "c"], ["c"]), (["a"], ["b"])])
def test_three_planks_with_two_joints(lists):
    """By symmetry the middle plank has no force, so the outer two are Newmark's pair with half the stiffness."""
    parts = [
        {"name": name, "material": "concrete", "rectangle": {"width": 300, "height": 150, "top": 150 * row}}
        for row, name in enumerate("abc")
    ]
    joints = [
        {"name": str(n), "sliding": sliding, "material": "stud", "spacing": 200} for n, sliding in enumerate(lists)
    ]
    expected = newmark(100 / 2, apart=3 * EC * 300 * 150**3 / 12, series=EC * 45000 / 2, lever=300)[0]
    assert sag(beam({"stiffness": 2e4}, parts=parts, joints=joints)) == approx(expected, rel=0.005)


def test_a_part_that_nothing_holds_is_named():
    stages = [{"name": "first", "day": 28}, {"name": "second", "day": 29}]
    with pytest.raises(ModelError, match="nothing holds 'slab' along x in stage 'first'"):
        beam({"stiffness": 1e5}, joint={"spacing": 200, "stage": "second"}, stages=stages)


def test_yielded_connectors_unload_elastically():
    k, strength, stages = 1e6, 2e5, [{"name": name, "day": 28} for name in ("on", "off")]
    flexibility = L / SERIES + L * LEVER**2 / APART
    free_slip = Q * L**3 / 12 * LEVER / APART
    elastic = free_slip / (flexibility + 2 / k)
    assert strength < elastic < 2 * strength
    model = beam(
        {"table": [[strength / k, strength], [50, strength]]},
        joint={"positions": [0, L]},
        stages=stages,
        loads=[{"uniform": Q, "until": "off"}],
    )
    on, off = fibrebeam.run(model).stages
    assert on.probes["end"]["slip"]["studs"] == approx(-(free_slip - strength * flexibility) / 2, rel=1e-3)
    assert off.probes["mid"]["parts"]["girder"]["force"] == approx(strength - elastic, rel=1e-3)
    assert off.probes["mid"]["deflection"] == approx((elastic - strength) * LEVER * L**2 / (8 * APART), rel=1e-3)


def test_connectors_yield_again_when_the_load_reverses():
    stages = [{"name": name, "day": 28} for name in ("down", "up")]
    loads = [{"uniform": Q, "until": "up"}, {"uniform": -Q, "stage": "up"}]
    model = beam({"table": [[0.2, 2e5], [50, 2e5]]}, joint={"positions": [0, L]}, stages=stages, loads=loads)
    down, up = fibrebeam.run(model).stages
    assert up.probes["mid"]["parts"]["girder"]["force"] == approx(-2e5, rel=1e-3)
    assert up.deflection == approx(-down.deflection, rel=1e-3, abs=1e-6)


def test_connectors_that_are_added_later_start_free_of_force():
    stages = [{"name": name, "day": 28} for name in ("before", "strengthened")]
    one = {"sliding": ["slab"], "material": "stud"}
    joints = [one | {"name": "old", "spacing": 1000}, one | {"name": "new", "spacing": 250, "stage": "strengthened"}]
    loads = [{"uniform": Q}, {"uniform": Q, "stage": "strengthened"}]
    found = sag(beam({"stiffness": 1e5}, joints=joints, stages=stages, loads=loads))
    assert found == approx(newmark(100)[0] + newmark(500)[0], rel=0.005)


def test_slip_capacity_ends_the_path():
    strength, stages = 2e5, [{"name": "test", "day": 28, "to_failure": True}]
    model = beam({"table": [[0.2, strength]], "slip_limit": 6}, joint={"positions": [0, L]}, stages=stages)
    failure = fibrebeam.run(model).failure
    closed = strength * (L / SERIES + L * LEVER**2 / APART)
    assert failure.cause == "connector failure"
    assert failure.peak == approx((2 * 6 + closed) / (Q * L**3 / 12 * LEVER / APART), rel=0.005)


def test_partial_connection_reaches_the_plastic_moment():
    """Rigid-plastic theory, EN 1994-1-1 6.2.1.3, is an upper bound that ductile studs come close to."""
    force, stages = 20 * 6e4, [{"name": "test", "day": 28, "to_failure": True}]
    model = beam({"law": "stud", "strength": 6e4, "slip_limit": 100}, AT_ONCE, S355, stages=stages)
    pressed = (AREA - force / 355) / 2 / 180  # of the top flange
    plastic = 355 * (AREA * 200 - 180 * pressed**2) + force * (120 - force / (1500 * 38) / 2)
    assert 0.96 < fibrebeam.run(model).failure.peak * Q * L**2 / 8 / plastic <= 1.005


def test_studs_have_the_strength_of_the_code_and_ollgaards_curve():
    # 19 mm, fu = 450: the shank gives 102.1 kN, and C25/30 (Ecm = 31476) gives 92.9 kN.
    for strength_class, strength in (("C25/30", 92867), ("C40/50", 102070)):
        stage = fibrebeam.run(beam(STUD, AT_ONCE | {"class": strength_class}, joint={"spacing": 600}))[-1]
        slip = -stage.probes["end"]["slip"]["studs"]
        expected = strength * (1 - np.exp(-18 * slip / 25.4)) ** 0.4
        assert slip > 0.2
        assert -stage.probes["end"]["connector_force"]["studs"] == approx(expected, rel=1e-3)


def test_studs_start_with_the_reloading_slope():
    model = beam({"law": "stud", "strength": "400 kN"})
    assert sag(model) == approx(newmark(80 / 25.4 * 4e5 / 200)[0], rel=0.005)


@pytest.mark.parametrize(
    ("stud", "words"), [(STUD, r"materials.stud.strength: no concrete"), ({"law": "stud"}, "materials.stud.diameter")]
)
def test_studs_without_a_strength_are_refused(stud, words):
    with pytest.raises(ModelError, match=words):
        fibrebeam.run(beam(stud))


def test_studs_outside_the_code_warn():
    assert any("16 to 25 mm" in warning for warning in fibrebeam.run(beam(STUD | {"diameter": 13}, AT_ONCE)).warnings)


def topped(interface, load, **changes):
    parts = [
        {"name": "slab", "material": "concrete", "rectangle": {"width": 300, "height": 200}},
        {"name": "plank", "material": "concrete", "rectangle": {"width": 200, "height": 200, "top": 200}},
    ]
    concrete = AT_ONCE | {"fct": 3, "tension": "linear", "compression": "linear"}
    joint = {"law": "interface"} | interface
    return beam(joint, concrete, joint={"width": None}, parts=parts, loads=[{"uniform": load}], **changes)


@pytest.mark.parametrize(
    ("interface", "stress"),
    [
        ({"surface": "rough", "ratio": 0.001}, 0.4 * 3 + 0.001 * 500 * 0.7),
        ({"surface": "rough", "ratio": 0.001, "code": "DIN"}, 0.4 * 3 + 0.001 * 500 * 1.2 * 0.7),
        ({"surface": "smooth", "ratio": 0.002, "angle": 45, "pressure": 0.5}, 0.6 + 0.3 + 1.6 * 0.5**0.5),
        ({"surface": "smooth", "pressure": 0.5}, 0.6 * 0.5),
        ({"surface": "smooth", "ratio": 0.02, "code": "DIN"}, 0.5 * 0.2 * 38),
        ({"surface": "very smooth", "ratio": 0.002, "pressure": 0.8, "code": "DIN"}, 0.5 * 0.8),  # friction alone
    ],
)
def test_a_concrete_joint_slides_at_the_strength_of_the_code(interface, stress):
    end = fibrebeam.run(topped(interface, 100 * stress + 30))[-1].probes["end"]
    assert end["slip"]["studs"] < -0.5
    assert end["connector_force"]["studs"] == approx(-stress)
    assert end["shear_flow"]["studs"] == approx(-stress * 200, rel=1e-3)  # the width of contact


def test_steel_alone_holds_no_very_smooth_joint_to_din():
    """DIN 1045-1 table 13 has c_j = nu = 0 there, as the check of joint shear does."""
    with pytest.raises(fibrebeam.ModelError, match="only friction counts"):
        fibrebeam.run(topped({"surface": "very smooth", "ratio": 0.002, "code": "DIN"}, 1))


def test_adhesion_holds_and_then_is_lost():
    holds, breaks = (fibrebeam.run(topped({"surface": "rough"}, load))[-1] for load in (12, 40))
    assert 0.5 * 1.2 < np.abs(holds.joints["studs"].connector_force).max() < 1.2
    assert breaks.probes["end"]["connector_force"]["studs"] == approx(0, abs=1e-6)


KELVIN = {"law": "elastic", "E": EC, "creep": {"kelvin": [{"phi": 2.0, "tau": 50}]}}
LONG = [{"name": "wet", "day": 0}, {"name": "hard", "day": 28}, {"name": "later", "day": 5000}]


def test_an_unpropped_girder_carries_the_wet_slab_alone():
    loads, parts = [{"uniform": 8}, {"uniform": Q, "stage": "hard"}], [SLAB | {"stage": "hard", "cast": 0}, GIRDER]
    result = fibrebeam.run(beam({"stiffness": 1e5}, KELVIN, parts=parts, loads=loads, stages=LONG))
    wet = 5 * 8 * L**4 / (384 * EA * INERTIA)
    crept = newmark(500, apart=SLAB_EI / 3 + EA * INERTIA, series=1 / (3 / (EC * 180000) + 1 / (EA * AREA)))[0]
    found = [stage.probes["mid"]["deflection"] for stage in result.stages]
    assert found == approx([wet, wet + newmark(500)[0], wet + crept], rel=0.005)  # a Kelvin solid ends at E / 3


def test_props_hand_the_weight_to_the_composite_section():
    props = [{"at": x, "until": "hard"} for x in np.linspace(0, L, 9)[1:-1]]
    parts = [SLAB | {"stage": "hard", "cast": 0}, GIRDER]
    assert sag(beam({"stiffness": 1e5}, KELVIN, parts=parts, props=props, stages=LONG), "hard") == approx(
        newmark(500)[0], rel=0.02
    )


def test_shrinkage_against_studs():
    strain, k = -4e-4, 500
    concrete = {"law": "elastic", "E": EC, "shrinkage": {"table": [[28, 0], [1000, strain]]}}
    end, mid = fibrebeam.run(beam({"stiffness": 200 * k}, concrete, loads=[], stages=LONG[1:]))[-1].probes.values()
    w, held = np.sqrt(k * RIGID / (SERIES * APART)), -strain * SERIES * APART / RIGID
    relief = 1 - 1 / np.cosh(w * L / 2)
    assert mid["parts"]["slab"]["force"] == approx(held * relief, rel=0.005)
    assert mid["deflection"] == approx(held * LEVER / APART * (L**2 / 8 - relief / w**2), rel=0.005)
    assert end["slip"]["studs"] == approx(held * w * np.tanh(w * L / 2) / k, rel=0.01)


@pytest.mark.parametrize("connector", [None, {"stiffness": 3e4}])
def test_moment_shares(connector):
    stage = fibrebeam.run(beam(connector))[-1]
    moment = Q * L**2 / 8
    couple = newmark(150)[1] * LEVER if connector else moment * SERIES * LEVER**2 / RIGID
    shares = {name: values[stage.station(L / 2)] for name, values in stage.moment_shares().items()}
    curvature = (moment - couple) / APART
    assert shares == approx(
        {"steel": curvature * EA * INERTIA, "slab": curvature * SLAB_EI, "couple": couple}, rel=0.005
    )
