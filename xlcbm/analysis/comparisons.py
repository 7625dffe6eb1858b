"""The comparisons that a workbook shows beside its answer, for any costs, and without a long wait.

Where one needs a sample, it takes a smaller one than a table of record does, and says so by its larger error.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from xlcbm.analysis.rates import cheapest, cost_rates
from xlcbm.analysis.reading_study import USUAL_COUNT, read_every, usual_intervals
from xlcbm.analysis.system import perfect_forecast, policy_of, rival_behaviour, under_policy
from xlcbm.analysis.tables import CACHED, is_sampled, probability_table, table_with
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.vocabulary import policy_inputs
from xlcbm.model.marks import AGE
from xlcbm.model.policy import BY_AGE
from xlcbm.model.table import ProbabilityTable
from xlcbm.model.timing import CALENDAR

FRONT_ROWS = 400
READING_ROWS = 1 + USUAL_COUNT
_ODDS = np.arange(28) / (30 - np.arange(28))
_TRAVEL = (*_ODDS, *np.geomspace(13, 300, 6))
_BREAKDOWN = (*2 * _ODDS, *np.geomspace(25, 1e4, 14))
_COSTS = np.array([(1, travel, breakdown) for travel in _TRAVEL for breakdown in _BREAKDOWN], dtype=np.float32)
"""The ratios at which a front is chosen: closest around 1, where the best pair moves most."""


def quick_calendar_table(behaviour: Behaviour) -> ProbabilityTable:
    """The table on a fixed calendar, over the same marks."""
    if behaviour.pm_timing == CALENDAR:
        return probability_table(behaviour)
    return _quick_table(replace(behaviour, pm_timing=CALENDAR))


@lru_cache(maxsize=CACHED)
def other_policy_front(behaviour: Behaviour) -> ProbabilityTable:
    return front(_quick_table(rival_behaviour(behaviour)))


@lru_cache(maxsize=CACHED)
def age_front(behaviour: Behaviour) -> ProbabilityTable:
    return front(_quick_table(under_policy(behaviour, BY_AGE)))


def age_rival(behaviour: Behaviour, costs: Costs) -> dict[str, float]:
    """The best two ages and their cost rate, as a sensor's rival; nothing for a policy that needs no sensor."""
    if not mark_of(behaviour).needs_sensor:
        return {}
    ages = age_front(behaviour)
    rates = cost_rates(ages, costs)
    best = cheapest(rates)
    marks = {f"age_{name}": float(column[best]) for name, column in zip(AGE.names, ages.pair_columns, strict=True)}
    return marks | {"age_cost_rate": float(rates.min())}


@lru_cache(maxsize=CACHED)
def reading_fronts(behaviour: Behaviour) -> list[ProbabilityTable]:
    """For continuous monitoring, and then for each of the usual intervals."""
    fronts = []
    for interval in (0.0, *usual_intervals(behaviour)):
        other = read_every(behaviour, interval)
        if other == behaviour:
            fronts.append(front(probability_table(behaviour)))
            continue
        if not perfect_forecast(other):
            # The best weight hardly moves with the interval, and a search for each would take longer than its table.
            policy = policy_of(behaviour)
            other = replace(other, **{name: getattr(policy, name) for name in policy_inputs(behaviour.policy)})
        fronts.append(front(_quick_table(other)))
    return fronts


def front(table: ProbabilityTable) -> ProbabilityTable:
    """`FRONT_ROWS` rows, among which is the cheapest, or next to it, at any costs. The last may be repeated."""
    rows = np.flatnonzero(table.cycle_length > 0)[::-1]
    cycles = 1 / table.cycle_length[rows]
    parts = np.array([cycles, (table.p_extra + table.p_failure)[rows] * cycles, table.p_failure[rows] * cycles])
    # Single precision is enough to choose by, and twice as fast.
    single = np.minimum(parts / cycles.min(), 1e30).astype(np.float32)
    # In blocks that fit the processor's cache.
    winners = np.array(
        sorted({int(row) for some in np.array_split(_COSTS, 48) for row in (some @ single).argmin(axis=1)})
    )
    rates = _COSTS @ single[:, winners]
    excess = rates / rates.min(axis=1, keepdims=True)
    # Where the winners are too many, those that would be missed most are kept.
    kept: list[int] = []
    missed = np.full(len(rates), np.inf)
    while len(kept) < FRONT_ROWS and missed.max() > 1:
        kept.append(int(excess[missed.argmax()].argmin()))
        missed = np.minimum(missed, excess[:, kept[-1]])
    return table.take(np.pad(np.sort(rows[winners[kept]]), (0, FRONT_ROWS - len(kept)), mode="edge"))


@lru_cache(maxsize=16)
def _quick_table(behaviour: Behaviour) -> ProbabilityTable:
    return table_with(behaviour, "quick") if is_sampled(behaviour) else probability_table(behaviour)
