"""How the answer moves with the two cost ratios (Sections 5.3 and 5.4)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcbm.analysis.optimum import optimise
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.declaration import Input
from xlcbm.model.arrays import Floats
from xlcbm.model.marks import MARK_NAMES, THRESHOLD, Pair
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame

TRAVEL_RATIO = Input(
    "travel_ratios", "Travel ÷ replacement", "The travel cost over the replacement cost.", "ρE", low_allowed=True
)
BREAKDOWN_RATIO = Input(
    "breakdown_ratios",
    "Breakdown ÷ replacement",
    "The breakdown cost over the replacement cost.",
    "ρF",
    low_allowed=True,
)
TRAVEL_RATIOS = (0.0, 0.5, 1.0, 2.0, 4.0, 5.0, 10.0)
BREAKDOWN_RATIOS = (0.0, 1.0, 2.5, 4.0, 5.0, 10.0, 16.0, 20.0, 30.0)


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Pair[Floats]):
    """Grids with a row for each travel ratio ρ_E and a column for each breakdown ratio ρ_F.

    The grids of marks that the policy does not use are NaN.
    """

    travel_ratios: Floats
    breakdown_ratios: Floats
    saving: Floats
    pm_best_interval: Floats
    """Infinite where running to failure is cheapest."""
    intervention_only_extra_cost: Floats
    """What dropping the opportunistic threshold costs."""
    opportunistic_only_extra_cost: Floats
    """What dropping the intervention threshold costs."""

    def __repr__(self) -> str:
        return brief(self, shape=self.saving.shape, least_saving=self.saving.min(), most_saving=self.saving.max())

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each pairing of the two ratios."""
        travel, breakdown = np.meshgrid(self.travel_ratios, self.breakdown_ratios, indexing="ij")
        ratios = {"travel_ratio": travel.ravel(), "breakdown_ratio": breakdown.ravel()}
        return frame(ratios | {name: getattr(self, name).ravel() for name in MEASURES})


_ALONE = ("intervention_only_extra_cost", "opportunistic_only_extra_cost")
MEASURES = tuple(dict.fromkeys(("saving", *THRESHOLD.names, "pm_best_interval", *_ALONE, *MARK_NAMES)))


def sensitivity(
    behaviour: Behaviour,
    travel_ratios: Iterable[float] = TRAVEL_RATIOS,
    breakdown_ratios: Iterable[float] = BREAKDOWN_RATIOS,
    costs: Costs | None = None,
    *,
    progress: Progress = silent,
) -> Sensitivity:
    """Find the optimum for every pairing of two cost ratios.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    travel_ratios
        Travel costs over the replacement cost.
    breakdown_ratios
        Breakdown costs over the replacement cost.
    costs
        Only where monitoring has a cost: gives that, and the replacement cost.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    A grid for each measure, travel down and breakdown across.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> xlcbm.sensitivity(pump, [0.5, 2], [2.5]).intervention_threshold.tolist()
    [[0.77], [0.82]]
    """
    costs = costs or Costs(replacement_cost=1, travel_cost=0, breakdown_cost=0)
    unit = costs.replacement_cost
    travels, breakdowns = _axis(TRAVEL_RATIO, travel_ratios), _axis(BREAKDOWN_RATIO, breakdown_ratios)
    grids = {name: np.empty((len(travels), len(breakdowns))) for name in MEASURES}
    for row, column in np.ndindex(len(travels), len(breakdowns)):
        best = optimise(
            behaviour,
            replace(costs, travel_cost=unit * travels.item(row), breakdown_cost=unit * breakdowns.item(column)),
            progress=progress,
        )
        for name, grid in grids.items():
            value = getattr(best, name)
            grid[row, column] = value if value is not None else math.inf if name == "pm_best_interval" else math.nan
    return Sensitivity(travel_ratios=travels, breakdown_ratios=breakdowns, **grids)


def _axis(item: Input, values: Iterable[float]) -> Floats:
    axis = np.array([item.number(value) for value in values])
    if not len(axis):
        raise InputError(f"{item.name} is empty; it must hold at least one number.")
    return axis
