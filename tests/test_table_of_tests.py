"""`verify --table` on invented beams. With linear concrete and no creep, w = K M L^2 / EI is exact."""

import json

import pytest
from pytest import approx
from typer.testing import CliRunner

import fibrebeam
from fibrebeam.cli import app
from fibrebeam.verification import TableComparison, beam_model, read_beams

LINEAR = {"E": 30000, "ageing": False, "compression": "linear", "tension": "linear"}
LINEAR |= {"creep": {"kelvin": [{"phi": 1, "tau": 10}]}, "shrinkage": "none"}
ROW = {"programme": "A", "specimen": "1", "b": 200, "h": 300, "d": 150, "As": 600, "fcm": 35, "span": 4000}
ROW |= {"humidity": 60, "loaded_at": 28, "read_at": 528, "moment": 1e7, "K": 0.104}
UNIT = 1e7 * 4000**2 / (30000 * 200 * 300**3 / 12)  # the bars lie on the axis


def table(folder, *changes, separator=","):
    rows = [ROW | {"initial_deflection": 1.5, "final_deflection": 3.0} | change for change in changes]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([str(row.get(column, "")) for column in columns] for row in rows)]
    text = "\n".join(separator.join(line) for line in lines)
    path = folder / "tests.csv"
    path.write_text(text.replace(".", ",") if separator == ";" else text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("change", "K"),
    [
        ({}, 5 / 48),
        ({"K": 0.083}, 1 / 12),
        ({"K": 0.115}, 0.115),
        ({"K": 0.125}, 1 / 8),
        ({"moment_dead": 4e6, "moment_imposed": 6e6, "K_imposed": 0.107}, 0.4 * 5 / 48 + 0.6 * 0.107),
    ],
)
def test_the_loads_have_the_moment_and_coefficient_of_their_row(change, K):
    found = fibrebeam.run(beam_model(ROW | change, LINEAR))["loaded"].probes["mid"]
    assert (found["moment"], found["deflection"]) == approx((1e7, K * UNIT), rel=1e-3)


def test_a_row_s_section_ages_and_strength():
    change = {"b_flange": 600, "h_flange": 60, "As_top": 100, "d_top": 30, "bars": "Plain", "drying_from": 3}
    model = beam_model(ROW | change | {"fcm_age": 7})
    beam, _, top = model.parts
    assert (beam.tee.width, beam.tee.web, beam.cured, top.bars.depth, top.bars.surface) == (600, 200, 3, 30, "plain")
    assert model.materials["concrete"]["fcm"] == approx(35 / 0.7788, rel=1e-4)  # EN 1992-1-1 (3.2) at 7 days


@pytest.mark.parametrize("separator", [",", ";"])
def test_statistics_by_programme(tmp_path, separator):
    final = 2 * 5 / 48 * UNIT
    ratios = (("A", 0.9), ("A", 1.1), ("B", 1.3))
    rows = ({"programme": name, "final_deflection": final / ratio} for name, ratio in ratios)
    found = TableComparison.of(read_beams(table(tmp_path, *rows, separator=separator), LINEAR))
    whole, first = found.statistics(), found.programmes()["A"].statistics()
    assert (whole.mean, whole.cov, whole.within) == approx((1.1, 0.2 / 1.1, 2 / 3), rel=1e-3)
    assert (first.count, first.mean) == approx((2, 1), rel=1e-3)
    assert found.statistics("initial").mean == approx(final / 2 / 1.5, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"d": 320}, "d: puts the bars outside"),
        ({"fcm": "high"}, "fcm: 'high'"),
        ({"fcm": 4000}, "fcm: "),
        ({"b": ""}, "b: needs a value"),
        ({"As": -600}, "As: is negative"),
        ({"As_top": 100}, "d_top: has no value"),
        ({"K": 0.2}, "K: 0.2"),
        ({"moment": 10}, "moment: 10 N mm is next to nothing"),
        ({"moment": ""}, "has no load"),
        ({"moment_dead": 5e6}, "is not the sum"),
        ({"read_at": 20}, "read_at: is before"),
        ({"loaded_at": 45352, "read_at": 45852}, "looks like a date"),
        ({"bars": "plane"}, "did you mean 'plain'"),
        ({"initial_deflection": "", "final_deflection": ""}, "no measured deflection"),
        ({"moment": 1e9}, "capacity-reached"),
    ],
)
def test_a_row_that_fails_says_why(tmp_path, change, told):
    [beam] = TableComparison.of(read_beams(table(tmp_path, change))).failed
    assert beam.line == 2 and told in beam.fault


def test_a_programme_is_one_however_its_blanks_are_typed(tmp_path):
    names = ("Washa Fluck", "Washa\u00a0Fluck", "Washa  Fluck\u202f", "WASHA-FLUCK")
    with pytest.warns(fibrebeam.FibrebeamWarning, match="'Washa Fluck' and 'WASHA-FLUCK' count as two"):
        beams = read_beams(table(tmp_path, *({"programme": name} for name in names)))
    assert [len(found.beams) for found in TableComparison(beams).programmes().values()] == [3, 1]


def test_deflections_in_metres_get_a_warning(tmp_path):
    path = table(tmp_path, {}, {"initial_deflection": 0.0015, "final_deflection": 0.003})
    beams = TableComparison.of(read_beams(path, LINEAR)).beams
    assert ["check the units" in "".join(beam.warnings) for beam in beams] == [False, True]


def test_the_command_counts_and_shows_a_failed_row(tmp_path):
    path = table(
        tmp_path, {"specimen": "[red]x", "As_comp": 5}, {"programme": "$x^$", "initial_deflection": ""}, {"d": 0}
    )
    done = CliRunner().invoke(app, ["verify", "--table", str(path), "--plot", str(tmp_path / "scatter.png")])
    assert done.exit_code == 1
    assert "[red]x" in done.stdout and "1 of 3 rows failed" in done.stdout and "line 4 (A 1): d:" in done.stdout
    assert "As_comp" in done.stderr
    assert (tmp_path / "scatter.png").read_bytes().startswith(b"\x89PNG")


def test_the_command_takes_other_laws(tmp_path):
    keys = ["E=30000", "ageing=false", "compression=linear", "tension=linear", "shrinkage=none"]
    keys.append("creep={ kelvin = [{ phi = 1, tau = 10 }] }")
    options = [f"--concrete={key}" for key in keys]
    done = CliRunner().invoke(app, ["verify", "--json", "--table", str(table(tmp_path, {})), *options])
    assert done.exit_code == 0
    assert json.loads(done.stdout)["beams"][0]["final"]["computed"] == approx(2 * 5 / 48 * UNIT, rel=1e-3)
