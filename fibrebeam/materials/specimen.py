"""A law on its own, built in standard surroundings, so that it can be plotted and checked without a member."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.context import Bar, Exposure, Tie
from fibrebeam.materials.curves import USUAL_CRUSHING_STRAIN, Curve, evaluate
from fibrebeam.materials.kinds import BEHAVIOUR_KINDS, CURVE_KINDS, JOINT_KINDS, KINDS
from fibrebeam.materials.material import read_material
from fibrebeam.materials.registry import read_law_spec
from fibrebeam.materials.specification import LawSpec, attribute_errors_to
from fibrebeam.materials.time_effects import Compliance, Shrinkage
from fibrebeam.materials.traits import TensionTraits, traits_of

SURROUNDINGS = "C30/37 at 28 days, 50 % humidity, 20 °C, notional size 200 mm, ribbed 16 mm bars, effective ratio 2 %"
_CONCRETE = {"law": "concrete", "class": "C30/37"}
_BAR = Bar(diameter=16.0)
_TIE_SHAPE = (2, 1)  # both faces of one station

# Where a law is looked at, unless it has limits of its own.
_LOADING_AGES = (7.0, 28.0, 365.0)
_DAYS = np.concatenate([[0], np.geomspace(0.01, 36525, 240)])  # up to a century
_FIRST_SLIP = 1e-4  # mm; a power law has no finite slope at zero
_LAST_SLIP = {"connector": 10.0, "bond": 5.0}  # mm
_LAST_STRAIN = 0.01
_LAST_SOFTENING_STRAIN = 0.002
_LAST_RATIO = 5  # of stress to tensile strength
_POINTS = 401


@dataclass(frozen=True)
class Sample:
    """A law's arguments along one line, and a name for that line."""

    label: str
    arguments: tuple[Array, ...]


class Specimen:
    """A law with its parameters, built for the concrete of a `behaviour` in `SURROUNDINGS`.

    Attributes
    ----------
    law : Law
        The registered law.
    built : object
        What `LawSpec.build` made of it.
    curve : Curve or None
        Of a law that relates a stress or force to a strain or slip.
    softens : bool
        Whether it is a tension law that gives the stress of a fibre, and not zeta.
    """

    def __init__(self, spec: LawSpec, behaviour: Behaviour) -> None:
        self.law = spec.law
        self.behaviour = behaviour
        context: dict[str, Any] = {
            "concrete": behaviour.properties,
            "modulus": behaviour.E,
            "exposure": Exposure(),
            "bar": _BAR,
            "tie": _standard_tie(),
        }
        self.curve: Curve | None = Curve(spec, **context) if self.law.kind in CURVE_KINDS else None
        self.built = spec.build(**context) if self.curve is None else self.curve.built
        self._tension = traits_of(TensionTraits, self.built) if self.law.kind == "tension" else TensionTraits()
        self.softens = self._tension.fibre_stress is not None

    def limits(self) -> tuple[float, float]:
        """The least and the greatest strain, or slip in mm, that the law is looked at with."""
        if self.curve is None:
            return 0.0, _LAST_SOFTENING_STRAIN
        traits = self.curve.traits
        if self.law.kind in JOINT_KINDS:
            return _FIRST_SLIP, traits.slip_limit or traits.slip_range or _LAST_SLIP[self.law.kind]
        if self.law.kind == "compression":
            return -(traits.strain_limit or USUAL_CRUSHING_STRAIN), 0.0
        in_tension = traits.strain_limit or _LAST_STRAIN
        in_compression = traits.compression_limit or in_tension
        return -_reachable(in_compression), _reachable(in_tension)

    def samples(self) -> list[Sample]:
        """The lines along which the law is plotted and checked."""
        if self.curve is not None or self.softens:
            return [Sample("first loading", (self._strains_or_slips(),))]
        if self.law.kind == "creep":
            return [Sample(f"loaded at {t0:g} days", (t0 + _DAYS, np.full_like(_DAYS, t0))) for t0 in _LOADING_AGES]
        if self.law.kind == "shrinkage":
            return [Sample("", (_DAYS,))]
        return [Sample("short-term", self._ratios(0.0)), Sample("sustained", self._ratios(1.0))]

    def _strains_or_slips(self) -> Array:
        """Rising between the limits, and closer near zero, where curves bend most."""
        least, greatest = self.limits()
        shares = np.linspace(0, 1, _POINTS) ** 2
        negative = least * shares[:0:-1] if least < 0 else np.zeros(0)
        start = max(least, 0)
        positive = start + (greatest - start) * shares if greatest > 0 else np.zeros(1)
        return np.concatenate([negative, positive])

    def _ratios(self, sustained_share: float) -> tuple[Array, Array]:
        """A tension law's arguments from the onset of cracking, as (point, face, station)."""
        sustained = np.full((_POINTS, *_TIE_SHAPE), sustained_share)
        with attribute_errors_to(self.law):
            onset = self._tension.onset(sustained)
        ratio = onset + (_LAST_RATIO - onset) * np.linspace(0, 1, _POINTS)[:, None, None]
        return ratio + np.zeros_like(sustained), sustained

    def values(self, *arguments: Array) -> Array:
        """What the law gives on first loading, before any scaling to a final value."""
        if self.curve is not None:
            x = arguments[0]
            return self.curve.update(x, self.curve.initial_state(x))[0]
        if self.softens:
            return evaluate(self.law, lambda strain: self.built.fibre_stress(strain)[0], *arguments)
        return evaluate(self.law, self.built, *arguments)

    def creep_coefficient(self, t: Array, t0: float) -> Array:
        """The creep strain since `t[0]` over the elastic strain at 28 days; a `final` value is that for `t0`."""
        compliance = Compliance(self.behaviour, Exposure(), t0)
        total = compliance(t, t0)
        return (total - total[0]) * compliance.scale * self.behaviour.E

    def shrinkage(self, ages: Array) -> Array:
        """The free strain at ages in days, scaled to any `final` value."""
        strain_at = Shrinkage(self.behaviour, [(0.0, Exposure())])
        return np.array([strain_at(age) for age in ages])

    def cycle(self) -> tuple[Array, Array]:
        """Strain and stress of a law with memory that is loaded, turned round and reloaded."""
        assert self.curve is not None
        least, greatest = self.limits()
        turns = [0, 0.5 * greatest, max(-0.1 * greatest, least), 0.8 * greatest]
        strains = np.concatenate([np.linspace(start, end, 300) for start, end in itertools.pairwise(turns)])
        state = self.curve.initial_state(strains[:1])
        stresses = []
        for strain in strains:
            stress, _, state = self.curve.update(np.array([strain]), state)
            stresses.append(stress[0])
        return strains, np.array(stresses)


def _reachable(strain_limit: float) -> float:
    """A limit of 100 % or more stands for none."""
    return strain_limit if strain_limit < 1 else _LAST_STRAIN


def _standard_tie() -> Tie:
    """The bars of `SURROUNDINGS`."""
    return Tie(
        area=np.full(_TIE_SHAPE, 1000.0),
        diameter=np.full(_TIE_SHAPE, _BAR.diameter),
        modulus=np.full(_TIE_SHAPE, 200000.0),
        cover=np.full(_TIE_SHAPE, 40.0),
        concrete_area=np.full(_TIE_SHAPE, 50000.0),
        plain=np.zeros(_TIE_SHAPE),
    )


def _standard_concrete(**laws: Any) -> Behaviour:
    """The concrete of `SURROUNDINGS`, with any of its laws replaced."""
    behaviour = read_material(_CONCRETE | laws).behaviour
    assert behaviour is not None
    return behaviour


def specimens(kind: str, name: str, parameters: Mapping[str, Any]) -> list[Specimen]:
    """The law with these parameters; for a material that cracks, creeps or shrinks, each of its laws."""
    if kind not in KINDS:
        raise ModelError(f"'{kind}' is not a kind of law; {suggest(kind, KINDS)}")
    if kind == "material":
        material = read_material({**parameters, "law": name})
        if material.behaviour is None:
            return [Specimen(material.spec, _standard_concrete())]
        return [Specimen(spec, material.behaviour) for spec in material.behaviour.laws.values()]
    spec = read_law_spec(kind, {**parameters, "model": name})
    if kind in BEHAVIOUR_KINDS:
        behaviour = _standard_concrete(**{kind: spec.to_dict()})
        return [Specimen(behaviour.laws[kind], behaviour)]
    return [Specimen(spec, _standard_concrete())]
