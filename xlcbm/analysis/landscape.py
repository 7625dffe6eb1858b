"""How much the exact setting of the thresholds matters."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlcbm.analysis.rates import cheapest, cost_rates, require_readings
from xlcbm.analysis.tables import probability_table
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.declaration import Input
from xlcbm.model.arrays import Floats
from xlcbm.model.table import STEPS, level_marks
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame

COST_MARGIN = Input(
    "cost_margin", "Cost margin", "How far above the optimum a cost may lie and still count as near.", example=0.01
).between(1e-6, 1)

Range = tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class Landscape:
    """The cost of every pair against the optimum, and the settings that stay within a margin of it."""

    extra_cost: Floats
    """101 by 101, indexed by ξ and ε in percent, or by the places of two horizons in `marks`; NaN where ξ > ε."""
    opportunistic_range: Range
    """The unbroken run around ξ* that stays within the margin while ε stays at ε*."""
    intervention_range: Range
    opportunistic_range_retuned: Range
    """The lowest and highest ξ of any pair within the margin."""
    intervention_range_retuned: Range
    marks: Floats = field(default_factory=level_marks)
    """The thresholds or horizons along each axis. Each range holds the lowest and the highest of some of these."""

    def __repr__(self) -> str:
        return brief(self, "opportunistic_range", "intervention_range")

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each pair."""
        second, first = np.tril_indices(len(self.marks))
        pairs = {"opportunistic": self.marks[first], "intervention": self.marks[second]}
        return frame(pairs | {"extra_cost": self.extra_cost[first, second]})


def cost_landscape(
    behaviour: Behaviour, costs: Costs, cost_margin: float = 0.01, *, progress: Progress = silent
) -> Landscape:
    """Show how much the exact setting of the thresholds matters.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    cost_margin
        The fraction above the optimum that still counts as near.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Every pair's cost as a fraction above the optimum, and the settings within the margin.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.cost_landscape(pump, costs)
    Landscape(opportunistic_range=(0.59, 0.71), intervention_range=(0.73, 0.8))
    """
    margin = COST_MARGIN.number(cost_margin)
    require_readings(behaviour, costs)
    table = probability_table(behaviour, progress=progress)
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    second, first = np.tril_indices(STEPS + 1)
    extra = np.full((STEPS + 1, STEPS + 1), np.nan)
    extra[first, second] = np.maximum(rates / rates[best] - 1, 0)
    near = extra <= margin

    def between(one: int, other: int) -> Range:
        ends = table.marks[[one, other]]
        return float(ends.min()), float(ends.max())

    def run(line: list[bool], centre: int) -> Range:
        outside = [-1, *(step for step, inside in enumerate(line) if not inside), STEPS + 1]
        below, above = max(s for s in outside if s < centre), min(s for s in outside if s > centre)
        return between(below + 1, above - 1)

    def span(axis: int) -> Range:
        steps = np.flatnonzero(near.any(axis=axis))
        return between(steps[0], steps[-1])

    return Landscape(
        extra,
        run(near[:, second[best]].tolist(), int(first[best])),
        run(near[first[best]].tolist(), int(second[best])),
        span(1),
        span(0),
        table.marks,
    )
