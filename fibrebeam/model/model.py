"""The model: all that a user says about a member."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, PrivateAttr

from fibrebeam.common.errors import MOST_PROBLEMS, ModelError, Problem, collect_warnings
from fibrebeam.common.notation import as_typed
from fibrebeam.common.reading import plain, without_echoes
from fibrebeam.materials.material import Material, read_material
from fibrebeam.model.member.geometry import lay_out
from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.criteria import Criteria
from fibrebeam.model.schema.entries import (
    Analysis,
    Environment,
    Hinge,
    Joint,
    Load,
    Part,
    Prop,
    Stage,
    SupportHistory,
    Tendon,
)
from fibrebeam.model.schema.entry import Entry, Name
from fibrebeam.model.schema.measured import Measurement
from fibrebeam.model.validation.draft import Draft
from fibrebeam.model.validation.limits import MOST, overlong_tables
from fibrebeam.model.validation.references import stray_bars
from fibrebeam.model.validation.validate import check_geometry, check_tables, examine
from fibrebeam.units import Length, Size

FORMAT = 1
_LISTED_TABLES: dict[str, type[Entry]] = {
    "parts": Part,
    "tendons": Tendon,
    "joints": Joint,
    "props": Prop,
    "hinges": Hinge,
    "stages": Stage,
    "loads": Load,
}


def _known_format(typed: Any) -> Any:
    if typed not in (FORMAT, str(FORMAT)) or isinstance(typed, bool):
        raise ValueError(f"this version of fibrebeam reads format {FORMAT}; upgrade fibrebeam, or correct the number")
    return FORMAT


AnyEntry = TypeVar("AnyEntry", bound=Entry)


class Model(Entry):
    """A member with its materials, loads and history, in the words of the model file.

    Each attribute is a keyword of the constructor, and takes what the model file takes: dicts for tables, and for a
    quantity a text with its unit or a bare number in N, mm, MPa and days. The attributes hold bare numbers. x runs from
    the left end, and depths run down from a datum of your choice. A model is immutable; `replace` makes a variant.

    Attributes
    ----------
    format : int
        The version of the file format, which is 1.
    title : str
        Heads the summary and the report.
    spans : tuple of float
        The lengths between supports in mm, from left to right. Required.
    supports : tuple of tuple of Support, or None
        For each end of a span, the supports that follow each other there through the stages. None means a pin, and
        then rollers.
    probes : dict of str to float
        The x in mm of each named place at which results are wanted.
    axis : float or None
        The depth in mm at which supports hold and about which moments are taken. None means the centroid of the
        uncracked section at x = 0 in the first stage.
    precamber : tuple of float, or None
        The rise in mm that each span is built with. Upward is positive.
    environment : Environment
        The relative humidity in per cent, and the mean temperature in °C.
    analysis : Analysis
        What the analysis includes, and how fine it is.
    materials : dict of str to dict
        The law and its keys, for each material, connector and bond. Required.
    parts : tuple of Part
        The pieces of the cross-section, each with one material and one shape. Required.
    tendons : tuple of Tendon
        The post-tensioned tendons.
    joints : tuple of Joint
        The joints along which parts can slip.
    props : tuple of Prop
        Temporary supports, which lift off rather than pull.
    hinges : tuple of Hinge
        The moment releases.
    stages : tuple of Stage
        The days on which something changes or results are wanted. With none, all acts on day 28.
    loads : tuple of Load
        Loads, settlements and changes of temperature. Downward, clockwise and along +x are positive. Self-weight acts
        only if it is listed.
    checks : Criteria or None
        The settings of the code checks.
    measured : tuple of Measurement
        Measurements to hold the prediction against.

    Raises
    ------
    ModelError
        If a key is faulty, the tables do not fit together, or the member is a mechanism. It lists all the faults that
        could be found.
    """

    format: Annotated[Literal[1], BeforeValidator(_known_format)] = 1
    title: Annotated[str, Field(max_length=1000)] = ""
    spans: Annotated[tuple[Size, ...], Field(min_length=1, max_length=MOST["spans"])]
    supports: tuple[SupportHistory, ...] | None = None
    probes: dict[Name, Length] = Field(default_factory=dict, json_schema_extra={"maxProperties": MOST["probes"]})
    axis: Length | None = None
    precamber: tuple[Length, ...] | None = None
    environment: Environment = Field(default_factory=lambda: Environment())
    analysis: Analysis = Field(default_factory=lambda: Analysis())
    materials: Annotated[dict[Name, dict[str, Any]], Field(min_length=1, max_length=MOST["materials"])]
    parts: Annotated[tuple[Part, ...], Field(min_length=1, max_length=MOST["parts"])]
    tendons: Annotated[tuple[Tendon, ...], Field(max_length=MOST["tendons"])] = ()
    joints: Annotated[tuple[Joint, ...], Field(max_length=MOST["joints"])] = ()
    props: Annotated[tuple[Prop, ...], Field(max_length=MOST["props"])] = ()
    hinges: Annotated[tuple[Hinge, ...], Field(max_length=MOST["hinges"])] = ()
    stages: Annotated[tuple[Stage, ...], Field(json_schema_extra={"maxItems": MOST["stages"]})] = ()
    loads: Annotated[tuple[Load, ...], Field(json_schema_extra={"maxItems": MOST["loads"]})] = ()
    checks: Criteria | None = None
    measured: Annotated[tuple[Measurement, ...], Field(max_length=MOST["measured"])] = ()

    _resolved: tuple[dict[str, Any], Member] = PrivateAttr()  # the keys as they were read, and the member of those
    _origin: tuple[str, str] | None = PrivateAttr(None)  # the file that the model was read from, and its text

    def __init__(self, /, **typed: Any) -> None:
        typed = plain(typed)
        overlong = list(overlong_tables(typed))
        if overlong:
            raise ModelError(overlong)
        with collect_warnings() as warnings:
            materials, problems = _read_materials(typed.get("materials"))
            try:
                super().__init__(**typed)
            except ModelError as error:
                problems += error.problems
            if problems:
                draft = Draft(self._salvaged(typed), materials, problems)
                examine(draft)
                raise _refusal(draft)
            self.materials.update({name: material.to_dict() for name, material in materials.items()})
            member = _work_out(_with_days_as_typed(self), materials)
        member = dataclasses.replace(member, warnings=warnings)
        self._resolved = self.to_dict(), member
        if member.model is not self:
            member.model._resolved = member.model.to_dict(), member

    @classmethod
    def from_dict(cls, typed: Mapping[str, Any]) -> Model:
        """The model with these keys.

        Parameters
        ----------
        typed : mapping
            The keys of a model file, as a TOML reader or `to_dict` gives them.

        Returns
        -------
        Model
            Checked, with its quantities in bare units.

        Raises
        ------
        ModelError
            With all the faults that could be found.
        """
        if not isinstance(typed, Mapping):
            raise ModelError("a model is a table of keys; give a dict with spans, materials and parts")
        return cls(**{str(key): value for key, value in typed.items()})

    def replace(self, **changes: Any) -> Model:
        """A new model with other values for some top-level keys.

        Parameters
        ----------
        **changes : dict
            The new values, like ``spans=["7 m"]``. Each takes the place of the whole key, and is not merged with it.

        Returns
        -------
        Model
            Checked afresh. This model stays as it is.

        Raises
        ------
        ModelError
            If the new model has faults.
        """
        return Model(**{**self.to_dict(), **changes})

    @classmethod
    def _salvaged(cls, typed: Any) -> Self:
        """Each entry is salvaged by itself, and keeps its number."""
        model = super()._salvaged({key: value for key, value in typed.items() if key not in _LISTED_TABLES})
        for key, table in _LISTED_TABLES.items():
            entries = typed[key] if isinstance(typed.get(key), list) else ()
            vars(model)[key] = tuple(table._salvaged(entry) for entry in entries)
        return model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_dict() == other.to_dict()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_dict, (self.to_dict(),)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Model:
        return self.replace()


def member_of(model: Model) -> Member:
    """The model, worked out for analysis. One whose tables were changed in place is worked out afresh."""
    typed, member = model._resolved
    if typed != model.to_dict():
        _, member = model.replace()._resolved
    return member


def _read_materials(typed: object) -> tuple[dict[str, Material], list[Problem]]:
    """The materials that can be read, and the faults of the others. What is no table is left to `Entry`."""
    materials: dict[str, Material] = {}
    problems: list[Problem] = []
    if isinstance(typed, dict):
        for name, entry in typed.items():
            try:
                if isinstance(entry, dict):
                    materials[name] = read_material(entry)
            except ModelError as error:
                problems += error.inside("materials", name)
    return materials, problems


def _with_days_as_typed(model: Model) -> Model:
    """The model with each day on the decimal that was meant, so that "0.7 years" and 255.675 are one day.

    Only the member sees these. The model keeps its numbers, as study journals are matched by them.
    """

    def snapped(entry: AnyEntry, *keys: str) -> AnyEntry:
        days = {key: as_typed(getattr(entry, key)) for key in keys if getattr(entry, key) is not None}
        moved = {key: day for key, day in days.items() if day != getattr(entry, key)}
        return entry.model_copy(update=moved) if moved else entry

    tables = {
        "stages": tuple(snapped(stage, "day") for stage in model.stages),
        "parts": tuple(snapped(part, "cast", "cured") for part in model.parts),
        "checks": model.checks and snapped(model.checks, "design_life"),
    }
    changed = {key: table for key, table in tables.items() if table != getattr(model, key)}
    return model.model_copy(update=changed) if changed else model


def _work_out(model: Model, materials: dict[str, Material]) -> Member:
    """The member of a model whose keys are each valid. Each step relies on the check before it."""
    try:
        check_tables(Draft(model, materials))
        geometry = lay_out(model, materials)
        check_geometry(geometry)
        return Member.of(geometry)
    except ModelError as error:
        if error.source:  # the fault lies in another file
            raise
        raise _refusal(Draft(model, materials, error.problems)) from error.__cause__


def _refusal(draft: Draft) -> ModelError:
    """The error that lists a draft's faults."""
    problems = without_echoes([*map(_reworded, draft.problems), *stray_bars(draft)])
    if max(len(problems), len(draft.problems)) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [Problem((), "has more faults than can be listed; mend these first")]
    return ModelError(problems)


def _reworded(problem: Problem) -> Problem:
    """Name the likely cause, where a common mistake shows as a fault of quite another kind."""
    place = problem.place
    message = problem.message
    if len(place) > 1 and place[-1] in Model.model_fields and message.startswith("unknown key"):
        return Problem(place, "unknown key in this table; move it to the top of the file, above the first [heading]")
    if place == ("spans",) and message.startswith("this key is missing"):
        return Problem(place, f"{message}, or use `fibrebeam section` for a section on its own")
    if len(place) == 1 and place[0] in (*_LISTED_TABLES, "measured") and message.startswith("must be a list"):
        return Problem(place, f"must be a list of tables; head each entry [[{place[0]}]], in double brackets")
    return problem
