"""A new life, wear or policy is a few lines and its registration. The right answers here have closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.paper import EXAMPLE_COSTS as COSTS
from tests.support.paper import example
from xlcbm import InputError, action, evaluate, fit_life, new_workbook, optimise, remaining_life, simulate
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.degradation.fixed_shape import FixedShapePath
from xlcbm.model.lives import LIVES, NamedLife
from xlcbm.model.policy import POLICIES, Policy


class LogLogistic(NamedLife):
    shape_range = (2.5, 50.0)

    def cdf(self, age):
        return 1 - 1 / (1 + (age / self.scale) ** self.shape)

    def ppf(self, probability):
        return self.scale * (probability / (1 - probability)) ** (1 / self.shape)


class SquareRoot(FixedShapePath):
    summary = "wear that slows down"

    def age_fraction(self, level):
        return level**2

    def level_at(self, used):
        return used**0.5


class LookAhead(Policy):
    """Acts on the share of the life that will be used a quarter of the age from now."""

    def urgency(self, used, age):
        return 1.25 * used


class ShareOfTwoLives(Policy):
    """Needs no reading: its marks are shares of two mean lives."""

    def urgency(self, used, age):
        return age / (2 * self.wear.implied_life.mean)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(LIVES, "log-logistic", LogLogistic)
    monkeypatch.setitem(DEGRADATIONS, "square-root", SquareRoot)
    monkeypatch.setitem(POLICIES, "look-ahead", LookAhead)
    monkeypatch.setitem(POLICIES, "aged", ShareOfTwoLives)


def assert_simulated(behaviour, best):
    played = simulate(behaviour, *best.pair, costs=COSTS, cycles=200_000)
    assert played.cost_rate == approx(best.cost_rate, rel=0.01)
    assert played.p_failure == approx(best.p_failure, abs=0.005)


def test_a_new_life_is_scipys_own():
    new = example(life="log-logistic", life_shape=4)
    known = replace(new, life=stats.fisk(4, scale=2000), life_scale=None, life_shape=None)
    best, expected = optimise(new, COSTS), optimise(known, COSTS)
    assert best.pair == expected.pair
    assert [best.cost_rate, best.pm_cost_rate] == approx([expected.cost_rate, expected.pm_cost_rate], rel=1e-6)
    assert_simulated(new, best)
    median = stats.fisk.median(4, scale=2000)
    assert remaining_life(new, 0, 0).remaining_life == approx(median, rel=0.005)


def test_a_new_life_is_fitted_and_compared():
    ages = stats.fisk.rvs(4, scale=2000, size=500, random_state=1)
    shape, _, scale = stats.fisk.fit(ages, floc=0)
    fit = fit_life(ages, life="log-logistic")
    assert [fit.life_scale, fit.life_shape] == approx([scale, shape], rel=1e-4)
    assert fit_life(ages).summary()["best_life"] == "log-logistic"


def test_a_new_wear_is_the_straight_one_at_other_levels():
    new = example(degradation="square-root")
    best = optimise(new, COSTS)
    straight = evaluate(example(), COSTS, *np.square(best.pair))
    assert best.cost_rate == approx(straight.cost_rate, rel=1e-9)
    assert_simulated(new, best)
    # Half worn is a quarter of the life.
    assert remaining_life(new, 500, 0.5).remaining_life == approx(1500)
    assert remaining_life(new, 500, 0.5).rule_forecast == approx(1500)


def test_a_new_wear_is_forecast_from_noisy_readings():
    new, ages = example(degradation="square-root", reading_interval=50, reading_error=0.01), np.arange(0, 1001, 50)
    left = remaining_life(new, ages, (ages / 2500) ** 0.5)
    assert left.remaining_life == approx(1500, rel=0.02)
    assert left.remaining_life_lower < 1500 < left.remaining_life_upper


@pytest.mark.slow
def test_a_new_policy_is_the_level_policy_at_other_marks():
    new = example(policy="look-ahead")
    best = optimise(new, COSTS)
    level = evaluate(example(), COSTS, *np.divide(best.pair, 1.25))
    assert best.cost_rate == approx(level.cost_rate, rel=0.002)
    assert best.cost_rate == approx(optimise(example(), COSTS).cost_rate, rel=0.003)
    assert_simulated(new, best)
    assert action(0.5, 0.6, 0.9, current_age=700, behaviour=new) == "replace at the next visit"
    assert remaining_life(new, 1500, 0.6).remaining_life == approx(1000)


def test_a_policy_may_look_at_age_alone():
    # Flagged at 1,400 h and booked at 1,800 h, by quadrature apart from the product.
    expected, pair = [0.22611, 0.08531, 0.13052, 0.55806], np.array([1400, 1800]) / (2 * 1805.4906)
    new = example(policy="aged")
    for found in (evaluate(new, COSTS, *pair), simulate(new, *pair, cycles=400_000)):
        assert [found.p_pm, found.p_cm, found.p_extra, found.p_failure] == approx(expected, abs=0.002)


@pytest.mark.slow
def test_all_three_together():
    new = example(life="log-logistic", life_shape=4, degradation="square-root", policy="look-ahead")
    assert_simulated(new, optimise(new, COSTS))


@pytest.mark.parametrize("change", [{"policy": "look-ahead"}, {"degradation": "square-root"}])
def test_a_sheet_refuses_what_its_formulas_cannot_follow(change, tmp_path):
    with pytest.raises(InputError, match="no sheet has formulas"):
        new_workbook(tmp_path / "new.xlsx", example(**change), COSTS)
