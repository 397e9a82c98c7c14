"""[[measured]] against closed forms: w = P L^3 / 48 EI, times 1 + phi (1 - exp(-t / tau)) under creep."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from rich.console import Console

import fibrebeam
from fibrebeam.output.figures.comparisons import comparisons_figure
from fibrebeam.output.figures.style import save_figure
from fibrebeam.output.terminal.measured import print_comparisons
from fibrebeam.verification import Statistics, compare

BEAM = """
spans = [4000]
probes = { mid = 2000, end = 0 }
materials.m = { law = "elastic", E = 30000, creep = { kelvin = [{ phi = 2, tau = 100 }] } }
parts = [{ name = "beam", material = "m", rectangle = { width = 200, height = 400 } }]
stages = [{ name = "first", day = 28 }, { name = "second", day = 128 }]
loads = [{ point = "10 kN", at = 2000 }, { point = "20 kN", at = 2000, stage = "second" }]

[[measured]]
"""
PER_KN = 1e3 * 4000**3 / (48 * 30000 * 200 * 400**3 / 12)
COLLAPSE = 4 * 300 * 50 * 200**2 / 4 / 4000  # 4 Mp / L


def exact(day):
    day = np.asarray(day, dtype=float)
    first, second = (1 + 2 * (1 - np.exp(-np.maximum(day - start, 0) / 100)) for start in (28, 128))
    return PER_KN * (10 * first + 20 * second * (day >= 128))


def written(folder, entry, probe='probe = "mid"\n'):
    path = folder / "beam.toml"
    path.write_text(BEAM + probe + entry, encoding="utf-8")
    return path


def compared(folder, entry, **options):
    [comparison] = compare(fibrebeam.run(written(folder, entry, **options)))
    return comparison


def steel_beam(**entry):
    model = fibrebeam.Model(
        spans=[4000],
        probes={"mid": 2000},
        materials={"steel": {"law": "steel", "E": 200000, "fy": 300}},
        parts=[{"name": "bar", "material": "steel", "rectangle": {"width": 50, "height": 200}}],
        loads=[{"point": "10 kN", "at": 2000}],
        measured=[{"against": "load", **entry}],
    )
    return compare(fibrebeam.run(model))[0]


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "fibrebeam", *map(str, arguments)], capture_output=True, text=True)


def test_stages_count_from_an_earlier_one(tmp_path):
    found = compared(tmp_path, 'since = "first"\npoints = { second = "1 cm" }')
    assert found.measured == approx([10])
    assert found.computed == approx([exact(128) - exact(28)], rel=1e-3)


def test_days_between_on_and_after_the_stages(tmp_path):
    found = compared(tmp_path, 'against = "day"\npoints = [[300, 1], [28, 1], [50, 1], [128, 1], ["1 year", 1]]')
    assert found.computed == approx(exact([300, 28, 50, 128, 365.25]), rel=1e-3)


def test_a_data_logger_is_thinned_without_blurring_a_jump(tmp_path):
    days = np.arange(28, 2000, 0.25)
    (tmp_path / "log.csv").write_text("day,deflection\n" + "".join(f"{day},1\n" for day in days))
    assert compared(tmp_path, 'against = "day"\nfile = "log.csv"').computed == approx(exact(days), rel=2e-3)


def test_loads_rise_on_top_of_what_came_before(tmp_path):
    found = compared(tmp_path, 'against = "load"\npoints = [[0, 1], ["5 kN", 2], ["40 kN", 3]]')
    assert found.computed == approx(exact(127.9999) + PER_KN * np.array([0, 5, 40]), rel=1e-3)
    found = compared(tmp_path, 'against = "load_factor"\nstage = "first"\npoints = [[0.5, 1]]')
    assert found.computed == approx([5 * PER_KN], rel=1e-3)


@pytest.mark.parametrize(
    ("probe", "keys", "value"),
    [
        ("mid", 'quantity = "moment"', 1e7),
        ("end", 'quantity = "reaction"', 5000),
        ("mid", 'quantity = "bottom_stress"\npart = "beam"', 1e7 * 6 / (200 * 400**2)),
        ("mid", 'quantity = "top_strain"\npart = "beam"', -1e7 * 6 / (200 * 400**2) / 30000),
    ],
)
def test_other_quantities(tmp_path, probe, keys, value):
    found = compared(tmp_path, f"{keys}\npoints = {{ first = {value} }}", probe=f'probe = "{probe}"\n')
    assert found.ratio == approx([1], rel=1e-3)


def test_slip_is_that_of_newmark():
    model = fibrebeam.read_model(Path(__file__).parent / "cases/slip/soft-studs.toml")
    entry = {"probe": "end", "quantity": "slip", "against": "load", "points": [["80 kN", -0.717958 / 2]]}
    assert compare(fibrebeam.run(model.replace(measured=[entry])))[0].ratio == approx([1], rel=0.01)


def test_a_file_in_another_dialect_with_its_own_columns(tmp_path):
    (tmp_path / "r.csv").write_text("Versuch 1\nLast [kN];w [cm]\n2,5;0,1\n5,0;\n7,5;0,3\n", encoding="utf-16")
    found = compared(tmp_path, 'against = "load"\nstage = "first"\nfile = "r.csv"\ncolumns = ["Last", "w"]')
    assert (found.at, found.measured) == (approx([2500, 7500]), approx([1, 3]))
    assert found.computed == approx([2.5 * PER_KN, 7.5 * PER_KN], rel=1e-3)


def test_peak_and_points_that_cannot_be_compared():
    found = steel_beam(points=[["50 kN", 10], ["160 kN", 60], ["100 kN", 90]], peak="160 kN", tolerance=0.1)
    assert found.computed_peak == approx(COLLAPSE, rel=0.01)
    assert found.ratio[0] == approx(1, rel=1e-3)
    assert np.isnan(found.computed[1:]).all()
    assert found.missed.tolist() == [False, True, False]  # out of reach is a miss; the falling branch is not judged
    assert not found.peak_missed and not found.passed
    json.dumps(found.to_dict(), allow_nan=False)
    loads, deflections = found.curve()
    assert max(loads) == approx(COLLAPSE, rel=0.01) and (np.diff(deflections) > 0).all()


def test_many_loads():
    loads = np.linspace(0, 90e3, 500)
    assert steel_beam(points=np.c_[loads, loads / 5000]).ratio[1:] == approx(1, rel=1e-3)


def test_statistics():
    found = Statistics.of([0.7, 1.0, np.nan, 1.3])
    assert (found.count, found.mean, found.cov, found.within) == approx((3, 1, 0.3, 1 / 3))


@pytest.mark.parametrize(
    ("entry", "told"),
    [
        ("points = { secnd = 1 }", "did you mean 'second'"),
        ("points = [[28, 1]]", 'against = "day"'),
        ('points = { first = "1 kN" }', "is a force"),
        ('points = [["first"]]', "a pair"),
        ('points = { first = 1 }\nfile = "a.csv"', "exactly one"),
        ('points = { first = 1 }\nsince = "second"', "comes before"),
        ('against = "day"\npoints = [[3, 1]]', "before stage 'first'"),
        ('against = "load"\nsince = "second"\npoints = [[3, 1]]', "a stage before"),
        ('against = "load"\nstage = "first"\npeak = 1', "nothing can follow failure"),
        ('quantity = "force"\npoints = { first = 1 }', "names the part"),
        ('quantity = "slip"\npoints = { first = 1 }', "names the joint"),
        ("points = { first = 1 }\npeak = 3", 'against = "load"'),
        ('file = "absent.csv"', "cannot be read"),
        ('against = "day"\nfile = "bad.csv"', "bad.csv:3: deflection"),
        ('against = "load"\nfile = "bare.csv"', "bare.csv:2: load: the loads reach only 20 N, against 20 kN"),
        ('against = "load"\npoints = [[4, 1], [20, 2]]', "measured[1].points: the loads reach only 20 N"),
        ('against = "day"\nfile = "bare.csv"', "day 45352 looks like a spreadsheet's date"),
        ('against = "day"\npoints = [[2024-03-01, 1]]', "is a date"),
    ],
)
def test_refusals(tmp_path, entry, told):
    (tmp_path / "bad.csv").write_text("day,deflection\n30,1\n40,two\n")
    (tmp_path / "bare.csv").write_text("load,day,deflection\n4,45352,0.2\n20,45353,0.9\n")
    with pytest.raises(fibrebeam.ModelError) as refusal:
        compared(tmp_path, entry)
    assert told in str(refusal.value)


@pytest.mark.parametrize("entry", [{"peak": 150}, {"peak": "150 kN", "points": [[50, 10], [140, 40]]}])
def test_bare_kilonewtons_in_a_test_to_failure(entry):
    with pytest.raises(fibrebeam.ModelError, match="the member would not feel; a bare load is in N"):
        steel_beam(**entry)


def test_small_loads_with_their_unit_are_taken_as_meant(tmp_path):
    (tmp_path / "r.csv").write_text(f"load [N],deflection\n20,{PER_KN / 50}\n")
    found = compared(tmp_path, 'against = "load"\nstage = "first"\nfile = "r.csv"')
    assert found.ratio == approx([1], rel=1e-3) and not found.warnings


@pytest.mark.parametrize(("scale", "ratio"), [(1e-3, "1e+03"), (100, "0.01")])
def test_readings_in_another_unit_get_a_warning(tmp_path, scale, ratio):
    done = command("verify", written(tmp_path, f"points = {{ first = {10 * PER_KN * scale} }}"), "--json")
    doubt = f"deflection at mid: computed / measured is {ratio}; check the units"
    assert doubt in done.stderr and doubt in json.loads(done.stdout)["warnings"][-1]


def test_a_model_with_measurements_survives_a_round_trip(tmp_path):
    model = fibrebeam.read_model(written(tmp_path, 'against = "load"\npoints = [["1 kN", "1 cm"]]\npeak = "2 kN"'))
    assert fibrebeam.Model.from_dict(model.to_dict()) == model
    assert model.to_dict()["measured"][0]["points"] == [[1000, 10]]


def test_names_stay_text(tmp_path):
    found = compared(tmp_path, 'name = "[bold]$x^$\\u001b"\nagainst = "day"\npoints = [[50, 1], [200, 3]]')
    console = Console(record=True, width=80)
    print_comparisons([found], console)
    text = console.export_text()
    assert "[bold]$x^$" in text and "\x1b" not in text
    save_figure(comparisons_figure([found, steel_beam(peak="150 kN")]), tmp_path / "plot.svg")
    assert "$x^$" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_the_command_exits_1_on_a_miss(tmp_path):
    done = command("verify", written(tmp_path, f"points = {{ first = {12 * PER_KN} }}\ntolerance = 0.1"), "--json")
    assert done.returncode == 1
    assert json.loads(done.stdout)["measured"][0]["points"][0]["ratio"] == approx(10 / 12, rel=1e-3)


def test_the_washa_and_fluck_example_prints_its_measurements():
    done = command("run", Path(__file__).parents[1] / "examples/washa-fluck.toml")
    assert done.returncode == 0
    assert "63.00" in done.stdout and "185.0" in done.stdout  # Herzog 1970
