"""Computed against measured peak loads of beams in four-point bending.

    python benchmarks/peak_loads.py short-term-beams.json

The file holds tests compiled by the BMCS Group (github.com/bmcs-group/bmcs_beam, MIT licence), in N, mm and MPa:

    {"beams": [{"id", "span", "peak_load" (the sum of both loads), "loading": {"distance_from_support"},
                "section": {"b", "h", and for a tee "b_flange", "h_flange"}, "concrete": {"fcm", optional "Ec", "fct"},
                "bars": [{"material", "depth", "area", "E", for steel "fy", optional "fu", "ultimate_strain"}]}]}

One set of rules serves all:

- Concrete has the default laws, with the strength, and any modulus and tensile strength, as measured at the test.
  It neither ages, creeps nor shrinks.
- Steel hardens linearly to `fu` at `ultimate_strain` where both are given, and is perfectly plastic otherwise.
  Any other bar is FRP, linear up to `fu`.
- The self-weight acts first, and the measured load comes on top of it.

Beam A2a and girders VT1 and VT2 are the shipped models. Exit 1 if a beam has no peak, or if the mean absolute error
of the members with steel alone is above 10 %.
"""

import argparse
import json
import sys
from pathlib import Path

import numpy as np

import fibrebeam
from fibrebeam.verification import compare
from fibrebeam.verification.tested import compared

TARGET = 0.10
SHIPPED = {"Franz and Brenker A2a": "franz-brenker-a2a", "Hauf VT1": "girder-vt1", "Hauf VT2": "girder-vt2"}


def bar_material(bar):
    if bar["material"] != "steel":
        return {"law": "frp", "E": bar["E"], "ft": bar["fu"]}
    hardens = "fu" in bar and "ultimate_strain" in bar
    hardening = {"ft": bar["fu"], "strain_limit": bar["ultimate_strain"]} if hardens else {}
    return {"law": "steel", "E": bar["E"], "fy": bar["fy"], **hardening}


def model_of(beam):
    section, given, span = beam["section"], beam["concrete"], beam["span"]
    shape = {"rectangle": {"width": section["b"], "height": section["h"]}}
    if "b_flange" in section:
        sizes = {"width": "b_flange", "height": "h", "web": "b", "flange": "h_flange"}
        shape = {"tee": {key: section[source_key] for key, source_key in sizes.items()}}
    measured = {
        key: given[source_key]
        for key, source_key in (("fcm", "fcm"), ("E", "Ec"), ("fct", "fct"))
        if source_key in given
    }
    materials = {"concrete": {"law": "concrete", "ageing": False, "creep": "none", "shrinkage": "none", **measured}}
    parts = [{"name": "concrete", "material": "concrete", **shape}]
    for number, bar in enumerate(beam["bars"], 1):
        name = f"{bar['material']} {number}"
        materials[name] = bar_material(bar)
        parts.append({"name": name, "material": name, "bars": {"area": bar["area"], "depth": bar["depth"]}})
    arm = beam["loading"]["distance_from_support"]
    return fibrebeam.Model(
        spans=[span],
        materials=materials,
        parts=parts,
        stages=[{"name": "before", "day": 28}, {"name": "test", "day": 28, "to_failure": True}],
        loads=[{"self_weight": True}, *({"point": 1e4, "at": x, "stage": "test"} for x in (arm, span - arm))],
        measured=[{"against": "load", "peak": beam["peak_load"]}],
    )


def report(title, comparisons):
    """Print a group, and return its mean absolute error, which is NaN if a beam has no peak."""
    print(f"\n{title:<26}{'measured':>9}{'computed':>10}{'ratio':>7}  ended by")
    for name, comparison in comparisons.items():
        computed, ratio = (comparison.computed_peak or np.nan) / 1e3, comparison.peak_ratio or np.nan
        print(f"{name:<26}{comparison.entry.peak / 1e3:>6.1f} kN{computed:>7.1f} kN{ratio:>7.3f}  {comparison.ending}")
    ratios = np.array([comparison.peak_ratio or np.nan for comparison in comparisons.values()])
    error = np.abs(ratios - 1).mean()
    print(f"{len(ratios)} members: mean ratio {ratios.mean():.3f}, mean absolute error {error:.1%}")
    return error


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tests", type=Path, help="the JSON file of tests")
    steel, frp = {}, {}
    for beam in json.loads(parser.parse_args().tests.read_text(encoding="utf-8"))["beams"]:
        group = steel if all(bar["material"] == "steel" for bar in beam["bars"]) else frp
        [group[beam["id"]]] = compare(fibrebeam.run(model_of(beam)))
    steel_error = report("Steel", steel | {name: compared(file) for name, file in SHIPPED.items()})
    frp_error = report("With FRP bars", frp) if frp else 0.0
    return int(not steel_error <= TARGET or np.isnan(frp_error))


if __name__ == "__main__":
    sys.exit(main())
