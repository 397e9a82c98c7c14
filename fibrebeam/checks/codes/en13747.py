"""EN 13747, for planks with a topping: its limits on deflection, as Strohbusch (2010) lists them."""

from __future__ import annotations

from fibrebeam.checks.codes import interface
from fibrebeam.checks.codes.en1992 import CANTILEVER_FACTOR, EN1992
from fibrebeam.checks.codes.records import LASTING, DeflectionLimit

AFTER_FINISHES = {"brittle": "L/500", "ductile": "L/350", "roof": "L/250"}  # F.4


class Deflection(interface.DeflectionRules):
    """Annex F."""

    def sag(self) -> DeflectionLimit:
        """Borrowed."""
        return EN1992.deflection.sag()

    def after_partitions(self, finishes: str) -> DeflectionLimit:
        """F.4."""
        return DeflectionLimit("EN 13747 F.4", AFTER_FINISHES[finishes], LASTING, CANTILEVER_FACTOR)

    def precamber(self) -> DeflectionLimit:
        """Borrowed."""
        return EN1992.deflection.precamber()


class EN13747(interface.DesignCode):
    """It has no other rules, so a model may name it only as its `deflection_code`."""

    statement = "EN 13747, annex F."
    deflection = Deflection()
