"""Workings: the optimum of each stored table, and the table of each listed behaviour."""

from xlcbm.inputs.vocabulary import BEHAVIOUR
from xlcbm.model.schedule import MOST_INTERVALS
from xlcbm.model.table import PAIRS, STEPS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.details import row_of
from xlcbm.workbook.calculator.layout import (
    DETAILS_SHEET,
    KEY_INPUTS,
    LIST_ROOM,
    LISTED,
    SCHEDULE_COLUMNS,
    SCHEDULES_SHEET,
    SLOTS,
    TABLE_COLUMNS,
    TABLES_SHEET,
    TODAY,
    TYPED,
)
from xlcbm.workbook.calculator.sheets import models, stored
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.calculator.sheets.stored import cells
from xlcbm.workbook.common.page import Page, block, shift

_SLOT_COLUMNS = {
    "": "Stored table",
    "slot_monitoring_rates": "Monitoring",
    "slot_least_costs": "Least cost",
    "slot_rows": "Its row",
    "slot_opportunistic": "Opportunistic",
    "slot_intervention": "Intervention",
    "slot_pm_costs": "PM cost",
    "slot_savings": "Saving",
    "slot_current_failures": "Failures in today's interval",
    "slot_current_costs": "Today's cost",
    "slot_keys": "Key",
}
_BEFORE = ("Name", "Row in the list", "Model", "Table")
"""The columns before a listed behaviour's inputs."""


def write(steps: Steps, *, live: bool = False) -> None:
    """With `live`, the first stored table is a worksheet function's, and follows the inputs in use."""
    page = steps.page
    top = steps.block("The optimum of each stored table, at today's costs", list(_SLOT_COLUMNS.values()), SLOTS)
    for slot in range(SLOTS):
        _slot(page, int(top[1:]) + slot, slot, live and slot == 0)
    for column, name in list(enumerate(_SLOT_COLUMNS))[1:]:
        page.define(name, block(shift(top, 0, column), SLOTS))
    page.define("library_workings", block(top, SLOTS, len(_SLOT_COLUMNS)))
    _list(steps)


def _slot(page: Page, row: int, slot: int, live: bool) -> None:
    monitoring, least, best, first, second, periodic, saving, failed, today, key = (f"{c}{row}" for c in "CDEFGHIJKL")
    page.put(f"B{row}", slot + 1, "left")
    left = 2 + slot * len(TABLE_COLUMNS)
    p_extra, p_failure, length = (cells(TABLES_SHEET, left + offset, 1, PAIRS) for offset in (2, 3, 4))
    interval, failures = (cells(SCHEDULES_SHEET, slot * len(SCHEDULE_COLUMNS) + i, 1, MOST_INTERVALS) for i in (0, 1))
    mean_life = cells(TABLES_SHEET, left + 4, PAIRS)
    text = stored.key(slot)
    if live:
        # A report, or Paste Values, ends the spills; the table then belongs to the stored inputs again.
        spilling = (TABLES_SHEET, SCHEDULES_SHEET, DETAILS_SHEET)
        spills = "+".join(f"_xlfn.ISFORMULA({cells(sheet, 0, 0)})" for sheet in spilling)
        whole = f"COUNT({cells(SCHEDULES_SHEET, 0, 1)},{cells(DETAILS_SHEET, 1, 2)})=2"
        text = f'CHOOSE(1+{spills},{text},"","",IF({whole},behaviour_key,""))'
    page.result(key, f'IFERROR({text},"")', "note indent", when=f"ISNUMBER({mean_life})")

    facts = (cells(DETAILS_SHEET, slot + 1, row_of(fact)) for fact in ("reading_rate", "needs_sensor"))
    page.result(monitoring, formulas.monitoring_rate(*facts), "rate", when=f'AND(ready,{key}<>"")')
    known, cost = f"ISNUMBER({monitoring})", formulas.cycle_cost(formulas.COST_NAMES, p_extra, p_failure)
    page.result(least, f"{{{formulas.least_rate(cost, length)}+{monitoring}}}", "rate", when=known)
    page.result(
        best, f"{{{formulas.last_cheapest(f'{cost}+{monitoring}*{length}', length, least)}}}", "whole", when=known
    )
    marks = cells(DETAILS_SHEET, slot + 1, 1, STEPS + 1)
    for cell, which in ((first, "opportunistic"), (second, "intervention")):
        page.result(cell, f"INDEX({marks},ROUND(INDEX(pair_{which},{best})*grid_steps,0)+1)", "general", when=known)
    without = formulas.pm_rate("replacement_cost", "failure_cost", interval, failures, mean_life)
    page.result(periodic, "{" + without + "}", "rate", when=known)
    page.result(saving, formulas.saving(least, periodic), "percent", when=known)

    current = "used_current_interval"
    stored_today = _failures_today(slot, interval, failures)
    page.result(failed, stored_today, "general", when=f'AND({key}<>"",ISNUMBER({current}))')
    block_rate = f'IF({failed}="","",(replacement_cost+failure_cost*{failed})/{current})'
    rate = f"IF(ISNUMBER({current}),{block_rate},failure_cost/{mean_life})"
    page.result(today, rate, "rate", when=f"AND({known},current_ready)")


def _failures_today(slot: int, intervals: str, failures: str) -> str:
    """From the slot's schedule, or else as the last Refresh stored them for this very interval."""
    far, far_failures = (stored.front_cell(TODAY, name, slot) for name in ("cycle_length", "p_failure"))
    here, there = (f"ABS({one}-used_current_interval)<=tie_tolerance*used_current_interval" for one in (intervals, far))
    if slot == 0:
        # In a live workbook, this table may have moved on since.
        there = f"AND({there},fronts_key=behaviour_key)"
    otherwise = f'IFERROR(IF({there},{far_failures},""),"")'
    return f"IF(SUMPRODUCT(--({here}))>0,SUMPRODUCT(({here})*{failures}),{otherwise})"


def _list(steps: Steps) -> None:
    """The Behaviours sheet is read by position and by title alone, so that no edit there breaks a reference."""
    page = steps.page
    top = steps.block(
        "The named rows of the Behaviours sheet", [*_BEFORE, *(item.label for item in BEHAVIOUR)], LISTED + 1
    )
    page.put(top, TYPED, "note")
    page.put(shift(top, 0, len(_BEFORE) - 1), "In column:", "note right")
    for offset in range(len(_BEFORE), len(_BEFORE) + len(BEHAVIOUR)):
        found = f"IFERROR(MATCH({shift(top, -1, offset)},INDEX(behaviour_table,1,0),0),0)"
        page.formula(shift(top, 0, offset), found, "note general")
    for index in range(1, LISTED + 1):
        _listed(page, top, index)
    page.define("behaviour_choices", block(top, LISTED + 1))
    page.define("listed_columns", block(shift(top, 0, len(_BEFORE)), 1, len(BEHAVIOUR)))
    page.define("listed_inputs", block(shift(top, 1, len(_BEFORE)), LISTED, len(BEHAVIOUR)))
    for name, offset in (("names", 0), ("rows", 1), ("slots", 3)):
        page.define(f"listed_{name}", block(shift(top, 1, offset), LISTED))

    steps.heading("The list on the Behaviours sheet")
    top_row = "IF(ISREF(behaviour_table),SUMPRODUCT(MIN(ROW(behaviour_table))),0)"
    steps.add("listed_top", top_row, "The row of its titles; 0 if it is gone")
    steps.add("listed_height", "IF(listed_top>0,ROWS(behaviour_table)-1,0)", "The rows below them")
    steps.add("listed_count", "MAX(listed_counts)", "Those that have a name")
    lost = f'{len(BEHAVIOUR)}-COUNTIF(listed_columns,">0")'
    steps.add("lost_columns", lost, "Inputs without a column, which take their default if it was deleted")
    renamed = f"AND(lost_columns>0,COLUMNS(behaviour_table)-1>{len(BEHAVIOUR)}-lost_columns)"
    title = "INDEX(input_titles,MATCH(0,listed_columns,0))"
    steps.text(
        "list_problem",
        f'IF({renamed},"The Behaviours sheet has no column titled "&{title}&". Put that title back.",'
        f'IF(listed_count>{LISTED},"The Behaviours sheet lists more than {LISTED} behaviours. Delete some.",""))',
        "listed_top>0",
    )
    first = steps.block("Names so far, down the list", ["Row", "Names"], LIST_ROOM)
    for row in range(1, LIST_ROOM + 1):
        cell = shift(first, row - 1)
        page.put(cell, row, "left")
        named = f'IFERROR(IF(TRIM(INDEX(behaviour_table,{cell}+1,1))="",0,1),0)'
        page.formula(shift(cell, 0, 1), f"N({shift(cell, -1, 1)})+IF({cell}>listed_height,0,{named})", "whole")
    page.define("listed_counts", block(shift(first, 0, 1), LIST_ROOM))


def _listed(page: Page, top: str, index: int) -> None:
    name, row, model, slot, *inputs = (shift(top, index, column) for column in range(len(_BEFORE) + len(BEHAVIOUR)))
    named, at = f'{row}<>""', dict(zip(KEY_INPUTS, inputs, strict=True))
    page.result(row, f"MATCH({index},listed_counts,0)", "whole", when=f"listed_count>={index}")
    page.result(name, f"TRIM(INDEX(behaviour_table,{row}+1,1))", "shrink", when=named)
    for offset, item in enumerate(BEHAVIOUR, len(_BEFORE)):
        column = shift(top, 0, offset)
        value = formulas.tidy(item, f"INDEX(behaviour_table,{row}+1,{column})", blank_choice=True)
        value = f'IF({column}=0,{formulas.default(item)},IFERROR({value},"error"))'
        applies = models.applies(item, model, at["policy"])
        page.result(at[item.name], f'IF({applies},{value},"")' if applies else value, "general shrink", when=named)
    page.result(model, f"IFERROR(MATCH({at['degradation']},model_names,0),0)", "whole", when=named)
    found = f'IF(list_problem="",IFERROR(MATCH(TRUE,slot_keys={formulas.key(inputs)},0),0),0)'
    page.result(slot, "{" + found + "}", "whole", when=named)
