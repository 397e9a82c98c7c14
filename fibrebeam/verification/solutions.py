"""Closed forms, derived with sympy from their differential equations. Nothing here uses the analysis.

Each function gives the equation that it starts from and the formula that comes out, so that it can be checked by hand
or against a textbook. The derivation is the source wherever no other is named.

Signs are the model's: deflection w and load are positive downward, M = -EI w'' is positive in sagging, and x runs from
the left bearing. The formulas hold in any consistent units.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import sympy as sp

x, t = sp.symbols("x t", real=True)  # place, and time since loading
L, EI, GA = sp.symbols("L EI GA", positive=True)  # span, bending stiffness and shear stiffness
q, P, N = sp.symbols("q P N", positive=True)  # uniform load, central load and axial compression
EA, EI_apart, lever, k = sp.symbols("EA EI_apart lever k", positive=True)  # see `newmark`
phi, tau = sp.symbols("phi tau", positive=True)  # a Kelvin unit's final creep coefficient and retardation time
t_joined = sp.Symbol("t_joined", positive=True)  # the time at which a restraint is added
Mp, M_cr, EI_cracked = sp.symbols("Mp M_cr EI_cracked", positive=True)  # plastic and cracking moment; stiffness
b, d, As, n = sp.symbols("b d As n", positive=True)  # width, depth and area of the bars, and Es / Ec
fc, fy, E, curvature = sp.symbols("fc fy E curvature", positive=True)

SIMPLE_MOMENT = q * x * (L - x) / 2  # M0, of a simple span under a uniform load
DIGITS = 30  # of the numbers that replace the symbols, so that differences of large terms lose nothing


def value(expression: sp.Expr, **numbers: float) -> float:
    """An expression with numbers for its symbols, by name. Numbers that it does not need are ignored."""
    replacements = {symbol: sp.Float(numbers[symbol.name], DIGITS) for symbol in expression.free_symbols}
    return float(expression.xreplace(replacements).evalf())


def _deflection_line(bending: sp.Expr) -> sp.Expr:
    """w(x) with w'' = -bending, the curvature, and w(0) = w(L) = 0."""
    line = -sp.integrate(sp.expand(bending), x, x)
    line -= line.subs(x, 0)
    return line - line.subs(x, L) * x / L


@cache
def simple_span() -> sp.Expr:
    """The deflection of a simple span under a uniform load, from Euler and Bernoulli's EI w'' = -M0.

    w = q x (L^3 - 2 L x^2 + x^3) / (24 EI), which is 5 q L^4 / (384 EI) at midspan.
    """
    return _deflection_line(SIMPLE_MOMENT / EI)


@cache
def propped_cantilever() -> tuple[sp.Expr, sp.Expr]:
    """The deflection, and the moment in the clamp at x = L, under a uniform load. It is also half of two equal spans.

    By the force method: the clamp's moment is the one that makes w'(L) = 0.

    w = q x (L^3 - 3 L x^2 + 2 x^3) / (48 EI), and M = -q L^2 / 8.
    """
    redundant = sp.Dummy()
    line = _deflection_line((SIMPLE_MOMENT + redundant * x / L) / EI)
    [clamp_moment] = sp.solve(line.diff(x).subs(x, L), redundant)
    return line.subs(redundant, clamp_moment), clamp_moment


def shear_beam() -> sp.Expr:
    """The deflection of Timoshenko's beam at midspan under a central load.

    By virtual work: P w is the integral of M^2 / EI + V^2 / GA, where GA is taken with the shear area.

    w = P L^3 / (48 EI) + P L / (4 GA).
    """
    moment = P * x / 2
    shear = moment.diff(x)
    return 2 * sp.integrate(moment**2 / EI + shear**2 / GA, (x, 0, L / 2)) / P


def _solve_along_span(alpha: sp.Expr, forcing: sp.Expr) -> sp.Expr:
    """y(x) with y'' - alpha^2 y = forcing, a parabola that is symmetric about midspan, and y(0) = y(L) = 0."""
    particular = -forcing / alpha**2 - forcing.diff(x, 2) / alpha**4
    return particular - particular.subs(x, 0) * sp.cosh(alpha * (x - L / 2)) / sp.cosh(alpha * L / 2)


def beam_column() -> sp.Expr:
    """The deflection of a simple span under a uniform load and the compression N, from EI w'' + N w = -M0.

    w = q / (N a^2) (cos(a (x - L/2)) / cos(a L/2) - 1) - M0 / N, with a^2 = N / EI.
    """
    return _solve_along_span(sp.I * sp.sqrt(N / EI), -SIMPLE_MOMENT / EI)


@cache
def newmark() -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The deflection, the girder's tension F and the slip s of a slab on a girder, under a uniform load.

    Newmark, Siess and Viest 1951. The joint is linear, with the stiffness k per length. EA is the axial stiffness of
    the two parts in series, EI_apart the sum of their bending stiffnesses, and `lever` the distance of their
    centroids. Equilibrium is M0 = -EI_apart w'' + F lever and F' = -k s; compatibility is s' = -w'' lever - F / EA.
    With EI_rigid = EI_apart + EA lever^2 and alpha^2 = k (1 / EA + lever^2 / EI_apart), these give::

        F'' - alpha^2 F = -k lever M0 / EI_apart
        F = EA lever / EI_rigid (M0 - q / alpha^2 (1 - cosh(alpha (x - L/2)) / cosh(alpha L/2)))
        w = w_rigid + EA lever F / (k EI_rigid)
        s = -F' / k

    where w_rigid is the deflection of `simple_span` with EI_rigid.
    """
    alpha = sp.Dummy(positive=True)
    force = _solve_along_span(alpha, -k * lever / EI_apart * SIMPLE_MOMENT)
    slip = -force.diff(x) / k
    # The curvature is (M0 - F lever) / EI_apart = M0 / EI_rigid + constant F'', which integrates at sight.
    EI_rigid = EI_apart + EA * lever**2
    line = _deflection_line(SIMPLE_MOMENT / EI_rigid) + lever * EA / (k * EI_rigid) * force
    with_alpha = {alpha: sp.sqrt(k * (1 / EA + lever**2 / EI_apart))}
    return line.subs(with_alpha), force.subs(with_alpha), slip.subs(with_alpha)


def _solve_in_time(rate: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """y(t) with y' = rate(y), which is linear, and y(0) = 0."""
    y = sp.Function("y")
    return sp.dsolve(y(t).diff(t) - rate(y(t)), y(t), hint="1st_linear", ics={y(0): sp.S.Zero}).rhs


@cache
def creep() -> sp.Expr:
    """Strain over initial strain, for a spring and a Kelvin unit in series under a constant stress.

    The unit's strain c obeys tau c' + c = phi stress / E.

    J = 1 + phi (1 - exp(-t / tau)).
    """
    return 1 + _solve_in_time(lambda creep_strain: (phi - creep_strain) / tau)


@cache
def relaxation() -> sp.Expr:
    """Stress over initial stress, for the material of `creep` under a constant strain, where stress = E (strain - c).

    R = (1 + phi exp(-(1 + phi) t / tau)) / (1 + phi).
    """
    return 1 - _solve_in_time(lambda creep_strain: (phi * (1 - creep_strain) - creep_strain) / tau)


def late_restraint() -> sp.Expr:
    """The force in a restraint added at `t_joined`, over that in one which was there from the start.

    By Boltzmann's superposition, each increment of creep that the restraint prevents causes a force that then relaxes:
    the share is the integral of J'(s) R(t - s) ds from t_joined to t, with J of `creep` and R of `relaxation`.

    share = phi / (1 + phi) exp(-t_joined / tau) (1 - exp(-(1 + phi) (t - t_joined) / tau)).
    """
    s = sp.Dummy(real=True)
    return sp.Integral(creep().diff(t).subs(t, s) * relaxation().subs(t, t - s), (s, t_joined, t))


def cracked_inertia() -> sp.Expr:
    """The second moment of area of a cracked rectangle with one layer of bars, in units of concrete.

    The neutral axis lies at the depth c where the first moments balance: b c^2 / 2 = n As (d - c).

    I = b c^3 / 3 + n As (d - c)^2, with c = n As / b (sqrt(1 + 2 b d / (n As)) - 1).
    """
    depth = sp.Dummy()
    axis_depth = sp.Max(*sp.solve(b * depth**2 / 2 - n * As * (d - depth), depth))
    return b * axis_depth**3 / 3 + n * As * (d - axis_depth) ** 2


def stiffened_span() -> sp.Expr:
    """The deflection at midspan under a central load that cracks the span, with tension stiffening.

    By virtual work on the curvature M / EI + zeta M (1 / EI_cracked - 1 / EI) of EN 1992-1-1 (7.18), with
    zeta = 1 - (M_cr / M)^2 of (7.19) where M exceeds M_cr, and 0 elsewhere.

    w = P L^3 / 48 (1 / EI + (1 - 3 m^2 + 2 m^3) (1 / EI_cracked - 1 / EI)), with m = M_cr / (P L / 4).
    """
    moment = P * x / 2
    cracked_from = 2 * M_cr / P
    zeta = 1 - (M_cr / moment) ** 2
    added_curvature = zeta * moment * (1 / EI_cracked - 1 / EI)
    # The moment of a unit load is x / 2, and the two halves of the span are alike.
    uncracked = sp.integrate(moment / EI * x, (x, 0, L / 2))
    added = sp.integrate(sp.expand(added_curvature * x), (x, cracked_from, L / 2))
    return uncracked + added


def collapse_load() -> sp.Expr:
    """The uniform load under which a propped cantilever, or each of two equal spans, becomes a mechanism.

    By the upper bound theorem: the least load over all places of the span's hinge, which is (sqrt(2) - 1) L from the
    prop.

    q = (6 + 4 sqrt(2)) Mp / L^2 = 11.66 Mp / L^2.
    """
    share = sp.Dummy(positive=True)  # of L, from the prop to the hinge
    hinge_work = Mp * (1 / share + 2 / (1 - share)) / L  # for a deflection of 1 at that hinge
    swept_area = L / 2
    load = hinge_work / swept_area
    [critical_share] = [root for root in sp.solve(load.diff(share), share) if root < 1]
    return load.subs(share, critical_share)


def bending_resistance() -> sp.Expr:
    """The moment at which a rectangle crushes, after its one layer of bars has yielded.

    The concrete follows the parabola-rectangle of EN 1992-1-1 (3.17) and (3.18), with 2 and 3.5 per mille. Its mean
    stress is 17/21 fc, and its force acts 99/238 of the way down to the neutral axis.

    M = As fy (d - 99/238 c), with c = As fy / (17/21 fc b).
    """
    share = sp.Dummy()  # of the way from the neutral axis to the edge
    knee = sp.Rational(20, 35)  # the share at which the parabola ends
    parabola = 1 - (1 - share / knee) ** 2

    def stress_integral(weight: sp.Expr) -> sp.Expr:
        """Of the stress over fc, times a weight, over the compression zone."""
        return sp.integrate(sp.expand(parabola * weight), (share, 0, knee)) + sp.integrate(weight, (share, knee, 1))

    fullness = stress_integral(sp.S.One)
    axis_depth = As * fy / (fullness * fc * b)
    force_depth = axis_depth * stress_integral(1 - share) / fullness
    return As * fy * (d - force_depth)


@cache
def smooth_yield_moment() -> sp.Expr:
    """The moment of a rectangle b by d at a curvature, for stress = fy u / sqrt(1 + u^2) with u = E strain / fy.

    It is the integral of stress times lever over plane sections.

    M = b fy / g^2 (U sqrt(1 + U^2) - asinh(U)), with the gradient g = E curvature / fy of u, and U = g d / 2.
    """
    u = sp.Dummy(positive=True)
    gradient = E * curvature / fy
    antiderivative = sp.integrate(u**2 / sp.sqrt(1 + u**2), u)
    return 2 * b * fy / gradient**2 * antiderivative.subs(u, gradient * d / 2)
