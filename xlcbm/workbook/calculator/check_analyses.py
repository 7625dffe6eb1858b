"""Python's check of the grids and lists on the analysis sheets.

Each number that one shows is held against Python's at the place that its own axes name. A setting is judged by its
cost, since the last digit of a stored table can decide between two that tie.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from xlcbm.analysis.optimum import optimise
from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.analysis.rates import TIE_TOLERANCE, cost_rates
from xlcbm.analysis.tables import probability_table
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import mark_of
from xlcbm.inputs.costs import downtime_costs
from xlcbm.inputs.declaration import NEVER
from xlcbm.model.arrays import Floats
from xlcbm.model.marks import FROM_NEW
from xlcbm.model.table import STEPS
from xlcbm.workbook.calculator.read import Wanted

Rows = Sequence[Sequence[Any]]
Read = Callable[[str], Rows]
"""Gives the rows under a defined name; none if it is gone."""
Claim = tuple[str, int, int, float]
"""A defined name, a row and a column in it, and the number that belongs there."""

_GRIDS = ("saving", "intervention_only_extra_cost", "opportunistic_only_extra_cost")
_MARKS = ("opportunistic", "intervention")
_NEAR = 10 * TIE_TOLERANCE


def claims(wanted: Wanted, read: Read) -> Iterator[Claim]:
    for sheet in (_sensitivity, _landscape, _periodic, _frontier):
        # An axis may ask for costs beyond what Python takes.
        with suppress(InputError):
            yield from sheet(wanted, read)


def _sensitivity(wanted: Wanted, read: Read) -> Iterator[Claim]:
    travels, breakdowns = ([one for row in read(f"{name}_ratios") for one in row] for name in ("travel", "breakdown"))
    if not all(isinstance(ratio, float) and ratio >= 0 for ratio in travels + breakdowns):
        return
    marks = [f"grid_{which}_{'threshold' if wanted.version == 1 else 'mark'}" for which in _MARKS]
    names = [*(f"grid_{name}" for name in _GRIDS), "grid_pm_best_interval", *marks]
    # A grid into which a row was inserted no longer lines up with the axes.
    shown = {
        name: rows
        for name in names
        if (rows := read(name)) and (len(rows), len(rows[0])) == (len(travels), len(breakdowns))
    }
    table, unit = probability_table(wanted.in_use), wanted.costs.replacement_cost
    for (row, travel), (column, breakdown) in product(enumerate(travels), enumerate(breakdowns)) if shown else ():
        costs = replace(wanted.costs, travel_cost=unit * travel, breakdown_cost=unit * breakdown)
        best = optimise(wanted.in_use, costs)
        expected = {f"grid_{name}": getattr(best, name) for name in _GRIDS}
        cell = {name: rows[row][column] for name, rows in shown.items()}
        pair = tuple(cell.get(name) for name in marks)
        if pair != best.pair and not _ties(cost_rates(table, costs), _row_of(wanted, *pair), best.cost_rate):
            expected |= dict(zip(marks, best.pair, strict=True))
        if (interval := cell.get("grid_pm_best_interval")) != best.pm_best_interval:
            periodic = pm_benchmark(wanted.in_use, costs)
            if not _ties(periodic.cost_rates, _place(periodic.intervals, interval), best.pm_cost_rate):
                expected["grid_pm_best_interval"] = best.pm_best_interval or math.inf
        yield from ((name, row, column, value) for name, value in expected.items() if name in shown)


def _landscape(wanted: Wanted, read: Read) -> Iterator[Claim]:
    rates, least = cost_rates(probability_table(wanted.in_use), wanted.costs), optimise(wanted.in_use, wanted.costs)
    for name in ("landscape_near_axes", "landscape_whole_axes"):
        rows = read(name)
        # The axes show thresholds in percent.
        scale = 1 if mark_of(wanted.in_use).is_time else 100
        across, down = (
            [_mark(wanted, one, scale) for one in axis] for axis in (rows and rows[0], [row[0] for row in rows])
        )
        for (row, first), (column, second) in product(enumerate(down), enumerate(across)):
            if row and column and (at := _pair_row(first, second)) is not None:
                yield name, row, column, 100 * abs(rates.item(at) / least.cost_rate - 1)


def _periodic(wanted: Wanted, read: Read) -> Iterator[Claim]:
    periodic, best = pm_benchmark(wanted.in_use, wanted.costs), optimise(wanted.in_use, wanted.costs)
    for row, cells in enumerate(read("pm_comparison")):
        if len(cells) == 6 and (at := _place(periodic.intervals, cells[1])) is not None:
            rates = periodic.cost_rates.item(at), periodic.run_to_failure_cost_rate, best.cost_rate
            yield from (("pm_comparison", row, column, rate) for column, rate in enumerate(rates, 3))


def _frontier(wanted: Wanted, read: Read) -> Iterator[Claim]:
    if wanted.downtimes is None:
        return
    name, left = ("frontier", 0) if wanted.version == 1 else ("list_frontier", 1)
    sides = wanted.costs, downtime_costs(wanted.downtimes)
    rates = [cost_rates(probability_table(wanted.in_use), side) for side in sides]
    without = [pm_benchmark(wanted.in_use, side).pm_cost_rate for side in sides]
    for row, cells in enumerate(read(name)):
        if len(cells) == left + 6 and (at := _row_of(wanted, *cells[left : left + 2])) is not None:
            both = [side.item(at) for side in rates]
            both += [1 - rate / benchmark for rate, benchmark in zip(both, without, strict=True)]
            yield from ((name, row, column, value) for column, value in enumerate(both, left + 2))


def _ties(rates: Floats, at: int | None, least: float) -> bool:
    return at is not None and rates.item(at) <= least * (1 + _NEAR)


def _row_of(wanted: Wanted, first: Any, second: Any) -> int | None:
    """The row of the table for two thresholds or horizons, as cells show them."""
    return _pair_row(_mark(wanted, first), _mark(wanted, second))


def _pair_row(first: int | None, second: int | None) -> int | None:
    return None if first is None or second is None or first > second else second * (second + 1) // 2 + first


def _mark(wanted: Wanted, shown: Any, scale: float = 1) -> int | None:
    if shown in (FROM_NEW, NEVER[0]):
        return 0 if shown == FROM_NEW else STEPS
    return _place(probability_table(wanted.in_use).marks, shown / scale) if isinstance(shown, float) else None


def _place(values: Floats, shown: Any) -> int | None:
    if not isinstance(shown, float):
        return None
    at = int(np.abs(values - shown).argmin())
    return at if math.isclose(values.item(at), shown, rel_tol=1e-9) else None
