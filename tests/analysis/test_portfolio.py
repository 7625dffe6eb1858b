"""Ranking components, and the action for a level."""

import math

import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example
from xlcbm import InputError
from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN, action
from xlcbm.jobs.rank import rank_portfolio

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


HORIZONS = {"opportunistic_horizon": 520, "intervention_horizon": 160}


@pytest.mark.parametrize(
    ("level", "age", "weight", "expected"),
    [
        # Hours left: (1 - U) (age + w M) / (U + w), with M = 1805.5.
        (0.5, 521, 0, RUN),
        (0.5, 520, 0, NEXT_VISIT),
        (0.5, 160, 0, EXTRA_VISIT),
        (0.5, 160, 0.1, NEXT_VISIT),
        (0.9, 9000, 0, RUN),
        (0, 900, 0, RUN),
        (1.2, 9000, 0, EXTRA_VISIT),
    ],
)
def test_under_horizons_the_action_follows_the_level_and_the_age(level, age, weight, expected):
    given = HORIZONS | {"current_age": age, "behaviour": example(policy="remaining-life", forecast_weight=weight)}
    assert action(level, **given) == action(12 - 9 * level, failure_level=3, new_level=12, **given) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"behaviour": example()}, "current_age is missing"),
        ({"current_age": 5}, "need the behaviour"),
        ({"opportunistic_threshold": 0.6}, "Both thresholds and horizons"),
    ],
)
def test_horizons_without_what_they_need_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        action(0.5, **HORIZONS, **given)


def test_a_row_may_have_its_own_policy_and_monitoring_cost():
    by_life = PAPER | {"policy": "remaining-life", "current_level": 0.6}
    rows = [by_life | {"current_age": 600}, by_life, PAPER, PAPER | {"monitoring_cost": 0.1}]
    aged, ageless, plain, paid = rank_portfolio(rows).ranked
    assert aged["cost_rate"] == approx(200 * 7.62e-4, rel=0.01) and aged["opportunistic_threshold"] is None
    assert (aged["remaining_life"], aged["action"], ageless["action"]) == (400, NEXT_VISIT, None)
    assert plain["yearly_saving"] - paid["yearly_saving"] == approx(876)
