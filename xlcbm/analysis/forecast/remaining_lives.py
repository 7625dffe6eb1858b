"""Each component's remaining life, from the model and its own readings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcbm.analysis.forecast.histories import Histories
from xlcbm.analysis.forecast.scenarios import NO_DOUBT, Doubt, Scenario
from xlcbm.analysis.forecast.states import even_points
from xlcbm.model.arrays import Floats
from xlcbm.model.race import next_visit
from xlcbm.model.system import System
from xlcbm.progress import Progress, silent

_BATCH = 1000
_ALL_DRAWS, _FEWEST, _MOST = 2_500_000, 256, 8192
_SURELY_PAST = 2.0
"""Errors of reading. A reading less far past the failure level may be of a component that still runs."""


class RemainingLives(NamedTuple):
    quantiles: Floats
    """Unit × (lower, median, upper)."""
    p_failure_before_pm: Floats
    used: Floats
    pace: Floats
    """Model × unit × draw: the first few draws of the states, to follow onward."""


def is_past(histories: Histories) -> np.ndarray:
    return np.round(histories.level - _SURELY_PAST * histories.blur, 12) >= 1


def remaining_lives(
    histories: Histories,
    scenarios: Sequence[Scenario],
    system: System,
    confidence: float,
    visits: Floats | None = None,
    kept: int = 0,
    progress: Progress = silent,
    *,
    doubt: Doubt = NO_DOUBT,
    past: np.ndarray | None = None,
) -> RemainingLives:
    """`system` gives the sudden failures, and `kept` is how many states of each scenario to return.

    `visits` holds the time to each unit's next PM visit, or NaN where it may come at any moment of an interval.
    `past` marks the units that have failed; left out, those that read surely past the failure level.
    """
    units = len(histories.sizes)
    visits = next_visit(system, histories.age) if visits is None else visits
    visits = np.full(units, np.nan) if visits is None else visits
    past = is_past(histories) if past is None else past
    each = max(int(np.clip(_ALL_DRAWS // units, _FEWEST, _MOST)) // len(scenarios), kept)
    points = even_points(each * len(scenarios))
    rate = system.monitoring.sudden_rate
    sudden = -np.log1p(-points[3]) / rate if rate else np.inf
    batches, parts = -(-units // _BATCH), []
    for batch in range(batches):
        progress("Forecasting each component", batch, batches)
        chosen = np.arange(units) * batches // units == batch
        some = histories.of(chosen).thinned()
        shares = zip(scenarios, np.hsplit(points, len(scenarios)), strict=True)
        states = [doubt.added_to(scenario.states(some, own), own[4]) for scenario, own in shares]
        left = np.minimum(np.hstack([state.wear_left for state in states]), sudden)
        left[past[chosen]] = 0.0
        visit = visits[chosen, None]
        first = np.where(np.isnan(visit), np.maximum(1 - left / system.machine.pm_interval, 0.0), left <= visit)
        parts.append(
            RemainingLives(
                np.quantile(left, [(1 - confidence) / 2, 0.5, (1 + confidence) / 2], axis=1).T,
                first.mean(axis=1),
                np.array([state.used[:, :kept] for state in states]),
                np.array([state.pace[:, :kept] for state in states]),
            )
        )
    columns = zip(zip(*parts, strict=True), (0, 0, 1, 1), strict=True)
    return RemainingLives(*(np.concatenate(arrays, axis) for arrays, axis in columns))
