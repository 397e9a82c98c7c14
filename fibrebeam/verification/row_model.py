"""The columns of a table of tested beams, and the model that one row stands for.

A row describes its load by the midspan moment M and the coefficient K of the midspan deflection w = K M L^2 / EI.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import choice
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.model import Model

BAR_MODULUS = 200000.0  # MPa, assumed
CURING = 7.0  # days, assumed where `drying_from` is empty
HARDENING = 0.25  # s of EN 1992-1-1 (3.2), for normal cement
LEAST_STRENGTH_AGE = 0.5  # days; a smaller `fcm_age` is taken for one in another unit
LATEST_LOADING = 36525.0  # days; a greater `loaded_at` is taken for a date, as a spreadsheet counts them
MOMENT_TOLERANCE = 0.02  # of `moment`, by which the sum of its rounded parts may differ (assumed)
LEAST_STRESS = 0.03  # MPa, of M / (b h^2 / 6): a smaller moment is taken for one in kNm, kNcm or Nm (assumed)

K_UNIFORM = 5 / 48
K_CENTRAL = 1 / 12  # of one load at midspan
K_CONSTANT = 1 / 8  # of a constant moment
K_ROUNDING = 0.001  # of a printed K

STAGES = {"initial": "loaded", "final": "read"}  # the stage after which each deflection is read

_COLUMNS_BY_KIND = {
    "length": ("b", "h", "b_flange", "h_flange", "d", "d_top", "span", "initial_deflection", "final_deflection"),
    "area": ("As", "As_top"),
    "stress": ("fcm",),
    "time": ("fcm_age", "drying_from", "loaded_at", "read_at"),
    "moment": ("moment", "moment_dead", "moment_imposed"),
    "number": ("K", "K_dead", "K_imposed"),
    "percentage": ("humidity",),
}
NUMBER_COLUMNS = {column: kind for kind, columns in _COLUMNS_BY_KIND.items() for column in columns}
TEXT_COLUMNS = ("programme", "specimen", "bars", "self_weight", "caution")
REQUIRED_COLUMNS = ("b", "h", "d", "As", "fcm", "span", "humidity", "loaded_at", "read_at")
_NEEDS = {"b_flange": "h_flange", "h_flange": "b_flange", "As_top": "d_top", "moment_imposed": "K_imposed"}
_COLUMN_OF = {  # the end of a key in the model, and the column that fills it
    "spans[1]": "span",
    "humidity": "humidity",
    "fcm": "fcm",
    "parts[2].bars": "d",
    "parts[2].bars.depth": "d",
    "parts[3].bars": "d_top",
    "parts[3].bars.depth": "d_top",
    "stages[3].day": "read_at",
}


def column_of(key: str) -> str:
    """The column that fills a key of the model, or the key itself if none does."""
    return next((column for ending, column in _COLUMN_OF.items() if key.endswith(ending)), key)


def _check(row: Mapping[str, Any]) -> None:
    """Refuse the first value that is missing or impossible."""
    for column in REQUIRED_COLUMNS:
        if not row.get(column):
            raise ModelError.at((column,), "needs a value greater than 0; fill it in")
    for column in NUMBER_COLUMNS:
        if (row.get(column) or 0) < 0 and not column.endswith("deflection"):
            raise ModelError.at((column,), "is negative; give its size, and measure depths from the compression face")
    for given, needed in _NEEDS.items():
        if row.get(given) and not row.get(needed):
            raise ModelError.at((needed,), f"has no value, but {given} has; fill it in")
    for column in ("d", "d_top"):
        if (row.get(column) or 0) >= row["h"]:
            raise ModelError.at((column,), f"puts the bars outside the depth h of {row['h']:g} mm; correct one of them")
    section_modulus = row["b"] * row["h"] ** 2 / 6
    for column in _COLUMNS_BY_KIND["moment"]:
        if row.get(column) and exceeds(LEAST_STRESS * section_modulus, row[column]):
            cure = f"a bare moment is in N mm, so give its unit, like the heading {column} [kNm]"
            raise ModelError.at((column,), f"{row[column]:g} N mm is next to nothing for this section; {cure}")
    if row["loaded_at"] > LATEST_LOADING:
        raise ModelError.at(("loaded_at",), "is over 100 years, and looks like a date; give the age in days")
    if row["read_at"] < row["loaded_at"]:
        raise ModelError.at(("read_at",), "is before loaded_at; give both as ages of the concrete")
    if _strength_age(row) < LEAST_STRENGTH_AGE:
        raise ModelError.at(("fcm_age",), "is less than half a day; give the age in days")


def _strength_age(row: Mapping[str, Any]) -> float:
    return row.get("fcm_age") or 28


def _strength_at_28_days(row: Mapping[str, Any]) -> float:
    """fcm = fcm(t) / beta_cc(t), with beta_cc of EN 1992-1-1 (3.2)."""
    beta_cc = math.exp(HARDENING * (1 - math.sqrt(28 / _strength_age(row))))
    return row["fcm"] / beta_cc


class _Moments(NamedTuple):
    """The midspan moments of the uniform load and of the rest, in N mm, and the rest's K."""

    uniform: float
    imposed: float
    K: float


def _moments(row: Mapping[str, Any]) -> _Moments:
    """From the dead and the imposed moment, or else from the total."""
    dead = row.get("moment_dead") or 0.0
    imposed = row.get("moment_imposed") or 0.0
    total = row.get("moment") or 0.0
    if dead and abs((row.get("K_dead") or K_UNIFORM) - K_UNIFORM) > K_ROUNDING:
        raise ModelError.at(("K_dead",), "the dead load is uniform, with K = 0.104; give another load as imposed")
    if dead or imposed:
        if total and exceeds(abs(dead + imposed - total), MOMENT_TOLERANCE * total):
            raise ModelError.at(("moment",), "is not the sum of moment_dead and moment_imposed; correct one of them")
        return _Moments(uniform=dead, imposed=imposed, K=row.get("K_imposed") or K_UNIFORM)
    if not total or not row.get("K"):
        raise ModelError("has no load; give moment and K, or moment_dead, or moment_imposed and K_imposed")
    if abs(row["K"] - K_UNIFORM) <= K_ROUNDING:
        return _Moments(uniform=total, imposed=0.0, K=K_UNIFORM)
    return _Moments(uniform=0.0, imposed=total, K=row["K"])


def _loads(row: Mapping[str, Any]) -> list[dict[str, float]]:
    """The imposed load is the two equal point loads, each a from a bearing, that have its K = (3 - 4 (a/L)^2) / 24."""
    span = row["span"]
    uniform, imposed, K = _moments(row)
    loads = [{"uniform": 8 * uniform / span**2}] if uniform else []
    if not imposed:
        return loads
    if not K_CENTRAL - K_ROUNDING <= K <= K_CONSTANT + K_ROUNDING:
        column = "K_imposed" if row.get("K_imposed") else "K"
        raise ModelError.at((column,), f"{K:g} belongs to no load on a simple span; give 0.083 to 0.125")
    if not exceeds(K_CONSTANT, K):
        return [*loads, {"moment": imposed, "at": 0}, {"moment": -imposed, "at": span}]
    shear_span = span * min(0.5, math.sqrt((3 - 24 * K) / 4))
    force = imposed / shear_span
    return [*loads, {"point": force, "at": shear_span}, {"point": force, "at": span - shear_span}]


def _bar_surface(row: Mapping[str, Any]) -> str:
    try:
        kind = choice(row.get("bars") or "ribbed", ("plain", "deformed", "ribbed"), "kind of bar")
    except ValueError as error:
        raise ModelError.at(("bars",), str(error)) from None
    return "plain" if kind == "plain" else "ribbed"


def _parts(row: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The concrete, the tension bars and any compression bars, in the order that `_COLUMN_OF` counts on."""
    shape: dict[str, Any] = {"rectangle": {"width": row["b"], "height": row["h"]}}
    if row.get("b_flange"):
        shape = {"tee": {"width": row["b_flange"], "height": row["h"], "web": row["b"], "flange": row["h_flange"]}}
    surface = _bar_surface(row)
    cured = row.get("drying_from") or min(CURING, row["loaded_at"])
    parts = [{"name": "beam", "material": "concrete", **shape, "cured": cured}]
    for name, area_column, depth_column in (("bottom", "As", "d"), ("top", "As_top", "d_top")):
        if row.get(area_column):
            bars = {"area": row[area_column], "depth": row[depth_column], "surface": surface}
            parts.append({"name": name, "material": "rebar", "bars": bars})
    return parts


def measured_deflections(row: Mapping[str, Any]) -> dict[str, float]:
    """The "initial" and the "final" deflection in mm, as far as the row has them."""
    deflections = {when: row.get(f"{when}_deflection") for when in STAGES}
    return {when: deflection for when, deflection in deflections.items() if deflection is not None}


def beam_model(row: Mapping[str, Any], concrete: Mapping[str, Any] | None = None) -> Model:
    """The model of a simply supported beam under sustained load, from only what a designer would know.

    The strength is converted to 28 days by EN 1992-1-1 (3.2) for normal cement, and all else about the concrete is the
    default. The bars are elastic, with 200 GPa. No self-weight is added, as the row's moment holds it.

    Parameters
    ----------
    row : mapping of str to float or str
        The cells of one row by the names of their columns, which docs/your-tests.md lists. Numbers are bare, in N, mm,
        MPa and days, with the humidity in %. Depths count from the compression face, and deflections are positive
        downward. A column that is left out or None is empty.
    concrete : mapping, optional
        Keys to add to the material "concrete", such as ``{"creep": "EC2"}``.

    Returns
    -------
    Model
        With the stages "before", "loaded" and "read", and the probe "mid". The row's deflections are under
        [[measured]], counted from "before".

    Raises
    ------
    ModelError
        If a value is missing or impossible, or contradicts another.
    """
    _check(row)
    points = [(STAGES[when], deflection) for when, deflection in measured_deflections(row).items()]
    days = {"before": row["loaded_at"], "loaded": row["loaded_at"], "read": row["read_at"]}
    return Model(
        title=" ".join(str(row[column]) for column in ("programme", "specimen") if row.get(column)),
        spans=[row["span"]],
        probes={"mid": row["span"] / 2},
        environment={"humidity": row["humidity"]},
        materials={
            "concrete": {"law": "concrete", "fcm": _strength_at_28_days(row), **(concrete or {})},
            "rebar": {"law": "elastic", "E": BAR_MODULUS},
        },
        parts=_parts(row),
        stages=[{"name": name, "day": day} for name, day in days.items()],
        loads=[load | {"stage": "loaded"} for load in _loads(row)],
        measured=[{"since": "before", "points": points}] if points else [],
    )
