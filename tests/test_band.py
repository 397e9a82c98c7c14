"""The band matrix against numpy's dense algebra, and a cantilever assembled by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fibrebeam.elements.beam import Beams
from fibrebeam.fem.band import Band


def random_matrix(band, random):
    """Dense and unsymmetric, with the whole band filled but the diagonal, so that it cannot be solved unpivoted."""
    rows, columns = np.indices((band.size, band.size))
    within = (np.abs(rows - columns) <= band.half_width) & (rows != columns)
    return random.normal(size=within.shape) * within


def stored(band, dense):
    matrix = band.zeros()
    rows, columns = np.nonzero(dense)
    matrix[band.entry(rows, columns)] = dense[rows, columns]
    return matrix


def test_unknowns_alternate_between_nodes_and_elements():
    """The numbering that the module's docstring gives."""
    band = Band(nodes=2, layers=2)
    assert band.displacement.tolist() == [[0, 1, 2, 3], [8, 9, 10, 11]]
    assert band.deflection.tolist() == [2, 10]
    assert band.rotation.tolist() == [3, 11]
    assert band.force.tolist() == band.forces(np.arange(band.size)).tolist() == [[4, 5, 6, 7]]
    assert band.unused.tolist() == [12, 13, 14, 15]


@pytest.mark.parametrize("layers", [1, 3])
def test_entries_and_product(layers):
    """Against the dense product."""
    random = np.random.default_rng(1)
    band = Band(5, layers)
    dense = random_matrix(band, random) + np.eye(band.size)
    vector = random.normal(size=band.size)
    matrix = stored(band, dense)
    assert np.count_nonzero(matrix) == np.count_nonzero(dense)
    assert_allclose(band.product(matrix)(vector), dense @ vector, rtol=0, atol=1e-14)


@pytest.mark.parametrize("layers", [1, 3])
def test_solution_with_held_unknowns_scaling_and_several_loads(layers):
    """Against the dense solution for the free unknowns, whose sizes differ by up to twelve decades."""
    random = np.random.default_rng(2)
    band = Band(5, layers)
    dense = random_matrix(band, random)
    loads = random.normal(size=(3, band.size))
    held = np.arange(band.size) % 7 == 0
    free = ~held
    expected = loads.copy()
    free_loads = loads[:, free].T - dense[np.ix_(free, held)] @ loads[:, held].T
    expected[:, free] = np.linalg.solve(dense[np.ix_(free, free)], free_loads).T

    scale = 10 ** random.uniform(-6, 6, band.size)
    band.hold(held, scale)
    matrix = stored(band, dense / np.outer(scale, scale))
    solutions = band.solve(matrix, np.where(held, loads * scale, loads / scale))
    assert_allclose(solutions / scale, expected, rtol=0, atol=1e-12 * np.abs(expected).max())


def test_a_singular_matrix_has_no_solution():
    """An unknown that no equation holds; once it is prescribed, there is a solution."""
    band = Band(3, 1)
    dense = random_matrix(band, np.random.default_rng(3))
    dense[4] = dense[:, 4] = 0
    ones = np.ones(band.size)
    band.hold(ones == 0, ones)
    assert band.solve(stored(band, dense), ones[None]) is None
    band.hold(np.arange(band.size) == 4, ones)
    assert band.solve(stored(band, dense), ones[None])[0, 4] == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("rigid_elements", [0, 1])
def test_cantilever(rigid_elements):
    """Closed form: P L^3 / 3 EI, P L^2 / 2 EI and N L / EA, with L the length beyond any rigid element at the root."""
    EA = 4.5e9
    EI = 9e13
    P = 1e4
    N = 2e5
    lengths = np.array([700.0, 1000.0, 0.01, 1300.0])  # a sliver does no harm
    beams = Beams(lengths, layers=1)
    band = Band(len(lengths) + 1, layers=1)
    weights = beams.weights.copy()
    weights[: 3 * rigid_elements] = 0
    f = beams.flexibility(weights[:, None, None] * np.array([[1 / EA, 0, 0], [0, 1 / EI, 0]]))[..., :-1]

    matrix = band.zeros()
    for element, (q, a) in enumerate(zip(band.force, beams.compatibility(), strict=True)):
        u = band.displacement[element : element + 2].ravel()
        matrix[band.entry(q[:, None], u)] = matrix[band.entry(u, q[:, None])] = a.reshape(3, 6)
        matrix[band.entry(q[:, None], q)] = -f[element]
    band.hold(np.isin(np.arange(band.size), [band.displacement[0], band.unused]), np.ones(band.size))
    loads = np.zeros((1, band.size))
    loads[0, band.displacement[-1]] = N, P, 0
    [solution] = band.solve(matrix, loads)

    L = lengths[rigid_elements:].sum()
    assert_allclose(solution[band.displacement[-1]], [N * L / EA, P * L**3 / (3 * EI), P * L**2 / (2 * EI)], 1e-10)
    assert_allclose(band.forces(solution)[0], [N, -P * lengths.sum(), -P * lengths[1:].sum()], 1e-10)
