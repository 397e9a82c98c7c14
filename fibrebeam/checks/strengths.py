"""The model with the design values of its materials, and the strengths that the codes' formulas need."""

from __future__ import annotations

import math
from dataclasses import dataclass

from fibrebeam.checks.actions import Actions, Table
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.material import Material
from fibrebeam.materials.steel_grades import Grade
from fibrebeam.model.criteria import Criteria
from fibrebeam.model.member import Member
from fibrebeam.model.schema import Model
from fibrebeam.standards import din1045_1, en1992_2004


@dataclass(frozen=True)
class Concrete:
    """At some age; nothing is gained after 28 days."""

    fck: float
    fctm: float
    fcd: float
    gamma: float
    Ecm: float
    crushing_strain: float
    eta_1: float  # below 1 for lightweight concrete
    brittle: bool  # high-strength or lightweight


def steel_grade(material: Material) -> Grade | None:
    """Characteristic values, if the law is that of a steel."""
    grade = material.curve and material.curve.attribute("nominal")
    return grade if isinstance(grade, Grade) else None


def has_strength(material: Material) -> bool:
    return material.is_concrete or steel_grade(material) is not None


def _only(entry: Table, *keys: str) -> Table:
    return {key: entry[key] for key in keys if key in entry}


def _design_entry(material: Material, criteria: Criteria, structural: bool) -> Table:
    entry, design = material.to_dict(), {"values": "design", "code": criteria.code}
    if material.is_concrete:
        kept = _only(entry, "law", "class", "fcm", "cement", "dry_density", "ageing")
        kept |= {"alpha_cc": criteria.alpha_cc} if criteria.alpha_cc else {}
        kept |= {"compression": "stress-block"} if criteria.code == "SIA" else {}
        return kept | design | {"gamma": criteria.gamma_c, "creep": "none", "shrinkage": "none"}
    if (grade := steel_grade(material)) is None:
        return entry
    kept = _only(entry, "class", "E", "strain_limit")
    return {"law": "steel", "fy": grade.fy} | kept | design | {"gamma": 1.0 if structural else criteria.gamma_s}


def _most_prestress(actions: Actions, material: str) -> float:
    """A jack may pass the design strength, which the design law cannot. The losses are then counted from this."""
    grade = steel_grade(actions.member.materials[material])
    return math.inf if grade is None else 0.999 * grade.fy / actions.criteria.gamma_s


def design_model(actions: Actions) -> Model:
    """For the resistance of sections: design values, no slip, and the code's width where Hauf's is used in service."""
    model = actions.model
    of_bars = {part.material for part in model.parts if part.bars} | {tendon.material for tendon in model.tendons}
    materials = {
        name: _design_entry(material, actions.criteria, name not in of_bars)
        for name, material in actions.member.materials.items()
        if not material.is_joint
    }
    parts, tendons = [part.to_dict() for part in model.parts], [tendon.to_dict() for tendon in model.tendons]
    for part in parts:
        if part.get("effective_width") == "Hauf":
            part["effective_width"] = "EC4"
        if "prestress" in part:
            part["prestress"] = min(part["prestress"], _most_prestress(actions, part["material"]))
    for tendon in tendons:
        tendon["force"] = min(tendon["force"], tendon["area"] * _most_prestress(actions, tendon["material"]))
    changes = {"materials": materials, "parts": parts, "tendons": tendons, "axis": actions.member.axis}
    return model.replace(**changes, joints=(), measured=())


def concrete_of(design: Member, criteria: Criteria, part: int, day: float) -> Concrete:
    """Of a concrete part of the design model on a day."""
    behaviour = design.material_of(part).behaviour
    assert behaviour is not None and behaviour.properties is not None
    mature, climate = behaviour.properties, Exposure(temperature=design.model.environment.temperature)
    young = mature.at(min(max(float(climate.maturity(day - design.cast(part))), 0.1), 28))
    light = mature.dry_density
    return Concrete(
        fck=mature.fck * young.fc / mature.fc,
        fctm=mature.fctm * young.fct / mature.fct,
        fcd=young.fc,
        gamma=criteria.gamma_c * (din1045_1.brittleness_factor(fck=mature.fck) if criteria.code == "DIN" else 1),
        Ecm=young.E,
        crushing_strain=mature.parabola[1],
        eta_1=1.0 if light is None else min(en1992_2004.eta_1(dry_density=light), 1 - 1e-9),
        brittle=mature.fck > 50 or light is not None,
    )
