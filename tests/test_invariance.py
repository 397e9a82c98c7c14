"""Changes of description that must leave the answer alone. The reference is the same member, described the first way.

The members are drawn from fixed seeds, and between them have stages, cracking, creep, tendons and joints.
"""

import copy
import random
from functools import cache

import pytest

import fibrebeam

KINDS = ("reinforced", "topped", "post-tensioned", "composite", "to failure")
SEEDS = (1,)


def drawn(kind, seed):
    """A sensible member with no symmetry."""
    between = random.Random(f"{kind} {seed}").uniform
    spans = [round(between(5000, 7000)), round(between(4000, 6000))]
    first, length, height = spans[0], sum(spans), round(between(380, 480))
    model = {
        "spans": spans,
        "supports": ["pin", "roller", {"kind": "roller", "spring": between(2e4, 1e5)}],
        "probes": {"field": 0.41 * first, "beside": 1.03 * first, "far": length - 1700},
        "environment": {"humidity": between(45, 80)},
        "materials": {
            "concrete": {"law": "concrete", "fcm": between(33, 50)},
            "rebar": {"law": "steel", "class": "B500B"},
        },
        "parts": [
            {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": height, "top": 0}},
            {"name": "bottom", "material": "rebar", "bars": {"area": between(1100, 1500), "depth": height - 45}},
            {"name": "top", "material": "rebar", "bars": {"area": 1300, "depth": 45}, "from": 0.5 * first},
        ],
        "stages": [{"name": "built", "day": 14}, {"name": "used", "day": 60}, {"name": "end", "day": 2000}],
        "loads": [
            {"self_weight": True},
            {"linear": [between(12, 20), between(12, 20)], "from": 400, "to": length - 900, "stage": "used"},
            {"point": between(15e3, 30e3), "at": 0.3 * first, "stage": "used", "until": "end"},
            {"moment": between(2e6, 6e6), "at": length - 1000, "stage": "used"},
            {"settlement": between(1, 4), "at": first, "stage": "used"},
        ],
    }
    if kind == "topped":
        model["materials"]["young"] = {"law": "concrete", "class": "C25/30"}
        topping = {"width": 900, "height": 70, "top": -70}
        model["parts"].append({"name": "slab", "material": "young", "rectangle": topping, "cast": 30, "stage": "used"})
        model["parts"].append(
            {"name": "mesh", "material": "rebar", "bars": {"area": 600, "depth": -35}, "stage": "used"}
        )
        model["props"] = [{"at": 0.55 * first, "until": "used"}]
        model["hinges"] = [{"at": first, "until": "used"}]
    if kind == "post-tensioned":
        model["materials"]["strand"] = {"law": "steel", "class": "Y1860"}
        profile = [
            {"from": 0, "to": first, "depths": [height / 2, height - 110, 100]},
            {"from": first, "to": length, "depths": [100, height - 150, height / 2]},
        ]
        tendon = {"name": "cable", "material": "strand", "area": 150, "force": 2e5, "profile": profile, "jack": "left"}
        model["tendons"] = [tendon | {"friction": 0.2, "wobble": 5e-6, "draw_in": 3, "grouted": "end"}]
    if kind == "composite":
        model["materials"]["steel"] = {"law": "steel", "class": "S355"}
        model["materials"]["stud"] = {"law": "connector", "table": [[0.5, 5e4], [2, 8e4], [8, 9e4]]}
        model["parts"][0]["rectangle"] = {"width": 1200, "height": 140, "top": 0}
        girder = {"width": 120, "height": 240, "web": 6, "flange": 10, "top": 140}
        model["parts"][1] = {"name": "bottom", "material": "steel", "i_section": girder}
        model["joints"] = [{"name": "studs", "sliding": ["beam"], "material": "stud", "spacing": between(200, 400)}]
    if kind == "to failure":
        model["stages"][1:] = [{"name": "used", "day": 60, "to_failure": True}]
        model["loads"][2:] = []
    return model


def answer(model):
    """Each sort of result by stage and probe, with the reactions from left to right."""
    result = fibrebeam.run(fibrebeam.Model.from_dict(model))
    assert result.status == "completed", result.message
    found = {"load_factor": [stage.load_factor for stage in result.stages]}
    stages = result.stages[:-1] if result.failure else result.stages  # a flat peak has no sharp deflection
    probes = [stage.probes[name] for stage in stages for name in sorted(stage.probes)]
    found |= {key: [probe[key] for probe in probes] for key in ("deflection", "moment")}
    found["steel"] = [probe["parts"]["bottom"]["force"] for probe in probes]
    found["reaction"] = [[reaction.vertical for reaction in stage.reactions] for stage in stages]
    return found


def mirrored(model):
    length = sum(model["spans"])
    model["spans"].reverse()
    model["supports"].reverse()
    model["probes"] = {name: length - x for name, x in model["probes"].items()}
    pieces = [piece for tendon in model.get("tendons", []) for piece in tendon["profile"]]
    for entry in [*model["parts"], *model["loads"], *model.get("props", []), *model.get("hinges", []), *pieces]:
        if "at" in entry:
            entry["at"] = length - entry["at"]
        if "from" in entry:
            entry["from"], entry["to"] = length - entry.get("to", length), length - entry["from"]
        for key in {"linear", "depths"} & set(entry):
            entry[key].reverse()
        if "moment" in entry:
            entry["moment"] *= -1
    for tendon in model.get("tendons", []):
        tendon["jack"] = "right"


def datum_shifted(model, shift=-1234.5):
    for part in model["parts"]:
        shape = part.get("rectangle") or part.get("i_section") or part["bars"]
        shape["depth" if "bars" in part else "top"] += shift
    for piece in (piece for tendon in model.get("tendons", []) for piece in tendon["profile"]):
        piece["depths"] = [depth + shift for depth in piece["depths"]]


def part_split(model):
    upper = model["parts"][0]
    lower = copy.deepcopy(upper) | {"name": "lower"}
    cut = round(0.6 * upper["rectangle"]["height"])
    upper["rectangle"]["height"] = cut
    lower["rectangle"] |= {"top": cut, "height": lower["rectangle"]["height"] - cut}
    bars = model["parts"][2]
    bars["bars"]["area"] /= 2
    model["parts"] += [lower, bars | {"name": "twin"}]
    for joint in model.get("joints", []):
        joint["sliding"].append("lower")


def load_split(model):
    load, x = model["loads"][1], model["probes"]["field"]
    left, right = load["linear"]
    there = left + (right - left) * (x - load["from"]) / (load["to"] - load["from"])
    model["loads"][1:2] = [load | {"to": x, "linear": [left, there]}, load | {"from": x, "linear": [there, right]}]
    for load in [load for load in model["loads"] if "point" in load]:
        model["loads"].append(load | {"point": 0.25 * load["point"]})
        load["point"] *= 0.75


def reordered(model):
    for key in ("parts", "loads"):
        model[key].reverse()
    for key in ("materials", "probes"):
        model[key] = dict(reversed(model[key].items()))


@cache
def reference(kind, seed):
    return answer(drawn(kind, seed))


def difference(kind, seed, change):
    """The largest change of any result, as a share of the largest of its sort."""
    model = drawn(kind, seed)
    change(model)
    found, worst = answer(model), 0.0
    for key, expected in reference(kind, seed).items():
        values = found[key]
        if key == "reaction":
            values = [value for row in values for value in row[:: -1 if change is mirrored else 1]]
            expected = [value for row in expected for value in row]
        scale = max(map(abs, expected))
        worst = max(worst, *(abs(value - wanted) / scale for value, wanted in zip(values, expected, strict=True)))
    return worst


def rewritten(model):
    """Three changes in one run, to save time."""
    for change in (datum_shifted, load_split, reordered):
        change(model)


CHANGES = (mirrored, rewritten, part_split)
TOLERANCE = 1e-3  # the iteration and the path to a peak end within a tolerance, and splitting a solid moves its fibres


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("change", CHANGES, ids=lambda change: change.__name__)
@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_stays(kind, change, seed):
    assert difference(kind, seed, change) < TOLERANCE


@pytest.mark.parametrize("kind", ["topped", "post-tensioned"])
def test_a_second_run_gives_the_same_digits(kind):
    model = fibrebeam.Model.from_dict(drawn(kind, 2))
    assert fibrebeam.run(model).to_dict() == fibrebeam.run(model).to_dict()
