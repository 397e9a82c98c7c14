"""The model with the design values of its materials, and the strengths that the codes' formulas need."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fibrebeam.checks.combinations.actions import Actions, TableDict
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.material import Material
from fibrebeam.materials.steel.grades import Grade
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model
from fibrebeam.model.validation.limits import lifted_limits
from fibrebeam.standards import en1992_2004

TrialAreas = Mapping[str, float]  # in mm², by the name of a layer of bars

YOUNGEST = 0.1  # days of maturity, assumed, so that fresh concrete has some strength
MATURE = 28  # days, after which no gain of strength counts
STRONGEST_NORMAL = 50  # MPa: the fck of C50/60, above which concrete is high-strength
BELOW_YIELD = 0.999  # of the design strength: the greatest prestress that a level design law can hold


@dataclass(frozen=True)
class DesignConcrete:
    """A concrete at some age, in MPa; nothing is gained after 28 days."""

    fck: float
    fctm: float
    fcd: float
    gamma: float  # the whole partial factor
    Ecm: float
    crushing_strain: float  # a magnitude
    eta_1: float  # below 1 for lightweight concrete
    brittle: bool  # high-strength or lightweight


def steel_grade(material: Material) -> Grade | None:
    """Characteristic values, if the law is that of a steel."""
    grade = material.curve.traits.nominal if material.curve else None
    return grade if isinstance(grade, Grade) else None


def has_strength(material: Material) -> bool:
    """Whether a code gives the material a design strength."""
    return material.is_concrete or steel_grade(material) is not None


def design_model(actions: Actions) -> Model:
    """For the resistance of sections: the code's laws, no slip, and the code's width where Hauf's is for service."""
    model = actions.model
    of_bars = {part.material for part in model.parts if part.bars} | {tendon.material for tendon in model.tendons}
    materials = {
        name: _design_material(actions, material, structural=name not in of_bars)
        for name, material in actions.member.materials.items()
        if not material.is_joint
    }
    parts = [part.to_dict() for part in model.parts]
    for part in parts:
        if part.get("effective_width") == "Hauf":
            part["effective_width"] = "EC4"
        if "prestress" in part:
            part["prestress"] = min(part["prestress"], _greatest_prestress(actions, part["material"]))
    tendons = [tendon.to_dict() for tendon in model.tendons]
    for tendon in tendons:
        tendon["force"] = min(tendon["force"], tendon["area"] * _greatest_prestress(actions, tendon["material"]))
    with lifted_limits():
        return model.replace(
            materials=materials, parts=parts, tendons=tendons, axis=actions.member.axis, joints=(), measured=()
        )


def _design_material(actions: Actions, material: Material, *, structural: bool) -> TableDict:
    """The material's class with the code's design keys. One that is neither concrete nor steel stays as typed."""
    typed = material.to_dict()
    rules = actions.code.strengths
    if material.is_concrete:
        kept = _only(typed, "law", "class", "fcm", "cement", "dry_density", "ageing")
        return kept | rules.concrete_keys(actions.criteria) | {"creep": "none", "shrinkage": "none"}
    grade = steel_grade(material)
    if grade is None:
        return typed
    kept = _only(typed, "class", "E", "strain_limit")
    return {"law": "steel", "fy": grade.fy} | kept | rules.steel_keys(actions.criteria, structural=structural)


def _only(table: TableDict, *keys: str) -> TableDict:
    """Those of the keys that the table has."""
    return {key: table[key] for key in keys if key in table}


def _greatest_prestress(actions: Actions, material: str) -> float:
    """A jack may pass the design strength, which the design law cannot. The losses are then counted from this."""
    grade = steel_grade(actions.member.materials[material])
    return math.inf if grade is None else BELOW_YIELD * grade.fy / actions.criteria.gamma_s


def with_bar_areas(model: Model, areas: TrialAreas) -> Model:
    """The model with other areas for some layers of bars, which keep their depth and diameter."""
    parts = [part.to_dict() for part in model.parts]
    for part in parts:
        if part["name"] in areas:
            kept = {key: value for key, value in part["bars"].items() if key not in ("count", "spacing")}
            part["bars"] = kept | {"area": areas[part["name"]]}
    with lifted_limits():
        return model.replace(parts=parts)


def design_concrete(design: Member, actions: Actions, part: int, day: float = math.inf) -> DesignConcrete:
    """The concrete of a part of the design model, on a day or mature."""
    behaviour = design.material_of(part).behaviour
    assert behaviour is not None and behaviour.properties is not None
    mature = behaviour.properties
    climate = Exposure(temperature=design.model.environment.temperature)
    maturity = float(climate.maturity(day - design.casting_day(part)))
    young = mature.at(max(maturity, YOUNGEST) if exceeds(MATURE, maturity) else MATURE)
    eta_1 = 1.0
    if mature.dry_density is not None:  # the formulas know lightweight concrete by an eta_1 below 1
        eta_1 = min(en1992_2004.eta_1(dry_density=mature.dry_density), 1 - 1e-9)
    _, crushing_strain, _ = mature.parabola
    return DesignConcrete(
        fck=mature.fck * young.fc / mature.fc,
        fctm=mature.fctm * young.fct / mature.fct,
        fcd=young.fc,
        gamma=actions.code.strengths.concrete_gamma(actions.criteria, fck=mature.fck),
        Ecm=young.E,
        crushing_strain=crushing_strain,
        eta_1=eta_1,
        brittle=bool(exceeds(mature.fck, STRONGEST_NORMAL)) or mature.dry_density is not None,
    )
