"""Interval and left censoring, a given shape, and pooled populations."""

import math
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from tests.analysis.fitting.test_lives import LAWS
from xlcbm import InputError, fit_life
from xlcbm.analysis.fitting.life_likelihood import life_likelihood
from xlcbm.analysis.fitting.records import checked_records
from xlcbm.data.lives import LifeFile


def inspected(size=80, seed=1, late=True):
    """Synthetic: exact, interval-censored, left-censored and suspended units, some of which enter late."""
    random = np.random.default_rng(seed)
    lives, step = 900 * random.weibull(2.2, size), random.uniform(100, 500, size)
    entries = step * (random.random(size) < 0.3 * late)
    ends = entries + step * random.integers(1, 6, size)
    failed, exact = lives <= ends, random.random(size) < 0.2
    ages = np.where(failed, np.where(exact, lives, step * np.ceil(lives / step)), ends)
    lower = np.where(failed & ~exact, step * np.floor(lives / step), ages)
    columns = {"ages": ages, "failed": failed, "counts": random.integers(1, 4, size), "entry_ages": entries}
    return {name: values[lives > entries] for name, values in (columns | {"lower_ages": lower}).items()}


def reference(life, scale, shape, ages, failed, counts, entry_ages, lower_ages):
    law = LAWS[life](shape, scale=scale)
    found = np.where(lower_ages == ages, law.pdf(ages), law.cdf(ages) - law.cdf(lower_ages))
    return float(np.sum(counts * np.log(np.where(failed, found, law.sf(ages)) / law.sf(entry_ages))))


@pytest.mark.parametrize("life", LAWS)
def test_censored_fits_agree_with_surpyval(life):
    surpyval = pytest.importorskip("surpyval")
    data = inspected()
    fit = fit_life(**data, life=life)
    assert fit.log_likelihood == approx(reference(life, fit.life_scale, fit.life_shape, **data), rel=1e-10)
    ages, lower = data["ages"], data["lower_ages"]
    kinds = np.select([~data["failed"], lower == ages, lower == 0], [1, 0, -1], 2)
    x = [[low, age] if kind == 2 else age for low, age, kind in zip(lower, ages, kinds, strict=True)]
    peer = {"weibull": surpyval.Weibull, "lognormal": surpyval.LogNormal, "gamma": surpyval.Gamma}[life]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        first, second = peer.fit(x=x, c=kinds, n=data["counts"], tl=data["entry_ages"]).params
    expected = (1 / second, first) if life == "gamma" else (math.exp(first) if life == "lognormal" else first, second)
    assert (fit.life_scale, fit.life_shape) == approx(expected, rel=1e-3)
    assert fit.log_likelihood >= reference(life, *expected, **data) - 1e-9


@pytest.mark.parametrize("life", LAWS)
def test_censored_intervals_lie_where_the_likelihood_has_fallen(life):
    data = inspected()
    fit = fit_life(**data, life=life)
    for scale in fit.intervals()["life_scale"]:
        near = (fit.life_shape / 2, fit.life_shape * 2)
        best = optimize.minimize_scalar(lambda shape, at=scale: -reference(life, at, shape, **data), bounds=near)
        assert 2 * (fit.log_likelihood + best.fun) == approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_the_summary_counts_each_kind_of_censoring_only_where_there_is_any():
    summary = fit_life([5, 6, 7, 8, 9], [1, 1, 1, 1, 0], [1, 2, 3, 4, 5], lower_ages=[0, 3, None, 8, 1]).summary()
    assert [summary[key] for key in ("left_censored", "interval_censored", "failures", "suspensions")] == [1, 2, 10, 5]
    assert fit_life([5, 6, 9], lower_ages=[5, 6, None]).summary() == fit_life([5, 6, 9]).summary()


@pytest.mark.parametrize("life", LAWS)
def test_condensing_many_intervals_keeps_the_estimate(life):
    records = checked_records(**inspected(20_000))
    fit, exact = fit_life(records, life=life), life_likelihood(records, life, exact=True)
    for wider, steeper in ((1e-3, 0), (-1e-3, 0), (0, 1e-3), (0, -1e-3), (1e-3, -1e-3), (-1e-3, 1e-3)):
        assert exact(math.log(fit.life_scale) + wider, math.log(fit.life_shape) + steeper) < fit.log_likelihood


@pytest.mark.parametrize(
    ("columns", "lower", "message"),
    [
        (([5, 6, 7],), [0, 0, 0], "every failure may have come at age 5"),
        (([10, 20], None, [3, 4]), [0, 10], "every failure may have come at age 10"),
        (([10, 10], [1, 0], [3, 40]), [0, 10], "every failure may have come at age 10"),
        (([10, 30, 20, 40], [1, 1, 0, 0]), [0, 0, 0, 0], "no older than those found working"),
        (([5, 6],), [4, 7], "Row 2: the age when last seen working is 7"),
        (([5, 6],), [-1, 5], "Row 1: the age when last seen working is -1"),
    ],
)
def test_censored_records_without_an_estimate_give_the_reason(columns, lower, message):
    with pytest.raises(InputError, match=message):
        fit_life(*columns, lower_ages=lower)


def test_turnbull_is_the_share_failed_where_all_are_inspected_together():
    records = checked_records([10, 20, 30, 30], [1, 1, 1, 0], [1, 3, 2, 4], lower_ages=[0, 10, 20, 30])
    ages, chances = records.chance_of_failure()
    assert (ages.tolist(), chances.tolist()) == ([10, 20, 30], approx([0.1, 0.4, 0.6]))


@pytest.mark.parametrize("late", [False, True])
def test_turnbull_agrees_with_surpyval(late):
    surpyval = pytest.importorskip("surpyval")
    data = inspected(60, 4, late)
    ages, chances = checked_records(**data).chance_of_failure()
    lower, upper = data["lower_ages"], np.where(data["failed"], data["ages"], np.inf)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        entries = {"tl": data["entry_ages"]} if late else {}
        peer = surpyval.Turnbull.fit(
            xl=lower, xr=upper, n=data["counts"], turnbull_estimator="Kaplan-Meier", max_iter=20_000, **entries
        )
    assert len(ages) > 8 and chances[:-1] == approx(peer.ff(ages[:-1]), abs=1e-3)


def test_a_given_weibull_shape_has_the_closed_form():
    fit = fit_life([300, 500, 800], [1, 0, 1], [1, 4, 1], [0, 100, 0], life_shape=2)
    assert fit.life_scale == approx(math.sqrt((300**2 + 4 * (500**2 - 100**2) + 800**2) / 2), rel=1e-7)
    assert fit.aic == 2 - 2 * fit.log_likelihood and list(fit.compared) == ["weibull"]
    for scale in fit.intervals(0.9)["life_scale"]:
        hazard = (fit.life_scale / scale) ** 2
        assert 4 * (hazard - 1 - math.log(hazard)) == approx(stats.chi2.ppf(0.9, 1))
    assert len(fit.region()) == 12


@pytest.mark.parametrize("life", LAWS)
def test_a_given_shape_works_with_censoring_and_is_doubted_when_wrong(life):
    free = fit_life(**inspected(), life=life)
    right, wrong = (fit_life(**inspected(), life=life, life_shape=free.life_shape * times) for times in (1, 2))
    assert right.life_scale == approx(free.life_scale, rel=1e-6)
    assert ["speak against" in " ".join(fit.notes()) for fit in (right, wrong)] == [False, True]


@pytest.mark.parametrize("life", LAWS)
def test_no_failure_gives_the_weibayes_bound_and_calls_it_that(life):
    fit = fit_life([1000, 1500], [0, 0], [10, 5], life=life, life_shape=2)
    summary = fit.summary(0.9)
    for scale, chance in ((fit.life_scale, math.exp(-1)), (summary["life_scale_lower"], 0.1)):
        assert np.prod(LAWS[life].sf([1000, 1500], 2, scale=scale) ** np.array([10, 5])) == approx(chance)
    assert (summary["life_scale_upper"], summary["method"]) == (None, "Weibayes lower bound")
    assert "Weibayes lower bound" in fit.notes()[0]


def split_notes(ages, failed, codes):
    names = [f"type {code}" for code in range(max(codes) + 1)]
    records = checked_records(ages, failed)
    file = LifeFile(records, "hours", [], [], splits=[("Maker", names, np.asarray(codes))])
    return [note for note in fit_life(file).notes() if "--group-by" in note]


@pytest.mark.slow
def test_populations_that_differ_are_named_and_one_population_seldom_is():
    random, alarms = np.random.default_rng(0), 0
    for groups in [2, 3, 12] * 20:
        lives, codes = 1000 * random.weibull(2, 60), np.arange(60) % groups
        alarms += len(split_notes(np.minimum(lives, 1200), lives < 1200, codes))
    # At the test's level of 2.2%, more than 4 of 60 would come once in a hundred times.
    assert alarms <= 4
    lives = lives * np.where(codes % 2, 2.5, 1)
    (note,) = split_notes(np.minimum(lives, 2500), lives < 2500, codes % 2)
    assert '--group-by "Maker"' in note and "type 1 lasts about 2." in note


def test_populations_that_differ_in_shape_alone_are_named():
    codes, wear = np.arange(200) % 2, stats.expon.ppf(np.arange(0.5, 100) / 100).repeat(2)
    (note,) = split_notes(1000 * wear ** np.where(codes, 1 / 4, 1 / 1.5), None, codes)
    assert "shapes are not alike" in note


def test_a_cause_of_failure_is_no_population():
    lives = 1000 * np.random.default_rng(0).weibull(2, 200)
    assert split_notes(np.minimum(lives, 1200), lives < 1200, np.digitize(lives, [600, 1200])) == []
