"""What is promised to stay: the names in docs/python.md, their arguments and attributes, and the commands.

stored/public-surface.txt holds them. Its lines may grow at their ends and new ones may come, but nothing may go.
"""

import re
from pathlib import Path

import pytest
from surface import MODULES, public, surface

import fibrebeam

HERE = Path(__file__).parent


def test_the_surface_is_the_stored_one():
    assert surface() == (HERE / "stored" / "public-surface.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("path", MODULES)
def test_the_page_lists_each_modules_names(path):
    rows = (HERE.parent / "docs" / "python.md").read_text(encoding="utf-8").splitlines()
    row = next(row for row in rows if row.startswith(f"| `{path}` |" if path else "| itself |"))
    assert set(re.findall(r"`(\w+)`", row)) == set(public(path))


def test_a_model_may_be_given_by_its_keys():
    typed = fibrebeam.read_model(HERE / "stored" / "format-1.toml").to_dict() | {"spans": "no list"}
    entries = [fibrebeam.run, fibrebeam.Section, fibrebeam.checks.check, fibrebeam.checks.hand.compare]
    for entry in (*entries, fibrebeam.studies.scatter, fibrebeam.studies.calibrate):
        with pytest.raises(fibrebeam.ModelError, match="spans"):
            entry(typed)
