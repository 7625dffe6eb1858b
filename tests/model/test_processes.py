import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.policy_reference import cost_rate, outcomes
from tests.support.simulated import sample_behaviour
from xlcbm import probability_table
from xlcbm.analysis.tables import single_row
from xlcbm.inputs.behaviour import degradation_of
from xlcbm.model.renewal import renewal_function

PROCESSES = ("gamma", "inverse-gaussian", "compound-poisson")


# By an independent simulation of paths: ± 0.0005, and ± 0.5 hours. Independent phases would give p_failure 0.021.
@pytest.mark.parametrize(
    ("degradation", "expected"),
    [
        ("gamma", [0.4638, 0.1651, 0.3192, 0.0519, 1592.5]),
        ("inverse-gaussian", [0.4645, 0.1654, 0.3129, 0.0572, 1593.2]),
        ("compound-poisson", [0.4637, 0.1652, 0.3235, 0.0477, 1592.8]),
    ],
)
def test_reference_rows(degradation, expected):
    found = outcomes(probability_table(sample_behaviour(degradation)), 0.6, 0.8)
    assert found[:4] == pytest.approx(expected[:4], abs=5e-4)
    assert found[4] == pytest.approx(expected[4], abs=0.5)


def counted_shocks(behaviour, xi, eps):
    """The compound Poisson row exactly: each phase lasts a Poisson number of exponential waits."""
    shock = behaviour.wear_spread**2 / 2
    pause, tau, t_p = behaviour.wear_time * shock, behaviour.pm_interval, behaviour.preparation_time

    def longer(rise, time):
        # More shocks fit within the rise than come within the time.
        return stats.skellam.sf(0, rise / shock, max(time / pause, 1e-12)) if rise else 0.0

    def no_cm(time):
        return np.exp(-time / behaviour.machine_mtbf)

    def integral(function, lower, upper):
        return integrate.quad(function, lower, upper, epsabs=1e-8, limit=200)[0]

    def over_deadline(weight):
        early = integral(lambda time: weight(time) * longer(1 - xi, time), 0, t_p)
        return early + both(weight)

    # The deadline outlasts u > t_p if ε is passed after u - t_p, and the failure comes after u.
    def both(weight):
        counts = np.arange(1, int((eps - xi) / shock + 10 * ((eps - xi) / shock) ** 0.5 + 20))
        needed = stats.poisson.pmf(counts, (eps - xi) / shock)
        survives = np.append(0, stats.skellam.sf(-counts, (1 - eps) / shock, max(t_p / pause, 1e-12)))

        def outlasts(time):
            come = stats.poisson.pmf(np.arange(len(counts)), (time - t_p) / pause)
            return needed @ np.convolve(come, survives)[1 : len(counts) + 1]

        return integral(lambda time: weight(time) * outlasts(time), t_p, tau)

    def no_opportunity(time):
        return no_cm(time) * (1 - time / tau)

    p_pm, wait = over_deadline(no_cm) / tau, over_deadline(no_opportunity)
    rate = 1 / behaviour.machine_mtbf
    falling = integral(lambda u: (no_cm(u) / tau + rate * no_opportunity(u)) * longer(eps - xi, u - t_p), t_p, tau)
    p_extra = longer(1 - eps, t_p) * (no_opportunity(t_p) - falling)
    return [p_pm, rate * wait, p_extra, 1 - p_pm - rate * wait - p_extra, pause * (1 + xi / shock) + wait]


@pytest.mark.parametrize("spread", [0.03, 0.1, 1])
@pytest.mark.parametrize(("preparation", "xi", "eps"), [(150, 0.6, 0.92), (20, 0.98, 0.99), (0, 0.90003, 0.99)])
def test_shocks_against_counting_them(spread, preparation, xi, eps):
    behaviour = sample_behaviour("compound-poisson", wear_spread=spread, preparation_time=preparation)
    found, expected = outcomes(single_row(behaviour, xi, eps), xi, eps), counted_shocks(behaviour, xi, eps)
    assert found[:4] == pytest.approx(expected[:4], abs=1e-4)
    assert cost_rate(found, 5, 30) == pytest.approx(cost_rate(expected, 5, 30), rel=1e-3)


@pytest.mark.parametrize("degradation", PROCESSES)
@pytest.mark.parametrize("spread", [0.03, 0.25, 1])
def test_a_row_from_new_against_the_implied_life(degradation, spread):
    """With ξ = 0 and ε = 1 the deadline is the life, whose distribution the lattice does not use."""
    behaviour = sample_behaviour(degradation, wear_time=800, wear_spread=spread)
    life, times = degradation_of(behaviour).implied_life, np.linspace(0, 1000, 4001)
    waiting = life.sf(times) * np.exp(-times / 2000)
    expected = [integrate.simpson(waiting * weight, x=times) for weight in (1 / 1000, 1 - times / 1000)]
    table = single_row(behaviour, 0.0, 1.0)
    assert [table.p_pm[0], table.cycle_length[0]] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("spread", [0.03, 0.25, 1])
def test_the_levels_have_the_stated_distributions(spread):
    times = 1 + spread * np.array([-0.9, 0, 2])
    levels = {
        "gamma": stats.gamma(times / spread**2, scale=spread**2),
        "inverse-gaussian": stats.invgauss(spread**2 / times, scale=(times / spread) ** 2),
    }
    for degradation, level in levels.items():
        life = degradation_of(sample_behaviour(degradation, wear_spread=spread)).implied_life
        assert life.cdf(2000 * times) == pytest.approx(level.sf(1), rel=1e-9)


@pytest.mark.parametrize("spread", [0.03, 0.25, 1])
def test_the_pm_benchmark_of_shocks_against_its_exact_sum(spread):
    life = degradation_of(sample_behaviour("compound-poisson", wear_time=1, wear_spread=spread)).implied_life
    shocks, times, failures = 2 / spread**2, np.array([0.97, 1.5, 3.0, 10.0]), np.arange(1, 60)[:, None]
    expected = stats.skellam.sf(failures - 1, shocks * times, shocks * failures).sum(axis=0)
    assert life.mean == pytest.approx(1 + 1 / shocks, rel=1e-10)
    assert renewal_function(life, times) == pytest.approx(expected, rel=1e-6)
