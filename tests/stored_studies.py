"""The studies whose journals each release keeps in stored/journals/VERSION.

A study here must never change, as its journals are never written again. To write those of a new release, run this file.
The timber beam is elastic, so no correction of a later release should move its numbers.
"""

import functools
import tempfile
from pathlib import Path

import fibrebeam
from fibrebeam import studies

JOURNALS = Path(__file__).parent / "stored" / "journals"
HEIGHT = "parts.beam.rectangle.height"
LOAD = "loads.1.uniform"
MODULUS = "materials.stuff.E"
LAW_FILE = """import fibrebeam

@fibrebeam.law("material", "stored-half")
def half(strain, E):
    return 0.5 * E * strain, 0.5 * E
"""


def beam(material=None, **tables):
    return fibrebeam.Model(
        title="Träger",
        spans=[6000],
        probes={"mid": 3000},
        materials={"stuff": material or {"law": "elastic", "E": 12000}},
        parts=[{"name": "beam", "material": "stuff", "rectangle": {"width": 200, "height": 400}}],
        **{"loads": [{"uniform": 10}]} | tables,
    )


def sweep(**running):
    """Two of its six runs are refused."""
    stages = [{"name": "first", "day": 28}, {"name": "second", "day": 28}]
    model = beam(stages=stages, loads=[{"uniform": 10}, {"uniform": 5, "stage": "second"}])
    outputs = ["deflection", "probes.mid.deflection@first..second", "reactions.1.vertical@first"]
    return studies.sweep(model, {HEIGHT: [-1, 300, 400], "spans": "4 m:5 m:1 m"}, outputs=outputs, **running)


def scatter(**running):
    vary = {MODULUS: "lognormal(cov=20 %)", LOAD: "uniform(5, 15)", HEIGHT: "normal(sd=5 mm)"}
    return studies.scatter(beam(), vary, samples=4, seed=7, **running)


def size(**running):
    return studies.size(beam(), HEIGHT, "300:400:20", over={"spans": ["6 m"]}, only="sag", **running)


def calibrate(**running):
    model = beam(measured=[{"name": "level", "points": {"loaded": 15.0}}])
    return studies.calibrate(model, {LOAD: "normal(sd=1.2)"}, error=0.1, samples=3, **running)


@functools.cache
def load_law():
    """Its file lies in another folder in each process."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "laws.py").write_bytes(LAW_FILE.encode())
        fibrebeam.load_laws(Path(folder, "laws.py"))


def users_law(**running):
    load_law()
    return studies.sweep(beam({"law": "stored-half", "E": 24000}), {LOAD: [5, 10, 15]}, outputs="sag", **running)


def converted_units(**running):
    """Neither 0.7 years nor 57 % comes out as a short decimal."""
    model = beam(stages=[{"name": "loaded", "day": "0.7 years"}], environment={"humidity": "57 %"})
    return studies.sweep(model, {LOAD: [5, 10, 15]}, outputs=["sag", "probes.mid.shear"], **running)


def concrete(**running):
    """The default scatter of a concrete. Later releases may correct its numbers."""
    model = beam({"law": "concrete", "class": "C30/37"}, loads=[{"uniform": 0.5}])
    return studies.scatter(model, samples=3, method="sobol", **running)


ELASTIC_STUDIES = (sweep, scatter, size, calibrate, users_law, converted_units)

if __name__ == "__main__":
    release = JOURNALS / fibrebeam.__version__
    release.mkdir(parents=True)
    for study in (*ELASTIC_STUDIES, concrete):
        print(study(journal=release / f"{study.__name__}.jsonl", workers=1))
