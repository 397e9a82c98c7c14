"""Checks of members with many actions. The references are closed forms, and the same loads as one action."""

import numpy as np
import pytest
from pytest import approx

from fibrebeam import Model, ModelError
from fibrebeam.checks import check
from fibrebeam.checks.analyses import Analyses
from fibrebeam.model.validation import limits

SPAN = 5000


def beam(loads, spans=2):
    return Model(
        spans=[SPAN] * spans,
        materials={"timber": {"law": "elastic", "E": 12000, "expansion": 1e-5}},
        parts=[{"name": "beam", "material": "timber", "rectangle": {"width": 200, "height": 400}}],
        loads=loads,
    )


def test_twenty_five_actions_each_lead_in_turn():
    """Over the middle support of two equal spans, M = -q L^2 / 8; the action with the least psi_0 leads."""
    psi_0 = 0.7 - 0.01 * np.arange(25)
    report = check(beam([{"uniform": 1, "psi": [factor, 0.4, 0.3]} for factor in psi_0.tolist()]), only="sag")
    load = psi_0.sum() + 1 - psi_0.min()
    assert report.envelopes["rare"].least_moment.min() == approx(-load * SPAN**2 / 8, rel=1e-6)


def test_limits_hold_for_what_was_typed_and_not_for_the_variants(monkeypatch):
    monkeypatch.setitem(limits.MOST, "loads", 2)
    monkeypatch.setitem(limits.MOST, "stages", 2)
    monkeypatch.setattr(limits, "MOST_STEPS", 5)
    loads = [{"uniform": 4, "variable": "office"}, {"uniform": 2, "variable": "snow"}]
    assert check(beam(loads)).envelopes["rare"].least_moment.min() == approx(-(4 + 0.5 * 2) * SPAN**2 / 8, rel=1e-6)
    with pytest.raises(ModelError, match="has 4 entries, beyond the limit of 2"):
        beam(loads * 2)


@pytest.mark.parametrize(
    ("share", "whole"),
    [
        ({"linear": [1, 2]}, {"linear": [2, 4]}),
        ({"point": 1000, "at": 2000}, {"point": 2000, "at": 2000}),
        ({"temperature": {"top": 5, "bottom": -2}}, {"temperature": {"top": 10, "bottom": -4}}),
        ({"settlement": 2, "at": SPAN}, {"settlement": 4, "at": SPAN}),
    ],
)
def test_actions_in_one_place_add_up(share, whole):
    apart = [share | {"psi": [1, 0.9, 0.2]}, share | {"psi": [1, 0.9, 0.4]}]
    of_two, of_one = (check(beam(loads), only="sag") for loads in (apart, [whole | {"psi": [1, 0.9, 0.3]}]))
    for combination in ("rare", "quasi-permanent"):
        for field in ("least_moment", "greatest_moment"):
            found, expected = (getattr(report.envelopes[combination], field) for report in (of_two, of_one))
            assert found == approx(expected, abs=1)


def test_more_actions_keep_no_more_fibres():
    def fibres_kept(actions):
        loads = [{"uniform": 1, "psi": [0.7 - 0.01 * number, 0.5, 0.3]} for number in range(actions)]
        states = Analyses(beam(loads)).service.states
        return sum(len(state.result.parts["beam"].fibres) for state in states)

    assert fibres_kept(4) == fibres_kept(1) > 0
