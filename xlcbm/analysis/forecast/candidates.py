"""Each kind of model as scenarios for a forecast, and as a forecaster for the self-test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.fitting.draws import moved_like
from xlcbm.analysis.fitting.learned.blocks import blocks_of
from xlcbm.analysis.fitting.learned.evidence import weigh
from xlcbm.analysis.fitting.learned.learning import learn
from xlcbm.analysis.fitting.readings import Readings, require_wear
from xlcbm.analysis.forecast.histories import Histories
from xlcbm.analysis.forecast.scenarios import LearnedScenario, Scenario
from xlcbm.analysis.forecast.self_test import DRAWS, Forecaster
from xlcbm.analysis.forecast.states import even_points
from xlcbm.inputs.behaviour import degradation_from
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation

TRUSTS = (1.5, 1.0, 0.7, 0.45, 0.25, 0.0)
"""Those that the self-test tries. The last is age alone."""
_DRAWS = ((300, 32), (600, 16))
"""Up to this many units, this many draws of the fit. A larger fleet pins its model down."""
_TEST_DRAWS, _FEW_UNITS = 8, 40


def scenarios_of(fit: FittedWear, trust: float, *, named: bool, error: float | None) -> list[Scenario]:
    """Draws from each rival model's uncertainty, as many as its weight earns; of the one model, if it was `named`."""
    if fit.learned:
        return [LearnedScenario(fit.wear, learned=fit.learned, trust=trust)]
    draws = next((draws for most, draws in _DRAWS if len(fit.readings.names) <= most), 0)
    if not draws:
        return [Scenario(fit.wear)]
    weights, rivals = zip(*([(1.0, fit)] if named else fit.rivals), strict=True)
    counts = np.diff(np.round(np.cumsum([0, *weights]) * draws)).astype(int)
    return [
        Scenario(degradation_from(inputs), rival.reading_error if error is None else error)
        for seed, (rival, count) in enumerate(zip(rivals, counts, strict=True))
        for inputs in (rival.draws(count, seed) if count else [])
    ]


def given_forecaster(wear: Degradation, error: float, offset: float) -> Forecaster:
    """A model that the user gave learns nothing from the other units."""
    return lambda _, cut: _remaining([Scenario(wear)], replace(cut, error=error, offset=offset))


def fitted_forecaster(fit: FittedWear) -> Forecaster:
    """The same model, fitted afresh. A small fleet's doubt about it is taken along from the whole fit."""
    drawn = fit.draws(_TEST_DRAWS) if len(fit.readings.names) <= _FEW_UNITS else [fit.inputs]

    def forecast(others: Readings, cut: Histories) -> Floats:
        require_wear(others)
        inputs, error = fit.estimate_from(others)
        wears = [degradation_from(moved_like(draw, fit.inputs, inputs)) for draw in drawn]
        return _remaining([Scenario(wear, error) for wear in wears], replace(cut, offset=fit.start_offset))

    return forecast


def learned_forecaster(trusts: Sequence[float]) -> Forecaster:
    """A candidate for each of `trusts`."""

    def forecast(others: Readings, cut: Histories) -> Floats:
        learned, chances = learn(others), (np.arange(DRAWS) + 0.5) / DRAWS
        blocks = blocks_of(cut.unit, cut.times, cut.levels, cut.counts)
        evidence = weigh(learned.path, learned.fleet, blocks, cut.age)
        return np.maximum([evidence.lives(learned.fleet, chances, trust) - cut.age[:, None] for trust in trusts], 0.0)

    return forecast


def _remaining(scenarios: Sequence[Scenario], cut: Histories) -> Floats:
    shares = zip(scenarios, np.hsplit(even_points(DRAWS), len(scenarios)), strict=True)
    return np.hstack([scenario.states(cut, points).wear_left for scenario, points in shares])[None]
