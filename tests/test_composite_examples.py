"""The composite examples, against printed values and hand calculations. The tested girders are in the suite."""

import runpy
from pathlib import Path

import pytest
from pytest import approx

import fibrebeam

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_code_width_overrates_the_girders_deflections(capsys):
    runpy.run_path(str(EXAMPLES / "girder-widths.py"))
    printed = capsys.readouterr().out
    rows = [[float(word) for word in line.split()] for line in printed.splitlines() if line[:6].strip().isdigit()]
    assert len(rows) == 16
    assert all(0.85 <= row[3] <= 1.20 and row[5] > 1.45 for row in rows)
    assert "assumed" in printed


def test_haufs_worked_example():
    """Table 11.1. The cracked values are a loose comparison: his own method, recomputed, is up to 19 % above them."""
    result = fibrebeam.run(EXAMPLES / "slim-floor.toml")
    found = [stage.probes["midspan"]["deflection"] for stage in result.stages]
    assert found[0] == approx(2.6, rel=0.03)
    assert found[1:] == approx([3.8, 5.5, 7.0, 12.3], rel=0.30)


def test_the_downstand_beam():
    result = fibrebeam.run(EXAMPLES / "composite-beam.toml")
    weight = 25e-6 * 3000 * 130 + 7850e-9 * 9.81 * 8446
    assert result[0].probes["midspan"]["deflection"] == approx(
        5 * weight * 9000**4 / (384 * 210000 * 23130e4), rel=0.005
    )
    # Rigid-plastic, with 15 studs of 102 kN; the studs fail before it is quite reached.
    force = 15 * 102070
    pressed = (8446 - force / 355) / 2 / 180
    plastic = 355 * (8446 * 200 - 180 * pressed**2) + force * (130 - force / (2250 * 38) / 2)
    assert result.failure.cause == "connector failure"
    assert 0.95 < result[-1].probes["midspan"]["moment"] / plastic < 1.02


def test_the_two_span_slim_floor():
    """Hauf 2010, figure 6.19: in service the moment is zero at 0.85 to 0.925 of the span."""
    stage = fibrebeam.run(EXAMPLES / "slim-floor-two-spans.toml")["in use"]
    load = sum(reaction.vertical for reaction in stage.reactions) / 12000
    assert 0.85 < 2 * stage.reactions[0].vertical / load / 6000 < 0.925


@pytest.mark.parametrize("name", ["girder-vt1", "slim-floor"])
def test_the_default_mesh_is_fine_enough(name):
    model = fibrebeam.read_model(EXAMPLES / f"{name}.toml")
    coarse, fine = (fibrebeam.run(variant).stages for variant in (model, model.replace(analysis={"refine": 4})))
    assert [stage.spans[0].deflection for stage in coarse] == approx(
        [stage.spans[0].deflection for stage in fine], rel=0.01
    )
