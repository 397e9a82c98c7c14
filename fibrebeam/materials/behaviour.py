"""The four laws of a material that may crack, creep or shrink."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.kinds import BEHAVIOUR_KINDS
from fibrebeam.materials.registry import read_law_spec
from fibrebeam.materials.specification import LawSpec

Choice = Any  # a law's name, or a table with `model` and its parameters


@dataclass(frozen=True)
class Behaviour:
    """The laws of a material that may crack, creep or shrink.

    Attributes
    ----------
    E : float
        The modulus at 28 days, in MPa.
    properties : ConcreteProperties or None
        At 28 days. An elastic material has none.
    compression, tension, creep, shrinkage : LawSpec
        The law of each kind.
    size_effect : bool
        Whether the tensile strength is raised in shallow members.
    factors : mapping
        The typed `Factors`; `properties` has its share of them already.
    """

    E: float
    properties: ConcreteProperties | None
    compression: LawSpec
    tension: LawSpec
    creep: LawSpec
    shrinkage: LawSpec
    size_effect: bool = False
    factors: Any = field(default_factory=dict)

    @property
    def laws(self) -> dict[str, LawSpec]:
        """The four laws, by kind."""
        return {kind: getattr(self, kind) for kind in BEHAVIOUR_KINDS}

    @property
    def changes_with_time(self) -> bool:
        """Whether it ages, creeps or shrinks."""
        ages = self.properties is not None and self.properties.hardening > 0
        return ages or not self.creep.law.flags.none or not self.shrinkage.law.flags.none


def read_laws(typed: Mapping[str, Choice], defaults: Mapping[str, str]) -> dict[str, LawSpec]:
    """The spec of each kind: what was typed, or else the default."""
    specs: dict[str, LawSpec] = {}
    problems: list[Problem] = []
    for kind, default in defaults.items():
        choice = default if typed.get(kind) is None else typed[kind]
        law_of_bare_table = None if default == "none" else default  # which a table without `model` belongs to
        try:
            specs[kind] = read_law_spec(kind, choice, law_of_bare_table)
        except ModelError as error:
            problems += error.inside(kind)
    if problems:
        raise ModelError(problems)
    return specs
