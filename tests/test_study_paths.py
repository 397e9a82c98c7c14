"""Paths, values and what moves along. Each variant is held against the model as one would type it."""

import pytest
from study_models import SLAB, beam

import fibrebeam
from fibrebeam import ModelError
from fibrebeam.studies.paths import find_variable, find_variables
from fibrebeam.studies.values import read_values
from fibrebeam.studies.variants import variant

slab = fibrebeam.read_model(SLAB)


def changed(model, changes, follow=True):
    variables = find_variables(model, changes)
    return variant(model, variables, [variable.read(changes[variable.path]) for variable in variables], follow)


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("parts.slab.rectangle.height", 240, "length"),
        ("parts[2].bars.depth", 210, "length"),
        ("parts.slab.cured", 7, "time"),
        ("parts.*.bars.count", 7, "number"),
        ('stages."in use".day', 90, "time"),
        ("stages.50 years.day", 18262.5, "time"),
        ("environment.temperature", 20, "temperature"),
        ("spans", 6000, "length"),
        ("precamber.2", 0, "length"),
        ("materials.concrete.fcm", 38, "stress"),
        ("materials.concrete.class", "C30/37", "word"),
        ("materials.concrete.factors.creep", 1, "number"),
        ("materials.rebar.fy", 500, "stress"),
        ("materials.rebar.density", 7850, "density"),
        ("checks.gamma_Q", 1.5, "number"),
        ("parts.top.from+parts.top.to", None, "length"),
    ],
)
def test_typed_and_default_numbers_are_found(path, value, kind):
    variable = find_variable(slab, path)
    assert (variable.value, variable.kind) == (value, kind)


def test_defaults_can_be_set():
    model = changed(
        slab,
        {
            "precamber.2": "1 cm",
            "parts.*.cured": "3 days",
            "supports.2.spring": "50 kN/mm",
            "materials.concrete.fcm": "40 MPa",
            "materials.concrete.creep.final": 2.5,
            "parts.top.bars.area": "10 cm2",
        },
    )
    assert (model.precamber, model.parts[0].cured) == ((0, 10), 3)
    supports = [(support.kind, support.spring) for (support,) in model.supports]
    assert supports == [("pin", None), ("roller", 5e4), ("roller", None)]
    assert model.materials["concrete"] == {"law": "concrete", "fcm": 40, "creep": {"model": "MC2010", "final": 2.5}}
    assert model.parts[2].bars.to_dict() == {"area": 1000, "diameter": 14, "depth": 30}
    assert slab == fibrebeam.read_model(SLAB)
    assert changed(beam(), {"stages.loaded.day": "1 week"}).stages[0].day == 7


def test_a_strength_is_found_as_it_would_be_typed():
    assert find_variable(changed(slab, {"materials.rebar.values": "design"}), "materials.rebar.fy").value == 500


def test_numbers_inside_a_law():
    model = beam({"creep": {"kelvin": [{"phi": 2, "tau": 100}]}, "shrinkage": {"table": [[0, 0], [100, -3e-4]]}})
    varied = changed(
        model, {"materials.timber.creep.kelvin.1.tau": "1 year", "materials.timber.shrinkage.table.2.2": "-0.5 ‰"}
    )
    assert varied.materials["timber"]["creep"]["kelvin"] == [{"phi": 2, "tau": 365.25}]
    assert find_variable(model, "materials.timber.creep.kelvin.1.tau").kind == "time"
    assert varied.materials["timber"]["shrinkage"]["table"][1] == (100, -5e-4)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("parts.slap.rectangle.height", "did you mean 'slab'"),
        ("parts.slab.rectangle", "go on with one of width, height"),
        ("parts.slab.tee.height", "parts.slab.tee is not in the model"),
        ("loads.0.uniform", "loads has no '0'"),
        ("loads.1.self_weight", "no number"),
        ("spans+loads.2.uniform", "different kinds"),
        ("__class__", "the model has no"),
        ("", "names no number"),
    ],
)
def test_bad_paths(path, message):
    with pytest.raises(ModelError, match=message):
        find_variable(slab, path)


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("5 m:6 m:0.5 m", [5000, 5500, 6000]),
        ("6000:5000:400", [6000, 5600, 5200, 5000]),
        ("4000:8000", list(range(4000, 8001, 500))),
        ("5m,6m", [5000, 6000]),
        ("5,5 m; 6 m", [5500, 6000]),
        (["20 ft", 5000], [6096, 5000]),
    ],
)
def test_values(typed, values):
    assert read_values(find_variable(slab, "spans"), typed) == pytest.approx(values)


@pytest.mark.parametrize("typed", ["5,6,7 m", "5,5 m", "5:8:1 m", "5 kN", "1:2:0", "1:2:3:4", "", [], [float("nan")]])
def test_bad_values(typed):
    with pytest.raises(ModelError, match=r"^spans: "):
        read_values(find_variable(slab, "spans"), typed)


def test_bars_keep_their_cover():
    def depths(changes, follow=True):
        return [part.bars.depth for part in changed(slab, changes, follow).parts[1:]]

    assert depths({"parts.slab.rectangle.height": 300}) == [270, 30]
    assert depths({"parts.slab.rectangle.height": 300}, follow=False) == [210, 30]
    assert depths({"parts.slab.rectangle.height": 300, "parts.bottom.bars.depth": 250}) == [250, 30]


def test_parts_below_and_tendons_follow_a_depth():
    def floor(topping, plank):
        total = topping + plank
        return slab.replace(
            materials=slab.materials | {"strand": {"law": "steel", "class": "Y1860"}},
            parts=[
                {"name": "topping", "material": "concrete", "rectangle": {"width": 1000, "height": topping}},
                {
                    "name": "plank",
                    "material": "concrete",
                    "rectangle": {"width": 1000, "height": plank, "top": topping},
                },
                {"name": "bars", "material": "rebar", "bars": {"area": 500, "depth": total - 20}},
            ],
            tendons=[
                {"name": "tendon", "material": "strand", "area": 150, "force": 1e5}
                | {"profile": [{"from": 0, "to": 12000, "depths": [40, total - 30, total / 2 + 5]}]}
            ],
        )

    heights = {"parts.topping.rectangle.height": 200, "parts.plank.rectangle.height": 80}
    assert changed(floor(160, 70), heights) == floor(200, 80)


def test_every_x_keeps_its_share_of_a_span():
    model = changed(slab, {"spans.2": "9 m"})
    assert (model.parts[2].from_, model.parts[2].to, model.probes["support"]) == pytest.approx((4200, 8700, 6000))


@pytest.mark.parametrize("path", ["*", "probes", "probes.*", "tendons", "tendons.*.force", "*.*"])
def test_an_empty_table_holds_no_number(path):
    with pytest.raises(ModelError, match=r"no number|no such number|different kinds"):
        find_variable(beam(probes={}), path)
