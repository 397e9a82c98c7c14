"""Model files as people save and mistype them, and models built in Python."""

import os
import re
import tomllib
import unicodedata

import numpy as np
import pytest

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.cli.new import TEMPLATES
from fibrebeam.model.model import member_of
from fibrebeam.model.reader.lines import Lines

BEAM = """\
spans = ["6 m"]
probes = { mid = 3000 }

[materials]
concrete = { law = "concrete", class = "C30/37" }
rebar = { law = "steel", class = "B500B" }

[[parts]]
name = "beam"
material = "concrete"
rectangle = { width = 300, height = 500 }

[[parts]]
name = "bars"
material = "rebar"
bars = { diameter = 20, count = 4, depth = 450 }

[[stages]]
name = "loaded"
day = 28

[[loads]]
self_weight = true

[[loads]]
point = 40000
at = 2000
stage = "loaded"
"""


def edited(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "beam.toml").write_bytes(text.encode(encoding))
        return tmp_path / "beam.toml"

    return save


def faults(path):
    with pytest.raises(ModelError) as refusal:
        fibrebeam.run(path)
    assert refusal.value.source == str(path)
    return [(problem.line, problem.key, problem.message) for problem in refusal.value.problems]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(saved, encoding, line_end):
    text = edited(
        BEAM, ('"beam"', '"Träger – Süd"'), ("40000", '"4e4 N·mm/mm"'), ("diameter = 20, count = 4", 'area = "12 cm²"')
    )
    assert fibrebeam.read_model(saved(text.replace("\n", line_end), encoding)) == Model(**tomllib.loads(text))


def test_names_in_any_script_and_either_spelling_of_an_accent(saved):
    apart = unicodedata.normalize("NFD", "béton 콘크리트")
    text = edited(BEAM, ("concrete = ", f'"{apart}" = '), ('material = "concrete"', 'material = "béton 콘크리트"'))
    text = edited(text.replace('"loaded"', '"нагрузка"'), ("mid", '"跨中"'), ('"bars"', '"حديد"'))
    found = fibrebeam.run(saved(text))["нагрузка"].probes["跨中"]
    expected = fibrebeam.run(saved(BEAM))["loaded"].probes["mid"]
    assert (found["deflection"], found["parts"]["حديد"]) == (expected["deflection"], expected["parts"]["bars"])


def test_letter_case_of_classes_and_laws(saved):
    text = edited(BEAM, ('"concrete", class = "C30/37"', '"CONCRETE", class = "c30/37"'), ("B500B", "b500b"))
    text = 'supports = ["Pin", "ROLLER"]\n' + text.replace('"steel"', '"Steel"')
    assert fibrebeam.run(saved(text)).to_dict() == fibrebeam.run(saved(BEAM)).to_dict()


def test_all_faults_at_once_with_line_key_and_spelling(saved):
    text = edited(
        BEAM,
        ("mid = 3000", "mid = 7000"),
        ('class = "C30/37"', 'class = "C30/37", E = 30'),
        ("B500B", "B5O0B"),
        ('name = "beam"', 'nmae = "beam"'),
        ('material = "rebar"', 'material = "rebars"'),
        ("depth = 450", "depth = 550"),
        ("day = 28", "day = 28 days"),
        ("40000", '"40 kN/m"'),
        ('stage = "loaded"', 'stage = "laoded"'),
    )
    expected = [
        (2, "probes.mid", "off the member"),
        (5, "materials.concrete.E", "30 GPa"),
        (6, "materials.rebar.class", "did you mean 'B500B'"),
        (9, "parts[1].nmae", "did you mean 'name'"),
        (15, "parts[2].material", "did you mean 'rebar'"),
        (16, "parts[2].bars.depth", "outside the concrete"),
        (20, "day", "needs quotes"),
        (26, "loads[2].point", "is a line load"),
        (28, "loads[2].stage", "did you mean 'loaded'"),
    ]
    found = faults(saved(text))
    assert [fault[:2] for fault in found] == [fault[:2] for fault in expected]
    assert all(words in message for (*_, message), (*_, words) in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('["6 m"]', "[6 m]", 1, "needs quotes"),
        ('["6 m"]', "[“6 m”]", 1, "typographic quotes"),
        ('["6 m"]', '["6 m"', 2, "commas and brackets"),
        ('["6 m"]', '"6 m"', 1, "square brackets"),
        ('["6 m"]', "[6,5]", 1, "a bare number is in mm"),
        ("day = 28", "day = 28,5", 20, "decimal comma"),
        ("day = 28", "day = .5", 20, "like 0.5"),
        ("day = 28", "day = 4*7", 20, "arithmetic"),
        ("day = 28", "day: 28", 20, "colon"),
        ("day = 28", "day =", 20, "no value"),
        ("day = 28", "day\u00a0= 28", 20, "invisible"),
        ("day = 28", "day = 28\nday = 29", 21, "given twice"),
        ("day = 28", "", 18, "missing"),
        ("day = 28", 'day = 28\ntitle = "Beam"', 21, "top of the file"),
        ("true", "True", 23, "small letters"),
        ('name = "beam"', "name = beam", 9, "a text needs quotes"),
        ('name = "beam"', 'name = "beam', 9, "not closed"),
        ('name = "beam"', 'name = "C:\\data"', 9, "backslash"),
        ("mid = 3000", "Mitte_ä = 3000", 2, "accents"),
        ("width = 300, ", "width = 300,\n", 11, "same line"),
        ("[[stages]]", "[stages]", 18, "double brackets"),
        ("[[stages]]", "[[stage]]", 18, "did you mean 'stages'"),
        ("point = 40000", "linear = [5]", 26, "too few"),
        ("probes", 'supports = [\n"pin",\n"rollr"]\nprobes', 4, "did you mean 'roller'"),
    ],
)
def test_one_slip_is_told_plainly_on_its_line(saved, old, new, line, words):
    found = faults(saved(edited(BEAM, (old, new))))
    assert {fault[0] for fault in found} == {line}, found
    assert words in found[0][2]


def test_lines_in_every_form_of_toml():
    text = (
        'a = """one\n[[x]] # "\n"""  # [b]\n"k.\\u00e4".c = [\n  1.5,\n\n  [2, { d = \'}\' }],\n]\n'
        "[[x]]\n[[x]]\n[x.y]\nz = 1979-05-27 07:32:00\n[[x.w]]\n[[x.w]]\nv = 1"
    )
    tomllib.loads(text)
    expected = {("k.ä", "c"): 4, ("k.ä", "c", 0): 5, ("k.ä", "c", 1, 1, "d"): 7, ("x", 0): 9, ("x", 1, "missing"): 10}
    expected |= {("x", 1, "y", "z"): 12, ("x", 1, "w", 1, "v"): 15, ("b",): None}
    assert {place: Lines(text).of(place) for place in expected} == expected


def test_an_error_during_the_analysis_has_its_line(saved, monkeypatch):
    def analyse(model):
        raise ModelError.at(("loads", 1, "at"), "cannot be")

    monkeypatch.setattr("fibrebeam.analysis.analyse", analyse)
    path = saved(BEAM)
    assert faults(path) == [(27, "loads[2].at", "cannot be")]
    with pytest.raises(ModelError, match=r"beam\.toml:27"):
        fibrebeam.run(fibrebeam.read_model(path))


def test_what_is_no_model_file(tmp_path, saved):
    assert "is a folder" in faults(tmp_path)[0][2]
    assert "cannot be read" in faults(tmp_path / "absent.toml")[0][2]
    assert "is empty" in faults(saved("# nothing\n"))[0][2]
    assert "is JSON" in faults(saved('{"format": 1}'))[0][2]
    assert "not a text file" in faults(saved("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "latin-1"))[0][2]
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        assert "is a pipe" in faults(tmp_path / "pipe")[0][2]


def test_a_name_cannot_steer_the_terminal(saved):
    with pytest.raises(ModelError) as refusal:
        fibrebeam.read_model(saved(edited(BEAM, ('material = "rebar"', 'material = "\\u001b[2J\\nx"'))))
    assert "'\ufffd[2J x'" in str(refusal.value)


def template(kind):
    return (TEMPLATES / f"{kind}.toml").read_text(encoding="utf-8")


REFUSED, WARNED = "refused", "warned"
SLIPS = [
    (BEAM, '"C30/37"', '"C30/37", E = 30', REFUSED, "concrete.E"),
    (BEAM, '"C30/37"', '"C30/37", E = 3.3e10', REFUSED, "concrete.E"),
    (BEAM, '"C30/37"', '"C30/37", E = 3300', WARNED, "concrete.E"),
    (BEAM, '"C30/37"', '"C30/37", fct = 0.29', WARNED, "concrete.fct"),
    (BEAM, '"C30/37"', '"C30/37", density = 2.5e-6', REFUSED, "concrete.density"),
    (BEAM, '"C30/37"', '"C30/37", density = 25', REFUSED, "concrete.density"),
    (BEAM, '"C30/37"', '"C30/37", density = 150', WARNED, "concrete.density"),
    (BEAM, '"C30/37"', '"C30/37", density = 25000', WARNED, "concrete.density"),
    (BEAM, '"C30/37"', '"C30/37", expansion = 10', REFUSED, "concrete.expansion"),
    (BEAM, '"C30/37"', '"C30/37", expansion = 10e-5', WARNED, "concrete.expansion"),
    (BEAM, '"concrete", class = "C30/37"', '"elastic", E = 30, density = 2500', WARNED, "concrete.E"),
    (BEAM, 'class = "B500B"', "fy = 50", WARNED, "rebar.fy"),
    (BEAM, 'class = "B500B"', "fy = 500, E = 200", REFUSED, "rebar"),
    (BEAM, 'class = "B500B"', "fy = 500, E = 29000", WARNED, "rebar.E"),
    (BEAM, '["6 m"]', "[6]", REFUSED, "spans[1]"),
    (BEAM, '["6 m"]', '["6 m", 4.5]', WARNED, "spans[2]"),
    (BEAM, "height = 500", "height = 0.5", REFUSED, "rectangle.height"),
    (BEAM, "width = 300", "width = 0.3", REFUSED, "units"),
    (BEAM, "depth = 450", "depth = 0.03", WARNED, "bars.depth"),
    (BEAM, "depth = 450", "depth = 499.97", WARNED, "bars.depth"),
    (BEAM, "depth = 450", "depth = 520", REFUSED, "outside the concrete"),
    (BEAM, "diameter = 20", "diameter = 0.012", REFUSED, "bars.diameter"),
    (BEAM, "diameter = 20", "diameter = 1.2", WARNED, "bars.diameter"),
    (BEAM, "diameter = 20, count = 4", "area = 12.6", WARNED, "bars.area"),
    (BEAM, "diameter = 20, count = 4", "diameter = 10, spacing = 15", WARNED, "bars.spacing"),
    (BEAM, "40000", "40", WARNED, "loads[2].point"),
    (BEAM, "point = 40000", "moment = 80", WARNED, "loads[2].moment"),
    (BEAM, "point = 40000", "axial = -900", WARNED, "loads[2].axial"),
    (BEAM, "point = 40000\nat = 2000", "settlement = 0.01\nat = 6000", WARNED, "loads[2].settlement"),
    (BEAM, "at = 2000", "at = 2", WARNED, "loads[2].at"),
    (BEAM, "at = 2000", 'at = "2.000 mm"', WARNED, "if 2000 mm is meant"),
    (BEAM, "mid = 3000", "mid = 3", WARNED, "probes.mid"),
    (BEAM, "probes", "precamber = [0.02]\nprobes", WARNED, "precamber[1]"),
    (BEAM, "probes", 'supports = [{ kind = "pin", rotational_spring = 5000 }, "roller"]\nprobes', WARNED, "MNm/rad"),
    (BEAM, "probes", "environment = { humidity = 0.5 }\nprobes", REFUSED, "per cent"),
    (BEAM, "probes", "environment = { temperature = 68 }\nprobes", WARNED, "°F"),
    (BEAM, "day = 28", 'day = 28\n[[stages]]\nname = "50 years"\nday = 50', WARNED, "stages[2].day"),
    (BEAM, "day = 28", 'day = 28\n[[stages]]\nname = "end"\nday = 5', REFUSED, "years"),
    (template("pretensioned"), "prestress = 1300", "prestress = 130", WARNED, "prestress"),
    (template("post-tensioned"), "draw_in = 6", "draw_in = 0.006", WARNED, "draw_in"),
    (template("post-tensioned"), '"420 kN"', "420", REFUSED, "tendons[1]"),
    (template("composite"), '"100 kN/mm"', "100", WARNED, "stud.stiffness"),
    (template("composite"), '"EC4"', "2.25", WARNED, "effective_width"),
]


@pytest.mark.parametrize(("text", "old", "new", "verdict", "words"), SLIPS, ids=[slip[2] for slip in SLIPS])
def test_a_slip_of_units_is_never_quiet(text, old, new, verdict, words):
    try:
        found, said = WARNED, " ".join(member_of(Model(**tomllib.loads(edited(text, (old, new))))).warnings)
    except ModelError as error:
        found, said = REFUSED, str(error)
    assert found == verdict, said
    assert words in said


def elastic_beam(E=11000, width=100, height=200, span=4000, **keys):
    parts = [{"name": "joist", "material": "wood", "rectangle": {"width": width, "height": height}}]
    materials = {"wood": {"law": "elastic", "E": E, "density": 420}}
    return Model(**{"spans": [span], "materials": materials, "parts": parts, "loads": [{"self_weight": True}]} | keys)


def test_a_load_in_newtons_per_metre_shows_in_the_deflection():
    assert "small displacements" in fibrebeam.run(elastic_beam(loads=[{"uniform": 2000}])).warnings[-1]


@pytest.mark.parametrize(("share_of_span", "count"), [(0.09, 0), (0.11, 1)])
def test_one_warning_comes_at_a_deflection_of_a_tenth_of_the_span(share_of_span, count):
    """The load is that of w = 5 q L^4 / (384 EI)."""
    load = share_of_span * 384 * 11000 * (100 * 200**3 / 12) / (5 * 4000**3)
    warnings = fibrebeam.run(elastic_beam(loads=[{"uniform": load}])).warnings
    assert sum("deflection" in warning for warning in warnings) == count


def test_the_unusual_is_not_refused():
    assert fibrebeam.run(elastic_beam()).warnings == []
    small = elastic_beam(width=20, height=20, span=300, loads=[{"self_weight": True}, {"point": 40, "at": 150}])
    assert fibrebeam.run(small).warnings == []
    assert fibrebeam.run(elastic_beam(E=5, span=1000)).status == "completed"
    unit_load = template("test-to-failure").replace('"0.5 kN"', "1")
    assert member_of(Model(**tomllib.loads(unit_load))).warnings == []
    for stiffness in ("1e-6", "1e15"):
        assert Model(**tomllib.loads(edited(template("composite"), ('"100 kN/mm"', stiffness)))).joints


def stages(count):
    return [{"name": f"s{number}", "day": 28 + 30 * number} for number in range(count)]


def changing(count):
    return {"stages": stages(count), "loads": [{"uniform": 0.01, "stage": stage["name"]} for stage in stages(count)]}


CURTAILED = [{"name": f"b{n}", "material": "rebar", "bars": {"area": 1, "depth": 5}, "from": n} for n in range(400)]
SLICES = [
    {"name": f"p{n}", "material": "concrete", "rectangle": {"width": 300, "height": 10, "top": 10 * n}}
    for n in range(201)
]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spans": [6000] * 501}, "spans: has 501 entries, beyond the limit of 500"),
        ({"stages": stages(1001)}, "limit of 1000"),
        ({"analysis": {"refine": 65}}, "at most 64"),
        ({"parts": SLICES}, "limit of 200"),
        ({"parts": [SLICES[0], *CURTAILED]}, "pieces, beyond the limit"),
        ({"spans": [6000] * 500, "analysis": {"refine": 16}}, "fibres, beyond the limit"),
        ({**changing(1000), "analysis": {"refine": 4}}, "steps, beyond the limit"),
        ({**changing(1000), "spans": [6000] * 400}, "fibres times steps"),
    ],
)
def test_limits(keys, words):
    with pytest.raises(ModelError, match=words):
        Model(**tomllib.loads(BEAM) | keys)


def test_fifty_refined_spans_over_a_century_are_within_the_limits():
    typed = tomllib.loads(template("composite").replace('day = "50 years"', 'day = "100 years"'))
    assert len(Model(**typed | {"spans": [9000] * 50, "precamber": None, "analysis": {"refine": 4}}).spans) == 50


@pytest.mark.parametrize(
    "text",
    ["#" * 2_000_001, "a = " + "[" * 100_000, "a = " + "[" * 30 + "]" * 30, "a" + ".a" * 100_000 + " = 1"],
    ids=["size", "open brackets", "brackets", "dotted key"],
)
def test_limits_of_a_file(saved, text):
    assert "limit" in faults(saved(text))[0][2]


@pytest.mark.parametrize("formula", ["9^9^9^9 * strain", "strain" + " + 1" * 1000, "-" * 500 + "strain"], ids=len)
def test_limits_of_a_formula(saved, formula):
    ((line, key, message),) = faults(
        saved(edited(BEAM, ('"steel", class = "B500B"', f'"formula", stress = "{formula}"')))
    )
    assert (line, key) == (6, "materials.rebar.stress")
    assert re.search("limit|not a finite number", message)


@pytest.mark.parametrize("load", ['uniform = "x"', 'uniform = 1\nstage = "x"'])
def test_a_flood_of_faults_is_cut_short(saved, load):
    assert len(faults(saved(BEAM + f"[[loads]]\n{load}\n" * 200))) == 101


def test_a_model_in_python_is_the_model_of_the_file():
    model = Model(
        spans=np.array([6000]),
        probes={np.str_("mid"): np.float32(3000)},
        materials={"concrete": {"law": "concrete", "class_": "C30/37"}, "rebar": {"law": "steel", "class_": "B500B"}},
        parts=(
            {"name": "beam", "material": "concrete", "rectangle": {"width": np.int64(300), "height": "0.5 m"}},
            {"name": "bars", "material": "rebar", "bars": {"diameter": 20, "count": np.array(4), "depth": 450}},
        ),
        stages=({"name": name, "day": 28} for name in ["loaded"]),
        loads=[{"self_weight": np.True_}, {"point": "40 kN", "at": 2000, "stage": "loaded"}],
    )
    assert model == Model(**tomllib.loads(BEAM))
    partial = model.replace(loads=[{"linear": np.array([1, 2]), "from_": "1 m"}], analysis={"refine": np.int64(2)})
    assert partial.to_dict()["loads"] == [{"linear": [1, 2], "from": 1000}]
    assert fibrebeam.run(model.to_dict()).to_dict() == fibrebeam.run(model).to_dict()


def test_every_size_of_a_shape_is_searched_for_a_mistaken_unit():
    section = {"width": 200, "height": 400, "web": 9, "flange": 14, "bottom_flange": 0.02}
    parts = [{"name": "girder", "material": "steel", "i_section": section}]
    model = elastic_beam(materials={"steel": {"law": "steel", "class": "S355"}}, parts=parts)
    assert any("bottom_flange" in warning for warning in fibrebeam.run(model).warnings)
