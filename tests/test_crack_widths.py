"""Crack widths against EN 1992-1-1 7.3.4 as structuralcodes has it, on cracked sections worked by hand."""

import math

import numpy as np
import pytest
from members import block, stages
from pytest import approx
from structuralcodes.codes import ec2_2004 as peer

import fibrebeam
from fibrebeam.checks import check

ES, EC, FCT = 200000, 22000 * 3.8**0.3, 0.3 * 30 ** (2 / 3)
TIMELESS = {"code": "EC2", "creep": "none", "shrinkage": "none", "ageing": False, "compression": "linear"}
BAR = 64 * math.pi  # the area of one bar of 16 mm


def bars(name, count, depth, **more):
    return {"name": name, "material": "rebar", "bars": {"count": count, "diameter": 16, "depth": depth}, **more}


def slab(height, layers, loads, tension=None, **more):
    concrete = {"law": "concrete", "class": "C30/37", **TIMELESS, **({"tension": tension} if tension else {})}
    materials = {
        "concrete": concrete,
        "rebar": {"law": "steel", "class": "B500B"},
        "strand": {"law": "elastic", "E": 195000},
    }
    parts = [block("slab", "concrete", 1000, height), *layers]
    return fibrebeam.Model(spans=[3000], probes={"mid": 1500}, materials=materials, parts=parts, loads=loads, **more)


def widths(model):
    return [stage.probes["mid"].get("crack_width") for stage in fibrebeam.run(model).stages]


def checked(model):
    return max(entry.value for entry in check(model, only="crack width").checks)


def by_the_code(stress, ratio, cover, k_t, k_2=0.5):
    return peer.sr_max_close(cover, 16, ratio, 0.8, k_2) * peer.eps_sm_eps_cm(stress, ES / EC, ratio, k_t, FCT, ES)


def in_bending(moment, height, depths, count, k_t):
    """Layers of `count` bars each, of which the first is the outermost."""
    depths = np.array(depths)
    steel = ES / EC * count * BAR
    x = max(np.roots([500, steel * len(depths), -steel * depths.sum()]))
    stress = ES / EC * moment * (depths[0] - x) / (1000 * x**3 / 3 + steel * ((depths - x) ** 2).sum())
    ratio = len(depths) * count * BAR / (1000 * peer.hc_eff(height, depths.mean(), x))
    return by_the_code(stress, ratio, height - depths[0] - 8, k_t)


@pytest.mark.parametrize("depths", [[102], [98], [70], [101, 99], [165, 130]])
@pytest.mark.parametrize("sign", [1, -1])
def test_bars_on_either_side_of_mid_depth(depths, sign):
    layers = [bars(f"at {depth}", 10, 100 + sign * (depth - 100)) for depth in depths]
    model = slab(200, layers, [{"uniform": sign * 33}])
    assert widths(model) == approx([in_bending(33 * 1.125e6, 200, depths, 10, 0.6)], rel=0.01)
    assert checked(model) == approx(in_bending(33 * 1.125e6, 200, depths, 10, 0.4), rel=0.01)


@pytest.mark.parametrize("depths", [[75], [74, 76], [76], [73], [75, 78]])
def test_a_tie_shares_its_central_bars_between_its_faces(depths):
    layers = [bars(f"at {depth}", 10 // len(depths), depth) for depth in depths]
    model = slab(150, layers, [{"axial": 600e3, "at": 3000}])
    cover = max(min(depths), 150 - max(depths)) - 8
    short, lasting = (by_the_code(600e3 / (10 * BAR), 10 * BAR / 150e3, cover, k_t, k_2=1) for k_t in (0.6, 0.4))
    tolerance = 0.005 if np.mean(depths) == 75 else 0.1  # an eccentricity raises the stress
    assert widths(model) == approx([short], rel=tolerance)
    assert checked(model) == approx(lasting, rel=tolerance)


def test_an_eccentric_tie_has_the_strains_of_its_faces_in_k_2():
    """By the lever rule the layers, 120 mm apart, carry 400 and 300 kN."""
    layers = [bars("bottom", 8, 160), bars("top", 8, 40)]
    ends = [{"moment": 6e6, "at": 0}, {"moment": -6e6, "at": 3000}]
    model = slab(200, layers, [{"axial": 700e3, "at": 3000}, *ends])
    k_2 = 350 / (400 + 100 / 3)
    expected = [by_the_code(400e3 / (8 * BAR), 8 * BAR / 100e3, 32, k_t, k_2) for k_t in (0.6, 0.4)]
    assert [*widths(model), checked(model)] == approx(expected, rel=0.005)


def test_bars_far_behind_a_tendon_are_no_measure_of_its_crack():
    strands = {"name": "ties", "material": "strand", "bars": {"area": 2000, "depth": 200, "external": True}}
    stage = fibrebeam.run(slab(200, [bars("top", 5, 75), strands], [{"uniform": 60}]))[0]
    assert stage.probes["mid"]["parts"]["top"]["force"] > 0
    assert "crack_width" not in stage.probes["mid"]


@pytest.mark.parametrize("tension", [None, "chord", "bond"])
def test_the_plastic_strain_of_bars_opens_a_crack_for_good(tension):
    """A tie is pulled to 520 MPa and let go. Its bars keep their strain less 520 MPa / Es."""
    pull = {"axial": 520 * 16 * BAR, "at": 3000, "until": "unloaded"}
    layers = [bars("bottom", 8, 160), bars("top", 8, 40)]
    loaded, unloaded = fibrebeam.run(slab(200, layers, [pull], tension, stages=stages(loaded=28, unloaded=28))).stages
    mid = loaded.station(1500)
    strain = loaded.parts["top"].top_strain[mid]
    spacing = loaded.crack_spacing[mid]
    assert strain > 0.015
    assert loaded.parts["top"].plastic_strain[mid] == approx(strain - 520 / ES, rel=1e-3)
    assert spacing * (strain - 260 / ES) < loaded.crack_width[mid] < spacing * strain
    assert unloaded.crack_width[mid] == approx(spacing * (strain - 520 / ES), rel=0.05)
    if tension is None:
        assert spacing == approx(peer.sr_max_close(32, 16, 8 * BAR / 100e3, 0.8, 1.0))


def test_a_yielded_beam_keeps_its_cracks_and_an_elastic_one_closes_them():
    for load, yields in ((60, False), (112, True)):
        loads = [{"uniform": load, "until": "unloaded"}]
        model = slab(200, [bars("main", 8, 165)], loads, stages=stages(loaded=28, unloaded=28))
        loaded, unloaded = fibrebeam.run(model).stages
        mid = loaded.station(1500)
        lasting_strain = unloaded.parts["main"].top_strain[mid]
        assert (lasting_strain > 0.002) == yields
        assert unloaded.crack_width[mid] == approx(loaded.crack_spacing[mid] * lasting_strain, rel=0.1, abs=1e-3)


def test_the_check_counts_the_plastic_strain_that_a_rare_load_leaves():
    loads = [{"uniform": 30}, {"uniform": 82, "variable": "office"}]
    layers = [bars("main", 8, 165)]
    passing = [{"uniform": 30 + 0.3 * 82}, {"uniform": 0.7 * 82, "until": "after"}]
    analysed = widths(slab(200, layers, passing, stages=stages(rare=28, after=28)))[1]
    assert analysed > 2 * in_bending((30 + 0.3 * 82) * 1.125e6, 200, [165], 8, 0.4)
    assert checked(slab(200, layers, loads)) == approx(analysed, rel=0.05)


@pytest.mark.parametrize("tension", [None, "chord", "bond"])
def test_later_bars_leave_the_cracks_that_they_find(tension):
    first = bars("first", 8, 160)
    later = bars("later", 10, 180, stage="strengthened")
    life = stages(loaded=28, strengthened=100, more=100)
    loads = [{"uniform": 50}, {"uniform": 20, "stage": "more"}]
    alone = widths(slab(200, [first], loads, tension, stages=life))
    found = widths(slab(200, [first, later], loads, tension, stages=life))
    assert found[:2] == approx(alone[:2], rel=1e-3)
    assert found[1] < found[2] < alone[2]


def test_bars_that_join_before_it_cracks_count_in_full():
    life = stages(cast=28, strengthened=28, loaded=28)
    layers = [bars("later", 8, 165, stage="strengthened"), bars("first", 8, 130)]
    found = widths(slab(200, layers, [{"uniform": 50, "stage": "loaded"}], stages=life))
    assert found[-1] == approx(in_bending(50 * 1.125e6, 200, [165, 130], 8, 0.6), rel=0.01)


def test_a_plank_and_its_topping_crack_like_one_slab():
    life = stages(plank=28, topped=28, loaded=28)
    whole = slab(200, [bars("main", 8, 170)], [{"uniform": 50, "stage": "loaded"}], stages=life)
    typed = whole.to_dict()
    typed["materials"]["topping"] = typed["materials"]["concrete"]
    typed["parts"][:1] = [
        block("plank", "concrete", 1000, 60, 140),
        block("top", "topping", 1000, 140, stage="topped", cast=0),
    ]
    assert widths(fibrebeam.Model.from_dict(typed))[-1] == approx(
        in_bending(50 * 1.125e6, 200, [170], 8, 0.6), rel=0.01
    )
