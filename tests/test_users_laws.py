"""Users' laws of every kind, in every form. Each restates a built-in law, and must give that law's result."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fibrebeam
from fibrebeam.materials import check_law, plugins, registry
from fibrebeam.materials.material import read_material

ROOT = Path(__file__).parents[1]
HEAD = "from __future__ import annotations\nimport math\nimport numpy as np\nfrom dataclasses import dataclass\n"
HEAD += "from fibrebeam import law\nfrom fibrebeam.units import *\n"

# kind: arguments, parameter, its unit, body, tangent, the parameter as typed, and the built-in law that is the same
CURVES = {
    "material": ("x", "Stress", "np.clip(2e5 * x, -p, p)", "2e5 * (abs(2e5 * x) < p)", "0.3 GPa"),
    "compression": ("x", "Stress", "np.maximum(p * x / 0.00175, -p)", "p / 0.00175 * (x > -0.00175)", "38 N/mm2"),
    "tension": ("x, y", "Number", "1 - p / x**2", None, "80 %"),
    "creep": ("x, y", "Days", "(3 - 2 * np.exp((y - x) / p)) / 30000", None, "10 weeks"),
    "shrinkage": ("x", "Days", "-4e-4 * np.minimum(x / p, 1)", None, "1 week"),
    "connector": ("x", "Stiffness", "p * x", "p", "50 kN/mm"),
    "bond": ("x", "BondStiffness", "p * x", "p", "40 MPa/mm"),
}
BUILT_IN = {
    "material": {"law": "steel", "fy": 300},
    "compression": "bilinear",
    "tension": {"model": "EC2", "beta": 0.8},
    "creep": {"kelvin": [{"phi": 2, "tau": 70}]},
    "shrinkage": {"table": [[0, 0], [7, -4e-4]]},
    "connector": {"law": "connector", "stiffness": 50000},
    "bond": {"law": "bond", "stiffness": 40},
}
FORMS = {
    "function": "def mine({x}: OnlyForTypeCheckers, p: {unit}) -> OnlyForTypeCheckers:\n    return {body}",
    "bare function": "def mine({x}, p):\n    return {body}",
    "class": "class Mine:\n    def __init__(self, p: {unit}):\n        self.p = p\n"
    "    def __call__(self, {x}):\n        p = self.p\n        return {body}",
    "dataclass": "@dataclass(frozen=True)\nclass Mine:\n    p: {unit} | None = None\n"
    "    def __call__(self, {x}):\n        p = self.p\n        return {body}",
}


def source(kind, form, with_tangent=False):
    x, unit, body, tangent, _ = CURVES[kind]
    body += f", {tangent}" if with_tangent and tangent else ""
    return f'@law("{kind}", "my {kind}")\n' + FORMS[form].format(x=x, unit=unit, body=body) + "\n"


def typed(kind):
    return {"law" if kind in ("material", "connector", "bond") else "model": f"My-{kind}", "p": CURVES[kind][-1]}


def model(laws):
    """A cracked beam in which the given laws matter. The others are as simple as can be."""
    concrete = {"law": "concrete", "class": "C30/37", "E": 30000, "ageing": False, "creep": "none", "shrinkage": "none"}
    concrete |= {"tension": "none"} | {kind: laws[kind] for kind in laws if kind in list(CURVES)[1:5]}
    entry = {
        "spans": [5000],
        "probes": {"mid": 2500},
        "materials": {"concrete": concrete, "bars": laws.get("material", {"law": "steel", "fy": 500})},
        "parts": [
            {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 400}, "cured": 1},
            {"name": "bars", "material": "bars", "bars": {"diameter": 20, "count": 4, "depth": 350}},
        ],
        "stages": [{"name": "loaded", "day": 28}, {"name": "later", "day": 100}],
        "loads": [{"uniform": 20}],
    }
    for kind in laws.keys() & {"connector", "bond"}:
        concrete["tension"], entry["materials"]["joint"] = "linear", laws[kind]
        entry["joints"] = [{"name": "joint", "sliding": ["bars"], "material": "joint"}]
        entry["joints"][0] |= {"spacing": 200} if kind == "connector" else {}
    return entry


def deflection(laws):
    result = fibrebeam.run(fibrebeam.Model.from_dict(model(laws))).to_dict()
    assert result["status"] == "completed"
    return result["stages"][-1]["probes"]["mid"]["deflection"]


@pytest.fixture
def load(tmp_path, monkeypatch):
    registry.registered()
    monkeypatch.setattr(registry, "_laws", {kind: dict(entries) for kind, entries in registry._laws.items()})
    monkeypatch.setattr(plugins, "_loaded", {})

    def load(text):
        (tmp_path / "mine.py").write_text(HEAD + text)
        fibrebeam.load_laws(tmp_path / "mine.py")

    return load


def command(folder, *words, path=()):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, [ROOT, *path])), "COLUMNS": "200"}
    arguments = [sys.executable, "-m", "fibrebeam", *words]
    return subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("kind", CURVES)
@pytest.mark.filterwarnings("ignore:the creep law .* makes the modulus")
def test_each_kind_in_each_form_gives_the_built_in_result(kind, load):
    expected = deflection({kind: BUILT_IN[kind]})
    assert expected != pytest.approx(deflection({}), rel=1e-2) or kind == "material"
    for number, form in enumerate(FORMS):
        load(source(kind, form, with_tangent=number % 2))
        assert deflection({kind: typed(kind)}) == pytest.approx(expected, rel=2e-3), form
        assert all(finding.passed for finding in check_law(kind, f"my {kind}", {"p": CURVES[kind][-1]}))


def test_installed_package_and_a_broken_one_beside_it(tmp_path):
    site = tmp_path / "site"
    for name, text in {"good": HEAD + "".join(source(kind, "function") for kind in CURVES), "bad": "1 / 0"}.items():
        (site / f"{name}-1.dist-info").mkdir(parents=True)
        (site / f"{name}-1.dist-info/METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        (site / f"{name}-1.dist-info/entry_points.txt").write_text(f"[fibrebeam.laws]\n{name} = {name}_laws\n")
        (site / f"{name}_laws.py").write_text(text)
    (tmp_path / "own.py").write_text(HEAD + '@law("bond", "my bond", source="my own")\ndef f(slip): return slip')
    listed = command(tmp_path, "laws", "--json", "--laws", "own.py", path=[site])
    found = {law["kind"]: law for law in json.loads(listed.stdout) if not law["built_in"]}
    assert list(found) == list(CURVES)
    assert found["bond"]["source"] == "my own"
    assert "'bad_laws' cannot be loaded" in listed.stderr

    kinds = list(CURVES)[:5]
    text = "\n".join(f"{key} = {json.dumps(value)}" for key, value in model({k: typed(k) for k in kinds}).items())
    (tmp_path / "beam.toml").write_text(text.replace('":', '" ='))
    result = json.loads(command(tmp_path, "run", "beam.toml", "--json", path=[site]).stdout)
    expected = deflection({kind: BUILT_IN[kind] for kind in kinds})
    assert result["stages"][-1]["probes"]["mid"]["deflection"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("np.where(abs(x) < 2e-4, 2e5 * x, np.nan)", "NaN"),
        ("2e5 * x[:1]", "wrong shape"),
        ("2e5 * x, np.ones(7)", "wrong shape"),
        ("2e5 * x, 2e5, None", "wrong number of results"),
        ("None", "returned nothing"),
        ("2e5j * x", "real numbers"),
        ("2e5 * x if x > 0 else 0", "np.where"),
        ("math.tanh(x)", "called with arrays"),
        ("2e5 * y", "line 8: NameError"),
        ("-2e5 * x", "no stiffness"),
    ],
)
def test_a_faulty_law_is_named_in_a_run(body, words, load):
    load(f'@law("material")\ndef faulty(x): return {body}')
    with pytest.raises(fibrebeam.ModelError, match=f"'faulty'.*{words}"):
        deflection({"material": {"law": "faulty"}})


@pytest.mark.parametrize("kind", list(CURVES)[1:])
@pytest.mark.parametrize(("body", "words"), [("x * np.nan", "NaN"), ("np.ones((9, 9))", "wrong shape")])
def test_a_faulty_law_of_any_kind_is_named(kind, body, words, load):
    load(f'@law("{kind}", "my {kind}")\ndef faulty({CURVES[kind][0]}, p): return {body}')
    with pytest.raises(fibrebeam.ModelError, match=f"'my {kind}'.*{words}"):
        deflection({kind: typed(kind)})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("@law\ndef f(strain): return strain", "needs its kind"),
        ('@law("crep")\ndef f(t, t0): return t', "did you mean 'creep'"),
        ('@law("creep")\ndef f(t0, t): return t', r"must start with the arguments \(t, t0\)"),
        ('@law("creep")\ndef f(t, modulus): return t', r"must start with the arguments \(t, t0\)"),
        ('@law("material", "Steel")\ndef f(strain): return strain', "built-in"),
        ('@law("bond")\nclass F: pass', "needs the method __call__"),
        ("def f(:", r"mine.py:7: .*SyntaxError"),
    ],
)
def test_a_law_that_cannot_be_registered(text, words, load):
    with pytest.raises(fibrebeam.ModelError, match=words):
        load(text)


def test_parameters_may_have_names_that_mean_something_elsewhere(load):
    load(
        '@law("material")\ndef m(strain, modulus, density, soft=False, word="a", strain_limit=0.02):\n'
        "    return modulus * density * strain\n"
        '@law("shrinkage")\ndef s(age, final): return final * age / (age + 1e6)'
    )
    material = read_material({"law": "m", "modulus": "2 GPa", "density": 3, "soft": True, "word": "b"})
    assert pytest.approx(6000) == material.E
    assert material.curve.traits.strain_limit == 0.02
    spec = registry.read_law_spec("shrinkage", {"model": "s", "final": -1e-3})
    assert spec.build()(np.array([1e6])) == pytest.approx(-5e-4)
    with pytest.raises(fibrebeam.ModelError, match="positive number"):
        read_material({"law": "m", "modulus": 1, "density": 3, "strain_limit": -0.01})


def test_a_law_that_writes_into_its_state_cannot_spoil_it(load):
    load(
        '@law("material")\nclass Careless:\n    def update(self, strain, plastic):\n'
        "        stress = np.clip(2e5 * (strain - plastic), -500, 500)\n"
        "        plastic[:] = strain - stress / 2e5\n        return stress, None, plastic"
    )
    curve, state = read_material({"law": "careless"}).curve, np.zeros(1)
    assert curve.update(np.array([0.01]), state)[2] == pytest.approx(0.0075)
    assert state == 0
    assert [finding.check for finding in check_law("material", "careless") if not finding.passed] == ["purity"]


def test_a_compression_law_crushes_and_must_not_outrun_its_slope(load):
    load(source("compression", "function") + '@law("compression")\ndef s(x): return 1e3 * x - 1e7 * x**2')
    entry = model({"compression": typed("compression")}) | {"stages": [{"name": "a", "day": 28, "to_failure": True}]}
    assert fibrebeam.run(fibrebeam.Model.from_dict(entry)).failure.cause == "crushing"
    with pytest.raises(fibrebeam.ModelError, match="initial_slope"):
        deflection({"compression": "s"})


@pytest.mark.parametrize(
    ("kind", "arguments", "body", "check"),
    [
        ("material", "x", "np.tanh(100 * x), 101 / np.cosh(100 * x) ** 2", "tangent"),
        ("material", "x", "x * (1 + calls.__next__() * 1e-9)", "purity"),
        ("material", "x", "x * (1 + x.max())", "purity"),
        ("material", "x", "x + 1e-3", "signs"),
        ("connector", "x", "x * np.sqrt(12 - x)", "finite values"),
        ("creep", "t, t0", "(1 + np.exp(t0 - t)) / 66000", "signs"),
        ("shrinkage", "age", "1e-4 * np.tanh(age)", "signs"),
        ("tension", "ratio, sustained", "ratio", "signs"),
    ],
)
def test_the_check_finds_each_kind_of_fault(kind, arguments, body, check, load):
    load(f'calls = iter(range(10**6))\n@law("{kind}")\ndef faulty({arguments}): return {body}')
    assert [finding.check for finding in check_law(kind, "faulty") if not finding.passed] == [check]
