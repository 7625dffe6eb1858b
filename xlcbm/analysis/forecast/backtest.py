"""How forecasts of completed units, made part of the way through their lives, compare with what happened."""

from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats

KEYS = ("backtest_coverage", "backtest_error", "backtest_age_only_error")
_HELPS = 0.9
"""A sensor helps if it leaves less than this share of the error of age alone."""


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

    @property
    def coverage(self) -> float:
        return float(np.mean((self.lower <= self.actual) & (self.actual <= self.upper)))

    @property
    def error(self) -> float:
        """The median absolute error, as a share of the median life."""
        return float(np.median(np.abs(self.median - self.actual))) / self.median_life

    @property
    def age_only_error(self) -> float:
        return float(np.median(np.abs(self.age_only - self.actual))) / self.median_life

    @property
    def sensor_helps(self) -> bool:
        return self.error < _HELPS * self.age_only_error

    @property
    def sentence(self) -> str:
        return (
            f"Tested on {self.units:,} completed units, each left out of its own fit: the {self.confidence * 100:g}% "
            f"intervals held {self.coverage:.0%} of the time, and the typical error was {self.error:.1%} of a life, "
            f"against {self.age_only_error:.1%} from age alone."
        )


def backtest_results(backtest: Backtest | None) -> dict[str, float | None]:
    values = (backtest.coverage, backtest.error, backtest.age_only_error) if backtest else (None,) * 3
    return dict(zip(KEYS, values, strict=True))
