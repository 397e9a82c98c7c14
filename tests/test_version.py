"""The version has one source, from which both the package's metadata and the command take it."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_metadata_and_the_command_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert "version" in project["project"]["dynamic"]
    assert "version" not in project["project"]
    source = (ROOT / project["tool"]["hatch"]["version"]["path"]).read_text(encoding="utf-8")
    [literal] = re.findall(r"^__version__ = (.*)", source, re.MULTILINE)  # hatchling reads it, and runs nothing
    command = [sys.executable, "-m", "fibrebeam", "--version"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    printed = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True).stdout
    assert printed == f"fibrebeam {ast.literal_eval(literal)}\n"
