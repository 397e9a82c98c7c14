"""The four studies, against closed forms of an elastic beam."""

import csv
import json
import math
from statistics import NormalDist

import numpy as np
import pytest
from rich.console import Console
from study_models import HEIGHT, LOAD, MODULUS, SLAB, beam, sag

import fibrebeam
from fibrebeam import ModelError, studies
from fibrebeam.model.model import member_of
from fibrebeam.output import print_study, write_study_csv
from fibrebeam.output.figures.studies import save_study_chart
from fibrebeam.studies.distributions import read_scatter, standard_normal, values_at
from fibrebeam.studies.sizing import _search
from fibrebeam.studies.statistics import fractiles, wilson_interval
from fibrebeam.studies.variants import variant

STAGES = [{"name": "loaded", "day": 28}, {"name": "end", "day": 1028}]
PHI = "materials.timber.creep.kelvin.1.phi"


def creeping(**changes):
    return beam({"creep": {"kelvin": [{"phi": 2, "tau": 100}]}}, **{"stages": STAGES} | changes)


def crept(day, phi=2):
    return 1 - phi * np.expm1((28 - day) / 100)


def printed(study):
    console = Console(width=80, record=True, markup=False)
    print_study(study, console)
    return console.export_text()


def test_sweep():
    outputs = ["probes.mid.deflection", "largest_moment", "reactions.2.vertical@loaded", "deflection@loaded..end"]
    study = studies.sweep(creeping(), {HEIGHT: "30 cm:50 cm:10 cm", "spans": ["4 m", 5000]}, outputs=outputs, workers=1)
    height, span = np.meshgrid([300, 400, 500], [4000.0, 5000.0], indexing="ij")
    elastic = sag(span=span, height=height)
    for output, expected in zip(outputs, (3 * elastic, 10 * span**2 / 8, 5 * span, 2 * elastic), strict=True):
        assert study[output] == pytest.approx(expected, rel=1e-3)
    assert study.moved == ["probes.mid"]


def test_failed_runs_are_shown_and_text_stays_text(tmp_path):
    model = beam(title="$x^$ [bold]", probes={"=1+1": 3000})
    names = {HEIGHT: [-1, 400], "parts.beam.name": ["=1+1", "$x^$"]}
    study = studies.sweep(model, names, outputs="probes.=1+1.deflection", workers=1)
    assert study.failed == {"refused": 2}
    assert "2 runs like this: refused: parts[1].rectangle.height" in printed(study)
    assert "$x^$ [bold]" in printed(study)
    write_study_csv(study, tmp_path / "table.csv")
    rows = list(csv.reader((tmp_path / "table.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[1][:4] == ["-1", "'=1+1", "", "refused"]
    assert float(rows[3][2]) == pytest.approx(sag())
    save_study_chart(study, tmp_path / "chart.svg")
    assert "$x^$ [bold] (2 of 4 runs failed)" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_scatter_of_a_lognormal_deflection(tmp_path):
    """q / E is lognormal, with the variances of the logarithms added."""
    vary = {MODULUS: "lognormal(cov=20 %)", LOAD: "lognormal(median=10 kN/m, cov=0.1)"}
    study = studies.scatter(beam(), vary, samples=128, method="sobol", limit="L/400", workers=1)
    variances = math.log(1.04), math.log(1.01)
    logarithm = NormalDist(math.log(sag()), math.sqrt(sum(variances)))
    assert study.fractiles() == pytest.approx([math.exp(logarithm.inv_cdf(p)) for p in (0.05, 0.5, 0.95)], rel=0.03)
    assert study.chance().chance == pytest.approx(1 - logarithm.cdf(math.log(15)), abs=0.03)
    assert study.chance("15 mm").beyond == study.chance().beyond
    shares = {MODULUS: -variances[0] / sum(variances), LOAD: variances[1] / sum(variances)}
    assert study.importance() == pytest.approx(shares, abs=0.05)
    assert "chance of deflection beyond L/400" in printed(study)
    save_study_chart(study, tmp_path / "chart.svg")


def test_band_over_time():
    study = studies.scatter(creeping(), {LOAD: "uniform(5, 15)"}, samples=10, workers=1)
    loads = np.sort([run.values[0] for run in study.runs])
    assert np.floor(loads).tolist() == list(range(5, 15))  # a Latin hypercube has one sample in each stratum
    expected = np.outer([sag(loads[0]), sag(np.median(loads)), sag(loads[-1])], crept(study.days))
    assert study.band() == pytest.approx(expected, rel=0.01)
    assert study.by_stage()["end"] == pytest.approx(study.fractiles())


def test_failed_samples_count_against_the_limit():
    """A quarter of the widths is negative, and is refused."""
    vary = {"parts.beam.rectangle.width": "uniform(-100, 300)"}
    study = studies.scatter(beam(), vary, samples=20, limit="1000 m", workers=1)
    assert study.failed == {"refused": 5}
    assert (study.chance().chance, study.chance().failed, len(study.table())) == (0.25, 5, 20)
    assert np.isfinite(study.fractiles()).tolist() == np.isfinite(study.band()[:, 0]).tolist() == [True, True, False]
    assert json.loads(json.dumps(study.to_dict(), allow_nan=False))["fractiles"]["deflection"][2] is None


def test_statistics():
    values = np.random.default_rng(1).normal(size=37)
    assert fractiles(values, [0, 5, 50, 95, 100]) == pytest.approx(
        np.percentile(values, [0, 5, 50, 95, 100], method="hazen")
    )
    assert fractiles(np.array([-np.inf, 1, 2, np.inf]), [20, 50, 80]).tolist() == [-np.inf, 1.5, np.inf]
    assert wilson_interval(81, 263) == pytest.approx((0.2553, 0.3662), abs=1e-4)  # Newcombe 1998, table II


def test_default_scatter_keeps_the_median_and_the_correlation():
    model = fibrebeam.read_model(SLAB)
    variables, distributions = zip(*read_scatter(model, {}, True), strict=True)

    def concrete(z):
        return [
            member_of(variant(model, variables, row, True)).materials["concrete"].behaviour
            for row in values_at(distributions, z)
        ]

    base, [median] = member_of(model).materials["concrete"].behaviour, concrete(np.zeros((1, 5)))
    assert (median.properties, median.size_effect) == (base.properties, True)
    samples = concrete(standard_normal(64, 5, 0, "sobol"))
    logs = np.log([[sample.properties.fcm, sample.E, sample.properties.fct] for sample in samples])
    assert np.exp(np.percentile(logs[:, 0], 5)) == pytest.approx(30, abs=1.5)  # fck
    # E goes with fcm^(1/3), and fct with (fcm - 8)^(2/3), which is a power of 2/3 * 38/30 at the median.
    assert np.polyfit(logs[:, 0], logs[:, 1:], 1)[0] == pytest.approx([1 / 3, 0.84], abs=0.15)
    scattered = read_scatter(
        model, {"materials.concrete.E": "normal(cov=0.1)", "materials.concrete.factors.fct": "fixed"}, True
    )
    assert [variable.path.partition("concrete.")[2] for variable, _ in scattered] == [
        "factors.fcm",
        "factors.creep",
        "factors.shrinkage",
        "E",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {"materials.concrete.fct": "lognormal(cov=0.3)"}}, "use materials.concrete.factors.fct"),
        ({"vary": {"spans": "normal(cov=20)"}}, "20 %"),
        ({"vary": {"spans": "normal(6000, 20)"}}, "takes mean, sd, cov"),
        ({"vary": {"spans": "normal(sd=1 kN)"}}, "length belongs here"),
        ({"vary": {"spans": "gumbel(1)"}}, "not a distribution"),
        ({"vary": {"precamber": "normal(cov=0.1)"}}, "no relative scatter"),
        ({"defaults": False}, "nothing in the model scatters"),
        ({"samples": 0}, "0 samples"),
        ({"seed": -1}, "no seed"),
        ({"workers": 0}, "0 workers"),
        ({"outputs": "deflexion"}, "did you mean 'deflection'"),
        ({"outputs": "sag@in us"}, "did you mean 'in use'"),
        ({"outputs": "steel_stress", "limit": "L/250"}, "is for a deflection"),
    ],
)
def test_bad_studies_are_refused_before_any_run(arguments, message):
    with pytest.raises(ModelError, match=message):
        studies.scatter(SLAB, **arguments)


def test_least_depth_for_each_span(tmp_path):
    study = studies.size(beam(), HEIGHT, "100:600:10", over={"spans": "4 m, 6 m, 20 m"}, only="sag", workers=1)
    least = [10 * math.ceil(40 * (sag(span=span) / (span / 250)) ** (1 / 3)) for span in (4000, 6000)]
    assert [size.value for size in study.sizes] == [*least, None]
    assert [size.governing for size in study.sizes] == ["sag"] * 3
    assert study.sizes[0].span_to_depth == pytest.approx(4000 / least[0])
    assert study.sizes[1].utilisation == pytest.approx(sag(height=least[1]) / 24, rel=1e-3)
    assert "no value that was tried" in printed(study)
    assert "bending: not asked for" in study.not_checked
    save_study_chart(study, tmp_path / "chart.svg")


def test_least_precamber():
    study = studies.size(beam(loads=[{"uniform": 25}]), "precamber", "0:20:1", only="sag", workers=1)
    assert study.value == math.ceil(sag(25) - 24)


@pytest.mark.parametrize(("low", "high"), [(0, 100), (37, 100), (100, 100), (41, 42), (3, 3), (20, 60)])
def test_search_finds_the_start_of_a_window(low, high):
    def run(index):
        utilisation = 1 + max(low - index, index - high) / 100
        return studies.Run([index], "completed", found={"passed": [utilisation <= 1], "utilisation": [utilisation]})

    search = _search(101)
    with pytest.raises(StopIteration) as end:
        wanted = next(search)
        while True:
            wanted = search.send([run(index) for index in wanted])
    seen = end.value.value
    assert min(index for index in seen if seen[index].found["passed"][0]) == low
    assert len(seen) < 20


def test_calibration_finds_modulus_and_creep_and_forecasts(tmp_path):
    points = [(day, sag(E=10000) * crept(day, 2.6)) for day in (28, 58, 118, 1028)]
    points[-1] = (1028, 500)  # a later reading must not reach the fit
    model = creeping(measured=[{"against": "day", "points": points}])
    study = studies.calibrate(model, [MODULUS, PHI], until="118 days", error="0.5 %", samples=10, workers=1)
    assert study.values == pytest.approx({MODULUS: 10000, PHI: 2.6}, rel=5e-3)
    low, _, high = study.forecast.fractiles()
    assert 0.96 * high < sag(E=10000) * 3.6 < 1.04 * low and low < sag(E=10000) * 3.6 < high
    assert [row["used"] for row in study.table()] == [True, True, True, False]
    assert study.fitted.materials["timber"]["E"] == study.values[MODULUS]
    assert "forecast" in printed(study)
    json.dumps(study.to_dict(), allow_nan=False)
    save_study_chart(study, tmp_path / "chart.svg")


def test_calibration_weighs_a_reading_against_what_was_known():
    """The deflection is linear in the load, so normal times normal is exact: equal spreads meet halfway."""
    model = beam(measured=[{"points": {"loaded": sag(12)}}])
    study = studies.calibrate(model, {LOAD: "normal(sd=1.2)"}, error=0.1, samples=40, workers=1)
    assert study.values[LOAD] == pytest.approx(11, rel=1e-3)
    reach = 1.645 * 1.2 / math.sqrt(2)
    assert [study.parameters[LOAD][key] for key in ("low", "high")] == pytest.approx([11 - reach, 11 + reach], abs=0.15)


def test_calibration_says_when_the_readings_cannot_be_met():
    model = creeping(measured=[{"against": "day", "points": [(28, 30), (60, 20), (200, 10)]}])
    assert "misses the readings" in studies.calibrate(model, LOAD, samples=2, workers=1).warnings[0]
    with pytest.raises(ModelError, match="no reading is as early"):
        studies.calibrate(model, LOAD, until=20)
