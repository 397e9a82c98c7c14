"""Girders VT1 and VT2: measured deflections beside those with Hauf's two widths and with the width of EN 1994-1-1."""

from pathlib import Path

import fibrebeam
from fibrebeam.verification import compare


def with_width(model, rule):
    typed = model.to_dict()
    typed["parts"][0]["effective_width"] = rule
    del typed["measured"][0]["peak"]
    [comparison] = compare(fibrebeam.run(fibrebeam.Model.from_dict(typed)))
    return comparison


for name in ("vt1", "vt2"):
    model = fibrebeam.read_model(Path(__file__).with_name(f"girder-{name}.toml"))
    hauf, code = with_width(model, "Hauf"), with_width(model, "EC4")
    print(f"{model.title}\n  load  measured    Hauf's widths       code width")
    print("    kN        mm       mm   ratio       mm   ratio")
    for row, load in enumerate(hauf.at):
        computed = "".join(
            f"{comparison.computed[row]:9.2f}{comparison.ratio[row]:8.2f}" for comparison in (hauf, code)
        )
        print(f"{load / 1000:6.0f}{hauf.measured[row]:10.2f}{computed}")
    print()
print("The bars, the places of the loads and VT2's steel are assumed, with the tests in")
print("view: this is no blind prediction.")
