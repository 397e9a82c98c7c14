"""The parabolas through each element's three stations, against the polynomial that the values come from."""

import numpy as np
from pytest import approx

from fibrebeam.common.parabola import peak, values_at

X = np.array([0, 1, 2, 2, 4.5, 7, 7, 7.5, 8.0])


def arch(x):
    return 5 - (x - 3.3) ** 2


def test_a_parabola_is_met_everywhere():
    places = np.linspace(0, 8, 17)
    assert values_at(X, arch(X), places) == approx(arch(places))


def test_at_a_jump_the_element_beside_it_is_chosen():
    steps = np.repeat([1.0, 2.0, 3.0], 3)
    assert values_at(X, steps, np.array([2.0, 2.0]), near=np.array([1.9, 2.1])) == approx([1, 2])


def test_the_peak_lies_between_stations():
    assert peak(X, arch(X)) == approx((5, 3.3))
    assert peak(X, np.array([arch(X) - 1, arch(X - 1)])) == approx((5, 4.3))


def test_the_peak_of_a_length_may_lie_at_its_end():
    assert peak(X, arch(X), between=(5, 7.7)) == approx((arch(5), 5))
    assert peak(X, -arch(X), between=(2.5, 6)) == approx((-arch(6), 6))
