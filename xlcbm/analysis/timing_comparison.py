"""Tables 2 and 3 of Section 5.2: what the thresholds of each PM timing cost on a fixed calendar."""

from dataclasses import dataclass, replace

from xlcbm.analysis.rates import cheapest, cost_rates, extra_cost
from xlcbm.analysis.tables import probability_table
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.timing import CALENDAR, RANDOM, RESTART
from xlcbm.progress import Progress, silent

RATIOS = (0, 1, 2, 5, 10)
"""The paper's values of both ρ_E and ρ_F."""
COMPARED = (RANDOM, CALENDAR, RESTART)


@dataclass(frozen=True)
class Choice:
    """The pair that one timing picks, and its cost rate on the calendar in replacement costs."""

    opportunistic: float
    intervention: float
    cost_rate: float


@dataclass(frozen=True)
class TimingComparison:
    choices: dict[tuple[int, int], dict[str, Choice]]
    """By (ρ_E, ρ_F), and then by timing."""
    sampling_error: float = 0.0
    """The largest among the three tables."""

    @property
    def worst(self) -> tuple[float, int, int]:
        """The largest entry of Table 2, with its ρ_E and ρ_F."""
        rows = zip(RATIOS, self.extra_cost_over(CALENDAR), strict=True)
        return max((value, travel, RATIOS[column]) for travel, row in rows for column, value in enumerate(row))

    def extra_cost_over(self, timing: str) -> list[list[float]]:
        """What `random` timing's pair costs more than this timing's; a row for each ρ_E, a column for each ρ_F."""
        rows = [[self.choices[travel, breakdown] for breakdown in RATIOS] for travel in RATIOS]
        return [[extra_cost(cell[RANDOM].cost_rate, cell[timing].cost_rate) for cell in row] for row in rows]


def compare_timings(behaviour: Behaviour, progress: Progress = silent) -> TimingComparison:
    """The behaviour's own `pm_timing` plays no part."""
    tables = {}
    for done, timing in enumerate(COMPARED):
        progress("Computing tables", done, len(COMPARED))
        tables[timing] = probability_table(replace(behaviour, pm_timing=timing), progress=progress)
    real = tables[CALENDAR]

    def choices(travel: float, breakdown: float) -> dict[str, Choice]:
        costs = Costs(replacement_cost=1, travel_cost=travel, breakdown_cost=breakdown)
        rows = {timing: cheapest(cost_rates(table, costs)) for timing, table in tables.items()}
        columns = (*real.pair_columns, cost_rates(real, costs))
        return {timing: Choice(*(float(column[row]) for column in columns)) for timing, row in rows.items()}

    return TimingComparison(
        {(travel, breakdown): choices(travel, breakdown) for travel in RATIOS for breakdown in RATIOS},
        max(table.sampling_error for table in tables.values()),
    )
