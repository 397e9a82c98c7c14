"""Plots, tables and files. The beam is elastic, so that its values have closed forms."""

import csv
import dataclasses
import errno
import io
import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import members
import meshio
import numpy as np
import pytest
from rich.console import Console
from shown import MODELS, result_of

import fibrebeam
from fibrebeam import ModelError, plots
from fibrebeam.checks import CheckReport, Envelope
from fibrebeam.cli import main
from fibrebeam.model.model import member_of
from fibrebeam.output import edge_matched, print_summary, write_csv, write_vtu
from fibrebeam.output.export import csv_tables
from fibrebeam.output.figures import style

L, B, H, E, Q = 6000, 300, 500, 30000, 20
MOMENT, INERTIA = Q * L**2 / 8, B * H**3 / 12
SAG, STRESS = 5 * Q * L**4 / (384 * E * INERTIA), MOMENT / INERTIA * H / 2
BEAM = f"""
title = "\\u001b[2J[bold]beam"
spans = [{L}]
probes = {{ "@mid" = {L / 2} }}
materials.timber = {{ law = "elastic", E = {E} }}
parts = [{{ name = "-2+3", material = "timber", rectangle = {{ width = {B}, height = {H} }} }}]
stages = [{{ name = "$x^$", day = 10 }}, {{ name = "_<b>", day = 20 }}, {{ name = "=1+1", day = 20 }}]
loads = [{{ uniform = {Q / 2} }}, {{ uniform = {Q / 2}, stage = "=1+1" }}]
"""


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    path = tmp_path_factory.mktemp("beam") / "beam.toml"
    path.write_text(BEAM)
    return fibrebeam.run(path)


@pytest.fixture(scope="module")
def shown():
    return {name: result_of(name) for name in MODELS}


@pytest.fixture
def ax():
    return style.new_figure().subplots()


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines if not line.get_label().startswith("_")}


def summary(result):
    console = Console(file=io.StringIO(), width=80)
    print_summary(result, console)
    return console.file.getvalue()


@pytest.mark.parametrize(
    ("plot", "largest", "unit", "downward"),
    [(plots.deflection, SAG, "mm", True), (plots.moment, MOMENT / 1e6, "kNm", True), (plots.shear, Q * 3, "kN", False)],
)
def test_diagrams_hold_the_closed_forms_in_their_units(beam, ax, plot, largest, unit, downward):
    assert plot(beam, 0, ax=ax) is plot(beam, "=1+1", ax=ax) is ax
    half, whole = lines(ax).values()
    assert (whole[-1, 0], whole[:, 1].max(), half[:, 1].max()) == pytest.approx((6, largest, largest / 2))
    assert ax.get_ylabel().endswith(f"({unit})")
    assert ax.yaxis_inverted() == downward


def test_profiles_and_history_hold_the_closed_forms(beam):
    stress, strain, history = style.new_figure().subplots(3)
    (found,) = lines(plots.stress(beam, "3 m", ax=stress)).values()
    assert found[[0, -1]] == pytest.approx(np.array([[-STRESS, 0], [STRESS, H]]))
    (found,) = lines(plots.strain(beam, ax=strain)).values()
    assert found[-1, 0] == pytest.approx(1e3 * STRESS / E)
    found = next(iter(lines(plots.deflection_history(beam, ax=history)).values()))
    assert found[[0, -1]] == pytest.approx(np.array([[10, SAG / 2], [20, SAG]]))


def test_moment_shares_add_up_and_the_curve_has_its_events(shown):
    result, (shares, curve) = shown["slim-floor"], style.new_figure().subplots(2)
    whole, *parts = lines(plots.moment_shares(result, "in use", ax=shares)).values()
    assert sum(share[:, 1] for share in parts) == pytest.approx(whole[:, 1], abs=1e-6)
    marks = lines(plots.load_deflection(result, ax=curve))
    assert marks[f"peak: {result.failure.peak:.3g}"][0, 1] == result.failure.peak


def test_a_crack_through_a_topping_is_not_drawn_at_the_soffit(shown, ax):
    assert shown["topped-plank"][-1].parts["topping"].bottom_cracked.any()
    legend = [text.get_text() for text in plots.cracks(shown["topped-plank"], -1, ax=ax).get_legend().get_texts()]
    assert ("at the bottom" in legend) == shown["topped-plank"][-1].parts["plank"].bottom_cracked.any()


def test_the_section_is_to_scale_and_has_only_the_parts_of_its_stage(shown, ax):
    plots.section(shown["topped-plank"].model, "6 m", "propped", ax=ax)
    (plank,) = ax.patches
    assert plank.get_path().get_extents().extents.tolist() == [-600, 90, 600, 230]
    assert ax.get_aspect() == 1


def test_envelopes_show_both_sides(ax):
    x, one = np.array([0.0, 2000.0]), np.ones(2)
    report = CheckReport("", [], [], {"ultimate": Envelope(x, -3e6 * one, 5e6 * one, one, one)}, [], [])
    assert list(lines(plots.envelopes(report, ax=ax))) == ["ultimate: -3.00 / 5.00"]
    with pytest.raises(ModelError, match="no envelope of deflection"):
        plots.envelopes(report, "deflection", ax=ax)


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda result: plots.slip(result), "no joint"),
        (lambda result: plots.load_deflection(result), "to_failure"),
        (lambda result: plots.moment_shares(result), "steel section"),
        (lambda result: plots.moment(result, "=1+2"), "did you mean '=1\\+1'"),
        (lambda result: plots.stress(result, "7 m"), "off the member"),
        (lambda result: plots.section(result, stage=3), "0 to 2"),
        (lambda result: plots.member("beam.toml"), "read_model"),
    ],
)
def test_a_plot_of_nothing_is_refused(beam, call, told):
    with pytest.raises(ModelError, match=told):
        call(beam)


def test_names_stay_text_in_a_plot_a_terminal_and_a_notebook(beam, tmp_path):
    style.save_figure(plots.overview(beam), tmp_path / "beam.svg")
    drawn = "\n".join(ElementTree.parse(tmp_path / "beam.svg").getroot().itertext())
    assert "$x^$: " in drawn
    assert "_<b>: " in drawn
    assert "\x1b" not in summary(beam) + repr(beam)
    assert "[2J[bold]beam" in summary(beam)
    for page in (beam._repr_html_(), beam[1]._repr_html_()):
        assert "_&lt;b&gt;" in page
        assert f">{SAG / 2:.2f}<" in page
    assert max(len(repr(beam)), len(repr(beam[0]))) < 100


def test_the_summary_fits_80_columns_and_tells_what_matters(beam, shown):
    assert f"{SAG:.2f} L/{L / SAG:.0f} 3.00 {SAG / 2:.2f} {MOMENT / 1e6:.1f}" in " ".join(summary(beam).split())
    for name, words in {
        "slim-floor": ("slip", "moment shares", "at the peak"),
        "topped-plank": ("shear flow", "of the force in the bed", "Largest deflection"),
        "every-load": ("NOT CARRIED", "to 800 kN"),
    }.items():
        text = summary(shown[name])
        assert max(map(len, text.splitlines())) <= 80
        assert text.count("span ") == len(shown[name].stages)  # no heading was folded
        assert all(word in text for word in words)


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_tables_hold_the_values_and_no_formula(beam, tmp_path):
    files = write_csv(beam, tmp_path / "tables")
    assert sorted(files) == sorted((tmp_path / "tables").iterdir())
    span = read_csv(tmp_path / "tables/spans.csv")[-1]
    assert span["stage"] == "'=1+1"
    assert (float(span["deflection (mm)"]), float(span["largest_moment (N mm)"])) == pytest.approx((SAG, MOMENT))
    parts = read_csv(tmp_path / "tables/parts.csv")
    assert {row["part"] for row in parts} == {"'-2+3"}
    assert min(float(row["top_stress (MPa)"]) for row in parts) == pytest.approx(-STRESS)
    last = read_csv(tmp_path / "tables/history.csv")[-1]
    assert float(last["deflection of @mid at x = 3000 (mm)"]) == pytest.approx(SAG)


@pytest.mark.parametrize("name", ["x;=1+1;", "x\t=1+1", 'x; "@SUM(1)";', "x,=1+1", "a;+1;-2", "x\n=1+1", '"=1+1'])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(beam, tmp_path, name):
    model = beam.model.replace(stages=[{"name": name, "day": 10}], loads=[{"uniform": Q}], probes={name: L / 2})
    for file in write_csv(fibrebeam.run(model), tmp_path):
        for separator in ",;\t":
            rows = csv.reader(file.read_text(encoding="utf-8-sig").splitlines(), delimiter=separator)
            for cell in (cell.lstrip(' "') for row in rows for cell in row):
                assert not cell.startswith(("=", "+", "@", "-2;", "-2,")), (file.name, cell)


def test_a_console_in_ascii_keeps_its_columns_in_line(beam):
    model = beam.model.replace(stages=[{"name": "Träger ψ", "day": 10}], loads=[{"uniform": Q}])
    result = fibrebeam.run(model)
    spelt = fibrebeam.run(model.replace(stages=[{"name": "Traeger psi", "day": 10}]))
    texts = []
    for shown in (result, spelt):
        file = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
        print_summary(shown, Console(file=file, width=80))
        texts.append(file.buffer.getvalue())
    assert texts[0] == texts[1] and b"Traeger psi" in texts[0]


def test_tables_are_written_all_or_none(beam, tmp_path, monkeypatch):
    def interrupted(result):
        raise KeyboardInterrupt
        yield

    monkeypatch.setattr(csv_tables, "_events", interrupted)
    (tmp_path / "old.csv").write_text("old")
    for path in ("old.csv", "new"):
        with pytest.raises(KeyboardInterrupt):
            write_csv(beam, tmp_path / path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("old.csv", "old")]


def undeformed(mesh):
    return mesh.points - mesh.point_data["displacement"]


def volumes(mesh):
    """Of the undeformed cells, signed: positive in VTK's order of corners."""
    corners = undeformed(mesh)[mesh.cells_dict["hexahedron"]]
    y, z = corners[:, :4, 1], corners[:, :4, 2]
    return (y * np.roll(z, -1, 1) - z * np.roll(y, -1, 1)).sum(axis=1) / 2 * (corners[:, 4, 0] - corners[:, 0, 0])


def test_meshio_reads_the_closed_forms_back(beam, tmp_path):
    *_, index = write_vtu(beam, tmp_path / "beam.pvd")
    series = list(ElementTree.parse(index).iter("DataSet"))
    assert [float(step.get("timestep")) for step in series] == [10, 20, 20.001]
    mesh = meshio.read(tmp_path / series[-1].get("file"))
    (x, _, z), moved = undeformed(mesh).T, mesh.point_data["displacement"]
    stress = Q * x * (L - x) / 2 / INERTIA * (-z - H / 2)
    assert mesh.point_data["stress"] == pytest.approx(stress, abs=1e-6)
    assert mesh.point_data["strain"] == pytest.approx(stress / E, abs=1e-10)
    assert -moved[:, 2] == pytest.approx(Q * x * (L**3 - 2 * L * x**2 + x**3) / (24 * E * INERTIA), abs=1e-4)
    slope = Q * (L**3 - 6 * L * x**2 + 4 * x**3) / (24 * E * INERTIA)
    assert moved[:, 0] == pytest.approx(-slope * (-z - H / 2), abs=1e-4)
    assert volumes(mesh).min() > 0
    assert volumes(mesh).sum() == pytest.approx(L * B * H)
    assert not mesh.point_data["cracked"].any()


def test_the_solid_has_each_part_its_cracks_and_its_slip(shown, tmp_path):
    files = write_vtu(shown["topped-plank"], tmp_path / "plank")
    first, last = meshio.read(files[0]), meshio.read(files[-2])
    assert set(first.cell_data["part"][0]) == {1, 2}
    expected = [1200 * 140 * 14000, 416 * 14000, 1200 * 90 * 14000, np.pi * 49 * 1200 / 125 * 5000]
    assert np.bincount(last.cell_data["part"][0], volumes(last))[1:] == pytest.approx(expected)
    (x, _, z), cracked = undeformed(last).T, last.point_data["cracked"] == 1
    over_support = np.isclose(x, 7000)
    assert cracked[over_support & np.isclose(z, 0)].all()
    assert not cracked[over_support & np.isclose(z, -230)].any()

    floor = shown["slim-floor"]
    mesh = meshio.read(write_vtu(floor, tmp_path / "floor.vtu")[-2])
    cells, part = mesh.cells_dict["hexahedron"], mesh.cell_data["part"][0]
    steel = member_of(floor.model).segments[0].section.net[1].area
    assert volumes(mesh)[part == 2].sum() == pytest.approx(steel * 7500)
    x, _, z = undeformed(mesh).T
    slab, girder = (
        next(mesh.points[n, 0] for n in np.unique(cells[part == number]) if np.allclose([x[n], z[n]], [0, -60]))
        for number in (1, 2)
    )
    assert slab - girder == pytest.approx(floor[-1].joints["studs"].slip[0])


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("beam.toml").write_text(BEAM)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["fibrebeam", "run", *words])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code or 0, *capsys.readouterr()

    return run


def test_json_stays_one_document_beside_all_outputs(command, beam):
    flags = "--json --report a.html --plot a.png --csv a.csv --vtu solid --save a.json"
    code, out, _ = command("beam.toml", *flags.split())
    assert (code, json.loads(out)) == (0, beam.to_dict())
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert fibrebeam.load_result("a.json").to_dict() == beam.to_dict()
    assert {"a.html", "a.csv", "a-spans.csv", "solid"} <= set(os.listdir())
    assert not [name for name in os.listdir() if name.startswith(".")]


def folder_content():
    return {path: path.is_dir() or path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize("locked", ["along.csv", "parts.csv", "checks.csv", "member.pvd"])
def test_one_locked_file_leaves_all_outputs_as_they_were(command, monkeypatch, locked):
    """Windows refuses to replace a file that a spreadsheet has open."""
    replace = os.replace

    def unless_locked(source, target):
        if locked in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    assert command("beam.toml", "--csv", "tables", "--save", "a.json")[0] == 0
    Path("tables/spans.csv").unlink()
    Path("beam.toml").write_text(BEAM.replace(f"E = {E}", f"E = {E / 2}"))
    before = folder_content()
    monkeypatch.setattr(os, "replace", unless_locked)
    code, _, err = command("beam.toml", "--csv", "tables", "--save", "a.json", "--vtu", "solid")
    assert code == 2 and f"{locked}: cannot be written" in err
    assert folder_content() == before


@pytest.mark.parametrize("flags", ["--csv tables", "--save a.json", "--vtu solid", "--plot a.svg"])
def test_no_room_to_write_is_no_fault_of_the_input(command, flags):
    resource = pytest.importorskip("resource")
    assert command("beam.toml", *flags.split())[0] == 0
    before = folder_content()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        code, _, err = command("beam.toml", *flags.split())
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert code == 70 and "make room" in err
    assert folder_content() == before


@pytest.mark.parametrize(("limit", "passed"), [(1.1 * SAG, True), (0.9 * SAG, False)])
def test_strict_turns_a_failed_check_into_exit_1(command, limit, passed):
    Path("beam.toml").write_text(BEAM + f'checks.sag_limit = "{limit} mm"')
    code, out, _ = command("beam.toml", "--strict", "--json")
    assert (code, json.loads(out)["checks"]["passed"]) == (0 if passed else 1, passed)
    code, out, _ = command("beam.toml")
    assert (code, "FAIL" in out) == (0, not passed)
    assert "checks" not in json.loads(command("beam.toml", "--json")[1])


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ("--report beam.toml", "is an input"),
        ("--save link.json", "is an input"),
        ("--report laws.py --laws laws.py", "is an input"),
        ("--report other.toml", ".html"),
        ("--plot a.docx", ".png"),
        ("--save a.json --plot nowhere/a.png", "does not exist"),
        ("--csv beam.toml", "is a file and no folder"),
        ("--vtu a/b/c", "does not exist"),
        ("--report a.html --save a.html", "two outputs"),
        ("--save .", "not an ordinary file"),
    ],
)
def test_bad_output_paths_are_refused_before_the_analysis(command, monkeypatch, flags, told):
    os.link("beam.toml", "link.json")
    Path("laws.py").write_text("")
    monkeypatch.setattr("fibrebeam.analysis.analyse", None)
    code, out, err = command("beam.toml", *flags.split())
    assert (code, out) == (2, "")
    assert told in err
    assert sorted(name for name in os.listdir() if name != "__pycache__") == ["beam.toml", "laws.py", "link.json"]
    assert Path("beam.toml").read_text() == BEAM


def test_a_place_off_the_member_is_refused():
    result = fibrebeam.run(members.elastic(loads=[{"uniform": 10}]))
    for read in (result.history.deflection_at, result[0].station):
        for place in (-1, "8.1 m"):
            with pytest.raises(fibrebeam.ModelError, match="off the member, which runs from 0 to 8000 mm"):
                read(place)
    assert result.history.deflection_at("8 m")[-1] == 0


def test_a_drawn_stress_stays_within_the_strength_where_an_edge_has_softened():
    """Beside a joint's spring the tables' edge stress is 7.5 MPa beyond that of the softened edge fibre."""
    stress = np.array([-30, -42, -47.5, -40, -20, 0, 0])
    fibres = np.transpose([0 * stress, np.arange(7) * 10.0, np.linspace(-0.0035, 0.001, 7), stress])
    edges = {"top_stress": [-37.5], "bottom_stress": [0.0], "top_strain": [-0.0033], "bottom_strain": [0.001]}
    part = dataclasses.replace(fibrebeam.run(members.elastic())[0].parts["beam"], fibres=fibres, **edges)
    _, _, drawn = edge_matched.profile(part, 0)
    assert (drawn[0], drawn.min()) == (-37.5, -47.5)
    assert drawn[2:].tolist() == stress[2:].tolist()
