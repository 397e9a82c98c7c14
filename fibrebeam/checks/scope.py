"""What a report assumes, and what lies outside every check."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from fibrebeam.checks.combinations.actions import IMPOSED, Actions
from fibrebeam.checks.report import NotChecked
from fibrebeam.units import DAYS_PER_YEAR


def out_of_scope(actions: Actions) -> Iterator[NotChecked]:
    """What a member of this kind needs, and no check covers."""
    bays = actions.member.bays
    if actions.has_concrete:
        yield NotChecked("detailing", "cover, anchorage, laps and transverse bars; bars count in full from end to end")
        yield NotChecked("local shear", "punching, bearings, and shear between a flange and its web")
    if actions.prestressed:
        yield NotChecked("prestress", "anchorage zones, and the scatter of the force: its mean is used")
    if actions.has_steel_section:
        yield NotChecked("steel section", "local and lateral buckling, and the transverse bending of a bottom plate")
    if actions.has_steel_section and actions.has_concrete:
        yield NotChecked("shear connection", "the strength and the slip capacity of connectors")
    if any(load.kind == "axial" for load in actions.model.loads):
        yield NotChecked("buckling", "axial forces are checked with the bending of the section only")
    if any(bay.cantilever for bay in bays) and len(bays) > 1:
        yield NotChecked("overturning", "the static equilibrium of the overhang, EN 1990 6.4.2")
    yield NotChecked("other states", "vibration, fatigue, fire, accidents and torsion")


def assumptions(actions: Actions, *, made: Collection[str], pattern_count: int, ultimate: bool) -> Iterator[str]:
    """The sentences that say what a report rests on.

    Parameters
    ----------
    actions : Actions
        The loads, the code and the table [checks].
    made : collection of str
        The names of the checks that were made.
    pattern_count : int
        The number of load patterns in service; 0 if no service state was analysed.
    ultimate : bool
        Whether the ultimate state was analysed.
    """
    criteria = actions.criteria
    yield actions.code.statement
    yield from _on_loads(actions)
    if pattern_count:
        yield from _on_service(actions, pattern_count)
    if "deflection after partitions" in made:
        yield f"Partitions feel what follows the permanent loads of stage '{criteria.partitions}'."
    if actions.has_concrete and pattern_count:
        reason = "" if "exposure" in actions.typed_keys else ", since no `exposure` is given"
        yield f"Exposure {criteria.exposure}{reason}."
    if ultimate:
        yield from _on_ultimate_state(actions)
    if "joint shear" in made:
        yield f"The joint is {criteria.joint_surface}, and carries the whole shear force over the lever arm."


def _on_loads(actions: Actions) -> Iterator[str]:
    """Which loads are variable, and their psi."""
    if not actions.variable:
        yield "No load is marked `variable`, so all count as permanent and none is placed span by span."
    kinds = dict.fromkeys((load.variable, load.combination_factors) for load in actions.variable if load.until is None)
    for kind, psi in kinds:
        label = f" ({kind})" if kind else ""
        factors = ", ".join(f"{factor:g}" for factor in psi or ())
        yield f"Variable load{label}: psi = {factors}."
    if actions.passing:
        yield "Variable loads with `until` act in full during their stages, where they were typed."


def _on_service(actions: Actions, pattern_count: int) -> Iterator[str]:
    """The load history in service."""
    if actions.pattern_loads:
        yield (
            f"Service: {pattern_count} load patterns. The quasi-permanent load lasts; the rare load cracks the member "
            "on the day that the variable load starts, and again at the end of its life."
        )
    life = f"{actions.end / DAYS_PER_YEAR:.3g} years" if actions.end >= 2 * DAYS_PER_YEAR else f"{actions.end:g} days"
    yield f"Deflections, cracks and stresses are the worst up to {life}, with the model's own materials."
    if any(bay.cantilever for bay in actions.member.bays):
        yield "In a limit of deflection, L is the length of the span or of the cantilever."


def _on_ultimate_state(actions: Actions) -> Iterator[str]:
    """The factors on loads and strengths, and the analysis."""
    criteria = actions.criteria
    redistribution = "no redistribution"
    if criteria.redistribution < 1:
        redistribution = f"support moments lowered to {criteria.redistribution:g}"
    yield (
        f"Ultimate state: {actions.code.combinations.describe(criteria)}; "
        f"linear analysis of the stages with uncracked sections, no creep and no shrinkage; {redistribution}."
    )
    if any(load.kind in IMPOSED for load in actions.model.loads):
        yield "Settlements and temperatures take a factor of 1 on the uncracked member."
    if actions.has_concrete:
        yield (
            f"Strengths follow from each class, with {actions.code.strengths.describe(criteria)}. "
            "Supports are direct and have no width. The moment line is shifted for shear."
        )
