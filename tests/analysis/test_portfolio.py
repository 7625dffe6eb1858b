"""Ranking components, and the action for a level."""

import math

import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS
from xlcbm import InputError
from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN, action
from xlcbm.analysis.portfolio import rank_portfolio

PAPER = EXAMPLE | vars(EXAMPLE_COSTS)


@pytest.mark.parametrize(
    ("level", "expected"),
    [(0, RUN), (0.649, RUN), (0.65, NEXT_VISIT), (0.769, NEXT_VISIT), (0.77, EXTRA_VISIT), (1.1, EXTRA_VISIT)],
)
def test_the_action_changes_at_each_threshold_on_any_scale(level, expected):
    assert action(level, 0.65, 0.77) == expected
    assert action(round(12 - 9 * level, 9), 0.65, 0.77, 3, 12) == expected
    assert action(round(0.9 + 0.7 * level, 9), 0.65, 0.77, 1.6, 0.9) == expected


def test_run_to_failure_runs_until_the_failure():
    assert [action(level, 1, 1) for level in (0.999, 1)] == [RUN, EXTRA_VISIT]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((70, 0.6, 0.8), "current_level is 70; without a failure_level it must be a fraction"),
        ((-0.1, 0.6, 0.8), "current_level is -0.1"),
        ((0.5, 0.8, 0.6), "must not exceed intervention_threshold"),
        ((7.5, 0.6, 0.8, 3), "far past failure_level; give new_level"),
        ((5, 0.6, 0.8, None, 12), "failure_level is missing"),
    ],
)
def test_a_doubtful_level_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        action(*arguments)


def test_components_are_ranked_by_yearly_saving_and_bad_rows_are_kept_apart():
    steps = []
    portfolio = rank_portfolio(
        [
            PAPER | {"component": "one", "wear_time": math.nan},
            PAPER | {"component": "bad", "life_scale": -1},
            PAPER
            | {"component": "fleet", "fleet_size": 10, "hours_per_year": 4000, "current_level": 7, "failure_level": 10},
            PAPER | {"travel_cost": 0, "breakdown_cost": 0},
        ],
        progress=lambda *step: steps.append(step[1:]),
    )
    fleet, one, free = portfolio.ranked
    assert [(row["rank"], row["component"]) for row in portfolio.ranked] == [(1, "fleet"), (2, "one"), (3, "Row 4")]
    # The paper's example: 2.183156e-3 and 1.134028e-3 of the replacement cost an hour.
    assert one["yearly_saving"] == approx(200 * (2.183156e-3 - 1.134028e-3) * 8760, rel=1e-6)
    assert fleet["yearly_saving"] == approx(one["yearly_saving"] * 40_000 / 8760)
    assert fleet["pm_yearly_cost"] - fleet["yearly_cost"] == approx(fleet["yearly_saving"])
    assert (fleet["opportunistic_level"], fleet["intervention_level"], fleet["action"]) == (6.5, 7.7, NEXT_VISIT)
    assert (free["yearly_saving"], free["action"]) == (0, None)
    assert list(map(str, portfolio.bad_rows)) == ["Row 2 (bad): life_scale is -1; it must be a number above 0."]
    assert steps == [(done, 4) for done in range(4)]
