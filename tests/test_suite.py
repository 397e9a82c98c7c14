"""The shipped suite passes, can fail, and its closed forms are the textbooks'."""

import json
import math
import runpy
from pathlib import Path

import pytest
import sympy as sp
from pytest import approx
from typer.testing import CliRunner

import fibrebeam
from fibrebeam.cli import app
from fibrebeam.verification import Finding, closed_forms, compare, run_suite, solutions, tested
from fibrebeam.verification.findings import KnownMiss
from fibrebeam.verification.solutions import EI, L, Mp, q, value, x

COUNTS = {
    "closed forms": 20,
    "convergence": 3,
    "printed examples": 11,
    "concrete beams": 4,
    "slim floors": 18,
    "composite girders": 7,
}
SYMBOLS = [symbol for symbol in vars(solutions).values() if isinstance(symbol, sp.Symbol)]


@pytest.mark.parametrize("name", COUNTS)
def test_no_group_misses(name):
    [group] = run_suite([name])
    assert [finding for finding in group.findings if finding.verdict == "miss"] == []
    assert len(group.findings) == COUNTS[name]


def test_the_derivations_give_the_textbook_formulas():
    assert solutions.simple_span().subs(x, L / 2) == 5 * q * L**4 / (384 * EI)
    assert solutions.propped_cantilever()[1] == -q * L**2 / 8
    assert sp.simplify(solutions.collapse_load() - (6 + 4 * sp.sqrt(2)) * Mp / L**2) == 0
    assert value(solutions.relaxation(), phi=2, tau=30, t=10) == approx((1 + 2 / math.e) / 3)
    # The parabola-rectangle has a fullness of 17/21, and its force acts 99/238 of the way down.
    assert value(solutions.bending_resistance(), b=1, d=1, As=1, fy=0.2, fc=1) == approx(
        0.2 * (1 - 99 / 238 * 0.2 * 21 / 17)
    )


def test_the_derivations_give_the_formulas_that_their_docstrings_state():
    numbers = {symbol.name: 1 + 0.1 * count for count, symbol in enumerate(SYMBOLS)} | {"x": 0.3, "t": 4, "M_cr": 0.1}
    s = solutions
    a = sp.sqrt(s.N / EI)
    rigid = s.EI_apart + s.EA * s.lever**2
    alpha = sp.sqrt(s.k * (1 / s.EA + s.lever**2 / s.EI_apart))
    decay = sp.cosh(alpha * (x - L / 2)) / sp.cosh(alpha * L / 2)
    force = s.EA * s.lever / rigid * (s.SIMPLE_MOMENT - q / alpha**2 * (1 - decay))
    relaxed = 1 - sp.exp(-(1 + s.phi) * (s.t - s.t_joined) / s.tau)
    c = s.n * s.As / s.b * (sp.sqrt(1 + 2 * s.b * s.d / (s.n * s.As)) - 1)
    m = s.M_cr / (s.P * L / 4)
    g = s.E * s.curvature / s.fy
    U = g * s.d / 2
    for derived, stated in (
        (s.simple_span(), q * x * (L**3 - 2 * L * x**2 + x**3) / (24 * EI)),
        (s.propped_cantilever()[0], q * x * (L**3 - 3 * L * x**2 + 2 * x**3) / (48 * EI)),
        (s.shear_beam(), s.P * L**3 / (48 * EI) + s.P * L / (4 * s.GA)),
        (s.beam_column(), q / (s.N * a**2) * (sp.cos(a * (x - L / 2)) / sp.cos(a * L / 2) - 1) - s.SIMPLE_MOMENT / s.N),
        (s.newmark()[0], s.simple_span() * EI / rigid + s.EA * s.lever * force / (s.k * rigid)),
        (s.newmark()[1], force),
        (s.creep(), 1 + s.phi * (1 - sp.exp(-s.t / s.tau))),
        (s.relaxation(), (1 + s.phi * sp.exp(-(1 + s.phi) * s.t / s.tau)) / (1 + s.phi)),
        (s.late_restraint(), s.phi / (1 + s.phi) * sp.exp(-s.t_joined / s.tau) * relaxed),
        (s.cracked_inertia(), s.b * c**3 / 3 + s.n * s.As * (s.d - c) ** 2),
        (s.stiffened_span(), s.P * L**3 / 48 * (1 / EI + (1 - 3 * m**2 + 2 * m**3) * (1 / s.EI_cracked - 1 / EI))),
        (s.smooth_yield_moment(), s.b * s.fy / g**2 * (U * sp.sqrt(1 + U**2) - sp.asinh(U))),
    ):
        assert value(derived, **numbers) == approx(value(stated, **numbers), rel=1e-12), stated


def test_newmark_s_solution_meets_its_equations():
    s = solutions
    line, force, slip = s.newmark()
    bending = -line.diff(x, 2)
    numbers = {"L": 5, "q": 2, "EA": 3, "EI_apart": 7, "lever": 1.5, "k": 4, "x": 1.3}
    for zero in (
        s.EI_apart * bending + force * s.lever - s.SIMPLE_MOMENT,  # equilibrium
        slip.diff(x) - (bending * s.lever - force / s.EA),  # compatibility at the joint
        line.subs(x, 0),
        force.subs(x, L),
    ):
        assert value(zero + 1, **numbers) == approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("computed", "verdict"),
    [(1.05, "ok"), (0.85, "known miss"), (0.8, "known miss"), (0.78, "miss"), (1.15, "miss"), (math.nan, "miss")],
)
def test_a_known_miss_may_not_grow(computed, verdict):
    assert Finding("", "", "", 1.0, computed, (0.9, 1.1), KnownMiss(0.8, "why")).verdict == verdict


def test_the_command_exits_1_on_a_miss(monkeypatch):
    arguments = ["verify", "--only", "concrete-beams"]
    done = CliRunner().invoke(app, [*arguments, "--json"])
    assert done.exit_code == 0 and json.loads(done.stdout)["passed"]
    monkeypatch.setattr(tested, "CONCRETE_BAND", (0.999, 1.001))
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 1 and "MISS" in done.stdout


def test_a_member_that_is_not_carried_is_a_miss(monkeypatch):
    def overloaded():
        beam = {"beam": ({"law": "steel", "fy": 235}, closed_forms.rectangle(10, 10))}
        yield closed_forms.at_middle(closed_forms.analysed([1000], beam, [{"uniform": 100}]))

    monkeypatch.setattr(closed_forms, "CASES", [overloaded])
    [group] = run_suite(["closed forms"])
    assert not group.passed and "no result" in group.findings[0].quantity


def test_the_peak_load_benchmark_adds_the_load_to_the_self_weight():
    """An invented beam, against the stress block of EN 1992-1-1, from which a ductile section differs little."""
    model_of = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks/peak_loads.py"))["model_of"]
    beam = {"span": 5000, "section": {"b": 300, "h": 400}, "concrete": {"fcm": 40}}
    beam["bars"] = [{"material": "steel", "depth": 350, "area": 600, "E": 200000, "fy": 500}]
    moment = 300e3 * (350 - 300e3 / (2 * 300 * 40)) - 25e-6 * 300 * 400 * 5000**2 / 8
    beam |= {"loading": {"distance_from_support": 2000}, "peak_load": 2 * moment / 2000}
    assert compare(fibrebeam.run(model_of(beam)))[0].peak_ratio == approx(1, rel=0.01)
