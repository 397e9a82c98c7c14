"""How far the main figures of a result move when the member is analysed again, refined."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from fibrebeam.common.rounding import exceeds, first_greatest

TOLERANCE = 0.02  # assumed: twice what the default mesh, layers and steps are tuned to


@dataclass(frozen=True)
class Movement:
    """The figure of one kind that moves most.

    Attributes
    ----------
    quantity : str
        "deflection", "moment", "reaction", "steel stress", "concrete stress", "crack width", "cracked length", "slip",
        "peak load" or "day of failure".
    stage : str
        The name of the stage.
    where : str
        Such as "in span 2" or "at 6 m"; empty for a figure of the whole member.
    value, refined : float
        In the result and in the refined analysis, in N, mm, MPa and days. The peak load is a load factor.
    share : float
        The size of their difference, as a share of the value; or of the scale of its kind, if the value is small.
    """

    quantity: str
    stage: str
    where: str
    value: float
    refined: float
    share: float

    @property
    def too_large(self) -> bool:
        """Whether `share` is above 2 %."""
        return bool(exceeds(self.share, TOLERANCE))


@dataclass(frozen=True)
class Confirmation:
    """What a second, refined analysis says of a result. As a text, it is the line of the summary and the report.

    It tests the mesh, the layers and the steps; not the model, and not the laws.

    Attributes
    ----------
    refine : int
        That of the second analysis: twice the model's.
    movements : list of Movement
        One for each kind of figure that the member has, over the stages that both analyses got through.
    objection : str
        What speaks against the result besides: the second analysis ended differently, or could not be made. Else empty.
    """

    refine: int
    movements: list[Movement]
    objection: str = ""

    @property
    def confirmed(self) -> bool:
        """Whether both analyses end alike, and no figure moves by more than 2 %."""
        return not self.objection and not any(movement.too_large for movement in self.movements)

    @property
    def largest(self) -> Movement | None:
        """The movement with the greatest share; None if there was nothing to compare."""
        shares = [movement.share for movement in self.movements]
        return self.movements[first_greatest(shares)] if shares else None

    def to_dict(self) -> dict[str, Any]:
        """The confirmation as plain data, ready for JSON.

        Returns
        -------
        dict
            "confirmed", "refine", "objection", and "movements" as dictionaries.
        """
        return {"confirmed": self.confirmed} | asdict(self)

    def __str__(self) -> str:
        sentences = [f"{'Confirmed' if self.confirmed else 'Not confirmed'} with refine = {self.refine}"]
        if self.objection:
            sentences[0] += f": {self.objection}"
        if self.movements:
            shares = ", ".join(f"{movement.quantity} {percentage(movement)}" for movement in self.movements)
            sentences.append(f"Largest changes: {shares}")
        return ". ".join(sentences) + "."


def percentage(movement: Movement) -> str:
    """With one decimal. One that is too large never shows as the tolerance itself."""
    shown = max(movement.share, TOLERANCE + 0.001) if movement.too_large else movement.share
    return f"{100 * shown:.1f} %"
