"""What all commands have in common."""

import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fibrebeam
from fibrebeam.cli import app
from fibrebeam.cli.new import TEMPLATES

EXAMPLES = Path(__file__).parents[1] / "examples"
MODEL = """
title = "@title"
spans = [5000]
probes = { "@probe" = 2500 }
stages = [{ name = "@first", day = 28 }, { name = "@last", day = 29 }]
loads = [{ name = "@load", uniform = 20 }]
measured = [{ against = "stage", points = [["@last", 5]] }]
parts = [
  { name = "@beam", material = "@concrete", rectangle = { width = 300, height = 500 } },
  { name = "@bars", material = "@steel", bars = { area = 1200, depth = 450 } },
]
[materials]
"@concrete" = { law = "concrete", class = "C30/37" }
"@steel" = { law = "steel", class = "B500B" }
""".replace("@", r"\u001b[2J\u009b[/]")


@pytest.mark.parametrize(
    "command",
    [
        "run {} --check",
        "check {}",
        "compare {}",
        "section {} --moment 5e7",
        "verify {}",
        "study sweep {} spans=4m,5m --workers 1",
        "study scatter {} --samples 4 --workers 1",
        "study size {} spans=5m,4m --only bending --workers 1",
    ],
)
def test_no_control_character_in_a_name_reaches_the_terminal(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("beam.toml").write_text(MODEL, encoding="utf-8")
    done = CliRunner().invoke(app, command.format("beam.toml").split())
    assert done.exit_code == 0, done.output
    assert "[2J\ufffd[/]title" in done.output
    assert not re.search("[\x1b\x9b]", done.output)


def test_help_lists_the_commands_in_the_order_of_need_and_in_full():
    listed = CliRunner().invoke(app, ["--help"], terminal_width=80).output.partition("Commands:")[2]
    assert re.findall(r"^  (\w+)", listed, re.MULTILINE)[:3] == ["new", "run", "check"]
    assert "..." not in listed


def test_check_takes_only_some_checks():
    done = CliRunner().invoke(app, ["check", str(EXAMPLES / "two-span-slab.toml"), "--only", "sag", "--strict"])
    assert done.exit_code == 0
    assert "PASSED: 2 of 2" in done.output


def test_the_summary_tells_of_a_camber_that_peaks_between_stages(capsys):
    """Creep raises the camber until the slab is poured."""
    result = fibrebeam.run(EXAMPLES / "pretensioned-continuous.toml")
    fibrebeam.output.print_summary(result)
    size = re.search(
        r"Between the stages the deflection reaches (\S+) mm, at x = \S+ m on day 45", capsys.readouterr().out
    )[1]
    assert float(size) == pytest.approx(result.history.deflection.min(), abs=0.05)


@pytest.mark.parametrize("kind", ["composite", "test-to-failure"])
def test_a_starting_model_passes_its_checks_with_no_doubt_about_its_input(kind):
    report = fibrebeam.checks.check(TEMPLATES / f"{kind}.toml")
    assert report.passed
    assert [warning for warning in report.warnings if "unusually" in warning] == []
