"""The base of every table in a model."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from fibrebeam.common.errors import ModelError
from fibrebeam.common.notation import as_typed
from fibrebeam.common.reading import problems_of, unknown_keys
from fibrebeam.units import NOT_NEGATIVE, Length, Number

Name = Annotated[str, Field(min_length=1, max_length=200)]
Distance = Annotated[Length, NOT_NEGATIVE]
Share = Annotated[Number, Field(ge=0, le=1)]


@cache
def _keys(table: type[BaseModel]) -> dict[str, str]:
    """Each key as it is typed in a file, and its name in Python."""
    return {field.alias or name: name for name, field in table.model_fields.items()}


class Entry(BaseModel):
    """A table of the model file: immutable, and refused with a ModelError that lists all its faults.

    Its fields are its keys, in bare units. In Python, `from` is spelt `from_`. The docstring of a table is its
    description in the JSON schema, and `descriptions.py` describes its keys.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    def __init__(self, /, **typed: Any) -> None:
        keys = _keys(type(self))
        fields = type(self).model_fields
        known = {key: value for key, value in typed.items() if key in keys or key in fields}
        unknown = {key: None for key in typed if key not in known}
        problems = unknown_keys(unknown, keys) if unknown else []
        try:
            super().__init__(**known)
        except ValidationError as error:
            problems += problems_of(error)
        if problems:
            raise ModelError(problems)
        self._check()

    @classmethod
    def _salvaged(cls, typed: object) -> Self:
        """What is valid of a faulty table, so that other checks can go on. A needed key that is faulty is None."""
        if isinstance(typed, cls):
            return typed
        required = {name: None for name, field in cls.model_fields.items() if field.is_required()}
        entry = cls.model_construct(set(), **required)
        if not isinstance(typed, Mapping):
            return entry
        for key, value in typed.items():
            name = _keys(cls).get(key, key)
            if name in cls.model_fields:
                with suppress(ValidationError):
                    cls.__pydantic_validator__.validate_assignment(entry, name, value)
        return entry

    def _check(self) -> None:
        """Raise a ModelError if keys that are each valid do not fit together."""

    def _one_of(self, keys: tuple[str, ...], what: str) -> str:
        """The one key of these that was given."""
        given = [key for key in keys if getattr(self, key) is not None and getattr(self, key) is not False]
        if len(given) != 1:
            cause = f"has {' and '.join(given)}" if given else f"has no {what}"
            raise ModelError(f"{cause}; give exactly one of {', '.join(keys)}")
        return given[0]

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as they would be typed in a model file, in bare units.

        Returns
        -------
        dict
            Only dicts, lists, texts, numbers and booleans, in N, mm, MPa and days. Keys that were left to their
            defaults are left out. Changing it does not change the model.
        """
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)


class Staged(Entry):
    """Acts from `stage` on (default: the first), and is gone from `until` on."""

    stage: Name | None = None
    until: Name | None = None


class Stretch(Staged):
    """Also runs `from` one x `to` another (default: the whole length)."""

    from_: Length | None = Field(None, alias="from")
    to: Length | None = None


def onto(*ends: float) -> AfterValidator:
    """Goes before a range: a converted unit may pass its very end by a bit, and is then put on it."""
    return AfterValidator(lambda value: as_typed(value) if as_typed(value) in ends else value)
