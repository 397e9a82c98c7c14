"""Peak loads of tested beams with a glued FRP sheet, computed over measured, by the observed failure.

    python benchmarks/glued_strips.py frp-sheet-beams.csv

The file is not shipped. It has a row for each beam in four-point bending, in N and mm: `b`, `h`, `span`, `shear_span`
and `fcm`; the bars' `d`, `As`, `fy`, `Es`, `As_top` and `fy_top`; the sheet's `t_sheet`, `b_sheet`, `Ef` and `ffu`; the
measured `moment`; and the `failure`. The sheet is glued over the whole span of the unloaded beam, with no anchors.
"""

from __future__ import annotations

import csv
import sys
from collections import defaultdict

import numpy as np

import fibrebeam

NUMBERS = "b h span shear_span fcm d As fy Es As_top fy_top t_sheet b_sheet Ef ffu moment"


def ratio(test: dict[str, float]) -> float:
    """The computed peak over the measured one."""
    shapes = {
        "concrete": {"rectangle": {"width": test["b"], "height": test["h"]}},
        "bottom": {"bars": {"area": test["As"], "depth": test["d"]}},
        "sheet": {"rectangle": {"width": test["b_sheet"], "height": test["t_sheet"], "top": test["h"]}},
    }
    if test["As_top"]:
        shapes["top"] = {"bars": {"area": test["As_top"], "depth": test["h"] - test["d"]}}
    places = (test["shear_span"], test["span"] - test["shear_span"])
    model = fibrebeam.Model(
        spans=[test["span"]],
        stages=[{"name": "test", "day": 28, "to_failure": True}],
        materials={
            "concrete": {"law": "concrete", "fcm": test["fcm"]},
            "bottom": {"law": "steel", "E": test["Es"], "fy": test["fy"]},
            "top": {"law": "steel", "fy": test["fy_top"] or test["fy"]},
            "sheet": {"law": "frp", "E": test["Ef"], "ft": test["ffu"]},
        },
        parts=[{"name": name, "material": name, **shape} for name, shape in shapes.items()],
        loads=[{"point": test["moment"] / test["shear_span"], "at": x} for x in places],
    )
    failure = fibrebeam.run(model).failure
    return failure.peak if failure else np.nan


def main(path: str) -> None:
    """Print the statistics of each kind of failure, and of all."""
    ratios = defaultdict(list)
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            ratios[row["failure"]].append(ratio({key: float(row[key] or 0) for key in NUMBERS.split()}))
    for failure, values in [*sorted(ratios.items()), ("all", np.concatenate(list(ratios.values())))]:
        mean = np.mean(values)
        print(f"{failure:22} {len(values):4}  mean {mean:.2f}  CoV {np.std(values, ddof=1) / mean:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
