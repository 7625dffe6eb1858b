"""The probability table, and the optimum over a grid of cost ratios."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xlcbm.analysis.sensitivity import BREAKDOWN_RATIO, MEASURES, TRAVEL_RATIO, sensitivity
from xlcbm.analysis.tables import probability_table, schedule
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import COSTS, MONITORING_COSTS
from xlcbm.model.marks import MARK_NAMES
from xlcbm.model.schedule import MOST_INTERVALS
from xlcbm.model.table import COLUMNS, PAIRS
from xlcbm.workbook.calculator.details import spilled
from xlcbm.workbook.calculator.layout import SCHEDULE_COLUMNS
from xlcbm_udfs.cells import result_rows
from xlcbm_udfs.declaration import Argument, Example, Function, Rows, Spill, cell_range, in_range, scalar
from xlcbm_udfs.meanings import meanings
from xlcbm_udfs.policy import shown

POSITION = 20

MOST_RATIOS = 200
"""On each axis. Excel stands still while a function computes."""

_MEASURE = Input("measure", "Measure", "What the grid shows.", choices=MEASURES)
# The replacement cost is checked only if it is needed.
_COSTS = (replace(in_range(COSTS[0]), check=lambda value: value), *map(in_range, MONITORING_COSTS))


def _table(behaviour: Behaviour) -> Spill:
    table, candidates = probability_table(behaviour), schedule(behaviour)
    columns = {name: shown(name, column.tolist()) for name, column in table.columns().items()}
    # A fixed size, because Excel 2016 loads a spill as a fixed array.
    padded = np.zeros((MOST_INTERVALS, len(SCHEDULE_COLUMNS)))
    padded[: len(candidates.interval)] = np.column_stack([getattr(candidates, name) for name in SCHEDULE_COLUMNS])
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return Spill(
        rows, columns | {"pm_schedule": [list(SCHEDULE_COLUMNS), *padded.tolist()], "details": spilled(behaviour)}
    )


def _ratios(item: Input, rows: Rows) -> list[float]:
    if min(len(rows), len(rows[0])) > 1 or max(len(rows), len(rows[0])) > MOST_RATIOS:
        raise InputError(
            f"{item.name} is a range of {len(rows)} by {len(rows[0])} cells; "
            f"it must be one row or one column, of at most {MOST_RATIOS}."
        )
    ratios = []
    for number, value in enumerate((value for row in rows for value in row), 1):
        try:
            ratios.append(item.number(value))
        except InputError as error:
            raise InputError(f"Value {number} of {error}") from None
    return ratios


def _axis(item: Input, runs: str) -> Argument:
    text = f"{item.help} One row or column of numbers, 0 or more, which run {runs} the grid."
    return cell_range(item.name, text, partial(_ratios, item))


def _sensitivity(
    behaviour: Behaviour,
    travel_ratios: list[float],
    breakdown_ratios: list[float],
    measure: str = MEASURES[0],
    **given: Any,
) -> Spill:
    # Only the ratios count, unless monitoring has a cost of its own to set against the replacement's.
    paid = any(given.get(item.name) for item in MONITORING_COSTS)
    costs = costs_from(given | {"travel_cost": 0, "breakdown_cost": 0}) if paid else None
    grids = sensitivity(behaviour, travel_ratios, breakdown_ratios, costs)
    grid = result_rows(shown(measure, getattr(grids, measure)), measure)
    rows: list[list[Any]] = [[travel, *row] for travel, row in zip(travel_ratios, grid, strict=True)]
    return Spill([[measure, *breakdown_ratios], *rows], {"grid": grid})


FUNCTIONS = (
    Function(
        name="CBM_TABLE",
        summary=f"The probability table: how cycles end and how long they last, for all {PAIRS:,} pairs of "
        "whole percents or of horizons. It does not depend on the costs.",
        takes=("behaviour",),
        results=meanings(*COLUMNS, *MARK_NAMES)
        | {
            "pm_schedule": "Instead of the table: a header, then each PM interval that could be best beside the "
            f"failures expected within it, filled up with zeros to {MOST_INTERVALS:,} rows.",
            "details": "Instead of the table: two columns of names and values, with its 101 marks and its error.",
        },
        compute=_table,
        examples=(Example(f"In a cell of its own, this spills a header and {PAIRS:,} rows."),),
        remarks="Naming a column gives that column without its header.",
    ),
    Function(
        name="CBM_SENSITIVITY",
        summary="One measure of the optimum over a grid of cost ratios: travel ratios down, breakdown ratios across.",
        takes=("behaviour",),
        arguments=(
            _axis(TRAVEL_RATIO, "down"),
            _axis(BREAKDOWN_RATIO, "across"),
            scalar(_MEASURE, optional=True),
            *_COSTS,
        ),
        results={"grid": "The values alone, without the ratios above and beside them."},
        compute=_sensitivity,
        examples=(
            Example(
                "The saving for each travel ratio (down) and breakdown ratio (across).",
                {"travel_ratios": [[0, 0.5, 2]], "breakdown_ratios": [[1, 2.5, 5, 10]], "measure": "saving"},
            ),
        ),
    ),
)
