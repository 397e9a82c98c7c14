"""Values that a material's laws work out from their parameters, and that show only once the laws are built."""

from __future__ import annotations

from typing import NamedTuple

from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.material import Material


class CompressionValues(NamedTuple):
    """A compression law's tangent at zero strain in MPa, and the strain at which it crushes, if it does."""

    initial_slope: float
    strain_limit: float | None


def compression_values(behaviour: Behaviour) -> CompressionValues:
    """Of a concrete's compression law, at 28 days."""
    curve = Curve(behaviour.compression, concrete=behaviour.properties, modulus=behaviour.E)
    return CompressionValues(initial_slope=curve.initial_stiffness(), strain_limit=curve.traits.strain_limit)


def slip_limit(material: Material) -> float | None:
    """The slip in mm at which a joint's material fails, if it does. Its law must need nothing from the joint."""
    return Curve(material.spec).traits.slip_limit
