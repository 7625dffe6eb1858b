"""The range of a saving that rests on a fit, on synthetic histories."""

import numpy as np
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example
from tools.saving_coverage import TRUE_LIVES, history_ranges, holds, total_coverage
from xlcbm import fit_life, optimise, rank_portfolio
from xlcbm.analysis.fitting.records import checked_records
from xlcbm.analysis.saving_range import ENDS, RANGED, saving_range
from xlcbm.inputs.practice import practice_from

DECISION = {name: value for name, value in EXAMPLE.items() if "life" not in name} | vars(EXAMPLE_COSTS)
CASE = {"current_interval": 3000, "sensor_price": 500, "fleet_size": 40}


def regular_lives(count):
    return 4000 * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / 2.5)


def summary(count, life="weibull", **inputs):
    return fit_life(regular_lives(count), life=life).recommend(**DECISION | CASE | inputs).summary


def width(found):
    return found["yearly_saving_upper"] - found["yearly_saving_lower"]


@pytest.mark.parametrize("life", ["weibull", "lognormal", "gamma"])
def test_each_figure_lies_inside_its_range(life):
    found = summary(13, life)
    assert all(found[f"{name}_lower"] < found[name] < found[f"{name}_upper"] for name in RANGED)


def test_the_range_follows_the_evidence_and_the_confidence():
    assert width(summary(400)) / width(summary(100)) == approx(0.5, abs=0.05)
    assert width(summary(100, confidence=0.5)) / width(summary(100)) == approx(0.674 / 1.96, abs=0.04)


@pytest.mark.parametrize("failures", [13, 100])
def test_a_portfolio_gives_the_range_of_the_fit(failures):
    history = {"Pump": checked_records(regular_lives(failures), None, None, None)}
    [row] = rank_portfolio([{"component": "Pump"} | DECISION | CASE], history=history, confidence=0.9).ranked
    expected = summary(failures, confidence=0.9)
    assert [row[name] for name in ENDS] == approx([expected[name] for name in ENDS])


def test_a_given_shape_leaves_a_range_unless_nothing_failed():
    found = fit_life([3000, 4000, 5000], life_shape=2).recommend(**DECISION).summary
    assert found["yearly_saving_lower"] < found["yearly_saving"] < found["yearly_saving_upper"]
    unfailed = fit_life([3000, 4000], failed=[0, 0], life_shape=2).recommend(**DECISION)
    assert {unfailed.summary[name] for name in ENDS} == {None} and "too open" in " ".join(unfailed.notes)


def test_a_sensor_that_may_never_pay_has_no_latest_payback():
    gain = summary(13)["current_cost_rate"] - summary(13)["cost_rate"]
    found = summary(13, monitoring_cost=0.95 * gain)
    assert found["payback_years_lower"] < found["payback_years"] and found["payback_years_upper"] is None


def test_the_range_reaches_the_peak_where_two_periodic_intervals_tie():
    def best(scale):
        return optimise(example(life_scale=scale, life_shape=3), EXAMPLE_COSTS, fleet_size=1)

    ring = [example(life_scale=scale, life_shape=3) for scale in (4500, 4950)]
    ends = saving_range(ring[0], ring, EXAMPLE_COSTS, practice_from({}))
    on_the_way = [best(scale) for scale in np.linspace(4500, 4950, 21)]
    at_ends, peak = max(on_the_way[0].saving, on_the_way[-1].saving), max(one.saving for one in on_the_way)
    assert on_the_way[0].pm_best_interval < on_the_way[-1].pm_best_interval and peak > at_ends + 0.002
    assert ends["saving_upper"] == approx(peak, abs=0.001)


def test_no_peak_is_made_up_where_two_lives_list_other_intervals():
    ring = [example(life_scale=scale, life_shape=3, pm_interval=0.1) for scale in (4000, 5000)]
    ends = saving_range(ring[0], ring, EXAMPLE_COSTS, practice_from({}))
    assert ends["saving_upper"] == approx(max(optimise(point, EXAMPLE_COSTS).saving for point in ring))


def total_range(names, failures=13):
    history = {name: checked_records(regular_lives(failures), None, None, None) for name in names}
    portfolio = rank_portfolio([{"component": name} | DECISION for name in names], history=history)
    return width(portfolio.summary) / width(portfolio.ranked[0])


def test_the_errors_of_a_total_partly_cancel_unless_rows_share_their_records():
    assert total_range(["Pump"]) == approx(1)
    assert total_range(["Pump"] * 4) == approx(4)
    assert 2.05 < total_range(["A", "B", "C", "D"]) < 2.1
    assert "yearly_saving_lower" not in rank_portfolio([EXAMPLE | DECISION]).summary


@pytest.mark.long
@pytest.mark.slow
def test_nine_ranges_in_ten_hold_the_true_saving_and_the_total():
    def study(life, seeds):
        return [history_ranges(TRUE_LIVES[life], 13, 0, seed) for seed in seeds]

    # At the first costs, this life lies on a tie with running to failure. It takes a large sample to tell 87% from 85%.
    tied = study(4, range(1200, 3200))
    pool = [one for history in (*study(0, range(300)), *study(3, range(900, 1200)), *tied[:300]) for one in history]
    for name in ("saving", "yearly_saving"):
        assert np.mean([holds(one, name) for one in pool]) == approx(0.9, abs=0.03)
        assert np.mean([holds(history[0], name) for history in tied]) >= 0.85
    assert total_coverage(pool, 10, 400) == approx(0.9, abs=0.05) and total_coverage(pool, 300, 100) >= 0.85
