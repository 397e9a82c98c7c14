"""Lists that run through all the tables of a model: what acts in stages, and every x that is named."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fibrebeam.common.errors import Place
from fibrebeam.model.schema.entry import Staged

if TYPE_CHECKING:
    from fibrebeam.model.model import Model

_STAGED_TABLES = ("parts", "tendons", "joints", "props", "hinges", "loads")


def staged_entries(model: Model) -> Iterator[tuple[Place, Staged]]:
    """Each entry that acts in some stages, with its place in the model file."""
    for table in _STAGED_TABLES:
        for number, entry in enumerate(getattr(model, table)):
            yield (table, number), entry
    for number, history in enumerate(model.supports or ()):
        for turn, support in enumerate(history):
            place: Place = ("supports", number, turn) if len(history) > 1 else ("supports", number)
            yield place, support


def named_positions(model: Model) -> Iterator[tuple[Place, float]]:
    """Each x in mm that the model names, with its place in the model file."""
    for name, x in model.probes.items():
        yield ("probes", name), x
    for place, entry in staged_entries(model):
        fields = vars(entry)
        for key in ("at", "from_", "to"):
            if fields.get(key) is not None:
                yield (*place, key.rstrip("_")), fields[key]
        for number, x in enumerate(fields.get("positions") or ()):
            yield (*place, "positions", number), x
        for number, parabola in enumerate(fields.get("profile") or ()):
            yield (*place, "profile", number, "from"), parabola.from_
            yield (*place, "profile", number, "to"), parabola.to
