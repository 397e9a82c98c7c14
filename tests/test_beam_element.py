"""The force-based element and the quadrature over the depth, on arrays alone."""

import numpy as np
import pytest
from core_parts import outline, rectangle
from numpy.testing import assert_allclose

from fibrebeam.elements.beam import MOST_LAYERS_IN_ONE_PRODUCT, Beams
from fibrebeam.elements.quadrature import fibres_of, graded_cuts

LENGTHS = np.array([400.0, 1500.0])
EI = 9e13
LAYERS = [1, 3, MOST_LAYERS_IN_ONE_PRODUCT, MOST_LAYERS_IN_ONE_PRODUCT + 1]  # the last takes the other product
ROUNDING = 1e-13


def deformations(beams, start, end):
    """v = a u, from the displacements (element, n + 2) of both ends."""
    return np.einsum("evnd,ned->ev", beams.compatibility(), np.array([start, end]))


def test_section_forces_are_constant_axial_forces_and_a_linear_moment():
    """Statics of an element with no span load."""
    element_forces = np.array([[1.0, 2.0, 10.0, 30.0], [3.0, 4.0, -8.0, 2.0]])
    expected = [[1, 2, 10], [1, 2, 20], [1, 2, 30], [3, 4, -8], [3, 4, -3], [3, 4, 2]]
    assert Beams(LENGTHS, 2).section_forces(element_forces).tolist() == expected


@pytest.mark.parametrize("layers", LAYERS)
def test_flexibility_of_a_prismatic_element(layers):
    """Closed form: L / EA, L / 3 EI and L / 6 EI; residual strains lengthen by eps L and turn the ends by k L / 2."""
    beams = Beams(LENGTHS, layers)
    EA = 4e9 * np.arange(1, layers + 1)
    strain = 1e-4 * np.arange(1, layers + 1)
    curvature = 2e-6
    f_s = np.c_[np.diag([*1 / EA, 1 / EI]), [*strain, curvature]]

    per_length = np.zeros((layers + 2, layers + 3))
    per_length[:layers, :layers] = np.diag(1 / EA)
    per_length[layers:, layers:-1] = [[1 / (3 * EI), 1 / (6 * EI)], [1 / (6 * EI), 1 / (3 * EI)]]
    per_length[:, -1] = [*strain, curvature / 2, curvature / 2]
    assert_allclose(
        beams.flexibility(beams.weights[:, None, None] * f_s), LENGTHS[:, None, None] * per_length, ROUNDING
    )


@pytest.mark.parametrize("layers", LAYERS)
def test_flexibility_of_any_sections_gives_the_deformations_of_their_strains(layers):
    """Invariant: f q + v_r is the v of the strains f_s b q + e_r, also where zeta makes f_s unsymmetric."""
    random = np.random.default_rng(1)
    beams = Beams(LENGTHS, layers)
    f_s = random.uniform(size=(6, layers + 1, layers + 2))
    q = random.uniform(size=(2, layers + 2))
    strains = np.einsum("sij,sj->si", f_s[..., :-1], beams.section_forces(q)) + f_s[..., -1]

    f = beams.flexibility(beams.weights[:, None, None] * f_s)
    by_flexibility = np.einsum("eij,ej->ei", f[..., :-1], q) + f[..., -1]
    assert_allclose(by_flexibility, beams.deformations(beams.weights[:, None] * strains), ROUNDING)


@pytest.mark.parametrize("layers", [1, 3])
def test_a_rigid_body_motion_deforms_nothing(layers):
    """Invariant: each layer slides as a whole, and the member sinks and turns."""
    slides = np.arange(1.0, layers + 1)
    turn = 0.01
    nodes = np.array([[*slides, 5 + turn * x, turn] for x in (0, 400, 1900)])
    assert_allclose(deformations(Beams(LENGTHS, layers), nodes[:-1], nodes[1:]), 0, atol=1e-17)


def test_nodes_and_strains_of_one_deflection_line_give_the_same_deformations():
    """Closed form: u = c x^2 and w = c x^4 have the strain 2 c x and the sagging curvature -12 c x^2."""
    beams = Beams(LENGTHS, 1)
    c = 1e-12
    nodes = np.array([[c * x**2, c * x**4, 4 * c * x**3] for x in (0.0, 400.0, 1900.0)])
    strains = np.array([[2 * c * x, -12 * c * x**2] for x in (0, 200, 400, 400, 1150, 1900)])
    from_strains = beams.deformations(beams.weights[:, None] * strains)
    assert_allclose(deformations(beams, nodes[:-1], nodes[1:]), from_strains, ROUNDING)


def test_nodal_forces_are_in_equilibrium():
    """Statics: a' q has no resultant along any layer, none across the member, and no moment."""
    q = np.random.default_rng(2).uniform(-1, 1, size=(2, 5))
    start, end = np.einsum("evnd,ev->ned", Beams(LENGTHS, 3).compatibility(), q)
    assert_allclose(end[:, :3], q[:, :3], ROUNDING)  # tension pulls the end forward
    assert_allclose((start + end)[:, :4], 0, atol=1e-17)
    assert_allclose(start[:, 4] + end[:, 4] + end[:, 3] * LENGTHS, 0, atol=1e-15)


@pytest.mark.parametrize(
    ("shape", "factor"),
    [([1, 1, 1], 1 / 8), ([0, 0.5, 1], 1 / 16), ([0, 1, 0], 5 / 48)],
    ids=["constant", "linear", "parabolic"],
)
def test_midpoint_deflection(shape, factor):
    """Closed form: the simple span under two end moments, under one, and under a uniform load."""
    curvature = 2e-6
    deflection = Beams(LENGTHS, 1).midpoint_deflection(curvature * np.tile(shape, 2))
    assert_allclose(deflection, factor * curvature * LENGTHS**2, ROUNDING)


# Each outline with the integral of z^k over its area.
TEE = outline((-400, 0), (400, 0), (400, 120), (100, 120), (100, 500), (-100, 500), (-100, 120), (-400, 120))
OUTLINES = {
    "rectangle": (rectangle(), lambda k: 300 * 500.0 ** (k + 1) / (k + 1)),
    "triangle": (outline((40, 0), (300, 500), (0, 500)), lambda k: 300 * 500.0 ** (k + 1) / (k + 2)),
    "tee": (TEE, lambda k: (600 * 120.0 ** (k + 1) + 200 * 500.0 ** (k + 1)) / (k + 1)),
}


@pytest.mark.parametrize("cuts", [np.zeros(0), graded_cuts(0, 500, 7)], ids=["one strip", "seven strips"])
@pytest.mark.parametrize("name", OUTLINES)
def test_fibres_have_the_moments_of_area_of_their_outline(name, cuts):
    """Closed form, up to the third order. The fibres lie within the outline, and have positive areas."""
    edges, moment_of_area = OUTLINES[name]
    depth, area = fibres_of(edges, cuts)
    assert_allclose([area @ depth**k for k in range(4)], [moment_of_area(k) for k in range(4)], ROUNDING)
    assert area.min() > 0
    assert 0 < depth.min() < depth.max() < 500
