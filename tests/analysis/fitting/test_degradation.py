"""Degradation fits against known truths, and against likelihoods built another way."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from tests.support.field_data import synthetic_paths
from xlcbm import InputError
from xlcbm.analysis.fitting.processes import PROCESSES
from xlcbm.jobs.fit import fit_degradation, fit_life

TRUTH = {"wear_time": 2000, "wear_spread": 0.25, "life_scale": 2000, "life_shape": 4, "curvature": 2}


def numbers(fit):
    return [value for value in fit.inputs.values() if isinstance(value, float)]


def said(fit):
    return " ".join(fit.notes())


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "noise"),
    [*((name, 0) for name in PROCESSES), ("gamma", 0.04), ("exponential", 0.02)],
)
def test_the_true_model_fits_best_and_its_intervals_hold_the_truth(model, noise):
    fit = fit_degradation(*synthetic_paths(model, units=60, noise=noise), 1, 0)
    assert fit.degradation == model and f"The {model} model" in fit.reason
    for name, (low, high) in fit.intervals(0.99).items():
        assert 0.65 * TRUTH[name] < low < TRUTH[name] < high < 1.5 * TRUTH[name]
    assert fit.sensor_noise == (approx(noise, rel=0.1) if noise else None)
    assert (fit.backward_steps > 0) == ("go backward" in said(fit)) == (noise > 0)
    assert "with age" not in said(fit)


@pytest.mark.slow
def test_straight_noisy_paths_are_seldom_taken_for_anything_else():
    fits = [fit_degradation(*synthetic_paths("linear", noise=0.02, seed=seed), 1, 0) for seed in range(8)]
    assert sum(fit.degradation == "linear" for fit in fits) >= 7
    scale, shape = np.mean([numbers(fit.compared["linear"]) for fit in fits], axis=0)
    assert (scale, shape) == (approx(2000, rel=0.04), approx(4, rel=0.15))


def step_law(model, mean, variance):
    """The density of a rise with this mean, and its distribution function."""
    if model == "compound-poisson":
        shocks = np.arange(1, 80)[:, None]
        chances, sums = stats.poisson.pmf(shocks, 2 * mean / variance), stats.gamma(shocks, scale=variance / 2)
        none = np.exp(-2 * mean / variance)
        return lambda x: (chances * sums.pdf(x)).sum(axis=0), lambda x: none + (chances * sums.cdf(x)).sum(axis=0)
    law = stats.gamma(mean / variance, scale=variance)
    if model == "inverse-gaussian":
        law = stats.invgauss(variance / mean, scale=mean**2 / variance)
    return law.pdf, law.cdf


@pytest.mark.parametrize("model", PROCESSES)
def test_a_process_has_the_likelihood_of_its_steps_even_with_a_pause(model):
    times, levels = np.array([0, 100, 350, 400, 800, 900, 1300.0]), np.array([0, 0.8, 1.9, 1.9, 4.4, 4.5, 7.0])
    fit = fit_degradation(["a"] * 7, times, levels, 10, degradation=model)
    rises = np.diff(levels) / 10

    def likelihood(wear_time, wear_spread):
        density, below = step_law(model, np.diff(times) / wear_time, wear_spread**2)
        return np.log(np.where(rises > 0, density(rises + (rises == 0)), below(0.005) / 0.01) / 10).sum()

    best = fit.inputs["wear_time"], fit.inputs["wear_spread"]
    assert fit.log_likelihood == approx(likelihood(*best), abs=1e-8)
    assert all(
        fit.log_likelihood > likelihood(*(best * np.array(by))) for by in 1 + 0.01 * np.r_[np.eye(2), -np.eye(2)]
    )
    assert "1 show no change" in said(fit)


@pytest.mark.parametrize("from_new", [True, False])
def test_under_noise_the_processes_have_the_normal_likelihood_of_the_readings(from_new):
    units, times, levels = synthetic_paths("gamma", units=6, steps=8, noise=0.06)
    kept = (times > 0) | (not from_new)
    fit = fit_degradation(units[kept], times[kept], levels[kept], 1, 0, degradation="inverse-gaussian")
    later, table = times[1:9], levels.reshape(6, 9)
    seen = table[:, 1:] - (0 if from_new else table[:, :1])

    def likelihood(wear_time, spread, noise):
        covariance = spread**2 * np.minimum.outer(later, later) / wear_time + noise**2 * (np.eye(8) + (not from_new))
        return stats.multivariate_normal(later / wear_time, covariance).logpdf(seen).sum()

    found = optimize.minimize(lambda x: -likelihood(*np.exp(x)), np.log([2000, 0.25, 0.06]))
    assert fit.backward_steps > 0 and fit.log_likelihood == approx(-found.fun, abs=1e-3)
    assert [fit.inputs["wear_time"], fit.inputs["wear_spread"], fit.sensor_noise] == approx(np.exp(found.x), rel=2e-4)


@pytest.mark.parametrize(
    ("model", "noise", "error"), [("linear", 0.01, 1e-3), ("linear", 0.3, 1e-2), ("exponential", 0.003, 0.05)]
)
def test_a_path_has_the_likelihood_of_the_readings_over_all_lives(model, noise, error):
    units, times, levels = synthetic_paths(model, units=8, steps=5, noise=noise, seed=2)
    kept = times > 0
    fit = fit_degradation(units[kept], times[kept], levels[kept], 1, 0, degradation=model)
    inputs, lives = fit.inputs, np.geomspace(200, 20_000, 20_001)
    used = times[1:6] / lives[:, None]
    paths = np.expm1(inputs["curvature"] * used) / np.expm1(inputs["curvature"]) if model == "exponential" else used
    prior = stats.weibull_min.pdf(lives, inputs["life_shape"], scale=inputs["life_scale"])
    each = [stats.norm.pdf(unit, paths, fit.sensor_noise).prod(axis=1) * prior for unit in levels[kept].reshape(8, 5)]
    assert fit.log_likelihood == approx(np.log(integrate.trapezoid(each, lives)).sum(), abs=error)


@pytest.mark.parametrize("life", ["weibull", "lognormal", "gamma"])
def test_exact_lines_give_the_fit_of_their_lives(life):
    units, times, levels = synthetic_paths("linear", units=10, steps=3)
    fit = fit_degradation(units, times, levels, 1, life=life)
    assert fit.degradation == "linear"
    assert numbers(fit) == approx(numbers(fit_life(1600 / levels[3::4], life=life)), rel=1e-5)


def test_a_young_unit_counts_for_no_more_than_it_shows():
    units, times, levels = synthetic_paths("linear", noise=0.01)
    before = numbers(fit_degradation(units, times, levels, 1, 0, degradation="linear"))
    # Extended alone, this unit's line would give a life of 50,000 hours.
    young = np.append(units, 99), np.append(times, 5), np.append(levels, 1e-4)
    assert numbers(fit_degradation(*young, 1, 0, degradation="linear")) == approx(before, rel=0.005)


def test_a_falling_sensor_in_any_order_gives_the_same_fit():
    units, times, levels = synthetic_paths("gamma", units=8)
    rising = fit_degradation(units, times, levels, 1)
    order = np.random.default_rng(0).permutation(len(units))
    falling = fit_degradation(units[order], times[order], 12 - 9 * levels[order], 3)
    assert falling.new_level == 12 and numbers(falling) == approx(numbers(rising), rel=1e-5)
    assert falling.log_likelihood == approx(rising.log_likelihood - 8 * 16 * math.log(9))


def test_coarse_rounding_is_treated_as_noise():
    units, times, levels = synthetic_paths("gamma", units=60)
    fit = fit_degradation(units, times, levels.round(1), 1)
    assert "lost in rounding" in said(fit) and fit.inputs["wear_spread"] == approx(0.25, rel=0.12)


def test_a_curve_must_be_clear_to_beat_a_line():
    fit = fit_degradation(*synthetic_paths("linear", units=10, steps=6, noise=0.01, seed=45), 1, 0)
    assert next(iter(fit.compared)) == "exponential" and fit.degradation == "linear"
    assert "too little to prove one" in fit.reason


def test_notes_warn_of_what_a_fit_cannot_show():
    units, times, levels = synthetic_paths("exponential", noise=0.002)
    assert "speeds up with age" in said(fit_degradation(units, times, levels, 1, 0, degradation="gamma"))
    units, times, levels = synthetic_paths("linear", noise=0.01)
    dead = fit_degradation(units, times, np.where(units == 3, 0, levels), 1, 0, degradation="linear")
    assert "Unit 3 shows no wear" in said(dead)
    alone = said(fit_degradation(["a"] * 4, [1, 2, 3, 4], [0.01, 0.03, 0.04, 0.07], 1))
    assert "needs at least two units" in alone and "extrapolates far" in alone
    assert "differ too little" in said(fit_degradation([1, 1, 2, 2], [1, 2, 1, 2], [1, 2, 1, 2], 3))


@pytest.mark.parametrize(
    ("times", "levels", "options", "message"),
    [
        ([1, -2, 3, 4], [1, 2, 3, 4], {}, "Row 2: the time is -2"),
        ([1, 2, 3, 4], [1, math.nan, 3, 4], {}, "Row 2: the level is missing"),
        ([1, 2, 3, 2], [1, 2, 3, 4], {}, "Row 4: unit a has a second reading at time 2, after row 2"),
        ([0, 1, 2], [0, 1, 2], {}, "at least 3 readings after time 0"),
        ([1, 2, 3, 4], [9, 8, 7, 5], {}, "do not move from new_level, 0, towards failure_level, 10"),
        ([1, 2, 3, 4], [1, 2, 3, 4], {"new_level": 10}, "must differ from new_level"),
        ([1, 2, 3, 4], [1, 2, 3, 5], {"degradation": "linear"}, "linear model needs at least two units"),
        (range(12), [0, 1, 2, 3, 4, 5, 6, 7, 0.2, 1, 2, 3], {}, "Row 9: unit a goes back from 7 to 0.2"),
    ],
)
def test_refusals_give_the_reason(times, levels, options, message):
    with pytest.raises(InputError, match=message):
        fit_degradation(["a"] * len(levels), times, levels, 10, **options)
