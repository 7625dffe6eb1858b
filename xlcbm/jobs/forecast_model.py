"""The forecast job's modelling decisions: which model, how much doubt about it, and which marks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.degradation import REAL_WEAR, FittedWear
from xlcbm.analysis.fitting.fit import fitted_behaviour
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.forecast.candidates import given_forecaster, scenarios_of
from xlcbm.analysis.forecast.histories import histories_of, own_error
from xlcbm.analysis.forecast.scenarios import NO_DOUBT, Doubt, Scenario
from xlcbm.analysis.forecast.self_test import FEWEST_TESTED, self_test
from xlcbm.analysis.forecast.setting import Setting
from xlcbm.analysis.optimum import cheapest_pair, evaluate
from xlcbm.analysis.tables import reporting
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, degradation_of
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.field import CONFIDENCE, CURRENCY
from xlcbm.inputs.forecast import NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import COSTS, INPUTS, MACHINE
from xlcbm.jobs.wear_model import WearModel, wear_model
from xlcbm.model.marks import MARK_NAMES
from xlcbm.progress import Progress, silent
from xlcbm.words import listed

MODEL_NUMBERS = ("life_scale", "life_shape", "curvature", "wear_curve", "wear_time", "wear_spread")
"""With any of these the model is given, not fitted."""
_ASKED = ("degradation", "life", *REAL_WEAR)
_SEEN = 0.9
_UNSEEN_STRAIGHT, _UNSEEN_CURVED = 0.12, 0.22
"""The spread of ln(pace) beyond the levels that several units have reached. Set on the public lasers and cracks."""
_FEWEST_TO_JUDGE = 10
NO_BETTER = "This sensor does not help: in the test its readings forecast no better than age alone."
BY_AGE = "The forecast goes by age alone."
AGE_POLICY = "So do the actions, by the policy age; give a policy or thresholds to act on the readings."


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
    doubt = NO_DOUBT
    if any(name in values for name in MODEL_NUMBERS):
        behaviour, error = _given(readings, values, notes)
        scenarios, test = [Scenario(degradation_of(behaviour))], self_test(readings)
        forecaster = given_forecaster(scenarios[0].wear, error, behaviour.reading_offset)
        backtest = test.result(test.run(forecaster, progress)[0], confidence) if test else None
    else:
        asked = {name: values[name] for name in _ASKED if name in values}
        unmarked = max(removed - int((~readings.running).sum()), 0)
        model = wear_model(readings, asked, progress, left=unmarked, tested=True)
        fit, backtest = model.fit, model.backtest(confidence)
        notes += [*fit.notes(confidence), *_on_the_sensor(model)]
        behaviour = _fitted(fit, values, notes)
        stated = behaviour.reading_error if values.get("reading_error") else None
        error = stated or fit.reading_error
        scenarios = scenarios_of(fit, model.trust, named="degradation" in values, error=stated)
        if backtest is None:
            doubt = _untested_doubt(fit, notes)
    if backtest is None:
        notes.append(_untested(readings))
    else:
        doubt = Doubt(backtest.widening)
    own = {name: values[name] for name in MARK_NAMES if name in values}
    with reporting(progress):
        evaluation = evaluate(behaviour, costs, **own) if own else cheapest_pair(behaviour, costs)
    calendar = year, next_pm, currency
    return Setting(behaviour, costs, evaluation, fit, scenarios, error, confidence, *calendar, notes, backtest, doubt)


def _fitted(fit: FittedWear, values: Mapping[str, Any], notes: list[str]) -> Behaviour:
    others = {name: value for name, value in values.items() if name not in _ASKED}
    if fit.tells_nothing and not others.keys() & {"policy", "forecast_weight", *MARK_NAMES}:
        others["policy"] = "age"
        notes.append(AGE_POLICY)
    try:
        return fitted_behaviour(fit.computable_inputs, fit.monitoring_with(others) | others)
    except InputError as reason:
        if not str(reason).startswith(tuple(fit.inputs)):
            raise
        raise InputError(f"The fitted model has no thresholds, so give the model as inputs: {reason}") from None


def _on_the_sensor(model: WearModel) -> list[str]:
    if model.fit.tells_nothing:
        return [BY_AGE]
    if model.trust == 0:
        return [NO_BETTER, BY_AGE]
    return [NO_BETTER] if model.test and model.test.units >= _FEWEST_TO_JUDGE and not model.beats_age else []


def _untested(readings: Readings) -> str:
    completed = int(np.isfinite(readings.lives).sum())
    lack = f"the file has {completed or 'none'}" if completed < FEWEST_TESTED else "these records are too thin"
    return f"The forecast is untested: a test needs {FEWEST_TESTED} units that were read until they failed, and {lack}."


def _untested_doubt(fit: FittedWear, notes: list[str]) -> Doubt:
    """A fixed form is only extended beyond the levels that several units have reached."""
    if fit.learned:
        return NO_DOUBT
    readings = fit.readings
    furthest = np.sort(np.minimum(np.maximum.reduceat(readings.fractions, readings.first), 1.0))[-FEWEST_TESTED:]
    if fit.wear.path_curvature and furthest[-1] < _SEEN:
        notes.append(
            f"The wear is curved, and no reading is past {furthest[-1]:.0%} of the way to failure. The intervals allow "
            "for some doubt about the rest, but if it speeds up much more, components will fail before their intervals."
        )
    spread = _UNSEEN_CURVED if fit.wear.path_curvature else _UNSEEN_STRAIGHT
    return Doubt(spread, float(fit.wear.used_at(furthest).mean()))


def _given(readings: Readings, values: Mapping[str, Any], notes: list[str]) -> tuple[Behaviour, float]:
    if values.get("reading_error") and "reading_interval" not in values and len(readings.steps.durations):
        usual = float(np.median(readings.steps.durations))
        notes.append(f"reading_interval is taken as {usual:g}, the usual time between these readings.")
        values = {**values, "reading_interval": usual}
    behaviour = behaviour_from(values)
    if "reading_error" in values:
        return behaviour, behaviour.reading_error
    error = own_error(histories_of(readings, 0.0, behaviour.reading_offset), degradation_of(behaviour))
    if error > 1e-4:
        notes.append(
            f"The readings show an error of about {error:.2g} of the way to failure. The remaining lives allow for it; "
            "give reading_error and reading_interval for thresholds that do too."
        )
    return behaviour, error
