"""What the analysis took the model to mean: its parts, loads and settings, with every default filled in."""

from __future__ import annotations

from fibrebeam.common.notation import as_typed
from fibrebeam.common.wording import number
from fibrebeam.model.member.long_term import long_term_values
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.schema.entries import FACES, SHAPES, Joint, Load, Part, Prop, Support, Tendon
from fibrebeam.model.schema.entry import Staged, Stretch
from fibrebeam.output.key_values import range_text
from fibrebeam.output.labels import bars_text, load_text
from fibrebeam.output.report.materials import Value, value_text
from fibrebeam.results import Result
from fibrebeam.results.tables import TextTable

_SETTING_UNITS = {"humidity": "%", "temperature": "°C", "bow": "mm"}
_NUMERICS_NAMES = {"residual": "largest relative residual of equilibrium"}


def _when(member: Member, entry: Staged) -> str:
    first = member.timeline.stages[member.timeline.during(entry).start].name
    return first if entry.until is None else f"{first}, until {entry.until}"


def _where(member: Member, entry: Stretch) -> str:
    return " to ".join(f"{x / 1e3:.2f}" for x in member.extent(entry))


def _metres(x: float) -> str:
    return number(x / 1e3, 2)


def _shape_text(part: Part) -> str:
    if part.bars:
        text = f"{bars_text(part.bars)} at depth {part.bars.depth:g}, {part.bars.surface}"
        return f"{text}, prestress {part.prestress:g} MPa" if part.prestress else text
    kind = next(key for key in SHAPES if getattr(part, key) is not None)
    sizes = getattr(part, kind).model_dump(mode="json", by_alias=True, exclude_none=True)
    listed = ", ".join(f"{key} {value_text(value)}" for key, value in sizes.items())
    return f"{kind.replace('_', ' ')}: {listed}"


def _working_area(section: CrossSection, part: int) -> float:
    solid_area = sum(solid.shape.area for solid in section.solids if solid.part == part)
    bar_area = sum(layer.area for layer in section.bars if layer.part == part)
    return solid_area + bar_area


def _area_text(member: Member, part: int) -> str:
    """A part's working area in mm², or its range along the part."""
    areas = [_working_area(segment.section, part) for segment in member.segments]
    present = [area for area in areas if area]
    return range_text(min(present, default=0), max(present, default=0))


def parts(member: Member) -> TextTable:
    """Each part's material and shape, when and where it acts, and its area."""
    rows = []
    for index, part in enumerate(member.model.parts):
        shape = _shape_text(part)
        transfer_length = member.transfer_lengths[index]
        if transfer_length:
            shape += f", transfer length {transfer_length:.0f}"
        if index in member.debonding_strains:
            shape += f", debonds at {1e3 * member.debonding_strains[index]:.2f} ‰"
        area = _area_text(member, index)
        rows.append([part.name, part.material, shape, _when(member, part), _where(member, part), area])
    return TextTable(("part|", "material|", "shape|mm", "acts from|", "x|m", "working area|mm²"), rows, text_columns=4)


def _width_stretches(member: Member, part: int) -> list[tuple[float, float, list[str]]]:
    """Start, end, and the widths for axial force and for bending in whole mm, of each stretch where those stay."""
    stretches: list[tuple[float, float, list[str]]] = []
    for segment in member.segments:
        strips = [solid.shape.bounds for solid in segment.section.solids if solid.part == part]
        if not strips:
            continue
        inner_and_outer = [number(as_typed(right - left), 0) for left, _, right, _ in (strips[0], strips[-1])]
        start = segment.start
        if stretches and stretches[-1][2] == inner_and_outer:
            start, _, _ = stretches.pop()
        stretches.append((start, segment.end, inner_and_outer))
    return stretches


def widths(member: Member) -> TextTable:
    """The effective widths, along the stretches over which they stay the same."""
    rows = []
    for index, part in enumerate(member.model.parts):
        if part.effective_width:
            rule = value_text(part.effective_width, "mm")
            for start, end, sizes in _width_stretches(member, index):
                rows.append([part.name, rule, _metres(start), _metres(end), *sizes])
    headings = ("part|", "rule|", "from x|m", "to x|m", "width for axial force|mm", "width for bending|mm")
    return TextTable(headings, rows, text_columns=2)


def _drying_text(part: Part) -> str:
    if part.notional_size:
        return "typed size"
    if part.drying == FACES:
        return "all free"
    return ", ".join(part.drying) or "none"


def _notional_sizes_text(sizes: list[tuple[float, float]]) -> str:
    (_, first), *later = sizes
    return ", ".join([f"{first:.0f}", *(f"{size:.0f} from day {day:g}" for day, size in later)])


def ageing(member: Member, last_day: float) -> TextTable:
    """For each part that cracks, creeps or shrinks: how it dries, and what its laws give by the last day."""
    headings = (
        "part|",
        "tension law|",
        "drying faces|",
        "notional size|mm",
        "cast|day",
        "cured|days",
        "age t₀|days",
        "E(t₀)|MPa",
        "creep|",
        "shrinkage|‰",
    )
    rows = []
    for index in sorted(member.bodies):
        part = member.model.parts[index]
        behaviour = member.material_of(index).behaviour
        assert behaviour is not None
        values = long_term_values(member, index, last_day)
        rows.append(
            [
                part.name,
                behaviour.tension.law.name,
                _drying_text(part),
                _notional_sizes_text(values.notional_sizes),
                f"{member.casting_day(index):g}",
                f"{part.cured:g}",
                f"{values.age_at_loading:.4g}",
                number(values.modulus_at_loading, 0),
                number(values.creep_coefficient, 2),
                number(1e3 * values.shrinkage_strain, 3),
            ]
        )
    return TextTable(headings, rows, text_columns=4)


def _role_text(load: Load) -> str:
    factors = load.combination_factors
    if factors is None:
        return "permanent"
    psi = " / ".join(f"{factor:g}" for factor in factors)
    return f"{load.variable or 'variable'}, ψ = {psi}"


def loads(member: Member) -> TextTable:
    """Each load's size, when and where it acts, and how the checks combine it."""
    rows = []
    for load in member.model.loads:
        where = _where(member, load) if load.at is None else _metres(load.at)
        rows.append([load.name or "", load_text(load), _when(member, load), _role_text(load), where])
    return TextTable(("name|", "load|", "acts from|", "in the checks|", "x|m"), rows, text_columns=4).trimmed()


def _spring_text(stiffness: float | None) -> str:
    return "rigid" if stiffness is None else f"spring of {stiffness / 1e3:.4g} kN/mm"


def _support_text(support: Support) -> str:
    phrases = []
    if support.bears:
        phrases.append(_spring_text(support.spring))
    if support.rotational_spring:
        phrases.append(f"rotational spring of {support.rotational_spring / 1e6:.5g} kNm/rad")
    return ", ".join(phrases)


def _prop_text(prop: Prop) -> str:
    text = _spring_text(prop.spring)
    if prop.lift:
        text += f", jacked up {prop.lift:g} mm"
    return f"{text}, lifts off in tension"


def _joint_text(joint: Joint) -> str:
    text = f"sliding: {', '.join(joint.sliding)}; held by {joint.material}"
    if joint.spacing:
        text += f", {joint.count:g} every {joint.spacing:g} mm"
    elif joint.positions:
        text += f", {joint.count:g} at {len(joint.positions)} places"
    if joint.width:
        text += f", {joint.width:g} mm wide"
    return text


def _tendon_text(tendon: Tendon) -> str:
    phrases = [
        f"{tendon.area:.5g} mm² of {tendon.material}",
        f"{tendon.force / 1e3:.5g} kN at the jack ({tendon.jack})",
        f"friction {tendon.friction:g}",
        f"wobble coefficient {1e3 * tendon.wobble_coefficient:.3g} /m"
        if tendon.wobble_coefficient
        else f"wobble {1e3 * tendon.wobble:g} rad/m",
        f"draw-in {tendon.draw_in:g} mm",
        f"duct Ø{tendon.duct:g} mm" if tendon.duct else "no duct",
        f"grouted in '{tendon.grouted}'" if tendon.grouted else "unbonded",
    ]
    return ", ".join(phrases)


def restraints(member: Member) -> TextTable:
    """The supports, props, hinges, joints and tendons: how, when and where each acts."""
    model = member.model
    rows = []
    for x, support in member.supports:
        rows.append([support.kind, _support_text(support), _when(member, support), _metres(x)])
    for prop in model.props:
        rows.append(["prop", _prop_text(prop), _when(member, prop), _metres(prop.at)])
    for hinge in model.hinges:
        how = "locked as it then stands" if hinge.until else ""
        rows.append(["hinge", how, _when(member, hinge), _metres(hinge.at)])
    for joint in model.joints:
        rows.append([f"joint {joint.name}", _joint_text(joint), _when(member, joint), _where(member, joint)])
    for profile in member.tendon_profiles:
        tendon = profile.tendon
        where = f"{profile.start / 1e3:.2f} to {profile.end / 1e3:.2f}"
        rows.append([f"tendon {tendon.name}", _tendon_text(tendon), _when(member, tendon), where])
    return TextTable(("what|", "how|", "acts from|", "x|m"), rows, text_columns=3)


def settings(member: Member, result: Result) -> list[Value]:
    """The climate, the options of the analysis, the axis and the precamber, and the counts of the solution."""
    model = member.model
    values = []
    for table in (model.environment, model.analysis):
        for key, value in table:
            if value is not None:
                text = value_text(value, _SETTING_UNITS.get(key, ""))
                values.append(Value(name=key, text=text, typed=key in table.model_fields_set))
    values.append(Value(name="depth of the axis", text=f"{member.axis:.1f} mm", typed=model.axis is not None))
    precamber = ", ".join(f"{rise:g} mm" for rise in model.precamber or ()) or "none"
    values.append(Value(name="precamber", text=precamber, typed=model.precamber is not None))
    for key, value in result.numerics.items():
        text = f"{value:.1e}" if 0 < value < 1 else f"{value:.0f}"
        values.append(Value(name=_NUMERICS_NAMES.get(key, key), text=text, typed=False))
    return values


def method(member: Member) -> list[str]:
    """What holds for every result of this model, and cannot be read from its numbers."""
    model = member.model
    has_concrete = any(member.material_of(index).is_concrete for index in member.bodies)
    has_later_parts = any(member.timeline.during(part).start for part in model.parts)
    has_self_weight = any(load.self_weight for load in model.loads)
    bond = " within each layer; the layers slip and deflect alike" if model.joints else ", and bond is rigid"

    lines = [
        f"The member bends in one plane. Plane sections stay plane{bond}.",
        "Loads and deflections are positive downward, reactions upward, moments when sagging and stresses in tension. "
        "Moments are taken about the axis, where supports hold and axial loads act.",
        "The stages carry the loads as typed, with no partial or combination factors. A stage's results are those "
        "just after its changes. Deflections count from the unloaded shape, without precamber.",
    ]
    if not model.analysis.shear_deformation:
        lines.append("Deformation in shear is neglected.")
    if not model.analysis.second_order:
        lines.append("Equilibrium is that of the undeformed member (first order).")
    if has_concrete:
        lines.append(
            "Where the section is cracked, stresses and strains are those at a crack. Deflections include the "
            "concrete between the cracks, and cracks are remembered."
        )
        lines.append(
            "Creep and shrinkage are followed step by step, in a constant climate. Tensile strength and shrinkage "
            "scatter by about 30 % and creep by about 20 %, so a real member may deflect noticeably more or less."
        )
    if has_later_parts:
        lines.append("A part is free of stress when it joins the member, and weighs from its casting day.")
    if not has_self_weight:
        lines.append("No self-weight acts.")
    elif has_concrete:
        lines.append("The density of concrete includes its bars.")
    lines.append(
        "Failure in shear, anchorage, punching, torsion, fatigue, fire, and local or sideways buckling is not part of "
        "the analysis."
    )
    return lines
