"""However a command ends, it ends with a sentence and an exit code of its own."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from fibrebeam.cli import main
from fibrebeam.common.files import whole_file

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


def test_an_interrupted_write_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "out.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), whole_file(tmp_path / "out.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "old")]
