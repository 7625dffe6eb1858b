"""Which model of wear the readings are given: one of the fixed forms, the learned curve, or age alone.

The likelihood proposes one, and the self-test overrules it where the other forecasts clearly better.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.degradation import CURVE, FittedWear, fit_readings
from xlcbm.analysis.fitting.learned.learning import FEWEST_COMPLETED
from xlcbm.analysis.fitting.missing_units import lacks_failures
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.forecast.backtest import Backtest
from xlcbm.analysis.forecast.candidates import TRUSTS, fitted_forecaster, learned_forecaster
from xlcbm.analysis.forecast.self_test import SelfTest, lead, self_test
from xlcbm.errors import InputError
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.model.arrays import Floats
from xlcbm.progress import Progress, silent

_TRIAL_UNITS = 200
_CLEAR_AIC, _HOPELESS_AIC = 10.0, 100.0
_VAGUE = 2.5
"""The ratio between the ends of an interval for the usual life."""
_CLEAR, _FAIR = 2.5, 1.0
"""In standard errors: a lead in the self-test that changes the model, and one that only changes the trust."""
_OFF_LEVEL = 0.1
"""Of the way to failure, beyond their noise: failures that lie further off were not at the failure level."""
_NO_WEAR = "the readings do not move as a unit wears, so only the lives count"
_OWN_LEVELS = "the units failed at readings that differ, which only this model allows for"
_ONLY = "the readings allow no other"


@dataclass(frozen=True, eq=False)
class WearModel:
    fit: FittedWear
    trust: float = 1.0
    """How far a learned curve lets a unit's own readings count; 0 is age alone."""
    test: SelfTest | None = None
    draws: Floats | None = None
    """Its forecasts in that test."""
    beats_age: bool = True
    loss_by_age: float = math.inf
    """The mean loss in that test of the same lives, with no reading counted."""

    def backtest(self, confidence: float) -> Backtest | None:
        return None if self.test is None or self.draws is None else self.test.result(self.draws, confidence)


def wear_model(
    readings: Readings, asked: Mapping[str, Any], progress: Progress = silent, *, left: int = 0, tested: bool = False
) -> WearModel:
    """`asked` holds the keywords of `fit_readings`. Unless `tested`, the self-test runs only to check a learned curve.

    `left` counts the units that have left service, beyond those that the readings mark.
    """
    named = asked.get("degradation")
    free = not any(asked.get(name) is not None for name in ("degradation", "unit_spread", "wear_curvature"))

    def fit(some: Readings, degradation: str | None = named) -> FittedWear:
        return fit_readings(some, **{**asked, "degradation": degradation}, progress=progress)

    def learned(curve: FittedWear) -> WearModel:
        return _learned(curve, self_test(readings) if tested else None, progress)

    def of_fixed_form(fixed: FittedWear) -> WearModel:
        return _fixed(fixed, self_test(fixed.readings) if tested else None, progress)

    if named is not None and INPUTS["degradation"].choice(named) == CURVE:
        return learned(fit(readings))
    if not free or np.isfinite(readings.lives).sum() < FEWEST_COMPLETED:
        return of_fixed_form(_fit_fleet(readings, left, fit))
    curve = fit(readings, CURVE)
    if curve.tells_nothing or _fail_anywhere(curve):
        return learned(curve.because(_NO_WEAR if curve.tells_nothing else _OWN_LEVELS))
    try:
        fixed = _fit_fleet(readings, left, fit)
    except InputError:
        if not readings.failed.any():
            raise
        return learned(curve.because(_ONLY))
    # The learned curve takes the file for the whole fleet.
    return of_fixed_form(fixed) if fixed.readings.survivors_only else _better(curve, fixed, tested, progress)


def _better(curve: FittedWear, fixed: FittedWear, tested: bool, progress: Progress) -> WearModel:
    likelier = curve.lead_over(fixed)
    proposed = likelier > _CLEAR_AIC
    why = f"on the readings before each failure, its AIC is {likelier:,.1f} below that of {fixed.title}"
    test = self_test(fixed.readings) if tested or proposed else None
    if test is None and tested and not proposed and likelier > -_HOPELESS_AIC and _is_vague(fixed):
        why = f"{fixed.title} leaves the life wide open, and this model goes by the lives that were seen"
        proposed = True
    if test is None:
        return _learned(curve.because(why), None, progress) if proposed else WearModel(fixed)
    learned, other = _learned(curve, test, progress), _fixed(fixed, test, progress)
    assert learned.draws is not None
    if other.draws is None:
        return replace(learned, fit=curve.because(why)) if proposed else other
    own, rival = test.losses(learned.draws), test.losses(other.draws)
    ahead = lead(own, rival)
    # Age alone is the least that any model must beat, and the learned one falls back to it.
    if ahead > _CLEAR or rival.mean() > max(own.mean(), learned.loss_by_age):
        why = f"it forecasts the completed units better than {fixed.title} does"
    elif not proposed or ahead < 0:
        return other
    return replace(learned, fit=curve.because(why))


def _fixed(fit: FittedWear, test: SelfTest | None, progress: Progress) -> WearModel:
    if test is None:
        return WearModel(fit)
    try:
        return WearModel(fit, test=test, draws=test.run(fitted_forecaster(fit), progress)[0])
    except InputError:
        # Without one of its few units, the model has no estimate.
        return WearModel(fit)


def _learned(fit: FittedWear, test: SelfTest | None, progress: Progress) -> WearModel:
    """With few completed units the curve is unsure, so the readings count for less, unless the test says otherwise."""
    completed = int(np.isfinite(fit.readings.lives).sum())
    usual = 0.0 if fit.tells_nothing else (completed - 1) / (completed + 1)
    if test is None:
        return WearModel(fit, usual, beats_age=not fit.tells_nothing)
    trusts = [usual] if fit.tells_nothing else [usual, *TRUSTS]
    draws = test.run(learned_forecaster(trusts), progress)
    losses = [test.losses(own) for own in draws]
    best = min(range(len(trusts)), key=lambda index: losses[index].mean())
    if lead(losses[best], losses[0]) <= _FAIR:
        best = 0
    return WearModel(fit, trusts[best], test, draws[best], lead(losses[best], losses[-1]) > _FAIR, losses[-1].mean())


def _is_vague(fit: FittedWear) -> bool:
    intervals = fit.intervals()
    lower, upper = intervals.get("wear_time") or intervals["life_scale"]
    return lower is None or upper is None or upper > _VAGUE * lower


def _fail_anywhere(curve: FittedWear) -> bool:
    """The other models fail exactly at the failure level, and these units were seen not to."""
    readings = curve.readings
    if not readings.failed.any():
        return False
    last = readings.last[readings.failed]
    # A failure may have been found some time after the last reading.
    expected = curve.wear.level_at(readings.times[last] / np.maximum(readings.ages[readings.failed], 1e-300))
    return bool(np.mean((readings.fractions[last] - expected) ** 2) > curve.reading_error**2 + _OFF_LEVEL**2)


def _fit_fleet(readings: Readings, left: int, fit: Callable[[Readings], FittedWear]) -> FittedWear:
    """A trial fit says how many failures the file should hold. If it lacks most of them, the fit allows for that."""
    read = np.unique(readings.unit[readings.ends_step])
    every = max(len(read) // _TRIAL_UNITS, 1)
    try:
        trial = fit(readings if every == 1 else readings.of(read[::every]))
    except InputError:
        if every == 1:
            raise
        trial, every = fit(readings), 1
    if lacks_failures(readings, trial.wear, left):
        return fit(replace(readings, survivors_only=True))
    return trial if every == 1 else fit(readings)
