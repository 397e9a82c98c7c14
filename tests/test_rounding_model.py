"""Rounding decides nothing in a model, its materials or a section. Expected values are those of exact arithmetic."""

import warnings

import last_bits
import numpy as np
import pytest

import fibrebeam
from fibrebeam.model.member.segments import width_at
from fibrebeam.model.model import member_of
from fibrebeam.model.schema.outlines import mirrored

CONCRETE = {"law": "concrete", "fcm": 38.0}
STEEL = {"law": "steel", "fy": 500.0}


def above(value):
    return float(np.nextafter(value, np.inf))


def below(value):
    return float(np.nextafter(value, -np.inf))


def rectangle(name="beam", material="concrete", width=300.0, height=500.0, top=0.0):
    return {"name": name, "material": material, "rectangle": {"width": width, "height": height, "top": top}}


def bars(name, depth, area=1000.0):
    return {"name": name, "material": "steel", "bars": {"area": area, "depth": depth}}


def model(*parts, concrete=CONCRETE, steel=STEEL, **keys):
    typed = {
        "spans": [6000.0],
        "parts": list(parts) or [rectangle()],
        "materials": {"concrete": concrete, "steel": steel},
        "loads": [{"self_weight": True}],
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fibrebeam.Model.from_dict(typed | keys)


def member(*parts, **keys):
    return member_of(model(*parts, **keys))


def test_a_symmetric_section_on_equal_spans():
    beam = model(rectangle(top=-250.0), bars("top", -200.0), bars("bottom", 200.0), spans=[6000.0, 6000.0])
    assert last_bits.rounding_effects(beam, "section", 2) == []


def test_the_default_place_is_in_the_first_of_equal_spans():
    assert fibrebeam.Section(model(spans=[6000.0, 6000.0 + 1e-11])).x == 3000


def test_a_centric_force_gives_exact_zeros():
    section = fibrebeam.Section(model(rectangle(), bars("top", 50.1), bars("bottom", 449.9)))
    state = section.stresses(0, "-500 kN")
    assert (state.moment, state.curvature, state.neutral_axis, state.cracked) == (0, 0, None, False)
    assert section.resistance().axial == 0


def test_the_cracking_moment_itself_leaves_a_section_uncracked():
    section = fibrebeam.Section(model(rectangle(), bars("bottom", 450.0)))
    assert not section.stresses(section.cracking_moment() * (1 + 1e-14)).cracked


def test_bars_at_mid_depth_bring_no_warning_of_a_brittle_failure():
    section = fibrebeam.Section(model(rectangle(), bars("middle", 250 + 1e-12, area=100.0)))
    assert section.summary().warnings == []


@pytest.mark.parametrize(
    "keys",
    [
        {"spans": [below(1500.0)]},
        {"spans": [above(50000.0)]},
        {"environment": {"humidity": above(100.0)}},
        {"steel": STEEL | {"ft": below(500.0)}},
        {"concrete": CONCRETE | {"fcm": below(20.0)}},
        {"parts": [rectangle(), bars("bottom", 494 + 1e-12)]},
        {"parts": [rectangle() | {"notional_size": below(20.0)}]},
        {"parts": [rectangle() | {"cast": 0.2}], "stages": [{"name": "early", "day": 0.3}]},
    ],
)
def test_a_number_at_its_limit_is_neither_refused_nor_doubted(keys):
    assert member(**keys).warnings == []


def test_a_plate_of_40_mm_has_its_whole_strength():
    steel = {"law": "steel", "class": "S355", "thickness": above(40.0)}
    plate = model(rectangle(material="steel", width=40.0), steel=steel)
    assert fibrebeam.Section(plate).resistance().parts["beam"].bottom_stress == pytest.approx(355)


def test_the_width_at_the_underside_of_a_flange_is_the_flanges():
    tee = mirrored([(500, 0), (500, 150), (100, 150), (100, 500)])
    assert [width_at(tee, depth) for depth in (below(150.0), 150.0, above(150.0))] == [1000] * 3


def test_bars_between_equally_wide_parts_lie_in_the_upper():
    lower = rectangle("lower", width=above(300.0), top=500.0)
    section = member(rectangle(), lower, bars("between", 500.0)).section_at(0)
    assert section.bars[0].host.part == 0


def test_flush_steel_leaves_no_film_of_concrete():
    plate = rectangle("plate", "steel", height=20.0, top=1e-13)
    _, top, _, _ = member(rectangle(), plate).section_at(0).net[0].bounds
    assert top == pytest.approx(20)


def test_mirrored_bays_share_their_section():
    flanged = member(rectangle(width=4000.0) | {"effective_width": "EC2"}, spans=[6000.0, 6000.0 + 1e-11])
    assert flanged.section_at(3000) is flanged.section_at(9000)


def test_the_section_at_a_change_is_that_to_its_right():
    beam = member(rectangle(), bars("bottom", 450.0) | {"from": 2000.0})
    assert beam.section_at(below(2000.0)).bars


def test_a_chamfer_of_45_degrees_dries_as_a_side():
    def notional_size(corner):
        points = [[-150, 0], [150, 0], [150, 450], [corner, 500], [-100, 500], [-150, 450]]
        part = {"name": "beam", "material": "concrete", "polygon": {"points": points}, "drying": ["sides"]}
        return member(part).bodies[0].sizes[0][1]

    assert notional_size(below(100.0)) == pytest.approx(notional_size(100.0))


def test_a_tendon_on_a_face_has_not_left_the_section():
    profile = [{"from": 0.0, "to": 6000.0, "depths": [250.0, 500 + 1e-12, 250.0]}]
    tendon = {"name": "cable", "material": "steel", "area": 1000.0, "force": 3e5, "profile": profile}
    assert not any("leaves the section" in text for text in member(tendons=[tendon]).warnings)


def test_forces_that_cancel_are_no_load_to_measure_against():
    loads = [{"point": force, "at": 3000.0} for force in (10000.1, 20000.2, -30000.3)]
    measured = [{"quantity": "deflection", "against": "load", "points": [[1e3, 1.0]]}]
    with pytest.raises(fibrebeam.ModelError, match="no vertical sum"):
        model(loads=loads, probes={"middle": 3000.0}, measured=measured)
