"""The forecast job's modelling decisions: which model, how much doubt about it, and which marks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.degradation import FittedWear, fit_readings
from xlcbm.analysis.fitting.fit import fitted_behaviour
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.forecast.histories import histories_of, own_error
from xlcbm.analysis.forecast.remaining_lives import Scenario
from xlcbm.analysis.forecast.setting import Setting
from xlcbm.analysis.optimum import evaluate, optimise
from xlcbm.analysis.tables import reporting
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, degradation_from, degradation_of
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.field import CONFIDENCE, CURRENCY
from xlcbm.inputs.forecast import NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import COSTS, INPUTS, MACHINE
from xlcbm.model.marks import MARK_NAMES
from xlcbm.progress import Progress, silent
from xlcbm.words import listed

MODEL_NUMBERS = ("life_scale", "life_shape", "curvature", "wear_time", "wear_spread")
"""With any of these the model is given, not fitted."""
_SEEN = 0.9
_DRAWS = ((300, 32), (600, 16))
"""Up to this many units, this many draws of the fit. A larger fleet pins its model down."""
SURVIVORS = (
    "By these ages some components would have failed, but the file holds hardly any that did. So it is taken to hold "
    "only those that still run, and the fit allows for the quicker ones that are missing."
)
_TRIAL_UNITS = 200
_FEWEST_MISSING, _MOST_SEEN = 3.0, 1 / 3


def require_decision(values: Mapping[str, Any]) -> None:
    """Refuses before any long work."""
    missing = [item.name for item in (*MACHINE, *COSTS) if not item.choices and values.get(item.name) is None]
    if missing:
        raise InputError(f"A forecast needs the machine and the costs; give {listed(missing)}.")


def setting_of(readings: Readings, values: Mapping[str, Any], removed: int, progress: Progress = silent) -> Setting:
    """`values` are inputs by name. The readings are fitted unless these hold a model. `removed` units have left."""
    require_decision(values)
    costs, confidence = costs_from(values), CONFIDENCE.number(values.get("confidence", 0.95))
    year, next_pm = (item.number(values[item.name]) if item.name in values else None for item in (YEAR, NEXT_PM))
    if next_pm is not None and next_pm > INPUTS["pm_interval"].number(values["pm_interval"]):
        raise InputError(f"next_pm is {next_pm:g}; it must be at most pm_interval, {values['pm_interval']:g}.")
    notes: list[str] = []
    fit, currency = None, str(CURRENCY.check(values.get("currency", "")))
    if any(name in values for name in MODEL_NUMBERS):
        behaviour, error = _given(readings, values, notes)
        scenarios = [Scenario(degradation_of(behaviour))]
    else:
        spreads = {name: values.get(name) for name in ("unit_spread", "wear_curvature")}
        named, life = values.get("degradation"), values.get("life", "weibull")
        fit = _fit_fleet(readings, removed, lambda some: fit_readings(some, named, life, progress, **spreads))
        others = {name: value for name, value in values.items() if name not in (*spreads, "life")}
        try:
            behaviour = fitted_behaviour(fit.computable_inputs, fit.monitoring_with(others) | others)
        except InputError as reason:
            if not str(reason).startswith(tuple(fit.inputs)):
                raise
            raise InputError(f"The fitted model has no thresholds, so give the model as inputs: {reason}") from None
        error = behaviour.reading_error if values.get("reading_error") else fit.reading_error
        scenarios = _scenarios(fit, "degradation" in values, error if values.get("reading_error") else None)
        notes += [*fit.notes(confidence), *[SURVIVORS] * fit.readings.survivors_only]
        if fit.wear.path_curvature and (furthest := float(readings.fractions.max())) < _SEEN:
            notes.append(
                f"The wear is curved, and no reading is past {furthest:.0%} of the way to failure. If it speeds up "
                "more than the fitted curve does, as cracks do, components will fail before their intervals."
            )
    own = {name: values[name] for name in MARK_NAMES if name in values}
    with reporting(progress):
        evaluation = evaluate(behaviour, costs, **own) if own else optimise(behaviour, costs)
    return Setting(behaviour, costs, evaluation, fit, scenarios, error, confidence, year, next_pm, currency, notes)


def _scenarios(fit: FittedWear, named: bool, error: float | None) -> list[Scenario]:
    """Draws from each rival model's uncertainty, as many as its weight earns; of the one model, if it was `named`."""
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


def _given(readings: Readings, values: Mapping[str, Any], notes: list[str]) -> tuple[Behaviour, float]:
    if values.get("reading_error") and "reading_interval" not in values and len(readings.steps.durations):
        usual = float(np.median(readings.steps.durations))
        notes.append(f"reading_interval is taken as {usual:g}, the usual time between these readings.")
        values = {**values, "reading_interval": usual}
    behaviour = behaviour_from(values)
    if "reading_error" in values:
        return behaviour, behaviour.reading_error
    error = own_error(histories_of(readings, 0.0), degradation_of(behaviour))
    if error > 1e-4:
        notes.append(
            f"The readings show an error of about {error:.2g} of the way to failure. The remaining lives allow for it; "
            "give reading_error and reading_interval for thresholds that do too."
        )
    return behaviour, error


def _fit_fleet(readings: Readings, removed: int, fit: Callable[[Readings], FittedWear]) -> FittedWear:
    """`removed` counts the units that have left service. A trial fit says how many failures the file should hold."""
    histories = histories_of(readings, 0.0)
    every = max(len(np.flatnonzero(histories.age)) // _TRIAL_UNITS, 1)
    trial = fit(readings if every == 1 else readings.of(np.flatnonzero(histories.age)[::every]))
    expected = trial.wear.chance_used_by(histories.age, np.ones(len(histories.age))).sum()
    seen = removed + (histories.level >= 1).sum()
    if expected - seen > _FEWEST_MISSING and seen < _MOST_SEEN * expected:
        return fit(replace(readings, survivors_only=True))
    return trial if every == 1 else fit(readings)
