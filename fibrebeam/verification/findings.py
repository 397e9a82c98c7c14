"""A computed value held against its reference."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fibrebeam.common.errors import ModelError
from fibrebeam.verification.statistics import finite, ratio_of

DRIFT = 0.01  # a known miss that has moved this much further from 1 is a new one


class KnownMiss(NamedTuple):
    """A ratio outside its band, as it was recorded, and why it is accepted."""

    ratio: float
    reason: str


@dataclass(frozen=True)
class Finding:
    """One computed value of the shipped suite, beside its reference.

    Attributes
    ----------
    case : str
        The member or the source, such as "two spans".
    quantity : str
        What is compared, such as "support moment".
    unit : str
        That of `reference` and `computed`, such as "kNm"; empty for a pure number.
    reference : float
        The exact, printed or measured value, with the model's signs.
    computed : float
        The analysis's value; NaN if it gave none.
    band : tuple of float
        The least and the greatest `ratio` that pass. The greatest may be infinite.
    known : KnownMiss or None
        For a value that is known to lie outside its band: the `ratio` that was recorded, and the `reason`.
    """

    case: str
    quantity: str
    unit: str
    reference: float
    computed: float
    band: tuple[float, float]
    known: KnownMiss | None = None

    @property
    def ratio(self) -> float:
        """Computed over reference; NaN if there is no computed value, or the reference is 0."""
        return float(ratio_of(self.computed, self.reference))

    @property
    def verdict(self) -> str:
        """One of "ok", "known miss" and "miss".

        A known miss lies on the same side of 1 as when it was recorded, and at most 0.01 further from it.
        """
        least, greatest = self.band
        if least <= self.ratio <= greatest:
            return "ok"
        if self.known:
            recorded_error = self.known.ratio - 1
            growth = (self.ratio - 1) / recorded_error
            if 0 < growth <= 1 + DRIFT / abs(recorded_error):
                return "known miss"
        return "miss"

    def to_dict(self) -> dict[str, Any]:
        """The finding as plain data for JSON.

        Returns
        -------
        dict
            "case", "quantity", "unit", "reference", "computed", "ratio", "band", "verdict", and the "reason" of a known
            miss. A number that is NaN or infinite is None.
        """
        return {
            "case": self.case,
            "quantity": self.quantity,
            "unit": self.unit,
            "reference": self.reference,
            "computed": finite(self.computed),
            "ratio": finite(self.ratio),
            "band": [finite(edge) for edge in self.band],
            "verdict": self.verdict,
            "reason": self.known.reason if self.known and self.verdict == "known miss" else None,
        }


def within(share: float) -> tuple[float, float]:
    """The band of ratios that differ from 1 by at most this share."""
    return 1 - share, 1 + share


Case = Callable[[], Iterable[Finding]]


def findings_of(case: Case) -> list[Finding]:
    """What a case finds. One whose member does not get through its stages ends in a miss, so that the others run."""
    findings: list[Finding] = []
    try:
        findings.extend(case())  # keeps what came before an error
    except ModelError as error:
        name = case.__name__.replace("_", " ")
        quantity = f"no result: {error}"
        findings.append(
            Finding(case=name, quantity=quantity, unit="", reference=1.0, computed=math.nan, band=within(0))
        )
    return findings
