"""Fitting every degradation model to sensor readings, and choosing among them by AIC."""

import math
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from xlcbm.analysis.fitting.candidate import Candidate
from xlcbm.analysis.fitting.fit import CLEAR_LEAD, Fit, flat_intervals, key_of
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.analysis.fitting.surface import Interval
from xlcbm.errors import InputError
from xlcbm.inputs.declaration import listed
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.progress import Progress, silent

_TRAITS = {
    "linear": "each unit wears at a steady pace of its own",
    "exponential": "each unit follows a curve, at a pace of its own",
    "gamma": "wear comes in random steps, whatever a unit's pace so far",
    "inverse-gaussian": "wear comes in random steps, now and then a large one",
    "compound-poisson": "wear comes in separate shocks",
}
_FEW_UNITS = 5
_FAR = 0.3


@dataclass(frozen=True, eq=False)
class _Study:
    """What the fits of one set of readings share."""

    readings: Readings
    candidates: dict[str, Candidate]
    refused: dict[str, str]
    noisy: bool
    intervals: dict[tuple[str, float], dict[str, Interval]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class DegradationFit(Fit):
    """One degradation model fitted to readings. Its fitted numbers are in `inputs`."""

    degradation: str
    log_likelihood: float
    """Of the readings after time 0, in the sensor's own unit."""
    aic: float
    sensor_noise: float | None
    """The standard deviation of a reading's error, where the model has one."""
    new_level: float
    failure_level: float
    backward_steps: int
    _study: _Study = field(repr=False)

    @property
    def inputs(self) -> dict[str, Any]:
        return {"degradation": self.degradation} | self._study.candidates[self.degradation].inputs

    @property
    def compared(self) -> dict[str, "DegradationFit"]:
        """Each model that the readings allow, the lowest AIC first."""
        return _ranked(self._study)

    @property
    def reason(self) -> str:
        """Which model fits best, and why."""
        compared = self.compared
        best = _best(compared)
        # Under noise the processes share one fit, so they are no rivals of each other.
        own = self._study.candidates[best.degradation]
        rivals = [fit for name, fit in compared.items() if self._study.candidates[name] is not own]
        trait = _TRAITS[best.degradation]
        if not rivals:
            return f"The readings allow only a random process such as {best.degradation}, in which {trait}."
        lead, rival = rivals[0].aic - best.aic, rivals[0].degradation
        why = f"its AIC is {lead:,.1f} below that of {rival}" + (
            ", too little to tell them apart" * (lead < CLEAR_LEAD)
        )
        if len(rivals) < len(compared) - 1:
            why += "; the noise hides which of the random processes it is"
        if lead < 0:
            why = f"a curve lowers the AIC by only {-lead:.1f}, too little to prove one"
        return f"The {best.degradation} model, in which {trait}, fits best: {why}."

    def intervals(self, confidence: float = 0.95) -> dict[str, Interval]:
        key, known = (self.degradation, CONFIDENCE.number(confidence)), self._study.intervals
        if key not in known:
            known[key] = self._study.candidates[self.degradation].intervals(key[1])
        return dict(known[key])

    def region(self, confidence: float = 0.95, points: int = 12) -> list[dict[str, Any]]:
        region = self._study.candidates[self.degradation].region(CONFIDENCE.number(confidence), points)
        return [{"degradation": self.degradation} | point for point in region]

    def summary(self, confidence: float = 0.95) -> dict[str, Any]:
        compared, readings = self.compared, self._study.readings
        return {
            **self.inputs,
            **flat_intervals(self.intervals(confidence)),
            "confidence": confidence,
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            **vars(readings.sensor),
            "units": len(readings.names),
            "readings": len(readings.times),
            "backward_steps": self.backward_steps,
            "sensor_noise": self.sensor_noise,
            "best_degradation": _best(compared).degradation,
            "reason": self.reason,
            **{f"aic_{key_of(name)}": compared[name].aic if name in compared else None for name in _TRAITS},
        }

    def notes(self, confidence: float = 0.95) -> list[str]:
        study, readings = self._study, self._study.readings
        steps = readings.steps
        notes = list(readings.notes)
        flat = int((steps.rises == 0).sum())
        if study.noisy:
            seen = f"{self.backward_steps:,} go backward" if self.backward_steps else f"{flat:,} are lost in rounding"
            notes.append(
                f"Of {len(steps.rises):,} steps between readings, {seen}. All readings are kept, and each model is "
                f"fitted with a normal error of reading (standard deviation {self.sensor_noise or 0:.3g} here). "
                "That hides the difference between the three random processes, so they share one fit."
            )
        elif flat:
            notes.append(
                f"Of {len(steps.rises):,} steps between readings, {flat:,} show no change; the random processes "
                "take each as a rise too small for the sensor to show."
            )
        notes += study.candidates[self.degradation].notes
        if study.candidates[self.degradation].surface.at_edge:
            notes.append("The units differ too little to measure their spread, so its estimate is only a bound.")
        elif unbounded := [name for name, limits in self.intervals(confidence).items() if None in limits]:
            notes.append(f"The readings leave {listed(unbounded)} without a limit, so do not rely on this estimate.")
        if "life" in self.inputs and self.inputs["life"] != "lognormal" and self.inputs["life_shape"] <= 1:
            notes.append("The life's shape is at or below 1, so periodic replacement (PM) cannot help.")
        if len(readings.names) < _FEW_UNITS:
            counted = "One unit says" if len(readings.names) == 1 else f"{len(readings.names)} units say"
            notes.append(f"{counted} little about how units differ, and the intervals are approximate.")
        if (furthest := float(readings.fractions.max())) < _FAR:
            notes.append(f"No reading is past {furthest:.1%} of the way to failure, so the fit extrapolates far.")
        return notes + [f"The {name} model was not fitted: it {why}." for name, why in study.refused.items()]


def fit_degradation(
    units: ArrayLike,
    times: ArrayLike,
    levels: ArrayLike,
    failure_level: float,
    new_level: float | None = None,
    *,
    degradation: str | None = None,
    life: str = "weibull",
) -> DegradationFit:
    """Fit every model to readings in long form, and return `degradation`, or else the one that fits best.

    `times` count from new. `new_level` defaults to the median reading at time 0, or to 0 if there is none; readings
    may rise or fall from it. `life` is the distribution of lives along linear and exponential paths.
    """
    return fit_readings(checked_readings(units, times, levels, failure_level, new_level), degradation, life)


def fit_readings(readings: Readings, degradation: str | None, life: str, progress: Progress = silent) -> DegradationFit:
    from xlcbm.analysis.fitting import paths, processes

    life = INPUTS["life"].choice(life)
    if degradation is not None:
        degradation = INPUTS["degradation"].choice(degradation)
    study = _Study(readings, {}, {}, processes.is_noisy(readings.steps))
    shared = None
    for done, name in enumerate(_TRAITS):
        progress("Fitting the models", done, len(_TRAITS))
        if name in paths.PATHS:
            try:
                study.candidates[name] = paths.fit_path(readings, name, life)
            except InputError as reason:
                study.refused[name] = str(reason)
        elif study.noisy:
            study.candidates[name] = shared = shared or processes.fit_noisy_process(readings.steps)
        else:
            study.candidates[name] = processes.fit_process(readings.steps, name)
        if name in study.candidates:
            # The search runs on first use; it belongs under this step of the progress bar.
            _ = study.candidates[name].surface.height
    if degradation in study.refused:
        raise InputError(f"There is no estimate: the {degradation} model {study.refused[degradation]}.")
    fits = _ranked(study)
    return fits[degradation] if degradation else _best(fits)


def _ranked(study: _Study) -> dict[str, DegradationFit]:
    sensor, rises = study.readings.sensor, study.readings.steps.rises
    span, backward = abs(sensor.span), int((rises < 0).sum())
    fits = []
    for name, candidate in study.candidates.items():
        height = candidate.surface.height - len(rises) * math.log(span)
        noise = None if candidate.noise is None else candidate.noise * span
        aic = 2 * candidate.parameters - 2 * height
        fits.append(DegradationFit(name, height, aic, noise, sensor.new_level, sensor.failure_level, backward, study))
    return {fit.degradation: fit for fit in sorted(fits, key=lambda fit: fit.aic)}


def _best(ranked: dict[str, DegradationFit]) -> DegradationFit:
    """The lowest AIC. But a chance bend would be extended all the way to failure, so a curve must also pass BIC."""
    first, straight = next(iter(ranked.values())), ranked.get("linear")
    needed = max(CLEAR_LEAD, math.log(len(first._study.readings.steps.rises)) - 2)
    if first.degradation == "exponential" and straight and straight.aic - first.aic < needed:
        return straight
    return first
