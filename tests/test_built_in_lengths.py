"""Members with a length that has no part yet, against statics and against the same lengths on their own."""

import numpy as np
import pytest
from members import CONCRETE, EI, REBAR, bars, block, elastic, reinforced, stages
from pytest import approx

import fibrebeam
from fibrebeam import ModelError, plots

TWO_STAGES = stages(first=28, second=56)
POURS = [block("one", "m", 300, 500, to=12000), block("two", "m", 300, 500, from_=12000, stage="second")]
FIRST_LOAD = {"uniform": 10, "to": 12000}


def span_by_span(**changes):
    typed = {"spans": [10000, 10000], "stages": TWO_STAGES, "parts": POURS, "loads": [FIRST_LOAD]}
    return elastic(**typed | changes)


@pytest.mark.parametrize("analysis", [{}, {"shear_deformation": True}, {"second_order": True}])
def test_what_stands_is_the_member_that_ends_there(analysis):
    first = fibrebeam.run(span_by_span(analysis=analysis))["first"]
    overhang = elastic(spans=[10000, 2000], supports=["pin", "roller", "free"], loads=[FIRST_LOAD], analysis=analysis)
    alone = fibrebeam.run(overhang)[0]
    for key in ("deflection", "rotation"):
        assert first.at(12000)[key] == approx(alone.at(12000)[key], rel=1e-4)
    assert [reaction.vertical for reaction in first.reactions] == approx([48000, 72000, 0])
    assert first.x[first.built].max() == 12000
    assert not first.moment[~first.built].any()


def test_a_length_is_built_straight_from_the_tip_to_its_support_and_free_of_stress():
    first, second = fibrebeam.run(span_by_span()).stages
    assert second.moment == approx(first.moment, abs=1)
    assert second.at(16000)["deflection"] == approx(first.at(12000)["deflection"] / 2)
    assert second.deflection == approx(first.deflection)


def test_a_member_that_is_built_from_the_right_is_the_mirror_image():
    def second_stage(first, second):
        parts = [block("one", "concrete", 300, 500, **first), bars("bottom", 1257, 450), bars("top", 1257, 50)]
        parts.append(block("two", "concrete", 300, 500, stage="second", cast=40, **second))
        loads = [{"self_weight": True}, {"uniform": 8, "stage": "second"}]
        return fibrebeam.run(reinforced(spans=[10000] * 2, parts=parts, stages=TWO_STAGES, loads=loads))[-1]

    rightward = second_stage({"to": 12000}, {"from": 12000})
    leftward = second_stage({"from": 8000}, {"to": 8000})
    assert leftward.deflection[::-1] == approx(rightward.deflection, abs=2e-3 * rightward.deflection.max())


def test_two_girders_stand_alone_until_they_are_stitched():
    """The later load meets a continuous beam: M = -q (L^3 + a^3) / 4 (2 L + 3 a) at the two inner supports."""
    parts = [
        block("left", "m", 300, 500, to=8000),
        block("right", "m", 300, 500, from_=8600),
        block("stitch", "m", 300, 500, from_=8000, to=8600, stage="second"),
    ]
    loads = [{"uniform": 10, "to": 8000}, {"uniform": 20, "from": 8600}, {"uniform": 5, "stage": "second"}]
    first, second = fibrebeam.run(elastic(spans=[8000, 600, 8000], parts=parts, stages=TWO_STAGES, loads=loads)).stages
    middles = [first.at(x)["deflection"] for x in (4000, 8300, 12600)]
    assert middles == approx(np.array([10, 0, 20]) * 5 * 8000**4 / 384 / EI, rel=1e-4)
    assert second.at(8000)["moment"] == approx(-5 * (8000**3 + 600**3) / 4 / (2 * 8000 + 3 * 600))


def test_a_length_weighs_once_it_stands_and_its_props_wait_for_it():
    materials = {"m": {"law": "elastic", "E": 30000, "density": "25 kN/m3"}}
    parts = [POURS[0], POURS[1] | {"cast": 40}]
    model = span_by_span(materials=materials, parts=parts, loads=[{"self_weight": True}], props=[{"at": 16000}])
    result = fibrebeam.run(model)
    weights = [sum(reaction.vertical for reaction in stage.reactions) for stage in result.stages]
    assert weights == approx([3.75 * 12000, 3.75 * 20000])
    assert result["first"].reactions[2].vertical == 0
    assert result["second"].at(16000)["deflection"] == approx(result["first"].at(16000)["deflection"], abs=1e-4)


CABLE = {"name": "cable", "material": "strand", "area": 500, "force": 5e5}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": [{"uniform": 10}]}, r"loads\[1\].*no solid part.*from 0 to 12000"),
        ({"loads": [{"point": 1e4, "at": 15000}]}, r"loads\[1\].*no solid part"),
        ({"tendons": [CABLE | {"profile": [{"from": 0, "to": 20000, "depths": [250] * 3}]}]}, r"tendons\[1\]"),
        ({"parts": POURS[:1]}, "no solid part lies between x = 12000 and 20000"),
        ({"parts": [POURS[0], block("two", "m", 300, 500, from_=12000, until="second")]}, "in stage 'second'"),
        ({"supports": ["pin", "free", "roller"]}, "mechanism in stage 'first'"),
    ],
)
def test_what_cannot_stand_or_be_carried_is_refused(changes, message):
    with pytest.raises(ModelError, match=message):
        span_by_span(**changes)


def test_the_checks_see_the_first_span_alone():
    """Its greatest moment is R^2 / 2 q, with R = 4.8 m times q; the shift does not raise a peak."""
    parts = [POURS[0], POURS[1] | {"cast": 40}, bars("bottom", 1257, 450), bars("top", 1257, 50)]
    loads = [FIRST_LOAD, {"uniform": 10, "from": 12000, "stage": "second"}]
    report = fibrebeam.checks.check(span_by_span(materials={"m": CONCRETE, "rebar": REBAR}, parts=parts, loads=loads))
    rows = {check.name: check for check in report.checks if check.where == "construction"}
    assert rows["bending"].value == approx(1.35 * 10 * 4.8**2 / 2, rel=1e-3)
    assert "shear" in rows


def test_nothing_is_drawn_where_no_part_is():
    from matplotlib.figure import Figure

    result = fibrebeam.run(span_by_span())
    x, drawn = plots.deflection(result, "first", ax=Figure().subplots()).lines[-1].get_data()
    assert x[np.isfinite(drawn)].max() == 12
    for show in (plots.section, plots.stress):
        with pytest.raises(ModelError, match="no part lies"):
            show(result, 15000, "first", ax=Figure().subplots())
    with pytest.raises(ModelError, match="no part lies"):
        fibrebeam.Section(result.model, x=15000, stage="first")
