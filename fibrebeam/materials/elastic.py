"""Linear elasticity, with creep and shrinkage if asked for."""

from __future__ import annotations

from dataclasses import dataclass

from fibrebeam.common.arrays import Array
from fibrebeam.materials.behaviour import Behaviour, Choice, read_laws
from fibrebeam.materials.registry import law
from fibrebeam.units import Strength


@law("material", "elastic", source="Hooke's law")
@dataclass
class Elastic:
    """Linear in tension and compression, with no strength.

    Notes
    -----
    stress = E strain, with `E` in MPa. With `creep` or `shrinkage` it has a `behaviour`, and is analysed as a concrete
    that neither cracks nor crushes.
    """

    E: Strength
    creep: Choice = None
    shrinkage: Choice = None

    linear = True

    def __post_init__(self) -> None:
        defaults = {"compression": "linear", "tension": "linear", "creep": "none", "shrinkage": "none"}
        specs = read_laws(vars(self), defaults)
        behaviour = Behaviour(E=self.E, properties=None, **specs, size_effect=False)
        self.behaviour = behaviour if behaviour.changes_with_time else None

    def __call__(self, strain: Array) -> tuple[Array, float]:
        """Stress and tangent in MPa, tension positive."""
        return self.E * strain, self.E
