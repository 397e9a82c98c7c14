"""Rounding decides nothing in what is shown, studied or compared. The references are symmetry and exact arithmetic."""

import json
from dataclasses import replace

import last_bits
import numpy as np
import pytest
from matplotlib.figure import Figure
from members import bars, block, elastic, reinforced, stages

import fibrebeam
from fibrebeam import ModelError, plots, studies
from fibrebeam.output import key_values
from fibrebeam.output.figures.crack_zones import _cracked_faces
from fibrebeam.output.figures.diagram_axes import extremes_text
from fibrebeam.output.figures.selection import critical_places
from fibrebeam.output.study_columns import Column
from fibrebeam.output.terminal.checks import _three_digits
from fibrebeam.output.terminal.hand_methods import _against_limit
from fibrebeam.prediction import _thinned, predict, readings_of
from fibrebeam.results import tables
from fibrebeam.studies.job import Run
from fibrebeam.studies.outputs import Limit, read_outputs
from fibrebeam.studies.sizing import _least_utilised
from fibrebeam.studies.statistics import rank_regression
from fibrebeam.verification import Statistics, compare

pytestmark = pytest.mark.filterwarnings("ignore::fibrebeam.FibrebeamWarning")
LOAD = "loads.1.uniform"


def around(value):
    """A value, and its neighbours among the floats."""
    return [float(np.nextafter(value, -np.inf)), value, float(np.nextafter(value, np.inf))]


def tilted(stage, key, tilt):
    """A stage in which one array grows along the member by a trace."""
    return replace(stage, **{key: getattr(stage, key) * (1 + tilt * stage.x / stage.x[-1])})


@pytest.fixture(scope="module")
def antisymmetric():
    """Bent into an S in its second stage."""
    loads = [{"point": -1e4, "at": 2000, "stage": "bent"}, {"point": 1e4, "at": 6000, "stage": "bent"}]
    return fibrebeam.run(elastic(stages=stages(straight=28, bent=29), loads=loads))


class TestResults:
    def test_the_summary_of_mirrored_cracks(self):
        model = reinforced(spans=[6000] * 3, loads=[{"uniform": 40}])
        assert [effect for effect in last_bits.rounding_effects(model, "run", 3) if effect.startswith(".text")] == []

    @pytest.mark.parametrize("tilt", [-1e-12, 1e-12])
    def test_an_antisymmetric_change_is_downward(self, antisymmetric, tilt):
        straight, bent = antisymmetric.stages
        [row] = tables.spans(tilted(bent, "deflection", tilt), straight).rows
        assert float(row[4]) == float(row[1]) > 0

    def test_a_point_of_contraflexure_between_stations_has_no_moment(self):
        loads = [{"moment": 3.1e7, "at": 0}, {"moment": 6.9e7, "at": 8000}]
        stage = fibrebeam.run(elastic(loads=loads))[-1]
        assert [stage.at(x)["moment"] for x in around(2480.0)] == [0, 0, 0]

    def test_the_history_beside_a_node_of_the_shape_is_zero(self, antisymmetric):
        assert not any(antisymmetric.history.deflection_at(x).any() for x in around(4000.0))

    def test_halfway_between_two_stations_is_the_left(self, antisymmetric):
        stage = antisymmetric[-1]
        assert [stage.station(x) for x in around(stage.x[1] / 2)] == [0, 0, 0]

    def test_one_part_alone_has_no_couple(self):
        model = elastic(materials={"m": {"law": "steel", "class": "S355"}}, loads=[{"uniform": 10.1}])
        assert not fibrebeam.run(model)[-1].moment_shares()["couple"].any()


class TestShown:
    @pytest.mark.parametrize(
        ("text", "value"),
        [
            (tables.millimetres, 10.0),
            (_three_digits, 0.1),
            (_three_digits, 10.0),
            (_three_digits, 100.0),
            (lambda value: extremes_text(np.array([value])), 1.0),
            (lambda value: Column(key="", name="").rounded([value])[0], 1.0),
            (lambda sag: _against_limit("sag", sag, 24.0), 24.0),
            (lambda high: key_values.range_text(62.5, high), 62.5),
        ],
    )
    def test_a_round_value_has_one_text(self, text, value):
        assert {text(near) for near in around(value)} == {text(value)}

    @pytest.mark.parametrize("tilt", [-1e-12, 1e-12])
    def test_sagging_comes_before_equal_hogging(self, antisymmetric, tilt):
        assert critical_places(tilted(antisymmetric[-1], "moment", tilt)) == [6000, 2000]

    @pytest.mark.parametrize("tilt", [-1e-12, 1e-12])
    def test_the_first_of_two_places_is_deepest_between_stages(self, antisymmetric, tilt):
        history = antisymmetric.history
        deeper = replace(history, deflection=10 * history.deflection * (1 + tilt * history.x / 8000))
        assert "at x = 2.00 m" in key_values.deeper_between_stages(replace(antisymmetric, history=deeper))

    def test_a_crack_in_either_of_two_parts_side_by_side_is_at_the_bottom(self):
        stage = fibrebeam.run(reinforced(loads=[{"uniform": 30}]))[-1]
        cracked = stage.parts["beam"]
        sound = replace(cracked, centroid=cracked.centroid + 1e-13, bottom_cracked=np.zeros_like(stage.cracked))
        _, inside, bottom = _cracked_faces(replace(stage, parts={"cracked": cracked, "sound": sound}))
        assert bottom.any()
        assert not inside.any()

    def test_two_and_a_half_bars_are_drawn_alike(self):
        def circles(area):
            model = elastic(
                materials={"m": {"law": "elastic", "E": 30000}, "rebar": {"law": "elastic", "E": 200000}},
                parts=[block("beam", "m", 300, 500), bars("bottom", area, 450)],
            )
            ax = plots.section(model, ax=Figure().subplots())
            return len(ax.patches) + sum(len(collection.get_paths()) for collection in ax.collections)

        assert len({circles(area) for area in around(2.5 * np.pi / 4 * 16**2)}) == 1


class TestStudies:
    def test_a_moment_that_statics_fixes_does_not_change(self):
        model = reinforced(stages=stages(early=28, late=100), loads=[{"uniform": 21.3}])
        [moment] = read_outputs(model, "largest_moment@early..late", ())
        result = fibrebeam.run(model)
        assert moment.read(result)[0] == 0

    @pytest.mark.parametrize(("name", "beyond"), [("deflection", 20.001), ("load_factor", 19.999)])
    def test_a_value_at_its_limit_holds(self, name, beyond):
        [output] = read_outputs(elastic(), name, ())
        values = np.array([*around(20.0), beyond, np.nan])
        assert Limit.read(20, output).holds(values, values).tolist() == [True, True, True, False, False]

    def test_an_input_without_effect_has_no_share(self):
        draw = np.random.default_rng(0)
        inputs = draw.normal(size=(20, 3))
        assert rank_regression(inputs, inputs[:, 1]).tolist() == [0, pytest.approx(1), 0]
        assert not rank_regression(inputs, 1 + 1e-8 * draw.normal(size=20)).any()

    def test_the_first_of_equal_utilisations_is_the_best(self):
        runs = [Run(values=[], status="completed", found={"utilisation": [value]}) for value in around(1.2)[::-1]]
        assert _least_utilised(dict(enumerate(runs))) == 0

    def test_a_place_in_an_unchanged_span_does_not_move(self):
        model = elastic(spans=[1100.1, 6100.3, 5000], probes={f"p{x}": x + 0.7 for x in range(1500, 7000, 500)})
        assert studies.sweep(model, {"spans.3": [6000]}, workers=1).moved == []

    @pytest.mark.parametrize("version", ["0.1.0", fibrebeam.__version__])
    def test_a_journal_with_noise_for_a_zero_opens(self, version, tmp_path):
        journal = tmp_path / "journal.jsonl"

        def sweep():
            model = elastic(probes={"pin": 0}, loads=[{"uniform": 10}])
            outputs = ["probes.pin.moment", "probes.pin.deflection"]
            return studies.sweep(model, {LOAD: [5]}, outputs=outputs, journal=journal, workers=1)

        def store(moment):
            heading, run = map(json.loads, journal.read_text().splitlines())
            run["version"] = version
            run["found"] = {"outputs": [moment, -2e-9], "shares": [None, 3e-12]}
            journal.write_text(f"{json.dumps(heading)}\n{json.dumps(run)}\n")

        assert sweep().runs[0].found["outputs"] == [0, 0]
        store(moment=-3e-7)
        sweep()
        store(moment=1e3)
        with pytest.raises(ModelError, match="another result"):
            sweep()

    def test_a_journal_may_name_the_other_of_two_equal_checks(self, tmp_path):
        journal = tmp_path / "journal.jsonl"
        model = elastic(loads=[{"uniform": 10}])
        studies.size(model, LOAD, [10], only="sag", journal=journal, workers=1)
        journal.write_text(journal.read_text().replace('"governing": ["sag"]', '"governing": ["its equal"]'))
        resumed = studies.size(model, LOAD, [10], only="sag", journal=journal, workers=1)
        assert resumed.runs[0].found["governing"] == ["its equal"]


class TestMeasurements:
    def test_a_reading_on_the_day_of_a_stage_has_its_load(self):
        model = elastic(
            stages=stages(unloaded=7, loaded=28),
            loads=[{"uniform": 10, "stage": "loaded"}],
            probes={"mid": 4000},
            measured=[{"against": "day", "points": [[day, 5.0] for day in around(28.0)]}],
        )
        assert predict(model, readings_of(model)).tolist() == pytest.approx([5.689] * 3, rel=1e-3)

    def test_readings_on_the_edges_of_bins_are_thinned_alike(self):
        levels = np.arange(1.0, 201.0)
        shares = levels / 200
        kept = [_thinned(levels, np.nextafter(shares, side), 0.02, room=200).tolist() for side in (0, 2)]
        assert kept[0] == kept[1]

    def test_a_ratio_at_its_tolerance_passes(self):
        measured = [{"points": {"loaded": 10.0}, "tolerance": 0.1}]
        [comparison] = compare(fibrebeam.run(elastic(probes={"mid": 4000}, loads=[{"uniform": 10}], measured=measured)))
        verdicts = [replace(comparison, computed=np.array([value])).passed for value in (11.0, 9.0, 11.001, np.nan)]
        assert verdicts == [True, True, False, False]
        assert Statistics.of([*around(0.8), *around(1.2)]).within == 1
