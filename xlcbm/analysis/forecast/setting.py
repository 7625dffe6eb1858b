"""What a forecast rests on: the model, fitted or given, the policy's two marks, and the calendar."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcbm.analysis.action import Sensor
from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.forecast.backtest import Backtest
from xlcbm.analysis.forecast.months import MONTHS
from xlcbm.analysis.forecast.scenarios import NO_DOUBT, Doubt, Scenario
from xlcbm.analysis.optimum import Evaluation
from xlcbm.inputs.behaviour import Behaviour, degradation_of
from xlcbm.inputs.costs import Costs
from xlcbm.model.arrays import Floats
from xlcbm.model.marks import FROM_NEW


@dataclass(frozen=True, eq=False)
class Setting:
    behaviour: Behaviour
    costs: Costs
    evaluation: Evaluation
    """Of the marks in force: the cheapest, unless the user gave a pair."""
    fit: FittedWear | None
    scenarios: list[Scenario]
    """Equally likely models, which span what the readings leave open."""
    error: float
    """The error with which the readings are weighed."""
    confidence: float
    hours_per_year: float | None
    next_pm: float | None
    currency: str
    notes: list[str]
    backtest: Backtest | None = None
    """None with too few completed units; `notes` then say that the forecast is untested."""
    doubt: Doubt = NO_DOUBT

    @property
    def pair(self) -> tuple[float, float]:
        return self.evaluation.pair

    @property
    def month(self) -> float:
        assert self.hours_per_year is not None
        return self.hours_per_year / MONTHS

    def path_to_failure(self, unit: Mapping[str, Any], sensor: Sensor, shares: Floats) -> Floats:
        """The readings to expect of a forecast's unit after these shares of its remaining life, from its last one."""
        wear, level = degradation_of(self.behaviour), (unit["current_level"] - sensor.new_level) / sensor.span
        life = unit["age"] + unit["remaining_life"]
        # Along a fixed shape the ages place a unit, also on a flat or with an offset. A process goes by its level.
        used = unit["age"] / life if life and not wear.wander else float(wear.used_at(np.array(level)))
        path = wear.level_at(used + (1 - used) * shares)
        stray = level - float(wear.level_at(np.array(used)))
        return np.asarray(sensor.new_level + sensor.span * (path + stray * (1 - shares)))

    def advice(self, sensor: Sensor, time_unit: str, level_unit: str) -> str:
        """The two marks as a sentence."""
        kind = self.evaluation.mark

        def when(mark: float) -> str | None:
            if mark in (kind.from_new, kind.never):
                return FROM_NEW if mark == kind.from_new else None
            if kind.is_time:
                return kind.once.format(kind.words(mark, time_unit))
            way = "up" if sensor.span > 0 else "down"
            return kind.once.format(f"{way} to {sensor.level(mark):.6g} {level_unit}".strip())

        first, second = map(when, self.pair)
        if first is None:
            return "Run each component to failure."
        extra = f"book an extra visit {second}" if second else "never book an extra visit"
        return f"Replace at the next visit {first}; {extra}."
