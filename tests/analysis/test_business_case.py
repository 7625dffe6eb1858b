"""Today's practice and the payback. The reference values were computed apart from xlcbm."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example
from xlcbm import InputError, evaluate, optimise, rank_portfolio
from xlcbm.analysis.business_case import suggested_interval
from xlcbm.analysis.headline import rounded

CASE = {"current_interval": 3000, "sensor_price": 500}


def test_the_reference_values():
    best = optimise(example(), EXAMPLE_COSTS, **CASE, fleet_size=40)
    assert (best.current_cost_rate, best.saving_over_current) == approx((0.437577, 0.48168), abs=5e-6)
    assert best.payback_years == approx(0.27080, abs=5e-6)
    assert best.yearly_saving == approx((0.4366313 - 0.2268056) * 8760 * 40)
    assert best.yearly_saving_over_current == approx((0.4375774 - 0.2268056) * 8760 * 40, rel=1e-5)
    assert evaluate(example(), EXAMPLE_COSTS, *best.pair, **CASE).payback_years == approx(best.payback_years)


def test_any_interval_of_today():
    def today(interval):
        return optimise(example(), EXAMPLE_COSTS, current_interval=interval)

    assert today("never").current_cost_rate == today(math.inf).run_to_failure_cost_rate
    assert today(2000).saving_over_current == today(2000).saving
    # Far beyond the schedule, M(t) is t / mean + (variance / mean² - 1) / 2.
    assert today(500_000).current_cost_rate == approx((200 + 800 * (500_000 / 1805.4906 - 0.269501)) / 500_000)
    assert optimise(example(pm_interval=0.1), EXAMPLE_COSTS, current_interval=0.3).current_cost_rate > 200 / 0.3


@pytest.mark.parametrize(("interval", "nearest"), [(2500, "2000 and 3000"), (400, "1000 and 2000")])
def test_an_interval_between_visits_is_refused_with_the_two_nearest(interval, nearest):
    with pytest.raises(InputError, match=f"current_interval is {interval}; .* {nearest}"):
        optimise(example(), EXAMPLE_COSTS, current_interval=interval)


def test_payback():
    best = optimise(example(), EXAMPLE_COSTS, sensor_price=500, hours_per_year=2000, fleet_size=7)
    assert best.current_cost_rate is None
    assert best.payback_years == approx(500 / (best.pm_cost_rate - best.cost_rate) / 2000)
    assert optimise(example(), replace(EXAMPLE_COSTS, monitoring_cost=0.3), **CASE).payback_years is None
    assert optimise(example(policy="age"), EXAMPLE_COSTS, **CASE).payback_years is None


def test_a_portfolio_row_has_its_business_case():
    row = EXAMPLE | vars(EXAMPLE_COSTS)
    rows = [row | CASE | {"degradation": "linear"}, row | {"current_interval": 2500}]
    found = rank_portfolio([*rows, row | {"policy": "age", "current_age": 1500}, row | {"fleet_size": 0.5}])
    first, second, by_age = found.ranked
    assert first["payback_years"] == approx(0.27080, abs=5e-6) and second["payback_years"] is None
    assert [one["shape_assumed"] for one in found.ranked] == [False, True, False]
    assert by_age["action"] == "replace at the next visit"
    assert [(bad.row, "2000 and 3000" in bad.cause) for bad in found.bad_rows] == [(2, True)]


def test_the_interval_that_preventive_replacements_suggest():
    # Half were put in after a failure, and so came out young at the next planned date.
    ages = np.array([2950, 3020, 3100, 2890, 3050, 300, 900, 1400, 1500, 2100])
    assert (suggested_interval(ages, 1000), suggested_interval(ages, None)) == (3000, 3020)
    assert suggested_interval(ages[:2], 1000) is suggested_interval(ages[5:], 1000) is None
    # Few lives last a whole interval, and one visit was skipped.
    seldom = np.append(np.random.default_rng(0).exponential(700, 200).clip(max=2500), [3000] * 16 + [6000])
    assert suggested_interval(seldom, 1000) == 3000


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ((73_512, 48_210, 109_700), (74_000, 48_000, 110_000)),
        ((73_512, 73_400, 73_600), (73_500, 73_400, 73_600)),
        ((73_512, None, None), (73_500, None, None)),
        ((-1234, -52_000, 91_000), (-1200, -52_000, 91_000)),
        ((0.84, 0.31, 260), (0.84, 0.31, 260)),
        ((61_234, 3_412, 190_000), (61_000, 3_400, 190_000)),
        ((0.4806, 0.41, 0.556), (0.48, 0.41, 0.56)),
        ((1.2345, 0.5, None), (1.23, 0.5, None)),
        ((0, 0, 0), (0, 0, 0)),
    ],
)
def test_a_headline_is_rounded_to_what_is_known(figures, expected):
    assert rounded(*figures) == expected
