"""Small models with closed forms, for the tests of studies."""

import tomllib
from pathlib import Path

import fibrebeam

SLAB = Path(__file__).parents[1] / "examples" / "two-span-slab.toml"
HEIGHT = "parts.beam.rectangle.height"
LOAD = "loads.1.uniform"
MODULUS = "materials.timber.E"
ELASTIC = """
spans = [6000]
probes = { mid = 3000 }
materials.timber = { law = "elastic", E = 12000 }
parts = [{ name = "beam", material = "timber", rectangle = { width = 200, height = 400 } }]
loads = [{ uniform = 10 }]
"""


def sag(q=10, span=6000, E=12000, height=400):
    """5 q L^4 / (384 E I)."""
    return 5 * q * span**4 / (384 * E * 200 * height**3 / 12)


def beam(material=None, **changes):
    typed = tomllib.loads(ELASTIC)
    typed["materials"]["timber"] |= material or {}
    return fibrebeam.Model(**typed | changes)
