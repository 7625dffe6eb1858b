"""Fitting a life to records of failures and suspensions."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from xlcbm.analysis.fitting.fit import CLEAR_LEAD, Fit, flat_intervals
from xlcbm.analysis.fitting.records import Records, checked_records
from xlcbm.analysis.fitting.surface import SCALE, SHAPE, Interval, Surface
from xlcbm.analysis.fitting.weibull import fit_weibull
from xlcbm.errors import InputError
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.inputs.vocabulary import INPUTS

_FEW_FAILURES = 10


@dataclass(frozen=True, eq=False)
class LifeFit(Fit):
    """The most likely scale and shape of one life. Intervals and comparisons are computed when asked for."""

    life: str
    life_scale: float
    life_shape: float
    log_likelihood: float
    aic: float
    failures: int
    suspensions: int
    _records: Records = field(repr=False)

    @property
    def inputs(self) -> dict[str, Any]:
        return {"life": self.life, "life_scale": self.life_scale, "life_shape": self.life_shape}

    @cached_property
    def compared(self) -> dict[str, "LifeFit"]:
        """Each life that has an estimate for the same records, the lowest AIC first."""
        fits = [self]
        for life in INPUTS["life"].choices:
            try:
                fits += [] if life == self.life else [fit_records(self._records, life)]
            except InputError:
                continue
        return {fit.life: fit for fit in sorted(fits, key=lambda fit: fit.aic)}

    @cached_property
    def _surface(self) -> Surface:
        from xlcbm.analysis.fitting.life_likelihood import life_likelihood

        return Surface(life_likelihood(self._records, self.life), (self.life_scale, self.life_shape), at_peak=True)

    def intervals(self, confidence: float = 0.95) -> dict[str, Interval]:
        level = CONFIDENCE.number(confidence)
        return {"life_scale": self._surface.interval(SCALE, level), "life_shape": self._surface.interval(SHAPE, level)}

    def region(self, confidence: float = 0.95, points: int = 12) -> list[dict[str, Any]]:
        outline = self._surface.outline(CONFIDENCE.number(confidence), points)
        return [self.inputs | {"life_scale": scale, "life_shape": shape} for scale, shape in outline]

    def summary(self, confidence: float = 0.95) -> dict[str, Any]:
        compared = self.compared
        return {
            **self.inputs,
            **flat_intervals(self.intervals(confidence)),
            "confidence": confidence,
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "failures": self.failures,
            "suspensions": self.suspensions,
            "truncated": int(self._records.counts[self._records.entry_ages > 0].sum()),
            "best_life": next(iter(compared)),
            **{f"aic_{life}": compared[life].aic if life in compared else None for life in INPUTS["life"].choices},
        }

    def notes(self, confidence: float = 0.95) -> list[str]:
        notes = []
        # A lognormal's σ says nothing about wear-out, so the Weibull speaks for it.
        judge = self.compared["weibull"] if self.life == "lognormal" else self
        shape = f"The {'Weibull ' if judge is not self else ''}shape is {judge.life_shape:.3g}"
        if judge.life_shape <= 1:
            notes.append(
                f"{shape}, at or below 1: failures do not become likelier with age, so periodic replacement (PM) "
                "cannot help. Monitoring still can, if wear shows before a failure."
            )
        elif (judge._surface.interval(SHAPE, CONFIDENCE.number(confidence))[0] or 0) <= 1:
            notes.append(f"{shape}, but its interval includes 1, so these records do not prove wear-out.")
        if self.failures < _FEW_FAILURES:
            counted = "one failure" if self.failures == 1 else f"{self.failures} failures"
            notes.append(f"With only {counted} the estimate is rough, and the intervals are approximate.")
        best = next(iter(self.compared.values()))
        if self.aic - best.aic >= CLEAR_LEAD:
            notes.append(f"The {best.life} life fits better: its AIC is {self.aic - best.aic:.1f} lower.")
        missing = [life for life in INPUTS["life"].choices if life not in self.compared]
        return notes + [f"The {life} life has no estimate for these records." for life in missing]


def fit_life(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    *,
    life: str = "weibull",
) -> LifeFit:
    """Fit a life by maximum likelihood.

    `failed` is true for a failure and false for a suspension; left out, every unit failed. `counts` is the
    number of units behind each record, and `entry_ages` the age at which observation began (left truncation).
    Bad data, and data that have no estimate, raise `InputError`.
    """
    return fit_records(checked_records(ages, failed, counts, entry_ages), life)


def fit_records(records: Records, life: str) -> LifeFit:
    life = INPUTS["life"].choice(life)
    scale, shape, height = fit_weibull(records)
    if life != "weibull":
        from xlcbm.analysis.fitting.densities import LAWS
        from xlcbm.analysis.fitting.life_likelihood import life_likelihood

        surface = Surface(life_likelihood(records, life), LAWS[life].like_weibull(scale, shape))
        if surface.at_edge:
            raise InputError(f"There is no estimate: the {life} likelihood of these records has no peak in reach.")
        scale, shape = surface.estimate
        height = life_likelihood(records, life, exact=True)(math.log(scale), math.log(shape))
    failures = int((records.counts * records.failed).sum())
    return LifeFit(life, scale, shape, height, 4 - 2 * height, failures, int(records.counts.sum()) - failures, records)
