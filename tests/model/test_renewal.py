import numpy as np
import pytest

from tests.support.reference import weibull_renewal_series
from xlcbm.model.lives import Weibull
from xlcbm.model.renewal import renewal_function
from xlcbm.model.schedule import MOST_INTERVALS, pm_schedule


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (1.5, [0.3302698, 0.8415781, 2.4997857, 5.2691600, 10.8078209]),
        (3, [0.1182627, 0.6723291, 2.3677031, 5.1652746, 10.7645119]),
    ],
)
def test_reference_values(shape, expected):
    found = renewal_function(Weibull(2000, shape), np.array([1000.0, 2000, 5000, 10000, 20000]))
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "times"),
    [
        (0.5, [0.001, 0.03, 0.4, 1, 7, 40, 150]),
        (1.5, [0.001, 0.02, 0.3, 1, 2.5, 9]),
        (3, [0.01, 0.2, 0.9, 1.7, 3.1]),
        (20, [0.5, 0.9, 1.05, 1.2]),
    ],
)
def test_against_the_power_series(shape, times):
    expected = [weibull_renewal_series(shape, time) for time in times]
    assert renewal_function(Weibull(1, shape), np.array(times, float)) == pytest.approx(expected, rel=1e-6, abs=0)


def test_an_exponential_life_fails_at_a_steady_rate():
    times = np.geomspace(1e-6, 1e6, 300)
    assert renewal_function(Weibull(1, 1), times) == pytest.approx(times, rel=1e-6, abs=0)


@pytest.mark.parametrize("shape", [0.5, 1.5, 8, 20])
@pytest.mark.parametrize("time", [2.0, 11.3, 45.0, 300.0, 2000.0])
def test_it_solves_the_renewal_equation(shape, time):
    life = Weibull(1, shape)
    # M(t) = F(t) + E[M(t - L); L < t], by Gauss panels in the probability of L that shrink at both ends.
    edges = np.concatenate([[0], np.geomspace(1e-12, 0.05, 30), np.linspace(0.1, 0.9, 17)])
    edges = np.concatenate([edges, 1 - edges[:31][::-1]]) * life.cdf(np.array(time))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    ages = life.ppf(np.minimum(edges[:-1, None] + half * (nodes + 1), 1 - 1e-16)).ravel()
    later = renewal_function(life, np.maximum(time - ages, 0)) @ (half * weights).ravel()
    assert renewal_function(life, np.array([time]))[0] == pytest.approx(life.cdf(np.array(time)) + later, rel=1e-6)


def test_a_very_long_life_gets_a_bounded_schedule_of_whole_multiples():
    intervals = pm_schedule(Weibull(1e7, 2), 1.0).interval
    assert len(intervals) <= MOST_INTERVALS
    assert np.array_equal(intervals, np.unique(intervals.round()))
    assert np.diff(intervals)[intervals[1:] > 1000].max() < 0.01 * intervals[-1]
