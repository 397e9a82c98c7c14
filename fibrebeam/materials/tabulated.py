"""Stress-strain curves typed as points, with stresses in MPa and tension positive."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.plasticity import Backbone, Plasticity
from fibrebeam.materials.polyline import Polyline
from fibrebeam.materials.registry import law
from fibrebeam.units import Number, Positive, Stress

_Branch = list[tuple[float, float]]  # magnitudes of strain and stress, from the origin outwards
_Table = Annotated[list[tuple[Number, Stress]], Field(min_length=1, max_length=10000)]
_SOURCE = "measured or typed values"


def _branches(table: list[tuple[float, float]]) -> tuple[_Branch, _Branch]:
    """The points in tension, and those in compression."""
    strain, stress = np.array(table).T
    if not ((np.diff(strain) > 0).all() or (np.diff(strain) < 0).all()):
        raise ModelError.at(("table",), "the strains must be in order, with none given twice")
    if np.abs(strain).max() >= 1:
        raise ModelError.at(("table",), 'a strain is 100 % or more; points are [strain, stress], like ["2.5 ‰", 500]')
    if (strain * stress < 0).any() or stress[strain == 0].any() or not stress.any():
        raise ModelError.at(("table",), "stress and strain must share their sign, and the curve must pass [0, 0]")
    tension = sorted((x, y) for x, y in table if x > 0)
    compression = sorted((-x, -y) for x, y in table if x < 0)
    return tension, compression


def _breaking_strain(branch: _Branch) -> float | None:
    """The last strain of a branch; None if it carries nothing."""
    last_strain, _ = branch[-1]
    return last_strain if any(stress for _, stress in branch) else None


@law("material", "table", source=_SOURCE)
@dataclass
class StressTable:
    """Points of [strain, stress], linear between them. It unloads along its steepest slope and fails at its last point.

    Points of one sign only are mirrored. `yield_strain` is where yielding is reported.
    """

    table: _Table
    yield_strain: Positive | None = None

    def __post_init__(self) -> None:
        tension, compression = _branches(self.table)
        tension = tension or compression
        compression = compression or tension
        self._plasticity = Plasticity(Backbone.through(tension), Backbone.through(compression))
        self.strain_limit = _breaking_strain(tension) or np.inf
        self.compression_limit = _breaking_strain(compression) or np.inf

    def initial_state(self, strain: Array) -> Array:
        """No plastic strain, in tension or in compression."""
        return self._plasticity.initial_state(strain)

    def update(self, strain: Array, plastic: Array) -> tuple[Array, Array, Array]:
        """Stress and tangent in MPa, and the new plastic strains."""
        return self._plasticity.update(strain, plastic)


@law("compression", "table", source=_SOURCE, implied_by="table")
@dataclass
class CompressionTable:
    """Points of [strain, stress], all of one sign. It crushes at the last, and does not age."""

    concrete: ConcreteProperties
    table: _Table

    def __post_init__(self) -> None:
        positive, negative = _branches(self.table)
        if positive and negative:
            raise ModelError.at(("table",), "holds both tension and compression; give the points in compression only")
        if self.concrete.values != "mean":
            raise ModelError(f"a table is used as typed, so it has no {self.concrete.values} values; remove `values`")
        branch = positive or negative
        self._curve = Polyline(branch)
        self.initial_slope = self._curve.steepest_slope
        self.strain_limit = _breaking_strain(branch)

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa, at a strain of zero or less."""
        stress, tangent = self._curve(-strain)
        return -stress, tangent
