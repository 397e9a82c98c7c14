"""The values of each material that the analysis used, whether typed, taken from a class, or left to a default."""

from __future__ import annotations

import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.derived_values import compression_values, slip_limit
from fibrebeam.materials.material import Material
from fibrebeam.materials.specification import LawSpec
from fibrebeam.units import GRAVITY, Kind

_CONCRETE_LAWS = ("compression", "tension", "creep", "shrinkage")
_MOST_ITEMS = 12  # of a list
_UNITS = {
    "length": "mm",
    "area": "mm²",
    "force": "N",
    "stiffness": "N/mm",
    "stress": "MPa",
    "bond stiffness": "MPa/mm",
    "time": "days",
    "percentage": "%",
    "density": "kg/m³",
    "temperature": "°C",
}


@dataclass(frozen=True)
class Value:
    """A named value as text with its unit, and whether the user typed it."""

    name: str
    text: str
    typed: bool


@dataclass(frozen=True)
class LawValues:
    """A row of the table of materials. `role` is "material", or what the law does within a concrete."""

    role: str
    law: Value
    source: str
    values: list[Value]


def value_text(value: Any, unit: str = "") -> str:
    """Any value of a model much as it would be typed. A number gets five digits and the unit; a long list is cut."""
    if isinstance(value, LawSpec):
        value = value.to_dict()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {value_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        items = [value_text(item) for item in value[:_MOST_ITEMS]]
        if len(value) > _MOST_ITEMS:
            items.append("…")
        return f"[{', '.join(items)}]"
    if isinstance(value, int | float):
        digits = f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.5g}"
        return f"{digits} {unit}".strip()
    return str(value)


def _unit(annotation: Any) -> str:
    """The unit of the first kind of quantity within a parameter's annotation."""
    if isinstance(annotation, Kind):
        return _UNITS.get(annotation.name, "")
    units = (_unit(argument) for argument in typing.get_args(annotation))
    return next((unit for unit in units if unit), "")


def _parameter_texts(role: str, spec: LawSpec) -> dict[str, str]:
    """The law's parameters with their defaults. The laws within a concrete are left to their own rows."""
    texts = {}
    for name, parameter in spec.law.parameters.items():
        value = spec.values.get(name, parameter.default)
        has_a_row = role == "material" and name in _CONCRETE_LAWS
        if value is not None and not has_a_row:
            texts[name] = value_text(value, _unit(parameter.annotation))
    if spec.final is not None:
        texts["final"] = value_text(spec.final)
    return texts


def _law_values(role: str, spec: LawSpec, derived: dict[str, str], *, law_typed: bool) -> LawValues:
    """`derived` holds what follows from the law's parameters, and replaces any of the same name."""
    parameters = _parameter_texts(role, spec)
    values = []
    for name, text in (parameters | derived).items():
        used_as_typed = name in spec.values and text == parameters.get(name)
        values.append(Value(name=name, text=text, typed=used_as_typed or name == "final"))
    law = Value(name="law", text=spec.law.name, typed=law_typed)
    return LawValues(role=role, law=law, source=spec.law.source, values=values)


def _concrete_texts(behaviour: Behaviour) -> dict[str, str]:
    concrete = behaviour.properties
    if concrete is None:
        return {}
    return {
        "code": concrete.code,
        "fck": value_text(concrete.fck, "MPa"),
        "fcm": value_text(concrete.fcm, "MPa"),
        "fc": value_text(concrete.fc, "MPa"),
        "fct": value_text(concrete.fct, "MPa"),
        "E": value_text(concrete.E, "MPa"),
        "size effect on fct": value_text(behaviour.size_effect),
    }


def _compression_texts(behaviour: Behaviour) -> dict[str, str]:
    if behaviour.properties is None:
        return {}
    compression = compression_values(behaviour)
    texts = {"initial slope": value_text(compression.initial_slope, "MPa")}
    if compression.strain_limit:
        texts["strain limit"] = value_text(1e3 * abs(compression.strain_limit), "‰")
    return texts


def _curve_texts(material: Material) -> dict[str, str]:
    """The modulus, and those other values of a stress-strain law that are not zero."""
    assert material.curve is not None
    traits = material.curve.traits
    values = [("strain_limit", traits.strain_limit, "")]
    if material.spec.law.flags.steel:
        values = [
            ("fy", traits.strength, "MPa"),
            ("hardening modulus", traits.hardening, "MPa"),
            *values,
            ("relaxation", traits.relaxation, ""),
        ]
    texts = {name: value_text(value, unit) for name, value, unit in values if isinstance(value, int | float) and value}
    return {"E": value_text(material.E, "MPa"), **texts}


def _joint_texts(material: Material) -> dict[str, str]:
    """What a joint's law works out by itself. One that needs its concrete differs from joint to joint."""
    if material.spec.law.needs:
        return {}
    limit = slip_limit(material)
    return {"slip_limit": value_text(limit, "mm") if limit else "none"}


def _physical_values(material: Material) -> list[Value]:
    """Unit weight, thermal expansion and Poisson's ratio."""
    texts = {
        "density": f"{material.density * GRAVITY / 1e3:.4g} kN/m³" if material.density else "none",
        "expansion": f"{1e6 * material.expansion:.3g}·10⁻⁶/K" if material.expansion else "none",
        "poisson": value_text(material.poisson),
    }
    return [Value(name=name, text=text, typed=name in material.typed) for name, text in texts.items()]


def material_laws(material: Material) -> Iterator[LawValues]:
    """The material's row, and then one for each of its four laws if it can crack, creep or shrink."""
    spec = material.spec
    behaviour = material.behaviour
    if material.is_joint:
        yield _law_values("material", spec, _joint_texts(material), law_typed=True)
        return

    derived = _curve_texts(material) if behaviour is None else _concrete_texts(behaviour)
    row = _law_values("material", spec, derived, law_typed=True)
    row.values.extend(_physical_values(material))
    yield row
    if behaviour is not None:
        for kind in _CONCRETE_LAWS:
            derived = _compression_texts(behaviour) if kind == "compression" else {}
            yield _law_values(kind, getattr(behaviour, kind), derived, law_typed=kind in spec.values)
