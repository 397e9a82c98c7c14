"""One cut as fibres, with the tension laws and the number of strips that each question needs."""

from __future__ import annotations

from typing import Literal

from fibrebeam.materials.traits import LawFlags
from fibrebeam.solvers.section.cut import Cut
from fibrebeam.solvers.section.planes import FibreSection

Tension = Literal["none", "linear", "as typed", "at a crack"]

FINE = 20  # tuned: times the member's number of strips, for a single state


class Variants:
    """The `FibreSection`s of one cut, each built once.

    Attributes
    ----------
    has_zeta, has_linear_tension, has_stress_block : bool
        Whether any concrete that acts at the cut has tension stiffening, never cracks, or has a stress block.
    """

    def __init__(self, cut: Cut) -> None:
        self.cut = cut
        member = cut.member
        parts = {piece.part for piece in member.section_at(cut.near).pieces if member.acts(piece.part, cut.stage)}
        materials = {member.model.parts[part].material: member.material_of(part) for part in parts}
        concretes = {
            name: material.behaviour
            for name, material in materials.items()
            if material.behaviour and material.is_concrete
        }
        self._tension_flags = {name: concrete.tension.law.flags for name, concrete in concretes.items()}
        self.has_zeta = any(flags.uses_zeta for flags in self._tension_flags.values())
        self.has_linear_tension = any(flags.linear for flags in self._tension_flags.values())
        self.has_stress_block = any(concrete.compression.law.flags.stress_block for concrete in concretes.values())
        self._built: dict[object, FibreSection] = {}

    def with_tension(self, tension: Tension, count: int = 1, fineness: int = FINE) -> FibreSection:
        """The section for `count` planes at once, with at least `fineness` times the member's default strips.

        "none" and "linear" give every concrete that tension law. "at a crack" drops only tension stiffening.
        """
        replacements = {name: _replacement(flags, tension) for name, flags in self._tension_flags.items()}
        laws = {name: law for name, law in replacements.items() if law is not None}
        fineness = max(fineness, self.cut.member.model.analysis.refine)
        key = (*sorted(laws.items()), count, fineness)
        if key not in self._built:
            self._built[key] = FibreSection(self.cut, laws, fineness, count)
        return self._built[key]


def _replacement(typed: LawFlags, wanted: Tension) -> str | None:
    """The name of the tension law that takes the place of the typed one, or None if that will do."""
    if wanted == "none" and not typed.none:
        return "none"
    if wanted == "linear" and not typed.linear:
        return "linear"
    if wanted == "at a crack" and typed.uses_zeta:
        return "none"
    return None
