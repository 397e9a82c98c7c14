"""The table of checks.

To add a check, write a file beside this one with a `NAME` and a function `findings(analyses)`, and enter it here.
Then add its name to `CHECKS` in `model/schema/criteria.py`, which orders the report and lets a model skip it.
A check names no design code: it takes its limits, resistances and clauses from `analyses.actions.code`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.report import Finding
from fibrebeam.checks.rules import (
    bending,
    concrete_stress,
    crack_width,
    decompression,
    ductility,
    joint_shear,
    minimum_reinforcement,
    partitions,
    precamber,
    redistribution,
    rotation_capacity,
    sag,
    shear,
    steel_stress,
    stirrups,
)

FINDINGS: dict[str, Callable[[Analyses], Iterable[Finding]]] = {
    sag.NAME: sag.findings,
    partitions.NAME: partitions.findings,
    precamber.NAME: precamber.findings,
    crack_width.NAME: crack_width.findings,
    decompression.NAME: decompression.findings,
    concrete_stress.NAME: concrete_stress.findings,
    steel_stress.NAME: steel_stress.findings,
    minimum_reinforcement.NAME: minimum_reinforcement.findings,
    bending.NAME: bending.findings,
    ductility.NAME: ductility.findings,
    redistribution.NAME: redistribution.findings,
    rotation_capacity.NAME: rotation_capacity.findings,
    shear.NAME: shear.findings,
    stirrups.NAME: stirrups.findings,
    joint_shear.NAME: joint_shear.findings,
}
