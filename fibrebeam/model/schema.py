"""The model: all that a user says about a member."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from fibrebeam.errors import MOST_PROBLEMS, ModelError, Problem, collect_warnings
from fibrebeam.materials.material import Material, read_material
from fibrebeam.model import references, validate
from fibrebeam.model.criteria import Criteria
from fibrebeam.model.draft import Draft
from fibrebeam.model.entries import Analysis, Environment, Hinge, Joint, Load, Part, Prop, Stage, Support, Tendon
from fibrebeam.model.entry import Entry, Name
from fibrebeam.model.geometry import lay_out
from fibrebeam.model.limits import MOST
from fibrebeam.model.measured import Measurement
from fibrebeam.model.member import Member
from fibrebeam.reading import plain, without_echoes
from fibrebeam.units import Length, Size

FORMAT = 1
_ENTRIES: dict[str, type[Entry]] = {
    "parts": Part, "tendons": Tendon, "joints": Joint, "props": Prop, "hinges": Hinge, "stages": Stage, "loads": Load,
}  # fmt: skip


def _support_history(typed: Any) -> Any:
    """A word, a table, or a list of those that follow each other through the stages."""
    entries = typed if isinstance(typed, list | tuple) else [typed]
    if not entries:
        raise ValueError('is an empty list; write "free" where there is no support')
    supports = []
    for number, entry in enumerate(entries):
        table = {"kind": entry} if isinstance(entry, str) else entry
        try:
            if not isinstance(table, Mapping | Support):
                raise ModelError('must be a word like "pin", or a table like { kind = "roller", spring = "50 kN/mm" }')
            supports.append(Support(**table) if isinstance(table, Mapping) else table)
        except ModelError as error:
            error = ModelError(error.problems[0].message) if isinstance(entry, str) else error
            raise ModelError(error.inside(number)) if entries is typed else error from None
    return supports


def _known_format(typed: Any) -> Any:
    if typed not in (FORMAT, str(FORMAT)) or isinstance(typed, bool):
        raise ValueError(f"this version of fibrebeam reads format {FORMAT}; upgrade fibrebeam, or correct the number")
    return FORMAT


def _overlong(typed: dict[str, Any]) -> Iterator[Problem]:
    for key, most in MOST.items():
        if isinstance(typed.get(key), list | dict) and len(typed[key]) > most:
            yield Problem((key,), f"has {len(typed[key])} entries, beyond the limit of {most}; give fewer")


def _clearer(problem: Problem) -> Problem:
    """Some slips show as faults of quite another kind."""
    place, message = problem.place, problem.message
    if len(place) > 1 and place[-1] in Model.model_fields and message.startswith("unknown key"):
        return Problem(place, "unknown key in this table; move it to the top of the file, above the first [heading]")
    if place == ("spans",) and message.startswith("this key is missing"):
        return Problem(place, f"{message}, or use `fibrebeam section` for a section on its own")
    if len(place) == 1 and place[0] in (*_ENTRIES, "measured") and message.startswith("must be a list"):
        return Problem(place, f"must be a list of tables; head each entry [[{place[0]}]], in double brackets")
    return problem


def _refusal(draft: Draft) -> ModelError:
    problems = without_echoes([*map(_clearer, draft.problems), *references.stray_bars(draft)])
    if max(len(problems), len(draft.problems)) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [Problem((), "has more faults than can be listed; mend these first")]
    return ModelError(problems)


class Model(Entry):
    """A member with its materials, loads and history, in the words of the model file."""

    format: Annotated[Literal[1], BeforeValidator(_known_format)] = 1
    title: Annotated[str, Field(max_length=1000)] = ""
    spans: Annotated[tuple[Size, ...], Field(min_length=1, max_length=MOST["spans"])]
    supports: tuple[Annotated[tuple[Support, ...], BeforeValidator(_support_history)], ...] | None = None
    probes: Annotated[dict[Name, Length], Field(max_length=MOST["probes"])] = Field(default_factory=dict)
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
    stages: Annotated[tuple[Stage, ...], Field(max_length=MOST["stages"])] = ()
    loads: Annotated[tuple[Load, ...], Field(max_length=MOST["loads"])] = ()
    checks: Criteria | None = None
    measured: Annotated[tuple[Measurement, ...], Field(max_length=MOST["measured"])] = ()

    _resolved: tuple[dict[str, Any], Member] = PrivateAttr()
    _origin: tuple[str, str] | None = PrivateAttr(None)  # the file that the model was read from, and its text

    def __init__(self, /, **typed: Any) -> None:
        typed = plain(typed)
        if problems := list(_overlong(typed)):
            raise ModelError(problems)
        materials: dict[str, Material] = {}
        with collect_warnings() as warnings:
            for name, entry in typed["materials"].items() if isinstance(typed.get("materials"), dict) else ():
                try:
                    if isinstance(entry, dict):
                        materials[name] = read_material(entry)
                except ModelError as error:
                    problems += error.inside("materials", name)
            try:
                super().__init__(**typed)
            except ModelError as error:
                problems += error.problems
            if problems:
                draft = Draft(self._salvaged(typed), materials, problems)
                validate.examine(draft)
                raise _refusal(draft)
            self.materials.update({name: material.to_dict() for name, material in materials.items()})
            try:
                validate.check_tables(Draft(self, materials))
                geometry = lay_out(self, materials)
                validate.check_geometry(geometry)
                member = Member.of(geometry)
            except ModelError as error:
                if error.source:
                    raise
                raise _refusal(Draft(self, materials, error.problems)) from error.__cause__
        self._resolved = self.to_dict(), replace(member, warnings=warnings)

    @classmethod
    def _salvaged(cls, typed: Any) -> Self:
        """Each entry is salvaged by itself, and keeps its number."""
        model = super()._salvaged({key: value for key, value in typed.items() if key not in _ENTRIES})
        for key, table in _ENTRIES.items():
            entries = typed[key] if isinstance(typed.get(key), list) else ()
            vars(model)[key] = tuple(table._salvaged(entry) for entry in entries)
        return model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_dict() == other.to_dict()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_dict, (self.to_dict(),)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Model:
        return self.replace()

    @classmethod
    def from_dict(cls, typed: Mapping[str, Any]) -> Model:
        """The model with these keys, as `to_dict` gives them or as a TOML reader does."""
        if not isinstance(typed, Mapping):
            raise ModelError("a model is a table of keys; give a dict with spans, materials and parts")
        return cls(**{str(key): value for key, value in typed.items()})

    def replace(self, **changes: Any) -> Model:
        """A new model with other values for some top-level keys."""
        return Model(**{**self.to_dict(), **changes})


def member_of(model: Model) -> Member:
    """The model, worked out for analysis. One whose tables were changed in place is worked out afresh."""
    typed, member = model._resolved
    return member if typed == model.to_dict() else model.replace()._resolved[1]
