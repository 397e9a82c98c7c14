"""What a law declares beside its values: one record for each kind of law.

A law declares plain attributes, as docs/new-law.md lists them. They are read once, here, as the law is built; the rest
of the package reads these records and never probes a law. Strain and slip limits are magnitudes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fibrebeam.common.arrays import Array

# The attributes that must be positive, where a law has them.
LIMITS = ("strain_limit", "compression_limit", "yield_strain", "slip_limit", "initial_slope")
# A law that is a function has no attributes of its own, and may give these as parameters.
AS_PARAMETERS = (*LIMITS, "density", "expansion", "poisson")


class LawFlags(NamedTuple):
    """What is known of a law before it is built.

    Attributes
    ----------
    linear : bool
        Stress is proportional to strain, so there is no strength. As a tension law: it never cracks.
    none : bool
        There is no creep, no shrinkage, or no tension.
    softens : bool
        A tension law that works on each fibre, through `fibre_stress`.
    uses_zeta : bool
        A tension law that mixes an uncracked section with one at a crack.
    stress_block : bool
        A compression law that holds only at the resistance.
    per_area : bool
        A connector law that gives a stress on the joint's area, and not the force of one connector.
    steel, concrete, frp : bool
        It is the built-in material law of that name.
    table, formula : bool
        It is the built-in law of its kind that is typed as points, or as an expression.
    """

    linear: bool
    none: bool
    softens: bool
    uses_zeta: bool
    stress_block: bool
    per_area: bool
    steel: bool
    concrete: bool
    frp: bool
    table: bool
    formula: bool

    @classmethod
    def of(cls, kind: str, name: str, maker: object) -> LawFlags:
        """The flags of the class or function `maker`, which is registered under a kind and a name."""
        declares_linear = bool(getattr(maker, "linear", False))
        linear = name == "linear" if kind in ("compression", "tension") else declares_linear
        none = name == "none"
        softens = hasattr(maker, "fibre_stress")
        return cls(
            linear=linear,
            none=none,
            softens=softens,
            uses_zeta=kind == "tension" and not (linear or none or softens),
            stress_block=name == "stress-block",
            per_area=bool(getattr(maker, "per_area", False)),
            steel=kind == "material" and name == "steel",
            concrete=kind == "material" and name == "concrete",
            frp=kind == "material" and name == "frp",
            table=name == "table",
            formula=name == "formula",
        )


class MaterialTraits(NamedTuple):
    """Of a stress-strain law for steel, FRP or a user's material.

    Attributes
    ----------
    strain_limit, compression_limit : float or None
        The strain at which it breaks, and the same in compression where that differs.
    debonding_strain : float or None
        That which was typed for an FRP.
    yield_strain : float or None
        Where yielding is reported.
    relaxed : callable or None
        ``relaxed(stress, lost, days)``: the stress in MPa that a tendon has lost after so many more days.
    density, expansion, poisson : float or None
        Defaults for these keys, in kg/m3, 1/K and 1.
    strength, ft : float or None
        A steel's yield and tensile strengths in MPa, as the curve uses them: with the factor that `values` asks for.
    hardening : float or None
        The slope in MPa of a steel's bilinear curve after yielding.
    relaxation : int or None
        A steel's class of relaxation in EN 1992-1-1 3.3.2, or 0 for none.
    values : str or None
        Which strengths a steel has: "mean", "characteristic", "design" or "nonlinear".
    nominal : Grade or None
        A steel's values before that factor.
    behaviour : Behaviour or None
        The laws of a material that may crack, creep or shrink.
    """

    strain_limit: float | None = None
    compression_limit: float | None = None
    debonding_strain: float | None = None
    yield_strain: float | None = None
    relaxed: Callable[[Array, Array, float], Array] | None = None
    density: float | None = None
    expansion: float | None = None
    poisson: float | None = None
    strength: float | None = None
    ft: float | None = None
    hardening: float | None = None
    relaxation: int | None = None
    values: str | None = None
    nominal: Any = None
    behaviour: Any = None


class CompressionTraits(NamedTuple):
    """Of a law for concrete in compression.

    Attributes
    ----------
    strain_limit : float or None
        The strain at which it crushes.
    initial_slope : float or None
        The slope of unloading, in MPa.
    pivot_strain : float or None
        The limit on the mean strain of a wholly compressed section, for the design laws of EN 1992-1-1 6.1 (5).
    """

    strain_limit: float | None = None
    initial_slope: float | None = None
    pivot_strain: float | None = None


def _at_the_strength(sustained: Array) -> float:
    """Cracks form where the stress reaches the strength, however long it has acted."""
    return 1.0


class TensionTraits(NamedTuple):
    """Of a law for concrete in tension.

    Attributes
    ----------
    onset : callable
        ``onset(sustained)``: the ratio of stress to strength at which cracks form.
    hardens_under_load : bool
        If false, each part of the stress is held against the strength of the age at which it came on.
    cracks : callable or None
        ``cracks(stress, sustained)``: the spacing and the width of cracks, in mm.
    fibre_stress : callable or None
        ``fibre_stress(strain)``: stress and tangent in MPa, of a law that softens each fibre.
    """

    onset: Callable[[Array], Array | float] = _at_the_strength
    hardens_under_load: bool = True
    cracks: Callable[[Array, Array], tuple[Array, Array]] | None = None
    fibre_stress: Callable[[Array], tuple[Array, Array]] | None = None


class CreepTraits(NamedTuple):
    """Of a compliance function.

    Attributes
    ----------
    nonlinear : callable or None
        ``nonlinear(stress_ratio)``: the factor on creep under that share of the compressive strength.
    retardation_times : sequence of float or None
        In days, of a law that is a Kelvin chain.
    """

    nonlinear: Callable[[Array], Array] | None = None
    retardation_times: Sequence[float] | None = None


class ShrinkageTraits(NamedTuple):
    """Of a shrinkage law.

    Attributes
    ----------
    corners : sequence of float
        The ages in days at which the curve has a kink.
    """

    corners: Sequence[float] = ()


class JointTraits(NamedTuple):
    """Of a connector law or a bond law.

    Attributes
    ----------
    slip_limit : float or None
        The slip in mm at which it fails.
    slip_range : float or None
        The slip in mm up to which it is known.
    creep : callable or None
        ``creep(days)``: the creep coefficient of the slip after so many days under load.
    linear : bool
        Force is proportional to slip.
    """

    slip_limit: float | None = None
    slip_range: float | None = None
    creep: Callable[[float], float] | None = None
    linear: bool = False


class MemoryTraits(NamedTuple):
    """Of any law that relates a stress or force to a strain or slip `x`.

    Attributes
    ----------
    update : callable or None
        ``update(x, state)``: values, tangent (or None) and the new state, of a law with memory.
    initial_state : callable
        ``initial_state(x)``: its state before any load.
    """

    update: Callable[[Array, Any], tuple[Any, Any, Any]] | None = None
    initial_state: Callable[[Array], Any] = np.zeros_like


Traits = TypeVar(
    "Traits", MaterialTraits, CompressionTraits, TensionTraits, CreepTraits, ShrinkageTraits, JointTraits, MemoryTraits
)


def traits_of(record: type[Traits], built: object) -> Traits:
    """Fill a record from the attributes of a built law. One that is missing, or None, keeps its default."""
    return record(**declared(built, record._fields))


def declared(built: object, names: Iterable[str]) -> dict[str, Any]:
    """Those of the named attributes that a built law has, and that are not None."""
    return {name: value for name in names if (value := getattr(built, name, None)) is not None}
