"""The table that finds a design code by its name.

To add a code, write a subclass of `DesignCode` in a file of this folder and enter it here. Then add its name to
`CODES` in `model/schema/criteria.py`, so that a model may ask for it.
"""

from __future__ import annotations

from fibrebeam.checks.codes.din1045 import DIN1045
from fibrebeam.checks.codes.en1992 import EN1992
from fibrebeam.checks.codes.en13747 import EN13747
from fibrebeam.checks.codes.interface import DesignCode
from fibrebeam.checks.codes.sia262 import SIA262

DESIGN_CODES: dict[str, DesignCode] = {
    "EC2": EN1992(),
    "DIN": DIN1045(),
    "SIA": SIA262(),
    "EN 13747": EN13747(),
}
