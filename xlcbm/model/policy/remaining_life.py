"""Two horizons on the remaining life that a reading and the age forecast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.marks import HORIZON
from xlcbm.model.monitoring import Monitoring
from xlcbm.model.policy.base import Policy
from xlcbm.model.table import STEPS

WEIGHTS = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
TIME_DIGITS = 6
"""Forecasts are rounded, so that one exactly at a horizon counts as having reached it."""


@dataclass(frozen=True)
class RemainingLifePolicy(Policy):
    """R = (1 - U) (age + w M) / (U + w), where U is the share of the life that is used, and M the mean life."""

    forecast_weight: float

    mark = HORIZON

    @classmethod
    def candidates(cls, wear: Degradation, monitoring: Monitoring, **given: Any) -> Sequence[Self]:
        if given:
            return [cls(wear, **given)]
        return [cls(wear, weight) for weight in ([0.0] if tells_the_life(wear, monitoring) else WEIGHTS)]

    @property
    def mean_life(self) -> float:
        """From wear alone."""
        return self.wear.implied_life.mean

    def remaining_life(self, level: Any, age: Any) -> Any:
        """R, for numbers or arrays. It is infinite while no wear shows and nothing else is known."""
        used, age = self.wear.used_at(level), np.asarray(age, dtype=float)
        unknown = (used == 0) & (self.forecast_weight == 0)
        left = np.where(unknown, np.where(age > 0, np.inf, self.mean_life), 0.0 - self.urgency(used, age))
        return left if left.ndim else float(left)

    def urgency(self, used: Floats, age: Floats) -> Floats:
        weight = self.forecast_weight
        return (used - 1) * (age + weight * self.mean_life) / (used + max(weight, 1e-100))

    def judge(self, level: Floats, age: Floats) -> Floats:
        return np.asarray(-np.round(np.minimum(self.remaining_life(level, age), 1e100), TIME_DIGITS))

    def bar(self, marks: Floats) -> Floats:
        return -marks

    def marks(self, machine: Machine) -> Floats:
        return horizon_marks(self.wear.implied_life, machine)

    def exact_ages(self, lives: Floats, marks: Floats) -> Floats | None:
        if self.forecast_weight or not tells_the_life(self.wear, Monitoring()):
            return None
        return np.maximum(lives - marks[:, None], 0.0)

    def workings(self, level: float | None, age: float | None) -> dict[str, Any]:
        left = math.inf if level is None or age is None else round(self.remaining_life(level, age), TIME_DIGITS)
        return {
            "remaining_life": left if left < math.inf else None,
            "mean_life": self.mean_life,
            "share_used": None if level is None else float(self.wear.used_at(np.array(level))),
        }


def tells_the_life(wear: Degradation, monitoring: Monitoring) -> bool:
    """One reading makes the forecast perfect if it is exact, and of a path of fixed shape that never rests."""
    return monitoring.exact and not wear.wander and not wear.flat_levels


@lru_cache(maxsize=128)
def horizon_marks(life: Life, machine: Machine) -> Floats:
    """From new, 99 falling round horizons, and never. Their steps are finest at the preparation time."""
    top = max(2 * life.mean, float(life.ppf(np.array([0.98]))[0]))
    centre = min(machine.preparation_time, top)
    width = min(max(centre / 2, min(machine.pm_interval, life.mean) / 20), life.mean / 4)
    fineness = (math.asinh(centre / width) + math.asinh((top - centre) / width)) / STEPS * 3
    while len(horizons := _round_steps(top, centre, width, fineness)) < STEPS - 1:
        fineness *= 0.99
    marks = np.array([math.inf, *horizons[STEPS - 2 :: -1], 0.0])
    marks.flags.writeable = False
    return marks


def _round_steps(top: float, centre: float, width: float, fineness: float) -> list[float]:
    """Up to `top`, in steps of 1, 2 or 5 times a power of ten, which grow with the distance from `centre`."""
    horizons, last = [], 0.0
    while last < top:
        wanted = max(fineness * math.hypot(width, last - centre), 1e-9 * last)
        power = 10.0 ** math.floor(math.log10(wanted))
        step = power * (5 if wanted >= 5 * power else 2 if wanted >= 2 * power else 1)
        last = float(f"{(math.floor(last / step + 1e-3) + 1) * step:.12g}")
        horizons.append(last)
    return horizons
