"""What Refresh puts on the hidden sheets, whether it writes to a file or to a running spreadsheet."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from xlcbm.analysis.comparisons import age_front, other_policy_front, quick_calendar_table, reading_fronts
from xlcbm.analysis.periodic import expected_failures
from xlcbm.analysis.tables import is_sampled, probability_table, schedule
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.model.table import COLUMNS, ProbabilityTable, threshold_grid
from xlcbm.model.timing import CALENDAR, RANDOM
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator import details
from xlcbm.workbook.calculator.layout import CALENDAR_CHECK, FRONT_COLUMNS, SCHEDULE_COLUMNS, TABLE_COLUMNS
from xlcbm.workbook.calculator.read import Wanted
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.limits import require_formulas
from xlcbm.xlsx.sheet_data import Column


class Slot(NamedTuple):
    behaviour: Behaviour
    check_only: bool = False
    """It holds a smaller sample, under a key that no inputs can select."""
    curve: str | float = ""
    """Its wear curve as it was typed."""

    def table(self) -> ProbabilityTable:
        if self.check_only:
            return quick_calendar_table(replace(self.behaviour, pm_timing=RANDOM))
        return probability_table(self.behaviour)

    def key(self, name: str) -> Any:
        if name == "wear_curve" and self.behaviour.wear_curve and self.curve != "":
            return self.curve
        return CALENDAR_CHECK if self.check_only and name == "pm_timing" else cell_value(getattr(self.behaviour, name))


def slots(wanted: Wanted) -> list[Slot]:
    """The tables to store, in order. The first is always the one in use."""
    in_use, listed = wanted.in_use, list(wanted.listed.values())
    calendar, curve = replace(in_use, pm_timing=CALENDAR), wanted.curves.get("", "")
    if wanted.version == 1:
        # Its formulas offer no calendar check for a random process.
        check = [Slot(calendar)] if in_use.wear_time is None else []
    else:
        check = [Slot(calendar, calendar not in (in_use, *listed) and is_sampled(calendar), curve)]
    named = [Slot(behaviour, curve=wanted.curves.get(name, "")) for name, behaviour in wanted.listed.items()]
    # A live workbook's first table moves on with its inputs, so no other slot may lean on it.
    return [Slot(in_use, curve=curve), *dict.fromkeys([*check, *named])]


def stored_columns(wanted: Wanted, progress: Progress = silent) -> dict[str, list[Column]]:
    """The whole of each hidden sheet from A1, column by column, under the defined name on that sheet."""
    stored = slots(wanted)
    tables: list[Column] = [[name, *grid.tolist()] for name, grid in zip(COLUMNS, threshold_grid(), strict=False)]
    schedules: list[Column] = []
    facts: list[Column] = [details.NAMES]
    for done, slot in enumerate(stored):
        progress("Computing the tables", done, len(stored))
        require_formulas(slot.behaviour)
        table, candidates = slot.table(), schedule(slot.behaviour)
        tables += [[name, *_kept(table, name, done)] for name in TABLE_COLUMNS]
        schedules += [[name, *getattr(candidates, name).tolist()] for name in SCHEDULE_COLUMNS]
        facts += [details.details(slot.behaviour, table)] if wanted.version > 1 else []
    progress("Computing the tables", len(stored), len(stored))
    inputs: list[Column] = [[name, *(slot.key(name) for slot in stored)] for name in wanted.inputs]
    columns = {"stored_inputs": inputs, "stored_tables": tables, "stored_schedules": schedules}
    if wanted.version > 1:
        progress("Computing the comparisons", 0, 1)
        columns |= {"stored_details": facts, "stored_fronts": _fronts(wanted, stored)}
    return columns


def _kept(table: ProbabilityTable, name: str, slot: int) -> list[float]:
    """What keeps 40 tables under 10 MB: no cost depends on p_pm, and the workings derive p_cm."""
    if name == "p_cm" and slot > 0:
        return []
    column = getattr(table, name)
    return list((column.round(10) if name == "p_pm" else column).tolist())


def _fronts(wanted: Wanted, stored: list[Slot]) -> list[Column]:
    """In the order that `layout` gives."""
    in_use = wanted.in_use
    fronts = [_columns(other_policy_front(in_use))]
    if wanted.version > 2:
        # On a calendar, ages need a sample, which takes half as long as all the rest of a Refresh.
        asked = wanted.comparisons == "all" or in_use.pm_timing == CALENDAR
        on_calendar = _columns(age_front(replace(in_use, pm_timing=CALENDAR))) if asked else {}
        fronts += [_columns(age_front(in_use)), on_calendar, _today(wanted.practice.current_interval, stored)]
    # Six more samples, which only a user who has asked about readings should wait for.
    if mark_of(in_use).needs_sensor and (in_use.reading_interval or wanted.comparisons == "all"):
        fronts += map(_columns, reading_fronts(in_use))
    return [[name, *front.get(name, [])] for front in fronts for name in FRONT_COLUMNS]


def _columns(front: ProbabilityTable) -> dict[str, list[Any]]:
    marks = [list(map(front.mark.cell, pairs.tolist())) for pairs in front.pair_columns]
    values = [*marks, *(getattr(front, name).tolist() for name in FRONT_COLUMNS[2:5]), [front.reading_interval]]
    return dict(zip(FRONT_COLUMNS, values, strict=True))


def _today(interval: float | None, stored: list[Slot]) -> dict[str, list[Any]]:
    """For a current interval that lies beyond those of a stored schedule."""
    if interval is None or interval == math.inf:
        return {}
    failures = [expected_failures(slot.behaviour, interval) for slot in stored]
    return {"cycle_length": [interval] * len(stored), "p_failure": failures}
