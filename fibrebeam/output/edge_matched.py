"""The strains and stresses over a part's depth, as plots and solids show them."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, without_noise
from fibrebeam.results import PartResult


def profile(part: PartResult, station: int) -> tuple[Array, Array, Array]:
    """A part's depths in mm, strains, and stresses in MPa at a station, from the top; empty where it is absent.

    Beside a joint's springs, the fibres are shifted to the edge values that the tables give.
    """
    depth, strain, stress = part.profile(station)
    if not len(depth):
        return depth, strain, stress
    strain = _shifted_to_edges(depth, strain, part.top_strain[station], part.bottom_strain[station])
    stress = _shifted_to_edges(depth, stress, part.top_stress[station], part.bottom_stress[station])
    return depth, strain, stress


def _shifted_to_edges(depth: Array, values: Array, top: float, bottom: float) -> Array:
    """The values plus the straight line that takes their ends to `top` and `bottom`. A zero, as in a crack, stays.

    Where an edge has softened, the peak inside is the material's strength: the shift fades out towards it, and no
    value is taken beyond the peak and the edges.
    """
    edge_shifts = np.nan_to_num([top - values[0], bottom - values[-1]])
    edges = values[[0, -1]]
    extremes = (int(values.argmin()), int(values.argmax()))
    peaks = [index for index in extremes if exceeds(abs(values[index]), np.abs(edges).max())]
    knots = [0, *sorted(peaks), len(values) - 1]
    shift = np.interp(depth, depth[knots], [edge_shifts[0], *[0.0] * len(peaks), edge_shifts[1]])
    bounds = np.concatenate([values, edges + edge_shifts])
    shifted = np.clip(values + shift * (values != 0), bounds.min(), bounds.max())
    return without_noise(shifted, np.abs(values).max())
