"""Life fits against published values and against likelihoods built from scipy.stats."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from xlcbm import Behaviour, InputError
from xlcbm.analysis.fitting.life_likelihood import life_likelihood
from xlcbm.analysis.fitting.records import checked_records
from xlcbm.jobs.fit import fit_life

LAWS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}
HEAVY = [1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 100]


def reference(life, scale, shape, ages, failed, counts=1, entries=0):
    law = LAWS[life]
    terms = np.where(failed, law.logpdf(ages, shape, scale=scale), law.logsf(ages, shape, scale=scale))
    return float(np.sum(np.multiply(counts, terms - law.logsf(entries, shape, scale=scale))))


def truncated_sample(size=60):
    random = np.random.default_rng(3)
    lives, entries = 500 * random.weibull(2, size), random.uniform(0, 200, size) * (random.random(size) < 0.5)
    ends = entries + random.uniform(50, 900, size)
    kept = lives > entries
    return np.minimum(lives, ends)[kept], (lives <= ends)[kept], random.integers(1, 4, size)[kept], entries[kept]


def test_five_failures_before_a_hundred_suspensions():
    fit = fit_life(*HEAVY)
    assert (fit.life_scale, fit.life_shape) == (approx(71.83, abs=0.005), approx(1.2155, abs=0.00005))
    assert (fit.failures, fit.suspensions) == (5, 100)


@pytest.mark.parametrize("life", LAWS)
@pytest.mark.parametrize("data", [truncated_sample(), HEAVY], ids=["truncated", "heavy"])
def test_the_estimate_is_the_peak_of_the_likelihood(life, data):
    fit = fit_life(*data, life=life)
    assert fit.log_likelihood == approx(reference(life, fit.life_scale, fit.life_shape, *data), rel=1e-12)
    start = np.log([fit.life_scale, fit.life_shape]) + 0.3
    options = {"xatol": 1e-7, "fatol": 1e-11}
    found = optimize.minimize(
        lambda x: -reference(life, *np.exp(x), *data), start, method="Nelder-Mead", options=options
    )
    assert fit.log_likelihood >= -found.fun - 1e-9
    assert [fit.life_scale, fit.life_shape] == approx(np.exp(found.x), rel=1e-4)


def test_a_handful_of_failures_among_20000_units_reaches_the_true_maximum():
    ages = np.append([310.0, 820, 1190, 1460, 1930], np.random.default_rng(5).uniform(1, 2000, 19_995))
    failed = np.arange(20_000) < 5

    def score(shape):
        return 1 / shape + np.log(ages[:5]).mean() - (ages**shape * np.log(ages)).sum() / (ages**shape).sum()

    shape = optimize.brentq(score, 0.1, 20, xtol=1e-14)
    scale = ((ages**shape).sum() / 5) ** (1 / shape)
    fit = fit_life(ages, failed)
    assert (fit.life_scale, fit.life_shape) == (approx(scale, rel=1e-8), approx(shape, rel=1e-9))
    assert fit.log_likelihood == approx(reference("weibull", scale, shape, ages, failed), abs=1e-10)
    for other in fit.compared.values():
        for wider, steeper in ((1.02, 1), (0.98, 1), (1, 1.002), (1, 0.998), (1.02, 0.998), (1.02, 1.002)):
            beside = reference(other.life, other.life_scale * wider, other.life_shape * steeper, ages, failed)
            assert other.log_likelihood > beside


@pytest.mark.parametrize("life", LAWS)
def test_intervals_and_region_lie_where_the_likelihood_has_fallen(life):
    data = truncated_sample()
    fit = fit_life(*data, life=life)

    def fall(scale, shape):
        return 2 * (fit.log_likelihood - reference(life, scale, shape, *data))

    def least(function, near):
        return optimize.minimize_scalar(function, bounds=(near / 3, near * 3), method="bounded").fun

    intervals = fit.intervals(0.9)
    falls = [least(lambda shape, at=at: fall(at, shape), fit.life_shape) for at in intervals["life_scale"]]
    falls += [least(lambda scale, at=at: fall(scale, at), fit.life_scale) for at in intervals["life_shape"]]
    assert falls == approx([stats.chi2.ppf(0.9, 1)] * 4, abs=1e-5)
    assert all(low < fit.inputs[name] < high for name, (low, high) in intervals.items())
    region = {(point["life_scale"], point["life_shape"]) for point in fit.region(0.9)}
    assert [fall(*point) for point in region] == approx([stats.chi2.ppf(0.9, 2)] * 12, abs=1e-5)


@pytest.mark.parametrize("life", LAWS)
def test_condensing_many_records_keeps_the_likelihood(life):
    records = checked_records(*truncated_sample(40_000))
    for point in ((6.2, 0.7), (5.0, -0.5)):
        exact = life_likelihood(records, life, exact=True)(*point)
        assert life_likelihood(records, life)(*point) == approx(exact, abs=1e-5)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.integers(1, 10_000), st.booleans(), st.integers(1, 4)), min_size=2, max_size=8),
    st.sampled_from([1e-9, 1.0, 1e12]),
)
def test_counts_equal_repeated_rows_in_any_unit_of_time(records, unit):
    ages, failed, counts = map(np.array, zip(*records, strict=True))
    assume(failed.any() and ages[failed].min() < ages.max())
    counted, repeated = fit_life(ages, failed, counts), fit_life(unit * ages.repeat(counts), failed.repeat(counts))
    assert repeated.life_shape == approx(counted.life_shape, rel=1e-7)
    assert repeated.life_scale == approx(unit * counted.life_scale, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (([5, 6], [0, 0]), "no estimate: the records hold no failure"),
        (([5, 6], [1, 0], [0, 3]), "no estimate: the records hold no failure"),
        (([3, 4, 9], [0, 0, 1]), "no estimate: the only failure is at age 9 and no unit outlived"),
        (([7, 7, 7],), "no estimate: all 3 failures are at age 7"),
        (([1.01, 1.02, 900], [1, 1, 0], None, [1, 1, 1]), "no estimate: no unit was observed from new"),
        (([5, -2, 7],), "Row 2: the age is -2"),
        (([5, 6, math.nan],), "Row 3: the age is missing"),
        (([5, math.inf],), "Row 2: the age is inf"),
        (([0, 6],), "Row 1: the age is 0; it must be above 0 for a failure"),
        (([5, 6], [1, 2]), "Row 2: the failure flag is 2"),
        (([5, 6], None, [1, 1.5]), "Row 2: the count is 1.5"),
        (([5, 6], None, None, [0, 7]), "Row 2: the entry age is 7"),
        (([5, 6], [1]), "failed has 1 values; it must have 2"),
        ((["five", 6],), "ages must hold numbers"),
        (([],), "no records"),
    ],
)
@pytest.mark.parametrize("life", ["weibull", "gamma"])
def test_refusals_give_the_reason(data, message, life):
    with pytest.raises(InputError, match=message):
        fit_life(*data, life=life)


def test_a_lone_failure_that_a_suspension_outlives_has_an_estimate():
    fit = fit_life([1, 2, 0], [1, 0, 0])
    assert fit.life_shape == approx(1.84443, abs=1e-5)
    assert "only one failure" in " ".join(fit.notes())


@pytest.mark.parametrize("life", LAWS)
def test_only_a_shape_at_or_below_one_is_told_that_pm_cannot_help(life):
    ages = stats.weibull_min.ppf(np.arange(0.5, 40) / 40, 1)
    assert "(PM) cannot help" in " ".join(fit_life(ages ** (1 / 0.7), life=life).notes())
    assert "PM" not in " ".join(fit_life(ages ** (1 / 3), life=life).notes())


def test_the_comparison_finds_the_true_life_and_the_inputs_make_a_behaviour():
    fit = fit_life(stats.lognorm.ppf(np.arange(0.5, 200) / 200, 0.8, scale=900))
    assert list(fit.compared) == ["lognormal", "gamma", "weibull"]
    assert "The lognormal life fits better" in " ".join(fit.notes())
    behaviour = Behaviour(**fit.compared["lognormal"].inputs, pm_interval=1, machine_mtbf=1, preparation_time=1)
    assert (behaviour.life_scale, behaviour.life_shape) == (approx(900), approx(0.8, rel=0.01))


def test_plotting_positions_are_the_middles_of_the_kaplan_meier_steps():
    # At risk: 3 at age 2 (one has not entered yet), and 2 at age 5.
    ages, chances = checked_records([2, 3, 5, 6], [1, 0, 1, 0], None, [0, 0, 0, 4]).chance_of_failure()
    assert (ages.tolist(), chances.tolist()) == ([2, 5], approx([1 / 6, 1 / 2]))


def test_the_quick_weibull_intervals_are_those_of_the_general_search(monkeypatch):
    fits = [fit_life(*truncated_sample(size)) for size in (8, 14, 30, 200, 5000)] + [fit_life(*HEAVY)]
    quick = [np.array(list(fit.intervals(level).values())) for fit in fits for level in (0.5, 0.95)]
    monkeypatch.setattr("xlcbm.analysis.fitting.likelihood.weibull_profile._MOST_RECORDS", 0)
    general = [np.array(list(fit.intervals(level).values())) for fit in fits for level in (0.5, 0.95)]
    assert np.array(quick) == approx(np.array(general), rel=1e-6)
