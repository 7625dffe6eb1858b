"""A degradation model fitted to sensor readings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from xlcbm.analysis.fitting import draws
from xlcbm.analysis.fitting.fit import Fit, flat_intervals, key_of
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.readings import Readings, require_wear
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import degradation_from
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.inputs.vocabulary import INPUTS, applying_inputs
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.lives import LIVES
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

if TYPE_CHECKING:
    from xlcbm.analysis.fitting.learned.learning import Learned
    from xlcbm.analysis.fitting.model_selection import Entry, ModelSelection

REAL_WEAR = ("unit_spread", "wear_curvature")
CURVE = "curve"
_LISTED = 7
_FLAT_START = 1.5
"""A curvature at which the first half of the life shows a third of the wear."""


@dataclass(frozen=True, eq=False, repr=False)
class FittedWear(Fit):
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
    _selection: "ModelSelection" = field(repr=False)
    _entry: "Entry" = field(repr=False)

    def __repr__(self) -> str:
        return brief(self, **self.inputs, units=len(self.readings.names))

    def _as(self, entry: "Entry") -> Self:
        """Another model of the same readings."""
        return replace(self, **vars(_fit_of(self._selection, entry)))

    @property
    def plain(self) -> bool:
        """No unit spread or curvature was given, fitted or tried."""
        return self._selection.plain

    @property
    def wear(self) -> Degradation:
        return degradation_from(self.inputs)

    @property
    def inputs(self) -> dict[str, Any]:
        return {"degradation": self.degradation} | self._entry.candidate.inputs

    @property
    def computable_inputs(self) -> dict[str, Any]:
        """The inputs, with a wear_spread below its range raised to it where the units' paces matter more."""
        return _computable(self.inputs)

    @property
    def readings(self) -> Readings:
        return self._selection.readings

    @property
    def reading_interval(self) -> float:
        """The usual gap between two readings of a unit: their median."""
        steps = self.readings.steps
        if not len(steps.durations):
            return float(np.median(self.readings.ages))
        # A unit's first step also spans the time before anyone read it.
        return float(np.median(steps.durations if steps.first.all() else steps.durations[~steps.first]))

    @property
    def reading_error(self) -> float:
        """The fitted noise as a fraction of the way to failure; 0 where the model has none."""
        return self._entry.candidate.noise or 0.0

    @property
    def reading_offset(self) -> float:
        """How far paths stray from a learned curve, as a fraction of the way to failure; 0 for the other models."""
        return self._entry.candidate.offset

    @property
    def start_offset(self) -> float:
        """How far units differ when new, beyond their noise, if that is better taken as an offset than as wear.

        Where a curve starts flat, a slightly high first reading would otherwise pass for most of a life.
        """
        starts = self.readings.fractions[self.readings.times == 0]
        if not len(starts) or (self.wear.path_curvature or 0) < _FLAT_START:
            return 0.0
        return math.sqrt(max(float(np.mean(starts**2)) - self.reading_error**2, 0.0))

    @property
    def learned(self) -> "Learned | None":
        """What a forecast weighs a unit's readings with, if the curve was learned."""
        from xlcbm.analysis.fitting.learned.candidate import LearnedCurve

        return self._entry.candidate.learned if isinstance(self._entry.candidate, LearnedCurve) else None

    @property
    def tells_nothing(self) -> bool:
        """The readings of the units that failed did not clearly move towards failure."""
        return self.learned is not None and self.learned.tells_nothing

    def lead_over(self, rival: "FittedWear") -> float:
        """By how much this learned curve's AIC is below a rival's, on readings that both can explain."""
        from xlcbm.analysis.fitting.learned.candidate import lead_of

        assert self.learned is not None
        return lead_of(self.learned, rival._entry.candidate, rival.readings)

    def because(self, why: str) -> Self:
        """The same fit, chosen for this reason."""
        return replace(self, _selection=replace(self._selection, why=why))

    def estimate_from(self, readings: Readings) -> tuple[dict[str, Any], float]:
        """The inputs and the error of reading that other readings give the same model."""
        candidate = self._entry.candidate.refitted(readings)
        return {"degradation": self.degradation} | candidate.inputs, candidate.noise or 0.0

    def monitoring_with(self, given: Mapping[str, Any]) -> dict[str, float]:
        """What of `monitoring` the user has not given. Continuous monitoring has no error of reading."""
        found = self.monitoring
        if given.get("reading_interval") == 0:
            found = {name: value for name, value in found.items() if name == "reading_offset"}
        return {name: value for name, value in found.items() if name not in given}

    @property
    def monitoring(self) -> dict[str, float]:
        """How these readings were taken, as rounded inputs for `Behaviour`."""
        scatter = {"reading_error": self.reading_error} | (
            {"reading_offset": self.reading_offset} if self.learned else {}
        )
        rounded = {name: min(round(float(f"{value:.3g}"), 5), INPUTS[name].high) for name, value in scatter.items()}
        return {"reading_interval": float(f"{self.reading_interval:.4g}")} | rounded

    @property
    def compared(self) -> dict[str, Self]:
        """Each model that the readings allow, the lowest AIC first; a process with the extras that it has earned."""
        names = dict.fromkeys(entry.degradation for entry in self._selection.entries)
        fits = sorted((self._as(self._selection.best(name)) for name in names), key=lambda fit: fit.aic)
        return {fit.degradation: fit for fit in fits}

    @property
    def tried(self) -> dict[str, Self]:
        """The best few of all the fits that were made, by title; this one and its plainest form are among them."""
        entries = self._selection.entries
        # Under noise the processes share their fits, so one name stands for them all.
        if self._selection.noisy and len(entries) > _LISTED:
            own = self.degradation if "wear_time" in self.inputs else "gamma"
            entries = [one for one in entries if one.degradation == own or "life" in one.candidate.inputs]
        plainest = min(
            (one for one in entries if one.degradation == self.degradation), key=lambda one: len(one.candidate.extras)
        )
        kept = [self._entry, plainest, *(self._selection.best(one.degradation) for one in entries), *entries]
        kept = list(dict.fromkeys(kept))[:_LISTED]
        fits = [self._as(entry) for entry in entries if entry in kept]
        return {fit.title: fit for fit in fits}

    @property
    def rivals(self) -> list[tuple[float, Self]]:
        """Every distinct fit that was made, with its Akaike weight, the heaviest first."""
        distinct = {entry.candidate: entry for entry in self._selection.entries[::-1]} | {
            self._entry.candidate: self._entry
        }
        fits = sorted((self._as(entry) for entry in distinct.values()), key=lambda fit: fit.aic)
        weights = [math.exp((fits[0].aic - fit.aic) / 2) for fit in fits]
        return [(weight / sum(weights), fit) for weight, fit in zip(weights, fits, strict=True)]

    @cached_property
    def missed_unit_spread(self) -> float | None:
        """The unit spread that the readings clearly show, if this is a process that was held to none."""
        return self._selection.missed_unit_spread(self._entry)

    @property
    def title(self) -> str:
        """Such as "gamma with unit spread"."""
        from xlcbm.analysis.fitting import remarks

        return remarks.title(self._entry)

    @property
    def reason(self) -> str:
        """Which model fits best, and why."""
        from xlcbm.analysis.fitting import remarks

        return remarks.reason(self._selection)

    def intervals(self, confidence: float = 0.95) -> dict[str, Interval]:
        key, known = (self._entry.candidate, CONFIDENCE.number(confidence)), self._selection.intervals
        if key not in known:
            known[key] = key[0].intervals(key[1])
        return dict(known[key])

    def region(self, confidence: float = 0.95, points: int = 12) -> list[dict[str, Any]]:
        region = self._entry.candidate.region(CONFIDENCE.number(confidence), points)
        return [_computable({"degradation": self.degradation} | point) for point in region]

    def draws(self, count: int, seed: int = 0) -> list[dict[str, Any]]:
        """Sets of inputs drawn from the fit's uncertainty. They may lie outside the inputs' ranges."""
        region = self._entry.candidate.region(draws.CONFIDENCE, 12)
        return draws.draw_inputs(self.inputs, self.intervals(draws.CONFIDENCE), region, count, seed)

    def summary(self, confidence: float = 0.95) -> dict[str, Any]:
        compared, readings, models = self.compared, self.readings, INPUTS["degradation"].choices
        estimates = self.inputs | flat_intervals(self.intervals(confidence))
        real: dict[str, Any] = dict.fromkeys(REAL_WEAR if "wear_time" in estimates else (), 0.0)
        real |= {name: estimates.pop(name) for name in list(estimates) if name.startswith(REAL_WEAR)}
        aics = {f"aic_{key_of(name)}": compared[name].aic if name in compared else None for name in models}
        curve = {"aic_curve": aics.pop("aic_curve")}
        # A worksheet function spills these in order, so new ones go last.
        return {
            **estimates,
            "confidence": confidence,
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            **vars(readings.sensor),
            "units": len(readings.names),
            "readings": len(readings.times),
            "backward_steps": self.backward_steps,
            "sensor_noise": self.sensor_noise,
            "best_degradation": self._selection.best().degradation,
            "reason": self.reason,
            **aics,
            **real,
            **curve,
            "failure_level_spread": readings.failure_level_spread if readings.failed.sum() > 1 else None,
        }

    def notes(self, confidence: float = 0.95) -> list[str]:
        from xlcbm.analysis.fitting import remarks

        notes, used = remarks.notes(self._selection, self._entry, self.intervals(confidence)), self.computable_inputs
        notes += [remarks.NO_HELP] * self.tells_nothing
        if used.get("life_shape") != self.inputs.get("life_shape"):
            notes.append(f"Thresholds take life_shape as {used['life_shape']:g}, the nearest that a table allows.")
        elif used != self.inputs:
            notes.append(
                f"Thresholds take wear_spread as {used['wear_spread']:g}, the least that a table allows; "
                "the spread between units matters more."
            )
        return notes


def _computable(inputs: dict[str, Any]) -> dict[str, Any]:
    least = INPUTS["wear_spread"].low
    if inputs["degradation"] == CURVE:
        # Lives that are all alike have a shape beyond any table's.
        return inputs | {"life_shape": float(np.clip(inputs["life_shape"], *LIVES[inputs["life"]].shape_range))}
    return inputs | {"wear_spread": least} if inputs.get("unit_spread", 0) > least > inputs["wear_spread"] else inputs


def fit_readings(
    readings: Readings,
    degradation: str | None = None,
    life: str = "weibull",
    progress: Progress = silent,
    unit_spread: float | str | None = None,
    wear_curvature: float | str | None = None,
) -> FittedWear:
    from xlcbm.analysis.fitting.model_selection import TRY, compare_models
    from xlcbm.analysis.fitting.processes import PROCESSES

    life = INPUTS["life"].choice(life)
    degradation = None if degradation is None else INPUTS["degradation"].choice(degradation)
    asked = checked_real_wear(degradation, unit_spread=unit_spread, wear_curvature=wear_curvature)
    wanted = {name: asked.get(name, 0.0 if degradation else TRY) for name in REAL_WEAR}
    if degradation == CURVE:
        return _learned_fit(readings, life, progress)
    require_wear(readings)
    selection = compare_models(readings, life, wanted, progress)
    if degradation in selection.refused:
        raise InputError(f"There is no estimate: the {degradation} model {selection.refused[degradation]}.")
    if degradation not in (None, *(entry.degradation for entry in selection.entries)):
        raise InputError(f"degradation is {degradation!r}, which cannot be fitted; give its numbers as inputs.")
    if degradation is None and any(asked.values()):
        # Only a process has what was asked for.
        selection.entries[:] = [entry for entry in selection.entries if entry.degradation in PROCESSES]
    return _fit_of(selection, selection.best(degradation))


def _learned_fit(readings: Readings, life: str, progress: Progress) -> FittedWear:
    from xlcbm.analysis.fitting.learned.candidate import fit_curve
    from xlcbm.analysis.fitting.model_selection import Entry, ModelSelection

    progress("Learning the curve", 0, 1)
    entry = Entry(CURVE, fit_curve(readings, life))
    return _fit_of(ModelSelection(readings, [entry], {}, noisy=False, plain=False, why="it was asked for"), entry)


def checked_real_wear(degradation: str | None, **values: float | str | None) -> dict[str, float | str]:
    """Those of unit_spread and wear_curvature that are given, each as a number or "fit"."""
    asked: dict[str, float | str] = {}
    for name, value in values.items():
        if value is None:
            continue
        try:
            asked[name] = "fit" if str(value).strip().lower() == "fit" else INPUTS[name].number(value)
        except InputError as error:
            raise InputError(f'{str(error).rstrip(".")}, or "fit".') from None
        if asked[name] and degradation and name not in applying_inputs(degradation):
            raise InputError(
                f"{name} does not apply to {degradation} degradation; leave it out, or choose a random process."
            )
    return asked


def _fit_of(selection: "ModelSelection", entry: "Entry") -> FittedWear:
    sensor, rises, candidate = selection.readings.sensor, selection.readings.steps.rises, entry.candidate
    span, backward = abs(sensor.span), int((rises < 0).sum())
    height = candidate.log_likelihood - (candidate.size or len(rises)) * math.log(span)
    noise = None if candidate.noise is None else candidate.noise * span
    aic, levels = 2 * candidate.parameters - 2 * height, (sensor.new_level, sensor.failure_level)
    return FittedWear(entry.degradation, height, aic, noise, *levels, backward, selection, entry)
