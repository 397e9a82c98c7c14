"""Kinds of fault that users of similar programs have reported, each run as a whole model against its closed form."""

import copy
import itertools

import pytest

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.solvers.newton import Solver

EI, AREA = 30000 * 300 * 500**3 / 12, 300 * 500
KELVIN = {"creep": {"kelvin": [{"phi": 2, "tau": 100}]}}  # J = (1 + 2 (1 - exp(-t / 100))) / 30000


def beam(material=None, **keys):
    """Elastic, 300 wide and 500 deep."""
    materials = {"m": {"law": "elastic", "E": 30000, **(material or {})}}
    parts = [{"name": "beam", "material": "m", "rectangle": {"width": 300, "height": 500}}]
    return Model(**{"spans": [6000], "probes": {"mid": 3000}, "materials": materials, "parts": parts} | keys)


def reactions(stage):
    return [reaction.vertical for reaction in stage.reactions]


def stages(*days):
    return [{"name": str(number), "day": day} for number, day in enumerate(days)]


@pytest.mark.parametrize("keys", [{"hinges": [{"at": 2500}]}, {"supports": ["pin", "free"]}])
def test_a_mechanism_is_refused(keys):
    with pytest.raises(ModelError, match="mechanism"):
        beam(loads=[{"uniform": 10}], **keys)


def test_a_hinge_behind_a_clamp_is_no_mechanism():
    stage = fibrebeam.run(beam(supports=["fixed", "roller"], hinges=[{"at": 2500}], loads=[{"uniform": 10}]))[0]
    assert reactions(stage) == pytest.approx([42.5e3, 17.5e3])
    assert stage.at(0)["moment"] == pytest.approx(-75e6)


@pytest.mark.parametrize("density", [2500, "2500 kg/m³", "2.5e-6 kg/mm3", "2.5 t/m3", "24.525 kN/m3"])
def test_density_in_any_unit(density):
    mid = fibrebeam.run(beam({"density": density}, loads=[{"self_weight": True}]))[0].probes["mid"]
    assert (mid["moment"], mid["deflection"]) == pytest.approx((16.5544e6, 0.662175), rel=1e-5)


@pytest.mark.parametrize("density", [2.5e-6, 2.5e-9, "2500 kg/mm3"])
def test_density_in_the_wrong_unit(density):
    with pytest.raises(ModelError, match="density"):
        beam({"density": density}, loads=[{"self_weight": True}])


def reinforced(point):
    """Parabola-rectangle with no tension. The expected values integrate that law exactly."""
    concrete = {"law": "concrete", "fcm": 38, "fc": 30, "ageing": False, "compression": "parabola-rectangle"}
    concrete |= {"tension": "none", "creep": "none", "shrinkage": "none"}
    parts = [*beam().to_dict()["parts"], {"name": "bars", "material": "s", "bars": {"area": 1500, "depth": 450}}]
    materials = {"m": concrete, "s": {"law": "steel", "E": 200000, "fy": 500}}
    return fibrebeam.run(beam(materials=materials, parts=parts, loads=[{"point": point, "at": 3000}]))


def test_no_axial_force_is_left_over():
    stage = reinforced(150e3)[0]
    mid = stage.probes["mid"]
    assert (mid["curvature"], mid["deflection"]) == pytest.approx((6.38729e-6, 18.8807), rel=2e-3)
    assert abs(stage.parts["beam"].force + stage.parts["bars"].force).max() < 1e-4 * mid["parts"]["bars"]["force"]


def test_a_load_beyond_the_limit_is_not_reported_as_carried():
    result = reinforced(220e3)
    assert result.status == "capacity-reached"
    assert 220e3 * result.stages[0].load_factor == pytest.approx(203.59e3, rel=0.01)
    with pytest.raises(ModelError, match="not carried"):
        result[0]


@pytest.mark.parametrize(
    ("refine", "days"),
    [
        (1, (28, 38, 78, 1028)),
        (2, (28, 38, 78, 1028)),
        (1, (28, 28.3, 37, 38, 41, 78, 700, 1028)),
    ],
)
def test_relaxation_does_not_depend_on_the_steps(refine, days):
    """A bar held at both ends and warmed by 30 K has a held strain of -0.0003."""
    keys = {"supports": ["pin", "pin"], "stages": stages(*days), "analysis": {"refine": refine}}
    result = fibrebeam.run(
        beam(KELVIN | {"expansion": 1e-5}, loads=[{"temperature": {"top": 30, "bottom": 30}}], **keys)
    )
    found = {stage.day: stage.probes["mid"]["axial"] / AREA for stage in result.stages}
    assert [found[day] for day in (28, 38, 78, 1028)] == pytest.approx([-9, -7.44491, -4.33878, -3.0], rel=0.01)


def strain(stage):
    return stage.parts["beam"].top_strain[stage.station(3000)]


@pytest.mark.parametrize("refine", [1, 2])
@pytest.mark.parametrize("edges", [range(28, 129, 10), (28, 30, 37, 45, 47, 57, 66, 75, 85, 88, 98, 108, 119, 128)])
def test_a_ramp_of_stress_is_not_half_a_step_late(edges, refine):
    """The ramp to -10 MPa is a staircase with each rise in the middle of its step, which errs by under 0.1 %."""
    steps = list(itertools.pairwise(edges))
    loads = [{"axial": -0.1 * (b - a) * AREA, "at": 6000, "stage": str(n)} for n, (a, b) in enumerate(steps)]
    days = [(a + b) / 2 for a, b in steps]
    result = fibrebeam.run(beam(KELVIN, stages=stages(*days, 128), loads=loads, analysis={"refine": refine}))
    assert strain(result[-1]) == pytest.approx(-578.586e-6, rel=1e-3)


def test_no_state_passes_from_one_analysis_to_the_next():
    parts = [{"name": "beam", "material": "m", "rectangle": {"width": 100, "height": 200}}]
    keys = {"spans": [4000], "probes": {"mid": 2000}, "materials": {"m": {"law": "steel", "E": 210000, "fy": 355}}}
    heavy = beam(parts=parts, loads=[{"point": 3e5, "at": 2000}], **keys)
    light = heavy.replace(loads=[{"point": 1e5, "at": 2000}])
    models = (heavy, heavy, light, copy.deepcopy(heavy))
    found = [fibrebeam.run(model)[0].probes["mid"]["deflection"] for model in models]
    assert found == pytest.approx([29.325, 29.325, 9.52381, 29.325], rel=1e-3)
    assert found[0] == found[1] == found[3]
    unloaded = heavy.replace(stages=stages(28, 28), loads=[{"point": 3e5, "at": 2000, "until": "1"}])
    assert fibrebeam.run(unloaded)[-1].probes["mid"]["deflection"] == pytest.approx(0.753597, rel=0.01)


@pytest.mark.parametrize("discarding", [False, True])
def test_a_discarded_step_leaves_no_trace(monkeypatch, discarding):
    solve, discarded = Solver.solve, []

    def solve_twice(solver, *arguments, **options):
        discarded.append(solve(solver, *arguments, **options))
        return solve(solver, *arguments, **options)

    if discarding:
        monkeypatch.setattr(Solver, "solve", solve_twice)
    loads = [{"axial": -10 * AREA, "at": 6000, "until": "3"}]
    result = fibrebeam.run(beam(KELVIN, stages=stages(28, 128, 228, 228, 428), loads=loads))
    assert [strain(result[n]) for n in (1, 2, 4)] == pytest.approx([-754.747e-6, -909.776e-6, -78.0131e-6], rel=1e-4)
    assert bool(discarded) == discarding


def test_reactions_from_a_couple_within_a_span():
    stage = fibrebeam.run(beam(loads=[{"moment": 60e6, "at": 2000}]))[0]
    assert reactions(stage) == pytest.approx([-10e3, 10e3])
    assert [stage.at(x)["moment"] for x in (1000, 2000)] == pytest.approx([-10e6, 40e6])


@pytest.mark.parametrize(("uniform", "settlement"), [(10, 0), (0, 8), (10, 8)])
def test_a_spring_bearing_that_also_settles(uniform, settlement):
    """By the force method, with the spring's force as the unknown."""
    spring, length = 5000, 12000
    force = (5 * uniform * length**4 / (384 * EI) - settlement) / (length**3 / (48 * EI) + 1 / spring)
    supports = ["pin", {"kind": "roller", "spring": spring}, "roller"]
    loads = [{"uniform": uniform}, {"settlement": settlement, "at": 6000}]
    stage = fibrebeam.run(beam(spans=[6000, 6000], supports=supports, loads=loads))[0]
    end = (uniform * length - force) / 2
    assert reactions(stage) == pytest.approx([end, force, end])
    assert stage.at(6000)["deflection"] == pytest.approx(settlement + force / spring)


def test_end_shears_of_a_length_that_is_hinged_at_both_ends():
    keys = {"supports": ["fixed", "guided"], "hinges": [{"at": 1000}, {"at": 5000}]}
    stage = fibrebeam.run(beam(loads=[{"uniform": 10}, {"point": 40e3, "at": 2000}], **keys))[0]
    assert [stage.at(x)["shear"] for x in (1000, 5000)] == pytest.approx([50e3, -30e3])
    assert [stage.at(x)["moment"] for x in (1000, 5000)] == pytest.approx([0, 0], abs=1)
    assert reactions(stage) == pytest.approx([60e3, 40e3])
