"""The analysis, with its default settings, against closed forms. `solutions` gives each formula and its source.

Numbers are in N, mm, MPa and days. The members are invented, with ordinary proportions.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from fibrebeam.results import Result
from fibrebeam.verification import solutions
from fibrebeam.verification.findings import Finding, within
from fibrebeam.verification.members import (
    TO_FAILURE,
    Parts,
    analysed,
    at_middle,
    bars,
    concrete,
    elastic,
    rectangle,
    stages_on,
)
from fibrebeam.verification.solutions import value

BAND = within(0.01)  # which the default settings promise

SPAN = 6000.0
LOAD = 20.0
WIDTH = 300.0
HEIGHT = 500.0
BAR_AREA = 1250.0
BAR_DEPTH = 450.0
E_CONCRETE = 30000.0
E_STEEL = 200000.0
EI = E_CONCRETE * WIDTH * HEIGHT**3 / 12
KELVIN = {"phi": 2.5, "tau": 100.0}

MIDSPAN = {"L": SPAN, "q": LOAD, "EI": EI, "x": SPAN / 2}  # numbers for the symbols of `solutions`
SECTION = rectangle(WIDTH, HEIGHT)
UNIFORM_LOAD = [{"uniform": LOAD}]
CREEPING_BEAM = {"beam": (elastic(E_CONCRETE, creep={"kelvin": [KELVIN]}), SECTION)}


def _finding(case: str, quantity: str, unit: str, exact: float, computed: float) -> Finding:
    return Finding(case=case, quantity=quantity, unit=unit, reference=exact, computed=computed, band=BAND)


def _deflection(case: str, exact: float, result: Result, stage: int = -1) -> Finding:
    """In the middle of the first span."""
    return _finding(case, "deflection", "mm", exact, at_middle(result, stage=stage))


def _support_moment(case: str, exact: float, result: Result) -> Finding:
    """At the end of the first span."""
    computed = result[-1].probes["end"]["moment"]
    return _finding(case, "support moment", "kNm", exact / 1e6, computed / 1e6)


def elastic_beams() -> Iterator[Finding]:
    """A linear rectangle: on one span and on two, deep enough to deform in shear, and under compression."""
    beam = {"beam": (elastic(E_CONCRETE, poisson=0.2), SECTION)}
    result = analysed([SPAN], beam, UNIFORM_LOAD)
    yield _deflection("simple span", value(solutions.simple_span(), **MIDSPAN), result)

    deflection, support_moment = solutions.propped_cantilever()
    result = analysed([SPAN, SPAN], beam, UNIFORM_LOAD)
    yield _deflection("two spans", value(deflection, **MIDSPAN), result)
    yield _support_moment("two spans", value(support_moment, **MIDSPAN), result)

    short_span = 1500
    force = 1e6
    shear_modulus = E_CONCRETE / 2.4  # E / (2 (1 + poisson))
    shear_stiffness = shear_modulus * WIDTH * HEIGHT / 1.2  # a rectangle's shear area is 5/6 of its area
    loads = [{"point": force, "at": short_span / 2}]
    result = analysed([short_span], beam, loads, analysis={"shear_deformation": True})
    exact = value(solutions.shear_beam(), L=short_span, P=force, EI=EI, GA=shear_stiffness)
    yield _deflection("deep beam in shear", exact, result)

    compression = 5 * EI / SPAN**2  # about half of Euler's load
    loads = [*UNIFORM_LOAD, {"axial": -compression, "at": SPAN}]
    result = analysed([SPAN], beam, loads, analysis={"second_order": True})
    yield _deflection("beam-column", value(solutions.beam_column(), N=compression, **MIDSPAN), result)


class NewmarkValues(NamedTuple):
    """The exact deflection (mm) and tension of the girder (N) at midspan, and the slip at the left end (mm)."""

    deflection: float
    girder_force: float
    end_slip: float


def composite_beam(joint_stiffness: float, refine: int = 1) -> tuple[Result, NewmarkValues]:
    """A slab on an upright steel plate, analysed and exact. `joint_stiffness` is in N/mm per mm of length."""
    slab_width = 1500
    slab_height = 120
    plate_width = 20
    plate_height = 400
    stud_spacing = 200
    parts = {
        "slab": (elastic(E_CONCRETE), rectangle(slab_width, slab_height)),
        "girder": (elastic(E_STEEL), rectangle(plate_width, plate_height, top=slab_height)),
    }
    result = analysed(
        [SPAN],
        parts,
        UNIFORM_LOAD,
        materials={"stud": {"law": "connector", "stiffness": joint_stiffness * stud_spacing}},
        joints=[{"name": "studs", "sliding": ["slab"], "material": "stud", "spacing": stud_spacing}],
        analysis={"refine": refine},
    )

    slab_EA = E_CONCRETE * slab_width * slab_height
    plate_EA = E_STEEL * plate_width * plate_height
    numbers = {
        "L": SPAN,
        "q": LOAD,
        "EA": 1 / (1 / slab_EA + 1 / plate_EA),
        "EI_apart": (slab_EA * slab_height**2 + plate_EA * plate_height**2) / 12,
        "lever": (slab_height + plate_height) / 2,
        "k": joint_stiffness,
    }
    deflection, girder_force, slip = solutions.newmark()
    return result, NewmarkValues(
        deflection=value(deflection, x=SPAN / 2, **numbers),
        girder_force=value(girder_force, x=SPAN / 2, **numbers),
        end_slip=value(slip, x=0, **numbers),
    )


def partial_interaction() -> Iterator[Finding]:
    """A composite beam that slips, with a soft and a stiff joint."""
    for case, joint_stiffness in (("Newmark, soft", 100), ("Newmark, stiff", 10000)):
        result, exact = composite_beam(joint_stiffness)
        probes = result[-1].probes
        girder_force = probes["middle"]["parts"]["girder"]["force"]
        yield _deflection(case, exact.deflection, result)
        yield _finding(case, "girder's force", "kN", exact.girder_force / 1e3, girder_force / 1e3)
        yield _finding(case, "end slip", "mm", exact.end_slip, probes["start"]["slip"]["studs"])


def settled_beam(refine: int = 1) -> tuple[Result, float]:
    """Two spans whose middle support settled by s on day 28, and the exact moment there 100 days later, in N mm.

    The elastic moment is 3 EI s / L^2, and it relaxes as the material does.
    """
    settlement = 10
    loads = [{"settlement": settlement, "at": SPAN}]
    result = analysed([SPAN, SPAN], CREEPING_BEAM, loads, stages=stages_on(28, 128), analysis={"refine": refine})
    elastic_moment = 3 * EI * settlement / SPAN**2
    return result, elastic_moment * value(solutions.relaxation(), t=100, **KELVIN)


def creep() -> Iterator[Finding]:
    """A beam with one Kelvin unit, loaded on day 28: creep, recovery, relaxation and a change of system."""

    def growth(duration: float) -> float:
        return value(solutions.creep(), t=duration, **KELVIN)

    elastic_deflection = value(solutions.simple_span(), **MIDSPAN)
    loads = [{"uniform": LOAD, "until": "228"}]
    result = analysed([SPAN], CREEPING_BEAM, loads, stages=stages_on(28, 128, 228, 328))
    yield _deflection("creep", elastic_deflection * growth(100), result, stage=1)
    remaining = growth(300) - growth(100)  # taking the load off is adding its opposite
    yield _deflection("recovery", elastic_deflection * remaining, result)

    result, relaxed_moment = settled_beam()
    yield _support_moment("settlement relaxes", relaxed_moment, result)

    hinges = [{"at": SPAN, "until": "58"}]
    result = analysed([SPAN, SPAN], CREEPING_BEAM, UNIFORM_LOAD, stages=stages_on(28, 58, 228), hinges=hinges)
    _, continuous_moment = solutions.propped_cantilever()
    share = value(solutions.late_restraint(), t=200, t_joined=30, **KELVIN)
    yield _support_moment("made continuous", share * value(continuous_moment, **MIDSPAN), result)


def _reinforced_beam(**concrete_keys: Any) -> Parts:
    return {
        "beam": (concrete(E=E_CONCRETE, **concrete_keys), SECTION),
        "bars": (elastic(E_STEEL), bars(BAR_AREA, BAR_DEPTH)),
    }


def _cracked_stiffness(modulus: float) -> float:
    """EI of the reinforced beam with no tension, for a modulus of its concrete."""
    return modulus * value(solutions.cracked_inertia(), b=WIDTH, d=BAR_DEPTH, As=BAR_AREA, n=E_STEEL / modulus)


def _uncracked_section() -> tuple[float, float]:
    """I of the reinforced beam's transformed section, and the height of its centroid above the soffit."""
    gross_area = WIDTH * HEIGHT
    added_area = (E_STEEL / E_CONCRETE - 1) * BAR_AREA  # the bars displace concrete
    bar_offset = BAR_DEPTH - HEIGHT / 2
    centroid_offset = added_area * bar_offset / (gross_area + added_area)
    inertia = (
        WIDTH * HEIGHT**3 / 12 + gross_area * centroid_offset**2 + added_area * (bar_offset - centroid_offset) ** 2
    )
    return inertia, HEIGHT / 2 - centroid_offset


def cracked_beams() -> Iterator[Finding]:
    """A reinforced rectangle: with no tension before and after creep, and with tension stiffening."""
    # Creep that does not age ends at the elastic solution with E / (1 + phi).
    beam = _reinforced_beam(creep={"kelvin": [KELVIN]})
    result = analysed([SPAN], beam, UNIFORM_LOAD, stages=stages_on(28, 10000))
    for case, stage, phi in (("fully cracked", 0, 0), ("cracked, crept", 1, KELVIN["phi"])):
        stiffness = _cracked_stiffness(E_CONCRETE / (1 + phi))
        exact = value(solutions.simple_span(), **(MIDSPAN | {"EI": stiffness}))
        yield _deflection(case, exact, result, stage)

    fct = 3
    force = 6e4
    beam = _reinforced_beam(fct=fct, tension={"model": "EC2", "beta": 1})
    result = analysed([SPAN], beam, [{"point": force, "at": SPAN / 2}])
    inertia, centroid_height = _uncracked_section()
    exact = value(
        solutions.stiffened_span(),
        L=SPAN,
        P=force,
        EI=E_CONCRETE * inertia,
        EI_cracked=_cracked_stiffness(E_CONCRETE),
        M_cr=fct * inertia / centroid_height,
    )
    yield _deflection("tension stiffening", exact, result)


def _plastic_mechanism() -> Finding:
    """Two spans of a steel rectangle, whose plastic moment is fy b h^2 / 4."""
    fy = 355
    width = 40
    height = 300
    beam = {"beam": ({"law": "steel", "E": E_STEEL, "fy": fy}, rectangle(width, height))}
    result = analysed([SPAN, SPAN], beam, UNIFORM_LOAD, stages=TO_FAILURE)
    exact = value(solutions.collapse_load(), Mp=fy * width * height**2 / 4, L=SPAN)
    return _finding("plastic mechanism", "collapse load", "kN/m", exact, LOAD * result[-1].load_factor)


def _crushing() -> Finding:
    """One span of a reinforced rectangle whose bars yield first."""
    fc = 30
    fy = 500
    beam = {
        "beam": (concrete(fc=fc, compression="parabola-rectangle"), SECTION),
        "bars": ({"law": "steel", "E": E_STEEL, "fy": fy}, bars(BAR_AREA, BAR_DEPTH)),
    }
    result = analysed([SPAN], beam, UNIFORM_LOAD, stages=TO_FAILURE)
    exact = value(solutions.bending_resistance(), b=WIDTH, d=BAR_DEPTH, As=BAR_AREA, fc=fc, fy=fy)
    return _finding("concrete crushes", "peak moment", "kNm", exact / 1e6, at_middle(result, "moment") / 1e6)


def collapse() -> Iterator[Finding]:
    """Runs to failure: a mechanism of plastic hinges, and crushing of the concrete."""
    yield _plastic_mechanism()
    yield _crushing()


CASES = (elastic_beams, partial_interaction, creep, cracked_beams, collapse)
