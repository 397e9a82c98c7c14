"""However a command ends, it ends with a sentence and an exit code of its own."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from fibrebeam.cli import main
from fibrebeam.common.files import whole_file
from fibrebeam.common.spelling import spelt

ROOT = Path(__file__).parents[1]
MODEL = ROOT / "tests/cases/input/units-as-typed.toml"


def command(*arguments, stdout=subprocess.PIPE, **environment):
    line = [sys.executable, "-m", "fibrebeam", *map(str, arguments)]
    return subprocess.run(line, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment, cwd=ROOT)


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (ZeroDivisionError("by zero"), 70, "failed unexpectedly in test_endings.py"),
        (MemoryError(), 70, "memory"),
    ],
)
def test_an_analysis_that_is_cut_short(monkeypatch, capsys, error, code, words):
    def analyse(model):
        raise error

    monkeypatch.setattr("fibrebeam.analysis.analyse", analyse)
    monkeypatch.setattr(sys, "argv", ["fibrebeam", "run", str(MODEL), "--json"])
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
    with pytest.raises(SystemExit) as ending:
        main()
    printed = capsys.readouterr()
    assert (ending.value.code, printed.out) == (code, "")
    assert words in printed.err
    assert "Traceback" not in printed.err


@pytest.mark.skipif(os.name != "posix", reason="other systems report a closed pipe in other ways")
@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_a_closed_pipe(flags):
    reader, writer = os.pipe()
    os.close(reader)
    ended = command("run", MODEL, *flags, stdout=writer)
    os.close(writer)
    assert ended.returncode == 141
    assert all(line.startswith(b"warning:") for line in ended.stderr.splitlines())


def test_a_terminal_that_cannot_show_a_name(tmp_path):
    (tmp_path / "m.toml").write_text('title = "梁"\n' + MODEL.read_text(), encoding="utf-8")
    ended = command("run", tmp_path / "m.toml", PYTHONIOENCODING="ascii")
    assert ended.returncode == 0
    assert b"\\u6881" in ended.stdout


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_narrow_console_gets_the_units_spelt_out(encoding):
    ended = command("section", ROOT / "examples/beam-section.toml", PYTHONIOENCODING=encoding)
    assert (ended.returncode, ended.stderr) == (0, b"")
    assert b"m^4" in ended.stdout and b"\\" not in ended.stdout


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("10⁶ mm², 3 ‰", "cp1252", "10^6 mm², 3 ‰"),
        ("10⁻³ mm², 3 ‰ at 20 °C", "ascii", "10^-3 mm^2, 3 permille at 20 degC"),
        ("ψ₀ Δ − 1½", "ascii", "psi_0 Delta - 1 1/2"),
        ("Träger, poutre armée, Łódź", "ascii", "Traeger, poutre armee, Lodz"),
    ],
)
def test_spellings(text, encoding, expected):
    assert spelt(text, encoding) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_under_standard_output():
    with open("/dev/full", "w") as full:
        ended = command("run", MODEL, stdout=full)
    assert ended.returncode == 70 and b"disk is full" in ended.stderr


def test_scipy_is_whole_after_an_analysis():
    program = f"""
import sys, fibrebeam
fibrebeam.run({str(MODEL)!r})
assert not [name for name in sys.modules if name.startswith("scipy.linalg")]
import scipy.linalg
assert scipy.linalg._flapack.dgbsv is scipy.linalg.lapack.dgbsv
assert scipy.linalg.solve([[2, 1], [0, 4]], [4, 8]).tolist() == [1, 2]
assert fibrebeam.run({str(MODEL)!r}).status == "completed"
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_an_interrupted_write_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "out.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), whole_file(tmp_path / "out.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "old")]
