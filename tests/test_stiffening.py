"""Tension stiffening: printed formulas, and the bond problem against closed forms and a collocation solver."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.materials.context import Tie
from fibrebeam.materials.material import read_material
from fibrebeam.materials.registry import read_law_spec

ES, EC, FCT, D, RHO = 205000.0, 30000.0, 2.6, 16.0, 0.02
CONCRETE = {"law": "concrete", "fcm": 33, "E": EC, "fct": FCT, "ageing": False, "creep": "none", "shrinkage": "none"}
CRACKING = FCT * (1 / RHO - 1 + ES / EC)  # the bars' stress as the tie cracks
K = 4 / D * (1 / ES + RHO / (1 - RHO) / EC)
RATIOS = np.array([1.3, 1.5, 2.0, 3.5])


def built(typed, plain=0.0):
    tie = Tie(*(np.full(4, value) for value in (1000.0, D, ES, 30.0, 1000 / RHO, plain)))
    return read_law_spec("tension", typed).build(concrete=read_material(CONCRETE).behaviour.properties, tie=tie)


def slab(tension, moment, bars=None, **changes):
    """Kaufmann's slab, in pure bending."""
    typed = {
        "spans": [4000],
        "probes": {"mid": 2000},
        "materials": {
            "concrete": CONCRETE | {"compression": "linear", "tension": tension},
            "steel": {"law": "elastic", "E": ES},
        },
        "parts": [
            {"name": "slab", "material": "concrete", "rectangle": {"width": 1000, "height": 240}},
            {"name": "bars", "material": "steel", "bars": {"depth": 212} | (bars or {"diameter": D, "spacing": 150})},
        ],
        "loads": [{"moment": moment, "at": 0}, {"moment": -moment, "at": 4000}],
    }
    return Model(**typed | changes)


CRACKING_MOMENT, UNCRACKED, CRACKED = 27.0e6, 36.48e12, 8.39e12  # Kaufmann 2023, p. 2.13f


@pytest.mark.parametrize(
    ("tension", "ratio", "zeta"),
    [
        ("Heft525", 0.9, 0),
        ("Heft525", 1.15, 1 - (0.4 * 0.15 + 0.15) / (0.3 * 1.15)),  # Strohbusch 2010 (7.40)
        ("MC90", 2, 0.8),
        ({"model": "Heft525", "form": "bilinear"}, 1.15, 1 - 0.4 / 1.15),
        ({"model": "Heft525", "beta": 0.25}, 2, 0.875),
        ({"model": "chord", "spacing_share": 0.5}, 2, 0.875),
        ("chord", 2, 0.75),
        ("Noakowski", 1.05, 0.6),
    ],
)
def test_mean_curvature(tension, ratio, zeta):
    moment = ratio * CRACKING_MOMENT
    found = fibrebeam.run(slab(tension, moment))[-1].probes["mid"]["curvature"]
    assert found == approx(moment * (zeta / CRACKED + (1 - zeta) / UNCRACKED), rel=0.01)


def test_printed_factors():
    assert built("Heft525")(np.array([2.0]), np.ones(1)) == approx(1 - 0.25 / 2)
    patterns = [built({"model": "Noakowski", "pattern": pattern})(1.0, 0.0) for pattern in ("first", "stabilised")]
    assert patterns == approx([0.44, 0.58])


def test_constant_bond_is_the_tension_chord():
    """Kaufmann 2023, p. 2.16f: the spacing is D (1 / rho - 1) / 4, and the width follows from the mean strains."""
    solved, chord = built({"bond": {"table": [[1e-9, 2 * FCT]]}, "spacing_share": 1}), built("chord")
    stress, spacing = RATIOS * CRACKING, D / 4 * (1 / RHO - 1)
    assert solved(RATIOS, 0 * RATIOS) == approx(1 - 0.5 / RATIOS, rel=2e-3)
    for law in (solved, chord):
        assert law.cracks(stress, 0 * stress)[0] == approx(spacing, rel=3e-3)
        assert law.cracks(stress, 0 * stress)[1] == approx(spacing * (stress - CRACKING / 2) / ES, rel=3e-3)
    assert solved.cracks(stress / 4, 0 * stress)[1] == approx(chord.cracks(stress / 4, 0 * stress)[1], rel=3e-3)


@pytest.mark.parametrize("sustained", [0, 1])
def test_a_single_crack_with_a_power_law(sustained):
    """The closed form behind the crack widths of Koenig and Tue; creep divides the slip in the law by 1 + phi."""
    stress = np.linspace(0.4, 1, 4) * CRACKING
    factor = 0.37 * 33 / (1 + 1.485 * sustained) ** 0.3
    spacing, width = built({"bond": "Koenig-Tue", "duration": "1 year"}).cracks(stress, np.full(4, sustained))
    slip = (1.3 * (stress / ES) ** 2 / (2 * K * factor)) ** (1 / 1.3)
    assert width[:2] == approx(2 * slip[:2], rel=2e-3)
    if not sustained:
        assert spacing[-1] == approx(2 * 2 * slip[-1] / (0.7 * CRACKING / ES), rel=5e-3)


def test_linear_bond():
    """s = sinh(w x), so the concrete cracks again where cosh(w L) = ratio / (ratio - 1)."""
    law, ratios = built({"bond": {"stiffness": 80}}), np.array([1.3, 1.5, 2.5, 5])
    reach = np.arccosh(ratios / (ratios - 1))
    assert law.cracks(ratios * CRACKING, 0 * ratios)[0] == approx(2 * reach / np.sqrt(80 * K), rel=3e-3)
    assert law(ratios, 0 * ratios) == approx(np.tanh(2 / 3 * reach) / (2 / 3 * reach), rel=3e-3)


def test_a_users_law_against_collocation():
    @fibrebeam.law("bond", "saturating")
    def saturating(slip, strength=7.0):
        return strength * np.tanh(slip / 0.05)

    ratios = np.array([1.3, 1.8, 2.5, 3.5])
    spacings, widths = built({"bond": "saturating"}).cracks(ratios * CRACKING, 0 * ratios)
    for strain, spacing, width in zip(ratios * CRACKING / ES, spacings, widths, strict=True):
        x = np.linspace(0, spacing / 2, 50)
        solved = solve_bvp(
            lambda x, y: np.array([y[1], K * saturating(y[0])]),
            lambda middle, crack, strain=strain: np.array([middle[0], crack[1] - strain]),
            x,
            np.array([strain * x, strain + 0 * x]),
            tol=1e-9,
        )
        assert width == approx(2 * solved.y[0, -1], rel=2e-3)
        assert (strain - solved.y[1, 0]) * ES == approx(CRACKING, rel=5e-3)  # the middle is about to crack


@pytest.mark.parametrize("plain", [0, 0.5, 1])
@pytest.mark.parametrize("bond", ["MC90", {"model": "MC2010", "confinement": "none"}, {"table": [[0.1, 5], [0.3, 0]]}])
def test_zeta_grows_with_load_and_time(bond, plain):
    law, ratios = built({"bond": bond}, plain), np.geomspace(1, 300, 200)[:, None] + np.zeros(4)
    zeta = law(ratios, 0 * ratios + np.linspace(0, 1, 4))
    assert zeta[0, 0] == approx(0)
    assert zeta.max() <= 1
    assert np.diff(zeta, axis=0).min() > -2e-3
    if bond == "MC90":  # creep delays the fall of a brittle law, which may then stiffen more
        assert np.diff(zeta, axis=1).min() > -2e-3


def test_the_member_reports_the_laws_cracks():
    stage = fibrebeam.run(slab({"bond": {"table": [[1e-9, 2 * FCT]]}}, 60e6))[-1]
    rho = 1340.4 / (1000 * (240 - 53.8) / 3)  # EN 1992-1-1 7.3.2 (3)
    spacing, stress = D / 4 * (1 / rho - 1), 60e6 / (1340.4 * (212 - 53.8 / 3))
    assert stage.crack_spacing[stage.station(2000)] == approx(spacing, rel=0.01)
    width = spacing * (stress - FCT * (1 / rho - 1 + ES / EC) / 2) / ES
    assert stage.probes["mid"]["crack_width"] == approx(width, rel=0.01)


def test_bond_needs_a_diameter_and_a_known_law():
    with pytest.raises(ModelError, match="give all `bars` a `diameter`"):
        fibrebeam.run(slab("bond", 60e6, {"area": 1340}))
    with pytest.raises(ModelError, match=r"tension.bond: .*did you mean 'Kreller'"):
        slab({"bond": "Krella"}, 60e6)


def test_a_model_with_a_bond_law_survives_a_round_trip():
    model = slab({"bond": {"model": "Kreller", "cover": "2 cm"}}, 60e6)
    assert Model.from_dict(model.to_dict()) == model
    assert model.to_dict()["materials"]["concrete"]["tension"]["bond"] == {"model": "Kreller", "cover": 20}
