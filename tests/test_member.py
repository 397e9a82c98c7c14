"""A member is finished when it is built: no analysis changes it."""

import dataclasses

import numpy as np
import pytest

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.cli.new import TEMPLATES
from fibrebeam.model.model import member_of
from fibrebeam.model.schema.entry import Entry, Stretch


def contents(value):
    """A deep copy in plain values, which compare by what they hold. Materials and outlines stand for themselves."""
    if isinstance(value, Entry):
        return value.to_dict()
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [contents(item) for item in value]
    return contents(vars(value)) if type(value).__module__.startswith("fibrebeam.model") else value


@pytest.mark.parametrize("template", ["pretensioned", "post-tensioned"])
def test_running_and_checking_a_model_leaves_its_member_equal(template):
    model = fibrebeam.read_model(TEMPLATES / f"{template}.toml")
    member = member_of(model)
    before = contents(member)

    fibrebeam.run(model)
    fibrebeam.checks.check(model)
    fibrebeam.Section(model, x=100).resistance()

    assert member_of(model) is member
    assert contents(member) == before


def test_the_places_hold_the_ends_of_transfer_lengths_and_take_no_more():
    member = member_of(fibrebeam.read_model(TEMPLATES / "pretensioned.toml"))
    transfer = max(member.transfer_lengths)
    assert transfer > 0
    assert {transfer, member.length - transfer} <= set(member.places)

    assert member.place(transfer + 0.01) == transfer
    assert member.place(12.3) == 12.3
    assert member.extent(Stretch(from_=12.3)) == (12.3, member.length)
    assert 12.3 not in member.places
    with pytest.raises(dataclasses.FrozenInstanceError):
        member.places = ()


def test_bars_that_outrun_every_solid_are_refused():
    with pytest.raises(ModelError, match="bars at a depth of 450 mm lie outside the concrete; correct"):
        Model(
            spans=[6000],
            materials={"concrete": {"law": "concrete", "class": "C30/37"}, "steel": {"law": "steel", "class": "B500B"}},
            parts=[
                {"name": "web", "material": "concrete", "rectangle": {"width": 300, "height": 500}, "to": 2000},
                {"name": "bars", "material": "steel", "bars": {"area": 1000, "depth": 450}},
            ],
        )
