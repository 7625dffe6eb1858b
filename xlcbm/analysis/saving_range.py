"""How sure a saving is that rests on a fit: its least and its most round the fit's ring, and the range of a total."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcbm.analysis.business_case import business_case
from xlcbm.analysis.periodic import PmBenchmark, pm_benchmark
from xlcbm.analysis.rates import TIE_TOLERANCE, cheapest, cost_rates, saving
from xlcbm.analysis.tables import is_sampled, probability_table, table_with
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.practice import Practice
from xlcbm.model.arrays import Indices
from xlcbm.model.table import STEPS, mark_places
from xlcbm.progress import Progress, silent

RANGED = ("saving", "yearly_saving", "saving_over_current", "yearly_saving_over_current", "payback_years")
ENDS = tuple(f"{name}_{end}" for name in RANGED for end in ("lower", "upper"))
TOO_OPEN = "The data leave the fit too open to give the saving a range; it may be far less."
SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)
"""Of the way from one point of a ring to the next."""
_NEAR, _NEARER = 8, 3
"""How many marks the optimum may be taken to move from the estimate's, on a ring and on a small one."""
_COMMON_ERROR = 0.3
"""Fits to n failures all lean the same way, by about this share of their variance, over n. Set on synthetic lives."""


def saving_range(
    behaviour: Behaviour,
    ring: Sequence[Behaviour],
    costs: Costs,
    practice: Practice,
    progress: Progress = silent,
    *,
    small: bool = False,
) -> dict[str, float | None]:
    """Each of `ENDS`, over the estimate and its ring, each at its own optimum. All are None with no ring.

    Only the marks near the estimate's are tried where tables are sampled, or where the ring is said to be `small`.
    """
    if not ring:
        return dict.fromkeys(ENDS)
    points, rates = [behaviour, *ring], []
    own = cost_rates(probability_table(behaviour), costs)
    best = cheapest(own)
    near = _places_near(best, _NEARER if small else _NEAR) if small or is_sampled(behaviour) else None
    for done, point in enumerate(points):
        progress("Finding the range of the saving", done, len(points))
        table = probability_table(point) if near is None else table_with(point, "quick", near)
        rates.append(float(cost_rates(table, costs).min()))
    # Smaller samples share their random numbers, so the estimate's own shows the error of them all.
    return range_over(points, [float(own[best]) * (rate / rates[0]) for rate in rates], costs, practice)


def range_over(
    points: Sequence[Behaviour], rates: Sequence[float], costs: Costs, practice: Practice, *, between: bool = True
) -> dict[str, float | None]:
    """Each of `ENDS`, from the least cost rates of the estimate and then of its ring's points, in order.

    The saving has a peak wherever two periodic intervals tie, so it is also sought `between` neighbours on the ring.
    """
    periodic = [pm_benchmark(point, costs) for point in points]
    values: dict[str, list[float | None]] = {name: [] for name in RANGED}

    def add(names: Sequence[str], point: Behaviour, against: Practice, rate: float, pm_rate: float) -> None:
        results = {"saving": saving(rate, pm_rate)} | business_case(point, costs, against, rate, pm_rate)
        for name in names:
            values[name].append(results[name])

    for point, rate, own in zip(points, rates, periodic, strict=True):
        add(RANGED, point, practice, rate, own.pm_cost_rate)
    if between:
        # Today's interval is fixed, so what is measured against it has no such peak.
        peaked = ["saving", "yearly_saving", *["payback_years"] * (practice.current_interval is None)]
        over_pm, ring = replace(practice, current_interval=None), range(1, len(points))
        for one, other in pairwise([*ring, *ring[:1]]):
            for share, pm_rate in _periodic_between(periodic[one], periodic[other]):
                add(peaked, points[0], over_pm, rates[one] + share * (rates[other] - rates[one]), pm_rate)

    ends = {}
    for name, found in values.items():
        known = [value for value in found if value is not None]
        # A sensor that is never paid for at one point has no latest payback.
        ends[f"{name}_lower"] = min(known, default=None)
        ends[f"{name}_upper"] = max(known) if len(known) == len(found) else None
    return ends


def _periodic_between(one: PmBenchmark, other: PmBenchmark) -> Iterator[tuple[float, float]]:
    """The best periodic cost rate at each of `SHARES`, where that of every interval moves in a straight line."""
    rows = min(len(one.intervals), len(other.intervals))
    shared = one.intervals[:rows] == other.intervals[:rows]
    first, last = (np.append(end.cost_rates[:rows][shared], end.run_to_failure_cost_rate) for end in (one, other))
    least = [float((first + share * (last - first)).min()) for share in SHARES]
    # Without the best interval of each end, the others would pass for the best.
    if max(least[0] / one.pm_cost_rate, least[-1] / other.pm_cost_rate) <= 1 + TIE_TOLERANCE:
        yield from zip(SHARES, least, strict=True)


def _places_near(row: int, reach: int) -> Indices:
    """Of the marks within reach of a row's two, and of the one that never acts."""
    near = mark_places(row)[:, None] + np.arange(-reach, reach + 1)
    return np.union1d(np.clip(near, 0, STEPS), [STEPS])


class Margin(NamedTuple):
    """From a fitted figure to one end of its range."""

    size: float
    failures: int


def total_margin(margins: Sequence[Margin]) -> float:
    """The same for a sum of figures, each from its own records. Chance errors add as squares, and common ones whole."""
    common = [margin.size * math.sqrt(_COMMON_ERROR / max(margin.failures, 1)) for margin in margins]
    by_chance = sum(margin.size**2 - part**2 for margin, part in zip(margins, common, strict=True))
    return math.sqrt(by_chance + sum(common) ** 2)
