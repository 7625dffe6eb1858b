"""Small, ragged records give an answer or one sentence: never a traceback, a numpy warning or a NaN."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from tests.support.fleets import MACHINE
from tests.support.paper import EXAMPLE_COSTS
from xlcbm import InputError, fit_degradation, fit_life, forecast_fleet, read_readings
from xlcbm.analysis.fitting.readings import checked_readings
from xlcbm.data.readings import ReadingsFile

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parents[1] / "cases"
# Given marks and continuous monitoring spare each case a sampled table.
QUICK = {"opportunistic_threshold": 0.6, "intervention_threshold": 0.8, "reading_interval": 0}


def ragged_readings(random):
    """Single readings, ties, constant levels, gaps, noise, and any mix of endings and unknown ages."""
    units, times, levels = [], [], []
    kind, noise = random.integers(5), random.choice([0, 0, 0.02, 0.4])
    for unit in range(random.integers(1, 9)):
        own = 100.0 * np.unique(random.integers(0, 14, random.choice([1, 1, 2, 3, 6, 12])))
        used = own / (800 if kind == 0 else random.uniform(400, 2500))
        level = [used, used, np.full(len(own), 0.5), used**4, np.floor(3 * used) / 3][kind]
        units += [f"U{unit}"] * len(own)
        times += list(own)
        levels += list(np.round(level + noise * random.standard_normal(len(own)), 2))
    names = sorted(set(units))
    some = {key: [name for name in names if random.random() < share] for key, share in random.choice(_ENDINGS).items()}
    return checked_readings(units, times, levels, random.choice([1, 1, None]) if some.get("failed") else 1, **some)


_ENDINGS = [{}, {}, {"failed": 0.8}, {"failed": 0.4, "removed": 0.3}, {"unknown_age": 1}]


def answer_or_sentence(job):
    try:
        json.dumps(found := job(), allow_nan=False)
    except InputError as refusal:
        assert str(refusal).endswith(".") and "\n" not in str(refusal) and "nan" not in str(refusal).split()
        return None
    return found


def fitted(seed):
    random = np.random.default_rng(seed)
    readings = ragged_readings(random)
    fit = fit_degradation(readings, degradation=random.choice([None, None, None, "curve", "gamma", "exponential"]))
    found = fit.recommend()
    return [found.summary, found.notes]


def forecast(seed):
    file = ReadingsFile.of(ragged_readings(np.random.default_rng(seed)))
    found = forecast_fleet(file, **MACHINE, **vars(EXAMPLE_COSTS), **QUICK)
    for unit in found.units:
        assert 0 <= unit["remaining_life_lower"] <= unit["remaining_life"] <= unit["remaining_life_upper"] < math.inf
        assert 0 <= unit["p_failure_before_pm"] <= 1
    return [found.units, found.months, found.notes]


def lives(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 7)
    ages = random.choice([0, 100, 100, 250, 900, 1e6], count, p=[0.05, 0.2, 0.2, 0.25, 0.25, 0.05])
    failed = random.random(count) < 0.7
    options = [
        {},
        {"counts": random.integers(0, 4, count)},
        {"entry_ages": ages * random.choice([0, 0.5, 1], count)},
        {"lower_ages": np.where(failed, ages * random.choice([0, 0.5, 1], count), np.nan)},
        {"life_shape": 2},
    ][random.integers(5)]
    fit = fit_life(ages, failed, life=random.choice(["weibull", "lognormal", "gamma"]), **options)
    return [fit.summary(), fit.notes(), fit.region()]


@pytest.mark.slow
@pytest.mark.parametrize(("job", "cases"), [(lives, 20), (fitted, 12), (forecast, 6)])
def test_every_case_has_an_answer_or_one_sentence(job, cases):
    answers = [answer_or_sentence(lambda seed=seed: job(seed)) for seed in range(cases)]
    assert sum(answer is not None for answer in answers) >= cases / 3


def test_a_unit_that_was_read_once_is_fitted_with_the_others():
    summary = fit_degradation(read_readings(CASES / "one-unit-read-once.csv", failure_level=1.5)).summary()
    assert summary["units"] == 8 and summary["wear_time_lower"] < summary["wear_time"] < summary["wear_time_upper"]
