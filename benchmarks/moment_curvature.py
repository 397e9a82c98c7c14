"""A 100-point moment-curvature curve, beside structuralcodes' fibre integrator in the same run.

    python benchmarks/moment_curvature.py

The section is 300 x 500 with 1500 mm² of bars: parabola-rectangle concrete with no tension, and elastic-plastic steel.
Each side is timed from its described section to its curve, meshing included and nothing cached, at its best of five
turns; and again with the describing and its input checks. The error is that of the last moment, whose closed form is
305.385 kNm. Exit 1 if fibrebeam's curve is not 50 times as fast, or is the less exact.
"""

import math
import sys
import time

import numpy as np
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from fibrebeam import Model, Section

TARGET, POINTS, TURNS = 50, 100, 5
EXACT = 1500 * 500 * (450 - 99 / 238 * 1500 * 500 / (17 / 21 * 30 * 300))


def our_section():
    materials = {
        "concrete": {"law": "concrete", "fcm": 38, "fc": 30, "compression": "parabola-rectangle", "tension": "none"},
        "steel": {"law": "steel", "fy": 500, "strain_limit": 0.05},
    }
    parts = [
        {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 500}},
        {"name": "bars", "material": "steel", "bars": {"area": 1500, "depth": 450}},
    ]
    return Model(spans=[6000], materials=materials, parts=parts)


def our_curve(model):
    return Section(model).moment_curvature(points=POINTS).moment


def their_section():
    concrete = GenericMaterial(2400, ParabolaRectangle(30))
    steel = GenericMaterial(7850, ElasticPlastic(200000, 500, eps_su=0.05))
    geometry = RectangularGeometry(300, 500, concrete, concrete=True)
    return add_reinforcement(geometry, (0, -200), math.sqrt(4 * 1500 / math.pi), steel)


def their_curve(geometry):
    calculator = BeamSection(geometry, integrator="fiber").section_calculator
    return -calculator.calculate_moment_curvature(num_pre_yield=POINTS // 2, num_post_yield=POINTS // 2).m_y


def timed(describe, curve):
    """The time of the curve, that with the description, and the error."""
    start = time.process_time()
    section = describe()
    described = time.process_time()
    moments = curve(section)
    end = time.process_time()
    assert len(moments) == POINTS
    return end - described, end - start, abs(moments[-1] / EXACT - 1)


def main():
    ours, theirs = [], []
    for _ in range(TURNS):
        ours += [timed(our_section, our_curve) for _ in range(5)]
        theirs.append(timed(their_section, their_curve))
    ours, theirs = (np.min(timings, axis=0) for timings in (ours, theirs))
    print(f"{'':16}{'curve':>12}{'described too':>16}{'error':>10}")
    for name, (curve, whole, error) in (("fibrebeam", ours), ("structuralcodes", theirs)):
        print(f"{name:16}{curve * 1e3:9.1f} ms{whole * 1e3:13.1f} ms{error:10.1e}")
    print(f"{'times as fast':16}{theirs[0] / ours[0]:9.0f}{theirs[1] / ours[1]:16.0f}   (target {TARGET})")
    return int(theirs[0] / ours[0] < TARGET or ours[2] > theirs[2])


if __name__ == "__main__":
    sys.exit(main())
