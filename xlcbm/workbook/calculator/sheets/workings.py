"""Workings: the steps from the table in use to each answer on the Calculator."""

from xlcbm.analysis.calendar_check import WARNING_GAP
from xlcbm.analysis.rates import SAVING_DIGITS, TIE_TOLERANCE
from xlcbm.model.table import PAIRS, STEPS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.details import FACTS, row_of
from xlcbm.workbook.calculator.layout import AGE_ON_CALENDAR, AGE_POLICY, OTHER_POLICY, TABLE_COLUMNS
from xlcbm.workbook.calculator.sheets import stored
from xlcbm.workbook.calculator.sheets.steps import Steps

MARKS = ("opportunistic", "intervention")


def write(steps: Steps) -> None:
    steps.heading("Constants")
    steps.constant("tie_tolerance", TIE_TOLERANCE, "Costs this close tie; the last row wins (highest ε, then ξ)")
    steps.constant("saving_digits", SAVING_DIGITS, "Savings are rounded to these decimals, so that equal costs give 0")
    steps.constant("grid_steps", STEPS, "Marks run from 0 to this; under the level policy they are whole percents")
    steps.constant("table_width", len(TABLE_COLUMNS), "Columns in each stored table")

    steps.heading("The table in use")
    steps.add("mean_life", f"INDEX(pair_cycle_length,{PAIRS})", "The cycle that never acts", "hours", "table_ready")
    for name, meaning in FACTS.items():
        steps.add(name, f"INDEX(stored_details,{row_of(name)},table_slot)", meaning, when="table_ready")
    _optimum(steps)
    _periodic(steps)
    _calendar(steps)
    _rivals(steps)


def _optimum(steps: Steps) -> None:
    steps.heading("The optimum (Eq. 3); rows are those of the pairs, at the foot of this sheet")
    for prefix, meaning, only in (
        ("best", "Both marks", ""),
        ("intervention_only", "Intervention only (ξ = ε)", "pair_opportunistic=pair_intervention"),
        ("opportunistic_only", "Opportunistic only (ε = 100%)", "pair_intervention=1"),
    ):
        least = f"{{MIN(IF({only},pair_cost_rate))}}" if only else "MIN(pair_cost_rate)"
        tied = f"(pair_cost_rate<={prefix}_least*(1+tie_tolerance))" + (f"*({only})" if only else "")
        steps.add(f"{prefix}_least", least, f"{meaning}: the least cost rate", "rate", "ready")
        steps.add(f"{prefix}_row", f"{{MAX({tied}*pair_number)}}", "Its row", "whole", "ready")
    for which in MARKS:
        steps.add(f"best_{which}", f"INDEX(pair_{which},best_row)", "The best mark, over 100", when="ready")
    for policy in ("intervention_only", "opportunistic_only"):
        _each_kind(steps, policy, formulas.mark_of(f"{policy}_row", "opportunistic"), "ready")


def _each_kind(steps: Steps, prefix: str, mark: str, when: str) -> None:
    """A mark, and the same under the name that it has as each kind."""
    steps.add(f"{prefix}_mark", mark, "The threshold, horizon or age", when=when)
    for kind, policy in formulas.KINDS.items():
        steps.add(f"{prefix}_{kind}", f"{prefix}_mark", f"If it is the {kind}", when=policy)


def _periodic(steps: Steps) -> None:
    steps.heading("Periodic replacement (Eq. 15)")
    least = "MIN(pm_cost_rates,run_to_failure_cost_rate)"
    steps.add("pm_least", least, "The least cost without monitoring", "rate", "ready")
    steps.add(
        "pm_row",
        "{IF(run_to_failure_cost_rate<=pm_least*(1+tie_tolerance),0,"
        "MATCH(MAX((pm_cost_rates<=pm_least*(1+tie_tolerance))*pm_intervals),pm_intervals,0))}",
        "Its row among the PM intervals; 0 for run to failure",
        "whole",
        "ready",
    )
    failures = "IF(pm_row=0,1/mean_life,INDEX(pm_failures,pm_row)/INDEX(pm_intervals,pm_row))"
    steps.add("pm_failure_rate", failures, "Its failures in a unit of time", when="ready")
    replacements = "pm_failure_rate+IF(pm_row=0,0,1/INDEX(pm_intervals,pm_row))"
    steps.add("pm_replacement_rate", replacements, "All its replacements in a unit of time", when="ready")


def _calendar(steps: Steps) -> None:
    steps.heading("On a fixed PM calendar")
    steps.constant("calendar_limit", WARNING_GAP, "A larger gap gets a warning")
    steps.add("calendar_ready", "AND(ready,calendar_slot>0)", "Its table is stored")
    steps.add("calendar_row", "INDEX(slot_rows,calendar_slot)", "The best row there", "whole", "calendar_ready")
    for which in MARKS:
        _each_kind(steps, f"calendar_{which}", formulas.slot_mark("calendar_slot", which), "calendar_ready")
    for column, name in list(enumerate(TABLE_COLUMNS, 1))[2:]:
        value = f"INDEX(stored_tables,best_row,table_width*(calendar_slot-1)+{column})"
        steps.add(f"calendar_{name}", value, "Of the recommended pair", when="calendar_ready")
    steps.add("calendar_warning", "IF(calendar_ready,calendar_gap>calendar_limit,FALSE)", "The gap is past the limit")


def _rivals(steps: Steps) -> None:
    for prefix, front, title in (
        ("other_policy", OTHER_POLICY, "The other policy"),
        ("age_policy", AGE_POLICY, "The age policy"),
        ("calendar_age_policy", AGE_ON_CALENDAR, "Ages on a fixed calendar"),
    ):
        steps.heading(f"{title}, from the stored pairs among which its optimum lies")
        ready, least, row = (f"{prefix}_{name}" for name in ("ready", "least", "row"))
        steps.add(ready, f"IFERROR({stored.front_ready(front)},FALSE)", "They are stored")
        p_extra, p_failure, length = (stored.front(front, name) for name in TABLE_COLUMNS[2:])
        cost = formulas.cycle_cost(formulas.COST_NAMES, p_extra, p_failure)
        steps.add(least, f"{{MIN({cost}/{length})}}", "The least cost rate, without monitoring", "rate", ready)
        cheapest = formulas.last_cheapest(cost, length, least, f"(ROW({length})-1)")
        steps.add(row, f"{{{cheapest}}}", "Its row", "whole", ready)
        for name in (*MARKS, *TABLE_COLUMNS[2:]):
            steps.add(f"{prefix}_{name}", f"INDEX({stored.front(front, name)},{row})", "In that row", when=ready)
