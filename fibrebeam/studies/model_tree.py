"""A model as a tree of tables and numbers, with those that were left to their defaults. Paths lead through it."""

from __future__ import annotations

import dataclasses
import inspect
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from typing_extensions import is_typeddict

from fibrebeam.common.errors import Place
from fibrebeam.materials.concrete.material import FACTORS
from fibrebeam.materials.material import Material
from fibrebeam.materials.specification import LawSpec
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.schema.entry import Entry
from fibrebeam.units import Density, Expansion, Kind, Length, Number

_KEYS_OF_ANY_MATERIAL = {"density": Density, "expansion": Expansion, "poisson": Number}
_LAWS_OF_BEHAVIOUR = ("compression", "tension", "creep", "shrinkage")


@dataclass(frozen=True)
class Node:
    """A table, a list or a value of a model.

    Attributes
    ----------
    place : tuple
        The keys and indices that lead to it in `Model.to_dict()`.
    value : object
        As it was typed, or else its default.
    annotation : object
        Its declared type, which holds its kind of quantity.
    default_tables : mapping
        By their place, the tables and lists on the way that may have been left out, as they would be typed.
    """

    place: Place
    value: Any
    annotation: Any = None
    default_tables: Mapping[Place, Any] = field(default_factory=dict)

    def child(self, step: str | int, value: Any, annotation: Any = None, *, default_table: Any = None) -> Node:
        """The node one key or index further down."""
        place = (*self.place, step)
        tables = self.default_tables if default_table is None else {**self.default_tables, place: default_table}
        return Node(place=place, value=value, annotation=annotation, default_tables=tables)

    @property
    def types(self) -> list[Any]:
        """Its annotation, and all that it is made of."""
        return list(_nested_types(self.annotation))

    @property
    def table_class(self) -> type[Entry] | None:
        """The kind of table that belongs here, if one does."""
        return next((hint for hint in self.types if inspect.isclass(hint) and issubclass(hint, Entry)), None)

    @property
    def kind(self) -> str | None:
        """The kind of quantity, "word" for a name, or None where the annotation does not say."""
        types = self.types
        for hint in types:
            if isinstance(hint, Kind):
                return hint.name
        if float in types or int in types:
            return None if str in types else "number"
        return "word" if isinstance(self.value, str) or str in types else None

    def children(self) -> dict[str, Node]:
        """By each name that a path may give them. A single value has none."""
        if isinstance(self.value, Model):
            return _model_children(self)
        if isinstance(self.value, Entry):
            return _entry_children(self)
        if isinstance(self.value, Material):
            return _material_children(self)
        if isinstance(self.value, LawSpec):
            return _law_children(self, self.value)
        if isinstance(self.value, Mapping):
            return _mapping_children(self)
        if isinstance(self.value, tuple | list):
            return _list_children(self)
        if self.value is None and self.place == ("checks",) and self.table_class is not None:
            return _entry_children(dataclasses.replace(self, value=self.table_class()))
        return {}


def has_concrete_factors(material: Material) -> bool:
    """Whether it is the built-in concrete, whose `factors` scale its properties."""
    law = material.spec.law
    return law.is_built_in and "factors" in law.parameters


def _nested_types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _nested_types(argument)


def _entry_children(node: Node) -> dict[str, Node]:
    children = {}
    for name, declared in type(node.value).model_fields.items():
        key = declared.alias or name
        children[key] = node.child(key, getattr(node.value, name), declared.rebuild_annotation())
    return children


def _model_children(node: Node) -> dict[str, Node]:
    """The model's keys, with the defaults that only its member works out."""
    model = node.value
    member = member_of(model)
    precamber = model.precamber or (0.0,) * len(model.spans)
    stages = member.timeline.stages
    supports = model.supports or tuple((support,) for _, support in member.supports)
    typed_supports = [[support.to_dict() for support in succession] for succession in supports]
    return _entry_children(node) | {
        "materials": node.child("materials", member.materials),
        "axis": node.child("axis", member.axis, Length),
        "precamber": node.child("precamber", precamber, Length, default_table=list(precamber)),
        "stages": node.child("stages", stages, default_table=[stage.to_dict() for stage in stages]),
        "supports": node.child("supports", supports, default_table=typed_supports),
    }


def _law_children(node: Node, spec: LawSpec) -> dict[str, Node]:
    """A law's parameters, its final value and its name."""
    children = {}
    for name, parameter in spec.law.parameters.items():
        value = spec.values.get(name, None if parameter.required else parameter.default)
        inner_law = value.to_dict() if isinstance(value, LawSpec) else None
        children[name] = node.child(name, value, parameter.annotation, default_table=inner_law)
    if spec.law.kind in ("creep", "shrinkage"):
        children["final"] = node.child("final", spec.final, Number)
    if spec.law.kind in _LAWS_OF_BEHAVIOUR:
        children["model"] = node.child("model", spec.law.name, str)
    return children


def _derived_values(material: Material) -> dict[str, Any]:
    """What a material works out for the parameters that were not typed, as one would type it."""
    derived: dict[str, Any] = {"E": material.E}
    if material.curve is not None:
        traits = material.curve.traits
        if traits.nominal is not None and traits.values in ("design", "nonlinear"):
            nominal = traits.nominal  # typed strengths count as characteristic
            derived |= {"fy": nominal.fy, "ft": nominal.ft, "strain_limit": nominal.strain_limit}
        else:
            derived |= {"fy": traits.strength, "ft": traits.ft, "strain_limit": traits.strain_limit}
    if material.behaviour is not None and material.behaviour.properties is not None:
        concrete = material.behaviour.properties
        derived |= {"fcm": concrete.fcm, "fc": concrete.fc, "fct": concrete.fct}
    return derived


def _material_children(node: Node) -> dict[str, Node]:
    """The parameters of a material's law, typed or derived, and the keys that any material has."""
    material: Material = node.value
    children = _law_children(node, material.spec)
    if has_concrete_factors(material):
        factors = dict.fromkeys(FACTORS, 1.0) | (children["factors"].value or {})
        children["factors"] = node.child("factors", factors, Number)
    for name, value in _derived_values(material).items():
        if name in children and children[name].value is None:
            children[name] = dataclasses.replace(children[name], value=value)
    if material.behaviour is not None:
        for kind in children.keys() & _LAWS_OF_BEHAVIOUR:
            spec = getattr(material.behaviour, kind)
            children[kind] = node.child(kind, spec, default_table=spec.to_dict())
    for name, annotation in _KEYS_OF_ANY_MATERIAL.items():
        children[name] = node.child(name, getattr(material, name), annotation)
    return children


def _mapping_children(node: Node) -> dict[str, Node]:
    declared = next((hint for hint in node.types if is_typeddict(hint)), None)
    hints = typing.get_type_hints(declared, include_extras=True) if declared else {}
    return {str(key): node.child(key, value, hints.get(key, node.annotation)) for key, value in node.value.items()}


def _list_children(node: Node) -> dict[str, Node]:
    """Entries count from 1, and one whose name no other has answers to that too."""
    is_table_of_law = node.place[0] == "materials" and any(isinstance(row, tuple | list) for row in node.value)
    annotation = None if is_table_of_law else node.annotation  # the columns of such a table differ in kind
    entries = [node.child(index, value, annotation) for index, value in enumerate(node.value)]
    is_unchanging_support = node.place[0] == "supports" and len(node.place) == 2 and len(entries) == 1
    if is_unchanging_support:
        return _entry_children(entries[0])
    names = [getattr(entry.value, "name", None) for entry in entries]
    by_number = {str(number): entry for number, entry in enumerate(entries, 1)}
    by_name = {name: entry for name, entry in zip(names, entries, strict=True) if name and names.count(name) == 1}
    return by_number | by_name
