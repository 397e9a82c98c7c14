"""The laws of concrete and steel, on their own and in members."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fibrebeam
from fibrebeam import FibrebeamWarning, Model, ModelError
from fibrebeam.materials import Exposure, check_law
from fibrebeam.materials.concrete.grades import CODES
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.material import read_material
from fibrebeam.materials.time_effects import Shrinkage

C30 = {"law": "concrete", "class": "C30/37"}
B500 = {"law": "steel", "class": "B500B"}
METALS = {
    "bilinear": B500,
    "plateau": B500 | {"curve": "plateau", "plateau_strain": "2 %"},
    "strand": {"law": "steel", "class": "Y1860", "curve": "ramberg-osgood"},
    "alloy": {"law": "steel", "E": 70000, "fy": 240, "curve": "ramberg-osgood", "exponent": 8},
    "table": {"law": "table", "table": [[-0.01, -300], [-0.002, -200], [0.002, 400], [0.03, 450]]},
    "cable": {"law": "table", "table": [[-0.01, 0], [0.002, 400], [0.03, 450]]},
    "frp": {"law": "frp", "E": "45 GPa", "ft": 900},
}


def envelope(**typed):
    behaviour = read_material(C30 | typed).behaviour
    return Curve(behaviour.compression, concrete=behaviour.properties, modulus=behaviour.E)


def along(material, strains):
    curve = read_material(material).curve
    state, stresses = curve.initial_state(np.zeros(1)), []
    for strain in strains:
        stress, _, state = curve.update(np.array([strain], dtype=float), state)
        stresses.append(stress[0])
    return np.array(stresses)


def beam(concrete, bars, area=1500, **more):
    entry = {
        "spans": [6000],
        "probes": {"mid": 3000},
        "materials": {"concrete": concrete, "bars": bars},
        "parts": [
            {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 500}},
            {"name": "bars", "material": "bars", "bars": {"area": area, "depth": 450}},
        ],
        "loads": [{"uniform": 10}],
    }
    return fibrebeam.run(Model.from_dict(entry | more))


def peak_moment(concrete, bars, area=1500, day=28):
    still = {"creep": "none", "shrinkage": "none", "tension": "none"}
    result = beam(still | concrete, bars, area, stages=[{"name": "test", "day": day, "to_failure": True}])
    return result.to_dict()["stages"][0]["load_factor"] * 45e6, result.failure.cause


@pytest.mark.parametrize(
    ("fck", "expected"),
    [
        (45, [36283.2, 3.79545, 2.39675e-3, 3.5e-3, 2e-3, 3.5e-3, 2]),
        (70, [40742.8, 4.61047, 2.70176e-3, 2.8432e-3, 2.41588e-3, 2.656e-3, 1.43744]),
    ],
)
@pytest.mark.parametrize("by_class", [True, False])
def test_high_strength_strains_follow_fck_and_not_fcm(fck, expected, by_class):
    """EN 1992-1-1 table 3.1, by hand."""
    strength = {"class": f"C{fck}"} if by_class else {"fcm": fck + 8}
    concrete = read_material({"law": "concrete", "code": "EC2", **strength}).behaviour.properties
    assert [concrete.E, concrete.fct, concrete.peak_strain, concrete.crushing_strain, *concrete.parabola] == approx(
        expected, rel=1e-5
    )


@pytest.mark.parametrize(
    ("cement", "expected"),
    [
        ("S", [-14.6389, -89.7077, -310.086]),
        ("N", [-14.6389, -103.772, -374.461]),
        ("R", [-14.6389, -131.153, -499.792]),
    ],
)
def test_shrinkage_before_drying_is_autogenous_only(cement, expected):
    """EN 1992-1-1 by hand, for 300 x 500 drying from day 7. A free member shrinks with no stress."""
    concrete, days = C30 | {"code": "EC2", "cement": cement}, (3, 28, 365)
    shrinkage = Shrinkage(read_material(concrete).behaviour, [(0.0, Exposure(notional_size=187.5))])
    assert [1e6 * shrinkage(day) for day in days] == approx(expected, rel=1e-5)
    stages = [{"name": f"day {day}", "day": day} for day in days]
    # A thread of steel is a strain gauge; it reads from day 3, when it joins.
    result = beam(concrete, {"law": "elastic", "E": 1e5}, 1e-3, stages=stages, loads=[]).to_dict()
    parts = [stage["probes"]["mid"]["parts"] for stage in result["stages"]]
    assert [10 * at_day["bars"]["top_stress"] for at_day in parts] == approx(
        np.subtract(expected, expected[0]), abs=0.05
    )
    assert [at_day["beam"]["top_stress"] for at_day in parts] == approx([0, 0, 0], abs=1e-4)


def test_din_curves_by_hand():
    """DIN 1045-1 (23), (62) and (67) for C30/37, with the tabled Ec0m = 31900."""
    strains = np.array([-1e-3, -3.5e-3])
    assert envelope(code="DIN").update(strains)[0] == approx([-25.4835, -26.4383], rel=2e-3)
    assert envelope(code="DIN", values="nonlinear").update(strains)[0] == approx([-17.353, -19.7764], rel=2e-3)
    assert envelope(code="DIN", values="design").update(strains)[0] == approx([-12.75, -17])
    assert along(B500 | {"values": "nonlinear"}, [0.00275, 0.05]) == approx([550, 594])
    assert read_material(B500 | {"values": "nonlinear"}).curve.traits.strain_limit == 0.025


@pytest.mark.parametrize(
    ("typed", "fc", "fill", "depth"),
    [
        ({}, 20, 17 / 21, 99 / 238),
        ({"compression": "bilinear"}, 20, 0.75, 7 / 18),
        ({"compression": "stress-block"}, 20, 0.8, 0.4),
        ({"compression": "stress-block", "code": "SIA 262"}, 20, 0.85, 0.425),
        ({"compression": "stress-block", "code": "DIN 1045-1"}, 17, 0.95 * 0.8, 0.4),
        ({"compression": "stress-block", "class": "C70/85"}, 70 / 1.5, 0.9 * 0.75, 0.375),
    ],
)
def test_design_resistance_is_that_of_the_hand_calculation_even_after_years(typed, fc, fill, depth):
    force = 1500 * 500 / 1.15
    expected = force * (450 - depth * force / (fill * fc * 300))
    design = {"values": "design"}
    assert peak_moment(C30 | design | typed, B500 | design, day=5000)[0] == approx(expected, rel=3e-3)


def test_values():
    concretes = [
        read_material(C30 | {"values": values}).behaviour.properties for values in ("mean", "Characteristic", "design")
    ]
    assert [concrete.fc for concrete in concretes] == [38, 30, 20]
    assert {(concrete.fck, concrete.fcm, round(concrete.fctm, 1)) for concrete in concretes} == {(30, 38, 2.9)}
    assert concretes[1].at(7).fc == approx(concretes[0].at(7).fc - 8)  # EN 1992-1-1 3.1.2 (5)

    def fy(**typed):
        return read_material({"law": "steel", **typed}).curve.traits.strength

    assert [fy(**B500), fy(**B500, values="mean"), fy(fy=560, values="mean")] == approx([500, 550, 560])
    assert [fy(fy=460, values="design"), fy(fy=460, values="design", gamma=1)] == approx([400, 460])
    structural = {"class": "S355", "values": "design"}
    assert [fy(**structural), fy(**structural, thickness="5 cm")] == [355, 335]  # EN 1993-1-1 table 3.1
    rising = B500 | {"values": "design", "ft": 525, "strain_limit": 0.025, "code": "DIN"}  # DIN 1045-1 9.2.4
    assert along(rising, [0.025]) == approx(525 / 1.15)


def test_confinement_by_hand():
    curve = envelope(values="design", compression={"model": "confined", "pressure": 3})  # EN 1992-1-1 3.1.9
    assert curve.update(np.array([-2e-3 * 1.375**2]))[0] == approx(-20 * 1.375)
    assert curve.traits.strain_limit == approx(0.0235)
    curve = envelope(compression={"model": "mander", "pressure": 3.8})  # a pressure of 0.1 fc gives 1.565 fc
    stress, tangent, _ = curve.update(np.array([-0.0023 * (1 + 5 * 0.565), 0]))
    assert (stress[0], tangent[1]) == approx((-1.565 * 38, 33551), rel=1e-3)


def test_lightweight_concrete_by_hand():
    """EN 1992-1-1 11.3 at 1650 kg/m³: eta_E = 0.5625 and eta_1 = 0.85."""
    light = read_material(C30 | {"code": "EC2", "class": "LC30/33", "dry_density": 1650})
    lightweight, normal = light.behaviour, read_material(C30 | {"code": "EC2"}).behaviour
    assert (lightweight.E / normal.E, lightweight.properties.fct / normal.properties.fct) == approx((0.5625, 0.85))
    assert (lightweight.properties.crushing_strain, lightweight.properties.parabola[1]) == approx(
        (1.1 * 38 / lightweight.E, 0.85 * 0.0035)
    )
    assert (light.density, light.expansion) == (1800, 8e-6)
    t, t0 = np.array([28.0, 9000.0]), np.full(2, 28.0)
    creep = [
        np.diff(concrete.creep.build(concrete=concrete.properties, exposure=Exposure())(t, t0))
        for concrete in (lightweight, normal)
    ]
    assert creep[0] == approx(creep[1])  # the coefficient falls as the modulus does
    drying = [Shrinkage(concrete, [(0.0, Exposure())])(1e5) + 50e-6 for concrete in (lightweight, normal)]
    assert drying[0] == approx(1.2 * drying[1])


@pytest.mark.parametrize("code", CODES)
def test_each_code_gives_sound_laws(code):
    for typed in ({"class": "C12"}, {"class": "C60"}, {"class": "LC40/44", "dry_density": 1400}):
        for values in ("mean", "design", "nonlinear"):
            findings = check_law("material", "concrete", {"code": code, "values": values, **typed})
            assert [finding for finding in findings if not finding.passed] == []


@pytest.mark.parametrize("name", ["EC2", "MC2010", "Heft 525", "EC2-2023", "ACI 209"])
def test_a_final_value_scales_any_law(name):
    """An uncracked, unreinforced beam sags 1 + phi times its first sag."""
    laws = {"creep": {"model": name, "final": 1.7}, "shrinkage": {"model": name, "final": "-0.3 ‰"}}
    concrete = C30 | laws | {"compression": "linear", "tension": "linear"}
    stages = [{"name": "loaded", "day": 28}, {"name": "end", "day": "70 years"}]
    result = beam(concrete, {"law": "elastic", "E": 1e5}, 1e-3, stages=stages).to_dict()
    first, last = (stage["probes"]["mid"]["deflection"] for stage in result["stages"])
    assert last / first == approx(2.7, rel=5e-3)
    behaviour = read_material(concrete).behaviour
    assert Shrinkage(behaviour, [(0.0, Exposure())])(70 * 365.25) == approx(-3e-4)
    assert behaviour.properties.code == {"Heft 525": "DIN 1045-1"}.get(name, name)


def test_formulas_warn_outside_their_range():
    with pytest.warns(FibrebeamWarning, match="outside the range of EC2"):
        read_material(C30 | {"class": "C100/115", "code": "EC2"})
    dry = {"environment": {"humidity": 30}}
    assert any("40 to 100 %" in warning for warning in beam(C30 | {"code": "ACI 209"}, B500, **dry).warnings)
    assert not any("humidity" in warning for warning in beam(C30 | {"code": "EC2-2023"}, B500, **dry).warnings)


def test_curves_of_steel_pass_through_their_points():
    assert along(METALS["plateau"], [0.001, 0.019, 0.035, 0.05, 0.06]) == approx([200, 500, 520, 540, 540])
    proof = 0.86 * 1860
    assert along(METALS["strand"], [proof / 195000 + 0.001, 0.035]) == approx([proof, 1860])
    stresses = np.linspace(0, 400, 30)
    assert along(METALS["alloy"], stresses / 70000 + 0.002 * (stresses / 240) ** 8) == approx(stresses)


def test_unloading_by_hand():
    # Back along 200000 to a set of 0.02775, then along 100000 and through yielding at -200.
    assert along(METALS["table"], [0.03, 0.02875, 0.02675, 0.01775]) == approx([450, 200, -100, -300])
    assert along(METALS["plateau"], [0.035, 0.033, 0.035, 0.05]) == approx([520, 120, 520, 540])
    assert along(METALS["cable"], [0.001, -0.005, 0.001]) == approx([200, 0, 200])


@pytest.mark.parametrize("name", METALS)
@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(turns=st.lists(st.floats(-0.01, 0.02), min_size=2, max_size=4))
def test_a_path_gives_the_same_in_any_steps_and_never_gives_energy_back(name, turns):
    fine = np.interp(np.arange(len(turns) * 40 + 1) / 40, range(len(turns) + 1), [0, *turns])
    stresses = along(METALS[name], fine)
    assert stresses[40::40] == approx(along(METALS[name], turns), abs=1e-6)
    assert np.cumsum((stresses[1:] + stresses[:-1]) / 2 * np.diff(fine)).min() > -0.01


@pytest.mark.parametrize("name", METALS)
def test_each_curve_is_sound(name):
    typed = dict(METALS[name])
    assert {finding.passed for finding in check_law("material", typed.pop("law"), typed)} == {True}


def test_frp_bars_break_at_the_moment_of_the_elastic_cracked_section():
    ratio = 300 / (300 * 450) * 45000 / 30000
    x = 450 * ((ratio**2 + 2 * ratio) ** 0.5 - ratio)
    moment, cause = peak_moment(C30 | {"E": 30000, "compression": "linear"}, METALS["frp"], 300)
    assert (moment, cause) == (approx(300 * 900 * (450 - x / 3), rel=5e-3), "rupture")


def test_tables_give_the_result_of_the_laws_that_they_trace():
    traced = C30 | {"compression": {"table": [["1.75 ‰", 38], ["3.5 ‰", 38]]}}
    for area in (300, 1500):
        moment, cause = peak_moment(C30 | {"compression": "bilinear"}, B500, area)
        bars = {"law": "table", "table": [[0, 0], [0.0025, 500], [0.05, 540]]}
        assert peak_moment(traced, bars, area) == (approx(moment, rel=1e-3), cause)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (C30 | {"values": "desing"}, "values: .*did you mean 'design'"),
        (C30 | {"values": "design", "fc": 17}, "fc: .*keep one"),
        (C30 | {"gamma": 1.5}, "gamma: acts on design values only"),
        (C30 | {"class": "LC30/33"}, "dry_density: this key is missing"),
        (C30 | {"class": "LC30/37"}, "is not a concrete class"),
        (C30 | {"class": "LC30/33", "dry_density": 1.6}, "dry_density: must be at least 800"),
        (C30 | {"compression": {"strain_limit": 3.5}}, "compression.strain_limit: must be at most"),
        (C30 | {"values": "design", "compression": {"table": [[0.002, 30]]}}, "no design values"),
        (C30 | {"shrinkage": {"final": 0.0005}}, "shrinkage.final: .*negative strain"),
        (B500 | {"gamma": 1.15}, "gamma: acts on design values only"),
        (B500 | {"curve": "plateau"}, "plateau_strain: this key is missing"),
        (B500 | {"curve": "plateau", "plateau_strain": 2}, "plateau_strain: must lie between"),
        (B500 | {"plateau_strain": 0.02}, 'add curve = "plateau"'),
        (B500 | {"thickness": 50}, "thickness: only lowers"),
        (B500 | {"class": "S355", "curve": "ramberg-osgood"}, "exponent: this key is missing"),
        (B500 | {"class": "S355", "thickness": 100}, "give fy instead"),
        ({"law": "frp", "E": 45, "ft": 900}, "45 GPa"),
        ({"law": "table", "table": [[500, 0.0025]]}, r"points are \[strain, stress\]"),
        ({"law": "table", "table": [[0.002, 400], [0.002, 500]]}, "none given twice"),
        ({"law": "table", "table": [[0, 10], [0.002, 500]]}, r"must pass \[0, 0\]"),
    ],
)
def test_refusals(typed, words):
    with pytest.raises(ModelError, match=words):
        read_material(typed)
