"""A section as the formulas for shear see it, and the steel across it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fibrebeam.checks.codes.records import TransverseSteel
from fibrebeam.checks.combinations.forces import Forces
from fibrebeam.checks.design_sections import DesignSection, SteelLayer
from fibrebeam.checks.outline import BOTTOM, TOP, Outline
from fibrebeam.checks.strengths import DesignConcrete
from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import middle_of
from fibrebeam.common.rounding import SAME_LENGTH
from fibrebeam.model.schema.criteria import Stirrups

COMPRESSION_CHORD = 0.1  # of d: the depth of the chord's force, for z = 0.9 d
MIDDLE_WEIGHT = 1e-3  # tuned: of the moment in an element's middle, which decides where a station's is nil


@dataclass(frozen=True)
class Web:
    """The web of a section with one face in tension, in mm."""

    outline: Outline
    concrete: DesignConcrete  # the weakest
    steel: tuple[SteelLayer, ...]  # all of the section's
    depth: float  # d
    width: float  # b_w, the least between the chords
    bonded_area: float  # A_sl, of the tension steel
    cover: float  # of the bars at the compressed face

    @classmethod
    def of(cls, section: DesignSection, face: int) -> Web | None:
        """A face with no bars takes the depth of the other, and a steel ratio of 0. None if neither has any."""
        outline = section.outline
        assert outline is not None
        reinforced_face = face if section.tension_steel(face) else -face
        depth = section.effective_depth(reinforced_face)
        if depth is None:
            return None
        compressed_edge = outline.edge(-reinforced_face)
        compression_chord = compressed_edge + reinforced_face * COMPRESSION_CHORD * depth
        tension_chord = compressed_edge + reinforced_face * depth
        covers = [
            abs(layer.depth - compressed_edge) - (layer.diameter or 0) / 2
            for layer in section.tension_steel(-reinforced_face)
        ]
        return cls(
            outline=outline,
            concrete=section.weakest,
            steel=section.steel,
            depth=depth,
            width=outline.narrowest(compression_chord, tension_chord),
            bonded_area=sum(layer.area for layer in section.tension_steel(face) if layer.bonded),
            cover=min(covers, default=outline.height - depth),
        )

    @property
    def steel_ratio(self) -> float:
        """rho_l = A_sl / (b_w d)."""
        return self.bonded_area / max(self.width * self.depth, 1e-9)

    @property
    def grouted_ducts(self) -> float:
        """The sum of their diameters."""
        return sum(layer.duct for layer in self.steel if layer.bonded)

    @property
    def open_ducts(self) -> float:
        """The sum of the diameters of the ducts without grout."""
        return sum(layer.duct for layer in self.steel if not layer.bonded)


def why_no_web(sections: list[DesignSection]) -> str | None:
    """Why the formulas for shear do not hold for these sections, if that is so."""
    if any(section.other_solids for section in sections):
        return "the rules are for members of concrete and bars alone; check a steel web to EN 1993-1-1 or EN 1994-1-1"
    if any(layer.grade is None for section in sections for layer in section.steel):
        return "the formulas hold only with longitudinal bars of steel"
    return None


def faces_in_tension(forces: Forces, station: int) -> Iterator[tuple[int, Array]]:
    """Each face with a mask of the load cases that put it in tension. With no moment at all, it is the bottom."""
    moment = forces.moment[:, station] + MIDDLE_WEIGHT * forces.moment[:, middle_of(station)]
    for face, cases in ((BOTTOM, moment >= 0), (TOP, moment < 0)):
        if cases.any():
            yield face, cases


def transverse_steel_at(sets: Iterable[Stirrups], x: float) -> list[TransverseSteel]:
    """Those of the sets of `stirrups` or `joint_steel` under [checks] that reach a place."""
    return [
        TransverseSteel(area_per_length=bars.area_per_length, fy=bars.fy, angle=bars.angle, spacing=bars.spacing)
        for bars in sets
        if (bars.from_ or 0) - SAME_LENGTH <= x <= (math.inf if bars.to is None else bars.to) + SAME_LENGTH
    ]
