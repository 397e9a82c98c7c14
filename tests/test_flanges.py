"""Prestress on a flange with an effective width: P / A of the whole section, and M / W of the effective one."""

import numpy as np
import pytest
from members import CONCRETE, REBAR, bars, block, stages
from pytest import approx

import fibrebeam
from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.outline import BOTTOM, TOP

FORCE, AREA, DEPTH = 2e6, 1500, 400
LINEAR = CONCRETE | {"E": 30000, "ageing": False, "compression": "linear", "tension": "linear"}
SHORT_TERM = LINEAR | {"creep": "none", "shrinkage": "none"}
STRAND = {"law": "steel", "class": "Y1860"}


def tee_values(width):
    """The area, the depth of the centroid and the inertia of a flange 150 thick on a web of 400 x 550."""
    area = width * 150 + 400 * 550
    centroid = (width * 150 * 75 + 400 * 550 * 425) / area
    return area, centroid, (width * 150**3 + 400 * (700**3 - 150**3)) / 3 - area * centroid**2


WHOLE_AREA, WHOLE_CENTROID, _ = tee_values(4000)
_, CENTROID, INERTIA = tee_values(1500)


def edge_stresses(force, moment):
    bending = (moment - force * (DEPTH - WHOLE_CENTROID)) / INERTIA
    return [-force / WHOLE_AREA + bending * (depth - CENTROID) for depth in (0, 700)]


def tee(width=4000, **more):
    shape = {"width": width, "height": 700, "web": 400, "flange": 150}
    return {"name": "tee", "material": "concrete", "tee": shape, "effective_width": 1500, **more}


def cable(depth=DEPTH, **more):
    profile = [{"from": 0, "to": 12000, "depths": [depth] * 3}]
    return {"name": "cable", "material": "strand", "area": AREA, "force": FORCE, "profile": profile, **more}


def girder(concrete=SHORT_TERM, **changes):
    materials = {"concrete": concrete, "strand": STRAND, "rebar": REBAR}
    typed = {"spans": [12000], "materials": materials, "parts": [tee()], "tendons": [cable()], "probes": {"mid": 6000}}
    return fibrebeam.Model(**typed | changes)


def test_an_eccentric_tendon_and_a_load():
    parts = fibrebeam.run(girder(loads=[{"uniform": 20}]))[0].probes["mid"]["parts"]
    found = [parts["tee"]["top_stress"], parts["tee"]["bottom_stress"]]
    assert found == approx(edge_stresses(FORCE, 20 * 12000**2 / 8), rel=1e-4)
    assert parts["tee"]["force"] == approx(-FORCE, rel=1e-4)


def test_pretensioned_strands_shorten_with_the_whole_flange():
    """On the centroid: sigma = P / (A - A_p + n A_p)."""
    strands = {
        "name": "cable",
        "material": "strand",
        "bars": {"area": AREA, "depth": WHOLE_CENTROID},
        "prestress": 1300,
    }
    part = fibrebeam.run(girder(parts=[tee(), strands], tendons=[]))[0].parts["tee"]
    stress = -1300 * AREA / (WHOLE_AREA + (195000 / 30000 - 1) * AREA)
    assert np.array([part.top_stress, part.bottom_stress]) == approx(stress, rel=1e-3)


def test_the_overhangs_follow_the_losses():
    parts = fibrebeam.run(girder(LINEAR, stages=stages(stressed=14, end=20000)))[-1].probes["mid"]["parts"]
    left = parts["cable"]["force"]
    assert left < 0.9 * FORCE
    assert [parts["tee"]["top_stress"], parts["tee"]["bottom_stress"]] == approx(edge_stresses(left, 0), abs=0.002)


def test_a_slab_that_joins_after_the_stressing_takes_none_of_it():
    slab = block("slab", "concrete", 4000, 150, effective_width=1500, stage="topped", cast=20)
    model = girder(parts=[block("web", "concrete", 400, 550, 150), slab], stages=stages(stressed=30, topped=30))
    stressed, topped = fibrebeam.run(model).stages
    assert topped.parts["web"].bottom_stress == approx(stressed.parts["web"].bottom_stress)
    assert topped.parts["slab"].force == approx(0, abs=1)


@pytest.mark.parametrize("tension", ["EC2", "none"])
def test_a_crack_through_the_flange_leaves_the_strength_of_the_effective_section(tension):
    def peak(width):
        model = girder(
            CONCRETE | {"tension": tension, "creep": "none", "shrinkage": "none"},
            parts=[tee(width), bars("top", 2000, 50), bars("bottom", 1000, 650)],
            tendons=[cable(150, grouted="failure")],
            stages=stages(stressed=28, failure=29),
            loads=[{"point": -1000, "at": 6000, "stage": "failure"}],
        )
        return fibrebeam.run(model).failure.peak

    assert peak(4000) == approx(peak(1500), rel=0.005)


@pytest.mark.parametrize(("face", "edge"), [(TOP, 0), (BOTTOM, 1)])
def test_the_decompression_moment_of_the_checks_brings_a_face_to_zero(face, edge):
    finished = Analyses(girder(loads=[{"uniform": 20}])).ultimate.finished
    prestress = finished.prestress
    moment = prestress.decompression_moment(10, finished.sections[10].outline, face)
    assert edge_stresses(prestress.force[10], face * moment)[edge] == approx(0, abs=1e-6)
