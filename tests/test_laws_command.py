"""fibrebeam laws"""

import json

import pytest
from typer.testing import CliRunner

from fibrebeam import ModelError
from fibrebeam.cli import app
from fibrebeam.materials import plugins, registry
from fibrebeam.output.figures.laws import law_figure


def laws(*words):
    return CliRunner(env={"COLUMNS": "80"}).invoke(app, ["laws", *map(str, words)], catch_exceptions=False)


def test_every_law_is_listed_with_its_parameters_and_source():
    listed = json.loads(laws("--json").stdout)
    assert {(law["kind"], law["name"]) for law in listed} == {(law.kind, law.name) for law in registry.registered()}
    assert all(law["source"] or law["name"] in ("none", "linear") for law in listed if law["built_in"])
    (frp,) = json.loads(laws("FRP", "--json").stdout)
    assert frp["parameters"][0] == {"name": "E", "takes": "stress", "required": True, "default": None}
    table = laws().stdout
    assert "parabola-rectangle" in table
    assert max(map(len, table.splitlines())) <= 80
    assert "annex B" in laws("creep", "ec2").stdout


def test_the_built_in_laws_pass_their_checks():
    checked = json.loads(laws("--check", "--json").stdout)
    assert len(checked["findings"]) > 60
    assert [
        finding
        for finding in checked["findings"]
        if not finding["passed"] and registry.find(finding["law"], finding["kind"]).is_built_in
    ] == []
    assert "material frp" in checked["not_checked"]


def test_a_fault_gives_exit_status_1_and_users_text_stays_text(tmp_path, monkeypatch):
    registry.registered()
    monkeypatch.setattr(registry, "_laws", {kind: dict(entries) for kind, entries in registry._laws.items()})
    monkeypatch.setattr(plugins, "_loaded", {})
    path = tmp_path / "mine.py"
    path.write_text('import fibrebeam\n@fibrebeam.law("bond", "[/b]$x^$")\ndef f(slip): return slip**2, slip')
    done = laws("[/b]$x^$", "--laws", path, "--check", "--plot", tmp_path / "law.svg")
    assert done.exit_code == 1
    assert "[/b]$x^$" in done.stdout
    assert "[/b]$x^$" in (tmp_path / "law.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["stel"], "did you mean 'steel'"),
        (["crep", "EC2"], "did you mean 'creep'"),
        (["EC2", "--plot", "law.png"], "name one with its kind"),
        (["frp", "--check"], "E: this key is missing"),
        (["steel", "--set", "fy"], "like --set fy=500"),
        (["steel", "--set", "fy=500"], "add --plot"),
        (["steel", "--set", "fy=500", "--plot", "law.txt"], "not the name of a picture"),
    ],
)
def test_refusals(words, message):
    with pytest.raises(ModelError, match=message):
        laws(*words)


def test_a_concrete_is_plotted_with_its_four_laws():
    typed = {"class": "C30/37", "creep": {"final": 2.0}, "shrinkage": {"final": -5e-4}}
    compression, _, creep, shrinkage = law_figure("material", "concrete", typed).axes
    assert compression.lines[0].get_ydata().min() == pytest.approx(-38, rel=1e-3)
    assert creep.lines[1].get_ydata()[-1] == pytest.approx(2.0, rel=0.03)  # at 100 years; `final` is at 70
    assert shrinkage.lines[0].get_ydata()[-1] == pytest.approx(-0.5, rel=0.03)
