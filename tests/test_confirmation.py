"""The refined second run. The references are the model run by hand with `refine`, and a beam-column's closed form."""

import dataclasses
import html
import json
import math
import sys
from pathlib import Path

import pytest
from pytest import approx

import fibrebeam
from fibrebeam import FibrebeamWarning, Model, confirmation
from fibrebeam.cli import main
from fibrebeam.fem import mesh
from fibrebeam.model.validation import limits
from fibrebeam.output import write_report

SPAN = 6000
EI = 12000 * 200 * 200**3 / 12
EULER = math.pi**2 * EI / SPAN**2
LINE_LOAD = 0.02
COLUMN = """
spans = [6000]
analysis.second_order = true
materials.timber = {{ law = "elastic", E = 12000 }}
parts = [{{ name = "beam", material = "timber", rectangle = {{ width = 200, height = 200 }} }}]
loads = [{{ uniform = 0.02 }}, {{ axial = {axial}, at = 6000 }}]
"""


@pytest.fixture
def column(tmp_path, monkeypatch):
    """Near its buckling load, the error of a mesh of two elements is amplified by 1 / (1 - P / P_cr)."""
    monkeypatch.setattr(mesh, "ELEMENTS_IN_SECOND_ORDER", 2)
    monkeypatch.setattr(mesh, "MOST_FOR_DEPTH", 2)
    monkeypatch.chdir(tmp_path)

    def written(share_of_euler):
        Path("column.toml").write_text(COLUMN.format(axial=-share_of_euler * EULER))
        return fibrebeam.read_model("column.toml")

    return written


def beam_column_deflection(share_of_euler):
    """5 q L^4 / (384 EI) times 12 (2 sec u - 2 - u^2) / (5 u^4), with u = pi / 2 sqrt(P / P_cr)."""
    u = math.pi / 2 * math.sqrt(share_of_euler)
    return LINE_LOAD * SPAN**4 / (32 * EI) * (2 / math.cos(u) - 2 - u**2) / u**4


def doubts(result):
    return [warning for warning in result.warnings if "not confirmed" in warning]


def by_quantity(result):
    return {movement.quantity: movement for movement in result.confirmation.movements}


def test_a_deflection_that_moves_is_measured_and_named(column):
    model = column(0.9)
    result = fibrebeam.run(model, confirm=True)
    plain, refined = (
        fibrebeam.run(model.replace(analysis={"second_order": True, "refine": refine})) for refine in (1, 2)
    )
    moved = by_quantity(result)["deflection"]
    assert (moved.value, moved.refined) == (plain[0].spans[0].deflection, refined[0].spans[0].deflection)
    assert moved.share == approx(moved.refined / moved.value - 1, abs=1e-6)
    # The error is of fourth order, so halving the elements takes off 15/16 of it.
    assert moved.share == approx(15 / 16 * (beam_column_deflection(0.9) / moved.value - 1), rel=0.05)
    assert not result.confirmation.confirmed
    [warning] = doubts(result)
    assert f"the deflection in span 1 by {100 * moved.share:.1f} %" in warning and "`refine = 2`" in warning
    assert result.to_dict()["stages"] == plain.to_dict()["stages"]
    assert plain.confirmation is None


def test_the_cure_that_the_warning_names_works(column):
    result = fibrebeam.run(column(0.9).replace(analysis={"second_order": True, "refine": 2}), confirm=True)
    assert (result.confirmation.refine, result.confirmation.confirmed, doubts(result)) == (4, True, [])
    assert result[0].spans[0].deflection == approx(beam_column_deflection(0.9), rel=0.02)


def test_another_ending_is_no_confirmation(column):
    """The coarse mesh is a little too stiff, and carries a load just above Euler's."""
    result = fibrebeam.run(column(1.0009), confirm=True)
    assert (result.status, result.confirmation.confirmed) == ("completed", False)
    assert "fails in 'loaded' by buckling, while this one carries every stage" in doubts(result)[0]


def steel_beam(**keys):
    part = {"name": "beam", "material": "steel", "rectangle": {"width": 50, "height": 200}}
    return Model(materials={"steel": {"law": "steel", "fy": 300}}, parts=[part], **keys)


@pytest.mark.parametrize("to_failure", [True, False])
def test_the_peak_load_counts_whether_it_was_sought_or_met(to_failure):
    """P = 4 M_pl / L = 100 kN."""
    stages = [{"name": "test", "day": 28, "to_failure": to_failure}]
    model = steel_beam(spans=[SPAN], stages=stages, loads=[{"point": 200e3, "at": 3000}])
    result = fibrebeam.run(model, confirm=True)
    [peak] = result.confirmation.movements
    assert (peak.quantity, peak.value, peak.refined) == ("peak load", result.failure.peak, approx(0.5, rel=0.01))


def test_a_figure_near_zero_is_held_against_its_kind(monkeypatch):
    """The middle one of three spans hardly deflects. It may move by half of itself, but not by 2 % of a quarter."""
    result = fibrebeam.run(steel_beam(spans=[SPAN, 600, SPAN], loads=[{"uniform": 10}]))
    outer, middle, _ = result[0].spans

    def share_after(change):
        spans = [outer, dataclasses.replace(middle, deflection=middle.deflection + change), outer]
        refined = dataclasses.replace(result, stages=[dataclasses.replace(result[0], spans=spans)])
        monkeypatch.setattr(confirmation, "analyse", lambda model: refined)
        return confirmation.with_confirmation(result).confirmation.largest.share

    assert abs(middle.deflection) < 0.03 * outer.deflection
    assert share_after(0.1 * middle.deflection) < 0.02
    assert share_after(0.01 * outer.deflection) == approx(0.04, abs=1e-5)


def test_a_member_with_no_load_is_confirmed():
    assert fibrebeam.run(steel_beam(spans=[SPAN]), confirm=True).confirmation.confirmed


def test_a_refined_run_beyond_the_limits_costs_no_result(monkeypatch):
    model = steel_beam(spans=[SPAN], loads=[{"uniform": 10}])
    monkeypatch.setattr(limits, "MOST_FIBRES", 1000)
    result = fibrebeam.run(model, confirm=True)
    assert (result.status, result.confirmation.confirmed, result.confirmation.largest) == ("completed", False, None)
    assert "cannot be made (the analysis would need about" in doubts(result)[0]


def test_it_is_saved_and_read_back(column):
    result = fibrebeam.run(column(0.9), confirm=True)
    result.save("saved.json")
    assert fibrebeam.load_result("saved.json").confirmation == result.confirmation


def page():
    return html.unescape(Path("page.html").read_text(encoding="utf-8"))


def test_a_report_confirms_unless_it_is_told_not_to(column, monkeypatch):
    model = column(0.9)
    confirmed = fibrebeam.run(model, confirm=True)
    with pytest.warns(FibrebeamWarning, match="not confirmed"):
        write_report(fibrebeam.run(model), "page.html")
    assert str(confirmed.confirmation) in page() and doubts(confirmed)[0] in page()
    monkeypatch.delattr(confirmation, "analyse")  # neither of these analyses anything
    write_report(confirmed, "page.html")
    assert str(confirmed.confirmation) in page()
    write_report(fibrebeam.run(model), "page.html", confirm=False)
    assert "refine = 2" not in page()


def test_the_command(column, monkeypatch, capsys):
    def run(*flags):
        monkeypatch.setattr(sys, "argv", ["fibrebeam", "run", "column.toml", *flags])
        with pytest.raises(SystemExit) as end:
            main()
        assert not end.value.code
        return capsys.readouterr()

    expected = fibrebeam.run(column(0.9), confirm=True)
    out, err = run("--confirm")
    assert " ".join(out.split()).endswith(str(expected.confirmation))
    assert f"warning: {doubts(expected)[0]}" in err
    assert json.loads(run("--confirm", "--json").out) == expected.to_dict()
    assert "onfirmed" not in "".join(run())
    column(0.1)
    run("--report", "page.html")
    assert "Confirmed with refine = 2" in page()
    run("--report", "page.html", "--no-confirm")
    assert "onfirmed with" not in page()
