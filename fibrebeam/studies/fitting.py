"""The most likely values of standard normal variables given some readings, and the scatter that remains."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.studies.distributions import standard_normal

SLOPE_STEP = 0.1  # standard deviations: long enough to step over the small jumps of cracking
TRIALS_PER_VARIABLE = 6  # tuned
TRIAL_SPREAD = 1.5  # of the trial points, over that of the variables; tuned
COST_TOLERANCE = 1e-3  # relative; tuned
STEP_TOLERANCE = 1e-2  # relative; tuned
MOST_STEPS = 40
NO_ANSWER = 1e6  # the residual of a reading that a run does not reach, which turns the search back


class Fit:
    """The z that minimises sum((e(z) / s)^2) + sum(z^2): the readings' errors e, weighed against what was known.

    Parameters
    ----------
    errors : callable
        Gives the relative errors e as (row, reading), or NaN, for standard normal variables z as (row, variable).
    count : int
        The number of variables.
    reading_error : float
        s, the relative standard deviation of a reading. If the fit misses by more, its misfit takes that place.

    Attributes
    ----------
    z : ndarray
        (variable,), the most likely values, in standard deviations.
    settled : bool
        Whether the search met its tolerances.

    Raises
    ------
    ArithmeticError
        If no trial point has an error for every reading.
    """

    def __init__(self, errors: Callable[[Array], Array], count: int, reading_error: float) -> None:
        self._errors = errors
        self._reading_error = reading_error
        # An uncracked member does not feel its tensile strength, so the search starts from the best of a spread.
        spread = TRIAL_SPREAD * standard_normal(TRIALS_PER_VARIABLE * count, count, seed=0)
        trials = np.vstack([np.zeros(count), spread])
        costs = ((errors(trials) / reading_error) ** 2).sum(axis=1) + (trials**2).sum(axis=1)
        if np.isnan(costs).all():
            raise ArithmeticError
        self.z = trials[np.nanargmin(costs)]
        self._descend()
        if self.misfit > reading_error:  # the model cannot follow the readings that closely, so they say less
            self._reading_error = self.misfit
            self._descend()

    @property
    def misfit(self) -> float:
        """The root mean square of the readings' relative errors at `z`."""
        return float(np.sqrt(np.mean(self._errors_left**2)))

    def _slopes(self, z: Array) -> Array:
        """de/dz as (reading, variable), by central differences; one-sided where one side has no answer."""
        steps = SLOPE_STEP * np.eye(len(z))
        errors = self._errors(np.vstack([z + steps, z, z - steps]))
        ahead, here, behind = np.split(errors, [len(z), len(z) + 1])
        one_sided = np.array([ahead - here, here - behind]) / SLOPE_STEP
        sides_known = np.isfinite(one_sided).sum(axis=0)
        return (np.nansum(one_sided, axis=0) / np.maximum(sides_known, 1)).T

    def _residuals(self, z: Array) -> Array:
        """The terms whose squares are summed: e / s for each reading, and then z."""
        [errors] = self._errors(z[np.newaxis])
        return np.r_[np.nan_to_num(errors / self._reading_error, nan=NO_ANSWER), z]

    def _residual_slopes(self, z: Array) -> Array:
        return np.vstack([self._slopes(z) / self._reading_error, np.eye(len(z))])

    def _descend(self) -> None:
        """Move `z` to the nearest minimum."""
        from scipy.optimize import least_squares

        start = self.z  # the search is for the offset from here, so that its first steps are about one deviation long
        solution = least_squares(
            lambda offset: self._residuals(start + offset),
            np.zeros_like(start),
            lambda offset: self._residual_slopes(start + offset),
            ftol=COST_TOLERANCE,
            xtol=STEP_TOLERANCE,
            max_nfev=MOST_STEPS,
        )
        self.z = start + solution.x
        self.settled = bool(solution.success)
        self._jacobian = solution.jac
        self._errors_left = solution.fun[: -len(start)] * self._reading_error

    def samples(self, draws: Array) -> Array:
        """Standard normal draws, turned into samples of what the readings leave open, both as (sample, variable).

        This is Laplace's approximation: a normal distribution about `z`, with the covariance (J' J)^-1.
        """
        covariance = np.linalg.inv(self._jacobian.T @ self._jacobian)
        return self.z + draws @ np.linalg.cholesky(covariance).T
