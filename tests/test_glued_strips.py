"""FRP on the outside of concrete debonds at the strain of ACI 440.2R, which is worked out here by hand."""

import math

import pytest
from members import block, refined, stages
from pytest import approx

import fibrebeam
from fibrebeam import ModelError

E, FT, FC = 165000, 2800, 33
RUPTURE = FT / E
MATERIALS = {
    "concrete": {"law": "concrete", "class": "C25/30", "creep": "none", "shrinkage": "none"},
    "rebar": {"law": "steel", "fy": 500},
    "steel": {"law": "steel", "fy": 355},
}
BEAM = [block("beam", "concrete", 300, 500), {"name": "bars", "material": "rebar", "bars": {"area": 600, "depth": 450}}]
WIDE = [block("flange", "concrete", 3000, 100, -100), *BEAM]  # which never crushes first


def by_aci(thickness):
    return 0.41 * math.sqrt(FC / (E * thickness))


def plate(name="strip", width=200, height=1.4, top=500, **more):
    return block(name, "cfrp", width, height, top, **more)


def external(depth, area=280, **more):
    return {"name": "strip", "material": "cfrp", "bars": {"area": area, "depth": depth, "external": True}, **more}


def strengthened(*strips, beam=BEAM, materials=MATERIALS, frp=(), **more):
    cfrp = {"law": "frp", "E": E, "ft": FT, "density": 1600, **dict(frp)}
    member = {"spans": [6000], "stages": stages(failure=28), "loads": [{"uniform": 1}]}
    return fibrebeam.Model(materials={**materials, "cfrp": cfrp}, parts=[*beam, *strips], **member | more)


@pytest.mark.parametrize(
    ("strips", "strain"),
    [
        ([plate()], by_aci(1.4)),
        ([plate(top=502)], by_aci(1.4)),
        ([plate(top=498.6)], by_aci(1.4)),
        ([plate("first ply"), plate(top=501.4)], by_aci(2.8)),
        ([plate(height=0.1)], 0.9 * RUPTURE),
        ([external(500.7)], by_aci(1.4)),
        ([external(500.1)], by_aci(280 / 300)),
        ([external(510)], by_aci(280 / 50)),
        ([external(500.7, prestress=660)], by_aci(1.4) + 0.004),
    ],
)
def test_a_strip_debonds_in_the_member_and_in_the_section(strips, strain):
    model = strengthened(*strips, beam=WIDE)
    result = fibrebeam.run(model)
    assert (result.status, result.failure.cause) == ("completed", "debonding")
    assert result.stages[-1].parts["strip"].bottom_stress.max() == approx(E * strain, rel=0.004)
    resistance = fibrebeam.Section(model).resistance()
    assert (resistance.cause, resistance.part) == ("debonding", "strip")
    assert resistance.parts["strip"].bottom_stress == approx(E * strain, rel=1e-4)
    assert resistance.moment == approx(result.failure.peak * 4.5e6, rel=0.005)


@pytest.mark.parametrize(
    "strips",
    [
        [{"name": "strip", "material": "cfrp", "bars": {"area": 100, "depth": 480}}],
        [plate(width=3, height=20, top=480)],
        [external(600, area=100)],
        [block("flat", "steel", 200, 5, 500), plate(width=70, top=505)],
        [block("flat", "steel", 200, 5, 500), external(505.7, area=100)],
    ],
    ids=["bars inside", "in a slot", "a free tie", "on steel", "bars on steel"],
)
def test_what_is_not_glued_to_the_outside_of_concrete_breaks(strips):
    resistance = fibrebeam.Section(strengthened(*strips, beam=WIDE)).resistance()
    assert (resistance.cause, resistance.parts["strip"].bottom_stress) == ("rupture", approx(FT))


def test_bars_inside_may_share_the_strips_material():
    inside = {"name": "rods", "material": "cfrp", "bars": {"area": 100, "depth": 480}}
    life = stages(loaded=28, glued=28, failure=28)
    loads = [{"uniform": 50}, {"uniform": 1, "stage": "failure"}]
    result = fibrebeam.run(strengthened(inside, plate(stage="glued"), beam=WIDE, stages=life, loads=loads))
    parts = result.stages[-1].parts
    assert (result.failure.cause, result.failure.events[-1].part) == ("debonding", "strip")
    assert parts["strip"].bottom_strain.max() == approx(by_aci(1.4), rel=0.004)  # since it was glued on
    assert parts["rods"].top_strain.max() > 1.3 * by_aci(1.4)


@pytest.mark.parametrize(("typed", "cause", "strain"), [("1 %", "debonding", 0.01), (0.02, "rupture", RUPTURE)])
def test_an_anchored_strip_takes_a_typed_strain(typed, cause, strain):
    result = fibrebeam.run(strengthened(plate(), beam=WIDE, frp={"debonding_strain": typed}))
    assert result.failure.cause == cause
    assert result.stages[-1].parts["strip"].bottom_strain.max() == approx(strain, rel=0.004)
    with pytest.raises(ModelError, match=r'debonding_strain: .* like "0.8 %"'):
        strengthened(plate(), frp={"debonding_strain": 8})


def test_a_strip_on_a_joint_is_governed_by_it():
    glue = {"law": "connector", "stiffness": "200 kN/mm"}
    joints = [{"name": "glue", "sliding": ["strip"], "material": "glue", "spacing": 100}]
    result = fibrebeam.run(strengthened(plate(), materials={**MATERIALS, "glue": glue}, joints=joints))
    assert result.failure.cause == "crushing"
    assert result.stages[-1].parts["strip"].bottom_strain.max() > 1.3 * by_aci(1.4)


def test_a_thickness_that_has_to_be_assumed_warns():
    result = fibrebeam.run(strengthened(external(500)))
    assert any("'strip' is taken as 1.2 mm thick" in warning for warning in result.warnings)
    assert result.stages[-1].parts["strip"].top_strain.max() == approx(by_aci(1.2), rel=0.004)


def test_the_peak_of_two_spans_does_not_depend_on_the_mesh():
    top = {"name": "top", "material": "rebar", "bars": {"area": 600, "depth": 50}}
    strips = [plate(**{"from": 300, "to": 4500}), plate("over the support", top=-1.4, **{"from": 3500, "to": 8500})]
    model = strengthened(
        top, *strips, spans=[6000, 6000], loads=[{"uniform": 1, "to": 9000}, {"point": 2000, "at": 2300}]
    )
    coarse, fine = (fibrebeam.run(variant).failure for variant in (model, refined(model)))
    assert coarse.cause == fine.cause == "debonding"
    assert coarse.peak == approx(fine.peak, rel=0.01)
