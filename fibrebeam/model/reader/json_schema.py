"""The JSON Schema of a model file, in draft 7, which editors support most widely."""

from __future__ import annotations

import inspect
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from fibrebeam import units
from fibrebeam.common.reading import words_schema
from fibrebeam.materials.material import JOINT_KINDS
from fibrebeam.materials.registry import registered
from fibrebeam.materials.specification import Law
from fibrebeam.model.model import Model
from fibrebeam.model.schema.descriptions import DESCRIPTIONS

Schema = dict[str, Any]

_LAWS_OF_CONCRETE = ("compression", "tension", "creep", "shrinkage")
_KEYS_OF_ANY_MATERIAL = {"density": units.Density, "expansion": units.Expansion, "poisson": units.Number}
_BOUND_WORDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_TEMPLATE = "#/definitions/{model}"


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and draft 7 has its own word for a list of fixed length."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def tuple_schema(self, schema: Any) -> Schema:
        generated = super().tuple_schema(schema)
        return {"items" if key == "prefixItems" else key: value for key, value in generated.items()}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
        return {}


def json_schema() -> Schema:
    """The schema of a model file, with every law that is registered, a user's included."""
    schema = Model.model_json_schema(ref_template=_TEMPLATE, schema_generator=_ForToml)
    schema["description"] = _summary(Model)
    definitions = schema.pop("$defs")
    for name, table in (*definitions.items(), ("Model", schema)):
        table["properties"] = _described(name, table.get("properties", {}))
    schema["properties"]["materials"]["additionalProperties"] = _material(definitions)
    _admit_short_forms(schema["properties"], definitions)
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "fibrebeam model"}
    return _in_draft_7(head | schema | head | {"definitions": definitions})  # the head stands first, and wins


def _admit_short_forms(model_keys: Schema, definitions: Schema) -> None:
    """Add what the readers take beside the types: a word for a support, one table for a list, a table of points."""
    support = {"anyOf": [definitions["Support"]["properties"]["kind"], _reference("Support")]}
    model_keys["supports"]["items"] = {"anyOf": [support, {"type": "array", "items": support, "minItems": 1}]}
    criteria = definitions["Criteria"]["properties"]
    for key in ("stirrups", "joint_steel"):
        criteria[key] = {"anyOf": [criteria[key], criteria[key]["items"]]}
    measurement = definitions["Measurement"]["properties"]
    measurement["points"] = {"anyOf": [measurement["points"], {"type": "object"}]}


def _material(definitions: Schema) -> Schema:
    """An entry of [materials], whose keys depend on its `law`. The laws of concrete are added to `definitions`."""
    for kind in _LAWS_OF_CONCRETE:
        final = {"final": _of_type(units.Number, definitions)} if kind in ("creep", "shrinkage") else {}
        names = words_schema(law.name for law in registered(kind))
        definitions[kind] = {"anyOf": [names, _any_law_of(kind, final, definitions)]}
    shared: Schema = {"law": {}}
    shared |= {key: _of_type(annotation, definitions) for key, annotation in _KEYS_OF_ANY_MATERIAL.items()}
    laws = [law for kind in (*JOINT_KINDS, "material") for law in registered(kind)]
    cases = {law.name: _table_of(law, shared, definitions) for law in laws}
    cases |= {kind: _any_law_of(kind, shared, definitions) for kind in JOINT_KINDS}
    return {
        "type": "object",
        "required": ["law"],
        "properties": _described("material", {"law": words_schema(cases)}),
        "allOf": [_when("law", name, table) for name, table in cases.items()],
    }


def _any_law_of(kind: str, shared: Schema, definitions: Schema) -> Schema:
    """A table that names a law of this kind by `model`, or holds the keys of one."""
    laws = registered(kind)
    shared = shared | {"model": words_schema(law.name for law in laws)}
    tables = []
    for number, law in enumerate(laws, 1):
        definitions[f"{kind}{number}"] = _table_of(law, shared, definitions)
        tables.append(_reference(f"{kind}{number}"))
    named = [_when("model", law.name, table) for law, table in zip(laws, tables, strict=True)]
    return {"type": "object", "properties": _described("material", shared), "allOf": named, "anyOf": tables}


def _table_of(law: Law, shared: Schema, definitions: Schema) -> Schema:
    """A table with the keys of one law, and the `shared` keys."""
    keys = {}
    for name, parameter in law.parameters.items():
        is_law = law.kind == "material" and name in _LAWS_OF_CONCRETE and parameter.annotation is Any
        keys[name] = _reference(name) if is_law else _of_type(parameter.annotation, definitions)
        if isinstance(parameter.default, str | int | float):
            keys[name] |= {"default": parameter.default}
    summary = _summary(law.maker)
    return {
        "description": f"{summary} Source: {law.source}.".strip() if law.source else summary,
        "properties": _described("material", shared | keys),
        "required": [name for name, parameter in law.parameters.items() if parameter.required],
        "additionalProperties": False,
    }


def _summary(documented: object) -> str:
    """The first paragraph of a docstring, on one line."""
    paragraph, _, _ = (inspect.getdoc(documented) or "").partition("\n\n")
    return paragraph.replace("\n", " ")


def _described(table: str, keys: Schema) -> Schema:
    """The keys of a table, with what `DESCRIPTIONS` says of them."""
    general = {} if table == "material" else DESCRIPTIONS[""]
    descriptions = general | DESCRIPTIONS.get(table, {})
    return {
        key: schema | {"description": descriptions[key]} if key in descriptions else schema
        for key, schema in keys.items()
    }


def _of_type(annotation: Any, definitions: Schema) -> Schema:
    """The schema of a type. What it refers to is added to `definitions`."""
    schema = TypeAdapter(annotation).json_schema(ref_template=_TEMPLATE, schema_generator=_ForToml)
    definitions |= schema.pop("$defs", {})
    return schema


def _reference(name: str) -> Schema:
    return {"$ref": _TEMPLATE.format(model=name)}


def _when(key: str, word: str, then: Schema) -> Schema:
    """A schema that holds only where a key has this word."""
    return {"if": {"required": [key], "properties": {key: words_schema([word])}}, "then": then}


def _in_draft_7(schema: Any) -> Any:
    """With the standard's words for bounds, no nulls, and nothing beside a reference, which draft 7 would ignore."""
    if isinstance(schema, list):
        return [_in_draft_7(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    converted: Schema = {}
    for key, value in schema.items():
        if isinstance(value, int | float):
            converted[_BOUND_WORDS.get(key) or key] = value
        elif value is not None:
            converted[key] = _in_draft_7(value)
    if "$ref" in converted and len(converted) > 1:
        converted["allOf"] = [{"$ref": converted.pop("$ref")}]
    return converted
