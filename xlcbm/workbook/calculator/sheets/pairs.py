"""Workings: the table in use and the cost of every pair, with the PM intervals and the marks beside them."""

from xlcbm.model.schedule import MOST_INTERVALS
from xlcbm.model.table import PAIRS, STEPS, threshold_grid
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import SCHEDULE_COLUMNS, TABLE_COLUMNS
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import Page, block, shift

_TITLES = (
    *("Row", "Opportunistic mark ÷ 100", "Intervention mark ÷ 100"),
    *("At a PM visit", "At a CM visit", "At an extra visit", "By failure", "Cycle length, {time}"),
    *("Cost per {time_one}", "Downtime per {time_one}", "Score: higher is cheaper", ""),
    *("PM interval, {time}", "Failures in it", "Cost per {time_one}", ""),
    *("Marks, from 0", "In words"),
)


def write(steps: Steps) -> None:
    page = steps.page
    top = steps.block("Every pair of marks: the stored table in use, and Eq. 3 for each row", _TITLES, PAIRS)
    first, second = threshold_grid()
    constants = (
        ("pair_number", "whole", range(1, PAIRS + 1)),
        ("pair_opportunistic", "ratio", first.tolist()),
        ("pair_intervention", "ratio", second.tolist()),
    )
    for column, (name, style, values) in enumerate(constants):
        page.put_numbers(shift(top, 0, column), values, style)
        page.define(name, block(shift(top, 0, column), PAIRS))

    def column_of(offset: int, name: str, formula: str, style: str, when: str, rows: int = PAIRS) -> None:
        page.result(block(shift(top, 0, offset), rows), "{" + formula + "}", style, name, when)

    for index, name in enumerate(TABLE_COLUMNS):
        stored = f"INDEX(stored_tables,0,table_offset+{index + 1})"
        if name == "p_cm":
            stored = "IF(pair_p_pm+pair_p_extra+pair_p_failure<1,1-pair_p_pm-pair_p_extra-pair_p_failure,0)"
        column_of(
            3 + index, f"pair_{name}", stored, "hours" if name == "cycle_length" else "probability", "table_ready"
        )
    column_of(8, "pair_cost_rate", _rate(formulas.COST_NAMES, "+monitoring_rate"), "rate", "ready")
    # The names in use, because the Downtime sheet may be deleted.
    downtimes = tuple(f"used_{name}" for name in formulas.DOWNTIME_NAMES)
    column_of(9, "pair_downtime_rate", _rate(downtimes), "downtime", "downtime_ready")
    # No MIN or SUM inside this IF: LibreOffice would work it out again for every row.
    score = "IF(pair_cycle_length>0,(1+row_nudge*pair_number)/pair_cost_rate/pair_downtime_rate^downtime_weight,0)"
    column_of(10, "pair_score", score, "rate", "downtime_ready")

    # Neighbouring columns, which one formula can copy from a row.
    page.define("pair_outcomes", block(shift(top, 0, 5), PAIRS, 3))
    page.define("pair_rates", block(shift(top, 0, 8), PAIRS, 2))

    for index, name in enumerate(("pm_intervals", "pm_failures")):
        stored = f"INDEX(stored_schedules,0,{len(SCHEDULE_COLUMNS)}*(table_slot-1)+{index + 1})"
        column_of(12 + index, name, stored, "unless_zero", "table_ready", MOST_INTERVALS)
    periodic = 'IF(pm_intervals>0,(replacement_cost+failure_cost*pm_failures)/pm_intervals,"")'
    column_of(14, "pm_cost_rates", periodic, "rate", "ready", MOST_INTERVALS)
    _marks(page, shift(top, 0, 16))


def _rate(costs: tuple[str, ...], added: str = "") -> str:
    return f'IF(pair_cycle_length>0,{formulas.cycle_cost(costs)}/pair_cycle_length{added},"")'


def _marks(page: Page, top: str) -> None:
    page.result(block(top, STEPS + 1), "{INDEX(stored_details,0,table_slot)}", "general", "mark_values", "table_ready")
    for mark in range(STEPS + 1):
        value = shift(top, mark)
        horizon = f'{formulas.number(value, 6)}&" "&time_word' if 0 < mark < STEPS else value
        page.result(shift(value, 0, 1), f'IF(by_level,"{mark}%",{horizon})', "general", when="table_ready")
    page.define("inner_marks", block(shift(top, 1), STEPS - 1))
    page.define("mark_texts", block(shift(top, 0, 1), STEPS + 1))
