"""Which members the hand methods cover."""

from __future__ import annotations

from fibrebeam.checks.hand.calculation import reasons
from fibrebeam.checks.hand.composite import COMPOSITE
from fibrebeam.checks.hand.depth_rules import RULES
from fibrebeam.checks.hand.estimates import ESTIMATES
from fibrebeam.checks.hand.hauf import SLIM_FLOOR
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.member import Member

LEFT_OUT = {
    "Mayer 1967; Heft 240 (Grasser and Thielen)": "they rest on charts that are not available",
    "ÖNORM B 4700's curvatures": "the creep factor of the cracked section is not available",
    "Krüger and Mertzsch's variable beta and two-way factors": "the sources at hand are incomplete",
    "Hauf's deformation-based width b_V, level 1": "its printed factor does not give his own results",
    "Hauf's quasi-elastic method": "it is unsafe for one span, down to 53 % of his own deflections; "
    "for two, equations are missing",
}
SLIM_FLOOR_SHARE = 0.5  # of the girder's depth, which lies within the slab of a slim floor at least; assumed


def exclusions(member: Member) -> dict[str, str]:
    """The methods that are not for this kind of member, each with the reason."""
    model = member.model
    solids = [index for index, part in enumerate(model.parts) if part.bars is None]
    concrete = [index for index in solids if member.material_of(index).is_concrete]
    steel = [index for index in solids if member.material_of(index).is_metal]
    bay_ends = {bay.end for bay in member.bays}
    against_all = reasons(
        (not concrete, "the member has no concrete"),
        (len(concrete) + len(steel) < len(solids), "a solid part is neither concrete nor steel"),
        (model.tendons or any(part.prestress for part in model.parts), "not for prestressed members"),
        (any(part.until for part in model.parts), "a part is taken away during the member's life"),
        (any(prop.until is None for prop in model.props), "a prop stays for ever; make it a support"),
        (any(member.place(hinge.at) not in bay_ends for hinge in model.hinges), "a hinge lies within a span"),
    )
    if against_all:
        return dict.fromkeys([*RULES, *ESTIMATES, *COMPOSITE, *SLIM_FLOOR], against_all[0])
    if not steel:
        return dict.fromkeys([*COMPOSITE, *SLIM_FLOOR], "for steel girders with a slab")
    excluded = dict.fromkeys([*RULES, *ESTIMATES], "for reinforced concrete, with no steel girder")
    if not _is_slim_floor(member, steel=steel, concrete=concrete):
        excluded |= dict.fromkeys(SLIM_FLOOR, "for slim floors, whose steel lies within the slab")
    return excluded


def _is_slim_floor(member: Member, *, steel: list[int], concrete: list[int]) -> bool:
    girder_top, girder_bottom = _depth_range(member, steel)
    slab_top, slab_bottom = _depth_range(member, concrete)
    overlap = min(girder_bottom, slab_bottom) - max(girder_top, slab_top)
    return not exceeds(SLIM_FLOOR_SHARE * (girder_bottom - girder_top), overlap)


def _depth_range(member: Member, parts: list[int]) -> tuple[float, float]:
    """The least and the greatest depth that these parts reach anywhere along the member."""
    boxes = [
        shape.bounds for segment in member.segments for part, shape in segment.section.gross.items() if part in parts
    ]
    return min(box[1] for box in boxes), max(box[3] for box in boxes)


def ignored_effects(member: Member) -> list[str]:
    """What the full analysis has and no hand method sees."""
    model = member.model
    overhangs = any(bay.cantilever for bay in member.bays)
    springs = any(support.spring or support.rotational_spring for _, support in member.supports)
    settlements = any(load.settlement for load in model.loads)
    return reasons(
        (any(load.temperature for load in model.loads), "leaves out temperature"),
        (any(load.axial for load in model.loads), "leaves out axial force"),
        (model.analysis.second_order, "first order only"),
        (model.analysis.shear_deformation, "leaves out shear deformation"),
        (overhangs and (springs or settlements), "leaves out moving supports"),
    )
