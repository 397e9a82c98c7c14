"""The comparison of hand methods with the full analysis, for each kind of member."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from rich.console import Console
from typer.testing import CliRunner

import fibrebeam
from fibrebeam import Model
from fibrebeam.checks import check
from fibrebeam.checks.hand import compare
from fibrebeam.cli import app
from fibrebeam.output.terminal.hand_methods import print_hand_comparison

EXAMPLES = Path(__file__).parents[1] / "examples"
EC2, METHODS = "EN 1992-1-1 7.4.3", 16
TIMELESS = {"ageing": False, "creep": "none", "shrinkage": "none"}
UNCRACKED = {"fct": 30, "E": 30000, "compression": "linear", **TIMELESS}
SLAB = {"name": "slab", "material": "concrete", "rectangle": {"width": 1000, "height": 200}}
BARS = [{"name": str(depth), "material": "steel", "bars": {"area": 700, "depth": depth}} for depth in (30, 170)]


def slab(spans, concrete=(), parts=(SLAB, *BARS), loads=({"uniform": 6},), materials=(), **more):
    usual = {
        "concrete": {"law": "concrete", "class": "C30/37", **dict(concrete)},
        "steel": {"law": "steel", "class": "B500B", "density": 7850},
    }
    return Model(spans=spans, materials=usual | dict(materials), parts=parts, loads=loads, **more)


def by_name(entries):
    return {entry.method: entry for entry in entries if getattr(entry, "limit", "L/250") == "L/250"}


@pytest.mark.parametrize(
    ("spans", "supports", "systems"),
    [
        ([5000], None, ["simple span"]),
        ([5000, 6000, 5500], None, ["end span", "inner span", "end span"]),
        ([2000], ["fixed", "free"], ["cantilever"]),
        ([2000], ["free", "fixed"], ["cantilever"]),
        ([2200, 5000, 1000], ["free", "pin", "roller", "free"], ["cantilever", "simple span", "cantilever"]),
        ([5000, 2500], ["fixed", "roller", "free"], ["end span", "cantilever"]),
    ],
)
def test_uncracked_members_agree_with_the_analysis(spans, supports, systems):
    """With linear concrete and creep that has ended, the effective modulus is exact."""
    laws = {"creep": {"kelvin": [{"phi": 2, "tau": 100}]}, "shrinkage": {"table": [[28, 0], [300, -5e-4]]}}
    found = compare(slab(spans, UNCRACKED | laws, [SLAB, BARS[1]], supports=supports))
    assert [span.system for span in found.spans] == systems
    for span in found.spans:
        assert by_name(span.estimates)[EC2].sag == approx(span.sag, rel=0.01, abs=0.01)
        assert len({entry.method for entry in span.rules + span.estimates} | set(span.not_applicable)) == METHODS


def test_a_cracked_simple_span_agrees_with_the_same_law_in_the_analysis():
    concrete = {"fct": 2.9, "compression": "linear", "tension": {"model": "EC2", "beta": 0.5}, **TIMELESS}
    span = compare(slab([6000], concrete)).spans[0]
    assert by_name(span.estimates)[EC2].ratio == approx(1, abs=0.015)


def topped(propped, **concrete):
    plank = SLAB | {"rectangle": {"width": 1000, "height": 120, "top": 80}}
    topping = {"name": "topping", "material": "concrete", "rectangle": {"width": 1000, "height": 80}}
    stages = [{"name": "erected", "day": 28}, {"name": "topped", "day": 60}]
    props = [{"at": at, "until": "topped"} for at in (1250, 2500, 3750) if propped]
    loads = [{"self_weight": True}, {"uniform": 2, "stage": "topped"}]
    return slab(
        [5000], concrete, [plank, topping | {"stage": "topped", "cast": 40}, BARS[1]], loads, stages=stages, props=props
    )


@pytest.mark.parametrize("propped", [False, True])
def test_a_topping_joins_free_of_stress(propped):
    """By hand, props do not hold back the plank's warping, so only the unpropped one shrinks here."""
    shrinkage = {} if propped else {"shrinkage": {"table": [[7, 0], [100, -5e-4]]}}
    span = compare(topped(propped, **UNCRACKED | shrinkage)).spans[0]
    assert by_name(span.estimates)[EC2].ratio == approx(1, abs=0.003)
    assert ("unpropped" in by_name(span.rules)["DIN 1045-1"].out_of_range) != propped


@pytest.mark.parametrize("propped", [False, True])
def test_a_real_topped_plank_is_estimated_roughly(propped):
    assert 0.7 < by_name(compare(topped(propped)).spans[0].estimates)[EC2].ratio < 2.5


def test_props_do_not_crack_a_precast_tee_that_has_few_top_bars():
    """Its hogging over the props is far below cracking, so the topping must not join a cracked section."""
    estimates = [
        by_name(compare(EXAMPLES / f"double-t-{name}.toml").spans[0].estimates) for name in ("propped", "unpropped")
    ]
    assert [by_method[EC2].ratio for by_method in estimates] == approx([1, 1], abs=0.25)


def test_a_rule_that_passes_a_sagging_slab_is_unsafe():
    """Strohbusch 2010, chapter 8: at L/d = 35, slabs of C20/25 do not keep L/250."""
    loads = [{"self_weight": True}, {"uniform": 1}, {"uniform": 3.2, "variable": "office"}]
    span = compare(slab([5900], {"class": "C20/25"}, [SLAB, BARS[1]], loads)).spans[0]
    rules = by_name(span.rules)
    assert span.sag > span.sag_limit == 5900 / 250 and span.slenderness == approx(5900 / 170)
    assert (rules["DIN 1045-1"].allowed, rules["DIN 1045-1"].unsafe) == (35, True)
    assert (rules["Zilch/Donaubauer"].passed, rules["Zilch/Donaubauer"].unsafe) == (False, False)
    assert rules["Zilch/Donaubauer"].out_of_range == ["live load above 2.75 kN/m²"]
    assert by_name(span.estimates)["SIA 262, uncracked"].unsafe
    # By hand: M_Ed = 56.1 kNm needs 826 mm², so rho = 0.486 % and (7.16b) gives 17.17, times 700 / 826.
    assert rules["EN 1992-1-1 (7.16)"].allowed == approx(17.17 * 700 / 826, rel=0.01)


def test_the_reference_is_the_sag_of_the_checks():
    path = EXAMPLES / "office-slab-checked.toml"
    span = compare(path).spans[0]
    checked = {
        row.name: row.value
        for row in check(path, only=["sag", "deflection after partitions"]).checks
        if row.where == "span 1"
    }
    assert [span.sag, span.after_partitions] == approx(
        [checked["sag"], checked["deflection after partitions"]], rel=0.01
    )
    assert {rule.limit for rule in span.rules} == {"L/250", "L/500"}


def test_a_beam_is_no_slab():
    tee = {"name": "tee", "material": "concrete", "tee": {"width": 1200, "height": 600, "web": 300, "flange": 120}}
    span = compare(
        slab([8000], parts=[tee, BARS[1] | {"bars": {"area": 1800, "depth": 540}}], loads=[{"uniform": 25}])
    ).spans[0]
    assert span.not_applicable["DIN 1045-1"] == "for solid slabs only"
    assert by_name(span.rules)["Krüger/Mertzsch"].allowed == approx(23 * 1.5 ** (1 / 6))
    assert "not a rectangle" in by_name(span.estimates)["Herzog"].out_of_range


def test_slim_floor_against_its_test():
    """Hauf 2010 measured 13.4 mm, and finds the code's width much too soft."""
    found = by_name(compare(EXAMPLES / "girder-vt1.toml").spans[0].estimates)
    assert [found["Hauf's polygon"].sag, found["Hauf's width b_V"].sag] == approx([13.4, 13.4], rel=0.08)
    assert found["EN 1994-1-1"].sag > 1.3 * 13.4


@pytest.mark.parametrize("spans", [[8000], [8000, 8000]])
def test_an_unpropped_downstand_girder(spans):
    """With neither creep nor slip, EN 1994-1-1 is the analysis with the code's width."""
    girder = {"name": "girder", "material": "girder", "rolled": {"name": "IPE 400", "top": 200}}
    late = [part | {"stage": "composite"} for part in (SLAB | {"cast": 5, "effective_width": "EC4"}, *BARS)]
    stages = [{"name": "erected", "day": 0}, {"name": "composite", "day": 33}]
    loads = [{"self_weight": True}, {"uniform": 25, "stage": "composite"}]
    concrete = {"fct": 2.9, "compression": "linear", "tension": {"model": "EC2", "beta": 1}, **TIMELESS}
    span = compare(
        slab(spans, concrete, [girder, *late], loads, {"girder": {"law": "steel", "class": "S355"}}, stages=stages)
    ).spans[0]
    assert [estimate.ratio for estimate in span.estimates] == approx([1], abs=0.02)
    assert "slim floors" in span.not_applicable["Hauf's polygon"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"parts": [SLAB, BARS[1] | {"prestress": 300}]}, "prestressed"),
        ({"supports": ["fixed", "roller"], "hinges": [{"at": 1000}]}, "hinge"),
        ({"props": [{"at": 2000}]}, "prop"),
        ({"materials": {"concrete": {"law": "elastic", "E": 30000}}}, "no concrete"),
    ],
)
def test_a_method_that_does_not_apply_says_why(changes, reason):
    span = compare(slab([4000], TIMELESS, **changes)).spans[0]
    assert not span.rules + span.estimates and span.sag != 0
    assert [reason in told for told in span.not_applicable.values()] == [True] * METHODS


def test_no_load_and_no_bars():
    assert not any(estimate.unsafe for estimate in compare(slab([4000], TIMELESS, loads=[])).spans[0].estimates)
    span = compare(slab([3000], TIMELESS, [SLAB])).spans[0]
    assert span.not_applicable["BS 8110"] == "no bars lie in the tension zone"
    assert np.isfinite(by_name(span.estimates)[EC2].sag)


def test_a_member_that_fails_is_not_compared():
    found = compare(slab([6000], loads=[{"uniform": 60}]))
    assert (found.status, found.spans) == ("capacity-reached", [])
    print_hand_comparison(found, console := Console(file=io.StringIO()))
    assert "Nothing to compare with" in console.file.getvalue()


def test_the_table_keeps_a_title_as_text():
    found = compare(fibrebeam.read_model(EXAMPLES / "washa-fluck.toml").replace(title="[red]x\x1b[2J"))
    print_hand_comparison(found, console := Console(file=io.StringIO(), width=80))
    text = console.file.getvalue()
    assert "[red]x" in text and "\x1b" not in text and "…" not in text
    assert "UNSAFE" in text and "quasi-elastic" in text


def test_command():
    found = json.loads(CliRunner().invoke(app, ["compare", str(EXAMPLES / "girder-vt2.toml"), "--json"]).stdout)
    assert [estimate["method"] for estimate in found["spans"][0]["estimates"]] == [
        "EN 1994-1-1",
        "Hauf's polygon",
        "Hauf's width b_V",
    ]
