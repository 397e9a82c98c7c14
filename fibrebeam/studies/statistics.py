"""Statistics of samples, some of which may have failed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import size_of, without_noise

PERCENTS = (5.0, 50.0, 95.0)
Z_95 = 1.959964  # the standard normal variable that 95 % stay within, on both sides
_ROUNDING = 1e-9  # so that a position just beside a sample does not touch the next, which may be infinite


def _at_position(ordered: Array, position: float) -> Array:
    """Linear interpolation between sorted samples, which count from 0."""
    low = ordered[math.floor(position + _ROUNDING)]
    high = ordered[math.ceil(position - _ROUNDING)]
    fraction = position % 1
    if not fraction:
        return low
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(low), low, low + fraction * (high - low))


def fractiles(values: Array, percents: Sequence[float]) -> Array:
    """Fractiles with Hazen's plotting positions, (i - 0.5) / n, which suit stratified samples.

    Parameters
    ----------
    values : ndarray
        (sample, ...).
    percents : sequence of float
        From 0 to 100.

    Returns
    -------
    ndarray
        (percent, ...). Infinite where a fractile touches an infinite sample, and NaN where any sample is NaN.
    """
    if not all(0 <= percent <= 100 for percent in percents):
        raise ModelError("a fractile is given in per cent; give values from 0 to 100")
    ordered = np.sort(values, axis=0)
    count = len(ordered)
    positions = [min(max(percent / 100 * count - 0.5, 0), count - 1) for percent in percents]
    rows = [_at_position(ordered, position) for position in positions]
    return np.where(np.isnan(values).any(axis=0), np.nan, rows)


def wilson_interval(count: int, total: int) -> tuple[float, float]:
    """The 95 % confidence interval of a share (Wilson 1927), for independent samples. Stratified ones do better."""
    centre = (count + Z_95**2 / 2) / (total + Z_95**2)
    half_width = Z_95 * math.sqrt(count * (total - count) / total + Z_95**2 / 4) / (total + Z_95**2)
    low = 0.0 if count == 0 else centre - half_width
    high = 1.0 if count == total else centre + half_width
    return low, high


def _levels(values: Array) -> Array:
    """Whole numbers in the order of the values; the same for neighbours that differ only by rounding."""
    distinct, indices = np.unique(values, return_inverse=True)
    rises = without_noise(np.diff(distinct), size_of(values)) > 0
    return np.append(0, np.cumsum(rises))[indices]


def rank_regression(inputs: Array, values: Array) -> Array:
    """Standardised rank regression coefficients (Iman and Conover 1979).

    For independent inputs, the square of each is the share of the scatter of the ranks that its input explains.

    Parameters
    ----------
    inputs : ndarray
        (sample, input).
    values : ndarray
        (sample,), of the output. They may be infinite.

    Returns
    -------
    ndarray
        (input,). NaN if a value is, or with fewer than two samples for each coefficient and the constant.
    """
    from scipy.stats import rankdata

    input_count = inputs.shape[1]
    if len(values) < 2 * input_count + 2 or np.isnan(values).any():
        return np.full(input_count, np.nan)
    ranks = rankdata(np.column_stack([inputs, _levels(values)]), axis=0)
    deviations = ranks.std(axis=0)
    standardised = (ranks - ranks.mean(axis=0)) / np.where(deviations > 0, deviations, 1)
    coefficients, *_ = np.linalg.lstsq(standardised[:, :-1], standardised[:, -1])
    return without_noise(coefficients, 1.0)
