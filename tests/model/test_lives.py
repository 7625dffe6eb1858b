"""The other lives and the exponential path, under random timing and in the PM benchmark."""

import numpy as np
import pytest
from scipy import special, stats

from tests.support.paper import example, ratios
from tests.support.policy_reference import outcomes, under_random
from xlcbm import optimise, probability_table
from xlcbm.model.lives import LIVES, Gamma, Lognormal
from xlcbm.model.renewal import renewal_function

PAIRS = [(0, 0), (0, 0.5), (0.01, 0.02), (0.35, 0.35), (0.6, 0.8), (0.5, 1), (0.98, 0.99), (1, 1)]


def exponential(curvature, **changes):
    return {"degradation": "exponential", "curvature": curvature, **changes}


def own(life):
    return {"life": life, "life_scale": None, "life_shape": None}


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        *({"life": "lognormal", "life_shape": shape} for shape in (0.5, *Lognormal.shape_range)),
        *({"life": "gamma", "life_scale": 2000 / shape, "life_shape": shape} for shape in (4, *Gamma.shape_range)),
        *(exponential(curvature) for curvature in (-20, -1e-9, 3, 20)),
        exponential(20, life_scale=1e6, life_shape=0.5, machine_mtbf="never"),
        exponential(-20, life_scale=10, life_shape=20, preparation_time=0),
        exponential(5, life="lognormal", life_shape=0.4, preparation_time=2500),
        own(stats.fisk(3, scale=2000)),
        own(stats.uniform(1500, 900)),
        own(stats.pareto(1.5, scale=600)),
        own(stats.weibull_min(2, loc=500, scale=1500)),
    ],
    ids=lambda changes: "-".join(str(getattr(getattr(value, "dist", 0), "name", value)) for value in changes.values()),
)
def test_the_table_against_a_plain_double_integral(changes):
    behaviour = example(**changes)
    table = probability_table(behaviour)
    for pair in PAIRS:
        found, expected = outcomes(table, *pair), under_random(behaviour, *pair)
        assert found[:4] == pytest.approx(expected[:4], abs=1e-8, rel=0), pair
        assert found[4] == pytest.approx(expected[4], rel=1e-8), pair


def test_reference_values_of_the_exponential_path():
    behaviour = example(**exponential(3))
    *chances, length = outcomes(probability_table(behaviour), 0.6, 0.8)
    assert (chances, length) == (
        pytest.approx([0.2411, 0.1005, 0.1514, 0.5070], abs=5e-5),
        pytest.approx(1718.7, abs=0.05),
    )
    best = optimise(behaviour, ratios(0.5, 2.5))
    assert (best.opportunistic_threshold, best.intervention_threshold) == (0.32, 0.47)


def test_no_curvature_is_the_linear_path():
    assert optimise(example(**exponential(0)), ratios(2, 4)) == optimise(example(), ratios(2, 4))


@pytest.mark.parametrize("timing", ["random", "restart"])
def test_a_scipy_weibull_is_the_named_one(timing):
    given = optimise(example(**own(stats.weibull_min(1.5, scale=2000)), pm_timing=timing), ratios(2, 4))
    expected = {name: value for name, value in vars(optimise(example(pm_timing=timing), ratios(2, 4))).items() if value}
    assert {name: value for name, value in vars(given).items() if value} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", LIVES)
def test_a_named_life_agrees_with_itself(name):
    life, shares = LIVES[name](3.0, 0.8), np.array([1e-12, 0.01, 0.5, 0.9])
    assert life.cdf(life.ppf(shares)) == pytest.approx(shares, rel=1e-9, abs=0)
    assert life.sf(life.isf(shares)) == pytest.approx(shares, rel=1e-9, abs=0)
    drawn = life.draw(np.random.default_rng(0), 200_000)
    assert stats.kstest(drawn, life.cdf).pvalue > 1e-3
    assert [drawn.mean(), drawn.var()] == pytest.approx([life.mean, life.variance], rel=0.04)


@pytest.mark.parametrize("shape", [1.5, 30, *Gamma.shape_range])
def test_the_renewal_function_of_a_gamma_life_against_its_exact_sum(shape):
    times = shape * np.concatenate([np.geomspace(0.8, 3000, 40), np.linspace(0.9, 12, 30)])
    expected = special.gammainc(shape * np.arange(1, 4000)[:, None], times).sum(axis=0)
    assert renewal_function(Gamma(1, shape), times) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("shape", [0.3, 1, *Lognormal.shape_range])
@pytest.mark.parametrize("lives", [1.02, 2.03, 30.3])
def test_the_renewal_function_of_a_lognormal_life_solves_its_equation(shape, lives):
    life = Lognormal(1, shape)
    time = np.array([lives * life.mean])
    # M(t) = F(t) + E[M(t - L); L < t], by Gauss panels in the normal score of L that shrink towards L = t.
    top = min(np.log(time[0]) / shape, 7)
    edges = top - np.concatenate([np.linspace(top + 7, 0.2, 50), np.geomspace(0.1, 1e-7, 15), [0]])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    scores = (edges[:-1, None] + half * (nodes + 1)).ravel()
    later = renewal_function(life, time - np.exp(shape * scores)) @ (stats.norm.pdf(scores) * (half * weights).ravel())
    assert renewal_function(life, time) == pytest.approx(life.cdf(time) + later, rel=1e-6)
