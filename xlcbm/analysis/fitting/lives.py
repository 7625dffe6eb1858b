"""Fitting a life to records of failures and suspensions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from xlcbm.analysis.fitting.fit import CLEAR_LEAD, Fit, flat_intervals
from xlcbm.analysis.fitting.life_estimate import WEIBAYES_CONFIDENCE, Estimate, estimate, scale_interval
from xlcbm.analysis.fitting.life_likelihood import life_likelihood
from xlcbm.analysis.fitting.likelihood.profile import SCALE, SHAPE, ProfileLikelihood
from xlcbm.analysis.fitting.likelihood.search import Interval, interval_drop
from xlcbm.analysis.fitting.likelihood.weibull_profile import weibull_intervals
from xlcbm.analysis.fitting.populations import Split, population_notes
from xlcbm.analysis.fitting.records import Records
from xlcbm.errors import InputError
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.model.arrays import Floats
from xlcbm.model.lives import LIVES, NamedLife
from xlcbm.results import brief

FEW_FAILURES = 10
"""With fewer, a fit is rough."""
WEIBAYES = "Weibayes lower bound"
KNOWN_SHAPE = replace(
    INPUTS["life_shape"],
    help="A shape known from similar parts, so that few failures give a scale, and none its Weibayes lower bound.",
)


@runtime_checkable
class RecordsRead(Protocol):
    """What `read_lives` returns."""

    @property
    def records(self) -> Records: ...

    @property
    def time_unit(self) -> str: ...

    @property
    def splits(self) -> Sequence[Split]: ...


@dataclass(frozen=True, eq=False, repr=False)
class FittedLife(Fit):
    """The most likely scale and shape of one life. Intervals and comparisons are computed when asked for."""

    life: str
    life_scale: float
    life_shape: float
    log_likelihood: float
    aic: float
    failures: int
    suspensions: int
    _records: Records = field(repr=False)
    _shape_given: bool = field(default=False, repr=False)
    _splits: Sequence[Split] = field(default=(), repr=False)

    def __repr__(self) -> str:
        return brief(self, "life", "life_scale", "life_shape", "failures", "suspensions")

    @property
    def evidence(self) -> str:
        """What the fit rests on, in words."""
        vague = sum(self._censoring().values())
        failures = f"{self.failures:,} failure{'s' * (self.failures != 1)}"
        failures += f" ({vague:,} with no exact age)" if vague else ""
        return f"{failures} and {self.suspensions:,} suspension{'s' * (self.suspensions != 1)}"

    @property
    def method(self) -> str:
        if self.failures == 0:
            return WEIBAYES
        return "maximum likelihood" + " at a given shape" * self._shape_given

    @property
    def inputs(self) -> dict[str, Any]:
        return {"life": self.life, "life_scale": self.life_scale, "life_shape": self.life_shape}

    @property
    def distribution(self) -> NamedLife:
        return LIVES[self.life](self.life_scale, self.life_shape)

    def plotting_positions(self) -> tuple[Floats, Floats]:
        """Ages, and the share seen to have failed by each. Before any unit was observed, the fit stands in."""
        ages, chances = self._records.chance_of_failure()
        if (earliest := self._records.first_observed) > 0:
            chances = 1 - (1 - chances) * self.distribution.sf(np.array([earliest]))
        return ages, chances

    @cached_property
    def compared(self) -> dict[str, Self]:
        """Each life that has an estimate for the same records, the lowest AIC first. A given shape suits only one."""
        fits = [self]
        for life in () if self._shape_given else INPUTS["life"].choices:
            try:
                fits += [] if life == self.life else [replace(self, **vars(fit_records(self._records, life)))]
            except InputError:
                continue
        return {fit.life: fit for fit in sorted(fits, key=lambda fit: fit.aic)}

    @cached_property
    def _profile(self) -> ProfileLikelihood:
        return ProfileLikelihood(
            life_likelihood(self._records, self.life), (self.life_scale, self.life_shape), at_maximum=True
        )

    def intervals(self, confidence: float = 0.95) -> dict[str, Interval]:
        level = CONFIDENCE.number(confidence)
        found = Estimate(self.life_scale, self.life_shape, self.log_likelihood)
        if self._shape_given:
            scale = scale_interval(self._records, self.life, found, level)
            return {"life_scale": scale, "life_shape": (self.life_shape, self.life_shape)}
        quick = weibull_intervals(self._records, found, level) if self.life == "weibull" else None
        scale, shape = quick or (self._profile.interval(SCALE, level), self._profile.interval(SHAPE, level))
        return {"life_scale": scale, "life_shape": shape}

    def region(self, confidence: float = 0.95, points: int = 12) -> list[dict[str, Any]]:
        if self._shape_given:
            ends = [end for end in self.intervals(confidence)["life_scale"] if end is not None]
            scales = [scale for end in ends for scale in np.geomspace(self.life_scale, end, points // 2 + 1)[1:]]
            return [self.inputs | {"life_scale": float(scale)} for scale in sorted(scales)]
        outline = self._profile.outline(CONFIDENCE.number(confidence), points)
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
            **self._censoring(),
            **({"method": self.method} if self._shape_given else {}),
        }

    def _censoring(self) -> dict[str, int]:
        """How many of the failures have no exact age."""
        ages, lower, counts = self._records.ages, self._records.lower_ages, self._records.counts
        if lower is None:
            return {}
        return {
            "interval_censored": int(counts[(lower < ages) & (lower > 0)].sum()),
            "left_censored": int(counts[(lower < ages) & (lower == 0)].sum()),
        }

    @cached_property
    def _population_notes(self) -> list[str]:
        return population_notes(self._records, self._splits)

    def notes(self, confidence: float = 0.95) -> list[str]:
        level = CONFIDENCE.number(confidence)
        return self._population_notes + (self._given_notes(level) if self._shape_given else self._free_notes(level))

    def _given_notes(self, confidence: float) -> list[str]:
        if self.failures == 0:
            return [
                f"No unit failed, so life_scale is no estimate but the {WEIBAYES}: at this shape the scale is at least "
                f"that with {WEIBAYES_CONFIDENCE:.0%} confidence, and at least its lower limit with "
                f"{100 * confidence:g}%. The true life may be far longer, and monitoring may then save less in a year."
            ]
        notes = ["The shape was given, not fitted, so the scale and its interval hold only if that shape is right."]
        try:
            free = estimate(self._records, self.life)
        except InputError:
            return notes
        if free.log_likelihood - self.log_likelihood > interval_drop(confidence):
            notes.append(f"The records speak against a shape of {self.life_shape:g}: they give {free.shape:.3g}.")
        return notes

    def _free_notes(self, confidence: float) -> list[str]:
        notes = []
        # A lognormal's σ says nothing about wear-out, so the Weibull speaks for it.
        judge = self.compared.get("weibull", self) if self.life == "lognormal" else self
        shape = f"The {'Weibull ' if judge is not self else ''}shape is {judge.life_shape:.3g}"
        if judge.life_shape <= 1:
            notes.append(
                f"{shape}, at or below 1: failures do not become likelier with age, so periodic replacement (PM) "
                "cannot help. Monitoring still can, if wear shows before a failure."
            )
        elif (judge._profile.interval(SHAPE, confidence)[0] or 0) <= 1:
            notes.append(f"{shape}, but its interval includes 1, so these records do not prove wear-out.")
        if self.failures < FEW_FAILURES:
            counted = "one failure" if self.failures == 1 else f"{self.failures} failures"
            notes.append(f"With only {counted} the estimate is rough, and the intervals are approximate.")
        best = next(iter(self.compared.values()))
        if self.aic - best.aic >= CLEAR_LEAD:
            notes.append(f"The {best.life} life fits better: its AIC is {self.aic - best.aic:.1f} lower.")
        missing = [life for life in INPUTS["life"].choices if life not in self.compared]
        return notes + [f"The {life} life has no estimate for these records." for life in missing]


def fit_records(
    records: Records, life: str, life_shape: float | None = None, splits: Sequence[Split] = ()
) -> FittedLife:
    life, given = INPUTS["life"].choice(life), life_shape is not None
    scale, shape, height = estimate(records, life, INPUTS["life_shape"].number(life_shape) if given else None)
    aic = (2 if given else 4) - 2 * height
    return FittedLife(life, scale, shape, height, aic, records.failures, records.suspensions, records, given, splits)
