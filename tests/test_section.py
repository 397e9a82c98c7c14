"""Sections against closed forms, the member's own analysis and structuralcodes."""

import json
import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

import fibrebeam
from fibrebeam import Model, ModelError, Section
from fibrebeam.cli import app
from fibrebeam.common.errors import FibrebeamWarning

EXAMPLES = Path(__file__).parents[1] / "examples"
TIMELESS = {"ageing": False, "creep": "none", "shrinkage": "none"}
BEAM = {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 500}}


def bars(area, depth, name="bars", material="steel", **more):
    return {"name": name, "material": material, "bars": {"area": area, "depth": depth}, **more}


REINFORCED = BEAM, bars(1500, 450)


def tables(concrete=(), steel=(), parts=REINFORCED, **more):
    """300 x 500 with 1500 mm² of plastic bars, and a parabola-rectangle with no tension."""
    defaults = {
        "law": "concrete",
        "fcm": 38,
        "fc": 30,
        "compression": "parabola-rectangle",
        "tension": "none",
        **TIMELESS,
    }
    materials = {"concrete": defaults | dict(concrete), "steel": {"law": "steel", "fy": 500} | dict(steel)}
    return {"materials": materials, "parts": list(parts), **more}


SARGIN = {"compression": "sargin", "tension": "EC2"}


@pytest.mark.parametrize(("axial", "moment"), [("-600 kN", 87.5e6), (0, 37.5e6), (150000, 25e6)])
def test_cracking_moment_with_axial_force(axial, moment):
    """W (fct - N / A)."""
    section = Section(tables({"fct": 3}, parts=[BEAM]))
    assert section.cracking_moment(axial) == approx(moment)
    assert section.cracking_moment(axial, hogging=True) == approx(-moment)


@pytest.mark.parametrize("axial", [-400e3, 0, 150e3])
def test_cracking_moment_is_the_members(axial):
    model = Model(**tables({"compression": "linear", "tension": "EC2"}), spans=[6000])
    cracking = Section(model).cracking_moment(axial)
    loads = [[{"axial": axial, "at": 6000}, {"point": share * cracking / 1500, "at": 3000}] for share in (0.99, 1.02)]
    assert [fibrebeam.run(model.replace(loads=case))[0].cracked.any() for case in loads] == [False, True]


@pytest.mark.parametrize("points", [5, 17, 100])
@pytest.mark.parametrize(
    ("crushing", "rupture", "moment", "curvature", "top", "cause"),
    [
        (0.0035, None, 305.385e6, 3.4e-5, -0.0035, ("crushing", "beam")),
        (0.006, None, 306.006e6, 6.4e-5, -0.006, ("crushing", "beam")),
        (0.0035, 0.01, 305.068e6, 2.90909e-5, -0.00309091, ("rupture", "bars")),
    ],
)
def test_the_curve_ends_at_its_limit_whatever_the_steps(points, crushing, rupture, moment, curvature, top, cause):
    """Closed forms of the parabola-rectangle."""
    law = {"compression": {"model": "parabola-rectangle", "strain_limit": crushing}}
    section = Section(tables(law, {"strain_limit": rupture} if rupture else {}))
    curve = section.moment_curvature(points=points)
    assert len(curve.moment) == points and (np.diff(curve.curvature) > 0).all()
    assert curve.moment[[0, -1]] == approx([0, moment], abs=1e3)
    assert [curve.curvature[-1], curve.top_strain[-1]] == approx([curvature, top], rel=3e-5)
    assert (curve.end.cause, curve.end.part) == cause
    assert curve.end == curve.peak == section.resistance()
    assert curve.first_yield.parts["bars"].top_strain == approx(0.0025)
    assert curve.first_yield.moment in curve.moment


@pytest.mark.parametrize("axial", [-4.5e6, -3e6, -1e6, 0, 400e3])
@pytest.mark.parametrize("hogging", [False, True])
def test_every_point_is_in_equilibrium(axial, hogging):
    """Each plane is integrated again here, in thin slices."""
    curve = Section(tables(axis=250)).moment_curvature(axial, hogging=hogging)
    depth = np.append(np.arange(0.025, 500, 0.05), 450)
    strain = curve.top_strain[:, None] + curve.curvature[:, None] * depth
    forces = -30 * (1 - (1 - np.clip(-strain / 0.002, 0, 1)) ** 2) * np.append(np.full(10000, 15.0), -1500)
    forces[:, -1] += 1500 * np.clip(200000 * strain[:, -1], -500, 500)
    assert forces.sum(axis=1) == approx(axial, abs=0.001 * 30 * 300 * 500)
    assert forces @ (depth - 250) == approx(curve.moment, abs=0.001 * 30 * 300 * 500 * 250)
    assert curve.end.axial == approx(axial, abs=0.01)


def greatest_compression(bottom, top):
    """EN 1992-1-1 6.1 (5): 2 per mille at 4 h / 7. Turned about it, bars gain a kappa and concrete loses b kappa²."""
    pivot = 500 * 4 / 7
    a = 200000 * (bottom * (450 - pivot) - top * (pivot - 50))
    b = 30 / 0.002**2 * (300 * pivot**3 / 3 - top * (pivot - 50) ** 2)
    return (150000 - bottom - top) * 30 + (bottom + top) * 400 + a**2 / (4 * b)


def test_stresses_and_overload():
    """The closed form for the parabola gives this curvature under 225 kNm."""
    section = Section(tables())
    state = section.stresses("225 kNm")
    assert state.curvature == approx(6.38729e-6, rel=1e-5)
    assert sum(part.force for part in state.parts.values()) == approx(0, abs=0.01)
    with pytest.raises(ModelError, match=r"no equilibrium exists under 330 kNm.* to 305\.38"):
        section.stresses(330e6)
    squash_load = greatest_compression(bottom=1500, top=0) / 1e3
    with pytest.raises(ModelError, match=f"cannot carry 751 kN; it resists -{squash_load:.2f} to 750 kN"):
        section.resistance(751e3)


def test_stresses_are_those_at_a_crack_once_it_cracks():
    section = Section(tables({"compression": "linear", "tension": "EC2", "E": 30000, "fct": 3}))
    properties, cracking = section.properties(), section.cracking_moment()
    before, after = section.stresses(0.999 * cracking), section.stresses(1.001 * cracking)
    assert (before.cracked, after.cracked) == (False, True)
    assert before.parts["beam"].bottom_stress == approx(0.999 * 3)
    assert after.neutral_axis == approx(450 * (math.sqrt((1 / 13.5) ** 2 + 2 / 13.5) - 1 / 13.5), rel=1e-4)
    assert section.stresses(cracking / 2, cracked=True).neutral_axis == approx(properties.cracked_sagging.centroid)
    assert section.stresses(2 * cracking, cracked=False).parts["beam"].bottom_stress == approx(6)


def test_the_mean_curvature_is_that_of_en_1992():
    section = Section(
        tables({"compression": "linear", "tension": {"model": "EC2", "beta": 1}, "fct": 3}, {"strain_limit": 0.01})
    )
    curve, properties, cracking = section.moment_curvature(), section.properties(), section.cracking_moment()
    elastic = (curve.moment < curve.first_yield.moment) & (abs(curve.moment / cracking - 1) > 0.02)
    moment = curve.moment[elastic][1:]
    zeta = np.maximum(1 - (cracking / moment) ** 2, 0)
    mean = moment * (
        zeta / properties.cracked_sagging.bending_stiffness + (1 - zeta) / properties.uncracked.bending_stiffness
    )
    assert (zeta == 0).sum() > 5
    assert curve.mean_curvature[elastic][1:] == approx(mean, rel=1e-3)


@pytest.mark.parametrize("axial", [0, -2e6, -4.8e6])
def test_a_softening_concrete_peaks_before_it_ends(axial):
    section = Section(tables(SARGIN))
    with warnings.catch_warnings(action="ignore"):
        curve = section.moment_curvature(axial, points=300)
    assert curve.peak.cause == "softening" and curve.peak.curvature < curve.end.curvature
    assert curve.peak.moment == approx(section.resistance(axial).moment, rel=1e-9)
    assert curve.moment.max() == approx(curve.peak.moment, abs=0.001 * 305e6)


def test_resistance_is_the_members_peak():
    loads, stages = [{"point": 1000, "at": 3000}], [{"name": "test", "day": 28, "to_failure": True}]
    model = Model(**tables(SARGIN), spans=[6000], loads=loads, stages=stages)
    assert Section(model).resistance().moment == approx(fibrebeam.run(model).failure.peak * 1500e3, rel=0.005)


@pytest.mark.parametrize("concrete", [{}, SARGIN])
def test_interaction_is_the_resistance_at_each_force(concrete):
    section = Section(tables(concrete, parts=[BEAM, bars(1500, 450), bars(600, 50, "top")]))
    found = section.interaction(points=9)
    assert found.axial[-1] == approx(2100 * 500)
    for axial, sagging, hogging in list(zip(found.axial, found.sagging, found.hogging, strict=True))[1:]:
        moments = [section.resistance(axial, hogging=side).moment for side in (False, True)]
        assert [sagging, hogging] == approx(moments, abs=2e4)
    if not concrete:
        assert found.axial[0] == approx(-greatest_compression(bottom=1500, top=600))


def test_steel_has_its_plastic_interaction():
    """M = Mp (1 - n²) for a rectangle, less the elastic core that is left at a strain of 5 %."""
    plate = {"name": "plate", "material": "steel", "rectangle": {"width": 100, "height": 200}}
    section = Section(tables(parts=[plate]))
    found = section.interaction(points=11)
    n = np.linspace(-1, 1, 11)[1:-1]
    core = 0.05 * 100 * (1 + abs(n))
    assert found.sagging[1:-1] == approx(500e6 * (1 - n**2) - 500 * 100 * core**2 / 3, rel=1e-4)
    assert section.resistance().cause == "no strain limit"
    assert section.moment_curvature().first_yield.moment == approx(500e6 / 1.5)
    assert section.cracking_moment() is None


def test_plain_concrete():
    section = Section(tables(parts=[BEAM]))
    assert (section.resistance().moment, section.resistance().cause) == (0, "no reinforcement")
    assert section.properties().cracked_sagging is None
    assert section.resistance(-900e3).moment == approx(900e3 * (250 - 99 / 238 * 100 * 21 / 17), rel=1e-5)


def test_a_linear_section_has_no_resistance():
    section = Section({"materials": {"concrete": {"law": "elastic", "E": 30000}}, "parts": [BEAM]})
    assert section.stresses(125e6, -150e3).parts["beam"].top_stress == approx(-11)
    with pytest.raises(ModelError, match="without a strength"):
        section.resistance()
    assert section.summary(125e6).status == "completed"


def test_too_little_steel_warns():
    with pytest.warns(FibrebeamWarning, match="fail without warning"):
        Section(tables(SARGIN, parts=[BEAM, bars(100, 450)])).moment_curvature()


STRAND = {"class": "Y1860", "fy": 1600, "relaxation": 0}


def test_pretensioned_section_is_the_members():
    parts = [BEAM, bars(600, 400, prestress=1300)]
    model = Model(**tables(SARGIN, STRAND, parts), spans=[8000], loads=[{"uniform": 15}], probes={"mid": 4000})
    member, section = fibrebeam.run(model)[0].probes["mid"], Section(model)
    state = section.stresses(120e6)
    assert state.parts["bars"].force == approx(member["parts"]["bars"]["force"], rel=1e-4)
    assert state.parts["beam"].top_stress == approx(member["parts"]["beam"]["top_stress"], rel=1e-3)
    curve = section.moment_curvature()
    assert curve.moment[0] == approx(0, abs=100) and curve.curvature[0] < 0
    at_cracking = Section(
        model.replace(materials=tables({"compression": "linear", "fct": 3}, STRAND)["materials"]), losses="20 %"
    )
    assert at_cracking.stresses(at_cracking.cracking_moment(), cracked=False).parts["beam"].bottom_stress == approx(3)
    less = Section(model.replace(parts=[BEAM, bars(600, 400, prestress=1040)]))
    assert Section(model, losses=0.2).stresses(120e6).curvature == approx(less.stresses(120e6).curvature)


@pytest.mark.parametrize("grouted", [False, True])
def test_tendons(grouted):
    tendon = {"name": "tendon", "material": "steel", "area": 600, "force": 700e3} | (
        {"grouted": "loaded"} if grouted else {}
    )
    tendon["profile"] = [{"from": 0, "to": 6000, "depths": [250, 400, 250]}]
    concrete = {"compression": "linear", "fct": 3}
    model = Model(**tables(concrete, STRAND, [BEAM]), spans=[6000, 2000], tendons=[tendon])
    section = Section(model, x=3000)
    state = section.stresses(0, cracked=False)
    assert state.parts["tendon"].force == approx(700e3)
    assert state.parts["beam"].bottom_stress == approx(-700e3 / 150e3 - 700e3 * 150 / 12.5e6)
    assert section.stresses(section.cracking_moment(), cracked=False).parts["beam"].bottom_stress == approx(3)
    assert "tendon" not in Section(model, x=7000).stresses(0).parts
    ultimate = Section(model.replace(materials=tables((), STRAND)["materials"]), x=3000).resistance()
    force = ultimate.parts["tendon"].force
    assert force > 600 * 1600 if grouted else force == 700e3
    assert ultimate.moment == approx(force * (400 - 99 / 238 * force / (17 / 21 * 30 * 300)), rel=1e-5)


def test_place_stage_and_age():
    topping = {"name": "topping", "material": "concrete", "rectangle": {"width": 300, "height": 100, "top": -100}}
    parts = [BEAM, topping | {"stage": "topped", "cast": 20}, bars(1500, 450, to=3000)]
    stages = [{"name": "erected", "day": 7}, {"name": "topped", "day": 48}]
    model = Model(**tables({"ageing": True, "code": "EC2"}, parts=parts), spans=[8000], stages=stages)
    E = 22000 * 3.8**0.3
    assert Section(model).properties().uncracked.bending_stiffness == approx(E * 300 * 600**3 / 12)
    young = Section(model, stage="erected").properties()
    assert [young.top, young.modulus] == approx([0, E * math.exp(-0.25) ** 0.3], rel=1e-3)
    assert Section(model, age="1 week").properties().modulus == approx(young.modulus)
    assert ["bars" in Section(model, x=x).stresses(0, -1e5).parts for x in (0, "2.99 m", 3000, 8000)] == [
        True,
        True,
        False,
        False,
    ]


def test_joints_do_not_slip():
    steel = {
        "name": "girder",
        "material": "steel",
        "i_section": {"width": 200, "height": 300, "web": 8, "flange": 12, "top": 500},
    }
    rigid = tables(parts=[BEAM, steel], spans=[8000])
    joint = {"name": "studs", "sliding": ["girder"], "material": "stud", "spacing": 200}
    slipping = rigid | {
        "joints": [joint],
        "materials": rigid["materials"] | {"stud": {"law": "connector", "stiffness": 1e4}},
    }
    with pytest.warns(FibrebeamWarning, match="full interaction"):
        assert Section(slipping).resistance().moment == approx(Section(rigid).resistance().moment)
    assert Section(slipping).stresses(2e8).curvature == approx(Section(rigid).stresses(2e8).curvature)


def test_two_widths_are_the_members():
    model = fibrebeam.read_model(EXAMPLES / "girder-vt1.toml")
    member = fibrebeam.run(model)[0].probes["midspan"]
    state = Section(model, x=2000).stresses(member["moment"])
    assert state.parts["plate"].bottom_stress == approx(member["parts"]["plate"]["bottom_stress"], rel=0.01)


@pytest.mark.parametrize("axial", [-3.5e6, -1.5e6, 0, 500e3])
def test_against_structuralcodes(axial):
    """Its exact integrator, on a tee with hardening bars, which there displace no concrete."""
    pytest.importorskip("structuralcodes")
    from shapely import Polygon
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
    from structuralcodes.sections import BeamSection

    points = [(-400, 0), (400, 0), (400, 120), (125, 120), (125, 600), (-125, 600), (-125, 120), (-400, 120)]
    layers = [(2000, 540), (500, 40)]
    steel = GenericMaterial(7850, ElasticPlastic(200000, 500, Eh=40 / 0.0225, eps_su=0.025))
    geometry = SurfaceGeometry(
        Polygon([(y, -z) for y, z in points]), GenericMaterial(2400, ParabolaRectangle(30)), concrete=True
    )
    for area, depth in layers:
        geometry = add_reinforcement(geometry, (0, -depth), math.sqrt(4 * area / math.pi), steel)
    peer = BeamSection(geometry, integrator="marin").section_calculator
    parts = [{"name": "tee", "material": "concrete", "polygon": {"points": points}}]
    parts += [
        {"name": str(depth), "material": "steel", "bars": {"area": area, "depth": depth, "external": True}}
        for area, depth in layers
    ]
    section = Section(tables((), {"ft": 540, "strain_limit": 0.025}, parts, axis=0))
    for theta in (0, math.pi):
        theirs, ours = peer.calculate_bending_strength(theta, axial), section.resistance(axial, hogging=theta > 0)
        assert ours.moment == approx(-theirs.m_y, rel=1e-4)
    with warnings.catch_warnings(action="ignore"):
        curve = section.moment_curvature(axial, points=8)
    for strain, curvature, moment in list(zip(curve.top_strain, curve.curvature, curve.moment, strict=True))[1:-1]:
        theirs = peer.integrate_strain_profile([strain, -curvature, 0])
        assert (theirs.n, -theirs.m_y) == (approx(axial, abs=3e3), approx(moment, abs=3e3 * 250))


@pytest.mark.parametrize("seed", range(12))
def test_random_sections_reach_a_named_end(seed):
    random = np.random.default_rng(seed)
    height, web = random.uniform(200, 1500), random.uniform(120, 500)
    tee = {
        "width": web * random.uniform(1.1, 8),
        "height": height,
        "web": web,
        "flange": height * random.uniform(0.1, 0.4),
    }
    areas = web * height * 10 ** random.uniform(-3, -1.4, 2)
    parts = [
        {"name": "tee", "material": "concrete", "tee": tee},
        bars(areas[0], 0.9 * height),
        bars(areas[1], 0.08 * height, "top"),
    ]
    law = ["sargin", "parabola-rectangle", "bilinear"][seed % 3]
    concrete = {"law": "concrete", "class": f"C{random.choice([20, 35, 50, 90])}", "compression": law}
    section = Section(
        {"materials": {"concrete": concrete, "steel": {"law": "steel", "class": "B500A"}}, "parts": parts}
    )
    interaction, hogging = section.interaction(points=12), bool(seed % 2)
    index = random.integers(1, 11)
    with warnings.catch_warnings(action="ignore"):
        curve = section.moment_curvature(interaction.axial[index], hogging=hogging, points=20)
    moments, scale = interaction.hogging if hogging else interaction.sagging, np.ptp(interaction.sagging)
    assert curve.end.cause in ("crushing", "rupture", "softening")
    assert curve.peak.moment == approx(moments[index], abs=1e-3 * scale)
    state = section.stresses(curve.moment[5], curve.axial, cracked=True)
    assert state.curvature == approx(curve.curvature[5], abs=2e-3 * abs(curve.end.curvature))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"x": "13 m"}, "x: 13000 mm is off the member"),
        ({"x": "3 kN"}, "x: '3 kN' is a force"),
        ({"stage": "struk"}, "did you mean 'struck'"),
        ({"age": -3}, "age: -3 days is no age"),
        ({"losses": 15}, "losses: is a share"),
    ],
)
def test_bad_arguments_are_named(given, message):
    with pytest.raises(ModelError, match=message):
        Section(EXAMPLES / "two-span-slab.toml", **given)


def test_a_file_with_no_spans_is_refused_with_its_line(tmp_path):
    text = (
        (EXAMPLES / "beam-section.toml")
        .read_text()
        .replace("height = 500 }", 'height = 500 }\neffective_width = "EC2"')
    )
    (path := tmp_path / "tee.toml").write_text(text)
    with pytest.raises(ModelError, match=r"tee.toml:\d+: parts\[1\].effective_width: belongs to a member"):
        Section(path)


def test_command(tmp_path):
    def run(*options):
        return CliRunner().invoke(app, ["section", str(EXAMPLES / "beam-section.toml"), *map(str, options)])

    done = run("--moment", "180 kNm", "--plot", tmp_path / "section.svg")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "crushing of 'beam'" in done.stdout and "Interaction" in (tmp_path / "section.svg").read_text("utf-8")
    done = run("--json", "--moment", "400 kNm", "--axial", "-100 kN")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["status"], found["stresses"]) == (3, "capacity-reached", None)
    assert found["resistances"]["sagging"]["moment"] == approx(
        Section(EXAMPLES / "beam-section.toml").resistance(-1e5).moment
    )
