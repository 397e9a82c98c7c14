"""The geometry of a crack, against hand values."""

import numpy as np
from pytest import approx

from fibrebeam.elements.crack_geometry import bar_spacing, crack_depths, effective_tension_area, equivalent_diameter

RECTANGLE = np.array([[0, 0, 300, 0], [300, 0, 300, 500], [300, 500, 0, 500], [0, 500, 0, 0.0]])


def test_a_crack_reaches_the_neutral_axis():
    """Linear stress with x = 130 in sagging, x = 180 in hogging, and tension throughout."""
    depth = np.linspace(0, 500, 11)
    stresses = [np.minimum(depth - 130, 0), np.minimum(320 - depth, 0), 0 * depth]
    from_top, from_bottom = crack_depths(np.repeat([0, 1, 2], 11), np.tile(depth, 3), np.concatenate(stresses), 3)
    assert from_top == approx([0, 320, 500])
    assert from_bottom == approx([370, 0, 500])


def test_the_tension_area_is_two_and_a_half_covers_deep_unless_the_code_bounds_it():
    assert effective_tension_area(RECTANGLE, at_bottom=True, cover=40, deepest=120) == approx(300 * 100)
    assert effective_tension_area(RECTANGLE, at_bottom=False, cover=60, deepest=120) == approx(300 * 120)


def test_bars_of_two_diameters_in_two_rows():
    """Two of 20 and one of 16 mm in the outer row, and two of 16 behind them; EN 1992-1-1 (7.12)."""
    diameters = np.array([20.0, 16, 16])
    areas = np.array([2, 1, 2]) * np.pi / 4 * diameters**2
    depths = np.array([455.0, 457, 410])
    assert equivalent_diameter(areas, diameters) == approx((2 * 20**2 + 3 * 16**2) / (2 * 20 + 3 * 16))
    assert bar_spacing(RECTANGLE, at_bottom=True, areas=areas, depths=depths, diameters=diameters) == approx(100)
