"""Finding a number in a model by its path, such as parts.slab.rectangle.height, be it typed or left to its default."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fibrebeam.common.errors import ModelError, Place, suggest
from fibrebeam.materials.specification import LawSpec
from fibrebeam.model.model import Model
from fibrebeam.model.schema.entry import Entry
from fibrebeam.studies.model_tree import Node
from fibrebeam.units import bare, quantity

Value = float | str
_MOST_KEYS_LISTED = 24


@dataclass(frozen=True)
class Variable:
    """What a path names: one or more places in the model that take the same value.

    Attributes
    ----------
    path : str
        As it was typed.
    places : tuple
        For each place, the keys and indices that lead to it in `Model.to_dict()`.
    kind : str or None
        The kind of quantity, "word" for a name such as a class, or None where a law's parameter does not say.
    value : float, str or None
        The model's value in bare units; None if it has none there, or different ones.
    default_tables : mapping
        By their place, the tables and lists on the way that may have been left out, as they would be typed.
    """

    path: str
    places: tuple[Place, ...]
    kind: str | None
    value: Value | None
    default_tables: Mapping[Place, Any] = field(default_factory=dict)

    def read(self, typed: object, *, difference: bool = False) -> Value:
        """A value for this variable, in bare units. A `difference` of temperatures has no offset of its scale."""
        if self.kind == "word":
            return str(typed)
        if self.kind is None and isinstance(typed, str) and typed.strip()[:1].isalpha():
            return typed
        kind = "temperature change" if difference and self.kind == "temperature" else self.kind
        try:
            return bare(typed) if kind is None else quantity(typed, kind)
        except ValueError as error:
            raise ModelError(f"{self.path}: {error}") from None


def _leaves(node: Node, path: str) -> list[Node]:
    """The end of a path: a value, a law's name, or a list of numbers, which stands for all of them."""
    if isinstance(node.value, tuple | list) and node.value and all(isinstance(item, float) for item in node.value):
        return [node.child(index, number, node.annotation) for index, number in enumerate(node.value)]
    if isinstance(node.value, LawSpec):
        return [Node(place=node.place, value=node.value.law.name, annotation=str)]
    children = node.children()
    if children:
        keys = [key for key, child in children.items() if child.value is not None][:_MOST_KEYS_LISTED]
        raise ModelError(f"{path}: this is a table, not a number; go on with one of {', '.join(keys)}")
    is_empty_table = isinstance(node.value, Mapping | tuple | list)
    if is_empty_table or bool in node.types or node.table_class is not None:
        raise ModelError(f"{path}: the model has no number here; name a number")
    return [node]


def _applies_to(entry: Node, leaf: Node) -> bool:
    """Whether a number means anything in an entry: bars have a default for `cured`, but refuse a typed one."""
    if isinstance(entry.value, Entry) and leaf.place[:-1] == entry.place:
        typed = entry.value.to_dict() | {str(leaf.place[-1]): leaf.value}
        try:
            type(entry.value)(**typed)
        except ModelError:
            return False
    return leaf.value is not None


def _walk_all(children: Mapping[str, Node], rest: str, path: str) -> list[Node]:
    """The leaves behind a `*`: those of every entry that has the number."""
    entries = {child.place: child for child in children.values()}  # each once, though it has a number and a name
    leaves = []
    errors = []
    for entry in entries.values():
        try:
            leaves += [leaf for leaf in _walk(entry, rest, path) if _applies_to(entry, leaf)]
        except ModelError as error:
            errors.append(error)
    if not leaves:
        raise errors[0] if errors else ModelError(f"{path}: the model has no such number; name one that it has")
    return leaves


def _walk(node: Node, rest: str, path: str) -> list[Node]:
    """The leaves that the `rest` of a path leads to from a node."""
    if not rest:
        return _leaves(node, path)
    children = node.children()
    step, _, after_step = rest.partition(".")
    if step == "*":
        return _walk_all(children, after_step, path)
    for name in sorted(children, key=len, reverse=True):  # a name may hold dots itself
        for spelling in (name, f'"{name}"'):
            if rest == spelling or rest.startswith(spelling + "."):
                return _walk(children[name], rest[len(spelling) + 1 :], path)
    walked = path.removesuffix(rest).rstrip(".") or "the model"
    if not children:
        cause = "is not in the model" if node.value in (None, ()) else "is a single value"
        raise ModelError(f"{path}: {walked} {cause}, so it has no '{step}'; check the path against the model file")
    raise ModelError(f"{path}: {walked} has no '{step}'; {suggest(step, children)}")


def _leaves_of_term(model: Model, term: str, path: str) -> list[Node]:
    """Those of one of the terms that `+` joins to a path. "spans[1]" is the same as "spans.1"."""
    dotted = re.sub(r"\[(\d+|\*)\]", r".\1", term.strip())
    if not dotted:
        raise ModelError(f"'{path}' names no number; give a path like parts.slab.rectangle.height")
    return _walk(Node(place=(), value=model), dotted, dotted)


def find_variable(model: Model, path: str) -> Variable:
    """What a path names. `*` stands for every entry that has the number, and `+` joins paths that take one value."""
    try:
        leaves = _leaves_of_term(model, path, path)  # a name may hold a plus itself
    except ModelError:
        if "+" not in path:
            raise
        leaves = [leaf for term in path.split("+") for leaf in _leaves_of_term(model, term, path)]
    kinds = {leaf.kind for leaf in leaves}
    values = {leaf.value for leaf in leaves}
    if len(kinds) > 1:
        raise ModelError(f"{path}: these are different kinds of quantity, and cannot take one value; vary them apart")
    return Variable(
        path=path,
        places=tuple(dict.fromkeys(leaf.place for leaf in leaves)),
        kind=kinds.pop(),
        value=values.pop() if len(values) == 1 else None,
        default_tables={place: table for leaf in leaves for place, table in leaf.default_tables.items()},
    )


def find_variables(model: Model, paths: Iterable[str]) -> list[Variable]:
    """What each path names. Raises ModelError if two name the same number."""
    variables = [find_variable(model, path) for path in paths]
    path_of_place: dict[Place, str] = {}
    for variable in variables:
        for place in variable.places:
            if place in path_of_place:
                raise ModelError(f"{variable.path}: {path_of_place[place]} varies the same number; keep one of them")
            path_of_place[place] = variable.path
    return variables
