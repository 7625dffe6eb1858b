"""How forecasts of completed units, made part of the way through their lives, compare with what happened."""

from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats

KEYS = ("backtest_coverage", "backtest_error", "backtest_age_only_error")
_SLACK = 1e-3
"""Of the median life. A life that is interpolated between readings is not known more closely."""


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each array has a value for each forecast. All but `age` are remaining lives."""

    units: int
    median_life: float
    confidence: float
    age: Floats
    actual: Floats
    lower: Floats
    median: Floats
    upper: Floats
    age_only: Floats
    widening: float = 0.0
    """The spread of the lognormal factor by which the remaining lives were blurred, so that the intervals hold."""

    @property
    def coverage(self) -> float:
        return float(np.mean(held(self.lower, self.actual, self.upper, self.median_life)))

    @property
    def error(self) -> float:
        """The median absolute error, as a share of the median life."""
        return float(np.median(np.abs(self.median - self.actual))) / self.median_life

    @property
    def age_only_error(self) -> float:
        return float(np.median(np.abs(self.age_only - self.actual))) / self.median_life

    @property
    def sentence(self) -> str:
        intervals = f"{self.confidence * 100:g}% intervals{', once widened,' if self.widening else ''}"
        return (
            f"Tested on {self.units:,} completed units, each left out of its own fit: the {intervals} held "
            f"{self.coverage:.0%} of the time, and the typical error was {self.error:.1%} of a life, against "
            f"{self.age_only_error:.1%} by age alone."
        )


def held(lower: Floats, actual: Floats, upper: Floats, median_life: float) -> np.ndarray:
    slack = _SLACK * median_life
    return (lower - slack <= actual) & (actual <= upper + slack)


def backtest_results(backtest: Backtest | None) -> dict[str, float | None]:
    values = (backtest.coverage, backtest.error, backtest.age_only_error) if backtest else (None,) * 3
    return dict(zip(KEYS, values, strict=True))
