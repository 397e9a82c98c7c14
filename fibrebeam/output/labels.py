"""A model's loads and bars in words, for the plots and the report alike."""

from __future__ import annotations

from fibrebeam.model.schema.entries import Load
from fibrebeam.model.schema.shapes import Bars

# For each kind of load that is one number: its divisor from N and mm, and the unit that it then has.
_LOAD_UNITS = {
    "uniform": (1, "kN/m"),
    "point": (1e3, "kN"),
    "moment": (1e6, "kNm"),
    "axial": (1e3, "kN along x"),
    "settlement": (1, "mm settlement"),
}


def load_text(load: Load) -> str:
    """A load's size, with its unit."""
    if load.temperature is not None:
        return f"{load.temperature.top:+g} K top, {load.temperature.bottom:+g} K bottom"
    if load.linear is not None:
        return f"{load.linear[0]:.4g} to {load.linear[1]:.4g} kN/m"
    if load.kind == "self_weight":
        return "self-weight" if load.self_weight else "no self-weight"
    divisor, unit = _LOAD_UNITS[load.kind]
    return f"{getattr(load, load.kind) / divisor:.5g} {unit}"


def bars_text(bars: Bars) -> str:
    """A layer of bars as it was typed: "565 mm²", "5 Ø12" or "Ø12/200"."""
    if bars.area is not None:
        return f"{bars.area:.5g} mm²"
    if bars.count:
        return f"{bars.count:g} Ø{bars.diameter:g}"
    return f"Ø{bars.diameter:g}/{bars.spacing:g}"
