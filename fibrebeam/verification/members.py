"""Short ways to write the suite's small models, in N, mm, MPa and days."""

from __future__ import annotations

from typing import Any

from fibrebeam.analysis import run
from fibrebeam.model.model import Model
from fibrebeam.results import Result

Keys = dict[str, Any]  # one table of a model, as it would be typed
Parts = dict[str, tuple[Keys, Keys]]  # the material and the shape of each part, by its name

TO_FAILURE = [{"name": "failure", "day": 28, "to_failure": True}]


def elastic(E: float, **keys: Any) -> Keys:
    """A linear material with the modulus E."""
    return {"law": "elastic", "E": E, **keys}


def concrete(**keys: Any) -> Keys:
    """A concrete that is linear, takes no tension and does not change in time, unless `keys` say otherwise."""
    idealised = {"ageing": False, "compression": "linear", "tension": "none", "creep": "none", "shrinkage": "none"}
    return {"law": "concrete", "fcm": 38, **idealised, **keys}


def rectangle(width: float, height: float, top: float = 0.0) -> Keys:
    """The shape of a rectangle whose upper face lies at the depth `top`."""
    return {"rectangle": {"width": width, "height": height, "top": top}}


def bars(area: float, depth: float) -> Keys:
    """The shape of one layer of bars with this total area."""
    return {"bars": {"area": area, "depth": depth}}


def stages_on(*days: float) -> list[Keys]:
    """Stages that are named after their days."""
    return [{"name": f"{day:g}", "day": day} for day in days]


def end_moments(moment: float, span: float) -> list[Keys]:
    """The loads of a constant sagging moment."""
    return [{"moment": moment, "at": 0}, {"moment": -moment, "at": span}]


def analysed(spans: list[float], parts: Parts, loads: list[Keys], **keys: Any) -> Result:
    """The result of a member with the probes "start", "middle" and "end" in its first span.

    `keys` are further keys of the model. Its `materials` are added to those of the parts.
    """
    materials = {name: material for name, (material, _) in parts.items()} | keys.pop("materials", {})
    model = Model(
        spans=spans,
        probes={"start": 0, "middle": spans[0] / 2, "end": spans[0]},
        materials=materials,
        parts=[{"name": name, "material": name, **shape} for name, (_, shape) in parts.items()],
        loads=loads,
        **keys,
    )
    return run(model)


def at_middle(result: Result, quantity: str = "deflection", stage: int = -1) -> float:
    """A quantity in the middle of the first span, by default after the last stage."""
    return float(result[stage].probes["middle"][quantity])
