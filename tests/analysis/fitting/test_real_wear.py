"""Fits of a pace for each unit and of a curve: against references, brute force and known truths."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from tests.analysis.fitting.test_degradation import said, step_law
from tests.support.field_data import public, synthetic_paths
from tests.support.wear_data import real_wear, until_level
from xlcbm import Behaviour, InputError, fit_degradation
from xlcbm.analysis.fitting.likelihood.maximum import LikelihoodMaximum
from xlcbm.analysis.fitting.processes import PROCESSES

NAMES = ("wear_time", "wear_spread", "unit_spread", "wear_curvature")
BOTH = {"unit_spread": "fit", "wear_curvature": "fit"}


def public_readings(name):
    return np.loadtxt(public(name), delimiter=",", skiprows=1).T


# Computed apart from xlcbm, by direct integration over each unit's pace.
@pytest.mark.parametrize(
    ("name", "level", "model", "expected", "log_likelihood"),
    [
        ("gaas_laser.csv", 10, "gamma", (4998.9, 0.07149, 0.18921), 93.402),
        ("gaas_laser.csv", 10, "inverse-gaussian", (4995.5, 0.07314, 0.18567), 98.190),
        ("alloy_a_crack.csv", 1.6, "gamma", (0.121932, 0.05538, 0.18701, 1.4224), 737.761),
    ],
)
def test_public_readings_give_the_reference_fits(name, level, model, expected, log_likelihood):
    free = dict.fromkeys(NAMES[2 : len(expected)], "fit")
    fit = fit_degradation(*public_readings(name), level, degradation=model, **free)
    assert list(fit.inputs.values())[1:] == approx(expected, rel=1e-4)
    assert fit.log_likelihood == approx(log_likelihood, abs=6e-4)


def brute_force(model, times, levels, wear_time, spread, u, curvature):
    """The likelihood of units × steps of exact readings, on a fine grid of paces."""
    growth, scores = np.expm1(curvature), np.linspace(-6, 6, 241)
    rises = np.diff(np.log1p(levels * growth) / curvature, prepend=0)
    stretch = growth / curvature / (1 + levels * growth)
    total = 0.0
    for gaps, own, slopes in zip(np.diff(times, prepend=0), rises, stretch, strict=True):
        means = (gaps / (wear_time * np.exp(u * scores[:, None]))).ravel()
        density = step_law(model, means, spread**2)[0](np.tile(own, len(scores))).reshape(len(scores), -1)
        total += np.log((density * slopes).prod(axis=1) @ stats.norm.pdf(scores) * (scores[1] - scores[0]))
    return total


@pytest.mark.parametrize("model", PROCESSES)
def test_the_likelihood_is_the_integral_over_each_units_pace(model, monkeypatch):
    # By the quicker sums of a large file.
    monkeypatch.setattr("xlcbm.model.degradation.increments._FEW_STEPS", 0)
    units, times, levels = real_wear(model, units=8, steps=6, spread=0.15, u=0.4, kappa=1.5, jitter=0.4, until=1200)
    fit = fit_degradation(units, times, levels, 1, degradation=model, **BOTH)
    best, table = np.array([fit.inputs[name] for name in NAMES]), (times.reshape(8, 6), levels.reshape(8, 6))
    top = brute_force(model, *table, *best)
    assert fit.log_likelihood == approx(top, abs=2e-3)
    assert all(brute_force(model, *table, *(best * by)) < top for by in 1 + 0.02 * np.r_[np.eye(4), -np.eye(4)])


def test_an_intervals_end_is_where_the_best_likelihood_has_fallen():
    readings = real_wear(units=10, steps=8, spread=0.1, u=0.3, kappa=1)
    fit = fit_degradation(*readings, 1, degradation="gamma", **BOTH)
    for name in BOTH:
        for limit in fit.intervals(0.9)[name]:
            held = fit_degradation(*readings, 1, degradation="gamma", **BOTH | {name: limit})
            assert held.inputs[name] == limit and name not in held.intervals()
            assert fit.log_likelihood - held.log_likelihood == approx(stats.chi2.ppf(0.9, 1) / 2, abs=0.01)


def test_a_pause_counts_as_an_unseen_rise_at_each_units_own_pace():
    units, times, levels = real_wear("compound-poisson", units=12, steps=10, spread=0.3, u=0.5)
    fit = fit_degradation(units, times, levels, 1, degradation="compound-poisson", unit_spread="fit")
    rises, scores = np.diff(levels.reshape(12, 10), prepend=0), np.linspace(-6, 6, 121)
    least = rises[rises > 0].min()

    def likelihood(wear_time, spread, u):
        each = []
        for score in scores:
            density, below = step_law("compound-poisson", 160 / wear_time / np.exp(u * score), spread**2)
            steps = np.where(rises.ravel() > 0, density(rises.ravel() + 1e-300), below(least / 2) / least)
            each.append(steps.reshape(12, 10).prod(axis=1))
        return np.log(stats.norm.pdf(scores) @ np.array(each) * 0.1).sum()

    assert (rises == 0).sum() > 10
    assert fit.log_likelihood == approx(likelihood(*(fit.inputs[name] for name in NAMES[:3])), abs=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.03])
@pytest.mark.parametrize(("u", "kappa"), [(0, 0), (0.3, 0), (0, 2), (0.3, -1)])
def test_the_choice_keeps_what_is_real_and_no_more(u, kappa, noise):
    fit = fit_degradation(*until_level(real_wear(spread=0.12, u=u, kappa=kappa, noise=noise, until=2200)), 1, 0)
    truth = {name: value for name, value in zip(NAMES, (2000, 0.12, u, kappa), strict=True) if value}
    assert list(fit.inputs)[1:] == list(truth) and fit.reading_error == approx(noise, rel=0.15)
    assert all(low < truth[name] < high for name, (low, high) in fit.intervals(0.99).items())
    assert fit.title in fit.tried and fit.compared[fit.degradation].aic == fit.aic
    assert fit.monitoring == {"reading_interval": 137.5, "reading_error": approx(fit.reading_error, rel=0.01)}


def test_a_named_model_stays_plain_and_a_slight_gain_is_not_taken():
    readings = real_wear(spread=0.1, u=0.4)
    assert list(fit_degradation(*readings, 1, degradation="gamma").inputs) == ["degradation", *NAMES[:2]]
    fit = fit_degradation(*real_wear(units=15, u=0.2, seed=3), 1)
    assert "unit spread" in next(iter(fit.tried)) and fit.title == "gamma"
    assert "a pace for each unit" in fit.reason and "too little to prove one" in fit.reason
    (first, heaviest), (second, runner_up), *others = fit.rivals
    assert first / second == approx(np.exp((runner_up.aic - heaviest.aic) / 2))
    assert first + second + sum(weight for weight, _ in others) == approx(1)


def test_lopsided_steps_under_noise_are_not_taken_for_a_spread_of_pace():
    """Uncorrected, the normal likelihood gives a unit spread near 0.39 and a wear spread near 0.22 here."""
    readings = until_level(real_wear(units=500, steps=20, u=0.3, kappa=2, noise=0.05, until=2400))
    fit = fit_degradation(*readings, 1, 0, degradation="gamma", **BOTH)
    assert [fit.inputs[name] for name in NAMES] == approx([2000, 0.25, 0.3, 2], rel=0.1)
    assert fit.sensor_noise == approx(0.05, rel=0.08)


def test_a_likelihood_that_underrates_the_scatter_is_found_out():
    # It takes each value's standard deviation to be 1.
    values = np.random.default_rng(0).normal(5, 3, 30)
    parts = [lambda place, value=value: -((place[0] - value) ** 2) / 2 for value in values]
    peak = LikelihoodMaximum(
        lambda place: sum(part(place) for part in parts), *np.array([[4.0], [-9.0], [9.0]]), costly=False
    )
    assert peak.sandwich_errors(parts) == approx([values.std(ddof=1)], rel=1e-4)


def test_noise_without_a_backward_step_is_not_taken_for_wear_spread():
    fit = fit_degradation(*real_wear(units=60, steps=10, spread=0.04, u=0.2, noise=0.01, seed=2), 1, 0)
    assert fit.backward_steps == 0 and "No reading goes backward" in said(fit)
    assert [fit.inputs["wear_spread"], fit.sensor_noise] == approx([0.04, 0.01], rel=0.15)


def test_noisy_units_that_start_at_levels_of_their_own_are_each_measured_from_theirs():
    units, times, levels = real_wear(units=150, spread=0.07, u=0.3, kappa=2, noise=0.03)
    starts, errors = np.random.default_rng(0).normal(0, [[0.2], [0.03]], (2, 150))
    readings = np.r_[units, :150], np.r_[times, np.zeros(150)], np.r_[levels + starts[units], starts + errors]
    fit = fit_degradation(*readings, 1, 0, degradation="gamma", **BOTH)
    assert [*(fit.inputs[name] for name in NAMES), fit.sensor_noise] == approx([2000, 0.07, 0.3, 2, 0.03], rel=0.15)


def test_smooth_paths_of_different_paces_can_still_be_computed():
    fit = fit_degradation(*real_wear(spread=0.01, u=0.4), 1)
    assert fit.inputs["wear_spread"] == approx(0.01, rel=0.1) and "take wear_spread as 0.03" in said(fit)
    for inputs in (fit.computable_inputs, *fit.region()):
        assert Behaviour(**inputs, pm_interval=1000, machine_mtbf=2000, preparation_time=150).wear_spread == 0.03


def test_screening_a_large_file_does_not_change_the_choice(monkeypatch):
    readings = real_wear("inverse-gaussian", units=160, steps=6, spread=0.1, u=0.3)
    whole = fit_degradation(*readings, 1)
    monkeypatch.setattr("xlcbm.analysis.fitting.model_selection._SAMPLE", 300)
    screened = fit_degradation(*readings, 1)
    assert len(screened._selection.entries) < len(whole._selection.entries)
    assert (
        screened.aic == approx(whole.aic, abs=1e-4)
        and screened.title == whole.title == "inverse-gaussian with unit spread"
    )


@pytest.mark.parametrize("readings", [real_wear(units=12, spread=0.1, u=0.3, kappa=1), synthetic_paths("linear")])
def test_draws_spread_as_the_intervals_do(readings):
    fit = fit_degradation(*readings, 1)
    draws = fit.draws(4000, seed=3)
    assert draws == fit.draws(4000, seed=3) != fit.draws(4000)
    for name, (low, high) in fit.intervals().items():
        assert np.mean([low < draw[name] < high for draw in draws]) == approx(0.95, abs=0.012)


def test_no_search_from_elsewhere_finds_a_higher_peak():
    units, times, levels = real_wear(units=6, steps=5, spread=0.2, u=0.3, kappa=-1.5, seed=5)
    fit = fit_degradation(units, times, levels, 1, degradation="gamma", **BOTH)
    table = times.reshape(6, 5), levels.reshape(6, 5)
    found = optimize.minimize(
        lambda x: -brute_force("gamma", *table, *np.exp(x[:3]), x[3]),
        [7.3, -1.2, -0.8, -0.3],
        method="Nelder-Mead",
        options={"xatol": 0.01, "fatol": 1e-3},
    )
    assert fit.log_likelihood == approx(-found.fun, abs=5e-3)


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        (1, {"unit_spread": "fit"}, "unit_spread cannot be fitted, since that needs at least two units"),
        (5, {"degradation": "linear", "unit_spread": "fit"}, "unit_spread does not apply to linear"),
        (5, {"unit_spread": -1}, 'unit_spread is -1; it must be .*, or "fit"'),
        (5, {"wear_curvature": "free"}, "wear_curvature is the text 'free'"),
        (5, {"wear_curvature": -8}, "levels off below the highest reading"),
    ],
)
def test_refusals_name_the_input(units, options, message):
    with pytest.raises(InputError, match=message):
        fit_degradation(*real_wear(units=units, until=3000), 1, **options)
