"""How many measured deflections lie inside the 90 % band of the default scatter.

usage: python benchmarks/scatter_bands.py TABLE.csv [--samples N] [--workers N]

The table has one beam a row, as for `fibrebeam verify --table`. Each beam has its own seed, so that the errors of
small samples do not all lean the same way. A row that cannot be modelled counts as outside.
"""

import argparse
from collections import Counter, defaultdict

import numpy as np

from fibrebeam import studies
from fibrebeam.verification import read_beams

OUTPUTS = {"initial": "probes.mid.deflection@before..loaded", "final": "probes.mid.deflection@before..read"}
SIDES = ("inside", "below", "above", "no band")


def side(measured, low, high):
    """Where a measurement lies. A band that failed samples leave open at its top is no band."""
    if not np.isfinite([low, high]).all():
        return "no band"
    return "below" if measured < low else "above" if measured > high else "inside"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table")
    parser.add_argument("--samples", type=int, default=50)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()

    counts, widths, failed, runs = defaultdict(Counter), defaultdict(list), Counter(), 0
    for seed, beam in enumerate(read_beams(options.table)):
        if beam.model is None:
            print(f"line {beam.line}: {beam.fault}")
            found = None
        else:
            found = studies.scatter(
                beam.model, samples=options.samples, seed=seed, outputs=OUTPUTS.values(), workers=options.workers
            )
            failed, runs = failed + Counter(found.failed), runs + len(found.runs)
        for when, measured in beam.measured.items() or [("final", np.nan)]:
            low, median, high = [np.nan] * 3 if found is None else found.fractiles(OUTPUTS[when])
            counts[when, "all"][side(measured, low, high)] += 1
            counts[when, beam.programme][side(measured, low, high)] += 1
            if np.isfinite(high):
                widths[when].append((low / median, high / median))

    print(f"{runs} runs; failed: {dict(failed) or 'none'}")
    for when in widths:
        low, high = np.median(widths[when], axis=0)
        print(f"\n{when} deflection; the typical band is {low:.2f} to {high:.2f} of its median")
        print(f"{'programme':36}" + "".join(f"{name:>9}" for name in SIDES))
        for (counted_when, programme), count in sorted(counts.items(), key=lambda item: item[0][1] == "all"):
            if counted_when == when:
                print(f"{programme[:36]:36}" + "".join(f"{count[name]:9}" for name in SIDES))


if __name__ == "__main__":
    main()
