"""Figures for a set of ratios of computed to measured values."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds

NEAR = 0.2  # how far from 1 a ratio may lie to count as `within`
FAR = 5.0  # times: so far apart, two values are rather in different units (assumed)


def finite(value: float) -> float | None:
    """A number for JSON: None in place of NaN and infinity."""
    return float(value) if np.isfinite(value) else None


def ratio_of(computed: ArrayLike, measured: ArrayLike) -> Array:
    """Computed over measured; NaN where the measured value is 0."""
    return np.asarray(computed, dtype=float) / np.where(np.equal(measured, 0), np.nan, measured)


def unit_doubt(ratios: ArrayLike, what: str) -> list[str]:
    """A warning about `what` if its typical ratio of computed to measured is that of two units; otherwise none."""
    sizes = np.abs(np.asarray(ratios, dtype=float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]  # a crack that is not predicted says nothing of units
    typical = float(np.median(sizes)) if sizes.size else 1.0
    if not exceeds(max(typical, 1 / typical), FAR):
        return []
    return [f"{what}: computed / measured is {typical:.2g}; check the units, as bare numbers are in N, mm and MPa"]


@dataclass(frozen=True)
class Statistics:
    """The mean and the scatter of ratios of computed to measured values.

    A figure is NaN if there are too few ratios for it.

    Attributes
    ----------
    count : int
        How many ratios were counted.
    mean : float
        Their arithmetic mean. Above 1, the computed values are too large.
    cov : float
        Their coefficient of variation: the sample's standard deviation, with count - 1, over the size of the mean.
    within : float
        The share of them, from 0 to 1, that lies within 20 % of 1.
    """

    count: int
    mean: float
    cov: float
    within: float

    @classmethod
    def of(cls, ratios: ArrayLike) -> Statistics:
        """The statistics of some ratios.

        Parameters
        ----------
        ratios : array_like
            Computed over measured values, in any shape.

        Returns
        -------
        Statistics
            Of the ratios that are finite; the others are not counted.
        """
        sample = np.asarray(ratios, dtype=float)
        sample = sample[np.isfinite(sample)]
        if not sample.size:
            return cls(count=0, mean=np.nan, cov=np.nan, within=np.nan)
        mean = float(sample.mean())
        cov = float(sample.std(ddof=1)) / abs(mean) if sample.size > 1 and mean else np.nan
        is_near = ~exceeds(np.abs(sample - 1), NEAR)
        return cls(count=sample.size, mean=mean, cov=cov, within=float(np.mean(is_near)))

    def to_dict(self) -> dict[str, float | None]:
        """The figures as plain data for JSON.

        Returns
        -------
        dict
            "count", "mean", "cov" and "within", with None in place of NaN.
        """
        return {"count": self.count, "mean": finite(self.mean), "cov": finite(self.cov), "within": finite(self.within)}
