"""An entry of a model's [materials], read and checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fibrebeam.common.errors import ModelError, Problem, suggest
from fibrebeam.common.reading import squeezed
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.curves import USUAL_CRUSHING_STRAIN, Curve, require_finite
from fibrebeam.materials.kinds import JOINT_KINDS
from fibrebeam.materials.registry import find, read_law_spec, registered, unknown_law
from fibrebeam.materials.specification import Law, LawSpec
from fibrebeam.materials.time_effects import STANDARD_AGE, Compliance, Shrinkage
from fibrebeam.materials.traits import CompressionTraits, MaterialTraits
from fibrebeam.units import NOT_NEGATIVE, Density, Expansion, Number

DEFAULT_EXPANSION = 1e-5  # per kelvin, of a material that states none

METAL_MODULUS = 100000  # MPa: a material this stiff is taken for a metal
# Poisson's ratio where a law gives none (assumed): that of steel from half of METAL_MODULUS up, else that of concrete.
_POISSON_STIFF = 0.3
_POISSON_SOFT = 0.2


@dataclass
class _CommonKeys:
    """The keys that every material takes, whatever its law."""

    density: Annotated[Density, NOT_NEGATIVE] | None = None
    expansion: Expansion | None = None
    poisson: Annotated[Number, Field(ge=0, le=0.5)] | None = None


_COMMON = Law(kind="material", name="any", maker=_CommonKeys)


@dataclass(frozen=True)
class Material:
    """A material has a `behaviour` if it can crack, creep or shrink, else a `curve`; that of a joint has neither.

    Attributes
    ----------
    spec : LawSpec
        Its law and typed parameters.
    typed : mapping
        `density`, `expansion` and `poisson`, where they were typed.
    curve : Curve or None
        Its stress-strain law.
    behaviour : Behaviour or None
        Its laws of compression, tension, creep and shrinkage.
    E : float
        The initial modulus in MPa; of concrete, at 28 days.
    density, expansion : float or None
        In kg/m3 and 1/K.
    poisson : float
        Poisson's ratio.
    """

    spec: LawSpec
    typed: Mapping[str, float]
    curve: Curve | None = None
    behaviour: Behaviour | None = None
    E: float = 0.0
    density: float | None = None
    expansion: float | None = None
    poisson: float = _POISSON_STIFF

    @property
    def is_joint(self) -> bool:
        """Whether it is a connector law or a bond law."""
        return self.spec.law.kind in JOINT_KINDS

    @property
    def is_concrete(self) -> bool:
        """Whether it has the properties of a concrete, which an elastic material that creeps has not."""
        return self.behaviour is not None and self.behaviour.properties is not None

    @property
    def is_metal(self) -> bool:
        """Whether it is at least as stiff as `METAL_MODULUS`, and no concrete."""
        return not self.is_concrete and not exceeds(METAL_MODULUS, self.E)

    @property
    def is_linear(self) -> bool:
        """Whether stress is proportional to strain, so that the material has no strength."""
        if self.behaviour is None:
            return self.spec.law.flags.linear
        return self.behaviour.compression.law.flags.linear and self.behaviour.tension.law.flags.linear

    def to_dict(self) -> dict[str, Any]:
        """The entry as it would be typed, in bare units."""
        entry = self.spec.to_dict()
        if self.behaviour is not None:
            entry |= {kind: spec.to_dict() for kind, spec in self.behaviour.laws.items() if kind in entry}
        return {"law": self.spec.law.kind, **entry, **self.typed}


def read_material(entry: Mapping[str, Any]) -> Material:
    """The material that a table of [materials] describes. Raises ModelError, with places relative to the entry."""
    values = dict(entry)
    name = values.pop("law", None)
    common_keys = {key: values.pop(key) for key in _COMMON.parameters if key in values}
    problems: list[Problem] = []
    try:
        common = _COMMON.read(common_keys).values
    except ModelError as error:
        problems = error.problems
        common = {}
    try:
        with np.errstate(all="ignore"):
            material = _build(_read_law(name, values, common), common)
    except ModelError as error:
        raise ModelError(problems + error.problems) from None
    if problems:
        raise ModelError(problems)
    return material


def _read_law(name: object, values: dict[str, Any], common: Mapping[str, float]) -> LawSpec:
    """The law that the key `law` names, or for "connector" and "bond" the one that the other keys name."""
    if isinstance(name, str) and squeezed(name) in JOINT_KINDS:
        return read_law_spec(squeezed(name), values)
    try:
        law = find(name, "material", *JOINT_KINDS)
    except ModelError:
        known = [*(entry.name for entry in registered("material")), *JOINT_KINDS]
        if name is None:
            raise ModelError.at(("law",), f"this key is missing; {suggest(name, known)}") from None
        raise ModelError(unknown_law(name, "law", known).inside("law")) from None
    also_parameters = {key: value for key, value in common.items() if key in law.parameters}
    return law.read(values | also_parameters, also=tuple(_COMMON.parameters))


def _build(spec: LawSpec, common: Mapping[str, float]) -> Material:
    """Build the law, and take from it what was not typed of the common keys."""
    if spec.law.kind in JOINT_KINDS:
        if not spec.law.needs:
            spec.build()  # refuses bad parameters here, where their place is known
        return Material(spec=spec, typed=common)

    curve: Curve[MaterialTraits] = Curve(spec)
    traits = curve.traits
    behaviour = traits.behaviour if isinstance(traits.behaviour, Behaviour) else None
    if behaviour is None:
        E = curve.initial_stiffness()
    else:
        _try_laws(behaviour)
        E = behaviour.E
    poisson = traits.poisson
    if poisson is None:
        poisson = _POISSON_SOFT if exceeds(METAL_MODULUS / 2, E) else _POISSON_STIFF
    return Material(
        spec=spec,
        typed=common,
        curve=curve if behaviour is None else None,
        behaviour=behaviour,
        E=E,
        density=common.get("density", traits.density),
        expansion=common.get("expansion", traits.expansion),
        poisson=common.get("poisson", poisson),
    )


def _try_laws(behaviour: Behaviour) -> None:
    """Build each law once, so that bad parameters are refused with their place."""
    exposure = Exposure()
    trials = {
        "compression": lambda: _try_compression(behaviour),
        "creep": lambda: Compliance(behaviour, exposure, STANDARD_AGE),
        "shrinkage": lambda: Shrinkage(behaviour, [(0.0, exposure)]),
    }
    for kind, trial in trials.items():
        try:
            trial()
        except ModelError as error:
            raise ModelError(error.inside(kind)) from None


def _try_compression(behaviour: Behaviour) -> None:
    """Build the compression law, and check its shape if a user wrote it."""
    curve = Curve(behaviour.compression, concrete=behaviour.properties, modulus=behaviour.E)
    curve.initial_stiffness()
    if not curve.law.is_built_in or curve.law.flags.formula:
        _check_envelope(curve)


def _check_envelope(curve: Curve[CompressionTraits]) -> None:
    """Refuse a compression law that the fibres, which unload along its initial slope, could not follow."""
    if curve.has_memory:
        raise ModelError(
            f"{curve.law.title} has `update`, but the fibres keep the memory themselves; return the curve for first "
            "loading from `__call__`"
        )
    initial_slope = curve.traits.initial_slope or curve.initial_stiffness()
    last_strain = min(curve.traits.strain_limit or USUAL_CRUSHING_STRAIN, 0.2)  # no limit is typed above 20 %
    strain = np.linspace(0, -last_strain, 101)
    stress = curve.update(strain)[0]
    require_finite(curve.law, stress, strain)

    rounding = 1e-6 * -stress.min()
    if stress.max() > rounding:
        raise ModelError(
            f"{curve.law.title} gives tension at strain = {strain[first_greatest(stress)]:.3g}; compressive stress is "
            "negative, up to the law's `strain_limit`"
        )
    steepest = (np.diff(stress) / np.diff(strain)).max()
    tolerated_slope = 1.01 * initial_slope  # tuned
    if steepest > tolerated_slope:
        raise ModelError(
            f"{curve.law.title} gets steeper than its initial slope, along which the fibres load and unload; give "
            f"it an `initial_slope` of at least {steepest:.0f} MPa"
        )
